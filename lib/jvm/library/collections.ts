import { types } from 'node:util';
import { illegalArgument, javaException, nullArgument, Fault } from '../faults';
import { unbox } from '../values/boxes';
import { checkedIndex, checkedLength, checkedSlice, itemsOf, sizeOf } from '../values/collections';
import { compare, contains, isItem, javaEquals } from '../values/comparison';
import { describe, kindOf } from '../values/kinds';
import { toText } from '../values/text';
import { fields, generic, javaClass, method, type Maybe } from './java-class';

/** A Java `Collection`. */
export type Collection<T> = T[] | Set<T>;

type Items<T> = Maybe<Iterable<T>>;
type List<T> = Maybe<T[]>;
type Order<T> = (a: T, b: T) => number;

const all = <T>(items: Items<T>): readonly T[] => itemsOf(items) as readonly T[];
const copy = <T>(items: Items<T>): T[] => [...all(items)];
const size = (items: Iterable<unknown>): number => sizeOf(items) ?? all(items).length;

/** A number that is missing from a set may still be there as a bigint, and an object as its equal. */
function isInSet(set: ReadonlySet<unknown>, item: unknown): boolean {
  if (item === undefined || typeof item === 'object') return contains(set, item);
  if (set.has(item)) return true;
  if (typeof item === 'bigint') return Number.isSafeInteger(Number(item)) && set.has(Number(item));
  return Number.isInteger(item) && set.has(BigInt(item as number));
}

function addAll<T>(target: Maybe<Collection<T>>, items: Items<NoInfer<T>>): boolean {
  const before = size(target!);
  for (const item of copy(items).map((each) => unbox(each) as T)) {
    if (Array.isArray(target)) target.push(item);
    else if (!types.isSet(target)) throw new Fault(`nothing can be added to ${describe(target)}.`);
    else if (!isInSet(target, item)) target.add(item);
  }
  return size(target!) > before;
}

export function toSet<T>(items: Items<T>): Set<T> {
  const set = new Set<T>();
  addAll(set, items);
  return set;
}

/** Takes out the items that pass a test, and says whether there were any. */
export function removeIf<T>(items: Maybe<Collection<T>>, test: (item: T) => boolean): boolean {
  const before = copy(items);
  const kept = before.filter((item) => !test(item));
  if (types.isSet(items)) items.clear();
  else items!.length = 0;
  for (const item of kept) void (types.isSet(items) ? items.add(item) : items!.push(item));
  return kept.length < before.length;
}

export function itemAt<T>(list: Maybe<readonly T[]>, index: number): T {
  const items = kindOf(list) === 'bytes' ? list! : all(list);
  return items[checkedIndex(index, items.length)] ?? null!;
}

/** What `List.of` and `Set.of` make fails when it is asked for null. */
const nullHostile = new WeakSet<object>();

function sought(items: Iterable<unknown>, item: unknown): unknown {
  if (item === null && nullHostile.has(items)) throw nullArgument();
  return item;
}

function withoutNull<C extends Iterable<unknown>>(items: C): C {
  if (all(items).some((item) => (item ?? null) === null)) throw nullArgument();
  nullHostile.add(items);
  return items;
}

const has = (items: Iterable<unknown>, item: unknown): boolean => contains(items, sought(items, item));
const indexOf = (list: Iterable<unknown>, item: unknown): number =>
  all(list).findIndex((each) => isItem(sought(list, item), each));
const plainItems = <T>(items: readonly T[]): T[] => items.map((item) => unbox(item) as T);

class JavaIterator {
  #index = 0;

  constructor(private readonly items: readonly unknown[]) {}

  hasNext(): boolean {
    return this.#index < this.items.length;
  }

  next(): unknown {
    return this.items[checkedIndex(this.#index++, this.items.length)];
  }
}

export const collection = javaClass('java.util.Collection', {
  size: method('(): int', size),
  isEmpty: method('(): boolean', (items: Iterable<unknown>) => size(items) === 0),
  contains: method('(Item): boolean', has),
  containsAll: method('(Collection<Item>): boolean', (items: Iterable<unknown>, others: Iterable<unknown>) =>
    all(others).every((item) => has(items, item ?? null)),
  ),
  add: generic('(T): boolean', <T>(items: Maybe<Collection<T>>, item: NoInfer<T>) => addAll(items, [item])),
  addAll: generic('(Collection<T>): boolean', addAll),
  remove: generic('(Item): boolean', <T>(items: Maybe<Collection<T>>, item: unknown) => {
    let at = indexOf(items!, item);
    return at >= 0 && removeIf(items, () => at-- === 0);
  }),
  removeAll: generic('(Collection<Item>): boolean', <T>(items: Maybe<Collection<T>>, others: Items<unknown>) =>
    removeIf(items, (item) => has(others!, item ?? null)),
  ),
  retainAll: generic('(Collection<Item>): boolean', <T>(items: Maybe<Collection<T>>, others: Items<unknown>) =>
    removeIf(items, (item) => !has(others!, item ?? null)),
  ),
  clear: generic('(): void', <T>(items: Maybe<Collection<T>>) => void removeIf(items, () => true)),
  copy: generic('stream(): Stream<T>; toArray(): Object[]', copy, '[...$0]'),
  iterator: method('(): Iterator', (items: Iterable<unknown>): object => new JavaIterator(all(items))),
});

export const lists = javaClass('java.util.List', {
  size: method('(): int', size, '$0.length'),
  isEmpty: method('(): boolean', (list: Iterable<unknown>) => size(list) === 0, '$0.length === 0'),
  get: generic('(int): T', itemAt),
  getFirst: generic('(): T', <T>(list: List<T>) => itemAt(list, 0)),
  getLast: generic('(): T', <T>(list: List<T>) => itemAt(list, size(list!) - 1)),
  set: generic('(int, T): T', <T>(list: List<T>, index: number, item: NoInfer<T>) => {
    const old = itemAt(list, index);
    list![index] = unbox(item) as T;
    return old;
  }),
  insert: generic(
    'add(int, T): void',
    <T>(list: List<T>, index: number, item: NoInfer<T>) =>
      void list!.splice(checkedIndex(index, list!.length + 1), 0, unbox(item) as T),
  ),
  removeAt: generic(
    'remove(int): T',
    <T>(list: List<T>, index: number) => list!.splice(checkedIndex(index, list!.length), 1)[0]!,
  ),
  indexOf: method('(Item): int', indexOf),
  lastIndexOf: method('(Item): int', (list: Iterable<unknown>, item: unknown) =>
    all(list).findLastIndex((each) => isItem(sought(list, item), each)),
  ),
  /** A copy, where Java's is a view. */
  subList: generic('(int, int): List<T>', <T>(list: Maybe<readonly T[]>, from: number, to: number) =>
    checkedSlice(all(list), from, to),
  ),
  of: generic('static (T...): List<T>', <T>(...items: Maybe<T>[]) => withoutNull(plainItems(items) as T[])),
  copyOf: generic('static (Collection<T>): List<T>', <T>(items: Items<T>) => withoutNull(copy(items))),
});

export const sets = javaClass('java.util.Set', {
  size: method('(): int', size, '$0.size'),
  of: generic('static (T...): Set<T>', <T>(...items: Maybe<T>[]) => {
    const set = withoutNull(toSet(items as T[]));
    if (set.size < items.length) throw illegalArgument('an item is given twice.');
    return set;
  }),
  copyOf: generic('static (Collection<T>): Set<T>', <T>(items: Items<T>) => withoutNull(toSet(items))),
});

export const arrayLists = javaClass('java.util.ArrayList java.util.LinkedList', {
  empty: method('new(): S', (): unknown[] => [], '[]'),
  withRoom: generic(
    'new(int): S',
    (capacity: number): never[] => (count(capacity), []),
    '@arrayLists.withRoom($1) as $R',
  ),
  of: generic('new(Collection<T>): S', copy, '[...$1]'),
});

export const hashSets = javaClass('java.util.HashSet java.util.LinkedHashSet', {
  empty: method('new(): S; new(int): S', () => new Set<unknown>(), 'new $R()'),
  of: generic('new(Collection<T>): S', toSet),
});

/** A TreeSet or an EnumSet. It puts its items in order when they are read. */
class SortedSet<T> extends Set<T> {
  #isSorted = true;

  constructor(private readonly order: Order<T>) {
    super();
  }

  override add(item: T): this {
    if (item === null || item === undefined) throw nullArgument();
    this.#isSorted = false;
    return super.add(item);
  }

  override [Symbol.iterator](): ReturnType<Set<T>['values']> {
    if (!this.#isSorted) {
      const items = [...this.values()].sort(this.order);
      this.clear();
      for (const item of items) super.add(item);
      this.#isSorted = true;
    }
    return this.values();
  }
}

/** A TreeSet fails when it is asked for null, and an EnumSet does not. */
export function sortedSet<T>(order: Order<NoInfer<T>>, items: Items<T>, isTree = false): Set<T> {
  const set = new SortedSet<T>(order);
  addAll(set, items);
  set[Symbol.iterator]();
  if (isTree) nullHostile.add(set);
  return set;
}

/** In an expression, it stays in order only until an item is added. */
export const treeSets = javaClass('java.util.TreeSet', {
  of: generic('new(Collection<C>): S', <T>(items: Items<T>) => new Set(plainItems(copy(items).sort(compare)))),
});

function count(value: number | bigint): number {
  if (value < 0) throw illegalArgument("the count can't be negative.");
  return Number(value);
}

/** A stream is an array. */
export const streams = javaClass('java.util.stream.Stream', {
  count: method('(): long', (items: Iterable<unknown>) => BigInt(size(items)), '$0.length'),
  toList: generic('(): List<T>', copy, '$0'),
  distinct: generic('(): S', <T>(items: Items<T>) => [...toSet(items)]),
  sorted: generic('(): Stream<C>', <T>(items: Items<T>, order: Order<T> = compare) => copy(items).sort(order)),
  limit: generic('(long): S', <T>(items: Items<T>, most: number | bigint) => all(items).slice(0, count(most))),
  skip: generic('(long): S', <T>(items: Items<T>, skipped: number | bigint) => all(items).slice(count(skipped))),
});

const extreme = (sign: number) =>
  generic('static (Collection<C>): C', <T>(items: Items<T>, order: Order<T> = compare) => {
    if (size(items!) === 0) throw javaException('NoSuchElementException', 'the collection is empty.');
    return all(items).reduce((best, item) => (sign * order(item, best) > 0 ? item : best));
  });

export const collections = javaClass(
  'java.util.Collections',
  {
    emptyList: method('static (): List<T>', (): unknown[] => [], '[]'),
    emptySet: method('static (): Set<T>', () => new Set<unknown>(), 'new $R()'),
    emptyMap: method('static (): Map<K, V>', () => new Map<unknown, unknown>(), '{}'),
    singletonList: method('static (T): List<T>', (item: unknown) => [unbox(item)], '[$1!]'),
    singleton: method('static (T): Set<T>', (item: unknown) => new Set([unbox(item)]), 'new Set([$1!])'),
    singletonMap: method(
      'static (K, V): Map<K, V>',
      (key: unknown, value: unknown) => new Map([[unbox(key), unbox(value)]]),
      '{ [$1|sure]: $2! }',
    ),
    nCopies: generic('static (int, T): List<T>', <T>(times: number, item: T) =>
      Array<T>(checkedLength(count(times))).fill(unbox(item) as T),
    ),
    unmodifiable: generic(
      'static unmodifiableList(List<T>): List<T>; static unmodifiableSet(Set<T>): Set<T>; static unmodifiableMap(Map<K, V>): Map<K, V>',
      <T>(items: T) => items,
      '$1|sure',
    ),
    addAll: generic(
      'static (Collection<T>, T...): boolean',
      <T>(target: Maybe<Collection<T>>, ...items: NoInfer<T>[]) => addAll(target, items),
    ),
    reverse: generic('static (List<T>): void', <T>(list: List<T>) => void list!.reverse()),
    swap: generic('static (List<T>, int, int): void', <T>(list: List<T>, a: number, b: number) => {
      [list![a], list![b]] = [itemAt(list, b), itemAt(list, a)];
    }),
    min: extreme(-1),
    max: extreme(1),
    frequency: method(
      'static (Collection<T>, Item): int',
      (items: Iterable<unknown>, item: unknown) => all(items).filter((each) => isItem(item, each)).length,
    ),
    disjoint: method(
      'static (Collection<T>, Collection<Item>): boolean',
      (a: Iterable<unknown>, b: Iterable<unknown>) => !all(a).some((item) => contains(b, item)),
    ),
  },
  fields('List', { EMPTY_LIST: [] }),
  fields('Set', { EMPTY_SET: new Set() }),
  fields('Map', { EMPTY_MAP: new Map() }),
);

/** Past the end, it has nulls. */
function copyOfRange<T>(items: List<T>, from: number, to: number): T[] {
  const rest = checkedSlice(all(items), from, size(items!));
  return Array.from({ length: checkedLength(count(to - from)) }, (_, at) => rest[at] ?? null!);
}

export const arrays = javaClass('java.util.Arrays', {
  copyOf: generic('static (T[], int): T[]', <T>(items: List<T>, length: number) => copyOfRange(items, 0, length)),
  copyOfRange: generic('static (T[], int, int): T[]', copyOfRange),
  asList: generic('static (T...): List<T>', <T>(...items: T[]) => plainItems(items), '$1|sure'),
  stream: generic('static (T[]): Stream<T>; static (int[]): IntStream; static (long[]): LongStream', copy, '[...$1]'),
  text: method(
    'static toString(Text[]?): String; static toString(int[]?): String; static toString(long[]?): String',
    (items: Iterable<unknown> | null) => toText(items && all(items)),
  ),
  equals: method('static (T[]?, Item[]?): boolean', (a: Iterable<unknown> | null, b: Iterable<unknown> | null) =>
    javaEquals(a, b),
  ),
});
