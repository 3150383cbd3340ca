// Installs the package in an empty folder outside the checkout, and uses it as a new user would.
// Usage: node scripts/check-package.mjs [--git]. With --git it installs the last commit by its git URL, not a tarball.
import assert from 'node:assert/strict';
import { execFileSync, spawnSync } from 'node:child_process';
import {
  cpSync,
  existsSync,
  lstatSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';

const MAX_MB = 24;

const root = resolve();
const folder = mkdtempSync(join(tmpdir(), 'batisjs-install-'));
const run = (command, args, cwd = folder, env = process.env) =>
  execFileSync(command, args, { cwd, env, encoding: 'utf8', stdio: ['ignore', 'pipe', 'inherit'] });
const tool = (name) => join(root, 'node_modules/.bin', name);
const show = (command, args) => execFileSync(command, args, { stdio: 'inherit' });

function pack() {
  const tarball = join(
    folder,
    run('npm', ['pack', '--silent', '--pack-destination', folder], root).trim().split('\n').at(-1),
  );
  show(tool('publint'), ['run', tarball, '--strict']);
  show(tool('attw'), [tarball]);
  return tarball;
}

/** What a folder takes on a disk with blocks of 4 KB, as `du` counts. */
function megabytesIn(path) {
  const entries = readdirSync(path, { recursive: true }).map((name) => lstatSync(join(path, name)));
  return entries.reduce((blocks, entry) => blocks + (entry.isFile() ? Math.ceil(entry.size / 4096) : 1), 0) / 256;
}

/** Builds the manual's Lambda function, with no optional peer installed, and calls it in a folder that has nothing else. */
function checkSingleFile(batisjs) {
  const page = readFileSync(join(root, 'docs/deployment.md'), 'utf8');
  writeFileSync(join(folder, 'lambda.mjs'), /^\/\/ lambda\.mjs\n.*?(?=^```)/ms.exec(page)[0]);
  mkdirSync(join(folder, 'mappers'), { recursive: true });
  writeFileSync(
    join(folder, 'mappers/UserMapper.xml'),
    '<mapper namespace="shop.UserMapper"><select id="findById" resultType="int">select #{id} + 1</select></mapper>',
  );
  batisjs('embed', 'mappers', '--out', 'embedded.mjs');
  const empty = mkdtempSync(join(tmpdir(), 'batisjs-lambda-'));
  try {
    const flags = ['--bundle', '--minify', '--keep-names', '--platform=node', '--log-level=warning'];
    run(tool('esbuild'), ['lambda.mjs', ...flags, `--outfile=${join(empty, 'index.js')}`]);
    const call = "require('./index.js').handler({ id: 41 }).then((answer) => console.log(String(answer)))";
    for (const variable of ['MYSQL_URL', 'POSTGRES_URL']) {
      const DATABASE_URL = process.env[variable];
      if (DATABASE_URL) assert.equal(run(process.execPath, ['-e', call], empty, { DATABASE_URL }), '42\n');
      else console.log(`Left out: the single file's query, which needs ${variable}.`);
    }
    writeFileSync(
      join(folder, 'all.cjs'),
      ['redis', 'otel', 'plus', 'java', 'driver', 'testing'].map((name) => `require('batisjs/${name}');`).join('\n'),
    );
    run(tool('esbuild'), ['all.cjs', ...flags, `--outfile=${join(empty, 'all.js')}`]);
    run(process.execPath, ['all.js'], empty);
  } finally {
    rmSync(empty, { recursive: true, force: true });
  }
}

const MAIN = `
createSqlSessionFactory({
  dataSource: 'sqlite::memory:',
  mappers: [{ xml: '<mapper namespace="t"><select id="next" resultType="int">select #{n} + 1</select></mapper>' }],
}).then(async (factory) => {
  console.log(await factory.session.selectOne('t.next', 41));
  await factory.close();
});`;

try {
  const source = process.argv.includes('--git') ? `git+${pathToFileURL(root)}` : pack();
  writeFileSync(join(folder, 'package.json'), '{ "private": true }');
  const noCompiler = { ...process.env, CXX: 'false', MAKE: 'false' };
  run('npm', ['install', '--no-audit', '--no-fund', '--prefer-offline', source], folder, noCompiler);
  const megabytes = megabytesIn(join(folder, 'node_modules'));
  console.log(`An install takes ${megabytes.toFixed(1)} MB.`);
  assert.ok(megabytes <= MAX_MB, `That is more than ${MAX_MB} MB.`);
  for (const path of ['docs/getting-started.md', 'dist/vendor/LICENSES.txt'])
    assert.ok(existsSync(join(folder, 'node_modules/batisjs', path)), `The package lacks ${path}.`);
  const batisjs = (...args) => run('npx', ['--no', '--', 'batisjs', ...args]);
  checkSingleFile(batisjs);
  rmSync(join(folder, 'mappers'), { recursive: true });

  writeFileSync(join(folder, 'main.cjs'), `const { createSqlSessionFactory } = require('batisjs');${MAIN}`);
  for (const name of ['main.mjs', 'typed.mts', 'typed.cts'])
    writeFileSync(join(folder, name), `import { createSqlSessionFactory } from 'batisjs';${MAIN}`);

  const withoutPeers = {
    'better-sqlite3': ['main.cjs'],
    ioredis: ['-e', "require('batisjs/redis').redisCache('redis://127.0.0.1')"],
    '@opentelemetry/api': ['-e', "require('batisjs/otel').tracing()"],
  };
  for (const [peer, args] of Object.entries(withoutPeers)) {
    assert.match(
      spawnSync(process.execPath, args, { cwd: folder, encoding: 'utf8' }).stderr,
      new RegExp(`npm install ${peer}`),
    );
  }

  // The checkout's copy, since compiling another takes minutes. Version 13 does without the other two.
  for (const name of ['better-sqlite3', 'bindings', 'file-uri-to-path'])
    if (existsSync(join(root, 'node_modules', name)))
      cpSync(join(root, 'node_modules', name), join(folder, 'node_modules', name), { recursive: true });
  // The declarations must compile without Node's types.
  const entries = ['plus', 'java', 'driver', 'testing'].map((name) => `export * as ${name} from 'batisjs/${name}';`);
  writeFileSync(join(folder, 'entries.mts'), entries.join('\n'));
  run(process.execPath, [
    join(root, 'node_modules/typescript/bin/tsc'),
    '--strict',
    '--module',
    'node20',
    '--target',
    'es2022',
    'typed.mts',
    'typed.cts',
    'entries.mts',
  ]);
  for (const name of ['main.cjs', 'main.mjs', 'typed.mjs', 'typed.cjs'])
    assert.equal(run(process.execPath, [name]), '42\n');

  assert.match(batisjs('--version'), /^\d+\.\d+\.\d+/);
  batisjs('init');
  assert.notEqual(run(process.execPath, ['notes.mjs']), '');
  batisjs('check');
  assert.notDeepEqual(JSON.parse(batisjs('run', 'search', '--json')), []);
  // This needs the Java parser and the formatter, which are not installed but bundled.
  batisjs('migrate', join(root, 'fixtures/java/library'), '--out', 'db');
  run(tool('prettier'), ['--no-config', '--single-quote', '--print-width', '120', '--check', 'db/**/*.ts']);
  console.log(`The package works when it is installed from ${process.argv.includes('--git') ? 'git' : 'its tarball'}.`);
} finally {
  rmSync(folder, { recursive: true, force: true });
}
