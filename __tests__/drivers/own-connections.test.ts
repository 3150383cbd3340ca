import Sqlite from 'better-sqlite3';
import mysql from 'mysql2/promise';
import pg from 'pg';

import { describeOnAll, describeOnServers, type TestDatabase } from '../support/databases';
import { cellOf, failureOf, query, useSources } from './harness';
import { borrow } from './in-unit';

/** One of the application's objects, and how the application uses it. */
async function openOwn({ name, url }: TestDatabase, kind: 'pool' | 'connection') {
  if (name === 'sqlite') {
    const own = new Sqlite(url.slice('sqlite:'.length));
    return { own, run: async (sql: string) => void own.exec(sql), end: async () => void own.close() };
  }
  const pool = () =>
    name === 'mysql'
      ? mysql.createPool({ uri: url, connectionLimit: 1 })
      : new pg.Pool({ connectionString: url, max: 1 });
  const connection = () => (name === 'mysql' ? mysql.createConnection(url) : new pg.Client(url));
  const own: any = kind === 'pool' ? pool() : await connection();
  if (own instanceof pg.Client) await own.connect();
  return { own, run: (sql: string) => own.query(sql), end: () => own.end() };
}

describeOnAll("the application's own", (database) => {
  const { open, connect } = useSources();
  let application: Awaited<ReturnType<typeof openOwn>>;
  beforeAll(() => database.run('create table log (n int primary key)'));
  beforeEach(() => database.run('delete from log'));
  afterEach(() => application.end());
  const write = (n: number) => query('insert into log values (?)', [n]);
  const stored = async () => (await database.run('select n from log order by n')).map(({ n }) => n);

  test('pool gets its connections back clean, and is left open', async () => {
    application = await openOwn(database, 'pool');
    const source = open(application.own);
    expect(source.dialect?.name).toBe(database.name);
    const [first, waiting] = [await connect(source), connect(source)];
    first.begin({});
    await first.execute(write(1));
    await first.commit();
    first.begin({});
    await first.execute(write(2));
    first.release();
    const second = await waiting;
    expect(await cellOf(second, 'select count(*) from log')).toBe(1);
    second.begin({});
    await second.execute(write(3));
    second.release();
    await source.close();
    await application.run('insert into log values (4)');
    expect(await stored()).toEqual([1, 4]);
  });

  test('connection commits and rolls back, and is left open', async () => {
    application = await openOwn(database, 'connection');
    const connection = borrow(application.own, undefined);
    connection.begin({});
    await connection.execute(write(1));
    await connection.commit();
    connection.begin({});
    await connection.execute(write(2));
    await connection.release();
    await application.run('insert into log values (3)');
    expect(await stored()).toEqual([1, 3]);
  });

  test.each([
    ['commit', [1, 2, 3]],
    ['rollback', []],
  ])("connection's open transaction is joined, and ends with the application's %s", async (ending, expected) => {
    application = await openOwn(database, 'connection');
    await application.run('begin');
    await application.run('insert into log values (1)');
    const connection = borrow(application.own, open(database.url));
    await connection.execute(write(2));
    connection.begin({});
    await connection.execute(write(3));
    await connection.commit();
    connection.begin({});
    await connection.execute(write(4));
    await failureOf(connection.execute(write(4)));
    await connection.rollback();
    connection.begin({ isolation: 'SERIALIZABLE' });
    expect((await failureOf(connection.execute(write(5)))).code).toBe('BATIS_TRANSACTION');
    await connection.release();
    expect(await stored()).toEqual([]);
    await application.run(ending);
    expect(await stored()).toEqual(expected);
  });

  test("connection must be one, and to the factory's kind of database", async () => {
    application = await openOwn(database, 'connection');
    const other = open(database.name === 'sqlite' ? 'postgres://127.0.0.1/unused' : 'sqlite::memory:');
    expect(() => borrow(application.own, other)).toThrow(/but the factory is for/);
    expect(() => borrow({}, undefined)).toThrow(/must be one pg client/);
  });
});

describeOnServers("a transaction that was left open in the application's pool", (database) => {
  const { open, connect } = useSources();

  test('is rolled back, so that it takes no later write with it', async () => {
    await database.run('create table log (n int)');
    const application = await openOwn(database, 'pool');
    try {
      await application.run('begin');
      await application.run('insert into log values (1)');
      const connection = await connect(open(application.own));
      await connection.execute(query('insert into log values (2)'));
      await connection.release();
      expect(await database.run('select n from log')).toEqual([{ n: 2 }]);
    } finally {
      await application.end();
    }
  });
});
