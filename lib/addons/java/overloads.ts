import { types } from 'node:util';
import { BindingError } from '../../base/errors';
import { isCollection, isObject } from '../../base/support/values';
import { Page } from '../plus/page';
import { Wrapper } from '../plus/wrappers/wrapper';

/**
 * What an overload takes in one place: a kind of value, or an instance of a class. `'property'` is a property's name, and
 * `'...'` any number of further values. An array stands for a bean, and lists the properties that its rivals lack.
 */
export type Takes =
  | 'any'
  | 'string'
  | 'property'
  | 'number'
  | 'boolean'
  | 'date'
  | 'list'
  | 'object'
  | 'function'
  | '...'
  | readonly string[]
  | (abstract new (...args: never[]) => object);

/** What each overload takes, by the name of the method that it became. */
export type Overloads = Readonly<Record<string, readonly Takes[]>>;

type Method = (this: unknown, ...args: unknown[]) => unknown;

/**
 * Gives a class's overloads their Java name too. A call of that name goes to the one that fits its arguments best, or
 * else to the inherited method. Where two fit as well, it fails and names them.
 */
export function defineOverloads(
  owner: abstract new (...args: never[]) => object,
  byName: Readonly<Record<string, Overloads>>,
): void {
  const holder = owner.prototype as object;
  for (const [name, overloads] of Object.entries(byName)) {
    const value: Method = function (...args) {
      const inherited: unknown = Reflect.get(Reflect.getPrototypeOf(holder)!, name);
      const chosen = choose(name, overloads, args, inherited !== undefined);
      const method: unknown = chosen ? Reflect.get(this as object, chosen) : inherited;
      if (typeof method === 'function') return (method as Method).apply(this, args);
      throw new BindingError(`These arguments fit none of ${Object.keys(overloads).join(', ')}.`);
    };
    Object.defineProperty(holder, name, { value, writable: true, configurable: true });
  }
}

const isNull = (value: unknown): boolean => value === null || value === undefined;

function choose(
  name: string,
  overloads: Overloads,
  args: readonly unknown[],
  isInherited: boolean,
): string | undefined {
  const fitting = Object.entries(overloads).flatMap(([method, takes]) => {
    const isVariadic = takes.at(-1) === '...';
    if (isVariadic ? args.length < takes.length - 1 : args.length !== takes.length) return [];
    const scores = args.map((value, i) => {
      const wanted = takes[Math.min(i, takes.length - 1)]!;
      // A wrapper or a page is meant for the library's own method.
      return isInherited && typeof wanted === 'string' && kindOf(value) === 'instance' ? NO_FIT : score(value, wanted);
    });
    return scores.includes(NO_FIT) ? [] : [{ method, scores: [...scores, Number(!isVariadic)] }];
  });
  if (fitting.length === 0) return undefined;
  const byProperty = fitting.filter(({ method }) => overloads[method]!.includes('property'));
  const rivals = byProperty.length > 0 ? fitting.filter(({ method }) => overloads[method]![0] !== 'string') : fitting;
  const best = rivals.filter((a) => rivals.every((b) => a.scores.every((each, i) => each >= b.scores[i]!)));
  // A lone null is also how the inherited method is told to take every row.
  const mayBeInherited = isInherited && args.length === 1 && isNull(args[0]);
  if (best.length === 1 && !mayBeInherited) return best[0]!.method;
  const names = (best.length > 0 ? best : fitting).map(({ method }) => method).join(' or ');
  throw new BindingError(
    `Java tells the overloads of ${name} apart by types that these arguments don't show. Call ${names}.`,
  );
}

const NO_FIT = -1;

/** Higher for a closer fit. */
function score(value: unknown, takes: Takes): number {
  if (takes === '...') return 0;
  if (takes === 'any') return 1;
  if (typeof takes === 'function') return isNull(value) || value instanceof takes ? 3 : NO_FIT;
  if (typeof takes === 'object') {
    if (isNull(value) || kindOf(value) !== 'object') return isNull(value) ? 2 : NO_FIT;
    return takes.some((name) => name in (value as object)) ? 4 : 2;
  }
  if (takes === 'property') return typeof value === 'string' ? 4 : NO_FIT;
  return isNull(value) || kindOf(value) === takes ? 3 : NO_FIT;
}

function kindOf(value: unknown): string {
  if (!isObject(value)) return typeof value === 'bigint' ? 'number' : typeof value;
  if (isCollection(value) || types.isUint8Array(value)) return 'list';
  return types.isDate(value) ? 'date' : value instanceof Wrapper || value instanceof Page ? 'instance' : 'object';
}
