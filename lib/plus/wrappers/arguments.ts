import { BindingError } from '../../errors';
import { describeValue, isCollection } from '../../support/values';
import { checkSql } from './raw-sql';
import type { Part, Target, Values } from './sql-context';

/** A method's arguments, which a condition may come before. With false there, the call does nothing. */
export type Conditional<Args extends unknown[]> = Args | [condition: boolean, ...Args];

/** Takes the condition off a method's arguments. Gives undefined where it is false. */
export function unlessFalse(
  method: string,
  args: readonly unknown[],
  fewest: number,
  most = fewest,
): readonly unknown[] | undefined {
  const rest = typeof args[0] === 'boolean' ? args.slice(1) : args;
  if (args[0] === false) return undefined;
  if (rest.length >= fewest && rest.length <= most) return rest;
  const count = most === fewest ? fewest : most === Infinity ? `${fewest} or more` : `${fewest} to ${most}`;
  throw new BindingError(
    `${method} takes ${count} argument(s). A condition before them must be true or false, not merely truthy.`,
  );
}

/** Arguments that are given one by one, or in arrays. */
export function flattened(args: readonly unknown[]): unknown[] {
  return args.some(isCollection) ? args.flatMap((arg) => (isCollection(arg) ? [...arg] : [arg])) : [...args];
}

/** Keeps a value, and gives the part that binds it. */
export function bound(values: Values, value: unknown, target?: Target, mapping?: string): Part {
  if (typeof value === 'function' || value instanceof Promise)
    throw new BindingError(`A wrapper can't bind ${describeValue(value)}.`);
  const name = `MPGENVAL${++values.count}`;
  values.byName[name] = value ?? null;
  return (context) => context.placeholder(name, target, mapping);
}

/** The application's SQL, with a value bound for each `{0}` or `{0,jdbcType=VARCHAR}`. */
export function withValues(method: string, values: Values, [written, ...given]: readonly unknown[]): Part {
  const sql = checkSql(method, written);
  if (given.length === 0) return sql;
  const unused = new Set(given.keys());
  const parts = sql.split(/(\{\d+(?:,[\w.,=$]+)?\})/).map((piece, at) => {
    const [, number, mapping] = at % 2 === 1 ? /^\{(\d+),?(.*)\}$/.exec(piece)! : [];
    if (!(Number(number) < given.length)) return piece;
    unused.delete(Number(number));
    return bound(values, given[Number(number)], undefined, mapping);
  });
  const [position] = unused;
  if (position !== undefined)
    throw new BindingError(`The SQL that ${method} was given has no {${position}} for its value.`);
  return (context) => context.join(parts, '');
}
