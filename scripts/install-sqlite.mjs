// Installs better-sqlite3 for the sample and the tests. It is no devDependency, because an install of batisjs from git
// would build it, and because no one version serves every Node.
import { execSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';

const MANIFEST = 'node_modules/better-sqlite3/package.json';

// Version 13 brings its binaries, but crashes on Node 20. Version 12 downloads one, or else compiles it.
const [version, scripts] = parseInt(process.versions.node) < 22 ? ['12.11.1', ''] : ['13.2.0', '--ignore-scripts'];
const isThere = existsSync(MANIFEST) && JSON.parse(readFileSync(MANIFEST, 'utf8')).version === version;
// npm sets this while it builds a package that is being installed from git.
const isGitInstall = Boolean(process.env._PACOTE_NO_PREPARE_);

if (!isThere && !isGitInstall) {
  const flags = `--save-dev --no-save --include=dev --no-audit --no-fund ${scripts}`;
  execSync(`npm install better-sqlite3@${version} ${flags}`, { stdio: 'inherit' });
}
