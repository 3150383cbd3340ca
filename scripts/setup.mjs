// Makes a fresh clone ready: installs the dependencies when they are missing or out of date, then builds.
import { execSync } from 'node:child_process';
import { statSync } from 'node:fs';

const modified = (path) => statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0;
const run = (command) => execSync(command, { stdio: 'inherit' });

// `npm ci` does the rest too, through the `prepare` and `postprepare` scripts.
if (modified('node_modules/.package-lock.json') < modified('package-lock.json')) run('npm ci --include=dev');
else run('npm run --silent prepare');
