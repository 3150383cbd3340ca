import { describeOn, describeOnEach } from '../../support/databases';
import { connect, failure } from '../../support/factories';

const MOMENT = new Date('2024-02-29T08:30:15.120Z');

describeOn(['postgresql'], 'declared types', (database) => {
  test.each([
    ['javaType=byte', 1, 'smallint'],
    ['javaType=int', 1, 'integer'],
    ['javaType=long', 1, 'bigint'],
    ['javaType=float', 1, 'real'],
    ['javaType=double', 1, 'double precision'],
    ['javaType=decimal', '1', 'numeric'],
    ['javaType=string', '1.50', 'character varying'],
    ['javaType=java.util.UUID', 'a0eebc99-9c0b-4ef8-bb6d-6bb9bd380a11', 'uuid'],
    ['javaType=java.time.LocalDate', '2024-02-29', 'date'],
    ['javaType=java.time.LocalTime', '08:30:00', 'time without time zone'],
    ['javaType=java.time.LocalDateTime', MOMENT, 'timestamp without time zone'],
    ['javaType=java.time.OffsetDateTime', MOMENT, 'timestamp with time zone'],
    ['jdbcType=TINYINT', null, 'smallint'],
    ['jdbcType=DECIMAL', null, 'numeric'],
    ['jdbcType=VARCHAR', null, 'character varying'],
    ['jdbcType=DATE', null, 'date'],
    ['jdbcType=ARRAY', [1, 2 ** 40], 'bigint[]'],
  ])('%s sends %p as %s', async (declaration, x, type) => {
    const { session } = await connect(
      database,
      `<select id="s" resultType="string">select pg_typeof(#{x,${declaration}})</select>`,
    );
    expect(await session.selectOne('t.s', { x })).toBe(type);
  });

  test('a Date that is taken for text is spelt as the server spells it', async () => {
    const dataSource = { url: database.url, timeZone: 'Asia/Seoul' };
    const { session } = await connect(database, '<select id="s" resultType="string">select #{x}</select>', {
      dataSource,
    });
    expect(await session.selectOne('t.s', { x: MOMENT })).toBe('2024-02-29 17:30:15.12+09');
    expect(await session.selectOne('t.s', { x: new Date('2024-02-29T08:30:00Z') })).toBe('2024-02-29 17:30:00+09');
  });

  test('a select by a string id is prepared, whatever the column', async () => {
    await database.run('create table keyed (a uuid, b bigint)');
    const { session } = await connect(
      database,
      `<select id="s" resultType="map">select * from keyed where a = #{a} and b = #{b}</select>
       <select id="named" resultType="string">select parameter_types from pg_prepared_statements where statement like '%from keyed w%$2'</select>`,
      { dataSource: { url: database.url, pool: { max: 1 } } },
    );
    for (let round = 0; round < 3; round++)
      await session.selectList('t.s', { a: 'a0eebc999c0b4ef8bb6d6bb9bd380a11', b: '7' });
    expect(await session.selectList('t.named')).toEqual(['{uuid,bigint}']);
  });
});

describeOnEach(['postgresql', 'postgresql18', 'pgbouncer'], 'types that the server refuses', (database) => {
  beforeEach(() => database.run('drop table if exists box'));
  const stored = async (columns = 'v') =>
    (await database.run(`select (${columns})::text as v from box order by 1`)).map(({ v }) => v);
  const single = () => ({ dataSource: { url: database.url, pool: { max: 1 } } });

  test.each([
    `update box set price = case id <foreach collection="list" item="o">when #{o.id} then #{o.price} </foreach> end,
       code = case id <foreach collection="list" item="o">when #{o.id} then #{o.code} </foreach> end,
       day = case id <foreach collection="list" item="o">when #{o.id} then #{o.day} </foreach> end`,
    `update box set price = v.price, code = v.code, day = v.day from (values
       <foreach collection="list" item="o" separator=",">(#{o.id}, #{o.code}, #{o.price}, #{o.day})</foreach>
     ) v (id, code, price, day) where box.id = v.id`,
  ])('only the strings that need another type get one: %#', async (sql) => {
    await database.run(
      'create table box (id int, price numeric, code text, day date)',
      'insert into box values (1), (2), (3)',
    );
    const { session } = await connect(database, `<update id="u">${sql}</update>`);
    const list = [1, 2, 3].map((id) => ({ id, price: '2.50', code: '007', day: new Date(2024, 1, 29, 12) }));
    expect(await session.update('t.u', list)).toBe(3);
    expect(await stored('price, code, day')).toEqual(Array(3).fill('(2.50,007,2024-02-29)'));
  });

  describe.each([false, true])('(in a transaction: %s)', (inTransaction) => {
    test.each([
      ['int', '54321', 'text', '01234', '01234'],
      ['date', new Date(2024, 1, 29), 'timestamp', new Date(2024, 1, 29, 8, 30), '2024-02-29 08:30:00'],
      ['date', '2024-02-29', 'timestamp', '2024-02-29 08:30', '2024-02-29 08:30:00'],
      ['smallint', true, 'text', true, 'true'],
      ['text', '1', 'jsonb', '[1]', '[1]'],
      ['bytea', Buffer.from('a'), 'int', null, null],
    ])('a column of %s that held %p is %s now', async (before, first, after, second, expected) => {
      await database.run(`create table box (v ${before})`);
      const { factory, session } = await connect(
        database,
        '<insert id="add">insert into box values (#{v})</insert><select id="one" resultType="int">select 1</select>',
        single(),
      );
      for (let round = 0; round < 4; round++) await session.insert('t.add', { v: first });
      await database.run('drop table box', `create table box (v ${after})`);
      const add = () => session.insert('t.add', { v: second });
      await (inTransaction ? factory.transaction(() => session.selectOne('t.one').then(add)) : add());
      expect(await stored()).toEqual([expected]);
    });
  });

  test('a string that had to be a number is text again once its column is', async () => {
    await database.run('create table box as select 1.0 as v');
    const { session } = await connect(
      database,
      '<update id="u">update box set v = case when true then #{v} end</update>',
      single(),
    );
    for (let round = 0; round < 3; round++) await session.update('t.u', { v: '2.5' });
    await database.run('alter table box alter v type text');
    await session.update('t.u', { v: '007' });
    expect(await stored()).toEqual(['007']);
  });

  test('each search_path gets the types of its own tables', async () => {
    await database.run(
      'create schema a; create table a.box as select 7 as v; create schema b',
      "create table b.box as select '007' as v; create schema c; create table c.box as select date '2024-02-29' as v",
    );
    const { factory } = await connect(
      database,
      `<update id="use">set local search_path = \${schema}</update>
       <select id="count" resultType="int">select count(*) from box where v = #{v}</select>`,
      single(),
    );
    const asked = [
      ['a', '7', 1],
      ['a', '007', 1],
      ['b', '7', 0],
      ['c', '2024-02-29', 1],
      ['b', '007', 1],
      ['a', '8', 0],
    ] as const;
    await factory.transaction(async (session) => {
      for (const [schema, v, count] of [...asked, ...asked]) {
        await session.update('t.use', { schema });
        expect([schema, v, await session.selectOne('t.count', { v })]).toEqual([schema, v, count]);
      }
    });
  });

  test('a fraction in a string is not rounded into an integer column, and a real mistake is the one reported', async () => {
    await database.run('create table box (v int, id uuid)');
    const { session } = await connect(
      database,
      `<insert id="add">insert into box values (#{v})</insert>
       <select id="typo" resultType="int">select v from box where id = #{v} and lowr(#{v}) = 'a'</select>`,
    );
    expect((await failure(session.insert('t.add', { v: '1.5' }))).message).toContain('22P02');
    expect((await failure(session.selectList('t.typo', { v: 'a' }))).message).toContain('lowr(');
  });

  test('a function that becomes a procedure is still called', async () => {
    await database.run(
      'create table box (v int)',
      'create function put(a int) returns void language sql as $$ insert into box values (a) $$',
    );
    const { session } = await connect(database, '<update id="put" statementType="CALLABLE">{call put(#{v})}</update>');
    await session.update('t.put', { v: 1 });
    await database.run(
      'drop function put',
      'create procedure put(a int) language sql as $$ insert into box values (-a) $$',
    );
    await session.update('t.put', { v: 2 });
    expect(await stored()).toEqual(expect.arrayContaining(['1', '-2']));
  });
});
