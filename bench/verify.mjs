// How fast `batisjs verify` replays, and whether its memory grows with the recording.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { appendFileSync, mkdtempSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { loadavg, tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const pathTo = (path) => fileURLToPath(new URL(path, import.meta.url));
const COMMAND = pathTo('../dist/cli/main.js');
const PROJECT = pathTo('../fixtures/verify');
const TELL_USAGE = 'data:text/javascript,process.on("exit",()=>console.log(JSON.stringify(process.resourceUsage())))';
/** What grew with the calls would not fit. */
const HEAP_LIMIT = '--max-old-space-size=128';

function writeRecording(file, size) {
  const lines = readFileSync(join(PROJECT, 'calls.jsonl'), 'utf8').trim().split('\n');
  writeFileSync(file, '');
  for (let left = size; left > 0; left -= lines.length) appendFileSync(file, `${lines.slice(0, left).join('\n')}\n`);
}

export function benchVerifying() {
  const folder = mkdtempSync(join(tmpdir(), 'batisjs-bench-'));
  const [recording, db] = [join(folder, 'calls.jsonl'), join(folder, 'db')];
  try {
    execFileSync(process.execPath, [COMMAND, 'migrate', PROJECT, '--out', db], { stdio: 'pipe' });
    for (const size of [10_000, 100_000]) {
      writeRecording(recording, size);
      const args = [HEAP_LIMIT, '--import', TELL_USAGE, COMMAND, 'verify', recording, db, '--json'];
      const start = performance.now();
      const lines = execFileSync(process.execPath, args, { encoding: 'utf8', stdio: 'pipe' }).trim().split('\n');
      const seconds = (performance.now() - start) / 1000;
      const { maxRSS, userCPUTime, systemCPUTime } = JSON.parse(lines.pop());
      const { totals } = JSON.parse(lines.join('\n'));
      assert.equal(totals.same + totals.listed, size);
      console.log(
        `verify, ${size} calls in ${Math.round(statSync(recording).size / 2 ** 20)} MB:`,
        `${seconds.toFixed(1)} s, ${Math.round(size / seconds)} calls a second,`,
        `${((userCPUTime + systemCPUTime) / 1e6).toFixed(1)} s of CPU, ${Math.round(maxRSS / 1024)} MB at most,`,
        `under a load of ${loadavg()[0].toFixed(1)}`,
      );
    }
  } finally {
    rmSync(folder, { recursive: true });
  }
}
