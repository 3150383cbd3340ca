import { LocalCache } from '../../../lib/runtime/cache';

test('gives back the same rows until they are deleted or cleared', () => {
  const cache = new LocalCache();
  const rows = [{ id: 1 }];
  cache.set('a', rows);
  cache.set('b', []);
  expect(cache.get('a')).toBe(rows);
  cache.delete('a');
  expect([cache.get('a'), cache.get('b')]).toEqual([undefined, []]);
  cache.clear();
  expect(cache.get('b')).toBeUndefined();
});

test('keeps everything until it is trimmed, and then the latest 1,024 results', () => {
  const cache = new LocalCache();
  for (let i = 0; i < 2000; i++) cache.set(`${i}`, [i]);
  expect(cache.get('0')).toEqual([0]);
  cache.trim();
  expect([cache.get('975'), cache.get('976')]).toEqual([undefined, [976]]);
});

test('keeps at most 50,000 rows, however callers change the arrays', () => {
  const cache = new LocalCache();
  const first = new Array(30_000).fill(0);
  cache.set('a', first);
  cache.set('a', first);
  cache.set('b', new Array(20_000).fill(0));
  cache.trim();
  expect(cache.get('a')).toBe(first);
  first.length = 0;
  cache.set('c', [0]);
  cache.trim();
  expect(['a', 'b', 'c'].map((key) => cache.get(key)?.length)).toEqual([undefined, 20_000, 1]);
});
