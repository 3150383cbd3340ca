import { SETTING_NAMES } from '../../../../base/settings/read-settings';
import { DEFAULT_SETTINGS } from '../../../../base/settings/settings';
import { parseDuration } from '../../../../base/support/duration';
import { didYouMean } from '../../../../base/support/suggest';
import { readXmlFile } from '../../../../base/xml';
import type { Load } from '../load';
import { readMyBatisConfig } from '../mybatis-config';
import type { Property } from '../properties-file';
import { camelCase, relaxed, spelledBy } from './keys';
import { splitList } from './spring-properties';

// What Spring Boot's keys and a SqlSessionFactoryBean's properties have in common. Values come here filled.

/** Reports a placeholder that is left in a value which the load depends on. */
export function isResolved({ name, value, location }: Property, { problems }: Load): boolean {
  const placeholder = /\$\{[^${}]*\}/.exec(value)?.[0];
  if (placeholder === undefined) return true;
  const advice = 'Set it in the properties option or as an environment variable.';
  problems.error('unresolved-variable', `${name} uses ${placeholder}, which has no value. ${advice}`, location);
  return false;
}

export function packagesIn(property: Property, load: Load): Property[] {
  return isResolved(property, load) ? splitList(property, /[,;\s]/) : [];
}

export function addVariables(variables: Iterable<readonly [string, string]>, load: Load): void {
  load.sources.variables = new Map([...load.sources.variables, ...variables, ...load.givenProperties]);
}

export function readConfigLocation(property: Property, load: Load): void {
  if (property.value === '' || !isResolved(property, load)) return;
  const path = load.requireFile(property.value.trim(), property.location);
  const root = path === undefined ? undefined : load.problems.attempt(() => readXmlFile(path));
  if (!root) return;
  if (root.name === 'configuration') return readMyBatisConfig(root, load, { environments: false });
  const message = `${property.name} has to name a <configuration> file, but this one holds <${root.name}>.`;
  load.problems.error('not-a-configuration', message, property.location);
}

/** As in Spring, a missing file stops the load, and a pattern that matches nothing does not. */
export function readMapperLocation(property: Property, load: Load): void {
  const { classpath, mappers, problems } = load;
  const { value, location } = property;
  if (!isResolved(property, load) || load.refusesRemote(value, location)) return;
  if (mappers.addMatches(classpath.findAll(value))) return;
  if (/[*?]/.test(value.replace(/^classpath\*:/, ''))) {
    problems.warn('empty-pattern', `No mapper file matches ${value}. ${classpath.describeSearch(value)}`, location);
    return;
  }
  const path = load.requireFile(value, location);
  if (path !== undefined) mappers.addFile(path);
}

/** Sets a property of Java's `Configuration`. Says whether it has one of this name. */
export function applySetting(property: Property, load: Load): boolean {
  const { settings, sources } = load;
  const { name: key, location } = property;
  const value = property.value.trim();
  const name = spelledBy(key, [...SETTING_NAMES, 'databaseId']);
  if (name === undefined) return false;
  if (value === '' || !isResolved(property, load)) return true;
  if (name === 'databaseId') sources.databaseId = value;
  else if (typeof DEFAULT_SETTINGS[name] === 'boolean') {
    settings.set(name, value.replace(/^(on|yes|1)$/i, 'true').replace(/^(off|no|0)$/i, 'false'), location);
  } else {
    const choice = settings.choicesOf(name)?.find((candidate) => relaxed(candidate) === relaxed(value));
    settings.set(name, choice ?? value, location);
  }
  return true;
}

/** The transaction manager's default timeout. Spring drops a fraction of a second, and takes -1 for none. */
export function applyTransactionTimeout(property: Property, load: Load): void {
  const { name, value, location } = property;
  if (value.trim() === '' || !isResolved(property, load)) return;
  const time = parseDuration(value.trim(), 's');
  if (time === undefined) {
    load.problems.error('invalid-value', `${name} takes seconds, or a duration such as 30s, not "${value}".`, location);
  } else if (time > 0) load.settings.set('defaultTransactionTimeout', Math.max(1, Math.floor(time / 1000)), location);
}

export function unknownSetting(key: string): string {
  return `MyBatis has no setting "${key}".${didYouMean(camelCase(key), SETTING_NAMES)}`;
}
