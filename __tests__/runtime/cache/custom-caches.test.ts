import type { CacheContext } from '../../../lib/runtime/cache';
import { fill, gate, held, isPending, makeCache, peek, select, write, type Spec } from './harness';

const custom = (store: any, spec: Spec = {}, database = 'db') =>
  makeCache({ type: 'my.Cache', ...spec }, { standIns: { 'my.Cache': () => store }, database });

const down = () => Promise.reject(new Error('down'));

test('a stand-in is found by alias, and told what the element says', () => {
  const standIn = jest.fn((context: CacheContext) => (context.warn('careful'), new Map()));
  const { problems } = makeCache(
    { type: 'my.Cache', eviction: 'fifo', size: 5, flushInterval: 9, properties: { file: 'x' } },
    { standIns: { mine: standIn }, resolveAlias: (name) => (name === 'mine' ? 'my.Cache' : name) },
  );
  expect(standIn.mock.calls).toMatchObject([
    [{ namespace: 'shop.Users', eviction: 'FIFO', size: 5, flushInterval: 9, properties: { file: 'x' } }],
  ]);
  expect(problems.warnings).toMatchObject([{ message: 'The cache of shop.Users: careful' }]);
});

test.each([undefined, 'org.mybatis.caches.ehcache.EhcacheCache'])('a stand-in wins over the type %s', async (type) => {
  const store = new Map();
  await fill(makeCache({ type }, { standIns: { [type ?? 'PERPETUAL']: () => store } }).cache, 'a');
  expect(store.size).toBe(1);
});

test('a type with no stand-in is a warning, and caches nothing', async () => {
  const { cache, problems } = makeCache({ type: 'my.Cach' }, { standIns: { 'my.Cache': () => new Map() } });
  await fill(cache, 'a');
  expect(await peek(cache, 'a')).toBeUndefined();
  expect(problems.errors).toEqual([]);
  expect(problems.warnings[0]?.message).toMatch(/"caches" option. Did you mean "my.Cache"/);
});

test.each<[any, string]>([
  [new Map(), 'must be a function'],
  [() => ({ get() {} }), 'has no set(), clear()'],
])('a stand-in of the wrong shape fails the load', (standIn, text) => {
  const { problems } = makeCache({ type: 'my.Cache' }, { standIns: { 'my.Cache': standIn } });
  expect(problems.errors[0]?.message).toContain(text);
});

test('keys show no parameter, and two databases share no entry', async () => {
  const store = new Map();
  await fill(custom(store).cache, 'password', [1]);
  expect([...store.keys()]).toEqual([expect.stringMatching(/^[\w-]{43}$/)]);
  expect(await peek(custom(store).cache, 'password')).toEqual([1]);
  expect(await peek(custom(store, {}, 'other').cache, 'password')).toBeUndefined();
});

test('a store that fails costs one warning for each method, and no call', async () => {
  const { cache, warnings } = custom({ get: down, set: down, clear: down, close: down });
  for (const value of [1, 2]) expect(await select(cache, 'a', () => [value])).toEqual([value]);
  await write(cache);
  await cache.close();
  expect(warnings.map((warning) => /(\w+)\(\) failed/.exec(warning)?.[1])).toEqual(['get', 'set', 'clear', 'close']);
});

test('after a failed clear, nothing is served until one succeeds', async () => {
  const store = new Map();
  const { cache } = custom(store);
  await fill(cache, 'a');
  const clear = jest.spyOn(store, 'clear').mockImplementation(down);
  await write(cache);
  expect(await held(cache, 'a', 'a')).toEqual([]);
  clear.mockRestore();
  await fill(cache, 'b');
  expect(await held(cache, 'a', 'b')).toEqual(['b']);
});

test('a failed clear is made up for on closing', async () => {
  const store = new Map();
  const { cache } = custom(store);
  await fill(cache, 'a');
  jest.spyOn(store, 'clear').mockImplementationOnce(down);
  await write(cache);
  await cache.close();
  expect(store.size).toBe(0);
});

test('a slow set does not land after a later clear', async () => {
  const store = new Map();
  const network = gate();
  const set = (key: string, value: string) => network.opened.then(() => store.set(key, value));
  const { cache } = custom({ get: (key: string) => store.get(key), set, clear: () => store.clear() });
  const reading = fill(cache, 'a');
  expect(await isPending(reading)).toBe(true);
  const writing = write(cache);
  await isPending(writing);
  network.open();
  await Promise.all([reading, writing]);
  expect(store.size).toBe(0);
});
