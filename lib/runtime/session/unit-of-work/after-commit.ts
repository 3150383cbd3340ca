import type { Hold, Shutdown } from '../shutdown';
import type { Scope } from './scope';

export interface Callback {
  /** The scope that asked for it. */
  readonly scope: Scope;
  /** Never fails. */
  run(hold: Hold): unknown;
}

/**
 * The callbacks given to `factory.afterCommit` for one commit. The factory stays open until they have run or are
 * dropped.
 */
export class AfterCommit {
  readonly callbacks: Callback[] = [];
  readonly #hold: Hold;
  /** How many callbacks there were before the running call added its own. */
  #earlier = 0;

  constructor(shutdown: Shutdown) {
    this.#hold = shutdown.hold();
  }

  /** Drops the callbacks that a failed call added, and keeps the earlier ones. */
  endCall(hasFailed: boolean): void {
    if (hasFailed) this.callbacks.length = this.#earlier;
    this.#earlier = this.callbacks.length;
  }

  /** Takes over the functions of an earlier commit that have not run yet. */
  follow(earlier: AfterCommit | undefined): this {
    this.callbacks.unshift(...(earlier?.callbacks ?? []));
    earlier?.end();
    return this;
  }

  /** Runs the callbacks, except those of a NESTED function that was rolled back. */
  async run(): Promise<void> {
    for (const callback of this.callbacks) if (!callback.scope.failure) await callback.run(this.#hold);
    this.end();
  }

  end(): void {
    this.#hold.of.release(this.#hold);
  }
}
