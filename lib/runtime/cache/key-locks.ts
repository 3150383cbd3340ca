/** A session, as the locks see it. */
export interface LockOwner {
  waitingFor: Lock | undefined;
  /** The session within whose work it runs, and which may be waiting for it. */
  readonly outer?: LockOwner | undefined;
}

export interface Lock {
  owner: LockOwner | undefined;
  readonly waiters: Set<() => void>;
}

/** The keys that some session is loading, for `blocking="true"`. */
export class KeyLocks {
  readonly #locks = new Map<string, Lock>();

  /** `timeout` is the longest that one read waits, in milliseconds. */
  constructor(readonly timeout: number) {}

  /**
   * Waits for the key, for as long as `wait` does, and gives whether it was released. Gives nothing when the key is
   * free, or when its holder is `owner` or waits for `owner`.
   */
  wait(
    key: string,
    owner: LockOwner,
    wait: (released: Promise<true>) => Promise<true | undefined>,
  ): Promise<boolean> | undefined {
    const lock = this.#locks.get(key);
    if (!lock || leadsTo(lock, owner)) return undefined;
    owner.waitingFor = lock;
    let wake!: () => void;
    const released = new Promise<true>((resolve) => lock.waiters.add((wake = () => resolve(true))));
    return wait(released)
      .then(Boolean)
      .finally(() => {
        lock.waiters.delete(wake);
        owner.waitingFor = undefined;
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
  for (let within: LockOwner | undefined = owner; within; within = within.outer) if (holders.has(within)) return true;
  return false;
}
