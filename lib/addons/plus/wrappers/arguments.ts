import { BindingError } from '../../../base/errors';
import { describeValue, isCollection } from '../../../base/support/values';
import { checkSql } from './raw-sql';
import { valueName, type Part, type Target, type Values } from './sql-context';
import type { ValueUse } from './value-types';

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
export function bound(values: Values, value: unknown, target?: Target, use?: ValueUse, mapping?: string): Part {
  const name = valueName(++values.count);
  values.byName[name] = bindable(value);
  return (context) => context.placeholder(name, target, use, mapping);
}

/** A longer list's values are named only once the database is known to take so many. */
const LONG_LIST = 1000;

/** Keeps the values of an `in`, and gives the part that binds them. */
export function boundList(method: string, values: Values, items: readonly unknown[], target: Target): Part {
  const [first, count] = [values.count + 1, items.length];
  const kept = items.map(bindable);
  values.count += count;
  if (count > LONG_LIST) values.unnamed = [...values.unnamed, { first, items: kept }];
  else for (let at = 0; at < count; at++) values.byName[valueName(first + at)] = kept[at];
  return (context) => context.list(method, first, count, target);
}

function bindable(value: unknown): unknown {
  if (typeof value === 'function' || value instanceof Promise)
    throw new BindingError(`A wrapper can't bind ${describeValue(value)}.`);
  return value ?? null;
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
    return bound(values, given[Number(number)], undefined, undefined, mapping);
  });
  const [position] = unused;
  if (position !== undefined)
    throw new BindingError(`The SQL that ${method} was given has no {${position}} for its value.`);
  return (context) => context.join(parts, '');
}
