import { posix } from 'node:path';
import { Problems } from '../../base/errors';
import { childElements, parseXml, type XmlElement } from '../../base/xml';

/** A folder that Maven copies to the classpath. */
export interface ResourceFolder {
  /** From the project's root, as `module` is. */
  readonly path: string;
  readonly module: string;
  /** Matches the folders that other Maven profiles would take in its place. */
  readonly alternatives: RegExp | undefined;
  /** Whether Maven fills the placeholders of the file at this path from the folder. */
  isFiltered(name: string): boolean;
}

const BASE_FOLDER = /^\$\{(project\.)?basedir\}\//;

const below = (elements: readonly XmlElement[], ...path: string[]): XmlElement[] =>
  path.reduce((level, name) => level.flatMap((each) => childElements(each, name)), [...elements]);

const textOf = (element: XmlElement | undefined): string =>
  (element?.children ?? [])
    .flatMap((child) => (child.type === 'text' ? child.text : []))
    .join('')
    .trim();

const valueOf = (element: XmlElement, ...path: string[]): string => textOf(below([element], ...path)[0]);

const folderOf = (path: string): string => posix.dirname(path).replace(/^\.$/, '');

const escaped = (text: string): string => text.replace(/[.+?^${}()|[\]\\]/g, '\\$&');

function antPattern(pattern: string): RegExp {
  const steps = escaped(pattern.replace(/\/$/, '/**')).replace(/\*\*\/|\*\*|\*/g, (stars) =>
    stars === '*' ? '[^/]*' : stars === '**' ? '.*' : '(.*/)?',
  );
  return new RegExp(`^${steps}$`);
}

/** What the Maven or Gradle files say of a project's modules, with the profiles that are active by default. */
export class Build {
  /** By the module's folder, from the project's root. */
  readonly #poms = new Map<string, XmlElement>();
  readonly #scripts = new Map<string, string>();
  readonly #byArtifact = new Map<string, string>();

  /** `files` has each build file's text, by its path from the root. `readFilter` gives the values of a filter file. */
  constructor(
    files: ReadonlyMap<string, string>,
    private readonly readFilter: (path: string) => readonly { name: string; value: string }[],
  ) {
    for (const [path, text] of files) {
      if (path.includes('.gradle')) this.#scripts.set(folderOf(path), text);
      const pom = path.endsWith('pom.xml') ? new Problems().attempt(() => parseXml(text.trimStart(), path)) : undefined;
      if (!pom) continue;
      this.#poms.set(folderOf(path), pom);
      this.#byArtifact.set(valueOf(pom, 'artifactId'), folderOf(path));
    }
  }

  /** The folder of the nearest build file above a path. */
  moduleOf(path: string): string {
    let folder = folderOf(path);
    while (folder !== '' && !this.#poms.has(folder) && !this.#scripts.has(folder)) folder = folderOf(folder);
    return folder;
  }

  /** A module, and those of the project that it depends on, however indirectly. */
  reachOf(module: string): Set<string> {
    const reach = new Set([module]);
    for (const each of reach) {
      for (const dependency of below(this.#sections(each), 'dependencies', 'dependency')) {
        const found = this.#byArtifact.get(valueOf(dependency, 'artifactId'));
        if (found !== undefined && valueOf(dependency, 'scope') !== 'test') reach.add(found);
      }
      for (const [, name] of this.#scripts.get(each)?.matchAll(/\bproject\(\s*(?:path\W+)?["']:([^"']+)/g) ?? []) {
        const path = name!.replaceAll(':', '/');
        reach.add([...this.#scripts.keys()].find((folder) => `/${folder}`.endsWith(`/${path}`)) ?? path);
      }
    }
    return reach;
  }

  resourceFolders(): ResourceFolder[] {
    return [...this.#poms.keys()].flatMap((module) => {
      const declared = this.#lineOf(module)
        .map((pom) => below(activeParts(pom), 'build', 'resources', 'resource'))
        .find(({ length }) => length > 0);
      return (declared ?? []).map((resource) => this.#resourceFolder(resource, module));
    });
  }

  /** Fills `@name@` as the build would, and `${name}` too where `withDollars` and Spring Boot's parent leaves that on. */
  filter(text: string, module: string, withDollars: boolean): string {
    const properties = this.propertiesOf(module);
    const line = this.#lineOf(module);
    const isOff = line.some(
      (pom) => valueOf(pom, 'parent', 'artifactId') === 'spring-boot-starter-parent' || turnsDollarsOff(pom),
    );
    const pattern = withDollars && !isOff ? /@([\w.-]+)@|\$\{([\w.-]+)\}/g : /@([\w.-]+)@/g;
    return text.replace(pattern, (whole, first?: string, second?: string) => properties.get(first ?? second!) ?? whole);
  }

  propertiesOf(module: string): Map<string, string> {
    const written = new Map(
      below(this.#sections(module), 'properties')
        .flatMap((each) => childElements(each))
        .map((each) => [each.name, textOf(each)]),
    );
    const pom = this.#poms.get(module);
    for (const name of ['artifactId', 'name', 'version']) {
      if (pom && valueOf(pom, name)) written.set(`project.${name}`, valueOf(pom, name));
    }
    const filled = (value: string, depth = 0): string =>
      value.replace(/\$\{([\w.-]+)\}/g, (whole, name: string) =>
        written.has(name) && depth < 4 && value.length < 10_000 ? filled(written.get(name)!, depth + 1) : whole,
      );
    const ofFilters = below(this.#sections(module), 'build', 'filters', 'filter')
      .map((each) => filled(textOf(each)).replace(BASE_FOLDER, ''))
      .flatMap((path) => this.readFilter(posix.join(module, path)));
    // The pom's own properties win over its filter files, and a later file over an earlier.
    for (const { name, value } of ofFilters.reverse()) if (!written.has(name)) written.set(name, value);
    return new Map([...written].map(([name, value]) => [name, filled(value)]));
  }

  #resourceFolder(resource: XmlElement, module: string): ResourceFolder {
    const written = valueOf(resource, 'directory').replace(BASE_FOLDER, '').replace(/\/$/, '');
    const properties = this.propertiesOf(module);
    const path = written.replace(/\$\{([\w.-]+)\}/g, (whole, name: string) => properties.get(name) ?? whole);
    const [includes, excludes] = ['include', 'exclude'].map((name) =>
      below([resource], `${name}s`, name).map((each) => antPattern(textOf(each))),
    ) as [RegExp[], RegExp[]];
    const parts = posix.join(module, written).split(/\$\{[^}]*\}/);
    const varies = path !== written && !path.includes('${') && !/^(src\/main\/)?\$/.test(written);
    return {
      path: posix.join(module, path),
      module,
      alternatives: varies ? new RegExp(`^${parts.map(escaped).join('[^/]+')}/`) : undefined,
      isFiltered: (name) =>
        valueOf(resource, 'filtering') === 'true' &&
        (includes.length === 0 || includes.some((each) => each.test(name))) &&
        !excludes.some((each) => each.test(name)),
    };
  }

  /** The module's pom, then its parents in the project. */
  #lineOf(module: string): XmlElement[] {
    const line = new Set(this.#poms.has(module) ? [this.#poms.get(module)!] : []);
    for (const pom of line) {
      const name = valueOf(pom, 'parent', 'artifactId');
      if (name !== '' && this.#byArtifact.has(name)) line.add(this.#poms.get(this.#byArtifact.get(name)!)!);
    }
    return [...line];
  }

  /** All that applies to a module. A later one wins. */
  #sections(module: string): XmlElement[] {
    return this.#lineOf(module).reverse().flatMap(activeParts);
  }
}

function activeParts(pom: XmlElement): XmlElement[] {
  const profiles = below([pom], 'profiles', 'profile');
  return [pom, ...profiles.filter((each) => valueOf(each, 'activation', 'activeByDefault') === 'true')];
}

function turnsDollarsOff(pom: XmlElement): boolean {
  const builds = below([pom], 'build');
  const plugins = below([...builds, ...below(builds, 'pluginManagement')], 'plugins', 'plugin');
  return plugins.some((each) => valueOf(each, 'configuration', 'useDefaultDelimiters') === 'false');
}
