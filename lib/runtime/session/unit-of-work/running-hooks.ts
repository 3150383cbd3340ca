import { SessionError } from '../../../base/errors';
import { clearInterval, setInterval } from '../../../base/support/clock';
import { firstAborted, onAbort } from '../../../base/support/signals';
import type { Awaitable } from '../../../base/support/values';
import type { Turns } from './turns';
import type { Cancellation } from './waiting';

/** For how many seconds a hook may send nothing while another call waits for its turn. */
const QUIET_SECONDS = 5;

/** For how many milliseconds a hook may send nothing once its call is stopped. It may be handling its statement's error. */
const GRACE_MILLISECONDS = 100;

export interface Loan {
  /** The queue of the calls that the hook makes. */
  readonly turns: Turns;
  /** How many hooks it runs within. */
  readonly depth: number;
}

interface RunningHook extends Loan {
  readonly fail: (error: unknown) => void;
}

/** A plugin's hook blocks its session's other calls while it runs. This fails a hook that would block them for ever. */
export class RunningHooks {
  readonly #hooks: RunningHook[] = [];
  #waitingCalls = 0;
  #quietSeconds = 0;
  #timer: NodeJS.Timeout | undefined;

  /**
   * Gives the hook's result. Rejects if its call is aborted, or if the hook seems to be deadlocked with a queued call.
   */
  async watch<T>(
    outcome: Awaitable<T>,
    { turns, depth }: Loan,
    { signals, deadline, errorOf }: Cancellation,
  ): Promise<T> {
    let running!: RunningHook;
    let timer: NodeJS.Timeout | undefined;
    const stop = (fired: AbortSignal): void => {
      if (fired === deadline) return running.fail(errorOf(fired));
      let wasBusy = turns.isBusy;
      timer ??= setInterval(() => {
        if (!wasBusy && !turns.isBusy) running.fail(errorOf(fired));
        wasBusy = turns.isBusy;
      }, GRACE_MILLISECONDS);
    };
    const stopListening = onAbort(signals, stop);
    try {
      return await new Promise<T>((resolve, fail) => {
        this.#hooks.push((running = { turns, depth, fail }));
        Promise.resolve(outcome).then(resolve, fail);
        const fired = firstAborted(signals);
        if (fired) stop(fired);
      });
    } finally {
      this.#hooks.splice(this.#hooks.lastIndexOf(running), 1);
      stopListening();
      clearInterval(timer);
      this.noteProgress();
    }
  }

  /** Watches the hooks for as long as a call waits for its turn. */
  async whileWaiting(turn: Promise<void>): Promise<void> {
    if (this.#waitingCalls++ === 0) {
      this.noteProgress();
      this.#timer = setInterval(() => this.#check(), 1000);
    }
    try {
      await turn;
    } finally {
      if (--this.#waitingCalls === 0) clearInterval(this.#timer);
    }
  }

  noteProgress(): void {
    this.#quietSeconds = 0;
  }

  #check(): void {
    const hook = this.#hooks.toSorted((a, b) => a.depth - b.depth).at(-1);
    if (!hook || hook.turns.isBusy) return this.noteProgress();
    if (++this.#quietSeconds < QUIET_SECONDS) return;
    hook.fail(
      new SessionError(
        `A plugin's hook has sent nothing for ${QUIET_SECONDS} seconds while another call of its session waits, and may ` +
          'be waiting for it. Await that call first, or make it inside the hook.',
      ),
    );
  }
}
