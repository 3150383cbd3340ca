import type { LazyOptions } from '../results/lazy';
import { performance } from '../support/clock';
import type { Awaitable } from '../support/values';
import { after, all } from '../support/awaitable';
import { GraphCopier } from './copy/graph-copier';
import type { KeyLocks, LockOwner } from './key-locks';
import type { Put, SharedCache } from './shared-cache';

/** What one transaction has in store for one cache. */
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

/** One session's view of the second-level caches. Nothing that it stages is seen by another before `commit`. */
export class StagedCaches {
  readonly #owner: LockOwner = { waitingFor: undefined };
  #staged: Map<SharedCache, Staged> | undefined;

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
    if (!locks) return cache.read(key, lazy);
    return this.#getBlocking(this.#stage(cache), locks, key, performance.now() + locks.timeout, lazy);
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
   * Fails only when `commitDatabase` does. The caches are then cleared all the same, since it may have gone through. If
   * it `mayStillLand`, they also stay shut for a while.
   */
  commit(commitDatabase?: () => Promise<void>, mayStillLand?: (error: unknown) => boolean): Awaitable<void> {
    if (!this.#staged) return commitDatabase?.();
    const stages = this.#end();
    const fenced = all(stages.filter(({ clears }) => clears).map(({ cache }) => cache.beginWrite()));
    if (!commitDatabase) return after(fenced, () => settle(stages));
    return (async () => {
      try {
        if (fenced) await fenced;
        await commitDatabase();
      } catch (error) {
        for (const staged of stages) staged.puts.clear();
        if (mayStillLand?.(error)) await all(stages.filter(({ clears }) => clears).map(({ cache }) => cache.shut()));
        throw error;
      } finally {
        await settle(stages);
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

  #getBlocking(staged: Staged, locks: KeyLocks, key: string, deadline: number, lazy: LazyOptions): Awaitable<Rows> {
    const reading = staged.cache.read(key, lazy);
    return after(reading, (rows) => {
      if (rows) return rows;
      const released = locks.wait(key, this.#owner, deadline);
      if (released) return released.then(() => this.#getBlocking(staged, locks, key, deadline, lazy));
      staged.lock(key);
      if (!(reading instanceof Promise)) return undefined;
      // The last holder may have published while the miss was on its way here.
      return after(staged.cache.read(key, lazy), (published) => {
        if (published) staged.unlock(key);
        return published;
      });
    });
  }

  #stage(cache: SharedCache): Staged {
    let staged = this.#staged?.get(cache);
    if (!staged) (this.#staged ??= new Map()).set(cache, (staged = new Staged(cache, this.#owner)));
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
