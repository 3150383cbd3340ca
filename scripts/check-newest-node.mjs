// Runs `npm start` in a fresh clone of the last commit, on the newest Node and with no compiler.
// Usage: node scripts/check-newest-node.mjs [ARGUMENT…]. With arguments, that Node then runs those in the clone.
import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { delimiter, join } from 'node:path';

const folder = mkdtempSync(join(tmpdir(), 'batisjs-newest-'));
const clone = join(folder, 'clone');
const PATH = join(folder, 'node_modules/node/bin') + delimiter + process.env.PATH;
const inClone = { cwd: clone, env: { ...process.env, PATH, CXX: 'false', MAKE: 'false' } };

try {
  execFileSync('npm', ['install', '--no-audit', '--no-fund', '--prefix', folder, 'node@latest'], { stdio: 'inherit' });
  execFileSync('git', ['clone', '--quiet', '.', clone], { stdio: 'inherit' });
  const version = execFileSync('node', ['--version'], { ...inClone, encoding: 'utf8' }).trim();
  if (parseInt(version.slice(1)) < 22) throw new Error(`The node package did not take the place of Node ${version}.`);
  execFileSync('npm', ['start'], { ...inClone, stdio: ['ignore', 'ignore', 'inherit'] });
  console.log(`The sample runs on Node ${version}, with no compiler.`);
  if (process.argv.length > 2) execFileSync('node', process.argv.slice(2), { ...inClone, stdio: 'inherit' });
} finally {
  rmSync(folder, { recursive: true, force: true });
}
