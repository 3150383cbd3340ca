import { AUTHORS, useBlog } from '../../support/blog';
import { describeOn, describeOnAll, describeOnServers } from '../../support/databases';
import { collect, connect } from '../../support/factories';

const JOIN = 'select a.id, p.title from author a left join post p on p.author_id = a.id';
const CURSORS = `${AUTHORS}
  <resultMap id="joined" type="A"><id property="id" column="id"/><collection property="titles" ofType="string"><result column="title"/></collection></resultMap>
  <resultMap id="nested" type="A"><association property="author" column="author_id" select="author"/></resultMap>
  <select id="ordered" resultMap="joined" resultOrdered="true" fetchSize="1">${JOIN} order by a.id, p.id</select>
  <select id="unordered" resultMap="joined" fetchSize="1">${JOIN} order by p.kind is null, p.kind, p.id</select>
  <select id="posts" resultMap="nested" fetchSize="1">select title, author_id from post order by id</select>`;
const FOLDED = [
  { id: 1, titles: ['First', 'Second'] },
  { id: 2, titles: ['Third'] },
  { id: 3, titles: [] },
];

describeOnAll('a cursor', (database) => {
  useBlog(database);
  const onOneConnection = () =>
    connect(database, CURSORS, { dataSource: { url: database.url, pool: { max: 1, acquireTimeout: 5000 } } });

  test.each(['ordered', 'unordered'])('hands over whole objects of an %s join', async (id) => {
    const { session } = await onOneConnection();
    const seen = [];
    for await (const author of session.selectCursor(id)) seen.push(structuredClone(author));
    expect(seen).toEqual(FOLDED);
  });

  test('takes bounds in objects', async () => {
    const { session } = await onOneConnection();
    expect(await collect(session.selectCursor('ordered', null, { offset: 1, limit: 1 }))).toEqual([FOLDED[1]]);
  });

  test.each([true, false])(
    'allows nested selects and other calls on one connection (autoCommit: %s)',
    async (autoCommit) => {
      const { factory } = await onOneConnection();
      await using session = factory.openSession({ autoCommit });
      const lines = [];
      for await (const post of session.selectCursor<any>('posts'))
        lines.push(`${post.author.fullName} ${(await session.selectList('names')).length}`);
      expect(lines).toEqual(['Ann 3', 'Ann 3', 'Bob 3']);
    },
  );

  test('maps a chunk only when it is asked for, and gives the connection back on a break or a throw', async () => {
    const { session, sent } = await onOneConnection();
    for await (const post of session.selectCursor('posts')) if (post) break;
    expect(sent).toHaveLength(2);
    const thrower = session.select('posts', null, () => Promise.reject(new Error('stop')));
    await expect(thrower).rejects.toThrow('stop');
    expect(await session.selectList('names')).toHaveLength(3);
  });

  test('fails, and does not just end, when its session closes', async () => {
    const { factory } = await onOneConnection();
    const session = factory.openSession();
    const cursor = session.selectCursor('posts');
    await cursor.next();
    await session.close();
    await expect(cursor.next()).rejects.toThrow('closed');
    expect(await factory.session.selectList('names')).toHaveLength(3);
  });

  test('a result handler counts, can stop, and takes a join only if it is ordered', async () => {
    const { session } = await onOneConnection();
    const seen: unknown[] = [];
    await session.select('ordered', null, async (author, context) => {
      seen.push(author);
      if (context.count === 2) context.stop();
    });
    expect(seen).toEqual(FOLDED.slice(0, 2));
    await expect(session.select('unordered', null, () => {})).rejects.toThrow('resultOrdered');
  });
});

describeOnServers('a statement that runs long', (database) => {
  const sleep = database.name === 'mysql' ? 'select sleep(60) as long_sleep' : 'select pg_sleep(60) as long_sleep';
  const running = () =>
    database.run(
      database.name === 'mysql'
        ? "select 1 from information_schema.processlist where db = database() and info like 'select sleep%'"
        : "select 1 from pg_stat_activity where datname = current_database() and state = 'active' and query like 'select pg_sleep%'",
    );

  test.each([
    ['timeout="1"', {}, (): undefined => undefined, 'StatementTimeoutError'],
    ['', { defaultStatementTimeout: 1 }, (): undefined => undefined, 'StatementTimeoutError'],
    ['timeout="100"', {}, () => ({ timeout: 0.1 }), 'StatementTimeoutError'],
    ['', {}, () => ({ signal: AbortSignal.timeout(200) }), 'AbortError'],
  ])('is stopped on the server by %s %j', async (attribute, settings, options, name) => {
    const { session } = await connect(database, `<select id="s" resultType="string" ${attribute}>${sleep}</select>`, {
      settings,
    });
    await expect(session.selectOne('s', null, options())).rejects.toMatchObject({ name, statement: 't.s' });
    expect(await running()).toEqual([]);
  });
});

describeOn(['mysql'], 'a procedure', (database) => {
  useBlog(database);

  test('takes IN, OUT and INOUT, by #{} or a parameterMap, and a function returns', async () => {
    await database.run(
      "create procedure add_to(in a int, inout b int, out c varchar(9)) set b = a + b, c = 'done'",
      'create function twice(a int) returns int deterministic return a * 2',
    );
    const { session } = await connect(
      database,
      `<parameterMap id="p" type="map"><parameter property="a"/><parameter property="b" mode="INOUT" jdbcType="INTEGER"/><parameter property="c" mode="OUT" jdbcType="VARCHAR"/></parameterMap>
       <update id="mapped" statementType="CALLABLE" parameterMap="p">{call add_to(?, ?, ?)}</update>
       <select id="returns" statementType="CALLABLE">{#{r, mode=OUT, jdbcType=INTEGER} = call twice(#{b})}</select>`,
    );
    const parameter = { a: 1, b: 2 };
    await session.update('mapped', parameter);
    await session.selectOne('returns', parameter);
    expect(parameter).toEqual({ a: 1, b: 3, c: 'done', r: 6 });
  });

  test('gives several result sets, as lists or joined by foreignColumn', async () => {
    await database.run(
      'create procedure both_tables() begin select id from author order by id; select author_id, title from post order by id; end',
    );
    const { session } = await connect(
      database,
      `<resultMap id="a" type="A"><id property="id" column="id"/><collection property="titles" resultSet="posts" column="id" foreignColumn="author_id" resultMap="title"/></resultMap>
       <resultMap id="id" type="int"/><resultMap id="title" type="string"><result column="title"/></resultMap>
       <select id="joined" statementType="CALLABLE" resultSets="authors,posts" resultMap="a">{call both_tables()}</select>
       <select id="lists" statementType="CALLABLE" resultMap="id,title">{call both_tables()}</select>`,
    );
    expect(await session.selectList('joined')).toEqual([FOLDED[0], FOLDED[1], { id: 3, titles: null }]);
    expect(await session.selectList('lists')).toEqual([
      [1, 2, 3],
      ['First', 'Second', 'Third'],
    ]);
  });
});

describeOn(['postgresql'], 'a refcursor', (database) => {
  useBlog(database);

  test('is mapped into its OUT parameter, with its nested selects', async () => {
    await database.run(
      'create function posts_of(a int) returns refcursor language plpgsql as $$ declare c refcursor; begin open c for select title, author_id from post where author_id = a; return c; end $$',
    );
    const { factory } = await connect(
      database,
      `${CURSORS}<update id="call" statementType="CALLABLE">{#{posts, mode=OUT, jdbcType=OTHER, javaType=ResultSet, resultMap=nested} = call posts_of(#{id})}</update>`,
    );
    const parameter = { id: 2 };
    await factory.transaction((session) => session.update('call', parameter));
    expect(parameter).toEqual({ id: 2, posts: [{ title: 'Third', author: { id: 2, fullName: 'Bob' } }] });
  });
});
