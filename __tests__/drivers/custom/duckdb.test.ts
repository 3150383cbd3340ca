import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { transformSync } from 'esbuild';
import * as batis from '../../../lib';
import * as driverEntry from '../../../lib/driver';
import { BaseMapper, blockAttack, dataPermission, Page, pagination, QueryWrapper, tenantLine } from '../../../lib/plus';
import { runScript, sandbox } from '../../../lib/testing';
import { failure, folderWith, load, mapper } from '../../support/factories';

const ROOT = join(__dirname, '../../..');

/** The example is an ES module that imports the built package. Here it gets the sources. */
const duckdb: (path: string, options?: object) => any = (() => {
  const { code } = transformSync(readFileSync(join(ROOT, 'examples/duckdb-driver.mjs'), 'utf8'), { format: 'cjs' });
  const module: any = { exports: {} };
  const find = (name: string) => (name === 'batisjs/driver' ? driverEntry : jest.requireActual(name));
  new Function('module', 'require', code)(module, find);
  return module.exports.default;
})();

const XML = `
  <update id="sql">\${sql}</update>
  <select id="query" resultType="map">\${sql}</select>
  <insert id="add">insert into author (id, name) values (#{id}, #{name})</insert>
  <insert id="addAll" useGeneratedKeys="true" keyProperty="id">
    insert into author (name) values <foreach collection="list" item="a" separator=",">(#{a.name})</foreach>
  </insert>
  <select id="names" resultType="string">select name from author order by id</select>
  <select id="find" resultType="string">
    select name from author
    <where>
      <if test="like != null">name like #{like}</if>
      <if test="ids != null">and id in <foreach collection="ids" item="i" open="(" separator="," close=")">#{i}</foreach></if>
    </where>
    order by \${order}
  </select>
  <resultMap id="joined" type="map">
    <id property="id" column="id"/><result property="name" column="name"/>
    <collection property="books" ofType="map" javaType="list" columnPrefix="b_">
      <id property="id" column="id"/><result property="price" column="price"/>
    </collection>
  </resultMap>
  <select id="joined" resultMap="joined">
    select a.*, b.id b_id, b.price b_price from author a left join book b on b.author_id = a.id order by a.id, b.id
  </select>
  <resultMap id="nested" type="map">
    <id property="id" column="id"/>
    <collection property="prices" javaType="list" column="id" select="prices"/>
  </resultMap>
  <select id="nested" resultMap="nested">select id from author order by id</select>
  <select id="prices" resultType="decimal">select price from book where author_id = #{id} order by id</select>
  <select id="range" resultType="long" fetchSize="500">select * from range(#{n})</select>
  <select id="slow" resultType="long">select count(*) from range(100000000000) where hash(range) = 1</select>`;

async function open(options: batis.FactoryOptions = {}, more = '') {
  const loaded = await load({
    dataSource: duckdb(':memory:', { timeZone: 'Asia/Seoul' }),
    settings: { textSubstitution: 'raw' },
    ...options,
    mappers: [mapper(`${XML}${more}<update id="ddl">${SCHEMA}</update>`), ...(options.mappers ?? [])],
  });
  await loaded.session.update('ddl');
  return { ...loaded, names: () => loaded.session.selectList('t.names') };
}

const SCHEMA = `create sequence ids start 10;
  create table author (id int primary key default nextval('ids'), name text);
  create table book (id int primary key, author_id int references author (id), price decimal(20, 2));
  insert into author values (1, 'Ann'), (2, 'Bo'), (3, 'Cy');
  insert into book values (1, 1, 9.50), (2, 1, 123456789012345678.90), (3, 2, 0.10)`;

test('the example runs on the built package, and a file keeps its rows', () => {
  const program = `
    import { createSqlSessionFactory } from 'batisjs';
    import duckdb from './examples/duckdb-driver.mjs';
    const xml = '<mapper namespace="m"><update id="make">create table t as select 42 n</update>' +
      '<select id="read" resultType="int">select n from t</select></mapper>';
    const dataSource = duckdb(process.argv[1]);
    for (const step of [(session) => session.update('make'), (session) => session.selectOne('read')]) {
      const factory = await createSqlSessionFactory({ dataSource, mappers: [{ xml }] });
      console.log(String(await step(factory.session)));
      await factory.close();
    }`;
  const flags = ['--input-type=module', '-e', program, join(folderWith({}), 'shop.duckdb')];
  expect(execFileSync(process.execPath, flags, { cwd: ROOT, encoding: 'utf8' })).toMatch(/\n42\n$/);
});

test('values of each type go in and come out', async () => {
  const instant = new Date('2024-02-28T23:30:00.123Z');
  const cases: [column: string, declared: string, given: unknown, read?: unknown][] = [
    ['boolean', '', true],
    ['tinyint', ',javaType=byte', -7],
    ['int', '', 2147483647],
    ['bigint', '', 2 ** 40],
    ['bigint', '', 9223372036854775807n],
    ['hugeint', '', 2n ** 100n],
    ['double', '', 0.1],
    ['float', ',javaType=float', 0.5],
    ['decimal(30, 4)', ',javaType=decimal', '-12345678901234567890.1230'],
    ['decimal(4, 2)', ',javaType=decimal', '-0.05'],
    ['text', '', "it's \\ 한 😀 ? $1"],
    ['text', '', ''],
    ['text', '', null],
    ['int', ',jdbcType=INTEGER', null],
    ['uuid', '', '981083b3-b79b-4be9-8531-d943c1c10b3e'],
    ['json', '', '{"a":1}'],
    ['blob', '', Buffer.from([0, 255, 39])],
    ['date', ',javaType=java.time.LocalDate', '2024-02-29'],
    ['date', ',jdbcType=DATE', instant, '2024-02-29'],
    ['time', ',javaType=java.time.LocalTime', '08:30:00.123456'],
    ['timestamp', '', instant],
    ['timestamptz', '', instant],
    ['timestamptz', ',javaType=java.time.OffsetDateTime', instant],
    ['int[]', '', [1, null, 3]],
    ['text[][]', '', [['a'], ['b', 'c']]],
  ];
  const statements = cases.map(
    ([column, declared], at) => `<update id="make${at}">create table v${at} (v ${column}, k int default 1)</update>
      <insert id="put${at}">insert into v${at} (v) values (#{v${declared}})</insert>
      <select id="get${at}" resultType="map">select * from v${at}</select>`,
  );
  const { session } = await open(
    { settings: { callSettersOnNulls: true, textSubstitution: 'raw' } },
    statements.join(''),
  );
  for (const [at, [column, , given, read = given]] of cases.entries()) {
    await session.update(`make${at}`);
    expect(await session.insert(`put${at}`, { v: given })).toBe(1);
    expect([column, await session.selectOne(`get${at}`)]).toEqual([column, { v: read, k: 1 }]);
  }
  expect(await session.selectOne('query', { sql: 'select v::text as wall from v20' })).toEqual({
    wall: '2024-02-29 08:30:00.123',
  });
  await expect(session.selectOne('query', { sql: "select date 'infinity'" })).rejects.toThrow('infinite');
});

test('dynamic SQL, joins, nested selects and generated keys', async () => {
  const { session } = await open();
  expect(await session.selectList('find', { like: '%', ids: [1, 3], order: 'id desc' })).toEqual(['Cy', 'Ann']);
  const prices = ['9.50', '123456789012345678.90'];
  expect(await session.selectList('t.joined')).toEqual([
    { id: 1, name: 'Ann', books: prices.map((price, at) => ({ id: at + 1, price })) },
    { id: 2, name: 'Bo', books: [{ id: 3, price: '0.10' }] },
    { id: 3, name: 'Cy', books: [] },
  ]);
  expect((await session.selectList<any>('t.nested')).map((each) => each.prices)).toEqual([prices, ['0.10'], []]);
  const authors = [{ name: 'Di' }, { name: 'Ed' }];
  expect(await session.insert('addAll', authors)).toBe(2);
  expect(authors).toEqual([
    { id: 10, name: 'Di' },
    { id: 11, name: 'Ed' },
  ]);
});

test.each([
  ['insert', 'on conflict do nothing'],
  ['insert', 'on conflict (name) do update set seen = 1'],
  ['insert or ignore', ''],
])('%s … %s sets no keys, since DuckDB reorders its rows', async (verb, clause) => {
  const { session } = await open(
    {},
    `<insert id="tags" useGeneratedKeys="true" keyProperty="id">
      ${verb} into tag (name) values <foreach collection="list" item="t" separator=",">(#{t.name})</foreach> ${clause}
    </insert>`,
  );
  await session.update('sql', { sql: "create table tag (id int default nextval('ids'), name text unique, seen int)" });
  const tags = [...'abcdef'].map((name) => ({ name }));
  expect(await session.insert('tags', tags)).toBe(6);
  expect(tags.filter((tag) => 'id' in tag)).toEqual([]);
  const alone = [{ name: 'g' }];
  await session.insert('tags', alone);
  expect(alone).toEqual(await session.selectList('query', { sql: "select id, name from tag where name = 'g'" }));
});

test("the ${} guard reads DuckDB's quotes", async () => {
  const echo = `<select id="plain" resultType="string">select '\${v}'</select>
    <select id="escaped" resultType="string">select E'\${v}'</select>`;
  const { session } = await open({ settings: {} }, echo);
  for (const v of ["it's", "' or 1=1 --", 'a\\'])
    for (const id of ['plain', 'escaped']) expect(await session.selectOne(id, { v })).toBe(v);
  for (const order of ['id; drop table book', "E'\\'' ; drop table book --'", '$$ $$; drop table book', 'id -- x'])
    await expect(session.selectList('find', { order })).rejects.toThrow(batis.UnsafeSubstitutionError);
});

test('a transaction commits or rolls back whole, and others do not see it before', async () => {
  const { factory, session, names } = await open();
  await factory.transaction(async () => {
    await session.insert('add', { id: 4, name: 'Di' });
    expect(await factory.transaction(names, { propagation: 'NOT_SUPPORTED' })).toHaveLength(3);
  });
  const undone = factory.transaction(async () => {
    await session.insert('add', { id: 5, name: 'Ed' });
    throw new Error('no');
  });
  await expect(undone).rejects.toThrow('no');
  // DuckDB would answer this COMMIT with success, and store nothing.
  const swallowed = factory.transaction(async () => {
    await session.insert('add', { id: 6, name: 'Flo' });
    await failure(session.insert('add', { id: 1, name: 'again' }));
    await expect(names()).rejects.toThrow(batis.TransactionError);
  });
  await expect(swallowed).rejects.toThrow(batis.TransactionError);
  const readOnly = factory.transaction(() => session.insert('add', { id: 7, name: 'Gil' }), { readOnly: true });
  await expect(readOnly).rejects.toThrow('read-only');
  expect(await names()).toEqual(['Ann', 'Bo', 'Cy', 'Di']);
});

test('many callers share a small pool, each with its own transaction', async () => {
  const { factory, session, names } = await open({ dataSource: duckdb(':memory:', { pool: { max: 3 } }) });
  const ids = Array.from({ length: 30 }, (_, at) => 100 + at);
  const work = async (id: number) => {
    await session.insert('add', { id, name: `n${id}` });
    if (id % 3 === 0) throw new Error('no');
  };
  await Promise.allSettled(ids.map((id) => factory.transaction(() => work(id))));
  expect((await names()).slice(3)).toEqual(ids.filter((id) => id % 3 !== 0).map((id) => `n${id}`));
});

test("errors have batisjs's classes, and quote no parameter", async () => {
  const { factory, session } = await open();
  const duplicate = await failure(session.insert('add', { id: 1, name: 'x' }));
  expect(duplicate).toBeInstanceOf(batis.DuplicateKeyError);
  expect(duplicate.statement).toBe('t.add');
  await expect(session.update('sql', { sql: 'delete from author' })).rejects.toThrow(batis.ForeignKeyError);
  const conversion = await failure(session.insert('add', { id: 'my secret', name: 'x' }));
  expect([conversion.constructor, conversion.message.includes('my secret')]).toEqual([batis.DatabaseError, false]);
  const change = () => session.update('sql', { sql: 'update book set price = 1 where id = 1' });
  const conflict = factory.transaction(async () => {
    await change();
    await factory.transaction(change, { propagation: 'REQUIRES_NEW' });
  });
  await expect(conflict).rejects.toThrow(batis.SerializationFailureError);
  const late = factory.transaction(async () => {
    await session.insert('add', { id: 8, name: 'first' });
    await factory.transaction(() => session.insert('add', { id: 8, name: 'second' }), { propagation: 'REQUIRES_NEW' });
  });
  await expect(late).rejects.toThrow(batis.DuplicateKeyError);
  const missing = await load({ dataSource: duckdb(join(folderWith({}), 'no/such.db')), mappers: [mapper(XML)] });
  await expect(missing.session.selectList('names')).rejects.toThrow(batis.ConnectionError);
});

test('a timeout and a signal stop a statement', async () => {
  const { session, names } = await open();
  await expect(session.selectOne('slow', null, { timeout: 0.2 })).rejects.toThrow(batis.StatementTimeoutError);
  await expect(session.selectOne('slow', null, { signal: AbortSignal.timeout(200) })).rejects.toThrow(batis.AbortError);
  expect(await names()).toHaveLength(3);
});

test('a cache answers until a write is committed', async () => {
  const { session, names, sent } = await open({}, '<cache/>');
  await names();
  expect(await names()).toHaveLength(3);
  expect(sent.filter((sql) => sql.startsWith('select name'))).toHaveLength(1);
  await session.insert('add', { id: 4, name: 'Di' });
  expect(await names()).toHaveLength(4);
});

test.each([
  ['select id, name from author order by id desc', 3, [2]],
  ['select a.id, b.id as id, price * 2 from author a join book b on b.author_id = a.id order by b.id', 3, [1]],
  ['with x as (select * from author) select id % 2 as id from x group by all order by 1', 2, [1]],
  ['select id from author order by id limit 2 offset 1', 2, [3]],
  ['select distinct author_id as id from book order by 1', 2, [2]],
  ['select id,\n 7 // 2 as half from author where id // 2 = 1 order by id', 2, [3]],
  ['select unnest([5, 6, 7, 8]) as id', 4, [6]],
  ['select id from book qualify row_number() over (partition by author_id order by id) = 1 order by id', 2, [3]],
  ['from author order by id', 3, [2]],
])('paging %s', async (sql, total, ids) => {
  const { session } = await open({ plugins: [batis.paging()] });
  const page = await batis.paginate({ pageNum: 2, pageSize: 1 }, () => session.selectList<any>('query', { sql }));
  expect([page.total, page.list.map(({ id }) => id)]).toEqual([total, ids]);
});

test('a batch is stored whole or not at all', async () => {
  const { factory, names } = await open();
  const insert = (ids: number[]) =>
    factory.transaction(
      async (session) => {
        for (const id of ids) await session.insert('add', { id, name: `n${id}` });
        return await session.flushStatements();
      },
      { executorType: 'BATCH' },
    );
  expect((await insert([4, 5]))[0]!.updateCounts).toEqual([1, 1]);
  await expect(insert([6, 4, 7])).rejects.toThrow(batis.DuplicateKeyError);
  expect((await names()).slice(3)).toEqual(['n4', 'n5']);
});

test('a cursor gives every row, though other statements run on its connection', async () => {
  const { factory, session, names } = await open({ dataSource: duckdb(':memory:', { pool: { max: 1 } }) });
  let sum = 0;
  await factory.transaction(async () => {
    for await (const n of session.selectCursor<number>('range', { n: 20_000 })) {
      sum += n;
      if (n === 600) await session.insert('add', { id: 4, name: 'Di' });
    }
  });
  expect(sum).toBe((20_000 * 19_999) / 2);
  for await (const n of session.selectCursor<number>('range', { n: 1e12 })) if (n > 3000) break;
  for await (const n of session.selectCursor('range', { n: 0 })) throw new Error(`There is no row ${n}.`);
  const prices = [];
  for await (const author of session.selectCursor<any>('t.nested')) prices.push(author.prices.length);
  expect([prices, (await names()).length]).toEqual([[2, 1, 0, 0], 4]);
});

test('databaseId picks a statement by the product name', async () => {
  const both = `<select id="who" resultType="string">select 'any'</select>
    <select id="who" resultType="string" databaseId="duck">select 'duck'</select>`;
  const { session } = await open({ databaseIdProvider: { DuckDB: 'duck', Oracle: 'oracle' } }, both);
  expect(await session.selectOne('who')).toBe('duck');
});

test('BaseMapper writes, finds and pages', async () => {
  class AuthorMapper extends BaseMapper<any>('Author') {}
  batis.Mapper('AuthorMapper')(AuthorMapper);
  const Author = { properties: { id: 'Integer', name: 'String' }, table: { name: 'author' } };
  const { factory } = await open({
    types: { Author },
    plus: { dbConfig: { idType: 'AUTO' } },
    plugins: [pagination()],
    mappers: [AuthorMapper],
  } as any);
  const authors = factory.getMapper(AuthorMapper);
  const author: any = { name: 'Di' };
  await authors.insert(author);
  expect(await authors.updateById({ id: author.id, name: 'Dee' })).toBe(1);
  expect(await authors.selectById(10)).toEqual({ id: 10, name: 'Dee' });
  const page = await authors.selectPage(new Page(2, 2), new QueryWrapper<any>().gt('id', 1).orderByAsc('id'));
  expect([page.total, page.records]).toEqual([3, [{ id: 10, name: 'Dee' }]]);
  expect(await authors.deleteById(10)).toBe(1);
});

test('what the driver does not vouch for is refused, and stores nothing', async () => {
  const { factory, session, names } = await open();
  const add = () => session.insert('add', { id: 4, name: 'Di' });
  const refused: [() => Promise<unknown>, string][] = [
    [() => factory.transaction(() => factory.transaction(add, { propagation: 'NESTED' })), 'savepoints'],
    [() => factory.transaction(add, { isolation: 'SERIALIZABLE' }), 'the isolation level SERIALIZABLE'],
    ...['begin', 'select 1; commit', 'end', 'abort'].map((sql): [() => Promise<unknown>, string] => [
      () => session.update('sql', { sql }),
      'begins or ends a transaction',
    ]),
  ];
  for (const [work, reason] of refused) {
    const error = await failure(work());
    expect([error.constructor, error.message]).toEqual([batis.UnsupportedError, expect.stringContaining(reason)]);
  }
  expect(await names()).toHaveLength(3);
});

test('a script runs, and a sandbox is refused for want of savepoints', async () => {
  const { factory, session, names } = await open();
  await runScript(factory, join(folderWith({ 'a.sql': "insert into author values (4, 'D;i');\nselect 1;" }), 'a.sql'));
  const undo = await sandbox(factory);
  await expect(session.insert('add', { id: 5, name: 'Ed' })).rejects.toThrow('does not support savepoints');
  await undo().catch(() => undefined);
  expect(await names()).toEqual(['Ann', 'Bo', 'Cy', 'D;i']);
});

test.each([
  ['tenantLine', () => tenantLine({ tenantId: () => 1 }), 'select * from author'],
  ['dataPermission', () => dataPermission(() => ({ sql: 'id = 1', values: [] })), 'select * from author'],
  ['blockAttack', () => blockAttack(), 'delete from book'],
])('%s is refused, since it could overlook a table', async (name, plugin, sql) => {
  const options = { dataSource: duckdb(':memory:'), mappers: [mapper(`<update id="s">${sql}</update>`)] };
  const { session } = await load({ ...options, plugins: [plugin()] });
  await expect(session.update('s')).rejects.toThrow(new RegExp(`${name} can't be applied.*could overlook a table`));
});
