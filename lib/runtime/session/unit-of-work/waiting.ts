import { nextTick } from '../../../base/support/clock';
import type { Signals } from '../../../base/support/signals';

/**
 * How many milliseconds one part of a unit of work waits for another that sends nothing, before it assumes a deadlock.
 */
export const PATIENCE = 3000;

/** Resolves when all the promise callbacks that are due have run, and before any timer or socket is looked at. */
export async function afterMicrotasks(): Promise<void> {
  await Promise.resolve();
  await new Promise<void>(nextTick);
}

/** What ends the waits of one call: its transaction's timeout, its own signal, and the factory's closing. */
export interface Cancellation {
  readonly signals: Signals;
  /** Fires at the transaction's timeout. */
  readonly deadline: AbortSignal | undefined;
  /** What the call fails with. */
  readonly errorOf: (fired: AbortSignal) => unknown;
}
