import { types } from 'node:util';
import type { Row } from './values';

const objectPrototype: object = Object.prototype;

/** Whether every object inherits this name, as with `constructor` and `__proto__`. */
export function isInheritedName(name: string): boolean {
  return name in objectPrototype;
}

/** Reads a Map's entry or an object's property; `null` when there is none. Never reaches Object.prototype. */
export function getProperty(target: object, name: string): unknown {
  if (types.isMap(target)) return target.get(name) ?? null;
  if (isInheritedName(name) && !Object.hasOwn(target, name)) return null;
  return (target as Row)[name] ?? null;
}

/** An object's property, or `undefined` where it has none. A function is no value. */
export function heldValue(target: object, name: string): unknown {
  const value = isInheritedName(name) && !Object.hasOwn(target, name) ? undefined : (target as Row)[name];
  return typeof value === 'function' ? undefined : value;
}

/** Writes a Map's entry or an object's property. A name like `__proto__` becomes plain data. */
export function setProperty(target: object, name: string, value: unknown): void {
  if (types.isMap(target)) target.set(name, value);
  else if (isInheritedName(name)) defineValue(target, name, value);
  else (target as Row)[name] = value;
}

export function defineValue(target: object, name: string, value: unknown): void {
  Object.defineProperty(target, name, { value, enumerable: true, writable: true, configurable: true });
}
