import type { Awaitable } from '../../base/support/values';

/**
 * Where one namespace's second-level cache keeps its entries. A `Map` is one. Each method may return a promise.
 * When one fails, or takes longer than the property `storeTimeout` (3,000 ms), batisjs warns and reads from the database.
 */
export interface Cache {
  get(key: string): Awaitable<string | null | undefined>;
  /**
   * `readSince` is the `performance.now()` after which the rows were read. A store that several processes share
   * should refuse the entry if another process has cleared it since.
   */
  set(key: string, value: string, readSince: number): unknown;
  /** Removes this namespace's entries. */
  clear(): unknown;
  /** A commit that outdates the entries is about to be sent. One `clear()` follows, whatever its outcome. */
  beforeCommit?(): unknown;
  /** The session factory is closing. */
  close?(): unknown;
}

/** What the `<cache>` element says. */
export interface CacheContext {
  readonly namespace: string;
  /** The `<property>` children. */
  readonly properties: Readonly<Record<string, string>>;
  readonly eviction: string | undefined;
  readonly size: number | undefined;
  /** In milliseconds. */
  readonly flushInterval: number | undefined;
  /** Reports through the factory's `onWarning`. */
  readonly warn: (message: string) => void;
}

/** Stands in for a Java cache class. It is called once for each namespace, while the mappers load. */
export type CacheFactory = (context: CacheContext) => Cache;
