import { clearTimeout, performance, setTimeout } from '../support/clock';

/** A session, as the locks see it. */
export interface LockOwner {
  waitingFor: Lock | undefined;
}

interface Lock {
  owner: LockOwner | undefined;
  readonly waiters: Set<() => void>;
}

/** The keys that some session is loading, for `blocking="true"`. */
export class KeyLocks {
  readonly #locks = new Map<string, Lock>();

  /** `timeout` is the longest that one read waits, in milliseconds. */
  constructor(readonly timeout: number) {}

  /**
   * Resolves when the key is released, or at `deadline`. Gives nothing when the key is free, or when its holder
   * is `owner` or waits for `owner`.
   */
  wait(key: string, owner: LockOwner, deadline: number): Promise<void> | undefined {
    const lock = this.#locks.get(key);
    if (!lock || performance.now() >= deadline || leadsTo(lock, owner)) return undefined;
    owner.waitingFor = lock;
    return new Promise((resolve) => {
      const wake = (): void => {
        clearTimeout(timer);
        lock.waiters.delete(wake);
        owner.waitingFor = undefined;
        resolve();
      };
      const timer = setTimeout(wake, Math.min(deadline - performance.now(), 2 ** 31 - 1));
      lock.waiters.add(wake);
    });
  }

  /** Takes over a lock that is held, so that a session that was never closed does not hold up every later read. */
  take(key: string, owner: LockOwner): void {
    const lock = this.#locks.get(key);
    if (lock) lock.owner = owner;
    else this.#locks.set(key, { owner, waiters: new Set() });
  }

  release(key: string, owner: LockOwner): void {
    const lock = this.#locks.get(key);
    if (lock?.owner !== owner) return;
    this.#locks.delete(key);
    lock.owner = undefined;
    for (const wake of lock.waiters) wake();
  }
}

function leadsTo(lock: Lock, owner: LockOwner): boolean {
  const holders = new Set<LockOwner>();
  for (let holder = lock.owner; holder && !holders.has(holder); holder = holder.waitingFor?.owner) holders.add(holder);
  return holders.has(owner);
}
