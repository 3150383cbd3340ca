import { types } from 'node:util';
import { BindingError } from '../errors';
import { isCollection, isObject, isPlainObject } from '../support/values';
import type { Shape } from '../types/java-type';

/**
 * What an overload takes in one place: a kind of value, an instance of a class, or a bean of a shape. `'property'` is a
 * property's name, and `'...'` any number of further values.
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
  | Shape
  | (abstract new (...args: never[]) => object);

/** What each overload takes, by the name of the method that it became. */
export type Overloads = Readonly<Record<string, readonly Takes[]>>;

type Method = (this: unknown, ...args: unknown[]) => unknown;

/**
 * Gives a class's overloads their Java name too. A call of that name goes to the one that fits its arguments best, or
 * else to the inherited method. Where two fit as well, it fails and names them. On an object that is no class, the
 * overloads are its own methods.
 */
export function defineOverloads(owner: object, byName: Readonly<Record<string, Overloads>>): void {
  const holder = (typeof owner === 'function' ? owner.prototype : owner) as object;
  for (const [name, overloads] of Object.entries(byName)) {
    const value: Method = function (...args) {
      const chosen = choose(name, overloads, args);
      const method: unknown = chosen
        ? Reflect.get(this as object, chosen)
        : Reflect.get(Reflect.getPrototypeOf(holder)!, name);
      if (typeof method === 'function') return (method as Method).apply(this, args);
      throw new BindingError(`These arguments fit none of ${Object.keys(overloads).join(', ')}.`);
    };
    Object.defineProperty(holder, name, { value, writable: true, configurable: true });
  }
}

function choose(name: string, overloads: Overloads, args: readonly unknown[]): string | undefined {
  const fitting = Object.entries(overloads).flatMap(([method, takes]) => {
    const isVariadic = takes.at(-1) === '...';
    if (isVariadic ? args.length < takes.length - 1 : args.length !== takes.length) return [];
    const scores = args.map((value, i) => score(value, takes[Math.min(i, takes.length - 1)]!));
    return scores.includes(NO_FIT) ? [] : [{ method, scores: [...scores, Number(!isVariadic)] }];
  });
  const best = fitting.filter((a) => fitting.every((b) => a.scores.every((each, i) => each >= b.scores[i]!)));
  if (best.length === 1 || fitting.length === 0) return best[0]?.method;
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
  const isNull = value === null || value === undefined;
  if (typeof takes === 'function') return isNull || value instanceof takes ? 2 : NO_FIT;
  if (typeof takes === 'object') return isNull ? 2 : isPlainObject(value) ? 2 + likeness(value, takes) : NO_FIT;
  if (takes === 'property') return typeof value === 'string' ? 3 : NO_FIT;
  return isNull || kindOf(value) === takes ? 2 : NO_FIT;
}

/** How many of the object's properties the shape has. */
function likeness(value: object, { properties = {} }: Shape): number {
  return Object.keys(value).filter((key) => Object.hasOwn(properties, key)).length;
}

function kindOf(value: unknown): string {
  if (!isObject(value)) return typeof value === 'bigint' ? 'number' : typeof value;
  if (isCollection(value) || types.isUint8Array(value)) return 'list';
  return types.isDate(value) ? 'date' : isPlainObject(value) || types.isMap(value) ? 'object' : 'instance';
}
