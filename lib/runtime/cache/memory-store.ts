import { LRUCache } from 'lru-cache';
import type { CacheEntry, Store } from './store';

export type Eviction = 'LRU' | 'FIFO' | 'SOFT' | 'WEAK';

export interface MemoryOptions {
  readonly eviction: Eviction;
  readonly size: number;
  /** Milliseconds after which everything goes. */
  readonly flushInterval?: number | undefined;
  /** Milliseconds after which one entry goes, counted from its writing and from its last use. */
  readonly timeToLive?: number | undefined;
  readonly timeToIdle?: number | undefined;
}

interface Held {
  readonly entry: CacheEntry;
  readonly writtenAt: number;
  usedAt: number;
}

export class MemoryStore implements Store {
  readonly holdsObjects = true;
  readonly #options: MemoryOptions;
  readonly #timed: boolean;
  readonly #kept: LRUCache<string, Held>;
  /** Under SOFT and WEAK, what was evicted stays here until the garbage collector takes it. */
  readonly #evicted: LRUCache<string, WeakRef<Held>> | undefined;
  #flushedAt = performance.now();

  constructor(options: MemoryOptions) {
    const { eviction, size, flushInterval, timeToLive, timeToIdle } = options;
    this.#options = options;
    this.#timed = (flushInterval ?? timeToLive ?? timeToIdle) !== undefined;
    if (eviction === 'SOFT' || eviction === 'WEAK') this.#evicted = new LRUCache(boundedTo(MAX_EVICTED));
    this.#kept = new LRUCache<string, Held>({
      ...boundedTo(size),
      dispose: (held, key, reason) => {
        if (reason === 'evict') this.#evicted?.set(key, new WeakRef(held));
      },
    });
  }

  get(key: string): CacheEntry | undefined {
    const now = this.#flushIfDue();
    const { eviction, timeToLive = Infinity, timeToIdle = Infinity } = this.#options;
    const held = (eviction === 'FIFO' ? this.#kept.peek(key) : this.#kept.get(key)) ?? this.#revive(key);
    if (!held) return undefined;
    if (now - held.writtenAt > timeToLive || now - held.usedAt > timeToIdle) {
      this.#kept.delete(key);
      return undefined;
    }
    held.usedAt = now;
    return held.entry;
  }

  set(key: string, entry: CacheEntry): void {
    if (this.#options.size === 0) return;
    const now = this.#flushIfDue();
    this.#evicted?.delete(key);
    this.#kept.set(key, { entry, writtenAt: now, usedAt: now });
  }

  clear(): void {
    if (this.#kept.size > 0) this.#kept.clear();
    if (this.#evicted?.size) this.#evicted.clear();
    this.#flushedAt = performance.now();
  }

  close(): void {
    this.clear();
  }

  /** Gives the time, or 0 where nothing depends on it. */
  #flushIfDue(): number {
    if (!this.#timed) return 0;
    const now = performance.now();
    if (now - this.#flushedAt > (this.#options.flushInterval ?? Infinity)) this.clear();
    return now;
  }

  #revive(key: string): Held | undefined {
    const held = this.#evicted?.get(key)?.deref();
    this.#evicted?.delete(key);
    if (held) this.#kept.set(key, held);
    return held;
  }
}

/** The keys of evicted entries are held strongly, so they need a bound too. */
const MAX_EVICTED = 4096;

/** lru-cache's `max` would allocate all of its room at once, for every namespace. */
function boundedTo(size: number): { maxSize: number; sizeCalculation: () => number } {
  return { maxSize: Math.max(1, Math.min(size, Number.MAX_SAFE_INTEGER)), sizeCalculation: () => 1 };
}
