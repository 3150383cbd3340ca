import { redisCache } from '../../../lib/redis';
import type { SharedCache } from '../../../lib/runtime/cache';
import { TcpProxy } from '../../support/tcp-proxy';
import { fill, held, makeCache, until, write } from './harness';
import { describeOnRedis, JAVA_NAME, REDIS_URL } from './redis-harness';

const LARGE = ['y'.repeat(1_100_000)];
const store = (cache: SharedCache, key: string, rows?: unknown[]) =>
  until(async () => (await fill(cache, key, rows), (await held(cache, key)).length > 0));

describeOnRedis('a command that Redis refuses', (redis) => {
  const otherKeys = () => ['state', 'entries', 'order'].map((part) => `${redis.prefix}{shop.Other}:${part}`);

  /** Two namespaces on one connection. The other one has an entry. */
  async function open(url = REDIS_URL) {
    const standIns = { [JAVA_NAME]: redisCache(url, { prefix: redis.prefix, timeout: 10_000 }) };
    const users = makeCache({ type: JAVA_NAME }, { standIns });
    const other = makeCache({ type: JAVA_NAME, namespace: 'shop.Other' }, { standIns }).cache;
    redis.opened.push(users.cache, other);
    await store(users.cache, 'small');
    await store(other, 'kept');
    return { ...users, other };
  }

  afterEach(async () => {
    for (const cache of redis.opened.splice(0)) await cache.close();
    await redis.client.del(otherKeys());
  });

  test('is no concern of a large result that Redis takes', async () => {
    const { cache, warnings } = await open();
    await store(cache, 'large', LARGE);
    await write(cache);
    expect([await held(cache, 'large'), warnings]).toEqual([[], []]);
  });

  test('leaves every entry in place when a large result costs its connection', async () => {
    const proxy = await TcpProxy.start(REDIS_URL);
    const { cache, other, warnings } = await open(proxy.url);
    const cut = proxy.cutOn('yyyyyyyy', 'before');
    await Promise.all([fill(cache, 'large', LARGE), cut]);
    expect([await held(cache, 'small', 'large'), await held(other, 'kept')]).toEqual([['small'], ['kept']]);
    expect(warnings).toEqual([expect.stringContaining('a result is not cached, because Redis refused')]);
    for (const each of redis.opened.splice(0)) await each.close();
    await proxy.close();
  });

  test('leaves every entry in place when a result is answered with an error', async () => {
    const { cache, other, warnings } = await open();
    await redis.client.set(redis.key('order'), 'not a sorted set');
    await fill(cache, 'second');
    await fill(cache, 'third');
    expect([await held(cache, 'small', 'second'), await held(other, 'kept')]).toEqual([['small'], ['kept']]);
    expect(warnings).toEqual([expect.stringMatching(/a result is not cached.*WRONGTYPE/)]);
  });

  test('is tried again if it was a clear, whose namespace alone is not used until then', async () => {
    const { cache, other } = await open();
    const [state, entries] = [redis.key('state'), redis.key('entries')];
    const [fields, stale] = [await redis.client.hgetall(state), await redis.client.hgetall(entries)];
    await redis.client.set(state, 'not a hash');
    await write(cache);
    expect(await held(other, 'kept')).toEqual(['kept']);
    await redis.client.multi().del(state).hset(state, fields).hset(entries, stale).exec();
    await until(async () => (await redis.client.exists(entries)) === 0);
    expect([await held(cache, 'small'), await held(other, 'kept')]).toEqual([[], ['kept']]);
  });
});
