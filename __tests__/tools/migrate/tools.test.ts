import { spawnSync } from 'node:child_process';
import { readFileSync, renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { createSqlSessionFactory } from '../../../lib';
import { styleFor, writeResources } from '../../../lib/tools/codegen';
import { process as transform } from '../../support/transform';
import { compileErrors, contentsOf, folderOf, importWritten, java, migrate } from './harness';

const TSC_INIT = '{ "compilerOptions": { "module": "nodenext",\n "verbatimModuleSyntax": true } }';

test.each([
  ['no project', {}, '.js', false],
  ['CommonJS', { 'package.json': '{}' }, '', false],
  ['an ES module', { 'package.json': '{"type":"module"}', 'tsconfig.json': TSC_INIT }, '.js', false],
  ["CommonJS under tsc's defaults", { 'package.json': '{}', 'tsconfig.json': TSC_INIT }, '.js', true],
  [
    'a folder of release 1',
    { 'package.json': '{}', 'db/index.ts': "import { resource } from './resource.js';" },
    '.js',
    false,
  ],
])('the imports suit %s', (_, files, ending, needsManifest) => {
  expect(styleFor(join(folderOf(files), 'db'))).toEqual({ ending, needsManifest, hasDecorators: true });
});

test('there are no decorators where tsc would leave them for Node', () => {
  const under = (options: string) =>
    styleFor(
      join(folderOf({ 'package.json': '{}', 'tsconfig.json': `{ "compilerOptions": {\n${options}\n} }` }), 'db'),
    );
  expect(under('"target": "esnext",\n// "experimentalDecorators": true').hasDecorators).toBe(false);
  expect(under('"target": "ESNext", "experimentalDecorators": true').hasDecorators).toBe(true);
});

test('--strip-types writes only syntax that can be erased, and it runs', async () => {
  const project = folderOf(
    java({
      'a.Item': 'public class Item { Long id; }',
      'a.Items': 'public interface Items { @Select("select #{id} as id") Item find(Long id); }',
    }),
  );
  const { out, read } = migrate(project, join(folderOf({ 'package.json': '{}' }), 'db'), '--strip-types');
  expect([read('package.json'), read('index.ts')]).toEqual([
    expect.stringContaining('"module"'),
    expect.stringContaining("Items.ts'"),
  ]);
  expect(Object.values(contentsOf(out)).join('\n')).not.toMatch(/^\s*@\w/m);
  writeFileSync(
    join(out, 'use.ts'),
    `import type { Item, Items } from './index.ts';
    export const use = (items: Items, id?: number): [Item, unknown] => [{ id }, items.find(2n ** 60n)];`,
  );
  const strictest = { erasableSyntaxOnly: true, allowImportingTsExtensions: true, exactOptionalPropertyTypes: true };
  expect(compileErrors(join(out, 'use.ts'), strictest)).toEqual([]);
  const { options, Items } = importWritten(out);
  await using factory = await createSqlSessionFactory({ ...options, dataSource: 'sqlite::memory:' });
  expect(await factory.getMapper<any>(Items).find(2n ** 60n)).toEqual({ id: 2n ** 60n });
});

test('compiled code finds its XML, and no other folder of that name', async () => {
  const root = folderOf({
    'package.json': '{}',
    'src/db/resources/m.xml': '',
    'dist/resources/other.js': '',
    'dist/db/x.js': '',
  });
  const source = await writeResources(join(root, 'src/db'), 'm.xml').format();
  writeFileSync(join(root, 'dist/db/resource.js'), transform(source, 'resource.ts').code);
  const found = () =>
    spawnSync(
      process.execPath,
      ['-p', `require(${JSON.stringify(join(root, 'dist/db/resource.js'))}).resource('m.xml')`],
      { encoding: 'utf8' },
    ).stdout.trim();
  expect(found()).toMatch(/src.db.resources.m\.xml$/);
  renameSync(join(root, 'src/db/resources'), join(root, 'dist/db/resources'));
  expect([found(), readFileSync(found(), 'utf8')]).toEqual([expect.stringMatching(/dist.db.resources.m\.xml$/), '']);
});
