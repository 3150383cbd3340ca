// Each load runs in a new process, as at an application's start.
import { execFileSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { MAPPER } from './contenders/batisjs.mjs';
import { median } from './measure.mjs';

const SCRIPT = `
  const { createSqlSessionFactory } = require('batisjs');
  gc();
  const [start, before] = [performance.now(), process.memoryUsage().heapUsed];
  createSqlSessionFactory({ mappers: [process.argv[1]] }).then((factory) => {
    const ms = performance.now() - start;
    gc();
    console.log(JSON.stringify({ ms, mb: (process.memoryUsage().heapUsed - before) / 2 ** 20, sql: factory.render('bench99.one').sql }));
  });`;

export function benchLoading() {
  const xml = readFileSync(MAPPER, 'utf8');
  for (const count of [100, 1000]) {
    const folder = mkdtempSync(join(tmpdir(), 'batisjs-bench-'));
    for (let i = 0; i < count; i++)
      writeFileSync(join(folder, `M${i}.xml`), xml.replace('"bench"', `"bench${i}"`).replaceAll('Item', `Item${i}`));
    const runs = Array.from({ length: 5 }, () =>
      JSON.parse(execFileSync(process.execPath, ['--expose-gc', '-e', SCRIPT, folder])),
    );
    rmSync(folder, { recursive: true });
    const [ms, mb] = ['ms', 'mb'].map((figure) => median(runs.map((run) => run[figure])));
    console.log(`${`load ${count} mapper files`.padEnd(42)}${ms.toFixed(0)} ms, ${mb.toFixed(1)} MB kept`);
  }
}
