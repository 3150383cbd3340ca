import { defineValue } from '../../base/support/properties';
import { illegalArgument, nullArgument, Refusal, Fault } from '../faults';
import { unbox } from '../values/boxes';
import { entriesOf, hasKey, isMap, MapEntry, sizeOf, valueAt, type Mapping } from '../values/collections';
import { contains } from '../values/comparison';
import { describe, isMapping, kindOf } from '../values/kinds';
import { generic, javaClass, method, type Maybe } from './java-class';

/** A Java map in translated code: a plain object, whose keys are texts, whole numbers or enum constants. */
export type Dictionary<V> = Record<string, V>;

type Given<V> = Maybe<Dictionary<V>>;

const isKey = (key: unknown): boolean => typeof unbox(key) !== 'object';

/** What `Map.of` makes fails when it is asked for null. */
const nullHostile = new WeakSet<object>();

function has(map: Given<unknown>, key: unknown): boolean {
  if (isMap(map!) || isKey(key)) return hasKey(map!, key);
  if (unbox(key) === null && nullHostile.has(map!)) throw nullArgument();
  if (unbox(key) === null) return false;
  throw new Refusal(`a map's key is ${describe(key)}, and not a text, a number or a constant.`);
}

const get = <V>(map: Given<V>, key: unknown): V | null => (has(map, key) ? (valueAt(map!, key) as V) : null);

/** Those that stand for a LinkedHashMap. */
const ordered = new WeakSet<object>();

type KeyOrder = (a: string, b: string) => number;

/** Those that stand for a TreeMap or an EnumMap. */
const sorted = new WeakMap<object, KeyOrder>();

/** Moves the keys that belong after a new one behind it. */
function keepSorted(map: Dictionary<unknown>, added: string, order: KeyOrder): void {
  for (const [key, value] of Object.entries(map).filter(([each]) => order(each, added) > 0)) {
    delete map[key];
    defineValue(map, key, value);
  }
  if (Object.keys(map).some((key, at, keys) => at > 0 && order(keys[at - 1]!, key) > 0))
    throw new Refusal("a sorted map's key is a number, which a JavaScript object would move forward.");
}

export function sortedMap<V>(order: KeyOrder, start: Dictionary<V> = {}): Dictionary<V> {
  const map: Dictionary<V> = {};
  sorted.set(map, order);
  return putAll(map, start);
}

export function put<V>(map: Given<V>, key: unknown, value: NoInfer<V>): V | null {
  const [old, mapping] = [get(map, key), map as Mapping];
  if (isMap(mapping)) mapping.set(unbox(key), unbox(value));
  else if (!isKey(key)) throw sorted.has(mapping) ? nullArgument() : new Refusal("a map's key is null.");
  else {
    const name = String(unbox(key));
    const mayMove = ordered.has(mapping) && /^\d+$/.test(name) && !Object.hasOwn(mapping, name);
    defineValue(mapping, name, unbox(value));
    if (old === null && sorted.has(mapping)) keepSorted(mapping, name, sorted.get(mapping)!);
    if (mayMove && Object.keys(mapping).at(-1) !== name)
      throw new Refusal("a LinkedHashMap's key is a number, which a JavaScript object would move forward.");
  }
  return old;
}

export function remove<V>(map: Given<V>, key: unknown): V | null {
  const [old, mapping] = [get(map, key), map as Mapping];
  if (isMap(mapping)) mapping.delete(unbox(key));
  else if (isKey(key)) delete mapping[String(unbox(key))];
  return old;
}

function putAll<V>(map: Given<V>, more: Given<NoInfer<V>>): Dictionary<V> {
  for (const [key, value] of entriesOf(more!)) put(map, key, value as V);
  return map!;
}

const valuesOf = <V>(map: Given<V>): V[] => entriesOf(map!).map(([, value]) => (value ?? null) as V);

/** `Map.of`, whose arguments are a key, its value, the next key and so on. */
function mapOf<V>(...given: unknown[]): Dictionary<V> {
  const map: Dictionary<V> = {};
  if (given.includes(null)) throw nullArgument();
  for (let at = 0; at < given.length; at += 2)
    if (put(map, given[at], given[at + 1] as V) !== null) throw illegalArgument('a key is given twice.');
  nullHostile.add(map);
  return map;
}

const PAIRS = Array.from({ length: 11 }, (_, count) => `static (${Array(count).fill('K, V').join(', ')}): Map<K, V>`);

export const maps = javaClass('java.util.Map', {
  size: method('(): int', (map: object) => sizeOf(map)!),
  isEmpty: method('(): boolean', (map: object) => sizeOf(map) === 0),
  containsKey: generic('(Key): boolean', has),
  containsValue: generic('(Item): boolean', (map: Given<unknown>, value: unknown) => contains(valuesOf(map), value)),
  get: generic('(Key): V?', get),
  getOrDefault: generic('(Key, V): V?', <V>(map: Given<V>, key: unknown, otherwise: Maybe<NoInfer<V>>) =>
    has(map, key) ? get(map, key) : (otherwise ?? null),
  ),
  put: generic('(K, V): V?', put),
  putIfAbsent: generic(
    '(K, V): V?',
    <V>(map: Given<V>, key: unknown, value: NoInfer<V>) => get(map, key) ?? put(map, key, value),
  ),
  putAll: generic('(Map<K, V>): void', putAll),
  remove: generic('(Key): V?', remove),
  clear: generic('(): void', (map: Given<unknown>) => entriesOf(map!).forEach(([key]) => remove(map, key))),
  values: generic('(): List<V>', valuesOf),
  keySet: method('(): Set<K>', (map: Mapping) => new Set(entriesOf(map).map(([key]) => key))),
  entrySet: method(
    '(): Set<Entry<K, V>>',
    (map: Mapping): Set<unknown> => new Set(entriesOf(map).map(([key, value]) => new MapEntry(key, value ?? null))),
  ),
  of: generic(PAIRS.join(';'), mapOf),
});

function copyOf(map: Mapping): Map<unknown, unknown> {
  if (!isMapping(kindOf(map))) throw new Fault('a map can be made only from another map.');
  return new Map(entriesOf(map));
}

export const hashMaps = javaClass('java.util.HashMap', {
  empty: method('new(): S; new(int): S', () => new Map<unknown, unknown>(), '{}'),
  of: method('new(Map<K, V>): S', copyOf, '@maps.putAll({} as $R, $1|sure)'),
});

/** An object that refuses a key which would not stay in its place. */
export function linkedMap<V>(start: Dictionary<V> = {}): Dictionary<V> {
  const map: Dictionary<V> = {};
  ordered.add(map);
  return putAll(map, start);
}

export const linkedHashMaps = javaClass('java.util.LinkedHashMap', {
  empty: method('new(): S; new(int): S', () => new Map<unknown, unknown>()),
  of: method('new(Map<K, V>): S', copyOf, '@linkedMap($1|sure)'),
});
