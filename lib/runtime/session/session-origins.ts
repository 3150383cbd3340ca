import { callerStack } from '../../base/support/caller-stack';
import { performance } from '../../base/support/clock';
import type { Borrower } from '../../drivers/connection';

const FRAMES = 2;
const SOLITARY_STACKS_PER_SECOND = 100;

/** Notes where sessions are opened, for the message of a pool that runs dry. */
export class SessionOrigins {
  #open = 0;
  #budget = 0;
  #refillAt = 0;

  /** Capturing a stack costs a tenth of a fast query, so sessions that never overlap are only sampled. */
  note(callee: (...args: never[]) => unknown): Borrower | undefined {
    if (this.#open++ === 0 && this.#budget-- <= 0) {
      const now = performance.now();
      if (now < this.#refillAt) return undefined;
      this.#budget = SOLITARY_STACKS_PER_SECOND;
      this.#refillAt = now + 1000;
    }
    return callerStack(callee, FRAMES);
  }

  /** Called once for each `note`. */
  readonly closed = (): void => void this.#open--;
}
