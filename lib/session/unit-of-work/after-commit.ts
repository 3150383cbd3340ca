import type { Hold, Shutdown } from '../shutdown';
import type { Scope } from './scope';

export interface Callback {
  /** The scope that asked for it. */
  readonly scope: Scope;
  /** Never fails. */
  run(hold: Hold): unknown;
}

/** The functions that wait for one commit. They keep the factory from closing until they have run or are dropped. */
export class AfterCommit {
  readonly callbacks: Callback[] = [];
  readonly #hold: Hold;
  /** How many were there before the running call. */
  #earlier = 0;

  constructor(shutdown: Shutdown) {
    this.#hold = shutdown.hold();
  }

  /** Drops those of a call that has failed, where the others go on waiting. */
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

  /** Passes over those of a NESTED function that was undone. */
  async run(): Promise<void> {
    for (const callback of this.callbacks) if (!callback.scope.failure) await callback.run(this.#hold);
    this.end();
  }

  end(): void {
    this.#hold.of.release(this.#hold);
  }
}
