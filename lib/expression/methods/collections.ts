import { Fault } from '../../jvm/faults';
import { unbox } from '../../jvm/values/boxes';
import { checkedIndex, itemsOf, sizeOf } from '../../jvm/values/collections';
import { compare, contains, isItem } from '../../jvm/values/comparison';
import { describe, kindOf } from '../../jvm/values/kinds';
import { toInt } from '../../jvm/values/numbers';
import { checkedSlice } from './strings';
import { methodTable } from './table';

class JavaIterator {
  readonly #items: readonly unknown[];
  #index = 0;

  constructor(items: readonly unknown[]) {
    this.#items = items;
  }

  hasNext(): boolean {
    return this.#index < this.#items.length;
  }

  next(): unknown {
    return this.#items[checkedIndex(this.#index++, this.#items.length)];
  }
}

export function itemAt(collection: unknown, index: number): unknown {
  const items = kindOf(collection) === 'bytes' ? (collection as ArrayLike<unknown>) : itemsOf(collection);
  return items[checkedIndex(index, items.length)] ?? null;
}

/** Says whether the collection grew. */
function addAll(collection: unknown, items: readonly unknown[]): boolean {
  const before = sizeOf(collection);
  for (const item of [...items]) {
    if (Array.isArray(collection)) collection.push(item);
    else if (kindOf(collection) === 'set') (collection as Set<unknown>).add(item);
    else throw new Fault(`nothing can be added to ${describe(collection)}.`);
  }
  return sizeOf(collection) !== before;
}

const copy = (collection: unknown): unknown[] => [...itemsOf(collection)];

/** For arrays, Sets and Buffers. A stream is an array too. */
export const COLLECTION_METHODS = methodTable<unknown>({
  size: sizeOf,
  length: sizeOf,
  isEmpty: (c) => sizeOf(c) === 0,
  contains,
  containsAll: (c, others) => itemsOf(others).every((item) => contains(c, item)),
  get: (c, index) => itemAt(c, toInt(index)),
  getFirst: (c) => itemAt(c, 0),
  getLast: (c) => itemAt(c, sizeOf(c)! - 1),
  indexOf: (c, item) => itemsOf(c).findIndex((candidate) => isItem(item, candidate)),
  lastIndexOf: (c, item) => itemsOf(c).findLastIndex((candidate) => isItem(item, candidate)),
  subList: (c, from, to) => checkedSlice(itemsOf(c), toInt(from), toInt(to)),
  add: (c, item) => addAll(c, [unbox(item)]),
  addAll: (c, others) => addAll(c, itemsOf(others)),
  iterator: (c) => new JavaIterator(itemsOf(c)),
  toArray: copy,
  stream: copy,
  toList: copy,
  count: sizeOf,
  distinct: (c) => [...new Set(itemsOf(c))],
  sorted: (c) => copy(c).sort(compare),
  limit: (c, most) => checkedSlice(itemsOf(c), 0, Math.min(toInt(most), sizeOf(c)!)),
  skip: (c, count) => checkedSlice(itemsOf(c), Math.min(toInt(count), sizeOf(c)!), sizeOf(c)!),
});
