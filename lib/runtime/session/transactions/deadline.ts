import { setMaxListeners } from 'node:events';
import { TransactionError } from '../../../base/errors';
import { startTimeout } from '../../../base/support/clock';

export interface Deadline {
  /** Its reason is the error to throw. */
  readonly signal: AbortSignal;
  cancel(): void;
}

/** Undefined for a timeout of 0, which means none. */
export function startDeadline(seconds = 0): Deadline | undefined {
  if (seconds === 0) return undefined;
  const controller = new AbortController();
  const expire = (): void =>
    controller.abort(new TransactionError(`The transaction ran past its timeout of ${seconds} s.`));
  setMaxListeners(0, controller.signal);
  return { signal: controller.signal, cancel: startTimeout(seconds, expire) };
}

/** Rejects when the signal fires, and leaves `work` to itself. */
export function until<T>(signal: AbortSignal, work: Promise<T>): Promise<T> {
  return new Promise((resolve, reject) => {
    const expire = (): void => reject(signal.reason as Error);
    if (signal.aborted) expire();
    signal.addEventListener('abort', expire);
    void work.then(resolve, reject).finally(() => signal.removeEventListener('abort', expire));
  });
}
