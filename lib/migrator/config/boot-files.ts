import { basename, dirname } from 'node:path';
import type { Property } from '../../config/sources/properties-file';
import { Problems } from '../../errors';
import type { JavaFile } from '../../java/java-file';
import type { Project, Resource } from '../project';
import { BOOT_FILE, isDataLayerKey, readDocuments } from './rewrite';

/** All the files that a Spring Boot application may read its settings from, under any profile. */
export interface BootFiles {
  readonly files: readonly Resource[];
  /** Those of them that `@PropertySource` names. */
  readonly propertySources: readonly Resource[];
  readonly properties: readonly Property[];
  /** It also reads settings that are not in the project: from a configuration server, or a file of the machine's. */
  readonly readsOutside: boolean;
}

const PROPERTY_SOURCE = /@(?:[\w.]+\.)?PropertySource\s*\(([^)]*)\)/g;

/** The locations that each `@PropertySource` of these files names. */
export function propertySourcesIn(files: readonly JavaFile[]): string[] {
  return files
    .flatMap(({ outline }) => [...outline.code.matchAll(PROPERTY_SOURCE)])
    .flatMap(([, elements]) => [...elements!.matchAll(/"([^"]+\.(?:properties|ya?ml))"/g)].map(([, name]) => name!));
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
  const isBeside = ({ path, root, folder, module }: Resource): boolean =>
    dirname(path) === dirname(start.path) ||
    (module === start.module &&
      folder === start.folder &&
      dirname(path) === root &&
      dirname(start.path) === start.root);
  const locations = propertySourcesIn(java.filter(({ path }) => modules.has(project.build.moduleOf(path))));
  const named = new Set(locations.flatMap((location) => resourceAt(location, modules, project) ?? []));
  const propertySources = [...named].filter(
    (each) => each !== start && propertiesIn(each).some(({ name }) => isDataLayerKey(name)),
  );

  const beside = BOOT_FILE.test(basename(start.path)) ? project.resources.filter(isBeside) : [];
  const own = beside.filter(({ path }) => BOOT_FILE.test(basename(path)));
  const files = new Set([start, ...own, ...(own.length > 0 ? ofLibraries(modules, project) : []), ...propertySources]);
  let readsOutside =
    locations.some((location) => /^file:/.test(location)) ||
    beside.some(({ path }) => basename(path).startsWith('bootstrap.'));
  const properties: Property[] = [];
  for (const file of files) {
    const inFile = propertiesIn(file);
    properties.push(...inFile);
    const imports = inFile.filter(({ name }) => /^spring\.config\.import($|\[)/.test(name));
    for (const location of imports.flatMap(({ value }) => project.filtered(value, file).split(/\s*,\s*/))) {
      const imported =
        beside.find(({ path }) => basename(path) === location.replace(/^optional:/, '')) ??
        resourceAt(location, modules, project) ??
        resourceAt(location, new Set(project.resources.map(({ module }) => module)), project);
      if (imported && !imported.path.endsWith('.xml')) files.add(imported);
      else readsOutside = true;
    }
  }
  return { files: [...files], propertySources, properties, readsOutside };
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
