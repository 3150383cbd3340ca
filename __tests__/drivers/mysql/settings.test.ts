import { createRequire } from 'node:module';
import { setTimeout as delay } from 'node:timers/promises';
import mysql from 'mysql2/promise';
import { borrowConnection } from '../../../lib/drivers/data-source';
import { describeOn } from '../../support/databases';
import { TcpProxy } from '../../support/tcp-proxy';
import { cellOf, failureOf, query, rowsOf, useSources } from '../harness';

const oldest: typeof mysql = createRequire(__filename)('mysql2-oldest/promise');

describeOn(['mysql'], "the session's settings", (database) => {
  const ends: (() => unknown)[] = [];
  const { open, connect } = useSources();
  afterEach(async () => {
    for (const end of ends.splice(0)) await end();
  });
  const keep = <T extends { end(): unknown }>(own: T) => (ends.push(() => own.end()), own);
  const stored = async () => (await database.run('select body from note order by id')).map(({ body }) => body);
  const add = (body: string) => query('insert into note (body) values (?)', [body], { keyColumns: [] });
  beforeEach(() => database.run('drop table if exists note', `create table note (id ${database.serial}, body text)`));

  describe.each([
    ['the bundled mysql2', mysql],
    ['the oldest mysql2', oldest],
  ])('on a pool of %s', (_, library) => {
    const poolWith = (options: mysql.PoolOptions = {}) =>
      keep(library.createPool({ uri: database.url, connectionLimit: 1, ...options }));

    test('statements, batches, transactions, cursors and timeouts work', async () => {
      const connection = await connect(open(poolWith()));
      connection.begin({ isolation: 'READ_COMMITTED' });
      const bodies = Array.from({ length: 40 }, (_, at) => `'😀\\${at}`);
      const { outcomes } = await connection.executeBatch(bodies.map(add));
      expect(outcomes.at(-1)!.keys!.rows).toEqual([[40]]);
      await connection.commit();
      const seen = [];
      for await (const { rows } of connection.stream(query('select body from note order by id'), 7))
        seen.push(...rows.flat());
      expect([seen, await stored()]).toEqual([bodies, bodies]);
      const error = await failureOf(connection.execute(query('select sleep(9)', [], { timeout: 0.05 })));
      expect([error.code, await cellOf(connection, 'select 1')]).toEqual(['BATIS_STATEMENT_TIMEOUT', 1]);
    });

    test('auto-commit and character sets are right for each call, and are left as they were', async () => {
      const pool = poolWith({ charset: 'LATIN1_SWEDISH_CI' });
      const source = open(pool);
      for (const body of ['茶', '😀']) {
        const connection = await source.acquire();
        await connection.execute(add(body));
        connection.release();
        if (body === '茶') await pool.query('set autocommit = 0');
      }
      expect(await stored()).toEqual(['茶', '😀']);
      expect((await pool.query('select @@autocommit a, @@character_set_results c'))[0]).toEqual([
        { a: 0, c: 'latin1' },
      ]);
    });

    test("dates are in the pool's zone", async () => {
      const source = open(poolWith({ timezone: '+08:00' }));
      expect(source.timeZone.offsetAt(0)).toBe(8 * 3_600_000);
      expect(await cellOf(await connect(source), 'select ?', new Date(0))).toBe('1970-01-01 08:00:00');
    });
  });

  test('the server is asked again only after the application has used the connection', async () => {
    const own = keep(await mysql.createConnection(database.url));
    const questions = async () => {
      const connection = borrowConnection(own, undefined);
      const [row] = await rowsOf(connection, "show session status like 'Questions'");
      connection.release();
      return Number(row![1]);
    };
    const first = await questions();
    expect(await questions()).toBe(first + 1);
    await own.query('do 0');
    expect(await questions()).toBe(first + 4);
  });

  test("with auto-commit off on the application's connection, a write commits unless a transaction is open", async () => {
    const own = keep(await mysql.createConnection(database.url));
    const connection = borrowConnection(own, undefined);
    await own.query('set autocommit = 0');
    await connection.execute(add('kept'));
    await own.query("insert into note (body) values ('undone')");
    await connection.execute(add('undone too'));
    await own.rollback();
    expect(await stored()).toEqual(['kept']);
  });

  test("a URL's own auto-commit setting loses no write", async () => {
    const connection = await connect(
      `${database.url}?sessionVariables=autocommit=0&initSql=insert into note (body) values ('a')`,
    );
    await connection.execute(add('b'));
    expect(await stored()).toEqual(['a', 'b']);
  });

  test.each([1, 2])('a write after a transaction is stored under completion_type=%d', async (type) => {
    const connection = await connect(`${database.url}?sessionVariables=completion_type=${type}`);
    for (const ending of ['commit', 'rollback'] as const) {
      connection.begin({});
      await connection.execute(add(ending));
      await connection[ending]();
      await connection.execute(add('after'));
    }
    expect(await stored()).toEqual(['commit', 'after', 'after']);
  });

  test('a connection that is still logging in is waited for', async () => {
    const own = createRequire(__filename)('mysql2').createConnection(database.url);
    ends.push(() => own.promise().end());
    expect(await cellOf(borrowConnection(own, undefined), 'select ?', 'a')).toBe('a');
  });

  test('a connection that speaks another protocol, or lacks a part, is refused and left usable', async () => {
    const own: any = keep(await mysql.createConnection(database.url));
    const { config, write } = own.connection;
    config.clientFlags ^= 1 << 24;
    expect(() => borrowConnection(own, undefined)).toThrow(/negotiated DEPRECATE_EOF.*2\.3 to 3\.27/);
    config.clientFlags ^= 1 << 24;
    own.connection.write = undefined;
    expect(() => borrowConnection(own, undefined)).toThrow(/has no "write"/);
    own.connection.write = write;
    expect(await cellOf(borrowConnection(own, undefined), 'select 1')).toBe(1);
  });

  test('DEPRECATE_EOF is noticed in the packets too, so no select hangs', async () => {
    const library = createRequire(__filename)('mysql2');
    const config = new library.ConnectionConfig(database.url);
    config.clientFlags |= 1 << 24;
    const own = new library.Connection({ config });
    own.on('error', () => undefined);
    ends.push(() => own.destroy());
    await new Promise((resolve) => own.connect(resolve));
    config.clientFlags ^= 1 << 24;
    expect((await failureOf(cellOf(borrowConnection(own, undefined), 'select 1'))).message).toContain('DEPRECATE_EOF');
  });

  test('a later host of a jdbc:mysql: URL is only read, and not for long', async () => {
    const down = await TcpProxy.start(database.url);
    const { host } = new URL(down.url);
    await down.close();
    const url = (scheme: string, search = '') =>
      `${database.url.replace(/^mysql:\/\/(.*@)?/, `${scheme}//$1${host},`)}?${search}`;
    const source = open(url('jdbc:mysql:', 'secondsBeforeRetrySource=1'));
    const reader = await source.acquire();
    expect((await failureOf(reader.execute(add('no')))).message).toMatch(/read.only/i);
    const id = await cellOf(reader, 'select connection_id()');
    await delay(1050);
    reader.release();
    expect(await cellOf(await connect(source), 'select connection_id()')).not.toBe(id);
    for (const each of [url('jdbc:mysql:', 'failOverReadOnly=false'), url('jdbc:mysql:loadbalance:'), url('mysql:')]) {
      await (await connect(each)).execute(add('yes'));
    }
    expect(await stored()).toEqual(['yes', 'yes', 'yes']);
  });
});
