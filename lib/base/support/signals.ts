import { clearTimeout, MAX_TIMER, setTimeout } from './clock';

export type Signals = readonly (AbortSignal | undefined)[];

type Listener = (signal: AbortSignal) => void;

/** Node warns when a signal has more than ten listeners, and is slow over many. So each signal gets one of ours. */
const listening = new WeakMap<AbortSignal, Set<Listener>>();

function fire(this: AbortSignal): void {
  for (const listener of listening.get(this) ?? []) listener(this);
}

export function firstAborted(signals: Signals): AbortSignal | undefined {
  return signals.find((signal) => signal?.aborted);
}

/** Calls `listener` when the first of the signals fires, unless that is past. Gives the function that stops listening. */
export function onAbort(signals: Signals, listener: Listener): () => void {
  const once: Listener = (signal) => (stop(), listener(signal));
  const stop = (): void => {
    for (const signal of signals) {
      const listeners = signal && listening.get(signal);
      if (listeners?.delete(once) && listeners.size === 0) signal!.removeEventListener('abort', fire);
    }
  };
  for (const signal of signals) {
    if (!signal) continue;
    let listeners = listening.get(signal);
    if (!listeners) listening.set(signal, (listeners = new Set()));
    if (listeners.size === 0) signal.addEventListener('abort', fire);
    listeners.add(once);
  }
  return stop;
}

/** What may end a wait before its promise does. */
export interface WaitLimits {
  readonly milliseconds?: number | undefined;
  readonly signals?: Signals;
}

/**
 * Gives what `promise` does, or undefined as soon as a limit is met. The work behind the promise then goes on by itself.
 * A caller with signals asks `firstAborted` what happened.
 */
export function waitFor<T>(
  promise: Promise<T>,
  { milliseconds = Infinity, signals = [] }: WaitLimits,
): Promise<T | undefined> {
  let timer: NodeJS.Timeout | undefined;
  let stopListening: (() => void) | undefined;
  return new Promise<T | undefined>((resolve, reject) => {
    promise.then(resolve, reject);
    if (firstAborted(signals)) return resolve(undefined);
    if (milliseconds <= MAX_TIMER) timer = setTimeout(resolve, milliseconds, undefined);
    stopListening = onAbort(signals, () => resolve(undefined));
  }).finally(() => {
    clearTimeout(timer);
    stopListening?.();
  });
}
