import { getProperty } from '../../base/support/properties';
import type { Row } from '../../base/support/values';
import { Fault, javaException, LimitFault, nullArgument } from '../faults';
import { unbox } from './boxes';
import { describe, isCollection, isMapping, kindOf } from './kinds';

export type Mapping = Map<unknown, unknown> | Row;

/** An item of `entrySet()`. Over these, `<foreach>` binds the key as its index and the value as its item. */
export class MapEntry {
  constructor(
    readonly key: unknown,
    readonly value: unknown,
  ) {}

  getKey(): unknown {
    return this.key;
  }

  getValue(): unknown {
    return this.value;
  }
}

export function isMap(mapping: Mapping): mapping is Map<unknown, unknown> {
  return kindOf(mapping) === 'map';
}

export function entriesOf(mapping: Mapping): [unknown, unknown][] {
  return isMap(mapping) ? [...mapping] : Object.entries(mapping);
}

export function hasKey(mapping: Mapping, key: unknown): boolean {
  return isMap(mapping) ? mapping.has(unbox(key)) : Object.hasOwn(mapping, String(unbox(key)));
}

export function valueAt(mapping: Mapping, key: unknown): unknown {
  return isMap(mapping) ? (mapping.get(unbox(key)) ?? null) : dataProperty(mapping, String(unbox(key)));
}

/** A function is not data: it can be called as a method, and never read. */
export function dataProperty(target: object, name: string): unknown {
  const value = getProperty(target, name);
  return typeof value === 'function' ? null : value;
}

/** The size of a collection or map; `undefined` for any other value. */
export function sizeOf(value: unknown): number | undefined {
  const kind = kindOf(value);
  if (kind === 'list' || kind === 'bytes') return (value as ArrayLike<unknown>).length;
  if (kind === 'set' || kind === 'map') return (value as Set<unknown>).size;
  return kind === 'record' ? Object.keys(value as Row).length : undefined;
}

export function itemsOf(collection: unknown): readonly unknown[] {
  if (Array.isArray(collection)) return collection;
  if (isCollection(kindOf(collection))) return [...(collection as Iterable<unknown>)];
  if (collection === null || collection === undefined) throw nullArgument();
  throw new Fault(`expected an array or a Set, found ${describe(collection)}.`);
}

/** What `in`, projection and selection go through: a map's values, 0 to n - 1 for a number, else the value alone. */
export function elementsOf(value: unknown): readonly unknown[] {
  const kind = kindOf(value);
  if (isCollection(kind)) return itemsOf(value);
  if (isMapping(kind)) return entriesOf(value as Mapping).map(([, item]) => item);
  if (kind === 'number') return Array.from({ length: checkedLength(Number(unbox(value))) }, (_, i) => i);
  if (kind === 'null') throw new Fault('null has no items. Test for null first.');
  return [value];
}

const LONGEST_MADE = 1_000_000;

/** Guards whatever builds a list or text from a count, as the count may come from a parameter. */
export function checkedLength(length: number): number {
  if (length > LONGEST_MADE) throw new LimitFault(`it would build more than ${LONGEST_MADE} items or characters.`);
  return length;
}

export function checkedIndex(index: number, length: number): number {
  if (index >= 0 && index < length) return index;
  throw outOfRange();
}

export function checkedSlice<T>(
  whole: { length: number; slice(a: number, b: number): T },
  from: number,
  to: number,
): T {
  if (from < 0 || from > to || to > whole.length) throw outOfRange();
  return whole.slice(from, to);
}

export function outOfRange(): Fault {
  return javaException('IndexOutOfBoundsException', 'the index is out of range. Test the size or length first.');
}
