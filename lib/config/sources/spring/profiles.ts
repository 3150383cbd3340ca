import { ConfigurationError } from '../../../errors';
import { LIMITS } from '../../../support/limits';
import type { Load } from '../load';
import type { Property } from '../properties-file';
import type { SpringProperties } from './spring-properties';

/** The active profiles, in the order in which their files apply. `chosen` stands in for `spring.profiles.active`. */
export function activeProfiles(properties: SpringProperties, chosen: readonly string[], load: Load): string[] {
  load.usedOptions.add('profiles');
  const named = (key: string): string[] =>
    properties.list(`spring.profiles.${key}`).flatMap(({ value, location }) => {
      if (!/^@.+@$|\$\{/.test(value)) return [value];
      const message = `The profile ${value} has no value here. Name the profile in the profiles option.`;
      load.problems.warn('unresolved-variable', message, location);
      return [];
    });

  let roots = [...named('include'), ...(chosen.length > 0 ? chosen : named('active'))];
  if (roots.length === 0) roots = named('default');
  const pending = roots.length > 0 ? roots.reverse() : ['default'];
  const profiles = new Set<string>();
  for (let profile; (profile = pending.pop()) !== undefined;) {
    if (profiles.has(profile)) continue;
    profiles.add(profile);
    for (const member of named(`group.${profile}`).reverse()) pending.push(member);
  }
  return [...profiles];
}

/** The profiles that the `conditions` option names. */
export function profilesInConditions({ options }: Load): string[] {
  const conditions = Object.values(options.conditions ?? {}).flat();
  return conditions.flatMap(({ profile = [] }) => profile).flatMap((expression) => expression.split(/[\s()&|!]+/));
}

/** Tests an expression such as `prod & !(eu | us)`. */
export function matchesProfiles({ value, location }: Property, profiles: readonly string[]): boolean {
  const tokens = (value.match(/[()&|!]|[^\s()&|!]+/g) ?? []).reverse();
  const malformed = (): never => {
    const message = 'This profile expression is malformed. It takes names, !, &, | and parentheses.';
    throw new ConfigurationError([{ rule: 'invalid-value', message, location }]);
  };

  function operand(depth: number): boolean {
    const token = tokens.pop();
    if (token === undefined || depth > LIMITS.expressionDepth || '&|)'.includes(token)) return malformed();
    if (token === '!') return !operand(depth + 1);
    if (token !== '(') return profiles.includes(token);
    const result = expression(depth + 1);
    return tokens.pop() === ')' ? result : malformed();
  }

  function expression(depth: number): boolean {
    const operands = [operand(depth)];
    const operator = tokens.at(-1);
    while ((operator === '&' || operator === '|') && tokens.at(-1) === operator) {
      tokens.pop();
      operands.push(operand(depth));
    }
    return operator === '&' ? operands.every(Boolean) : operands.some(Boolean);
  }

  const result = expression(0);
  return tokens.length === 0 ? result : malformed();
}
