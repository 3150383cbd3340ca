import { types } from 'node:util';

export type Row = Record<string, unknown>;

/** Any class. `never[]` lets a constructor with any parameters stand here. */
export type Class<T = object> = new (...args: never[]) => T;

export type Awaitable<T> = T | Promise<T>;

export function isObject(value: unknown): value is Row {
  return typeof value === 'object' && value !== null;
}

export function isArray(value: unknown): value is readonly unknown[] {
  return Array.isArray(value);
}

export function isCollection(value: unknown): value is readonly unknown[] | Set<unknown> {
  return isObject(value) && (isArray(value) || types.isSet(value));
}

/** An object literal or a null-prototype object, from any realm. */
export function isPlainObject(value: unknown): value is Row {
  if (!isObject(value)) return false;
  const prototype: unknown = Object.getPrototypeOf(value);
  return prototype === null || Object.getPrototypeOf(prototype) === null;
}

/** A value that is one column, not a holder of properties. */
export function isScalar(value: unknown): boolean {
  return typeof value !== 'object' || value === null || types.isDate(value) || types.isUint8Array(value);
}

/** Says what a value is without showing it, for messages. */
export function describeValue(value: unknown): string {
  if (value === null || value === undefined) return 'null';
  if (isArray(value)) return 'an array';
  if (types.isDate(value)) return 'a Date';
  if (types.isUint8Array(value)) return 'a Buffer';
  if (types.isMap(value)) return 'a Map';
  if (types.isSet(value)) return 'a Set';
  if (types.isPromise(value)) return 'a Promise';
  return typeof value === 'object' ? 'an object' : `a ${typeof value}`;
}

export function isThenable(value: unknown): value is PromiseLike<unknown> {
  return typeof (value as Partial<PromiseLike<unknown>> | null | undefined)?.then === 'function';
}
