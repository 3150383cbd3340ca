// Builds dist/: the type declarations by tsc, and the code by esbuild. docs/architecture.md says why it is bundled.
import { execFileSync } from 'node:child_process';
import { copyFileSync, readFileSync, rmSync } from 'node:fs';
import { bundle } from './build/bundle.mjs';
import { pruneDeclarations } from './build/declarations.mjs';
import { writeLicences } from './build/licences.mjs';

const manifest = JSON.parse(readFileSync('package.json', 'utf8'));
const entries = Object.values(manifest.exports).filter((entry) => entry.types);

rmSync('dist', { recursive: true, force: true });
execFileSync(process.execPath, ['node_modules/typescript-7/bin/tsc', '--emitDeclarationOnly'], { stdio: 'inherit' });
pruneDeclarations(entries.map(({ types }) => types));
writeLicences(await bundle(manifest));
copyFileSync('lib/tools/verify/recorder/BatisjsRecorder.java', 'dist/parts/BatisjsRecorder.java');
