import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { fill, held, makeCache, sleep, write, type Spec } from './harness';

const EHCACHE = 'org.mybatis.caches.ehcache.EhcacheCache';

afterEach(() => jest.restoreAllMocks());

function clock() {
  const real = performance.now.bind(performance);
  let skipped = 0;
  jest.spyOn(performance, 'now').mockImplementation(() => real() + skipped);
  return (seconds: number) => (skipped += seconds * 1000);
}

test.each<[Spec, string[]]>([
  [{ size: 2 }, ['a', 'c']],
  [{ size: 2, eviction: 'lru' }, ['a', 'c']],
  [{ size: 2, eviction: 'FIFO' }, ['b', 'c']],
  [{ size: 2, eviction: 'org.apache.ibatis.cache.decorators.FifoCache', type: 'PERPETUAL' }, ['b', 'c']],
  [{ properties: { size: '2' } }, ['a', 'c']],
  [{ size: 0 }, []],
  [{ type: EHCACHE, properties: { maxEntriesLocalHeap: '2', memoryStoreEvictionPolicy: 'FIFO' } }, ['b', 'c']],
  [{ type: EHCACHE, properties: { maxEntriesLocalHeap: '0' } }, ['a', 'b', 'c']],
  [{ type: 'org.mybatis.caches.ehcache.LoggingEhcache' }, ['a', 'b', 'c']],
  [{ type: 'org.mybatis.caches.ehcache.EhBlockingCache' }, ['a', 'b', 'c']],
  [{ type: 'org.mybatis.caches.caffeine.CaffeineCache', size: 2 }, ['a', 'c']],
  [{ type: 'org.mybatis.caches.caffeine.CaffeineCacheAdapter' }, ['a', 'b', 'c']],
])('after reading a, b, a and c, %j holds %j', async (spec, kept) => {
  const { cache, problems } = makeCache(spec);
  for (const key of 'abac') await fill(cache, key);
  expect(await held(cache, 'a', 'b', 'c')).toEqual(kept);
  expect([...problems.errors, ...problems.warnings]).toEqual([]);
});

test('holds 1,024 results by default', async () => {
  const { cache } = makeCache();
  for (let i = 0; i <= 1024; i++) await fill(cache, `${i}`);
  expect(await held(cache, '0', '1', '1024')).toEqual(['1', '1024']);
});

describe.each(['SOFT', 'WEAK'])('%s', (eviction) => {
  test('leaves what is past the size to the garbage collector', async () => {
    setFlagsFromString('--expose-gc');
    const { cache } = makeCache({ eviction, size: 1 });
    for (const key of 'ab') await fill(cache, key);
    expect(await held(cache, 'a', 'b')).toEqual(['a', 'b']);
    await sleep(0);
    runInNewContext('gc')();
    expect(await held(cache, 'a', 'b')).toEqual(['b']);
  });

  test('a write clears that too', async () => {
    const { cache } = makeCache({ eviction, size: 1 });
    for (const key of 'ab') await fill(cache, key);
    await write(cache);
    expect(await held(cache, 'a', 'b')).toEqual([]);
  });
});

test('flushInterval empties the whole cache, which then fills again', async () => {
  const skip = clock();
  const { cache } = makeCache({ flushInterval: 100_000 });
  await fill(cache, 'a');
  skip(60);
  await fill(cache, 'b');
  expect(await held(cache, 'a', 'b')).toEqual(['a', 'b']);
  skip(60);
  await fill(cache, 'c');
  expect(await held(cache, 'a', 'b', 'c')).toEqual(['c']);
});

test("Ehcache's time to live and time to idle count for each entry", async () => {
  const skip = clock();
  const { cache } = makeCache({ type: EHCACHE, properties: { timeToLiveSeconds: '150', timeToIdleSeconds: '100' } });
  for (const key of 'ab') await fill(cache, key);
  skip(60);
  expect(await held(cache, 'a')).toEqual(['a']);
  skip(60);
  expect(await held(cache, 'a', 'b')).toEqual(['a']);
  skip(60);
  expect(await held(cache, 'a')).toEqual([]);
});

test.each<[Spec, 'errors' | 'warnings', string]>([
  [{ eviction: 'FIFI' }, 'errors', 'Did you mean "FIFO"?'],
  [{ size: -1 }, 'errors', 'size must be a whole number'],
  [{ flushInterval: NaN }, 'errors', 'flushInterval must be a whole number'],
  [{ type: EHCACHE, properties: { timeToLiveSeconds: '1h' } }, 'errors', '"timeToLiveSeconds" must be a whole'],
  [{ type: EHCACHE, properties: { timeToLiveSecond: '1' } }, 'warnings', 'Did you mean "timeToLiveSeconds"?'],
  [{ type: EHCACHE, properties: { memoryStoreEvictionPolicy: 'LFU' } }, 'warnings', 'LFU is served as LRU'],
])('%j is among the %s of the load', (spec, kind, text) => {
  const location = { file: 'UserMapper.xml', line: 3, column: 5 };
  expect(makeCache(spec).problems[kind]).toMatchObject([{ message: expect.stringContaining(text), location }]);
});
