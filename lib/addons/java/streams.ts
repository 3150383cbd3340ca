import { illegalArgument } from '../../jvm/faults';

// Java's streams work out no more items than are needed. These are for the steps before one that may stop early.

/** A stream's `filter`. */
export function* filtering<T>(items: Iterable<T>, test: (item: T) => boolean): Generator<T> {
  for (const item of items) if (test(item)) yield item;
}

/** A stream's `map`. */
export function* mapping<T, R>(items: Iterable<T>, change: (item: T) => R): Generator<R> {
  for (const item of items) yield change(item);
}

/** A stream's `anyMatch`. */
export function someItem<T>(items: Iterable<T>, test: (item: T) => boolean): boolean {
  return !filtering(items, test).next().done;
}

/** A stream's `allMatch`. */
export function everyItem<T>(items: Iterable<T>, test: (item: T) => boolean): boolean {
  return !someItem(items, (item) => !test(item));
}

/** A stream's `limit`. */
export function firstItems<T>(items: Iterable<T>, most: number | bigint): T[] {
  if (most < 0) throw illegalArgument("The count can't be negative.");
  const taken: T[] = [];
  if (most > 0) for (const item of items) if (taken.push(item) >= most) break;
  return taken;
}

/** A DoubleStream's `sum`, which makes up for what each addition rounds away, by Kahan's method. */
export function sumOfDoubles(items: readonly number[]): number {
  let [sum, excess] = [0, 0];
  for (const item of items) {
    const next = sum + (item - excess);
    [sum, excess] = [next, next - sum - (item - excess)];
  }
  return Number.isNaN(sum - excess) ? items.reduce((a, b) => a + b, 0) : sum - excess;
}

/** A DoubleStream's `average`. */
export function averageOfDoubles(items: readonly number[]): number | null {
  return items.length === 0 ? null : sumOfDoubles(items) / items.length;
}

/** An IntStream's or a LongStream's `average`, whose sum is a long. */
export function average(items: readonly (number | bigint)[]): number | null {
  const sum = items.reduce<bigint>((a, b) => a + BigInt(b), 0n);
  return items.length === 0 ? null : Number(BigInt.asIntN(64, sum)) / items.length;
}
