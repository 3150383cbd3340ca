import type { Awaitable } from '../../base/support/values';
import type { Snapshot } from './copy/snapshot';

/** The rows themselves, which every caller then shares, or what each caller's copy is made from. */
export type CacheEntry = unknown[] | Snapshot;

/** Holds a shared cache's entries. It never throws, and always answers: one that is out of order misses. */
export interface Store {
  /** Whether it can hand out the very objects that it was given. */
  readonly holdsObjects: boolean;
  get(key: string): Awaitable<CacheEntry | undefined>;
  set(key: string, entry: CacheEntry, readSince: number): Awaitable<void>;
  beforeCommit?(): Awaitable<void>;
  clear(): Awaitable<void>;
  close(): Awaitable<void>;
}
