import { after, all } from '../../base/support/awaitable';
import { performance } from '../../base/support/clock';
import type { Awaitable } from '../../base/support/values';
import type { LazyOptions } from '../../mapping/results/lazy';
import { GraphCopier } from './copy/graph-copier';
import type { KeyLocks, LockOwner } from './key-locks';
import type { Put, SharedCache } from './shared-cache';

/** The puts and the clear that wait for one transaction's commit, for one cache. */
class Staged {
  clears = false;
  ended = false;
  readonly puts = new Map<string, Put>();
  readonly #locked = new Set<string>();

  constructor(
    readonly cache: SharedCache,
    private readonly owner: LockOwner,
  ) {}

  lock(key: string): void {
    if (this.ended) return;
    this.cache.locks?.take(key, this.owner);
    this.#locked.add(key);
  }

  unlock(key: string): void {
    if (this.#locked.delete(key)) this.cache.locks?.release(key, this.owner);
  }

  discard(): void {
    this.puts.clear();
    for (const key of this.#locked) this.unlock(key);
  }
}

type Rows = unknown[] | undefined;

/**
 * The session's way of waiting for a cache. Each wait gives undefined if it ends early, or rejects to stop its call.
 */
export interface CacheUser extends LockOwner {
  waitForStore<T>(answer: Promise<T>): Promise<T | undefined>;
  waitForKey<T>(released: Promise<T>, milliseconds: number): Promise<T | undefined>;
}

/** One session's view of the second-level caches. Nothing that it stages is seen by another before `commit`. */
export class StagedCaches {
  readonly #user: CacheUser;
  #staged: Map<SharedCache, Staged> | undefined;

  constructor(user: CacheUser) {
    this.#user = user;
  }

  /** Whether a commit would clear any cache. */
  get clears(): boolean {
    return [...(this.#staged?.values() ?? [])].some(({ clears }) => clears);
  }

  /**
   * Synchronous for an in-memory cache, unless it has to wait. In a blocking cache, a miss locks the key. The pending
   * lazy properties of a copy load through `lazy`.
   */
  get(cache: SharedCache, key: string, lazy: LazyOptions): Awaitable<Rows> {
    if (this.#staged?.get(cache)?.clears) return undefined;
    const { locks } = cache;
    if (!locks) return this.read(cache, key, lazy);
    return this.#getBlocking(this.#stage(cache), locks, key, performance.now() + locks.timeout, lazy);
  }

  /** Asks the store alone, whatever is staged or locked. */
  read(cache: SharedCache, key: string, lazy: LazyOptions): Awaitable<Rows> {
    const reading = cache.read(key, lazy);
    return reading instanceof Promise ? this.#user.waitForStore(reading) : reading;
  }

  /** `readSince` is `performance.now()` from before the transaction's first statement. */
  put(cache: SharedCache, key: string, rows: unknown[], readSince: number, copier = new GraphCopier([rows])): void {
    const put = cache.prepare(key, rows, readSince, copier);
    if (!put) return this.abandon(cache, key);
    const { puts } = this.#stage(cache);
    puts.set(key, put);
    if (puts.size <= cache.capacity) return;
    const [oldest = key] = puts.keys();
    puts.delete(oldest);
    this.abandon(cache, oldest);
  }

  /** No `put` will follow the miss. */
  abandon(cache: SharedCache, key: string): void {
    this.#staged?.get(cache)?.unlock(key);
  }

  clear(cache: SharedCache): void {
    const staged = this.#stage(cache);
    staged.clears = true;
    staged.discard();
  }

  /**
   * Fails only when `commitDatabase` does, or is never called. The caches are then cleared all the same, since it may
   * have gone through. If it `mayStillLand`, they also stay shut for a while.
   */
  commit(commitDatabase?: () => Promise<void>, mayStillLand?: (error: unknown) => boolean): Awaitable<void> {
    if (!this.#staged) return commitDatabase?.();
    const stages = this.#end();
    const fenced = all(stages.filter(({ clears }) => clears).map(({ cache }) => cache.beginWrite()));
    const settled = (): Awaitable<void> => this.#attend(after(fenced, () => settle(stages)));
    if (!commitDatabase) return settled();
    return (async () => {
      let isSent = false;
      try {
        if (fenced) await this.#user.waitForStore(fenced);
        isSent = true;
        await commitDatabase();
      } catch (error) {
        for (const staged of stages) staged.puts.clear();
        const shut = isSent && mayStillLand?.(error) ? stages.filter(({ clears }) => clears) : [];
        await this.#attend(all(shut.map(({ cache }) => cache.shut())));
        throw error;
      } finally {
        await settled();
      }
    })();
  }

  rollback(): void {
    for (const staged of this.#end()) staged.discard();
  }

  /** After a rollback to a savepoint. The clears stay, since writes from before the savepoint may need them. */
  discardPuts(): void {
    for (const staged of this.#staged?.values() ?? []) staged.discard();
  }

  /**
   * Waits for the cache's work after a commit. An abort meanwhile does not fail the call, and the cache stays off until
   * cleared.
   */
  #attend(work: Awaitable<void>): Awaitable<void> {
    return work instanceof Promise ? this.#user.waitForStore(work).catch(() => undefined) : undefined;
  }

  #getBlocking(staged: Staged, locks: KeyLocks, key: string, deadline: number, lazy: LazyOptions): Awaitable<Rows> {
    const user = this.#user;
    const reading = this.read(staged.cache, key, lazy);
    return after(reading, (rows) => {
      if (rows) return rows;
      const left = deadline - performance.now();
      const waiting = left > 0 ? locks.wait(key, user, (released) => user.waitForKey(released, left)) : undefined;
      if (waiting)
        return waiting.then((isReleased) => this.#getBlocking(staged, locks, key, isReleased ? deadline : 0, lazy));
      staged.lock(key);
      return reading instanceof Promise ? this.#readLocked(staged, key, lazy) : undefined;
    });
  }

  /** The key's last holder may have stored a result just after this miss, so the cache is read again. */
  async #readLocked(staged: Staged, key: string, lazy: LazyOptions): Promise<Rows> {
    try {
      const published = await this.read(staged.cache, key, lazy);
      if (published) staged.unlock(key);
      return published;
    } catch (error) {
      staged.unlock(key);
      throw error;
    }
  }

  #stage(cache: SharedCache): Staged {
    let staged = this.#staged?.get(cache);
    if (!staged) (this.#staged ??= new Map()).set(cache, (staged = new Staged(cache, this.#user)));
    return staged;
  }

  #end(): Staged[] {
    const stages = [...(this.#staged?.values() ?? [])];
    this.#staged = undefined;
    for (const staged of stages) staged.ended = true;
    return stages;
  }
}

function settle(stages: readonly Staged[]): Awaitable<void> {
  return all(
    stages.map((staged) => {
      const puts = [...staged.puts.values()];
      return after(staged.clears ? staged.cache.endWrite(puts) : staged.cache.publish(puts), () => staged.discard());
    }),
  );
}
