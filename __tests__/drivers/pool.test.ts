import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { Problems } from '../../lib/base/errors';
import { createJavaDataSource } from '../../lib/drivers/data-source';
import { describeOnAll, describeOnServers } from '../support/databases';
import { TcpProxy } from '../support/tcp-proxy';
import { cellOf, failureOf, query, until, useSources } from './harness';

describeOnAll('the pool', (database) => {
  const { open, connect } = useSources();

  test('lends an idle connection at once, and serves waiters in order', async () => {
    const source = open({ url: database.url, pool: { max: 1 } });
    (await source.acquire()).release();
    const held = source.acquire();
    expect(held).not.toHaveProperty('then');
    const order: number[] = [];
    const waiters = [1, 2, 3].map(async (number) => {
      const connection = await source.acquire();
      order.push(number);
      connection.release();
    });
    (await held).release();
    await Promise.all(waiters);
    expect(order).toEqual([1, 2, 3]);
  });

  test('when exhausted, says where the sessions were opened, and recovers', async () => {
    const source = open({ url: database.url, pool: { max: 2, acquireTimeout: 1000 } });
    const forgetToClose = () => source.acquire(new Error());
    const held = [await forgetToClose(), await forgetToClose()];
    const error = await failureOf(source.acquire());
    expect(error.code).toBe('BATIS_POOL_TIMEOUT');
    expect(error.message).toMatch(/2 opened at forgetToClose \(.*pool\.test\.ts:\d+/);
    for (const connection of held) connection.release();
    expect(await cellOf(await connect(source), 'select 1')).toBe(1);
  });

  test('a waiter that is aborted gives up its place', async () => {
    const source = open({ url: database.url, pool: { max: 1 } });
    const held = await connect(source);
    const controller = new AbortController();
    const [aborted, next] = [failureOf(source.acquire(undefined, controller.signal)), connect(source)];
    controller.abort();
    held.release();
    expect((await aborted).code).toBe('BATIS_ABORTED');
    expect(await cellOf(await next, 'select 1')).toBe(1);
  });

  test('a connection released in mid-call is lent again only after it', async () => {
    const source = open({ url: database.url, pool: { max: 1 } });
    const first = await connect(source);
    first.begin({});
    const running = cellOf(first, 'select 1');
    first.release();
    first.release();
    expect([await cellOf(await connect(source), 'select 2'), await running]).toEqual([2, 1]);
  });

  test('close waits for the work in hand, and refuses new work', async () => {
    await database.run('create table drained (n int)');
    const source = open(database.url);
    const connection = await connect(source);
    connection.begin({});
    const closing = source.close();
    expect((await failureOf(source.acquire())).code).toBe('BATIS_SESSION');
    await connection.execute(query('insert into drained values (1)'));
    await connection.commit();
    connection.release();
    await closing;
    expect(await database.run('select n from drained')).toEqual([{ n: 1 }]);
  });

  test('close drops a connection that is never given back', async () => {
    const source = open({ url: database.url, pool: { max: 1, closeTimeout: 50 } });
    const connection = await connect(source);
    const waiter = failureOf(source.acquire());
    connection.begin({});
    await cellOf(connection, 'select 1');
    await source.close();
    expect((await waiter).code).toBe('BATIS_SESSION');
    expect((await failureOf(connection.commit())).code).toBe('BATIS_CONNECTION_LOST');
  });

  test.each(['close', 'no close'])('the process ends by itself, with %s', (ending) => {
    const script = join(__dirname, 'short-process.ts');
    const child = spawnSync(process.execPath, ['--import', 'tsx', script, database.url, ending], { timeout: 25_000 });
    expect([child.stderr.toString(), child.stdout.toString(), child.status]).toEqual(['', 'done', 0]);
  });
});

describeOnServers('the pool', (database) => {
  const { open, keep, connect } = useSources();
  let proxy: TcpProxy;
  beforeEach(async () => (proxy = await TcpProxy.start(database.url)));
  afterEach(() => proxy.close());

  function declare(type: string, properties: Record<string, string> = {}) {
    const problems = new Problems();
    // The proxy can't read TLS, and under sslmode=prefer one connection may take two sockets.
    const url = `jdbc:${proxy.url}${database.name === 'postgresql' ? '?sslmode=disable' : '?useSSL=false'}`;
    const entries = new Map(Object.entries({ url, ...properties }));
    const source = createJavaDataSource({ type, properties: entries }, problems);
    expect([...problems.errors, ...problems.warnings]).toEqual([]);
    return keep(source);
  }

  test('opens nothing before it is asked, no more than max, and keeps no more than maxIdle', async () => {
    const source = open({ url: proxy.url, pool: { max: 3, maxIdle: 1 } });
    expect(proxy.accepted).toBe(0);
    const held = await Promise.all([connect(source), connect(source), connect(source)]);
    const waiters = Array.from({ length: 20 }, async () => (await source.acquire()).release());
    for (const connection of held) connection.release();
    await Promise.all(waiters);
    await until(() => proxy.open === 1);
    expect(proxy.accepted).toBe(3);
  });

  test.each(['idleTimeout', 'maxLifetime'])('closes a connection past its %s', async (option) => {
    const source = open({ url: proxy.url, pool: { [option]: 20 } });
    (await source.acquire()).release();
    await until(() => proxy.open === 0);
    expect(await cellOf(await connect(source), 'select 1')).toBe(1);
    expect(proxy.accepted).toBe(2);
  });

  test('UNPOOLED closes each connection after its session', async () => {
    const source = declare('UNPOOLED');
    (await source.acquire()).release();
    await until(() => proxy.open === 0);
    expect(proxy.accepted).toBe(1);
  });

  test('POOLED tests an idle connection, and replaces one that fails the test', async () => {
    const source = declare('POOLED', { poolPingEnabled: 'true', poolPingQuery: 'select 4711' });
    (await source.acquire()).release();
    const cut = proxy.cutOn('4711', 'before');
    expect(await cellOf(await connect(source), 'select 1')).toBe(1);
    await cut;
    expect(proxy.accepted).toBe(2);
  });

  test("Hikari's size, wait, initial SQL and read-only mode hold", async () => {
    const source = declare('com.zaxxer.hikari.HikariDataSource', {
      maximumPoolSize: '1',
      connectionTimeout: '1s',
      connectionInitSql: 'create temporary table mark as select 7 as n',
      readOnly: 'true',
    });
    await database.run('create table guarded (n int)');
    const connection = await connect(source);
    connection.begin({});
    expect(await cellOf(connection, 'select n from mark')).toBe(7);
    expect((await failureOf(connection.execute(query('insert into guarded values (1)')))).message).toMatch(
      /read.only/i,
    );
    expect((await failureOf(source.acquire())).message).toContain('within 1000 ms');
  });
});
