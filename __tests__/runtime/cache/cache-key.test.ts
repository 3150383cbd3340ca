import { isDeepStrictEqual } from 'node:util';
import fc from 'fast-check';
import { cacheKey } from '../../../lib/runtime/cache';
import { fill, held, makeCache } from './harness';

fc.configureGlobal({ seed: 1 });

const key = (...values: unknown[]) => cacheKey('a.find', 'select ?', values, 0, Infinity);

const samples = () => [
  ...[1, '1', 1n, true, 'true', 0, -0, '', false, null, 'null', NaN, new Date(1), Buffer.from('1'), '\ud800', '\ud801'],
  ...[[], [1], ['1'], [[1]], [1, 2], ['1,2'], new Set([1]), new Map([['a', 1]]), [['a', 1]]],
  ...[{}, { a: 1 }, { a: '1' }, { a: null }, { a: undefined }],
];

test('values that differ in type or content get different keys, and equal ones the same', () => {
  const keys = samples().map((value) => key(value));
  expect(new Set(keys).size).toBe(keys.length);
  expect(samples().map((value) => key(value))).toEqual(keys);
  expect(key(undefined)).toBe(key(null));
});

test('no text can pass for the boundary between values', () => {
  const text = fc.string({ unit: fc.constantFrom('s', '1', ':', ']', '[', '_'), maxLength: 3 });
  const values = fc.array(fc.oneof(text, fc.constant(null), fc.array(text, { maxLength: 2 })), { maxLength: 3 });
  const seen = new Map<string, unknown>();
  for (const list of fc.sample(values, 20_000)) {
    if (!seen.has(key(...list))) seen.set(key(...list), list);
    else if (!isDeepStrictEqual(seen.get(key(...list)), list)) expect(seen.get(key(...list))).toEqual(list);
  }
  expect(seen.size).toBeGreaterThan(1000);
});

test('the statement, the SQL and the bounds are part of the key', () => {
  const keys = [
    cacheKey('ab', 'c', [], 0, Infinity),
    cacheKey('a', 'bc', [], 0, Infinity),
    cacheKey('a', 'bc', [], 1, Infinity),
    cacheKey('a', 'bc', [], 1, 11),
    cacheKey('a', 'bc', [], 11, 1),
  ];
  expect(new Set(keys).size).toBe(5);
});

test('a huge value makes a short key', () => {
  const huge = 'x'.repeat(100_000);
  expect(key(huge).length).toBeLessThan(100);
  expect(key(huge)).toBe(key(huge));
  expect(key(`${huge}a`)).not.toBe(key(`${huge}b`));
});

test("a value that can't be compared never matches, and evicts nothing", async () => {
  const cycle: unknown[] = [];
  cycle.push(cycle, cycle);
  const { cache } = makeCache({ size: 1 });
  await fill(cache, 'kept');
  for (const value of [new (class Money {})(), cycle, { nested: () => 1 }]) {
    expect(key(value)).not.toBe(key(value));
    await fill(cache, key(value));
  }
  expect(await held(cache, 'kept')).toEqual(['kept']);
});
