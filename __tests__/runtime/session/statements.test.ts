import { inspect } from 'node:util';
import * as batis from '../../../lib';
import { AUTHORS, useBlog } from '../../support/blog';
import { describeOn, describeOnAll } from '../../support/databases';
import { connect, failure, load, mapper } from '../../support/factories';

describeOnAll('a session', (database) => {
  const blog = useBlog(database);

  test('selects one, a list, bounds and a map, by full and short id', async () => {
    const { session } = await connect(database, AUTHORS);
    expect(await session.selectOne('t.author', 1)).toEqual({ id: 1, fullName: 'Ann' });
    expect(await session.selectOne('author', 9)).toBeNull();
    expect(await session.selectList('names', null, { offset: 1, limit: 1 })).toEqual(['Bob']);
    expect([...(await session.selectMap('authors', null, 'fullName')).keys()]).toEqual(['Ann', 'Bob', 'Cy']);
    await expect(session.selectOne('authors')).rejects.toThrow(batis.TooManyResultsError);
  });

  test('refuses a map key that no row has, rather than keep one row', async () => {
    const { session } = await connect(database, AUTHORS);
    await expect(session.selectMap('authors', null, 'fullname')).rejects.toThrow('Did you mean "fullName"?');
  });

  test('stores only what it commits', async () => {
    const { factory } = await connect(database, AUTHORS);
    const session = factory.openSession();
    await session.insert('add', { fullName: 'kept' });
    expect(await blog.names()).toHaveLength(3);
    await session.commit();
    await session.insert('add', { fullName: 'rolled back' });
    await session.rollback();
    expect(await session.delete('remove', 3)).toBe(1);
    await session.close();
    expect(await blog.names()).toEqual(['Ann', 'Bob', 'Cy', 'kept']);
    await expect(session.selectList('names')).rejects.toThrow(batis.SessionError);
  });

  test('runs calls that are made at once in order', async () => {
    const { factory } = await connect(database, AUTHORS);
    await using session = factory.openSession();
    const calls = ['x', 'y', 'z'].flatMap((fullName) => [
      session.update('rename', { id: 1, fullName }),
      session.selectOne('author', 1),
    ]);
    expect((await Promise.all(calls)).map((result: any) => result.fullName ?? result)).toEqual([
      1,
      'x',
      1,
      'y',
      1,
      'z',
    ]);
  });

  test.each(["it's", '?', '$1', '100%', '${x}', '#{x}', '&lt;', 'a\\', '"; drop table author; --'])(
    'the value %s stays as it is',
    async (fullName) => {
      const { session } = await connect(database, AUTHORS);
      const author: any = { fullName };
      await session.insert('add', author);
      expect(await session.selectOne('author', author.id)).toEqual({ id: 4, fullName });
    },
  );

  test.each([{ a: 1 }, { toSqlString: () => '1 or 1 = 1' }, [1, 2]])(
    'the value %j changes no structure',
    async (id) => {
      const { session } = await connect(database, AUTHORS);
      await expect(session.update('rename', { id, fullName: 'x' })).rejects.toBeInstanceOf(batis.BatisError);
      expect(await blog.names()).toEqual(['Ann', 'Bob', 'Cy']);
    },
  );

  test('binds a limit, and keeps what follows a -- comment', async () => {
    const { session } = await connect(
      database,
      `<select id="s" resultType="int">select id from author -- isn't it? 
        <where><if test="true">and id > #{least}</if></where> order by id limit #{n}</select>`,
    );
    expect(await session.selectList('s', { least: 1, n: 1 })).toEqual([2]);
  });

  test('writes generated keys to many rows and to nested properties', async () => {
    const { session } = await connect(
      database,
      `<insert id="all" useGeneratedKeys="true" keyProperty="id">insert into author (full_name) values
         <foreach collection="list" item="a" separator=",">(#{a.fullName})</foreach></insert>
       <insert id="deep" useGeneratedKeys="true" keyProperty="key.value">insert into author (full_name) values (#{name})</insert>`,
    );
    const [rows, named, deep] = [[{ fullName: 'a' }, { fullName: 'b' }], { list: [{ fullName: 'c' }] }, { name: 'd' }];
    await session.insert('all', rows);
    await session.insert('all', named);
    await session.insert('deep', deep);
    expect([rows, named, deep]).toMatchObject([[{ id: 4 }, { id: 5 }], { list: [{ id: 6 }] }, { key: { value: 7 } }]);
  });

  test("gives no object another's key", async () => {
    const [verb, ending] = database.name === 'mysql' ? ['insert ignore', ''] : ['insert', 'on conflict do nothing'];
    const { session } = await connect(
      database,
      `<insert id="some" useGeneratedKeys="true" keyProperty="id">${verb} into author (full_name) values
         <foreach collection="list" item="a" separator=",">(#{a.fullName})</foreach> ${ending}</insert>
       <insert id="post" useGeneratedKeys="true" keyProperty="id">insert into post (title) values ('New')</insert>`,
    );
    const [authors, post] = [[{ fullName: 'Ann' }, { fullName: 'Di' }], { tags: [{ label: 'sql' }] }];
    await session.insert('some', authors);
    await session.insert('post', post);
    expect(authors).toEqual([{ fullName: 'Ann' }, { fullName: 'Di' }]);
    expect(post).toEqual({ id: 4, tags: [{ label: 'sql' }] });
  });

  test('selects keys before and after', async () => {
    const { session } = await connect(
      database,
      `<insert id="before"><selectKey keyProperty="id" order="BEFORE" resultType="int">select max(id) + 10 from author</selectKey>
         insert into author (id, full_name) values (#{id}, #{fullName})</insert>
       <update id="after"><selectKey keyProperty="n,top" keyColumn="a,b" resultType="map">select count(*) as a, max(id) as b from author</selectKey>
         delete from author where id = 3</update>`,
    );
    const [before, after] = [{ fullName: 'x' }, {}];
    await session.insert('before', before);
    await session.update('after', after);
    expect([before, after]).toEqual([
      { id: 13, fullName: 'x' },
      { n: 3, top: 13 },
    ]);
  });

  test("an error has its kind, statement, line, cause and caller's stack, and no value", async () => {
    const { session } = await connect(
      database,
      `${AUTHORS}\n<select id="bad" resultType="map">select nothing_here from author</select>`,
    );
    await session.insert('add', { fullName: 'top secret' });
    async function registerAuthor() {
      await session.insert('add', { fullName: 'top secret' });
    }
    const error = await failure(registerAuthor);
    expect(error).toMatchObject({
      name: 'DuplicateKeyError',
      code: 'BATIS_DUPLICATE_KEY',
      statement: 't.add',
      cause: expect.anything(),
    });
    expect(error.message).toContain('t.add (t.xml:5:3)');
    expect(error.stack).toContain('registerAuthor');
    expect(error.stack).not.toContain('top secret');
    await expect(session.delete('remove', 1)).rejects.toThrow(batis.ForeignKeyError);
    await expect(session.selectList('bad')).rejects.toThrow(/SQL: select nothing_here/);
    await expect(session.selectList('t.auhtors')).rejects.toThrow('Did you mean "t.authors"?');
  });

  test('SQL that holds a pasted value stays out of the error', async () => {
    const { session } = await connect(
      database,
      `<select id="s" resultType="map">select nothing_here from author where full_name = '\${x}'</select>`,
    );
    expect((await failure(session.selectList('s', { x: 'top secret' }))).message).not.toContain('top secret');
  });

  // MySQL has no RETURNING.
  const withReturning = database.server.startsWith('mysql') ? () => undefined : test;
  withReturning('a select with affectData writes, and is never cached', async () => {
    const { factory } = await connect(
      database,
      `<select id="s" resultType="int" affectData="true">insert into tag (label) values ('x') returning id</select>`,
    );
    const session = factory.openSession();
    expect([await session.selectOne('s'), await session.selectOne('s')]).toEqual([3, 4]);
    await session.close();
    expect(await database.run('select id from tag')).toHaveLength(2);
  });

  test('10,000 different texts all run', async () => {
    const { factory } = await connect(
      database,
      '<select id="s" resultType="int">select ${n} + #{one} from author where id = 1</select>',
      { logger: undefined },
    );
    await using session = factory.openSession();
    let total = 0;
    for (let n = 0; n < 10_000; n++) total += (await session.selectOne<number>('s', { n, one: 1 }))!;
    expect(total).toBe(50_005_000);
  });

  test('refuses options that it does not know', async () => {
    const { factory, session } = await connect(database, AUTHORS);
    await expect(session.selectList('names', null, { limt: 1 } as any)).rejects.toThrow('Did you mean "limit"?');
    await expect(session.selectList('names', null, { limit: -1 })).rejects.toThrow(batis.BindingError);
    expect(() => factory.openSession({ autocommit: true } as any)).toThrow('Did you mean "autoCommit"?');
    expect(() => factory.openSession({ autoCommit: true, isolation: 'SERIALIZABLE' })).toThrow('needs a transaction');
  });
});

describeOn(['postgresql'], 'a string parameter', (database) => {
  beforeAll(() =>
    database.run(
      "create type mood as enum ('ok', 'sad')",
      'create table typed (u uuid, j jsonb, m mood, n numeric(10, 2), t timestamp, s text)',
    ),
  );

  test.each([true, false])('works against every column type, and in concat (autoCommit: %s)', async (autoCommit) => {
    const { factory } = await connect(
      database,
      `<insert id="add">insert into typed values (#{u}, #{j}, #{m}, #{n}, #{t}, #{s})</insert>
       <select id="find" resultType="string">select s from typed where u = #{u} and j = #{j} and m = #{m} and n = #{n}
         and t = #{t} and s like concat('%', #{s}, '%') and (#{m} is null or true)</select>`,
    );
    const row = { u: crypto.randomUUID(), j: '{"a": 1}', m: 'ok', n: '12.50', t: '2024-02-29 08:30:00', s: 'text' };
    await using session = factory.openSession({ autoCommit });
    await session.insert('add', row);
    expect(await session.selectList('find', row)).toEqual(['text']);
  });

  test('a generated key is found by its name when it is not the first column', async () => {
    await database.run('create table late (name text, user_id serial)');
    const { session } = await connect(
      database,
      '<insert id="s" useGeneratedKeys="true" keyProperty="userId">insert into late (name) values (#{name})</insert>',
    );
    const row = { name: 'x' };
    await session.insert('s', row);
    expect(row).toEqual({ name: 'x', userId: 1 });
  });
});

test('with no data source, or no driver for it, render works and a call says why it does not', async () => {
  const [none, oracle] = [
    await load({ mappers: [mapper(AUTHORS)] }),
    await load({ mappers: [mapper(AUTHORS)], dataSource: 'jdbc:oracle:thin:@127.0.0.1:1521/x' }),
  ];
  expect(oracle.factory.render('author', 1).values).toEqual([1]);
  await expect(none.session.selectList('names')).rejects.toThrow('There is no data source');
  await expect(oracle.session.selectList('names')).rejects.toThrow(/Oracle/);
});

test('no password shows when a factory or a session is inspected', async () => {
  const { factory } = await load({
    dataSource: 'postgres://shop:hunter2@127.0.0.1/x',
    properties: { password: 'hunter2' },
  });
  expect(
    inspect([factory, factory.session, factory.openSession()], { depth: null, showHidden: true, getters: true }),
  ).not.toContain('hunter2');
});

test('a closed factory opens nothing', async () => {
  const { factory, session } = await load({ dataSource: 'sqlite::memory:', mappers: [mapper(AUTHORS)] });
  await factory.close();
  expect(() => factory.openSession()).toThrow('closed');
  await expect(session.selectList('names')).rejects.toThrow('closed');
});
