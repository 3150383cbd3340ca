// The lockfile has better-sqlite3 13, which brings its binaries but needs Node 22. On Node 20 this puts version 12 in its
// place, which is compiled where no binary can be downloaded.
import { execSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';

const FOR_NODE_20 = '12.11.1';
const FOLDER = 'node_modules/better-sqlite3';

const read = (path) => (existsSync(path) ? JSON.parse(readFileSync(path, 'utf8')) : undefined);

// npm sets this while it builds a package that is being installed from git. That build needs no SQLite.
if (!process.env._PACOTE_NO_PREPARE_) {
  const locked = read('package-lock.json').packages[FOLDER].version;
  const wanted = parseInt(process.versions.node) < 22 ? FOR_NODE_20 : locked;
  if (read(`${FOLDER}/package.json`)?.version !== wanted)
    execSync(`npm install --no-save --include=dev --no-audit --no-fund better-sqlite3@${wanted}`, { stdio: 'inherit' });
}
