// Streams a million rows. run.mjs starts it with the heap capped at 128 MB.
import assert from 'node:assert/strict';
import { openFactory } from './contenders/batisjs.mjs';

const factory = await openFactory(process.argv[2]);
const start = performance.now();
let [rows, sum, peak] = [0, 0, 0];
for await (const item of factory.session.selectCursor('bench.million')) {
  sum += item.id;
  if (++rows % 10_000 === 0) peak = Math.max(peak, process.memoryUsage().heapUsed);
}
assert.deepEqual([rows, sum], [1_000_000, 100 * 50_005_000]);
const seconds = (performance.now() - start) / 1000;
console.log(
  `${'cursor, 1,000,000 rows'.padEnd(42)}${seconds.toFixed(1)} s, heap at most ${(peak / 2 ** 20).toFixed(0)} MB`,
);
await factory.close();
