import { describeValue, isObject } from '../../../base/support/values';
import { isClasspathLocation } from './classpath';
import type { Load } from './load';
import { findXmlFiles, isFile, resolvePath } from './paths';

/** Reads the `mappers` option: texts, paths, folders, globs and classpath patterns. */
export function readMappersOption(load: Load): void {
  const entries: readonly unknown[] = [load.options.mappers ?? []].flat();
  entries.forEach((entry, i) => {
    if (typeof entry === 'string' && entry.trim() !== '' && !entry.trimStart().startsWith('<')) addPattern(entry, load);
    else if (isObject(entry) && typeof entry.xml === 'string') {
      load.mappers.addText(entry.xml, typeof entry.file === 'string' ? entry.file : `mappers[${i}]`);
    } else {
      const given = typeof entry === 'string' ? 'no path' : describeValue(entry);
      load.problems.error('invalid-option', `mappers[${i}] is ${given}. Give a path, a glob or { xml: text }.`);
    }
  });
}

function addPattern(pattern: string, load: Load): void {
  const { classpath, mappers, problems } = load;
  if (load.refusesRemote(pattern, undefined)) return;
  const onClasspath = isClasspathLocation(pattern);
  const path = resolvePath(pattern);
  if (!onClasspath && isFile(path)) return mappers.addFile(path);
  if (mappers.addMatches(onClasspath ? classpath.findAll(pattern) : findXmlFiles(path))) return;
  const searched = onClasspath ? classpath.describeSearch(pattern) : `Looked for ${path}.`;
  problems.error('missing-file', `No mapper file matches ${pattern}. ${searched}`, undefined, pattern);
}

/** Loads the packages' files, and keeps only those mapper classes that are still without one. */
export function settleMapperNames({ classpath, mappers, mapperPackages, sources, problems }: Load): void {
  const empty = mapperPackages.filter(
    ({ name }) => !mappers.addMatches(classpath.findAll(`classpath*:${name.replaceAll('.', '/')}/**/*.xml`)),
  );
  const namespaces = mappers.namespaces();
  for (const { name, location } of empty) {
    // Spring allows wildcards in a package's name.
    const prefix = `${name}.`.split('*')[0]!;
    if (namespaces.some((namespace) => namespace.startsWith(prefix))) continue;
    const message = `The package ${name} has no mapper file. ${classpath.describeSearch(name)}`;
    problems.warn('empty-package', message, location);
  }
  sources.mapperClasses = sources.mapperClasses.filter(({ name }) => !namespaces.includes(name));
}
