import { basename, dirname, extname, join } from 'node:path';
import { isClasspathLocation, remoteScheme } from '../classpath';
import type { Load } from '../load';
import { isFile, resolvePath } from '../paths';
import { readPropertiesDocuments, type Property } from '../properties-file';
import { activeProfiles, matchesProfiles, profilesInConditions } from './profiles';
import { documentList, splitList, SpringProperties } from './spring-properties';
import { readYamlDocuments } from './yaml-file';

/** The last wins. */
const EXTENSIONS = ['.yaml', '.yml', '.properties'];

export function isBootFile(path: string): boolean {
  return EXTENSIONS.includes(extname(path).toLowerCase());
}

/** Reads an `application.yml` or `.properties` with its imports, and the files of the active profiles beside it. */
export function readBootFiles(path: string, load: Load): SpringProperties {
  const filesNamed = (name: string): string[] =>
    EXTENSIONS.map((extension) => join(dirname(path), name + extension)).filter(isFile);
  const ownName = basename(path, extname(path));
  // A profile's file holds only what differs, so naming it means the application under that profile.
  const ownProfile = filesNamed('application').length > 0 ? /^application-(.+)/.exec(ownName)?.[1] : undefined;
  const name = ownProfile === undefined ? ownName : 'application';
  const base = filesNamed(ownName).includes(path) ? filesNamed(name) : [path];

  const chosen = [...(load.options.profiles ?? []), ...(ownProfile === undefined ? [] : [ownProfile])];
  const reader = new BootReader(path, load);
  // A build may keep the profiles' files in a resource folder of their own.
  const ofProfile = (profile: string): string[] => {
    const beside = filesNamed(`${name}-${profile}`);
    if (beside.length > 0) return beside;
    return EXTENSIONS.flatMap((extension) => findMerged(`${name}-${profile}${extension}`, path, load) ?? []);
  };
  load.usedOptions.add('propertySources');
  const lowest = (load.options.propertySources ?? []).flatMap((each) =>
    isClasspathLocation(each) ? (load.requireFile(each, undefined) ?? []) : resolvePath(each),
  );
  const profiles = activeProfiles(reader.read(base), chosen, load);
  const properties = reader.read([...lowest, ...base, ...profiles.flatMap(ofProfile)], profiles);
  load.spring = { properties, profiles };

  for (const profile of chosen) {
    const isGroup = properties.list(`spring.profiles.group.${profile}`).length > 0;
    if (profile === 'default' || isGroup || reader.mentioned.has(profile)) continue;
    if (ofProfile(profile).length > 0 || profilesInConditions(load).includes(profile)) continue;
    load.problems.warn('unknown-profile', `No file or document beside ${path} is for the profile "${profile}".`);
  }
  return properties;
}

class BootReader {
  /** The profiles that some document's condition names. */
  readonly mentioned = new Set<string>();
  readonly #parsed = new Map<string, Property[][]>();
  readonly #path: string;
  readonly #load: Load;

  constructor(path: string, load: Load) {
    this.#path = path;
    this.#load = load;
  }

  /** Until the profiles are known, documents that depend on them are left out. */
  read(files: readonly string[], profiles?: readonly string[]): SpringProperties {
    const properties = new SpringProperties(this.#load.givenProperties, { file: this.#path, line: 1, column: 1 });
    const seen = new Set<string>();
    const addFile = (file: string): void => {
      if (seen.has(file)) return;
      seen.add(file);
      for (const document of this.#documentsOf(file)) {
        if (document.length === 0 || !this.#applies(document, profiles)) continue;
        properties.add(document);
        for (const entry of documentList(document, 'spring.config.import')) {
          const imports = splitList({ ...entry, value: properties.fill(entry.value, entry.location) });
          imports.flatMap((one) => this.#findImport(one, profiles !== undefined) ?? []).forEach(addFile);
        }
      }
    };
    files.forEach(addFile);
    return properties;
  }

  #documentsOf(file: string): Property[][] {
    const isYaml = /\.ya?ml$/i.test(file);
    if (!this.#parsed.has(file))
      this.#parsed.set(file, isYaml ? readYamlDocuments(file) : readPropertiesDocuments(file, this.#load.problems));
    return this.#parsed.get(file)!;
  }

  #applies(document: readonly Property[], profiles: readonly string[] | undefined): boolean {
    const [platform] = documentList(document, 'spring.config.activate.on-cloud-platform');
    if (platform && platform.value.toLowerCase() !== cloudPlatform()) return false;
    const conditions = ['spring.config.activate.on-profile', 'spring.profiles']
      .flatMap((key) => documentList(document, key))
      .flatMap((condition) => splitList(condition));
    for (const { value } of conditions) value.split(/[\s()&|!]+/).forEach((name) => this.mentioned.add(name));
    return conditions.length === 0 || conditions.some((condition) => profiles && matchesProfiles(condition, profiles));
  }

  #findImport({ value, location }: Property, report: boolean): string | undefined {
    const { classpath, problems } = this.#load;
    const target = value.replace(/^optional:/, '').replace(/\[\.properties\]$/, '');
    const scheme = remoteScheme(target);
    if (scheme !== undefined) {
      const message = `The ${scheme}: import is not read. Give what it holds in the properties option.`;
      if (report) problems.warn('remote-url', message, location);
      return undefined;
    }
    const onClasspath = isClasspathLocation(target) || /^file:/i.test(target);
    const path = onClasspath ? classpath.findFile(target) : resolvePath(target, dirname(location.file));
    if (path !== undefined && isFile(path)) return path;
    const merged = onClasspath ? undefined : findMerged(target, location.file, this.#load);
    if (merged !== undefined) return merged;
    if (report && !value.startsWith('optional:')) {
      const searched = onClasspath ? classpath.describeSearch(target) : `Looked for ${path}.`;
      problems.error('missing-file', `Can't find the import ${target}. ${searched}`, location);
    }
    return undefined;
  }
}

/**
 * Java's build merges its resource folders, so a file that is "beside" one at the top of the classpath may be in any of
 * them. A folder with an `application` file of its own is another application's.
 */
function findMerged(name: string, beside: string, { classpath, options }: Load): string | undefined {
  if (options.classpath === undefined || !classpath.folders.includes(dirname(beside))) return undefined;
  const isApplication = (folder: string): boolean =>
    EXTENSIONS.some((each) => isFile(join(folder, `application${each}`)));
  return classpath.folders
    .filter((folder) => !isApplication(folder))
    .map((folder) => join(folder, name))
    .find(isFile);
}

function cloudPlatform(): string {
  return process.env.KUBERNETES_SERVICE_HOST && process.env.KUBERNETES_SERVICE_PORT ? 'kubernetes' : 'none';
}
