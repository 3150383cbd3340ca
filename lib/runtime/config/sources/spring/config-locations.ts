import { dirname, extname, join, relative, resolve, sep } from 'node:path';
import { ConfigurationError, Problems } from '../../../../base/errors';
import { LIMITS } from '../../../../base/support/limits';
import { childElements, decodeText, peekRootName, readBytes, readXmlFile, SourceText } from '../../../../base/xml';
import { isClasspathLocation } from '../classpath';
import type { Load } from '../load';
import { findFiles, findFolders, isFile, isFolder, realPath, resolvePath } from '../paths';
import { parseProperties, readPropertiesDocuments, type Property } from '../properties-file';
import { textOf } from './beans';
import { parseYaml, readYamlDocuments } from './yaml-file';

/** The last wins. */
export const EXTENSIONS = ['.yaml', '.yml', '.xml', '.properties'];

/** Something that Spring Boot reads properties from. */
export interface ConfigResource {
  /** The same by whichever location it is reached. */
  readonly id: string;
  /** For a file. */
  readonly path?: string;
  /** The profile whose own file it is. */
  readonly profile?: string | undefined;
  read(): Property[][];
}

/** A file, a folder or the like, as `spring.config.import` or `spring.config.location` names it. */
export interface ConfigLocation {
  /** Those of a profile, or without one the plain ones. The last wins. */
  resources(profile?: string): ConfigResource[];
  /** Where it was looked for, if it is not there. */
  readonly missing?: string | undefined;
}

/** What stands in brackets after a file's name. */
interface Hints {
  readonly extension?: string | undefined;
  readonly encoding?: string | undefined;
}

/** Finds what the locations of one application stand for. */
export class ConfigLocations {
  constructor(
    /** The folder that stands for the top of Java's classpath. */
    private readonly home: string,
    private readonly load: Load,
  ) {}

  /** The files of these names in each folder. */
  inFolders(folders: readonly string[], names: readonly string[]): ConfigLocation {
    return {
      resources: (profile) =>
        folders
          .flatMap((folder) => names.flatMap((name) => filesNamed(folder, withProfile(name, profile))))
          .map((path) => this.#file(path, profile)),
    };
  }

  /** A folder of the classpath. A build may keep the profiles' files in a resource folder of their own. */
  onClasspath(folder: string, names: readonly string[]): ConfigLocation {
    const find = (name: string, profile: string | undefined): string[] => {
      const own = filesNamed(this.home, name);
      if (own.length > 0 || profile === undefined || names.includes('bootstrap')) return own;
      return EXTENSIONS.flatMap((each) => this.#findMerged(name + each, this.home) ?? []).filter(isPropertySource);
    };
    return {
      resources: (profile) =>
        names
          .flatMap((name) => find(join(folder, withProfile(name, profile)), profile))
          .map((path) => this.#file(path, profile)),
    };
  }

  /** One file by its path, with no variants for profiles. */
  exactly(path: string): ConfigLocation {
    return { resources: (profile) => (profile === undefined ? [this.#file(path)] : []) };
  }

  /** `target` is without `optional:`. `base` is the folder that a relative one starts from. */
  named(target: string, base: string, names: readonly string[]): ConfigLocation {
    if (target.startsWith('configtree:')) return configTrees(resolvePath(target.slice('configtree:'.length)));
    const { name, hints } = withoutHints(target.replace(/^resource:/, ''));
    if (name.startsWith('env:')) return variable(name.slice('env:'.length), hints);
    const searched = isClasspathLocation(name)
      ? this.load.classpath.describeSearch(name)
      : `Looked for ${resolvePath(name, base)}.`;

    if (/[\\/]$/.test(name)) {
      const found = this.#candidates(name, base).map(findFolders);
      const folders = found.find(({ length }) => length > 0) ?? [];
      return { ...this.inFolders(folders, names), missing: folders.length === 0 ? searched : undefined };
    }
    const extension = hints.extension === undefined ? extname(name) : '';
    const resources = (profile?: string): ConfigResource[] => {
      const variant = withProfile(name.slice(0, name.length - extension.length), profile) + extension;
      const found = this.#candidates(variant, base).map((path) =>
        isFile(path) ? [path] : path.includes('*') ? findFiles(path) : [],
      );
      return (found.find(({ length }) => length > 0) ?? []).map((path) => this.#file(path, profile, hints));
    };
    const advice = this.#candidates(name, base).some(isFolder) ? " A folder's name must end in a slash." : '';
    return { resources, missing: resources().length === 0 ? searched + advice : undefined };
  }

  /** The first that is there counts. */
  #candidates(name: string, base: string): string[] {
    if (isClasspathLocation(name)) {
      const rest = name.slice(name.indexOf(':') + 1).replaceAll('\\', '/');
      return this.load.classpath.folders.map((folder) => resolve(join(folder, rest)));
    }
    const merged = /^file:/i.test(name) ? undefined : this.#findMerged(name, base);
    return [resolvePath(name, /^file:/i.test(name) ? '.' : base), ...(merged === undefined ? [] : [merged])];
  }

  /**
   * Java's build merges its resource folders, so a file that is "beside" one at the top of the classpath may be in any of
   * them. A folder with an `application` file of its own is another application's.
   */
  #findMerged(name: string, beside: string): string | undefined {
    const { classpath, options } = this.load;
    if (options.classpath === undefined || !classpath.folders.includes(beside)) return undefined;
    return classpath.folders
      .filter((folder) =>
        [folder, dirname(join(folder, name))].every((each) => filesNamed(each, 'application').length === 0),
      )
      .map((folder) => join(folder, name))
      .find(isFile);
  }

  #file(path: string, profile?: string, hints: Hints = {}): ConfigResource {
    const read = (): Property[][] => {
      const extension = (hints.extension ?? extname(path)).toLowerCase();
      if (extension === '.xml') return [readXmlProperties(path)];
      if (hints.encoding !== undefined) return parse(new SourceText(decode(path, hints.encoding), path), extension);
      if (isYaml(extension)) return readYamlDocuments(path);
      if (extension !== '.properties') {
        const message = `Spring can't tell this file's format, so it is read as .properties. Add [.yaml] or [.properties] to its location.`;
        this.load.problems.warn('unknown-format', message, { file: path, line: 1, column: 1 });
      }
      return readPropertiesDocuments(path, this.load.problems).map(withListsExpanded);
    };
    return { id: isFile(path) ? realPath(path) : path, path, profile, read };
  }
}

/** The last wins. */
export function filesNamed(folder: string, name: string): string[] {
  return EXTENSIONS.map((extension) => join(folder, name + extension)).filter(isPropertySource);
}

/** An `application.xml` is more often a file of beans than one of properties. */
function isPropertySource(path: string): boolean {
  return isFile(path) && (!path.endsWith('.xml') || new Problems().attempt(() => peekRootName(path)) === 'properties');
}

const isYaml = (extension: string): boolean => extension === '.yml' || extension === '.yaml';

const withProfile = (name: string, profile: string | undefined): string =>
  profile === undefined ? name : `${name}-${profile}`;

/** `store[.yaml]`, or `store[extension=.yaml][encoding=utf-8]`. */
export function withoutHints(target: string): { name: string; hints: Hints } {
  const hints: Record<string, string> = {};
  let name = target;
  for (let match; (match = /\[(?:(extension|encoding)=([^[\]]+)|(\.\w+))\]$/.exec(name));) {
    hints[match[1] ?? 'extension'] = match[2] ?? match[3]!;
    name = name.slice(0, match.index);
  }
  return { name, hints };
}

function parse(source: SourceText, extension: string): Property[][] {
  return isYaml(extension) ? parseYaml(source) : parseProperties(source).map(withListsExpanded);
}

function decode(path: string, encoding: string): string {
  const bytes = readBytes(path, LIMITS.propertyFileBytes);
  try {
    return new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch (cause) {
    const message = `The file can't be read in the encoding ${encoding}, which its location names.`;
    throw new ConfigurationError([{ rule: 'encoding', message, location: { file: path, line: 1, column: 1 } }], cause);
  }
}

/** In Spring Boot's properties files, `key[]=a,b` is short for `key[0]=a` and `key[1]=b`. */
function withListsExpanded(document: Property[]): Property[] {
  return document.flatMap((property) => {
    const { name, value } = property;
    if (!name.endsWith('[]')) return [property];
    return value.split(',').map((item, i) => ({ ...property, name: `${name.slice(0, -2)}[${i}]`, value: item.trim() }));
  });
}

function readXmlProperties(path: string): Property[] {
  const root = readXmlFile(path);
  if (root.name !== 'properties') {
    const message = `An XML file that Spring Boot imports holds <properties>, but this one holds <${root.name}>.`;
    throw new ConfigurationError([{ rule: 'not-a-configuration', message, location: root.location }]);
  }
  return childElements(root, 'entry').map((entry) => ({
    name: entry.attributes.key ?? '',
    value: textOf(entry),
    location: entry.location,
  }));
}

/** `env:NAME`: a whole file within an environment variable. */
function variable(name: string, { extension = '.properties' }: Hints): ConfigLocation {
  const text = process.env[name];
  if (text === undefined) return { resources: () => [], missing: 'That environment variable is not set.' };
  const resource = { id: `env:${name}`, read: () => parse(new SourceText(text, `env:${name}`), extension) };
  return { resources: (profile) => (profile === undefined ? [resource] : []) };
}

/** `configtree:`: folders in which each file is one value, as Kubernetes and Docker mount their secrets. */
function configTrees(pattern: string): ConfigLocation {
  const folders = findFolders(pattern);
  const resources = folders.map((folder) => ({
    id: `configtree:${folder}`,
    read: () => [findFiles(join(folder, '**/*')).map((path) => treeValue(folder, path))],
  }));
  return {
    resources: (profile) => (profile === undefined ? resources : []),
    missing: folders.length === 0 ? `Looked for the folder ${pattern}.` : undefined,
  };
}

function treeValue(folder: string, path: string): Property {
  return {
    name: relative(folder, path).replaceAll(sep, '.'),
    location: { file: path, line: 1, column: 1 },
    // Read only when it is asked for, since the folder may also hold key stores and others' secrets.
    get value() {
      const text = decodeText(readBytes(path, LIMITS.propertyFileBytes), path, { orLatin1: true });
      return text.indexOf('\n') === text.length - 1 ? text.replace(/\r?\n$/, '') : text;
    },
  };
}

/** The folder that an import within this resource starts from. */
export function folderOf(importer: ConfigResource | undefined): string {
  return importer?.path === undefined ? resolve() : dirname(importer.path);
}
