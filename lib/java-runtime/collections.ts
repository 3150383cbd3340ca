import { types } from 'node:util';
import { nullArgument } from '../jvm/faults';
import { lists, maps } from '../jvm/library/classes';
import type { Collection } from '../jvm/library/collections';
import type { Dictionary } from '../jvm/library/maps';
import { required, type Maybe } from './values';

// The methods that take a function, which no expression can pass.

export { itemAt, removeIf, toSet, type Collection } from '../jvm/library/collections';
export { linkedMap, type Dictionary } from '../jvm/library/maps';

export const { set: setItem } = lists;

/** A collection as an array. One that is an array already is not copied. */
export function asList<T>(items: Maybe<Collection<T>>): T[] | null {
  return types.isSet(items) ? [...items] : (items ?? null);
}

/** The first item, or the first that passes a test. Null where there is none, or no collection. */
export function firstOf<T>(items: Maybe<Iterable<T>>, test?: (item: T) => boolean): T | null {
  for (const item of items ?? []) if (!test || test(item)) return item ?? null;
  return null;
}

/** A stream's `findFirst`. As in Java, it fails where that item is null. */
export function findFirst<T>(items: readonly T[]): T | null {
  if (items.length > 0 && (items[0] ?? null) === null) throw nullArgument();
  return items[0] ?? null;
}

/** A stream's `reduce` with no first value, and so its `min` and `max`. */
export function reduce<T>(items: readonly T[], combine: (a: T, b: T) => T): T | null {
  return items.length === 0 ? null : required(items.reduce((a, b) => combine(a, b)));
}

type Order<T> = (a: T, b: T) => number;

/** `Comparator.comparing`. */
export function comparing<T, K>(keyOf: (item: T) => K, order: Order<NoInfer<K>>): Order<T> {
  return (a, b) => order(required(keyOf(a)), required(keyOf(b)));
}

/** A comparator's `reversed`. */
export function reversed<T>(order: Order<T>): Order<T> {
  return (a, b) => order(b, a);
}

/** A comparator's `thenComparing`. */
export function thenComparing<T>(first: Order<T>, second: Order<NoInfer<T>>): Order<T> {
  return (a, b) => first(a, b) || second(a, b);
}

/** The whole numbers from `start`, up to but not with `end`. */
export function range(start: number, end: number): number[] {
  return Array.from({ length: end - start }, (_, i) => start + i);
}

/** A map's `computeIfAbsent`. */
export function computeIfAbsent<K, V>(map: Maybe<Dictionary<V>>, key: K, make: (key: K) => NoInfer<V>): V {
  const value = maps.get(map, key) ?? make(key);
  if (value !== null && value !== undefined) maps.put(map, key, value);
  return value;
}

/** A map's `merge`. */
export function merge<V>(
  map: Maybe<Dictionary<V>>,
  key: unknown,
  value: NoInfer<V>,
  combine: (old: V, next: V) => Maybe<NoInfer<V>>,
): V | null {
  const [old, next] = [maps.get(map, key), required<V>(value)];
  const merged = old === null ? next : (combine(old, next) ?? null);
  if (merged === null) maps.remove(map, key);
  else maps.put(map, key, merged);
  return merged;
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

function repeatedKey(): never {
  throw new Error('Two items have the same key.');
}

/** `Collectors.toMap`. Without `combine`, a repeated key fails. So does a null value, as in Java. */
export function toMap<T, V>(
  items: Iterable<T>,
  keyFor: (item: T) => unknown,
  valueFor: (item: T) => V,
  combine: (old: V, next: V) => Maybe<V> = repeatedKey,
  makeMap = (): Dictionary<V> => ({}),
): Dictionary<V> {
  const map = makeMap();
  for (const item of items) merge(map, keyFor(item), valueFor(item), combine);
  return map;
}

/** `Collectors.groupingBy`. */
export function groupBy<T>(items: Iterable<T>, keyFor: (item: T) => unknown): Dictionary<T[]> {
  const groups: Dictionary<T[]> = {};
  for (const item of items) computeIfAbsent(groups, required(keyFor(item)), () => []).push(item);
  return groups;
}
