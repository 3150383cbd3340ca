import { AbortError, StatementTimeoutError, type BatisError } from '../../base/errors';
import { clearTimeout, setTimeout, startTimeout, withTicks } from '../../base/support/clock';
import { onAbort } from '../../base/support/signals';
import type { Query } from '../connection';
import type { PhysicalConnection } from '../driver';

/** How long the server gets to stop a statement before its connection is dropped. */
export const CANCEL_GRACE = 3000;
/** How often a call that is to be stopped is looked at, while it waits behind a statement of the application's. */
const QUEUE_POLL = 20;

export function abortedEarly(signal: AbortSignal): AbortError {
  return new AbortError('The call was aborted before its statement was sent.', { cause: signal.reason });
}

/** The request to stop a statement never reached the server, so it can't hit a later one. */
export class CancelNotSent extends Error {}

/** Stops one running call on the server when its timeout passes or its signal fires. */
export class Watch {
  fired: 'timeout' | 'signal' | undefined;
  readonly #physical: PhysicalConnection;
  readonly #query: Query;
  readonly #cancelTimeout: (() => void) | undefined;
  #timer: NodeJS.Timeout | undefined;
  #cancelling: Promise<unknown> | undefined;
  readonly #stopListening: (() => void) | undefined;
  readonly #mayRunOn: (() => boolean) | undefined;

  constructor(physical: PhysicalConnection, query: Query, mayRunOn?: () => boolean) {
    this.#mayRunOn = mayRunOn;
    this.#physical = physical;
    this.#query = query;
    const { timeout = 0, signal } = query;
    if (timeout > 0) this.#cancelTimeout = startTimeout(timeout, () => this.#fire('timeout'));
    this.#stopListening = signal && onAbort([signal], () => this.#fire('signal'));
  }

  /** Gives a promise while a cancellation could still hit the next statement. */
  end(): Promise<void> | undefined {
    this.#stopListening?.();
    this.#cancelTimeout?.();
    if (this.#cancelling) return this.#cancelling.then(() => clearTimeout(this.#timer));
    clearTimeout(this.#timer);
    return undefined;
  }

  error(cause: unknown): BatisError {
    const { timeout, signal } = this.#query;
    const ending = this.#physical.broken
      ? 'The server did not confirm that it stopped, so the connection was dropped.'
      : 'It was stopped on the server.';
    return this.fired === 'signal'
      ? new AbortError(`The statement was aborted. ${ending}`, { cause: signal?.reason })
      : new StatementTimeoutError(`The statement ran past its timeout of ${timeout} s. ${ending}`, { cause });
  }

  #fire(reason: 'timeout' | 'signal'): void {
    if (this.fired) return;
    clearTimeout(this.#timer);
    if (this.#physical.isQueued) return void (this.#timer = setTimeout(() => this.#fire(reason), QUEUE_POLL));
    this.fired = reason;
    this.#cancelling = new Promise<void>((resolve) => this.#cancel(resolve));
  }

  /** Calls `done` once the request to stop can hit no later statement. */
  #cancel(done: () => void): void {
    let isSettled = false;
    const settle = (): void => {
      isSettled = true;
      done();
    };
    const drop = (): void => {
      if (!this.#physical.isQueued) this.#physical.destroy();
      done();
    };
    const allowGrace = (): void => {
      const isSpared = this.#mayRunOn?.() === true;
      this.#timer = setTimeout(() => (isSpared && isSettled ? allowGrace() : drop()), CANCEL_GRACE);
    };
    allowGrace();
    const fail = (error: unknown): void => (this.#mayRunOn && error instanceof CancelNotSent ? settle() : drop());
    withTicks(this.#physical.cancel()).then(settle, fail);
  }
}
