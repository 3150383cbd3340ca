import { spawnSync } from 'node:child_process';
import { readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { globSync } from 'tinyglobby';
import ts from 'typescript';
import { writeFolder } from '../support/folders';

const ROOT = join(__dirname, '../..');
export const LIBRARY = join(ROOT, 'fixtures/java/library');

const folders: string[] = [];
afterAll(() => folders.forEach((folder) => rmSync(folder, { recursive: true, force: true })));

export function folderOf(files: Record<string, string | Buffer> = {}) {
  const folder = writeFolder(files);
  folders.push(folder);
  return folder;
}

/** Java files by their class's name, each in its package and with MyBatis's annotations imported on line 1. */
export function java(classes: Record<string, string>) {
  const files = Object.entries(classes).map(([name, source]) => [
    `src/main/java/${name.replaceAll('.', '/')}.java`,
    `package ${name.slice(0, name.lastIndexOf('.'))}; import java.util.*; import org.apache.ibatis.annotations.*; ${source}`,
  ]);
  return Object.fromEntries(files) as Record<string, string>;
}

export const filesIn = (folder: string) => globSync('**', { cwd: folder, dot: true }).sort();
export const contentsOf = (folder: string) =>
  Object.fromEntries(filesIn(folder).map((path) => [path, readFileSync(join(folder, path), 'utf8')]));

/** In a process of its own, since jest can't load java-parser, which is an ES module. */
export function migrate(project: string, out = join(folderOf(), 'db'), ...flags: string[]) {
  const command = ['dist/cli/main.js', 'migrate', project, '--out', out, ...flags];
  const { status, stdout, stderr } = spawnSync(process.execPath, command, { cwd: ROOT, encoding: 'utf8' });
  const read = (path: string) => readFileSync(join(out, path), 'utf8');
  return { status, stdout, stderr, out, read };
}

export type Migrated = ReturnType<typeof migrate>;

/** The lines of the report that name this place. */
export const reported = ({ read }: Migrated, place: string) =>
  read('MIGRATION.md')
    .split('\n')
    .filter((line) => line.includes(place))
    .join('\n');

/** What `tsc --strict` says of this file. */
export function compileErrors(path: string, options: ts.CompilerOptions = {}) {
  const program = ts.createProgram([path], {
    ...options,
    strict: true,
    noEmit: true,
    skipLibCheck: true,
    target: ts.ScriptTarget.ES2023,
    module: ts.ModuleKind.Node20,
    typeRoots: [join(ROOT, 'node_modules/@types')],
    paths: {
      batisjs: [join(ROOT, 'lib/index.ts')],
      'batisjs/java': [join(ROOT, 'lib/java-runtime/index.ts')],
      'batisjs/*': [join(ROOT, 'lib/*.ts')],
    },
  });
  return program
    .getSourceFiles()
    .filter(({ fileName }) => !fileName.startsWith(ROOT))
    .flatMap((file) => [...program.getSyntacticDiagnostics(file), ...program.getSemanticDiagnostics(file)])
    .map(({ file, messageText }) => `${file?.fileName}: ${ts.flattenDiagnosticMessageText(messageText, ' ')}`);
}

/** Compiles a copy of what was written, against this batisjs, and gives the exports of its index.ts. */
export function importWritten(out: string): any {
  const compilerOptions = {
    target: ts.ScriptTarget.ES2022,
    module: ts.ModuleKind.CommonJS,
    rewriteRelativeImportExtensions: true,
  };
  const files = Object.entries(contentsOf(out)).map(([path, text]) => {
    if (!path.endsWith('.ts')) return [path, path === 'package.json' ? '{}' : text];
    const source = text.replace(/'batisjs(\/\w+)?'/g, (_, entry = '') =>
      JSON.stringify(join(ROOT, 'lib', entry.replace('java', 'java-runtime'))),
    );
    return [path.replace(/ts$/, 'js'), ts.transpileModule(source, { compilerOptions }).outputText];
  });
  return jest.requireActual(join(folderOf(Object.fromEntries(files)), 'index.js'));
}
