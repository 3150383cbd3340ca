import { clearTimeout, MAX_TIMER, performance, setTimeout } from '../../base/support/clock';
import { onAbort } from '../../base/support/signals';
import type { Borrower, Connection } from '../connection';
import { abortedEarly } from '../lease/watch';

/** A request for a connection. */
export interface AcquireRequest {
  readonly borrower: Borrower | undefined;
  readonly signal: AbortSignal | undefined;
  resolve(connection: Connection): void;
  reject(error: Error): void;
}

/** A request in the queue. */
export interface Waiter {
  readonly request: AcquireRequest;
  readonly since: number;
  readonly deadline: number;
  /** It was served once and put back, so it goes before waiters with earlier deadlines. */
  readonly isRequeued: boolean;
  stopListening: (() => void) | undefined;
  hasLeft: boolean;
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

  /** A requeued request goes to the front. */
  add(request: AcquireRequest, isRequeued: boolean): void {
    const since = performance.now();
    const deadline = since + this.#timeout;
    const next = isRequeued ? this.#first : undefined;
    const waiter: Waiter = { request, since, deadline, isRequeued, stopListening: undefined, hasLeft: false, next };
    if (this.#last && !next) this.#last.next = waiter;
    else this.#first = waiter;
    if (!next) this.#last = waiter;
    if (this.size++ === 0) this.#timer?.ref();
    this.#timer ??= setTimeout(this.#expire, Math.min(this.#timeout, MAX_TIMER));
    const { signal } = request;
    if (signal) waiter.stopListening = onAbort([signal], () => this.dismiss(waiter, abortedEarly(signal)));
  }

  /** Passes over the first `skipped` waiters, and of the next `count` takes out those that `wants` gives true for. */
  take(skipped: number, count: number, wants: (waiter: Waiter) => boolean): void {
    for (let waiter = this.#peek(), at = 0; waiter && at < skipped + count; waiter = waiter.next) {
      if (!waiter.hasLeft && at++ >= skipped && wants(waiter)) this.#leave(waiter);
    }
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
    this.#leave(waiter);
    waiter.request.reject(error);
  }

  *[Symbol.iterator](): Generator<Waiter> {
    for (let waiter = this.#first; waiter; waiter = waiter.next) if (!waiter.hasLeft) yield waiter;
  }

  rejectAll(error: () => Error): void {
    while (this.size > 0) this.shift()!.request.reject(error());
    clearTimeout(this.#timer);
    this.#timer = undefined;
  }

  #peek(): Waiter | undefined {
    while (this.#first?.hasLeft) this.#dropFirst();
    return this.#first;
  }

  #dropFirst(): void {
    this.#first = this.#first?.next;
    if (!this.#first) this.#last = undefined;
  }

  #leave(waiter: Waiter): void {
    waiter.hasLeft = true;
    waiter.stopListening?.();
    if (--this.size === 0) this.#timer?.unref();
  }

  readonly #expire = (): void => {
    const now = performance.now();
    let soonest = Infinity;
    for (let waiter = this.#peek(); waiter; waiter = waiter.next) {
      if (waiter.hasLeft) continue;
      if (waiter.deadline <= now) this.dismiss(waiter, this.#timedOut());
      else {
        soonest = Math.min(soonest, waiter.deadline);
        if (!waiter.isRequeued) break;
      }
    }
    this.#timer = this.#peek() && setTimeout(this.#expire, Math.min(soonest - now, MAX_TIMER));
  };
}
