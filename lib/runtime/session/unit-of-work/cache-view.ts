import { performance } from '../../../base/support/clock';
import type { Awaitable } from '../../../base/support/values';
import type { Statement } from '../../../mapping/mapper/statement';
import type { Effects } from '../../../sql/reader/effects';
import { LocalCache, StagedCaches, type CacheUser, type SharedCache } from '../../cache';
import type { SharedCaches } from '../../config/shared-caches';
import type { Calls } from './calls';

/** What a view needs of its unit of work. */
export interface CacheViewOwner {
  readonly calls: Calls;
  readonly caches: CacheView;
  readonly outer?: CacheViewOwner | undefined;
  readonly interruptibleWaits: Set<() => void>;
}

/** A unit of work's first-level cache, and the changes to second-level caches that wait for its commit. */
export class CacheView implements CacheUser {
  waitingFor: CacheUser['waitingFor'] = undefined;
  readonly local = new LocalCache();
  /** `performance.now()` from before the first statement of the transaction, or of the call outside one. */
  readSince: number | undefined = undefined;
  readonly #unit: CacheViewOwner;
  readonly #caches: SharedCaches;
  #mappers: object | undefined;
  #staged: StagedCaches | undefined;
  /**
   * Set where it may read other rows than other sessions do: on the application's connection, or after it changed a
   * setting.
   */
  #bypassesSharedCaches: boolean;
  /** Caches to clear again at the close, since the application or a mapper's SQL may commit the writes at any time. */
  #clearAtClose: Set<SharedCache> | undefined;

  constructor(unit: CacheViewOwner, caches: SharedCaches, isBorrowed: boolean) {
    this.#unit = unit;
    this.#caches = caches;
    this.#bypassesSharedCaches = isBorrowed;
  }

  get staged(): StagedCaches {
    return (this.#staged ??= new StagedCaches(this));
  }

  get outer(): CacheView | undefined {
    return this.#unit.outer?.caches;
  }

  waitForStore<T>(answer: Promise<T>): Promise<T | undefined> {
    return this.#unit.calls.waitFor(answer);
  }

  /**
   * Waits for a blocking cache's key. The key's holder may need this unit's connection, so a full pool can end the
   * wait.
   */
  async waitForKey<T>(released: Promise<T>, milliseconds: number): Promise<T | undefined> {
    const holders: CacheViewOwner[] = [];
    for (let unit: CacheViewOwner | undefined = this.#unit; unit; unit = unit.outer) holders.push(unit);
    let giveWay!: () => void;
    const gaveWay = new Promise<undefined>((resolve) => (giveWay = () => resolve(undefined)));
    for (const { interruptibleWaits } of holders) interruptibleWaits.add(giveWay);
    try {
      return await this.#unit.calls.waitFor(Promise.race([released, gaveWay]), milliseconds);
    } finally {
      for (const { interruptibleWaits } of holders) interruptibleWaits.delete(giveWay);
    }
  }

  /** Whether what it reads is what any other unit would. */
  get readsAsOthers(): boolean {
    return !this.#bypassesSharedCaches && this.#caches.isTrusted;
  }

  /** Notes what a statement that is about to run does to the caches. Gives the one that it may read and fill. */
  enter(statement: Statement, { writes, locks, changesSession, changesSchema }: Effects): SharedCache | undefined {
    if (writes || changesSession) this.local.clear();
    if (this.#caches.isEmpty) return undefined;
    this.#unit.calls.timeout ??= statement.timeout;
    if (changesSchema) this.#caches.distrust(statement.id);
    this.#bypassesSharedCaches ||= changesSession;
    const cache = this.#caches.get(statement.cache);
    if (cache && (statement.flushCache || (writes && statement.kind === 'select'))) {
      this.staged.clear(cache);
      if (this.#bypassesSharedCaches) (this.#clearAtClose ??= new Set()).add(cache);
    }
    return this.readsAsOthers && !locks ? cache : undefined;
  }

  /** Forgets what was read with other mappers, from before a reload. */
  useMappers(mappers: object): void {
    if (mappers !== this.#mappers) this.local.clear();
    this.#mappers = mappers;
  }

  noteRead(): void {
    if (!this.#caches.isEmpty) this.readSince ??= performance.now();
  }

  /**
   * Runs an auto-commit write. The caches that it outdates serve and take nothing meanwhile, and are cleared after it.
   */
  async fence<T>(write: () => Promise<T>, mayStillLand: () => boolean): Promise<T> {
    let result: T | undefined;
    await this.staged.commit(async () => void (result = await write()), mayStillLand);
    return result as T;
  }

  /** Whether a commit would clear a shared cache. */
  get clears(): boolean {
    return this.#staged?.clears ?? false;
  }

  /** Clears and fills the shared caches, around the database's own commit if there is one. */
  commit(store?: () => Promise<void>, mayStillLand?: (error: unknown) => boolean): Awaitable<void> {
    this.readSince = undefined;
    return this.#staged ? this.#staged.commit(store, mayStillLand) : store?.();
  }

  /** Call it after a rollback to a savepoint. Pending clears are kept, since earlier writes may need them. */
  forgetReads(): void {
    this.local.clear();
    this.#staged?.discardPuts();
  }

  rollback(): void {
    this.readSince = undefined;
    this.local.clear();
    this.#staged?.rollback();
  }

  close(): Awaitable<void> {
    this.local.clear();
    const caches = this.#clearAtClose;
    this.#clearAtClose = undefined;
    if (!caches) return undefined;
    for (const cache of caches) this.staged.clear(cache);
    return this.staged.commit();
  }
}
