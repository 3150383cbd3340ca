import { Fault } from '../../jvm/faults';
import { unbox } from '../../jvm/values/boxes';
import { itemsOf } from '../../jvm/values/collections';

/** It takes as many arguments as it declares. One that declares only a rest parameter is marked `variadic`. */
export type StaticMethod = (...args: unknown[]) => unknown;

export interface StaticClass {
  readonly fields?: Readonly<Record<string, () => unknown>>;
  readonly methods?: Readonly<Record<string, StaticMethod | StaticMethod[]>>;
}

const variadics = new WeakSet<StaticMethod>();

/** Lets a method take more arguments than it declares. */
export function variadic(method: StaticMethod): StaticMethod {
  variadics.add(method);
  return method;
}

const itemOrderers = new WeakSet<StaticMethod>();

/** Marks a method that compares a collection's items, and so needs them as Java's values. */
export function orderingItems(method: StaticMethod): StaticMethod {
  itemOrderers.add(method);
  return method;
}

export const ordersItems = (method: StaticMethod): boolean => itemOrderers.has(method);

/** Java's `T...`: one array stands for its items. */
export function spread(args: readonly unknown[]): unknown[] {
  return args.length === 1 && Array.isArray(args[0]) ? [...itemsOf(args[0])] : args.map(unbox);
}

export function findOverload(methods: StaticMethod | StaticMethod[], argumentCount: number): StaticMethod | undefined {
  return [methods]
    .flat()
    .find((method) => (variadics.has(method) ? method.length <= argumentCount : method.length === argumentCount));
}

export function required(value: unknown): unknown {
  if (value === null) throw new Fault('an argument is null. Test for null first.');
  return value;
}
