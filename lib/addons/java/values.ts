import { types } from 'node:util';
import { describeValue, isArray, isObject, isPlainObject } from '../../base/support/values';
import { javaException } from '../../jvm/faults';
import { CharSequence } from '../../jvm/library/builders';
import { objects, stringUtils } from '../../jvm/library/classes';
import type { Maybe } from '../../jvm/library/java-class';
import { isEmpty } from '../../jvm/library/objects';
import type { Shape } from '../../jvm/types/java-type';

export { isEmpty, type Maybe };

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
  if (!condition) throw javaException('IllegalArgumentException', message ?? 'A condition that must hold does not.');
}

/** The value, which must pass the test, as with `Assert.notBlank`. */
export function ensured<T>(value: Maybe<T>, test: (value: Maybe<T>) => boolean, message?: Maybe<string>): T {
  ensure(test(value), message);
  return value!;
}

/** `Assert.notNull`, whose exception is that for an illegal argument. */
export function notNull<T>(value: Maybe<T>, message?: Maybe<string>): T {
  ensure(value !== null && value !== undefined, message ?? 'A value is null where Java needs one.');
  return value!;
}

/** Throws, where an expression is needed. */
export function fail(error: Error): never {
  throw error;
}

/** `Objects.equals`. It refuses two beans, whose `equals` is Java code. */
export function equal(a: unknown, b: unknown): boolean {
  if (a === b) return true;
  return isObject(a) === isObject(b) && objects.equals(a, b);
}

/** `equals` of two Doubles. */
export function equalDoubles(a: Maybe<number>, b: Maybe<number>): boolean {
  return Object.is(a ?? null, b ?? null);
}

/** `trim`, for a text that may be null. */
export const trimOrNull = stringUtils.trim;

/** The opposite of `isEmpty`. */
export function isNotEmpty<T>(value: T): boolean {
  return !isEmpty(value);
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

/** `Optional.ifPresentOrElse`. */
export function ifPresentOrElse<T>(value: Maybe<T>, action: (value: T) => unknown, otherwise: () => unknown): void {
  if (value === null || value === undefined) otherwise();
  else action(value);
}

/** `Optional.get`. */
export function optionalValue<T>(value: Maybe<T>): T {
  if (value === null || value === undefined) throw javaException('NoSuchElementException', 'The Optional is empty.');
  return value;
}

/** `Optional.filter`. */
export function filterOptional<T>(value: Maybe<T>, test: (value: T) => boolean): T | null {
  return mapOptional(value, (present) => (test(present) ? present : null));
}

/** An enum's `valueOf`: the name, if it is one of the constants. */
export function constantOf<T extends string>(constants: readonly T[], name: Maybe<string>): T {
  if (constants.includes(required(name) as T)) return name as T;
  throw javaException('IllegalArgumentException', `The value is none of ${constants.join(', ')}.`);
}

/** An enum's `ordinal`. */
export function ordinalOf<T extends string>(constants: readonly T[], constant: Maybe<T>): number {
  return constants.indexOf(constantOf(constants, constant));
}

/** Calls the body that an enum's constant has for a method. */
export function dispatch<T extends string, A extends unknown[], R>(
  bodies: Readonly<Record<string, (self: T, ...args: A) => R>>,
  constant: NoInfer<T>,
  ...args: NoInfer<A>
): R {
  return bodies[constant]!(constant, ...args);
}

/** A field of an enum's constant, from what it is in each. */
export function fieldOf<T>(constant: string, values: Readonly<Record<string, T>>): T {
  return values[constantOf(Object.keys(values), constant)] as T;
}

/** The value, or the other one where it is null. */
export function orElse<T>(value: Maybe<T>, other: Maybe<T>): T | null {
  return value ?? other ?? null;
}

const wrongClass = (message: string): Error =>
  Object.assign(new TypeError(message), { exception: 'ClassCastException' });

/** Java's cast of an Object to a String, a Boolean or a number's class, which fails for anything else. */
export function cast(value: unknown, to: 'string'): string | null;
export function cast(value: unknown, to: 'boolean'): boolean | null;
export function cast(value: unknown, to: 'number'): number | null;
export function cast(value: unknown, to: string): unknown {
  if (value === null || value === undefined || (typeof value === 'bigint' ? 'number' : typeof value) === to)
    return value ?? null;
  throw wrongClass(`A ${to} is needed, not ${describeValue(value)}.`);
}

/** Java's cast of an Object to a List. */
export function castToList(value: unknown): unknown {
  if (value === null || value === undefined || isArray(value) || types.isSet(value)) return value;
  throw wrongClass(`A list is needed, not ${describeValue(value)}.`);
}
