import { dirname, join, resolve } from 'node:path';
import type { Problems } from '../../../base/errors';
import { findFolders, findXmlFiles, isFile, isFolder, resolvePath } from './paths';

const CLASSPATH_PREFIX = /^classpath\*?:/;

export function isClasspathLocation(location: string): boolean {
  return CLASSPATH_PREFIX.test(location);
}

/** The scheme of a URL that is neither a file nor on the classpath. Such a URL is never opened, nor shown. */
export function remoteScheme(location: string): string | undefined {
  return /^(?!file:|classpath:)([a-z][a-z0-9+.-]+):/i.exec(location)?.[1];
}

/** The folders that stand in for Java's classpath. */
export class Classpath {
  constructor(readonly folders: readonly string[]) {}

  static of(option: string | readonly string[], problems: Problems): Classpath {
    const folders = [option].flat().flatMap((entry) => {
      const pattern = resolvePath(entry);
      const found = findFolders(pattern);
      const advice = 'A build must copy its files there, or carry them in the files option.';
      if (found.length === 0)
        problems.error('missing-file', `The classpath entry ${pattern} is not a folder. ${advice}`);
      return found;
    });
    return new Classpath(folders);
  }

  static around(config: string | undefined): Classpath {
    const enclosing = config && /^.*[\\/]src[\\/](?:main|test)[\\/]resources(?=[\\/])/.exec(config)?.[0];
    const webRoot = config && /^.*(?=[\\/]WEB-INF[\\/])/.exec(config)?.[0];
    const web = webRoot ? [webRoot, join(webRoot, 'WEB-INF/classes'), join(webRoot, '../resources')] : [];
    const folders = [config && dirname(config), enclosing, ...web, resolve(), resolve('src/main/resources')];
    return new Classpath([...new Set(folders.filter((folder): folder is string => !!folder && isFolder(folder)))]);
  }

  /** The first file of this name. A `file:` URL is a path instead. */
  findFile(resource: string): string | undefined {
    return this.#candidates(resource).find(isFile);
  }

  /** The XML files that a name, folder or pattern stands for: in every folder for `classpath*:`, else in the first. */
  findAll(pattern: string): string[] {
    const found = this.#candidates(pattern).map((path) => (isFile(path) ? [path] : findXmlFiles(path)));
    return pattern.startsWith('classpath*:') ? found.flat() : (found.find((files) => files.length > 0) ?? []);
  }

  /** Ends a message that something is missing. */
  describeSearch(resource: string): string {
    if (/^file:/i.test(resource)) return `Looked for ${resolvePath(resource)}.`;
    return `Looked in ${this.folders.join(', ')}. The classpath option names other folders.`;
  }

  #candidates(resource: string): string[] {
    if (/^file:/i.test(resource)) return [resolvePath(resource)];
    const name = resource.replace(CLASSPATH_PREFIX, '').replaceAll('\\', '/');
    return this.folders.map((folder) => join(folder, name));
  }
}
