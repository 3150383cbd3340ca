import { existsSync, mkdirSync, realpathSync, writeFileSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { isFile } from '../../runtime/config/sources/paths';
import { count, UsageError } from '../terminal';
import type { Project } from './project';

/** The absolute path without links, whether or not it exists yet. */
export function realPath(path: string): string {
  const absolute = resolve(path);
  return existsSync(absolute) ? realpathSync(absolute) : join(realPath(dirname(absolute)), basename(absolute));
}

/** Writes all the files, or none when one is there already or would change the Java project. */
export function writeOutput(
  out: string,
  files: ReadonlyMap<string, Buffer | string>,
  project: Project,
  force: boolean,
): void {
  if (isFile(out)) throw new UsageError(`${out} is a file. Give --out a folder.`);
  const isJavas = (path: string): boolean => {
    const name = project.nameOf(realPath(path));
    return name === '' || (!name.startsWith('..') && /(^|\/)src(\/(main|test)(\/|$)|$)/.test(name));
  };
  if (isJavas(out))
    throw new UsageError(`${out} is the Java project's own, which is never changed. Give --out another folder.`);
  const existing = [...files.keys()].filter((path) => existsSync(join(out, path)));
  if (existing.length > 0 && !force) {
    const which = `${count(existing.length, 'file')} in ${out}, such as ${existing[0]}`;
    throw new UsageError(`This would overwrite ${which}. Nothing was written. Add --force to overwrite.`);
  }
  for (const [path, content] of files) {
    mkdirSync(dirname(join(out, path)), { recursive: true });
    writeFileSync(join(out, path), content);
  }
}
