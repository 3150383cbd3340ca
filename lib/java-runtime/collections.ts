import { types } from 'node:util';
import { defineValue } from '../support/properties';
import { describeValue } from '../support/values';
import { Refusal } from './refusal';
import { equal, required, type Maybe } from './values';

/** A Java map: a plain object, whose keys are texts, whole numbers or enum constants. */
export type Dictionary<V> = Record<string, V>;

/** A Java `Collection`. */
export type Collection<T> = T[] | Set<T>;

/** A collection as an array. One that is an array already is not copied. */
export function asList<T>(items: Maybe<Collection<T>>): T[] | null {
  return types.isSet(items) ? [...items] : (items ?? null);
}

/** The first item, or the first that passes a test. Null where there is none, or no collection. */
export function firstOf<T>(items: Maybe<Iterable<T>>, test?: (item: T) => boolean): T | null {
  for (const item of items ?? []) if (!test || test(item)) return item ?? null;
  return null;
}

/** The last item. Null where there is none, or no collection. */
export function lastOf<T>(items: Maybe<Iterable<T>>): T | null {
  return [...(items ?? [])].at(-1) ?? null;
}

/** A copy of a part of a list. As in Java, it fails outside the list. */
export function subList<T>(items: Maybe<readonly T[]>, from: number, to: number): T[] {
  if (from < 0 || from > to || to > required(items).length) throw new RangeError('An index is outside the list.');
  return items!.slice(from, to);
}

/** A stream's `limit`. As in Java, it fails for a negative count. */
export function takeFirst<T>(items: readonly T[], count: number | bigint): T[] {
  return subList(items, 0, Math.min(Number(count), items.length));
}

/** A stream's `skip`. As in Java, it fails for a negative count. */
export function skipFirst<T>(items: readonly T[], count: number | bigint): T[] {
  return subList(items, Math.min(Number(count), items.length), items.length);
}

/** The item at an index. As in Java, it fails outside the list. */
export function itemAt<T>(items: Maybe<readonly T[]>, index: number): T {
  const { length } = required(items);
  if (index < 0 || index >= length) throw new RangeError(`The index ${index} is outside a list of ${length}.`);
  return items![index]!;
}

/** Replaces the item at an index, and gives the old one. */
export function setItem<T>(items: Maybe<T[]>, index: number, item: T): T {
  const old = itemAt(items, index);
  items![index] = item;
  return old;
}

/** Whether an item equals this one. */
export function contains(items: Maybe<Iterable<unknown>>, item: unknown): boolean {
  return [...required(items)].some((each) => equal(each, item));
}

/** Adds the items that a set lacks, and says whether there were any. */
export function addToSet<T>(set: Maybe<Set<T>>, items: Maybe<Iterable<T>>): boolean {
  const { size } = required(set);
  for (const item of required(items)) if (!holds(set!, item)) set!.add(item);
  return set!.size > size;
}

/** A long may be there as a number or as a bigint, and null as undefined. */
function holds(set: ReadonlySet<unknown>, item: unknown): boolean {
  if (item === undefined || typeof item === 'object') return contains(set, item);
  if (set.has(item)) return true;
  if (typeof item === 'bigint') return Number.isSafeInteger(Number(item)) && set.has(Number(item));
  return Number.isInteger(item) && set.has(BigInt(item as number));
}

/** A set of the items, in which no two are equal. */
export function toSet<T>(items: Maybe<Iterable<T>>): Set<T> {
  const set = new Set<T>();
  addToSet(set, items);
  return set;
}

/** Takes out the items that pass a test, and says whether there were any. */
export function removeIf<T>(items: Maybe<T[] | Set<T>>, test: (item: T) => boolean): boolean {
  const all = [...required(items)];
  const kept = all.filter((item) => !test(item));
  if (types.isSet(items)) items.clear();
  else items!.length = 0;
  for (const item of kept) void (types.isSet(items) ? items.add(item) : items!.push(item));
  return kept.length < all.length;
}

/** The whole numbers from `start`, up to but not with `end`. */
export function range(start: number, end: number): number[] {
  return Array.from({ length: end - start }, (_, i) => start + i);
}

function keyOf(key: unknown): string {
  if (['string', 'number', 'bigint', 'boolean'].includes(typeof key)) return String(key);
  throw new Refusal(`A map's key must be a text, a number or a constant, not ${describeValue(key)}.`);
}

/** A map's `containsKey`. */
export function hasKey(map: Maybe<Dictionary<unknown>>, key: unknown): boolean {
  if (key === null || key === undefined) return false;
  return types.isMap(map) ? map.has(key) : Object.hasOwn(required(map), keyOf(key));
}

/** A map's `get`. */
export function get<V>(map: Maybe<Dictionary<V>>, key: unknown): V | null {
  if (!hasKey(required(map), key)) return null;
  return (types.isMap(map) ? (map.get(key) as V) : map![keyOf(key)]) ?? null;
}

/** A map's `getOrDefault`. */
export function getOrDefault<V>(map: Maybe<Dictionary<V>>, key: unknown, otherwise: Maybe<NoInfer<V>>): V | null {
  return hasKey(required(map), key) ? get(map, key) : (otherwise ?? null);
}

/** A map's `put`, which gives the old value. */
export function put<V>(map: Maybe<Dictionary<V>>, key: unknown, value: NoInfer<V>): V | null {
  const old = get(map, key);
  if (types.isMap(map)) map.set(key, value);
  else defineValue(map!, keyOf(key), value);
  return old;
}

/** A map's `computeIfAbsent`. */
export function computeIfAbsent<K, V>(map: Maybe<Dictionary<V>>, key: K, make: (key: K) => NoInfer<V>): V {
  const value = get(map, key) ?? make(key);
  if (value !== null && value !== undefined) put(map, key, value);
  return value;
}

/** A map's entries. `readKey` turns a key back from text, where it is a number. */
export function entries<V, K = string>(map: Maybe<Dictionary<V>>, readKey?: (key: string) => K): [K, V][] {
  if (types.isMap(map)) return [...map] as [K, V][];
  return Object.entries(required(map)).map(([key, value]) => [readKey ? readKey(key) : (key as K), value]);
}

/** A map's `forEach`, on its entries. */
export function forEachEntry<K, V>(all: readonly [K, V][], action: (key: K, value: V) => unknown): void {
  for (const [key, value] of all) action(key, value);
}

/** `Collectors.toMap`. Without `merge`, a repeated key fails. So does a null value, as in Java. */
export function toMap<T, V>(
  items: Iterable<T>,
  keyFor: (item: T) => unknown,
  valueFor: (item: T) => V,
  merge?: (old: V, next: V) => Maybe<V>,
  makeMap = (): Dictionary<V> => ({}),
): Dictionary<V> {
  const map = makeMap();
  for (const item of items) {
    const [key, value] = [keyFor(item), required(valueFor(item))];
    const old = get(map, key);
    if (old !== null && !merge) throw new Error('Two items have the same key.');
    const merged = old === null ? value : (merge!(old, value) ?? null);
    if (merged === null) delete map[keyOf(key)];
    else put(map, key, merged);
  }
  return map;
}

/** `Collectors.groupingBy`. */
export function groupBy<T>(items: Iterable<T>, keyFor: (item: T) => unknown): Dictionary<T[]> {
  const groups: Dictionary<T[]> = {};
  for (const item of items) computeIfAbsent(groups, required(keyFor(item)), () => []).push(item);
  return groups;
}
