// Usage: npm run bench [-- PART…], where a part is rendering, loading, migrate, verify, or one of ON_SERVERS.
import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { cpus, tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { fill, SERVERS, withDatabase } from './database.mjs';
import { benchGrowth, benchMigrating } from './growth.mjs';
import { benchLoading } from './loading.mjs';
import { benchQueries } from './queries.mjs';
import { benchRendering } from './rendering.mjs';
import { benchStartup } from './startup.mjs';
import { benchVerifying } from './verify.mjs';

const ON_SERVERS = ['startup', 'queries', 'application', 'growth', 'cursor', 'memory'];

// Drizzle reads a timestamp as UTC, and all contenders must give the same results.
process.env.TZ = 'UTC';
const wanted = (part) => process.argv.length === 2 || process.argv.includes(part);
const runAlone = (flag, script, url) =>
  execFileSync(process.execPath, [flag, fileURLToPath(new URL(script, import.meta.url)), url], { stdio: 'inherit' });
const benchCursor = (url) => runAlone('--max-old-space-size=128', 'cursor.mjs', url);

console.log(`Node ${process.version}, ${cpus().length} × ${cpus()[0].model}`);
if (wanted('rendering')) await benchRendering();
if (wanted('loading')) benchLoading();
if (wanted('migrate')) benchMigrating();
if (wanted('verify')) benchVerifying();
if (wanted('cursor')) {
  console.log('\nsqlite');
  const folder = mkdtempSync(join(tmpdir(), 'batisjs-bench-'));
  await fill('sqlite', `sqlite:${folder}/bench.db`);
  benchCursor(`sqlite:${folder}/bench.db`);
  rmSync(folder, { recursive: true });
}
for (const [name, server, title] of ON_SERVERS.some(wanted) ? SERVERS : []) {
  console.log(`\n${title}`);
  await withDatabase(name, server, async (url) => {
    if (wanted('startup')) benchStartup(name, url);
    if (wanted('queries')) await benchQueries(name, url);
    // Apart, so that the other parts measure a program that has not loaded batisjs/plus.
    if (wanted('application')) runAlone('--', 'application.mjs', url);
    if (wanted('growth')) benchGrowth(url);
    if (wanted('cursor')) benchCursor(url);
    if (wanted('memory')) runAlone('--expose-gc', 'memory.mjs', url);
  });
}
if (SERVERS.length < 3) console.log('\nSet POSTGRES_URL, MYSQL_URL and MYSQL8_URL to measure all three servers.');
