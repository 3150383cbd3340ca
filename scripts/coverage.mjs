// npm run coverage [-- JEST-ARGUMENTS]
// Prints how much of each folder of lib/ the tests run, and lists the functions that none calls in coverage/unreached.txt.
// Many tests run the built command in a process of its own, which Jest's own coverage can't see. So this runs them in a
// copy of the project whose source counts for itself.
import { execFileSync, spawnSync } from 'node:child_process';
import { cpSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, posix, resolve } from 'node:path';
import { createInstrumenter } from 'istanbul-lib-instrument';

const [root, copy] = [resolve(), mkdtempSync(join(tmpdir(), 'batisjs-coverage-'))];
const counts = join(copy, 'counts');

/** Writes down what has run, when a test file or a process ends. */
const SAVE = `
import { randomUUID } from 'node:crypto';
import { writeFileSync } from 'node:fs';
const hit = (counters) => Object.keys(counters).filter((id) => counters[id] > 0);
function save() {
  const files = Object.entries(globalThis.__coverage__ ?? {}).map(([path, { s, f }]) => [path, hit(s), hit(f)]);
  writeFileSync(${JSON.stringify(counts)} + '/' + randomUUID(), JSON.stringify(files));
}
if (typeof afterAll === 'function' && !expect.getState().currentTestName) afterAll(save);
else process.on('exit', save);`;

function instrument(path) {
  const options = {
    esModules: true,
    compact: false,
    coverageGlobalScope: 'globalThis',
    coverageGlobalScopeFunc: false,
  };
  const instrumenter = createInstrumenter({ ...options, parserPlugins: ['typescript', 'explicitResourceManagement'] });
  const code = instrumenter.instrumentSync(readFileSync(path, 'utf8'), path);
  writeFileSync(join(copy, path), `import './${posix.relative(posix.dirname(path), 'lib/save-counts')}';\n${code}`);
  const { statementMap, fnMap } = instrumenter.lastFileCoverage();
  return [path, { statements: Object.keys(statementMap).length, ran: new Set(), functions: fnMap }];
}

const tracked = execFileSync('git', ['ls-files'], { encoding: 'utf8' }).trim().split('\n');
for (const path of [...tracked, 'dist']) cpSync(path, join(copy, path), { recursive: true });
symlinkSync(join(root, 'node_modules'), join(copy, 'node_modules'));
mkdirSync(counts);
writeFileSync(join(copy, 'lib/save-counts.ts'), SAVE);
const files = new Map(tracked.filter((path) => /^lib\/.*\.ts$/.test(path)).map(instrument));

process.chdir(copy);
const { bundle } = await import('./build/bundle.mjs');
await bundle(JSON.parse(readFileSync('package.json', 'utf8')));
// Bundling loads the library into this process, which is no test.
process.removeAllListeners('exit');
const jest = ['node_modules/jest/bin/jest.js', ...process.argv.slice(2)];
process.exitCode = spawnSync(process.execPath, jest, { stdio: 'inherit' }).status ?? 1;
process.chdir(root);

for (const name of readdirSync(counts)) {
  for (const [path, statements, functions] of JSON.parse(readFileSync(join(counts, name), 'utf8'))) {
    for (const id of statements) files.get(path).ran.add(id);
    for (const id of functions) delete files.get(path).functions[id];
  }
}
rmSync(copy, { recursive: true });

const folders = new Map();
for (const [path, { statements, ran }] of files) {
  const parts = posix.dirname(path).split('/');
  for (const folder of new Set([1, 2, 3].map((depth) => parts.slice(0, depth).join('/')))) {
    const [all, reached] = folders.get(folder) ?? [0, 0];
    folders.set(folder, [all + statements, reached + ran.size]);
  }
}
for (const [folder, [all, reached]] of [...folders].sort())
  console.log(`${folder.padEnd(28)} ${((100 * reached) / (all || 1)).toFixed(1).padStart(5)}% of ${all} statements`);

const unreached = [...files].flatMap(([path, { functions }]) =>
  Object.values(functions).map(({ name, line }) => `${path}:${line} ${name}\n`),
);
mkdirSync('coverage', { recursive: true });
writeFileSync('coverage/unreached.txt', unreached.join(''));
console.log(`coverage/unreached.txt lists the ${unreached.length} functions that no test calls.`);
