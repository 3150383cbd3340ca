import { types } from 'node:util';
import { BindingError } from '../../base/errors';
import { getProperty } from '../../base/support/properties';
import { assign } from '../../base/support/undo-log';
import { describeValue, isArray, isPlainObject, isScalar } from '../../base/support/values';

/** One step of `order.lines[0].sku`. */
export interface PathStep {
  readonly name: string;
  /** It was written in brackets. */
  readonly indexed: boolean;
}

export function parsePath(path: string): PathStep[] {
  return Array.from(path.matchAll(/\[([^\]]*)\]|[^.[]+/g), ([name, index]) => ({
    name: index ?? name,
    indexed: index !== undefined,
  }));
}

export function readPath(start: unknown, steps: readonly PathStep[]): unknown {
  return steps.reduce(readStep, start);
}

/** A missing property is null. */
export function readStep(holder: unknown, { name, indexed }: PathStep): unknown {
  if (holder === null || holder === undefined) {
    if (indexed) throw new BindingError(`Can't take [${name}] of null`);
    return null;
  }
  if (isPlainObject(holder)) return getProperty(holder, name);
  if (isArray(holder) && indexed) {
    if (!/^\d+$/.test(name) || Number(name) >= holder.length)
      throw new BindingError(`The list has no element [${name}]`);
    return holder[Number(name)] ?? null;
  }
  if (types.isMap(holder) && indexed && !holder.has(name) && holder.has(Number(name)))
    return holder.get(Number(name)) ?? null;
  if (types.isPromise(holder))
    throw new BindingError(`Can't read "${name}" of a Promise. Await the lazy property first`);
  if (isScalar(holder) || isArray(holder)) throw new BindingError(`Can't read "${name}" of ${describeValue(holder)}`);
  return getProperty(holder, name);
}

/** Sets a generated key or an OUT value, making the objects on the way that are missing. */
export function writePath(target: unknown, path: string, value: unknown): void {
  const steps = parsePath(path);
  let holder = target;
  for (const [i, step] of steps.entries()) {
    checkTakes(holder, step.name, path, i === steps.length - 1 || isScalar(holder) || readStep(holder, step) === null);
    const next = i === steps.length - 1 ? value : (readStep(holder, step) ?? {});
    if (i === steps.length - 1 || next !== readStep(holder, step)) assign(holder as object, step.name, next);
    holder = next;
  }
}

/** Throws what `writePath` would, and sets nothing. */
export function checkWritable(target: unknown, path: string): void {
  const steps = parsePath(path);
  let holder = target;
  for (const [i, step] of steps.entries()) {
    const next = i === steps.length - 1 || isScalar(holder) ? null : readStep(holder, step);
    checkTakes(holder, step.name, path, next === null);
    if (next === null) return;
    holder = next;
  }
}

function checkTakes(holder: unknown, name: string, path: string, isSet: boolean): void {
  if (!isScalar(holder) && (!isSet || canSet(holder as object, name))) return;
  const what = isScalar(holder)
    ? describeValue(holder)
    : Object.isFrozen(holder)
      ? 'a frozen object'
      : 'an object where it is read-only';
  throw new BindingError(`Can't set "${path}" on ${what}. Pass an object that can take it.`);
}

function canSet(holder: object, name: string): boolean {
  if (types.isMap(holder)) return true;
  for (let level: object | null = holder; level; level = Reflect.getPrototypeOf(level)) {
    const property = Reflect.getOwnPropertyDescriptor(level, name);
    if (!property) continue;
    if (!('value' in property)) return property.set !== undefined;
    if (!property.writable || level === holder) return property.writable === true;
  }
  return Object.isExtensible(holder);
}
