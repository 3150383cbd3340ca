import Redis from 'ioredis';
import type { SharedCache } from '../../../lib/runtime/cache';
import { TcpProxy } from '../../support/tcp-proxy';
import { fill, peek, select, until, write } from './harness';
import { describeOnRedis, REDIS_URL } from './redis-harness';

describeOnRedis('while Redis is away', (redis) => {
  let proxy: TcpProxy;
  beforeEach(async () => {
    proxy = await TcpProxy.start(Object.assign(new URL(REDIS_URL), { port: new URL(REDIS_URL).port || '6379' }).href);
  });
  afterEach(() => proxy.close());

  const open = () => redis.open({}, proxy.url, { timeout: 1000 });

  function cut() {
    proxy.refuse();
    proxy.cutAll();
  }

  /** Reads until the cache hits. Every read on the way must give the database's value. */
  const readUntilCached = (cache: SharedCache, value: string) =>
    until(async () => {
      const query = jest.fn(() => [value]);
      expect(await select(cache, 'a', query)).toEqual([value]);
      return query.mock.calls.length === 0;
    });

  test.each([
    ['refuses connections', cut],
    ['does not answer', () => proxy.stall()],
  ])('and %s, reads go to the database, and nothing stale is served afterwards', async (_, fail) => {
    const [writer, reader] = [open(), open()];
    await readUntilCached(writer.cache, 'old');
    await readUntilCached(reader.cache, 'old');
    fail();
    await write(writer.cache);
    for (const { cache, warnings } of [writer, reader]) {
      for (const key of 'aa') expect(await fill(cache, key, ['new'])).toEqual(['new']);
      expect(warnings).toEqual([expect.stringContaining('Redis is not available')]);
    }
    expect(await redis.client.hvals(redis.key('entries'))).toEqual([expect.stringContaining('old')]);
    await proxy.accept();
    await readUntilCached(reader.cache, 'new');
    await readUntilCached(writer.cache, 'new');
  });

  test("the application's own client recovers too", async () => {
    const client = new Redis(proxy.url).on('error', () => {});
    try {
      const { cache } = redis.open({}, client);
      await readUntilCached(cache, 'old');
      cut();
      await write(cache);
      await proxy.accept();
      await readUntilCached(cache, 'new');
    } finally {
      client.disconnect();
    }
  });

  test('a process that starts afterwards serves nothing stale, though the writer is gone', async () => {
    const { cache, warnings } = open();
    await readUntilCached(cache, 'old');
    cut();
    await write(cache);
    await cache.close();
    expect(warnings.at(-1)).toContain('a commit could not clear it on Redis');
    await until(async () => !/^id=/m.test(await connectionsOfProcesses()));
    await readUntilCached(redis.open().cache, 'new');
  });

  async function connectionsOfProcesses() {
    const state = Object.entries(await redis.client.hgetall(redis.key('state')));
    const ids = state.filter(([field]) => field.startsWith('process:')).map(([, id]) => id);
    return String(await redis.client.call('CLIENT', 'LIST', 'ID', ...ids));
  }

  test('a process that never reached Redis clears it on its return, unasked', async () => {
    const reader = redis.open().cache;
    await readUntilCached(reader, 'old');
    cut();
    await write(open().cache);
    await proxy.accept();
    await until(async () => !(await peek(reader, 'a')));
    await readUntilCached(reader, 'new');
  });

  test('a writer that is cut off in its commit holds off hits until it is back', async () => {
    const reader = redis.open().cache;
    await readUntilCached(reader, 'old');
    await write(open().cache, async () => cut());
    await fill(reader, 'a', ['new']);
    expect(await peek(reader, 'a')).toBeUndefined();
    await proxy.accept();
    await readUntilCached(reader, 'new');
  });
});
