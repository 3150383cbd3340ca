import { spawnSync } from 'node:child_process';
import { mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setImmediate as nextTurn } from 'node:timers/promises';
import Sqlite from 'better-sqlite3';
import { describeOn } from '../../support/databases';
import { cellOf, failureOf, query, rowsOf, useSources, valuesOf } from '../harness';

describe('SQLite in memory', () => {
  const { open, connect } = useSources();

  test('is one database for all sessions of a data source, with their transactions apart', async () => {
    const source = open({ url: 'sqlite::memory:', pool: { maxIdle: 0 } });
    const first = await connect(source);
    await first.execute(query('create table t (n int)'));
    first.release();
    const all = await Promise.all(Array.from({ length: 10 }, () => connect(source)));
    const counts = () => Promise.all(all.map((connection) => cellOf(connection, 'select count(*) from t')));
    all[0]!.begin({});
    await all[0]!.execute(query('insert into t values (1)'));
    expect(await counts()).toEqual([1, ...Array(9).fill(0)]);
    await all[0]!.commit();
    expect(await counts()).toEqual(Array(10).fill(1));
    await all[1]!.execute(query('vacuum'));
    expect((await failureOf(rowsOf(await connect('sqlite::memory:'), 'select * from t'))).message).toMatch(
      /no such table/,
    );
  });

  test('leaves no file behind, and works where none can be made', () => {
    const folder = mkdtempSync(join(tmpdir(), 'batisjs-'));
    const script = join(__dirname, '../short-process.ts');
    for (const TMPDIR of [folder, join(folder, 'missing')]) {
      const env = { ...process.env, TMPDIR, TSX_DISABLE_CACHE: '1' };
      const child = spawnSync(process.execPath, ['--import', 'tsx', script, 'sqlite::memory:', 'no close'], { env });
      expect(child.stderr.toString() + child.stdout.toString()).toBe('done');
    }
    expect(readdirSync(folder)).toEqual([]);
    rmSync(folder, { recursive: true });
  });

  test('runs a text of several statements as one, triggers and all', async () => {
    const connection = await connect('sqlite::memory:');
    await connection.execute(
      query(`create table t (n int unique); create table log (n);
        create trigger copy after insert on t begin insert into log select case when 1 then new.n end; select ';'; end; -- done`),
    );
    const insertTwo = (a: number, b: number) => query('insert into t values (?); insert into t values (?)', [a, b]);
    await connection.execute(insertTwo(1, 2));
    expect((await failureOf(connection.execute(insertTwo(3, 1)))).code).toBe('BATIS_DUPLICATE_KEY');
    expect(await rowsOf(connection, 'select n from log')).toEqual([[1], [2]]);
  });

  test.each([
    ['create table t (id integer primary key, n)', 1],
    ['create table t (id int primary key default 70, n)', 70],
    ["create table t (id text primary key default 'k', n) without rowid", 'k'],
    ['create table t (n)', 1],
    ['create virtual table t using fts5 (n)', 1],
  ])('the generated key after %s is %j', async (ddl, key) => {
    const connection = await connect('sqlite::memory:');
    await connection.execute(query(ddl));
    const insert = query('with v (n) as (select ?) insert into t (n) select n from v -- one', [5], { keyColumns: [] });
    expect(await connection.execute(insert)).toMatchObject({ updateCount: 1, keys: { rows: [[key]] } });
  });

  test.each([
    ['create table t (row_id integer primary key, n, code default 9)', 'CODE', 9],
    ['create table t (id integer primary key, n, order_no default 9)', 'orderNo', 9],
    ['create table t (id int primary key default 70, n)', 'missing', 70],
    ['create table t (id int primary key default 70, n)', 'rowid', 1],
    ['create virtual table t using fts5 (n)', 'rowid', 1],
  ])('after %s, keyColumn="%s" gives %j', async (ddl, column, key) => {
    const connection = await connect('sqlite::memory:');
    await connection.execute(query(ddl));
    const insert = query('insert into t (n) values (?)', [5], { keyColumns: [column] });
    expect(await connection.execute(insert)).toMatchObject({ updateCount: 1, keys: { rows: [[key]] } });
  });

  test('defers foreign keys from the first statement of a transaction to its end', async () => {
    const connection = await connect('sqlite::memory:');
    await connection.execute(query('create table a (id integer primary key); create table b (a references a)'));
    connection.begin({});
    for (const sql of ['PRAGMA defer_foreign_keys = on', 'insert into b values (1)', 'insert into a values (1)'])
      await connection.execute(query(sql));
    await connection.commit();
    connection.begin({});
    expect((await failureOf(connection.execute(query('insert into b values (2)')))).message).toMatch(/FOREIGN KEY/);
  });

  test('binds each value as its own type, and refuses what SQLite would lose', async () => {
    const connection = await connect('sqlite::memory:');
    const values = [1, 1.5, true, 2n ** 63n - 1n, 2n ** 63n, new Uint8Array(0)];
    const types = await rowsOf(connection, `select ${values.map(() => 'typeof(?)').join()}`, ...values);
    expect(types).toEqual([['integer', 'real', 'integer', 'integer', 'text', 'blob']]);
    for (const value of [NaN, [1]]) {
      expect((await failureOf(rowsOf(connection, 'select ?', value))).code).toBe('BATIS_CONVERSION');
    }
    expect((await failureOf(rowsOf(connection, '{call p()}'))).code).toBe('BATIS_UNSUPPORTED');
  });

  test.each([
    ['sqlite::memory:', '2024-02-29 08:30:00'],
    ['jdbc:sqlite::memory:', Date.UTC(2024, 1, 29, 8, 30)],
    ['jdbc:sqlite::memory:?date_class=TEXT', '2024-02-29 08:30:00.000'],
  ])('%s stores a Date as %j', async (url, stored) => {
    const source = open({ url, timeZone: 'UTC' });
    const connection = await connect(source);
    const date = new Date('2024-02-29T08:30:00Z');
    await connection.execute(query('create table t (at datetime); insert into t values (?)', [date]));
    expect(await cellOf(connection, 'select at from t')).toBe(stored);
    expect(await valuesOf(connection, source.timeZone, 'select at from t')).toEqual([date]);
  });

  test('a timeout ends a read that gives rows for ever', async () => {
    const connection = await connect('sqlite::memory:');
    const endless = 'with recursive n (i) as (select 1 union all select i + 1 from n) select i from n';
    expect((await failureOf(connection.execute(query(endless, [], { timeout: 0.05 })))).code).toBe(
      'BATIS_STATEMENT_TIMEOUT',
    );
    for await (const { rows } of connection.stream(query(endless), 2)) return expect(rows).toEqual([[1], [2]]);
  });
});

describeOn(['sqlite'], 'locks', (database) => {
  const { open, connect } = useSources();
  beforeAll(() => database.run('create table t (n int primary key)'));
  beforeEach(() => database.run('delete from t'));
  const write = (n: number) => query('insert into t values (?)', [n]);

  test("a wait for another's lock leaves the event loop free, and ends at busy_timeout", async () => {
    const other = new Sqlite(database.url.slice('sqlite:'.length)).exec('begin exclusive');
    const impatient = await connect(`${database.url}?busy_timeout=30`);
    expect((await failureOf(impatient.execute(write(1)))).code).toBe('BATIS_LOCK_TIMEOUT');
    const waiting = (await connect(database.url)).execute(write(2));
    await nextTurn();
    other.close();
    await waiting;
    expect(await database.run('select n from t')).toEqual([{ n: 2 }]);
  });

  test("a mapper's own BEGIN within a transaction leaves nothing open after the commit", async () => {
    const connection = await connect(database.url);
    connection.begin({});
    await connection.execute(query('begin'));
    await connection.commit();
    await connection.execute(write(1));
    expect(await database.run('select n from t')).toEqual([{ n: 1 }]);
  });

  test('a commit that SQLite has rolled back is refused', async () => {
    const connection = await connect(database.url);
    connection.begin({});
    await connection.execute(write(1));
    await failureOf(connection.execute(query('insert or rollback into t values (1)')));
    expect((await failureOf(connection.execute(write(2)))).code).toBe('BATIS_TRANSACTION');
    expect((await failureOf(connection.commit())).code).toBe('BATIS_TRANSACTION');
    expect(await database.run('select n from t')).toEqual([]);
  });

  test.each([
    ['', 'SERIALIZABLE'],
    ['?transaction_mode=immediate', undefined],
  ] as const)('transactions that read and then write take turns (%s%s)', async (parameters, isolation) => {
    const source = open(database.url + parameters);
    const append = async () => {
      const connection = await source.acquire();
      connection.begin({ isolation });
      await connection.execute(write(Number(await cellOf(connection, 'select count(*) from t'))));
      await connection.commit();
      connection.release();
    };
    await Promise.all(Array.from({ length: 15 }, append));
    expect(await database.run('select max(n) as n from t')).toEqual([{ n: 14 }]);
  });

  test("takes the URL's pragmas and mode", async () => {
    const tuned = await connect(`${database.url}?foreign_keys=false&cache_size=-77`);
    expect([await cellOf(tuned, 'pragma foreign_keys'), await cellOf(tuned, 'pragma cache_size')]).toEqual([0, -77]);
    expect((await failureOf((await connect(`${database.url}?mode=ro`)).execute(write(1)))).message).toMatch(/readonly/);
    expect((await failureOf(connect(`${database.url}.missing?mode=rw`))).code).toBe('BATIS_CONNECTION');
  });
});
