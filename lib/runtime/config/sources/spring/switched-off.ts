import type { SourceLocation } from '../../../../base/errors';
import type { Load } from '../load';
import type { Condition } from './condition';
import { activeProfiles, matchesProfiles } from './profiles';
import { SpringProperties, type SpringEnvironment } from './spring-properties';

const OPTION: SourceLocation = { file: 'the conditions option', line: 1, column: 1 };

/** The names in the `conditions` option for which one of the conditions does not hold. */
export function switchedOff(load: Load): Set<string> {
  const entries = Object.entries(load.options.conditions ?? {});
  if (entries.length === 0) return new Set();
  const environment = load.spring ?? withoutFiles(load);
  const fails = (condition: Condition): boolean => load.problems.attempt(() => holds(condition, environment)) === false;
  return new Set(entries.filter(([, conditions]) => [conditions].flat().some(fails)).map(([name]) => name));
}

function withoutFiles(load: Load): SpringEnvironment {
  const properties = new SpringProperties(load.givenProperties, OPTION);
  return { properties, profiles: activeProfiles(properties, load.options.profiles ?? [], load) };
}

function holds(condition: Condition, { properties, profiles }: SpringEnvironment): boolean {
  const { profile, property, havingValue, matchIfMissing = false } = condition;
  const matches = (value: string): boolean => matchesProfiles({ name: 'profile', value, location: OPTION }, profiles);
  if (profile !== undefined && ![profile].flat().some(matches)) return false;
  if (property === undefined) return true;
  const found = properties.get(property);
  const value = found?.value.trim().toLowerCase();
  if (value === undefined) return matchIfMissing;
  // Spring would not start. To take it for "off" could drop a tenant filter.
  if (value.includes('${')) return true;
  const forms = [value, found?.asBoolean];
  return havingValue ? forms.includes(havingValue.toLowerCase()) : !forms.includes('false');
}
