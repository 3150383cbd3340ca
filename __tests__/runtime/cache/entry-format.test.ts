import { begin, fill, makeCache, peek } from './harness';

class User {}

// Stores outlive releases. Never change this text: every later release must still read it.
const VERSION_1 = `{"version":1,
  "layouts":[
    {"class":"shop.User","slots":["id","name","born","photo","raw","tags","scores","self","extra",
      ["hidden","note"],["lazy","orders","shop.ordersOf","list"]]},
    {"slots":["a","b","c","d","e"]}],
  "nodes":[
    ["array",[1],null],
    ["object",0,["bigint","9007199254740993"],"Ann",[2],[3],[4],[5],[6],[1],[7],"quiet",7],
    ["date",86400000],["buffer","YWI="],["bytes","AQI="],["set","x"],["map","k",1.5],
    ["object",1,["number","NaN"],["number","-0"],["undefined"],true,null]]}`;

function cacheOn(store: object, classes = new Map([['shop.User', User]])) {
  const standIn = () => ({ get() {}, set() {}, clear() {}, ...store }) as any;
  return makeCache({ type: 'my.Cache' }, { standIns: { 'my.Cache': standIn }, classes });
}

test('reads an entry of version 1', async () => {
  const [user, second] = (await peek(
    cacheOn({ get: () => VERSION_1 }).cache,
    'a',
    begin(async (load) => load),
  ))!;
  expect(user).toBeInstanceOf(User);
  expect({ ...user, self: user.self === user }).toEqual({
    id: 9007199254740993n,
    name: 'Ann',
    born: new Date('1970-01-02T00:00:00Z'),
    photo: Buffer.from('ab'),
    raw: new Uint8Array([1, 2]),
    tags: new Set(['x']),
    scores: new Map([['k', 1.5]]),
    self: true,
    extra: { a: NaN, b: -0, c: undefined, d: true, e: null },
  });
  expect([user.note, second]).toEqual(['quiet', null]);
  expect(await user.orders).toEqual({ statement: 'shop.ordersOf', parameter: 7, into: 'list' });
});

test('writes version 1', async () => {
  const set = jest.fn();
  await fill(cacheOn({ set }).cache, 'a', await peek(cacheOn({ get: () => VERSION_1 }).cache, 'a'));
  expect(JSON.parse(set.mock.calls[0][1])).toEqual(JSON.parse(VERSION_1));
});

test.each([
  ['a later version', VERSION_1.replace('"version":1', '"version":2')],
  ['no version', VERSION_1.replace('"version":1,', '')],
  ['an unknown class', VERSION_1.replace('shop.User', 'shop.Gone')],
  ['a missing node', VERSION_1.replace('[7]', '[8]')],
  ['a missing value', VERSION_1.replace('"Ann",', '')],
  ['a cut-off text', VERSION_1.slice(0, -9)],
  ['null', 'null'],
  ["Java's serialisation", '\xac\xed\x00\x05'],
])('an entry with %s is a miss', async (_, text) => {
  expect(await peek(cacheOn({ get: () => text }).cache, 'a')).toBeUndefined();
});

test('an instance of a class that is not in "types" is not stored', async () => {
  const set = jest.fn();
  const { cache, warnings } = cacheOn({ set }, new Map());
  await fill(cache, 'a', [new User()]);
  expect(set).not.toHaveBeenCalled();
  expect(warnings).toEqual([expect.stringContaining('the class User is not in the "types" option')]);
});
