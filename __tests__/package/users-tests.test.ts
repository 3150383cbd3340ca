import { readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import ts from 'typescript';
import { describeOnEach } from '../support/databases';
import { ROOT, Workspace } from '../tools/cli/workspace';

// The manual's samples that are test files, run by the runners that users have.

const samplesOf = (page: string) =>
  [...readFileSync(join(ROOT, 'docs', page), 'utf8').matchAll(/^```ts\n(.*?)^```/gms)]
    .map(([, code]) => code!)
    .filter((code) => code.includes("from 'node:test'"));

const NODE_IMPORT = /^import .* from 'node:test';$/m;
const NAMES = 'afterAll as after, afterEach, beforeAll as before, beforeEach, test';

const RUNNERS = {
  'node:test': { file: 'a.test.mjs', from: undefined, args: ['--test', '--test-reporter=tap', 'a.test.mjs'] },
  Vitest: { file: 'a.test.mjs', from: 'vitest', args: [join(ROOT, 'node_modules/vitest/vitest.mjs'), 'run'] },
  Jest: { file: 'a.test.js', from: '@jest/globals', args: [join(ROOT, 'node_modules/jest/bin/jest.js'), '-i'] },
};

/** Gives how many tests passed, if none failed. */
function run(runner: keyof typeof RUNNERS, code: string, env: Record<string, string> = {}) {
  const { file, from, args } = RUNNERS[runner];
  const source = from ? code.replace(NODE_IMPORT, `import { ${NAMES} } from '${from}';`) : code;
  const compiled = ts.transpile(source, {
    target: ts.ScriptTarget.ES2022,
    module: file.endsWith('.mjs') ? ts.ModuleKind.ESNext : ts.ModuleKind.CommonJS,
    esModuleInterop: true,
    experimentalDecorators: true,
    emitDecoratorMetadata: true,
  });
  const project = new Workspace({
    [file]: compiled,
    'package.json': '{ "jest": { "transform": {} } }',
    // Vitest would compile a linked package, as it does not an installed one.
    'vitest.config.mjs': 'export default { test: { server: { deps: { external: [/dist/] } } } };',
  }).withPackages();
  for (const name of ['@nestjs', 'reflect-metadata', 'vitest'])
    symlinkSync(join(ROOT, 'node_modules', name), join(project.folder, 'node_modules', name), 'junction');
  const { status, stdout, stderr } = project.node(args, { NO_COLOR: '1', FORCE_COLOR: '0', ...env });
  if (status !== 0) throw new Error(stdout + stderr);
  return Number(/(?:# pass|Tests:?) +(\d+)/.exec(stdout + stderr)?.[1]);
}

const [SANDBOX, MOCKS] = samplesOf('testing.md');

describeOnEach(['sqlite', 'mariadb', 'postgresql'], 'the sandbox sample', (database) => {
  test.each(['node:test', 'Jest', 'Vitest'] as const)('passes under %s, and stores nothing', async (runner) => {
    await database.run('drop table if exists pets');
    expect(run(runner, SANDBOX!, { TEST_DATABASE_URL: database.url })).toBe(2);
    expect(await database.run('select name from pets')).toEqual([{ name: 'Rex' }]);
  });
});

test('the sample with mocked mappers passes', () => {
  expect(run('node:test', MOCKS!)).toBe(1);
});

test("NestJS's sample of tests passes", () => {
  expect(run('node:test', samplesOf('frameworks.md')[0]!)).toBe(2);
});
