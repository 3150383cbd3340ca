import { AsyncLocalStorage } from 'node:async_hooks';
import { paginate, paging, type FactoryOptions } from '../../../../lib';
import { tenantLine, withInterceptorIgnore, type TenantLineOptions } from '../../../../lib/plus';
import { describeOn, describeOnAll, describeOnEach, type TestDatabase } from '../../../support/databases';
import { collect, connect, failure } from '../../../support/factories';

const tenant = new AsyncLocalStorage<any>();
const RAW = '<select id="read" resultType="string">${sql}</select><update id="write">${sql}</update>';
const PETS = ['1 Rex 1', '2 Tib 1', '3 Moss 2'];

function usePets(database: TestDatabase) {
  beforeEach(() =>
    database.run(
      ...['pet', 'keeper', 'town'].map((table) => `drop table if exists ${table}`),
      'create table pet (id int primary key default 50, name varchar(20), keeper_id int, tenant_id int)',
      'create table keeper (id int, name varchar(20), tenant_id int)',
      'create table town (id int)',
      "insert into pet values (1, 'Rex', 1, 1), (2, 'Tib', 2, 1), (3, 'Moss', 1, 2)",
      "insert into keeper values (1, 'Ann', 1), (1, 'Bo', 2), (2, 'Cy', 2)",
      'insert into town values (1)',
    ),
  );
  const open = async (body = '', own: Partial<TenantLineOptions> = {}, options: FactoryOptions = {}) => {
    const plugin = tenantLine({ tenantId: () => tenant.getStore(), ignoreTable: (name) => name === 'town', ...own });
    const opened = await connect(database, RAW + body, {
      settings: { textSubstitution: 'raw' },
      ...options,
      plugins: [plugin, ...((options.plugins as any) ?? [])],
    });
    const read = (sql: string, id: unknown = 1) => tenant.run(id, () => opened.session.selectList('t.read', { sql }));
    const write = (sql: string, id: unknown = 1) => tenant.run(id, () => opened.session.update('t.write', { sql }));
    return { ...opened, read, write };
  };
  const pets = async () =>
    (await database.run('select id, name, tenant_id from pet order by id')).map((row) => Object.values(row).join(' '));
  return { open, pets };
}

describeOnAll('the tenant filter', (database) => {
  const { open, pets } = usePets(database);

  test('needs an id only where a table belongs to tenants', async () => {
    const { read, session } = await open();
    expect(await read('select id from town', null)).toEqual(['1']);
    expect((await failure(session.selectList('t.read', { sql: 'select name from pet' }))).message).toMatch(
      /There is no tenant id[^]*t\.read/,
    );
    for (const id of [null, '']) expect((await failure(read('select name from pet', id))).message).toMatch(/no tenant/);
    for (const id of [NaN, 1.5, 2 ** 53, true, [1], {}])
      expect((await failure(read('select name from pet', id))).message).toMatch(/A tenant id must be/);
    expect(await read('select name from pet', 2n)).toEqual(['Moss']);
  });

  test('binds the id, which may come later', async () => {
    const { read, sent } = await open('', { tenantId: async () => 2 });
    expect(await read('select name from pet where id = 1 or id = 3 -- last')).toEqual(['Moss']);
    expect(sent[0]).toMatch(/where +pet\.tenant_id = \? and \(id = 1 or id = 3\)/);
  });

  test('takes only true or false from ignoreTable, which it asks on every call', async () => {
    let answer: any = true;
    const { read } = await open('', { ignoreTable: () => answer });
    const names = () => read('select name from keeper order by name');
    expect(await names()).toEqual(['Ann', 'Bo', 'Cy']);
    answer = false;
    expect(await names()).toEqual(['Ann']);
    answer = Promise.resolve(false);
    expect((await failure(names())).message).toMatch(/must give true or false/);
  });

  test('refuses a table that ignoreTable shares only for its capitals', async () => {
    const { read } = await open('', { ignoreTable: (name) => !['pet', 'keeper'].includes(name) });
    expect((await failure(read('select name from PET'))).message).toMatch(/true for PET and false for pet/);
    expect(await read('select id from town')).toEqual(['1']);
  });

  test('runs a savepoint', async () => {
    const { factory, write } = await open();
    await factory.transaction(async () => {
      for (const sql of ['savepoint a', 'delete from pet', 'rollback to savepoint a', 'release savepoint a'])
        await write(sql);
    });
    expect(await pets()).toEqual(PETS);
  });

  test('gives its id where a statement binds none to its column', async () => {
    const { session } = await open(
      `<insert id="add">insert into pet (id, TENANT_ID, name) values
        <foreach collection="list" item="p" separator=",">(#{p.id}, #{p.owner}, #{p.name})</foreach></insert>
      <insert id="copy">insert into pet (id, tenant_id, name) select 10, #{owner} as owner, name from keeper</insert>
      <update id="change">update pet set name = #{name}, tenant_id = #{owner} where id = #{id}</update>`,
    );
    await tenant.run(1, async () => {
      await session.insert('t.add', [
        { id: 7, owner: null, name: null },
        { id: 8, owner: 2, name: 'given' },
        { id: 9, owner: '', name: 'blank' },
      ]);
      await session.insert('t.copy', { owner: null });
      await session.update('t.change', { id: 1, owner: null, name: 'Max' });
    });
    expect(await pets()).toEqual(['1 Max 1', ...PETS.slice(1), '7  1', '8 given 2', '9 blank 1', '10 Ann 1']);
  });

  test('refuses what it cannot filter, and changes nothing', async () => {
    const { write } = await open();
    const refusals = {
      'truncate table pet': /TRUNCATE would empty all of pet/,
      "replace into pet (id, name) values (3, 'x')": /REPLACE deletes any row of pet/,
      'drop table pet': /its tables are not known/,
      'call empty_pets()': /its tables are not known/,
      'set @n = (select count(*) from pet)': /its tables are not known/,
      'set @n = exists (table pet)': /its tables are not known/,
      'begin not atomic delete from pet; end': /its tables are not known/,
      'delete from town; drop table pet': /its tables are not known/,
      "delete from pet where name = 'open": /a quote is not closed \(line 1, column 30\)/,
      'delete from pet where id in (select a from pet as p (a, b))': /renames its columns/,
    };
    for (const [sql, reason] of Object.entries(refusals))
      expect(await failure(write(sql))).toMatchObject({
        name: 'UnsupportedError',
        message: expect.stringMatching(reason),
      });
    expect(await pets()).toEqual(PETS);
    expect(await withInterceptorIgnore({ tenantLine: true }, () => write('delete from pet'))).toBe(3);
  });

  test('gives its column to a row of defaults', async () => {
    const { write } = await open();
    await write(`insert into pet ${database.name === 'mysql' ? 'values ()' : 'default values'}`, 7);
    expect(await pets()).toEqual([...PETS, '50  7']);
  });

  test("updates its own row in an upsert, and fails on another's", async () => {
    // An error would not quote pasted SQL, so each statement is a mapper's own.
    const write = async (sql: string) => {
      const { session } = await open(`<insert id="upsert"><![CDATA[${sql}]]></insert>`);
      return tenant.run(1, () => session.insert('t.upsert'));
    };
    const upserts = database.pick({
      mysql: ['insert', 'insert ignore'].map(
        (verb) => `${verb} into pet (id, name) ROWS on duplicate key update name = values(name)`,
      ),
      postgresql: ['', ' where pet.id < 3'].map(
        (where) => `insert into pet (id, name) ROWS on conflict (id) do update set name = excluded.name${where}`,
      ),
      sqlite: ['', ' where p.id < 3'].map(
        (where) => `insert into pet as p (id, name) ROWS on conflict (id) do update set name = excluded.name${where}`,
      ),
    });
    for (const upsert of upserts) {
      for (const rows of ["values (9, 'new'), (3, 'stolen')", "select 3, 'stolen' from keeper where 1 = 1"])
        expect((await failure(write(upsert.replace('ROWS', rows)))).message).toContain('belongs to another tenant');
      expect(await pets()).toEqual(PETS);
    }
    for (const [at, upsert] of upserts.entries())
      await write(upsert.replace('ROWS', `values (${at + 1}, 'own'), (${at + 8}, 'new')`));
    expect(await pets()).toEqual(['1 own 1', '2 own 1', '3 Moss 2', '8 new 1', '9 new 1']);
  });

  test('filters a statement that is not prepared', async () => {
    const { session } = await open(
      '<select id="s" statementType="STATEMENT" resultType="string">select name from pet</select>',
    );
    expect(await tenant.run(2, () => session.selectList('t.s'))).toEqual(['Moss']);
  });

  test('keeps callers apart in one transaction, one batch and one pool', async () => {
    const { factory, session, read } = await open(
      '<insert id="add">insert into pet (id, name) values (#{id}, #{name})</insert>',
    );
    const ids = Array.from({ length: 30 }, (_, at) => (at % 2) + 1);
    const each = () => Promise.all(ids.map((id) => read('select min(name) from pet', id)));
    const expected = ids.map((id) => [id === 1 ? 'Rex' : 'Moss']);
    expect(await each()).toEqual(expected);
    expect(await factory.transaction(each)).toEqual(expected);
    const add = (id: number) => tenant.run(id, () => session.insert('t.add', { id, name: 'new' }));
    await factory.transaction(() => Promise.all([7, 8, 9].map(add)), { executorType: 'BATCH' });
    expect(await pets()).toEqual([...PETS, '7 new 7', '8 new 8', '9 new 9']);
  });

  test('reaches cached graphs, cursors and pages', async () => {
    const { session } = await open(
      `<cache/>
      <resultMap id="town" type="map"><id property="id" column="id"/>
        <collection property="pets" column="id" javaType="list" select="petsOf"/></resultMap>
      <select id="towns" resultMap="town">select id from town</select>
      <select id="petsOf" resultType="string">select name from pet where keeper_id = #{id}</select>`,
      {},
      { plugins: [paging()] },
    );
    for (const [id, name] of [
      [1, 'Rex'],
      [2, 'Moss'],
      [1, 'Rex'],
    ] as const) {
      await tenant.run(id, async () => {
        expect(await session.selectList('t.towns')).toEqual([{ id: 1, pets: [name] }]);
        expect(await paginate({ pageNum: 1, pageSize: 1 }, () => session.selectList('t.petsOf', 1))).toMatchObject({
          list: [name],
          total: 1,
        });
      });
      // The cursor is read outside its tenant's context.
      const cursor = tenant.run(id, () => session.selectCursor('t.petsOf', 1));
      expect(await tenant.run(3 - id, () => collect(cursor))).toEqual([name]);
    }
  });

  test.each(['', '<cache/>', '<cache readOnly="true"/>'])('loads lazily for who read the parent %s', async (cache) => {
    const { factory, session } = await open(
      `${cache}<resultMap id="town" type="map"><id property="id" column="id"/>
        <collection property="pets" column="id" javaType="list" select="petsOf" fetchType="lazy"/></resultMap>
      <select id="towns" resultMap="town">select id from town</select>
      <select id="petsOf" resultType="string">select name from pet where keeper_id = #{id}</select>`,
      {},
      { settings: { batchNestedSelects: true } },
    );
    const petsOfEach = async () => {
      const towns: any[] = [];
      for (const id of [1, 2]) towns.push(await tenant.run(id, () => session.selectOne('t.towns')));
      return tenant.run(3, () => Promise.all(towns.map((town) => town.pets)));
    };
    expect(await petsOfEach()).toEqual([['Rex'], ['Moss']]);
    expect(await factory.transaction(petsOfEach)).toEqual([['Rex'], ['Moss']]);
  });
});

describeOn(['mysql'], "the tenant filter on MySQL's own forms", (database) => {
  const { open, pets } = usePets(database);

  test('reads SET, hints, executable comments and a database name', async () => {
    const { read, write } = await open();
    const schema = new URL(database.url).pathname.slice(1);
    await write("insert into pet set id = 9, name = 'new'");
    expect(await pets()).toEqual([...PETS, '9 new 1']);
    expect(await read(`select name from ${schema}.pet force index (primary) where id = 3`)).toEqual([]);
    expect(await read('select name from keeper /*! union select name from pet where id = 3 */')).toEqual(['Ann']);
    expect(
      await read(
        'select k.name from {oj pet p left outer join keeper k on k.id = p.keeper_id} where p.id < 3 order by p.id',
      ),
    ).toEqual(['Ann', null]);
  });

  test('runs a SET that calls a function', async () => {
    const { factory, read, write } = await open();
    const work = () => write('set @id = abs(-2)').then(() => read('select name from pet where id = @id'));
    expect(await factory.transaction(work)).toEqual(['Tib']);
  });

  test('guards an upsert that selects from its own table', async () => {
    const { write } = await open();
    const copy = (step: number) =>
      write(`insert into pet (id, name) select id + ${step}, name from pet on duplicate key update name = 'met'`);
    expect((await failure(copy(2))).message).toMatch(/out of range/);
    await copy(10);
    await copy(0);
    expect(await pets()).toEqual(['1 met 1', '2 met 1', '3 Moss 2', '11 met 1', '12 met 1']);
  });

  test('refuses a subquery where it would lose a lock or a write', async () => {
    const { read, write } = await open();
    expect((await failure(read('select 1 from town left join pet using (id) for update'))).message).toMatch(
      /would not lock/,
    );
    expect((await failure(write("update town left join pet using (id) set name = 'x'"))).message).toMatch(/may write/);
  });
});

describeOn(['postgresql'], "the tenant filter on PostgreSQL's own forms", (database) => {
  const { open, pets } = usePets(database);

  test('reads TABLE, LATERAL, aliased joins and writes in CTEs', async () => {
    const { read } = await open();
    expect(await read('select name from (table keeper) k')).toEqual(['Ann']);
    expect(await read('select k.name from town t, lateral (select name from only keeper where id = t.id) k')).toEqual([
      'Ann',
    ]);
    expect(await read('select j.name from (town join keeper using (id)) j')).toEqual(['Ann']);
    expect(await read('with gone as (delete from pet returning name) select name from gone order by 1')).toEqual([
      'Rex',
      'Tib',
    ]);
    expect(await pets()).toEqual(['3 Moss 2']);
  });

  test('merges within the tenant', async () => {
    const { write } = await open();
    await write(
      `merge into pet p using keeper k on p.keeper_id = k.id when matched then update set name = k.name
      when not matched then insert (id, name) values (k.id + 10, k.name)`,
      2,
    );
    expect(await pets()).toEqual(['1 Rex 1', '2 Tib 1', '3 Bo 2', '12 Cy 2']);
    if (database.server !== 'postgresql18') return;
    await write('merge into pet p using town t on p.id = t.id when not matched by source then delete');
    expect(await pets()).toEqual(['1 Rex 1', '3 Bo 2', '12 Cy 2']);
  });

  test('takes a string for a column of another type', async () => {
    const id = '6f9619ff-8b86-d011-b42d-00c04fc964ff';
    await database.run('create table yard (name text, tenant_id uuid)');
    const { read, write } = await open();
    await write("insert into yard (name) values ('own')", id);
    await write("insert into yard (name) select name || ' too' from yard", id);
    expect(await read('select name from yard order by name', id)).toEqual(['own', 'own too']);
    expect(await read('select name from yard', id.replace('6', '7'))).toEqual([]);
    expect(await write('insert into yard (name) select distinct left(name, 3) from yard', id)).toBe(1);
    expect(await write("insert into yard (name) (select 'own' union select name from yard where true)", id)).toBe(2);
    expect(await write("insert into yard (name) select 'a' union all select name from yard", id)).toBe(6);
    expect(await read('select count(*) from yard', id)).toEqual(['11']);
  });
});

describeOnEach(
  ['mariadb', 'mysql8', 'mysql84', 'mysql80', 'mysql57'],
  "a tenant's id in a column of another type",
  (database) => {
    const { open } = usePets(database);
    const [LONG, NEXT] = ['1800000000000000001', '1800000000000000002'];
    const rowsOf = (ids: string[]) => ids.map((id) => `('${id}')`).join();
    beforeAll(() =>
      database.run(
        'create table worded (tenant_id varchar(30))',
        `insert into worded values ${rowsOf(['7', '07', '7a', 'north', LONG, NEXT])}`,
        'create table numbered (tenant_id bigint primary key)',
        `insert into numbered values ${rowsOf(['0', '7', LONG, NEXT])}`,
        'create view computed as select tenant_id + 0 as tenant_id from numbered',
      ),
    );

    test.each([false, true])('matches no other id, with useServerPrepStmts=%s', async (prepares) => {
      const { read } = await open('', {}, { dataSource: `${database.url}?useServerPrepStmts=${prepares}` });
      const found = (table: string, ids: unknown[]) =>
        Promise.all(ids.map(async (id) => (await read(`select tenant_id from ${table}`, id)).join()));
      const ids = [7, '7', BigInt(LONG), LONG, 0, '7a', 'north'];
      expect(await found('worded', ids)).toEqual(['7', '7', LONG, LONG, '', '7a', 'north']);
      for (const table of ['numbered', 'computed'])
        expect(await found(table, [...ids, '000000'])).toEqual(['7', '7', LONG, LONG, '0', '', '', '0']);
    });
  },
);

describeOn(['sqlite'], "the tenant filter on SQLite's own forms", (database) => {
  const { open } = usePets(database);

  test('refuses a virtual table that is called as a function', async () => {
    await database.run(
      'create virtual table note using fts5(body, tenant_id)',
      "insert into note values ('a b', 1), ('a c', 2)",
    );
    const { read } = await open();
    expect((await failure(read("select body from note('a')"))).message).toMatch(/virtual table note/);
    expect(await read("select body from note where note match 'a'")).toEqual(['a b']);
    expect(await read("select value from json_each('[7]')")).toEqual(['7']);
  });

  test('filters a table after IN, and refuses OR REPLACE', async () => {
    const { read, write } = await open();
    expect(await read("select id from town where (1, 'Ann', 1) in keeper")).toEqual(['1']);
    expect(await read("select id from town where (1, 'Bo', 2) in keeper")).toEqual([]);
    expect((await failure(write('update or replace pet set id = 3'))).message).toMatch(/REPLACE deletes/);
  });
});

test('the options are checked', () => {
  const tenantId = () => 1;
  expect(() => tenantLine({} as any)).toThrow(/needs tenantId/);
  expect(() => tenantLine({ tenantId, column: 'a or 1' })).toThrow(/tenantLine.column takes a column's name/);
  expect(() => tenantLine({ tenantId, ignoreTables: [] } as any)).toThrow(/no option tenantLine.ignoreTables/);
});
