import { existsSync, realpathSync, statSync, type readdirSync, type Stats } from 'node:fs';
import { join, resolve } from 'node:path';
import { embedded } from '../../../base/support/embedded-files';
import { tinyglobby } from '../../../base/support/packages';

/** Dependencies, and the copies of resources that Maven, Gradle and IntelliJ make. */
const NOT_SEARCHED = ['node_modules', 'target/classes', 'target/test-classes', 'build/resources', 'out/production'];

const UNREACHABLE = /^(?:ENOENT|ENOTDIR|ENAMETOOLONG|ELOOP|EACCES|EPERM|EINVAL|EBUSY|ERR_INVALID_ARG_VALUE)$/;

function statOf(path: string): Stats | undefined {
  try {
    return statSync(path);
  } catch (error) {
    // As in Java, what can't be reached does not exist. A failing disk is no such answer.
    if (UNREACHABLE.test(String((error as NodeJS.ErrnoException).code))) return undefined;
    throw error;
  }
}

export function isFile(path: string): boolean {
  return embedded().isFile(path) || (statOf(path)?.isFile() ?? false);
}

export function isFolder(path: string): boolean {
  return embedded().isFolder(path) || (statOf(path)?.isDirectory() ?? false);
}

/** The one name of a file, by whichever links it is reached. */
export function realPath(path: string): string {
  return embedded().isFile(path) && !existsSync(path) ? resolve(path) : realpathSync.native(path);
}

/** The absolute form of a path or `file:` URL, which may be written with backslashes on any system. */
export function resolvePath(path: string, base = '.'): string {
  if (!/^file:/i.test(path)) {
    return existsSync(resolve(base, path)) ? resolve(base, path) : resolve(base, path.replaceAll('\\', '/'));
  }
  // Java also reads `file:relative/path` and unescaped characters, so the URL class won't do.
  const local = path
    .replaceAll('\\', '/')
    .replace(/^file:(?:\/\/(?:localhost)?(?=\/)|\/\/(?=\.|[a-z]:))?/i, '')
    .replace(/^\/(?=[a-z]:)/i, '')
    .replace(/(?:%[0-9a-f]{2})+/gi, (escapes) => Buffer.from(escapes.replaceAll('%', ''), 'hex').toString());
  return resolve(base, local);
}

/** The XML files that an absolute glob matches, or that lie anywhere under a folder, in a stable order. */
export function findXmlFiles(pattern: string): string[] {
  if (isFolder(pattern)) return findXmlFiles(join(pattern, '**/*'));
  return findFiles(pattern).filter((path) => !pattern.endsWith('*') || /\.xml$/i.test(path));
}

/** The files that an absolute glob matches, in a stable order. */
export function findFiles(pattern: string): string[] {
  return expand(pattern, false);
}

/** The folder of this absolute name, or those that it matches as a glob. */
export function findFolders(pattern: string): string[] {
  return isFolder(pattern) ? [pattern] : expand(pattern, true);
}

function expand(pattern: string, onlyDirectories: boolean): string[] {
  // Folders that exist are taken literally: `Program Files (x86)` is no pattern.
  let folder = pattern;
  while (!isFolder(folder) && folder !== join(folder, '..')) folder = join(folder, '..');
  const glob = pattern.slice(folder.length).replaceAll('\\', '/').replace(/^\//, '');
  if (!/[*?[{(]/.test(glob)) return [];
  const ignore = NOT_SEARCHED.filter((name) => !glob.includes(name)).map((name) => `**/${name}/**`);
  const { globSync } = tinyglobby();
  const options = { cwd: folder, ignore, onlyDirectories, expandDirectories: false };
  const fs = { readdirSync: listEmbedded as unknown as typeof readdirSync };
  const found = [
    ...globSync(glob, options),
    ...(embedded().isFolder(folder) ? globSync(glob, { ...options, fs }) : []),
  ];
  return [...new Set(found)].sort().map((path) => resolve(folder, path));
}

/** As much of `readdirSync` as a glob uses. */
function listEmbedded(folder: string): object[] {
  const files = embedded();
  return files.namesIn(folder).map((name) => ({
    name,
    isFile: () => files.isFile(join(folder, name)),
    isDirectory: () => files.isFolder(join(folder, name)),
    isSymbolicLink: () => false,
  }));
}
