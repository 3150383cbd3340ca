import fc from 'fast-check';
import { defineLazy } from '../../../lib/mapping/results/lazy';
import { begin, fill, makeCache, peek, STORES } from './harness';

fc.configureGlobal({ seed: 1 });

class User {
  name = 'Ann';
  orders: unknown[] = [];
  greet() {
    return `Hello, ${this.name}`;
  }
}

class Account {
  #balance = 0n;
  describe = () => `${this.#balance}`;
  get balance() {
    return this.#balance;
  }
  set balance(value) {
    this.#balance = value;
  }
}

class Sealed {
  #secret = 1;
  reveal() {
    return this.#secret;
  }
}

const classes = new Map<string, any>(Object.entries({ User, Account, Sealed }));

function lazyUser(loader = jest.fn(async () => ['through the first session'])) {
  const user = new User();
  const load = { statement: 'shop.ordersOf', parameter: { id: 1n }, into: 'list' } as const;
  defineLazy(user, 'orders', load, { loader, aggressive: false });
  return { user, load, loader };
}

describe.each(STORES)('copies from $store', ({ make }) => {
  async function copyOf(...rows: unknown[]) {
    const { cache } = make({}, { classes });
    await fill(cache, 'a', rows);
    return (await peek(cache, 'a'))!;
  }

  test("no caller's change reaches another, even one made before the commit", async () => {
    const { cache } = make();
    const row = () => ({ at: new Date(5), photo: Buffer.from('ab'), tags: ['x'], set: new Set([1]) });
    const spoil = (rows: any[]) => {
      const { at, photo, tags, set } = rows.pop();
      at.setTime(0);
      photo.fill(0);
      tags.pop();
      set.clear();
    };
    const session = begin();
    const rows = [row()];
    session.put(cache, 'a', rows, performance.now());
    spoil(rows);
    await session.commit();
    spoil((await peek(cache, 'a'))!);
    expect(await peek(cache, 'a')).toStrictEqual([row()]);
  });

  test('any data comes back equal', async () => {
    const kinds = { withBigInt: true, withDate: true, withMap: true, withSet: true, withNullPrototype: true };
    await fc.assert(
      fc.asyncProperty(fc.anything({ ...kinds, stringUnit: 'binary' }), fc.uint8Array(), async (value, bytes) => {
        const rows = [value, bytes, Buffer.from(bytes), -0, NaN, 2n ** 70n, undefined, null, '\ud800'];
        expect(await copyOf(...rows)).toEqual(rows);
      }),
    );
  });

  test('classes, cycles and shared objects are kept', async () => {
    const user = new User();
    user.orders.push({ user });
    const [copy, again] = await copyOf(user, user);
    expect(copy).not.toBe(user);
    expect(copy.greet()).toBe('Hello, Ann');
    expect(copy.orders[0].user).toBe(copy);
    expect(again).toBe(copy);
  });

  test('a chain deeper than the stack is copied', async () => {
    let node = null;
    for (let i = 0; i < 20_000; i++) node = { parent: node };
    let depth = 0;
    for ([node] = await copyOf(node); node; node = node.parent) depth++;
    expect(depth).toBe(20_000);
  });

  test('private fields go through their accessors, and arrow functions belong to the copy', async () => {
    const [copy] = await copyOf(Object.assign(new Account(), { balance: 7n }));
    copy.balance += 1n;
    expect(copy.describe()).toBe('8');
  });

  test('a column named __proto__ stays data', async () => {
    const json = '{"__proto__":{"admin":true},"constructor":1}';
    const [copy] = await copyOf(JSON.parse(json));
    expect(JSON.stringify(copy)).toBe(json);
    expect(copy.admin).toBeUndefined();
  });

  test.each([false, true])("with readOnly=%s, a lazy property loads through the caller's session", async (readOnly) => {
    const { cache } = make({ readOnly }, { classes });
    const { user, load, loader } = lazyUser();
    await fill(cache, 'a', [{ user }]);
    expect(loader).not.toHaveBeenCalled();
    await user.orders;
    const own = jest.fn(async () => ['through its own']);
    const [{ user: copy }] = (await peek(cache, 'a', begin(own)))!;
    expect(JSON.stringify(copy)).toBe('{"name":"Ann"}');
    expect(await copy.orders).toEqual(['through its own']);
    expect(own.mock.calls).toEqual([[load]]);
  });

  test('a lazy property that has loaded is copied as a value', async () => {
    const { user } = lazyUser();
    await user.orders;
    expect((await copyOf(user))[0].orders).toEqual(['through the first session']);
  });

  test("a result that can't be copied truly is not cached, with one warning", async () => {
    const { cache, warnings } = make({}, { classes });
    for (const key of 'aa') await fill(cache, key, [new Sealed()]);
    expect(await peek(cache, 'a')).toBeUndefined();
    expect(warnings).toEqual([expect.stringMatching(/^UserMapper.xml:3:5: .*shop.Users.*Sealed.*#secret/)]);
  });
});

test('readOnly gives every caller the same objects', async () => {
  const { cache } = makeCache({ readOnly: true });
  const row = new Sealed();
  await fill(cache, 'a', [row]);
  expect((await peek(cache, 'a'))![0]).toBe(row);
});
