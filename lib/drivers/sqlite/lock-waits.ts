import { clearTimeout, setTimeout } from '../../base/support/clock';

/** Nothing signals that another process has released a lock, so it is polled. */
const POLL_INTERVAL = 20;

/** The connections of one data source that wait for a lock. SQLite's own wait would block the session that holds it. */
export class LockWaits {
  readonly #sleepers = new Set<() => void>();

  /** Resolves when it is worth trying again. */
  pause(): Promise<void> {
    return new Promise((resolve) => {
      const wake = (): void => {
        clearTimeout(timer);
        this.#sleepers.delete(wake);
        resolve();
      };
      const timer = setTimeout(() => this.wakeAll(), POLL_INTERVAL);
      this.#sleepers.add(wake);
    });
  }

  /** In the order in which they came, which they keep if they have to wait again. */
  wakeAll(): void {
    for (const wake of this.#sleepers) wake();
  }
}
