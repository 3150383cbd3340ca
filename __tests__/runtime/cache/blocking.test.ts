import type { StagedCaches } from '../../../lib/runtime/cache';
import { begin, isPending, peek, select, sleep, STORES } from './harness';

describe.each(STORES)('blocking in $store', ({ make }) => {
  // Longer than a test may take, so that a wait that only the timeout ends fails it.
  const blocking = (blockingTimeout = '600000') => make({ blocking: true, properties: { blockingTimeout } }).cache;

  test('twenty readers at once make one query', async () => {
    const cache = blocking();
    const query = jest.fn(() => sleep(5).then(() => [{ id: 1 }]));
    const results = await Promise.all(Array.from({ length: 20 }, () => select(cache, 'a', query)));
    expect(query).toHaveBeenCalledTimes(1);
    expect(results).toEqual(new Array(20).fill([{ id: 1 }]));
  });

  test.each<[string, (holder: StagedCaches, cache: ReturnType<typeof blocking>) => unknown]>([
    ['its query fails', (holder, cache) => holder.abandon(cache, 'a')],
    ['it rolls back', (holder) => holder.rollback()],
    ['it rolls back to a savepoint', (holder) => holder.discardPuts()],
    ['it commits with no result', (holder) => holder.commit()],
    ['its commit fails', (holder) => expect(holder.commit(() => Promise.reject(new Error()))).rejects.toThrow()],
    ['it writes', (holder, cache) => holder.clear(cache)],
    ["its rows can't be copied", (holder, cache) => holder.put(cache, 'a', [new WeakMap()], performance.now())],
  ])('the holder frees the key when %s', async (_, end) => {
    const cache = blocking();
    const holder = begin();
    await holder.get(cache, 'a');
    const waiter = peek(cache, 'a');
    expect(await isPending(waiter)).toBe(true);
    await end(holder, cache);
    expect(await waiter).toBeUndefined();
  });

  test('a session waits neither for itself nor for another key', async () => {
    const cache = blocking();
    const holder = begin();
    await holder.get(cache, 'a');
    expect(await isPending(holder.get(cache, 'a'))).toBe(false);
    expect(await isPending(peek(cache, 'b'))).toBe(false);
  });

  test('sessions that wait in a ring, across caches, all finish', async () => {
    const caches = [blocking(), blocking(), blocking()];
    const sessions = caches.map(() => begin());
    await Promise.all(sessions.map((session, i) => session.get(caches[i]!, 'a')));
    const results = sessions.map((session, i) => peek(caches[(i + 1) % 3]!, 'a', session));
    expect(await Promise.all(results)).toEqual([undefined, undefined, undefined]);
  });

  test('a session that is never closed holds up a read only until the timeout', async () => {
    const cache = blocking('30');
    await begin().get(cache, 'a');
    expect(await select(cache, 'a', () => [1])).toEqual([1]);
    expect(await peek(cache, 'a')).toEqual([1]);
  });
});
