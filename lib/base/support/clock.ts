// The real clock and timers. A test's fake timers stand still while it awaits a call, so the call can't wait on them.
import * as hooks from 'node:perf_hooks';
import * as timers from 'node:timers';
import { isThenable } from './values';

/** Node fires a timer at once if its delay is longer than this. */
export const MAX_TIMER = 2 ** 31 - 1;

/** Jest's and Vitest's fake functions lead to their clock, which keeps each real one under its name with a `_`. */
interface Faked {
  readonly clock?: Readonly<Record<string, unknown>> & { runMicrotasks?(): void };
}

function real<Owner, Name extends keyof Owner & string>(owner: Owner, name: Name): Owner[Name] {
  return ((owner[name] as Faked).clock?.[`_${name}`] as Owner[Name] | undefined) ?? owner[name];
}

export const { performance } = hooks;
export const setTimeout = real(timers, 'setTimeout');
export const clearTimeout = real(timers, 'clearTimeout');
export const setInterval = real(timers, 'setInterval');
export const clearInterval = real(timers, 'clearInterval');
export const setImmediate = real(timers, 'setImmediate');
export const nextTick = real(process, 'nextTick').bind(process);

/** With `keepsAlive` false, the process may end meanwhile. */
export function sleep(milliseconds: number, keepsAlive = true): Promise<void> {
  return new Promise((resolve) => {
    const timer = setTimeout(resolve, milliseconds);
    if (!keepsAlive) timer.unref();
  });
}

/** Resolves once due timers and sockets have been served. */
export function nextTurn(): Promise<void> {
  return new Promise((resolve) => setImmediate(resolve));
}

/** For a timeout that the application gave, which its test may also reach by advancing fake timers. Gives what cancels it. */
export function startTimeout(seconds: number, expire: () => void): () => void {
  const delay = Math.min(seconds * 1000, MAX_TIMER);
  const timer = setTimeout(expire, delay);
  const { setTimeout: setOther, clearTimeout: clearOther } = globalThis;
  if (!(setOther as Faked).clock) return () => clearTimeout(timer);
  const other = setOther(expire, delay);
  return () => (clearTimeout(timer), clearOther(other));
}

/**
 * mysql2, pg and ioredis connect and close in callbacks of `process.nextTick`, which fake timers hold back. Under Vitest
 * so do Node's own sockets. This runs the held callbacks every few `milliseconds`, until `work` settles.
 */
export function withTicks<Work>(work: Work, milliseconds = 1): Work {
  const { clock } = (process as { readonly nextTick: Faked }).nextTick;
  if (!clock?.runMicrotasks || !isThenable(work)) return work;
  const timer = setInterval(() => clock.runMicrotasks?.(), milliseconds).unref();
  const stop = (): void => clearInterval(timer);
  work.then(stop, stop);
  return work;
}
