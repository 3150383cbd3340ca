import { spawnSync } from 'node:child_process';
import { readFileSync, rmSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { globSync } from 'tinyglobby';
import { COMMAND } from '../../support/command';
import { BATISJS_PATHS, compile } from '../../support/compiler';
import { writeFolder } from '../../support/folders';
import { process as transform } from '../../support/transform';

const ROOT = join(__dirname, '../../..');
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

/** In a process of its own, as users run it. */
export function migrate(project: string, out = join(folderOf(), 'db'), ...flags: string[]) {
  const command = [...COMMAND, 'migrate', project, '--out', out, ...flags];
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
export function compileErrors(path: string, options: object = {}) {
  return compile(dirname(path), [path], { ...options, noEmit: true, target: 'es2023', paths: BATISJS_PATHS }).map(
    ({ file, message }) => `${file}: ${message}`,
  );
}

/** Compiles a copy of what was written, against this batisjs, and gives the exports of its index.ts. */
export function importWritten(out: string): any {
  const files = Object.entries(contentsOf(out)).map(([path, text]) => {
    if (!path.endsWith('.ts')) return [path, path === 'package.json' ? '{}' : text];
    const source = text.replace(/'batisjs(\/\w+)?'/g, (_, entry = '') => JSON.stringify(join(ROOT, 'lib', entry)));
    const { code } = transform(source.replace(/(from '\.[^']*)\.ts'/g, "$1.js'"), path);
    return [path.replace(/ts$/, 'js'), code];
  });
  return jest.requireActual(join(folderOf(Object.fromEntries(files)), 'index.js'));
}
