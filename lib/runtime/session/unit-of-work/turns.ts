import { clearTimeout, setTimeout } from '../../../base/support/clock';
import { onAbort } from '../../../base/support/signals';
import { abortedEarly } from '../../../drivers/lease/watch';
import { PATIENCE } from './waiting';

interface Waiter {
  readonly isReady: () => boolean;
  readonly start: () => void;
  previous: Waiter | undefined;
  next: Waiter | undefined;
}

/**
 * A first-in, first-out lock on one connection. Holding it is a call's "turn". A call that is not ready is skipped. If
 * nothing else runs for a while it starts anyway, since what it waits for may be waiting for it.
 */
export class Turns {
  isBusy = false;
  #first: Waiter | undefined;
  #last: Waiter | undefined;
  #impatience: NodeJS.Timeout | undefined;

  /** Takes the lock, and gives a promise only if it has to wait. Release it with `passOn`. */
  take(isReady: () => boolean, signal?: AbortSignal): Promise<void> | undefined {
    if (!this.isBusy && isReady()) return this.#begin();
    if (signal?.aborted) return Promise.reject(abortedEarly(signal));
    return new Promise((resolve, reject) => {
      const giveUp = (): void => {
        this.#remove(waiter);
        reject(abortedEarly(signal!));
      };
      const start = (): void => {
        stopListening?.();
        resolve();
      };
      const waiter: Waiter = { isReady, start, previous: this.#last, next: undefined };
      if (this.#last) this.#last.next = waiter;
      else this.#first = waiter;
      this.#last = waiter;
      const stopListening = signal && onAbort([signal], giveUp);
      if (!this.isBusy) this.passOn();
    });
  }

  passOn(): void {
    this.isBusy = false;
    let waiter = this.#first;
    while (waiter && !waiter.isReady()) waiter = waiter.next;
    if (waiter) this.#start(waiter);
    else if (this.#first) this.#impatience ??= setTimeout(() => this.#start(this.#first!), PATIENCE);
  }

  #begin(): undefined {
    this.isBusy = true;
    this.#stopTimer();
    return undefined;
  }

  #start(waiter: Waiter): void {
    this.#remove(waiter);
    this.#begin();
    waiter.start();
  }

  #remove({ previous, next }: Waiter): void {
    if (previous) previous.next = next;
    else this.#first = next;
    if (next) next.previous = previous;
    else this.#last = previous;
    if (!this.#first) this.#stopTimer();
  }

  #stopTimer(): void {
    if (this.#impatience) clearTimeout(this.#impatience);
    this.#impatience = undefined;
  }
}

export const alwaysReady = (): boolean => true;
