import { after } from '../../../base/support/awaitable';
import type { Awaitable } from '../../../base/support/values';
import type { DataSource } from '../../../drivers/connection';
import { identifyDatabase } from '../../../drivers/identify-database';
import type { Statement } from '../../../mapping/mapper/statement';
import type { LazyOptions } from '../../../mapping/results/lazy';
import { UNBOUNDED, type Bounds } from '../../../mapping/results/row-folder';
import { telltaleTypes, valuesOf } from '../../../mapping/types/parameter';
import { cacheKey, GraphCopier, type SharedCache } from '../../cache';
import type { MapperSet } from '../../config/mapper-set';
import type { CallOptions } from '../sql-session';
import type { UnitOfWork } from '../unit-of-work/unit-of-work';
import { bindCall, type BoundCall } from './bound-call';
import { nestingOf } from './nesting';
import { signalFor } from './round-trips';

/** A nested select that went into a result. Plain data, so that a cache can store it. */
export interface NestedRead {
  readonly statement: string;
  readonly parameter: unknown;
  /** The SQL and values that it ran with. */
  readonly key: string;
  readonly nested: readonly NestedRead[];
}

/** One statement's objects, and the nested selects that went into them. */
export interface SelectResult {
  readonly objects: unknown[];
  readonly nested: NestedRead[];
}

export interface PlacedResult extends SelectResult {
  readonly place: CacheSlot;
}

/** Where a statement's result is looked for, and is put if it was not there. */
export interface CacheSlot {
  readonly key: string;
  readonly shared: SharedCache | undefined;
  /** The SQL and values of its nested selects are stored with the objects, and must be the same for a hit. */
  readonly isChecked: boolean;
  /** Plugins may rewrite its lazy selects for each caller, as by tenant, so callers must not share its objects. */
  readonly isPersonal: boolean;
  sharedKey: string;
}

export function keyOf({ statement, sql, parameters }: BoundCall, { offset, limit }: Bounds): string {
  return cacheKey(statement.id, sql, valuesOf(parameters), offset, limit, telltaleTypes(parameters));
}

/**
 * The first- and second-level caches, for one select and its nested selects. A cached result is used only if each of
 * its statements would have the same SQL and values now.
 */
export class GraphCache {
  /** A part of the graph came from the session's own cache, whose objects the application may have changed. */
  #holdsLocalObjects = false;

  constructor(
    private readonly unit: UnitOfWork,
    private readonly mappers: MapperSet,
    private readonly lazy: LazyOptions,
    private readonly options: CallOptions,
  ) {
    unit.caches.useMappers(mappers);
  }

  /** Whether the local cache is of no use to this select: it is emptied after the call, and no nested select leads back. */
  keepsNothingOf(statement: Statement): boolean {
    const { options, calls } = this.unit;
    return options.kind === 'shared' && !calls.isInner && nestingOf(statement, this.mappers).eager === 'none';
  }

  placeOf(statement: Statement, key: string, shared: SharedCache | undefined): CacheSlot {
    const rewrites = this.unit.runtime.plugins?.rewrites === true;
    const { eager, hasLazy } = nestingOf(statement, this.mappers);
    const isChecked = eager === 'computed' || (eager === 'fixed' && rewrites);
    const isPersonal = hasLazy && rewrites;
    const mayShare = statement.useCache && !(isPersonal && shared?.sharesRows);
    return {
      key,
      shared: mayShare ? shared : undefined,
      isChecked,
      isPersonal,
      sharedKey: isChecked ? `${key}+` : key,
    };
  }

  find(place: CacheSlot): Awaitable<SelectResult | undefined> {
    if (!place.shared) return this.#findLocal(place);
    const { shared } = place;
    const { caches, runtime } = this.unit;
    const read = (identity: string): Awaitable<unknown[] | undefined> =>
      caches.staged.get(shared, (place.sharedKey += identity), this.lazy);
    const ask = async (source: DataSource): Promise<string> => {
      const signal = signalFor(this.unit, this.options);
      // Contacts the cache before it queries the schema's name, since the cache rejects results read before its first contact.
      await caches.staged.read(shared, place.key, this.lazy);
      return await this.unit.send({
        mayWrite: false,
        signal,
        send: (connection) => identifyDatabase(source, connection, signal),
      });
    };
    const identity = shared.isPrivate ? runtime.databaseIdentity.own : runtime.databaseIdentity.name(ask);
    const found = after(after(identity, read), (entry) => this.#open(place, entry));
    return after(found, (result) => result ?? this.#findLocal(place));
  }

  /** Call it once all the nested selects have finished. */
  store(results: readonly PlacedResult[]): void {
    const { caches, runtime, mode } = this.unit;
    const { readSince } = caches;
    const entries = results.map(({ place, objects, nested }) => (place.isChecked ? [objects, nested] : objects));
    // A hook may have changed the connection's settings since the place was chosen.
    const mayShare = readSince !== undefined && !this.#holdsLocalObjects && caches.readsAsOthers;
    let copier: GraphCopier | undefined;
    results.forEach(({ place, objects }, at) => {
      if (runtime.settings.localCacheScope === 'SESSION' && !place.isPersonal)
        caches.local.set(place.key, entries[at]!, objects.length);
      if (!place.shared || !mayShare || mode.isolation === 'READ_UNCOMMITTED') return this.abandon(place);
      caches.staged.put(place.shared, place.sharedKey, entries[at]!, readSince, (copier ??= new GraphCopier(entries)));
    });
    caches.local.trim();
  }

  /** Nothing will be stored in this place. */
  abandon({ shared, sharedKey }: CacheSlot): void {
    if (shared) this.unit.caches.staged.abandon(shared, sharedKey);
  }

  #findLocal(place: CacheSlot): Awaitable<SelectResult | undefined> {
    return after(this.#open(place, this.unit.caches.local.get(place.key)), (result) => {
      if (result) this.abandon(place);
      this.#holdsLocalObjects ||= result !== undefined;
      return result;
    });
  }

  #open({ isChecked }: CacheSlot, entry: unknown[] | undefined): Awaitable<SelectResult | undefined> {
    if (!entry || !isChecked) return entry && { objects: entry, nested: [] };
    const [objects, nested] = entry as [unknown[], NestedRead[]];
    return this.#wouldRunTheSame(nested).then((isSame) => (isSame ? { objects, nested } : undefined));
  }

  async #wouldRunTheSame(first: readonly NestedRead[]): Promise<boolean> {
    const { catalog, environment } = this.mappers;
    const { plugins } = this.unit.runtime;
    const reads = new Set(first);
    // The loop also visits what it adds.
    for (const { statement, parameter, key, nested } of reads) {
      const call = bindCall(catalog.statement(statement), parameter, environment);
      if (keyOf(plugins ? await plugins.prepare(this.unit.calls, call) : call, UNBOUNDED) !== key) return false;
      for (const read of nested) reads.add(read);
    }
    return true;
  }
}
