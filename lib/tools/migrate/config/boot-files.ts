import { basename, dirname, extname, join, posix, sep } from 'node:path';
import { Problems } from '../../../base/errors';
import type { Property } from '../../../runtime/config/sources/properties-file';
import { withoutHints } from '../../../runtime/config/sources/spring/config-locations';
import type { JavaFile } from '../../java-reader/java-file';
import { literalValue } from '../../java-reader/literals';
import { lastName, type Annotation, type ClassSyntax, type ElementValue, nodesIn } from '../../java-reader/syntax';
import type { Project, Resource } from '../project';
import { BOOT_FILE, isCopiedKey, readDocuments } from './rewrite';

/** All the files that a Spring Boot application may read its settings from, under any profile. */
export interface BootFiles {
  readonly files: readonly Resource[];
  /** Those of them that `@PropertySource` names. */
  readonly propertySources: readonly Resource[];
  readonly properties: readonly Property[];
  /** It also reads settings that are not in the project: from a configuration server, or a file of the machine's. */
  readonly readsOutside: boolean;
}

const BOOTSTRAP_FILE = /^bootstrap(-.+)?\.(ya?ml|properties)$/;

/** The locations that each `@PropertySource` of these files names. */
export function propertySourcesIn(files: readonly JavaFile[]): string[] {
  const namesIn = (value: ElementValue | undefined): unknown[] => {
    if (value?.kind === 'annotation') return namesIn(value.elements.get('value'));
    if (value?.kind === 'array') return value.items.flatMap(namesIn);
    return nodesIn(value?.value).map((node) => node.kind === 'literal' && literalValue(node.token));
  };
  const deep = (syntax: ClassSyntax): Annotation[] => [...syntax.annotations, ...syntax.nested.flatMap(deep)];
  return files
    .flatMap(({ outline }) => outline.classes.flatMap(deep))
    .filter(({ name }) => /^PropertySources?$/.test(lastName(name)))
    .flatMap(namesIn)
    .filter((name): name is string => typeof name === 'string' && /\.(properties|ya?ml)$/.test(name));
}

/** The resource that a location means on the classpath of these modules. The nearest module wins. */
export function resourceAt(
  location: string,
  modules: ReadonlySet<string>,
  { resources }: Project,
): Resource | undefined {
  const name = location.replace(/^(optional:)?(classpath\*?:)?\/?/, '');
  const found = resources.filter(({ path, root }) => path.slice(root.length + 1).replaceAll('\\', '/') === name);
  return [...modules].flatMap((module) => found.filter((each) => each.module === module))[0];
}

export function bootFilesOf(start: Resource, java: readonly JavaFile[], project: Project): BootFiles {
  const modules = project.build.reachOf(start.module);
  // Spring searches the top of the classpath, and the folder `config` there.
  const isSearched = ({ path, root }: Resource): boolean => [root, join(root, 'config')].includes(dirname(path));
  const isBeside = (each: Resource): boolean =>
    dirname(each.path) === dirname(start.path) ||
    (each.module === start.module && each.folder === start.folder && isSearched(each) && isSearched(start));
  const locations = propertySourcesIn(java.filter(({ path }) => modules.has(project.build.moduleOf(path))));
  const named = new Set(locations.flatMap((location) => resourceAt(location, modules, project) ?? []));
  const propertySources = [...named].filter(
    (each) => each !== start && propertiesIn(each).some(({ name }) => isCopiedKey(name)),
  );

  const beside = BOOT_FILE.test(basename(start.path)) ? project.resources.filter(isBeside) : [];
  const own = beside.filter(({ path }) => BOOT_FILE.test(basename(path)));
  const bootstrap = beside.filter(
    (each) => BOOTSTRAP_FILE.test(basename(each.path)) && propertiesIn(each).some(({ name }) => isCopiedKey(name)),
  );
  const libraries = own.length > 0 ? ofLibraries(modules, project) : [];
  const files = new Set([start, ...own, ...bootstrap, ...libraries, ...propertySources]);
  const deployed = join(project.root, start.module, 'config');
  let readsOutside =
    locations.some((location) => /^file:/.test(location)) ||
    beside.some(({ path }) => basename(path).startsWith('bootstrap.')) ||
    project.resources.some(
      (each) => each.path.startsWith(deployed + sep) && BOOT_FILE.test(basename(each.path)) && !files.has(each),
    );
  const properties: Property[] = [];
  for (const file of files) {
    const inFile = propertiesIn(file);
    properties.push(...inFile);
    const imports = inFile.filter(({ name }) => /^spring\.config\.import($|\[)/.test(name));
    for (const location of imports.flatMap(({ value }) => project.filtered(value, file).split(/\s*[,;]\s*/))) {
      const imported = importedBy(file, location, modules, project);
      for (const each of imported) files.add(each);
      if (imported.length === 0) readsOutside = true;
    }
  }
  return { files: [...files], propertySources, properties, readsOutside };
}

/** The files that an import may stand for, under any profile and whatever its placeholders come to. */
function importedBy(file: Resource, location: string, modules: ReadonlySet<string>, project: Project): Resource[] {
  const target = withoutHints(location.replace(/^optional:/, '')).name.replace(/\$\{[^}]*\}/g, '*');
  const prefix = /^classpath\*?:\/?/.exec(target)?.[0];
  if (!prefix && /^(\w+:|\/|\*$)/.test(target)) return [];
  const nameOf = ({ path, root }: Resource): string => path.slice(root.length + 1).replaceAll('\\', '/');
  const name = prefix ? target.slice(prefix.length) : posix.join(posix.dirname(nameOf(file)), target);
  const literal = (text: string): string => text.replace(/[^\w/*]/g, '\\$&').replaceAll('*', '[^/]*');
  const [stem, extension] = name.endsWith('/')
    ? [`${name}application`, '\\.(ya?ml|properties)']
    : [name.slice(0, name.length - extname(name).length), literal(extname(name))];
  const pattern = new RegExp(`^${literal(stem)}(-[^/]+)?${extension}$`);
  const found = project.resources.filter((each) => !each.path.endsWith('.xml') && pattern.test(nameOf(each)));
  // Of several with one name, the nearest module's is on the classpath first.
  const nearest = [...modules].flatMap((module) => found.filter((each) => each.module === module));
  const ordered = [
    ...found.filter(({ root }) => !prefix && root === file.root),
    ...(nearest.length > 0 ? nearest : found),
  ];
  return ordered.filter((each) => ordered.find((other) => nameOf(other) === nameOf(each)) === each);
}

/** The profiles' files of those modules that are no application themselves. Spring finds them on the classpath. */
function ofLibraries(modules: ReadonlySet<string>, { resources }: Project): Resource[] {
  const atTop = resources.filter(
    ({ path, root, module, isBuilt }) =>
      isBuilt && modules.has(module) && dirname(path) === root && BOOT_FILE.test(basename(path)),
  );
  const applications = atTop.filter(({ path }) => basename(path).startsWith('application.'));
  return atTop.filter(({ module }) => !applications.some((each) => each.module === module));
}

/** A file that can't be read is reported when it is copied. */
function propertiesIn({ path }: Resource): Property[] {
  return new Problems().attempt(() => readDocuments(path).flat()) ?? [];
}
