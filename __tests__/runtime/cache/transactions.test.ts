import fc from 'fast-check';
import { begin, fill, gate, held, peek, select, STORES, write } from './harness';

fc.configureGlobal({ seed: 1 });

describe.each(STORES)('in $store', ({ make }) => {
  test('a result is seen only once the database has committed', async () => {
    const { cache } = make();
    const reader = begin();
    reader.put(cache, 'a', [], performance.now());
    const database = gate();
    const committing = reader.commit(() => database.opened);
    expect(await peek(cache, 'a')).toBeUndefined();
    database.open();
    await committing;
    expect(await peek(cache, 'a')).toEqual([]);
  });

  test.each(['rollback', 'discardPuts'] as const)('%s drops what was read', async (method) => {
    const { cache } = make();
    const reader = begin();
    reader.put(cache, 'a', ['uncommitted'], performance.now());
    reader[method]();
    await reader.commit();
    expect(await peek(cache, 'a')).toBeUndefined();
  });

  test('a writer misses, while others hit until it commits', async () => {
    const { cache } = make();
    await fill(cache, 'a');
    const writer = begin();
    writer.clear(cache);
    expect(await writer.get(cache, 'a')).toBeUndefined();
    expect(await peek(cache, 'a')).toEqual(['a']);
    writer.rollback();
    expect(await writer.get(cache, 'a')).toEqual(['a']);
    writer.clear(cache);
    writer.discardPuts();
    await writer.commit();
    expect(await peek(cache, 'a')).toBeUndefined();
  });

  test('a writer publishes only what it read after its last write', async () => {
    const { cache } = make();
    const writer = begin();
    const since = performance.now();
    writer.put(cache, 'before', [1], since);
    writer.clear(cache);
    writer.put(cache, 'after', [2], since);
    await writer.commit(async () => {});
    expect(await held(cache, 'before', 'after')).toEqual(['after']);
  });

  test("a read that began before a write's commit does not put its rows back", async () => {
    const { cache } = make();
    const [staged, slow, writer] = [begin(), begin(), begin()];
    const since = performance.now();
    staged.put(cache, 'a', ['old'], since);
    writer.clear(cache);
    writer.put(cache, 'b', ['old'], since);
    await write(cache);
    slow.put(cache, 'c', ['old'], since);
    await staged.commit();
    await slow.commit();
    expect(await held(cache, 'a', 'c')).toEqual([]);
    await writer.commit();
    expect(await held(cache, 'b')).toEqual([]);
  });

  test('nothing is served or stored while a COMMIT is on its way', async () => {
    const { cache } = make();
    await fill(cache, 'a');
    await write(cache, async () => {
      expect(await select(cache, 'a', () => ['from the database'])).toEqual(['from the database']);
      expect(await peek(cache, 'a')).toBeUndefined();
    });
    expect(await peek(cache, 'a')).toBeUndefined();
  });

  test('a failed commit clears, publishes nothing, and leaves the cache working', async () => {
    const { cache } = make();
    await fill(cache, 'a');
    const writer = begin();
    writer.clear(cache);
    writer.put(cache, 'b', ['uncommitted'], performance.now());
    await expect(writer.commit(() => Promise.reject(new Error('lost')))).rejects.toThrow('lost');
    await fill(cache, 'c');
    expect(await held(cache, 'a', 'b', 'c')).toEqual(['c']);
  });

  test('a write leaves other caches alone', async () => {
    const [users, orders] = [make().cache, make().cache];
    const session = begin();
    await fill(orders, 'a');
    session.put(orders, 'b', [], performance.now());
    session.clear(users);
    await session.commit();
    expect(await held(orders, 'a', 'b')).toEqual(['a', 'b']);
  });

  test('in any order of steps, no read is older than the last finished commit', async () => {
    await fc.assert(
      fc.asyncProperty(fc.scheduler(), fc.boolean(), async (scheduler, blocking) => {
        const { cache } = make({ blocking });
        const step = () => scheduler.schedule(Promise.resolve());
        let stored = 0;
        let acknowledged = 0;
        const read = async () => {
          await step();
          const least = acknowledged;
          const [seen] = await select(cache, 'a', () => step().then(() => Promise.all([stored, step()])));
          expect(seen).toBeGreaterThanOrEqual(least);
        };
        const update = async () => {
          let value = 0;
          await step();
          await write(cache, () => step().then(() => ((value = ++stored), step())));
          acknowledged = Math.max(acknowledged, value);
        };
        await scheduler.waitFor(Promise.all([read().then(read), read().then(read), update().then(read), update()]));
        expect((await select(cache, 'a', () => [stored]))[0]).toBe(2);
      }),
    );
  });
});
