import type { Borrower, Connection } from '../connection';
import { abortedEarly, MAX_TIMER } from '../lease/watch';

export interface Waiter {
  readonly borrower: Borrower | undefined;
  readonly since: number;
  readonly deadline: number;
  readonly resolve: (connection: Connection) => void;
  readonly reject: (error: Error) => void;
  stopListening: (() => void) | undefined;
  aborted: boolean;
  next: Waiter | undefined;
}

/** Callers that wait for a connection, in order. All wait equally long, so one timer serves them. */
export class Waiters {
  size = 0;
  readonly #timeout: number;
  readonly #timedOut: () => Error;
  #first: Waiter | undefined;
  #last: Waiter | undefined;
  #timer: NodeJS.Timeout | undefined;

  constructor(timeout: number, timedOut: () => Error) {
    this.#timeout = timeout > 0 ? timeout : Infinity;
    this.#timedOut = timedOut;
  }

  add(borrower: Borrower | undefined, signal: AbortSignal | undefined): Promise<Connection> {
    return new Promise((resolve, reject) => {
      const since = performance.now();
      const waiter: Waiter = {
        borrower,
        since,
        deadline: since + this.#timeout,
        resolve,
        reject,
        stopListening: undefined,
        aborted: false,
        next: undefined,
      };
      if (this.#last) this.#last.next = waiter;
      else this.#first = waiter;
      this.#last = waiter;
      if (this.size++ === 0) this.#timer?.ref();
      this.#timer ??= setTimeout(this.#expire, Math.min(this.#timeout, MAX_TIMER));
      if (!signal) return;
      const onAbort = (): void => this.dismiss(waiter, abortedEarly(signal));
      signal.addEventListener('abort', onAbort);
      waiter.stopListening = () => signal.removeEventListener('abort', onAbort);
    });
  }

  shift(): Waiter | undefined {
    const waiter = this.#peek();
    if (!waiter) return undefined;
    this.#dropFirst();
    this.#leave(waiter);
    return waiter;
  }

  /** Fails one waiter, wherever it stands. */
  dismiss(waiter: Waiter, error: Error): void {
    waiter.aborted = true;
    this.#leave(waiter);
    waiter.reject(error);
  }

  *[Symbol.iterator](): Generator<Waiter> {
    for (let waiter = this.#first; waiter; waiter = waiter.next) if (!waiter.aborted) yield waiter;
  }

  rejectAll(error: () => Error): void {
    while (this.size > 0) this.shift()!.reject(error());
    clearTimeout(this.#timer);
    this.#timer = undefined;
  }

  #peek(): Waiter | undefined {
    while (this.#first?.aborted) this.#dropFirst();
    return this.#first;
  }

  #dropFirst(): void {
    this.#first = this.#first?.next;
    if (!this.#first) this.#last = undefined;
  }

  #leave(waiter: Waiter): void {
    waiter.stopListening?.();
    if (--this.size === 0) this.#timer?.unref();
  }

  readonly #expire = (): void => {
    const now = performance.now();
    while ((this.#peek()?.deadline ?? Infinity) <= now) this.shift()!.reject(this.#timedOut());
    this.#timer = this.#first && setTimeout(this.#expire, Math.min(this.#first.deadline - now, MAX_TIMER));
  };
}
