import { spawnSync } from 'node:child_process';
import { readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { formatProblem, Problems } from '../../../lib/base/errors';
import { generate } from '../../../lib/tools/generate/generate';
import type { GenerateOptions } from '../../../lib/tools/generate/options';
import { Progress } from '../../../lib/tools/terminal';
import { COMMAND } from '../../support/command';
import { BATISJS_PATHS, compile as runCompiler } from '../../support/compiler';
import { writeFolder } from '../../support/folders';

const ROOT = resolve(__dirname, '../../..');
const LIBRARY = join(ROOT, 'lib/index.ts');
const PLUS = join(ROOT, 'lib/plus.ts');

/** Generates in this process, and gives the counts and the notes. */
export async function run(options: GenerateOptions, config?: string) {
  const problems = new Problems();
  const result = await generate(config, options, problems, new Progress({ write: () => true }));
  return { ...result, notes: problems.warnings.map(formatProblem) };
}

export function cli(args: string[], cwd = ROOT) {
  return spawnSync(process.execPath, [...COMMAND, ...args], { cwd, encoding: 'utf8' });
}

/** Every file under a folder, by its path from there. */
export function contents(folder: string): Record<string, string> {
  const paths = readdirSync(folder, { recursive: true, encoding: 'utf8' }).sort();
  const files = paths.filter((path) => statSync(join(folder, path)).isFile());
  return Object.fromEntries(
    files.map((path) => [path.replaceAll('\\', '/'), readFileSync(join(folder, path), 'utf8')]),
  );
}

export function edit(file: string, change: (text: string) => string) {
  const before = readFileSync(file, 'utf8');
  expect(change(before)).not.toBe(before);
  writeFileSync(file, change(before));
}

/** Compiles the folder's TypeScript strictly, and gives the errors. The JavaScript is left beside it. */
export function compile(folder: string): string[] {
  const roots = Object.keys(contents(folder)).filter((path) => path.endsWith('.ts'));
  const outDir = writeFolder({});
  const errors = runCompiler(folder, roots, {
    noUnusedLocals: true,
    noUncheckedIndexedAccess: true,
    exactOptionalPropertyTypes: true,
    isolatedModules: true,
    declaration: true,
    paths: BATISJS_PATHS,
    outDir,
  });
  const fromSource = (_: string, isPlus: string) => `require(${JSON.stringify(isPlus ? PLUS : LIBRARY)})`;
  for (const [path, text] of Object.entries(contents(outDir))) {
    if (path.endsWith('.js'))
      writeFileSync(join(folder, path), text.replace(/require\("batisjs(\/plus)?"\)/g, fromSource));
  }
  rmSync(outDir, { recursive: true });
  return errors.map(({ file, line, message }) => `${file}:${line}: ${message}`);
}

/** What the folder's index.ts exports. */
export function compileAndLoad(folder: string): any {
  expect(compile(folder)).toEqual([]);
  return jest.requireActual(join(folder, 'index.js'));
}

/** A generatorConfig.xml with these tables, and these other elements in its context. */
export function configXml(tables: string, more = '', attributes = '') {
  return `<generatorConfiguration>
<context id="shop" ${attributes}>${more}
  <javaModelGenerator targetPackage="shop.model" targetProject="src"/>
  <sqlMapGenerator targetPackage="xml" targetProject="src"/>
  <javaClientGenerator type="XMLMAPPER" targetPackage="shop.dao" targetProject="src"/>
  ${tables}
</context>
</generatorConfiguration>`;
}
