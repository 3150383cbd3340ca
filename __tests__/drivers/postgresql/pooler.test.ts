import pg from 'pg';
import { describeOnEach } from '../../support/databases';
import { collect, connect, failure } from '../../support/factories';

const STATEMENTS = `
  <select id="rows" resultType="map" fetchSize="2">select #{owner} as owner, n, int4send(n) as bytes, 2 ^ 62 :: int8 as big,
    9007199254740993 as id from generate_series(1, 7) n</select>
  <select id="failing" resultType="int" fetchSize="2">select 1 / (5 - n) from generate_series(1, 7) n</select>
  <select id="locking" resultType="int" fetchSize="1">select n from log order by n for update</select>
  <select id="all" resultType="map">select * from log</select>
  <insert id="add">insert into log values (#{n})</insert>`;

describeOnEach(['pgbouncer'], 'a pooler in transaction mode', (database) => {
  let other: pg.Client;
  beforeEach(async () => {
    await database.run('drop table if exists log', 'create table log (n int)');
    other = new pg.Client(database.url);
    await other.connect();
  });
  afterEach(() => other.end());
  const count = async () => (await database.run('select count(*)::int as n from log'))[0].n;

  test('two cursors keep their own rows while the server sessions change hands', async () => {
    const { session } = await connect(database, STATEMENTS);
    const seen: unknown[][] = [[], []];
    const cursors = ['ann', 'bob'].map((owner) => session.selectCursor('t.rows', { owner })[Symbol.asyncIterator]());
    for (let step = 0; step < 8; step++) {
      for (const [at, cursor] of cursors.entries()) {
        await other.query((step + at) % 2 ? 'commit' : 'begin');
        const { done, value } = await cursor.next();
        if (!done) seen[at]!.push(value);
      }
    }
    expect(seen).toEqual([
      await session.selectList('t.rows', { owner: 'ann' }),
      await session.selectList('t.rows', { owner: 'bob' }),
    ]);
    expect((await other.query("select from pg_cursors where name != ''")).rows).toEqual([]);
  });

  test.each([true, false])('writes between two chunks are stored (autoCommit: %s)', async (autoCommit) => {
    const session = (await connect(database, STATEMENTS)).factory.openSession({ autoCommit });
    for await (const { n } of session.selectCursor<any>('t.rows', { owner: 'ann' })) {
      await session.insert('t.add', { n });
      if (!autoCommit) await session.commit();
      expect(await count()).toBe(n);
    }
    await session.close();
    expect(await count()).toBe(7);
  });

  test('a select that fails part of the way fails the cursor, and the commit that had to read it', async () => {
    const { factory } = await connect(database, STATEMENTS);
    expect((await failure(collect(factory.session.selectCursor('t.failing')))).message).toContain('division by zero');
    const session = factory.openSession();
    await session.insert('t.add', { n: 1 });
    await session.selectCursor('t.failing')[Symbol.asyncIterator]().next();
    expect((await failure(session.commit())).message).toContain('division by zero');
    await session.close();
    expect(await count()).toBe(0);
  });

  test('a locking cursor outside a transaction gives every row, and keeps no lock', async () => {
    await database.run('insert into log values (1), (2), (3)');
    const { session } = await connect(database, STATEMENTS);
    const seen = [];
    for await (const n of session.selectCursor('t.locking')) {
      seen.push(n);
      await other.query('select from log for update nowait');
    }
    expect(seen).toEqual([1, 2, 3]);
  });

  test('no statement is left on a server session, so an altered table is read as it is', async () => {
    await database.run('insert into log values (1)');
    const { session } = await connect(database, STATEMENTS, { dataSource: { url: database.url, pool: { max: 1 } } });
    for (let round = 0; round < 4; round++) await session.selectList('t.all');
    expect((await other.query('select from pg_prepared_statements')).rows).toEqual([]);
    await other.query("alter table log rename n to m; alter table log add body text default 'x'");
    for (const command of ['begin', 'commit']) {
      await other.query(command);
      expect(await session.selectList('t.all')).toEqual([{ m: 1, body: 'x' }]);
    }
  });
});
