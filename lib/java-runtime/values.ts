import { types } from 'node:util';
import { describeValue, isArray, isObject, isPlainObject } from '../support/values';
import type { Shape } from '../types/java-type';
import { Refusal } from './refusal';

/** A Java reference. A missing property counts as null. */
export type Maybe<T> = T | null | undefined;

/** The shape of a class, where Java has a `Class<T>`. */
export type ClassOf<T> = Shape & { readonly instance?: T };

/** The value, which must not be null, as where Java unboxes it. */
export function required<T>(value: Maybe<T>, message?: Maybe<string>): T {
  if (value === null || value === undefined) throw new TypeError(message ?? 'A value is null where Java needs one.');
  return value;
}

/** A property's value, or its field's initializer where the object lacks it. Null stays null. */
export function orInitial<T, Initial>(value: T | undefined, initial: Initial): T | Initial {
  return value === undefined ? initial : value;
}

/** Throws unless the condition holds, as `Assert.isTrue` does. */
export function ensure(condition: boolean, message?: Maybe<string>): void {
  if (!condition) throw new Error(message ?? 'A condition that must hold does not.');
}

/** Throws, where an expression is needed. */
export function fail(error: Error): never {
  throw error;
}

const isNumeric = (value: unknown): value is number | bigint => typeof value === 'number' || typeof value === 'bigint';

/** `Objects.equals`. It refuses two beans, whose `equals` is Java code. */
export function equal(a: unknown, b: unknown): boolean {
  if ((a ?? null) === (b ?? null)) return true;
  if (isNumeric(a) && isNumeric(b)) return a == b;
  if (types.isDate(a) && types.isDate(b)) return a.getTime() === b.getTime();
  if (isArray(a) && isArray(b)) return a.length === b.length && a.every((item, i) => equal(item, b[i]));
  if (isObject(a) && isObject(b)) throw new Refusal("Java's equals can't be told for two objects. Compare their ids.");
  return false;
}

/** Whether it is null, or a text, collection or map with nothing in it. */
export function isEmpty(value: unknown): boolean {
  return value === null || value === undefined || sizeOf(value) === 0;
}

/** The opposite of `isEmpty`. */
export function isNotEmpty<T>(value: T): boolean {
  return !isEmpty(value);
}

/** Text that is held in an object, as by a `StringBuilder`. */
export abstract class CharSequence {
  abstract get length(): number;
}

/** The length of a text, or the size of a collection or map. Null has 0, and anything else -1. */
export function sizeOf(value: unknown): number {
  if (value === null || value === undefined) return 0;
  if (typeof value === 'string' || isArray(value) || types.isUint8Array(value)) return value.length;
  if (value instanceof CharSequence) return value.length;
  if (types.isSet(value) || types.isMap(value)) return value.size;
  return isPlainObject(value) ? Object.keys(value).length : -1;
}

/** Runs `steps` on the object and gives it, as Java's `new SQL() {{ … }}` does. */
export function build<T>(object: T, steps: (object: T) => unknown): T {
  steps(object);
  return object;
}

/** A function that makes its value at the first call, and then keeps it. */
export function once<T>(make: () => T): () => T {
  let made: { value: T } | undefined;
  return () => (made ??= { value: make() }).value;
}

/** `Optional.map`, where an Optional is its value or null. */
export function mapOptional<T, R>(value: Maybe<T>, map: (value: T) => Maybe<R>): R | null {
  return value === null || value === undefined ? null : (map(value) ?? null);
}

/** `Optional.filter`. */
export function filterOptional<T>(value: Maybe<T>, test: (value: T) => boolean): T | null {
  return mapOptional(value, (present) => (test(present) ? present : null));
}

/** An enum's `valueOf`: the name, if it is one of the constants. */
export function constantOf<T extends string>(constants: readonly T[], name: Maybe<string>): T {
  if (constants.includes(name as T)) return name as T;
  throw new RangeError(`The value is none of ${constants.join(', ')}.`);
}

/** An enum's `ordinal`. */
export function ordinalOf<T extends string>(constants: readonly T[], constant: Maybe<T>): number {
  return constants.indexOf(constantOf(constants, constant));
}

/** A field of an enum's constant, from what it is in each. */
export function fieldOf<T>(constant: string, values: Readonly<Record<string, T>>): T {
  return values[constantOf(Object.keys(values), constant)] as T;
}

/** The value, or the other one where it is null. */
export function orElse<T>(value: Maybe<T>, other: Maybe<T>): T | null {
  return value ?? other ?? null;
}

/** Java's cast of an Object to a String or a Boolean, which fails for anything else. */
export function cast(value: unknown, to: 'string'): string | null;
export function cast(value: unknown, to: 'boolean'): boolean | null;
export function cast(value: unknown, to: string): unknown {
  if (value === null || value === undefined || typeof value === to) return value ?? null;
  throw new TypeError(`A ${to} is needed, not ${describeValue(value)}.`);
}
