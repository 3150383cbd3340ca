import { types } from 'node:util';
import { javaException, Refusal } from '../../jvm/faults';
import { lists, maps } from '../../jvm/library/classes';
import type { Collection } from '../../jvm/library/collections';
import type { Dictionary } from '../../jvm/library/maps';
import { required, sizeOf, type Maybe } from './values';

// The methods that take a function, which no expression can pass.

export { itemAt, removeIf, sortedSet, toSet, type Collection } from '../../jvm/library/collections';
export { linkedMap, sortedMap, type Dictionary } from '../../jvm/library/maps';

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
export function findFirst<T>(items: Iterable<T>): T | null {
  for (const item of items) return required(item);
  return null;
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

/** `Comparator.comparing` with an order of its own, which is given the null keys too. */
export function comparingBy<T, K>(keyOf: (item: T) => K, order: Order<NoInfer<K>>): Order<T> {
  return (a, b) => order(keyOf(a), keyOf(b));
}

/** `Comparator.nullsFirst` with -1, and `nullsLast` with 1. */
export function withNulls<T>(place: -1 | 1, order: Order<T>): Order<T> {
  const isNull = (item: T): number => Number((item ?? null) === null);
  return (a, b) => (isNull(a) || isNull(b) ? place * (isNull(a) - isNull(b)) : order(a, b));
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
export function groupBy<T>(
  items: Iterable<T>,
  keyFor: (item: T) => unknown,
  makeMap = (): Dictionary<T[]> => ({}),
): Dictionary<T[]> {
  const groups = makeMap();
  for (const item of items) computeIfAbsent(groups, required(keyFor(item)), () => []).push(item);
  return groups;
}

/** `Collectors.partitioningBy`. */
export function partition<T>(items: Iterable<T>, test: (item: T) => boolean): Dictionary<T[]> {
  return { false: [], true: [], ...groupBy(items, test) };
}

/** Puts in the place of each group what a collector makes of it. */
export function mapValues<T, V>(groups: Dictionary<T>, collect: (group: T) => V): Dictionary<V> {
  const map = groups as Dictionary<unknown>;
  for (const [key, group] of Object.entries(groups)) maps.put(map, key, collect(group));
  return map as Dictionary<V>;
}

/** A map's `compute`. */
export function compute<K, V>(
  map: Maybe<Dictionary<V>>,
  key: K,
  make: (key: K, old: V) => Maybe<NoInfer<V>>,
): V | null {
  const value = make(key, maps.get(map, key)!) ?? null;
  if (value === null) maps.remove(map, key);
  else maps.put(map, key, value);
  return value;
}

/** A list's `replaceAll`. */
export function replaceItems<T>(list: T[], change: (item: T) => NoInfer<T>): void {
  for (const [at, item] of list.entries()) list[at] = change(item);
}

/** Hutool's `CollUtil.map`. */
export function mapAll<T, R>(items: Maybe<Iterable<T>>, change: (item: T) => R, skipsNull: boolean): R[] {
  const isKept = (item: unknown): boolean => !skipsNull || (item ?? null) !== null;
  return [...(items ?? [])]
    .filter(isKept)
    .map((item) => change(item))
    .filter(isKept);
}

/** For a loop that may add to what it goes through, or take from it. As in Java, it fails if it then goes on. */
export function* whileUnchanged<T>(items: Iterable<T>, source: unknown): Generator<T> {
  const [all, size] = [[...items], sizeOf(source)];
  for (let at = 0; ; at++) {
    // A list's iterator only asks whether its place is the list's size.
    if (at === (source === items && Array.isArray(source) ? source.length : all.length)) return;
    if (sizeOf(source) !== size)
      throw javaException('ConcurrentModificationException', 'A loop changed what it goes through.');
    yield Array.isArray(source) && source === items ? (source[at] as T) : all[at]!;
  }
}

/** Java's `Iterator`. */
export class CollectionIterator<T> {
  readonly #items: T[];
  #at = 0;
  #mayRemove = false;

  constructor(private readonly source: Collection<T>) {
    this.#items = [...source];
  }

  hasNext(): boolean {
    return this.#at < this.#items.length;
  }

  next(): T {
    if (sizeOf(this.source) !== this.#items.length) throw new Refusal('a collection changed under its iterator.');
    if (!this.hasNext()) throw javaException('NoSuchElementException', 'The iterator has no more items.');
    this.#mayRemove = true;
    return (Array.isArray(this.source) ? this.source : this.#items)[this.#at++] as T;
  }

  remove(): void {
    if (!this.#mayRemove) throw javaException('IllegalStateException', 'Call next() before each remove().');
    this.#mayRemove = false;
    const [item] = this.#items.splice(--this.#at, 1);
    if (Array.isArray(this.source)) this.source.splice(this.#at, 1);
    else this.source.delete(item as T);
  }
}
