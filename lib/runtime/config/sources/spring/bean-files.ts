import { dirname } from 'node:path';
import { childElements, readXmlFile, type XmlElement } from '../../../../base/xml';
import { isClasspathLocation } from '../classpath';
import type { Load } from '../load';
import { findXmlFiles, isFile, resolvePath } from '../paths';
import { activeProfiles, matchesProfiles, profilesInConditions } from './profiles';
import { splitList, type SpringProperties } from './spring-properties';

/** An element's name without its prefix, which each file chooses for itself. */
export function tagOf({ name }: XmlElement): string {
  return name.slice(name.indexOf(':') + 1);
}

export function childrenTagged(parent: XmlElement, ...tags: string[]): XmlElement[] {
  return childElements(parent).filter((child) => tags.includes(tagOf(child)));
}

/** The definitions of a beans file in order, with those of its imports and of the active profiles. */
export function readDefinitions(root: XmlElement, properties: SpringProperties, load: Load): XmlElement[] {
  const chosen = load.options.profiles ?? [];
  const profiles = activeProfiles(properties, chosen, load);
  load.spring = { properties, profiles };
  const mentioned = new Set(['default', ...profilesInConditions(load)]);
  const seen = new Set([root.location.file]);
  const definitions: XmlElement[] = [];

  function addBeans(beans: XmlElement): void {
    const { profile = '' } = beans.attributes;
    for (const name of profile.split(/[\s,;()&|!]+/)) mentioned.add(name);
    const separator = /[&|(]/.test(profile) ? /[,;]/ : /[,;\s]/;
    const conditions = splitList({ name: 'profile', value: profile, location: beans.location }, separator);
    if (conditions.length > 0 && !conditions.some((condition) => matchesProfiles(condition, profiles))) return;
    for (const child of childElements(beans)) {
      if (tagOf(child) === 'beans') addBeans(child);
      else if (tagOf(child) === 'import') findImports(child, properties, load).forEach(addFile);
      else definitions.push(child);
    }
  }

  function addFile(path: string): void {
    if (seen.has(path)) return;
    seen.add(path);
    const imported = load.problems.attempt(() => readXmlFile(path));
    if (imported && tagOf(imported) === 'beans') addBeans(imported);
  }

  addBeans(root);
  for (const profile of chosen.filter((name) => !mentioned.has(name))) {
    load.problems.warn('unknown-profile', `No <beans> is for the profile "${profile}".`, root.location);
  }
  return definitions;
}

function findImports({ attributes, location }: XmlElement, properties: SpringProperties, load: Load): string[] {
  const resource = properties.fill(attributes.resource ?? '', location).trim();
  if (load.refusesRemote(resource, location)) return [];
  const path = resolvePath(resource.replace(/^\/+/, ''), dirname(location.file));
  const beside = (): string[] => (isFile(path) ? [path] : findXmlFiles(path));
  const onClasspath = isClasspathLocation(resource) || /^file:/i.test(resource);
  const found = onClasspath ? load.classpath.findAll(resource) : beside();
  if (found.length > 0) return found;
  // It may lie in a jar and concern something else. If the factory needs one of its beans, that is reported too.
  const searched = onClasspath ? load.classpath.describeSearch(resource) : `Looked for ${path}.`;
  load.problems.warn('missing-file', `Can't find the import ${resource}. ${searched}`, location);
  return [];
}
