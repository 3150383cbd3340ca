import { fork } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { redisCache } from '../../../lib/redis';
import { begin, fill, held, makeCache, peek, select, until, write } from './harness';
import { describeOnRedis, JAVA_NAME, REDIS_URL } from './redis-harness';

describeOnRedis('the cache on Redis', (redis) => {
  test("two processes share results, and see each other's commits", async () => {
    const { cache } = redis.open();
    const child = fork(join(__dirname, 'redis-process.ts'), [redis.prefix], {
      execArgv: ['--import', 'tsx'],
      serialization: 'advanced',
    });
    const exited = once(child, 'exit');
    const ask = async (rows?: unknown[]) => (child.send({ rows }), (await once(child, 'message'))[0]);
    try {
      await fill(cache, 'a', [1n]);
      expect(await ask(['unused'])).toEqual([1n]);
      await write(cache);
      expect(await ask([2n])).toEqual([2n]);
      expect(await peek(cache, 'a')).toEqual([2n]);
      await ask();
      expect(await peek(cache, 'a')).toBeUndefined();

      await select(cache, 'a', () => ask().then(() => ['read before that commit']));
      expect(await ask([3n])).toEqual([3n]);
    } finally {
      child.disconnect();
    }
    expect(await exited).toEqual([0, null]);
    expect(await peek(redis.open().cache, 'a')).toEqual([3n]);
  });

  test("a transaction that began before another process's commit stores nothing", async () => {
    const [mine, other] = [redis.open().cache, redis.open().cache];
    await fill(mine, 'a');
    const session = begin();
    const since = performance.now();
    await write(other);
    await session.get(mine, 'b');
    session.put(mine, 'b', ['from an old snapshot'], since);
    await session.commit();
    expect(await held(other, 'a', 'b')).toEqual([]);
  });

  test("nothing is served or stored during another process's COMMIT", async () => {
    const [mine, other] = [redis.open().cache, redis.open().cache];
    await fill(mine, 'a');
    await write(other, async () => {
      await fill(mine, 'b');
      expect(await held(mine, 'a', 'b')).toEqual([]);
    });
    await fill(mine, 'c');
    expect(await held(other, 'a', 'b', 'c')).toEqual(['c']);
  });

  test.each([
    ['a writer died in its commit', 'writer:gone', '1'],
    ['Redis has restarted', 'server', 'an earlier run'],
  ])('the entries are dropped when %s', async (_, field, value) => {
    await fill(redis.open().cache, 'a');
    await redis.client.hset(redis.key('state'), field, value);
    const { cache } = redis.open();
    await fill(cache, 'b');
    expect(await held(cache, 'a', 'b')).toEqual(['b']);
  });

  test.each([
    ['LRU', ['a', 'c']],
    ['FIFO', ['b', 'c']],
  ])('%s keeps to the size', async (eviction, kept) => {
    const { cache } = redis.open({ eviction, size: 2 });
    for (const key of 'abac') await fill(cache, key);
    expect(await held(cache, 'a', 'b', 'c')).toEqual(kept);
  });

  test('flushInterval expires the entries', async () => {
    await fill(redis.open({ flushInterval: 500_000 }).cache, 'a');
    expect(await redis.client.ttl(redis.key('entries'))).toBeGreaterThan(400);
    const { cache } = redis.open({ flushInterval: 30 });
    await write(cache);
    await fill(cache, 'a');
    await until(async () => !(await peek(cache, 'a')));
  });

  test("another version's entry is a miss, and is replaced", async () => {
    const { cache } = redis.open();
    await fill(cache, 'a');
    const [[field, text]] = Object.entries(await redis.client.hgetall(redis.key('entries'))) as [[string, string]];
    expect(text).toBe('{"version":1,"layouts":[],"nodes":[["array","a"]]}');
    await redis.client.hset(redis.key('entries'), field, text.replace('1', '2'));
    expect(await fill(cache, 'a', ['new'])).toEqual(['new']);
    expect(await peek(cache, 'a')).toEqual(['new']);
  });

  test("the application's client stays open", async () => {
    const { cache } = redis.open({}, redis.client);
    await fill(cache, 'a');
    await cache.close();
    expect(await redis.client.hlen(redis.key('entries'))).toBe(1);
  });

  test("Java's adapter needs no stand-in: redis.properties and the properties set it up", async () => {
    const { hostname, port, username, password, pathname } = new URL(REDIS_URL);
    const settings = { host: hostname, port, user: username, password, database: pathname.slice(1), soTimeout: '9000' };
    const file = new Map(Object.entries(settings).map(([name, value]) => [`redis.${name}`, value]));
    const { cache, problems } = makeCache(
      { type: JAVA_NAME, properties: { prefix: redis.prefix, timeout: '500', maxIdle: '3' } },
      { readProperties: (name) => (name === 'redis.properties' ? file : undefined) },
    );
    redis.opened.push(cache);
    await fill(cache, 'a');
    expect(await peek(redis.open().cache, 'a')).toEqual(['a']);
    expect(await redis.client.ttl(redis.key('entries'))).toBeGreaterThan(400);
    expect(problems.warnings).toMatchObject([{ message: expect.stringContaining('"maxIdle" has no effect') }]);
  });
});

test.each<[any, any, RegExp]>([
  ['mysql://root:secret@db', {}, /takes a redis:\/\/.*not another text\.$/],
  [undefined, {}, /not null/],
  [{}, { prefx: 'a' }, /Did you mean "prefix"/],
  [{}, { timeout: 0 }, /"timeout" must be a whole number/],
])('redisCache refuses %j with %j', (connection, options, message) => {
  expect(() => redisCache(connection, options)).toThrow(message);
});
