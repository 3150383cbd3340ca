import { isThenable, type Awaitable } from './values';

/** Goes on at once when there is nothing to wait for, which keeps the in-memory cache synchronous. */
export function after<T, R>(value: Awaitable<T>, next: (value: T) => Awaitable<R>): Awaitable<R> {
  return isThenable(value) ? value.then(next) : next(value);
}

export function all(values: readonly Awaitable<void>[]): Awaitable<void> {
  const promises = values.filter((value) => value instanceof Promise);
  return promises.length === 0 ? undefined : Promise.all(promises).then(() => undefined);
}
