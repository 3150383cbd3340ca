import { ConfigurationError } from '../../../../base/errors';
import { LIMITS } from '../../../../base/support/limits';
import type { Load } from '../load';
import type { Property } from '../properties-file';
import type { Layer } from './property-layers';
import { listIn, type SpringProperties } from './spring-properties';

/**
 * The active profiles, in the order in which their files apply. `chosen` stands in for `spring.profiles.active`.
 * `included` is what the files include: unlike other lists, those of all of them count.
 */
export function activeProfiles(
  properties: SpringProperties,
  chosen: readonly string[],
  load: Load,
  included: readonly Property[] = [],
): string[] {
  load.usedOptions.add('profiles');
  const named = (key: string): string[] => profileNames(properties.list(`spring.profiles.${key}`), load);
  let roots = [
    ...profileNames([...properties.listsAboveFiles('spring.profiles.include'), ...included], load),
    ...(chosen.length > 0 ? chosen : named('active')),
  ];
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

/** Up to Spring Boot 2.3, a profile may include others, which then win over it. Later releases refuse to start. */
export function withIncluded(
  profiles: readonly string[],
  documents: readonly { readonly lookUp: Layer; readonly profile: string | undefined }[],
  properties: SpringProperties,
  load: Load,
): string[] {
  const includedBy = (profile: string): string[] =>
    documents
      .filter((document) => document.profile === profile)
      .flatMap(({ lookUp }) => profileNames(properties.split(listIn(lookUp, 'spring.profiles.include')), load))
      .filter((name) => !profiles.includes(name));
  return [...new Set(profiles.flatMap((profile) => [profile, ...includedBy(profile)]))];
}

/** Leaves out, with a warning, those that are a placeholder still. */
export function profileNames(entries: readonly Property[], { problems }: Load): string[] {
  return entries.flatMap(({ value, location }) => {
    if (!/@.+@|\$\{/.test(value)) return [value];
    const message = `The profile ${value} has no value here. Name the profile in the profiles option.`;
    problems.warn('unresolved-variable', message, location);
    return [];
  });
}

/** The names within an expression such as `prod & !eu`. */
export function profilesIn(expression: string): string[] {
  return expression.split(/[\s()&|!]+/);
}

/** The profiles that the `conditions` option names. */
export function profilesInConditions({ options }: Load): string[] {
  const conditions = Object.values(options.conditions ?? {}).flat();
  return conditions.flatMap(({ profile = [] }) => profile).flatMap(profilesIn);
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
