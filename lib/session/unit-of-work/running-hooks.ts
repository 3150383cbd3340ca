import { SessionError } from '../../errors';
import { clearInterval, setInterval } from '../../support/clock';
import type { Awaitable } from '../../support/values';
import type { Turns } from './turns';

/** For how many seconds a hook may send nothing while another call waits for its turn. */
const QUIET_SECONDS = 5;

interface Loan {
  /** For the calls that the hook makes. */
  readonly turns: Turns;
  /** How many hooks it runs within. */
  readonly depth: number;
}

interface RunningHook extends Loan {
  readonly fail: (error: unknown) => void;
}

/** The plugins' hooks that hold the turn of a unit of work. One that would hold it for ever is left behind. */
export class RunningHooks {
  readonly #hooks: RunningHook[] = [];
  #waitingCalls = 0;
  #quietSeconds = 0;
  #timer: NodeJS.Timeout | undefined;

  /** Gives the hook's outcome, unless `deadline` fires first, or the hook seems to wait for a call that waits for it. */
  async watch<T>(outcome: Awaitable<T>, { turns, depth }: Loan, deadline: AbortSignal | undefined): Promise<T> {
    let running!: RunningHook;
    const expire = (): void => running.fail(deadline?.reason);
    deadline?.addEventListener('abort', expire);
    try {
      return await new Promise<T>((resolve, fail) => {
        this.#hooks.push((running = { turns, depth, fail }));
        Promise.resolve(outcome).then(resolve, fail);
      });
    } finally {
      this.#hooks.splice(this.#hooks.lastIndexOf(running), 1);
      deadline?.removeEventListener('abort', expire);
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
