import { after, all } from '../../base/support/awaitable';
import { clearInterval, performance, setInterval } from '../../base/support/clock';
import type { Awaitable } from '../../base/support/values';
import type { LazyOptions } from '../../mapping/results/lazy';
import { isUniqueKey } from './cache-key';
import type { GraphCopier } from './copy/graph-copier';
import { restore } from './copy/restore';
import type { KeyLocks } from './key-locks';
import type { CacheEntry, Store } from './store';
import type { CacheWarnings } from './warnings';

export interface Put {
  readonly key: string;
  readonly entry: CacheEntry;
  /** `performance.now()` from before the rows could have been read. */
  readonly readSince: number;
}

export interface SharedCacheOptions {
  readonly readOnly: boolean;
  /** How many results one transaction may hold for its commit. */
  readonly capacity: number;
  readonly locks: KeyLocks | undefined;
  readonly warnings: CacheWarnings;
}

/** How long a write of unknown outcome may yet be stored, as when it waits for a lock. */
const IN_DOUBT = 600_000;
/** In a store such as Redis, the mark that a commit is under way expires, so it is renewed this often. */
const RENEWAL = 10_000;

/** One namespace's second-level cache. Sessions reach it through a StagedCaches. */
export class SharedCache {
  readonly capacity: number;
  readonly locks: KeyLocks | undefined;
  /** Every reader gets the same objects, and not copies. */
  readonly sharesRows: boolean;
  readonly #store: Store;
  readonly #warnings: CacheWarnings;
  /** Commits between `beginWrite` and the end of their clear. Meanwhile the entries may be stale. */
  #writers = 0;
  #clearedAt = -Infinity;
  #closed = false;
  #shutUntil = 0;
  #renewal: NodeJS.Timeout | undefined;

  constructor(store: Store, { readOnly, capacity, locks, warnings }: SharedCacheOptions) {
    this.capacity = capacity;
    this.locks = locks;
    this.#store = store;
    this.sharesRows = readOnly && store.holdsObjects;
    this.#warnings = warnings;
  }

  /** No other factory can reach its entries. */
  get isPrivate(): boolean {
    return this.#store.holdsObjects;
  }

  read(key: string, lazy: LazyOptions): Awaitable<unknown[] | undefined> {
    if (this.#writers > 0 || this.#closed) return undefined;
    const entry = this.#store.get(key);
    return entry instanceof Promise ? entry.then((found) => this.#open(found, lazy)) : this.#open(entry, lazy);
  }

  /** Gives nothing for rows that are not to be cached. */
  prepare(key: string, rows: unknown[], readSince: number, copier: GraphCopier): Put | undefined {
    if (this.capacity === 0 || readSince <= this.#clearedAt || isUniqueKey(key)) return undefined;
    try {
      // A lazy property loads through its session, whose uncommitted rows a shared object would show to all.
      const entry = this.sharesRows && !copier.hasPendingLoads(rows) ? rows : copier.snapshot(rows, this.isPrivate);
      return entry && { key, entry, readSince };
    } catch (error) {
      this.#warnings.notCached(error);
      return undefined;
    }
  }

  publish(puts: readonly Put[]): Awaitable<void> {
    return this.#write(this.#current(puts));
  }

  /** Stops hits and puts until `endWrite`. */
  beginWrite(): Awaitable<void> {
    this.#writers++;
    return this.#closed ? undefined : this.#store.beforeCommit?.();
  }

  /** Clears the cache, then stores what the writer itself read, which its own commit does not outdate. */
  endWrite(puts: readonly Put[]): Awaitable<void> {
    const current = this.#current(puts);
    const clearedAt = (this.#clearedAt = performance.now());
    return after(this.#closed ? undefined : this.#store.clear(), () => {
      this.#writers--;
      return this.#clearedAt === clearedAt ? this.#write(current) : undefined;
    });
  }

  clear(): Awaitable<void> {
    return after(this.beginWrite(), () => this.endWrite([]));
  }

  /** Stops hits and puts for as long as a write whose connection was lost may still be stored. */
  shut(): Awaitable<void> {
    this.#shutUntil = performance.now() + IN_DOUBT;
    if (this.#renewal || this.#closed) return undefined;
    this.#warnings.warn(`a write's outcome is unknown, so it is not used for ${IN_DOUBT / 60_000} minutes.`);
    this.#renewal = setInterval(() => {
      const goesOn = performance.now() < this.#shutUntil;
      if (!goesOn) clearInterval(this.#renewal);
      if (!goesOn) this.#renewal = undefined;
      void after(goesOn ? this.beginWrite() : undefined, () => this.endWrite([]));
    }, RENEWAL).unref();
    return this.beginWrite();
  }

  close(): Awaitable<void> {
    if (this.#closed) return undefined;
    clearInterval(this.#renewal);
    this.#closed = true;
    return this.#store.close();
  }

  #current(puts: readonly Put[]): Put[] {
    return puts.filter(({ readSince }) => readSince > this.#clearedAt);
  }

  #write(puts: readonly Put[]): Awaitable<void> {
    if (this.#writers > 0 || this.#closed) return undefined;
    return all(puts.map(({ key, entry, readSince }) => this.#store.set(key, entry, readSince)));
  }

  #open(entry: CacheEntry | undefined, lazy: LazyOptions): unknown[] | undefined {
    if (entry === undefined || Array.isArray(entry)) return entry;
    try {
      return restore(entry, lazy);
    } catch {
      // The error comes from the application's class, and may quote a value.
      this.#warnings.once('restore', 'a result is read again, because a constructor or setter failed on its copy.');
      return undefined;
    }
  }
}
