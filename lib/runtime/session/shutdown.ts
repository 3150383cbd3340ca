import { SessionError } from '../../base/errors';
import { clearTimeout, MAX_TIMER, setTimeout } from '../../base/support/clock';

/** Keeps a closing factory's pools open. */
export interface Hold {
  readonly of: Shutdown;
  isHeld: boolean;
}

/**
 * A transaction that is running when its factory is closed may commit, and the functions given to `afterCommit` then
 * need connections. So the pools close only after those, and meanwhile nothing else may begin.
 */
export class Shutdown {
  hasBegun = false;
  #count = 0;
  #isOver = false;
  #onIdle: (() => void) | undefined;

  /** `hold` is that of the `afterCommit` function that the running code is in. */
  checkOpen(hold: Hold | undefined): void {
    if (!this.admits(hold)) throw new SessionError('The factory is closed.');
  }

  admits(hold: Hold | undefined): boolean {
    return !this.hasBegun || (hold?.of === this && hold.isHeld && !this.#isOver);
  }

  hold(): Hold {
    this.#count++;
    return { of: this, isHeld: true };
  }

  release(hold: Hold | undefined): void {
    if (hold?.of !== this || !hold.isHeld) return;
    hold.isHeld = false;
    if (--this.#count === 0) this.#onIdle?.();
  }

  /** Gives a promise only if there is something to wait for. */
  wait(milliseconds: number): Promise<void> | undefined {
    if (this.#count === 0 || milliseconds === 0) return void (this.#isOver = true);
    return new Promise((resolve) => {
      const end = (): void => {
        clearTimeout(timer);
        this.#isOver = true;
        resolve();
      };
      const timer = setTimeout(end, Math.min(milliseconds, MAX_TIMER));
      this.#onIdle = end;
    });
  }
}
