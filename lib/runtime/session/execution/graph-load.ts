import { AsyncResource } from 'node:async_hooks';
import { MappingError, TooManyResultsError } from '../../../base/errors';
import { after } from '../../../base/support/awaitable';
import type { Awaitable } from '../../../base/support/values';
import type { Outcome } from '../../../drivers/connection';
import type { LazyOptions, NestedLoad } from '../../../mapping/results/lazy';
import type { PendingLoad } from '../../../mapping/results/object-maker';
import { ResultMapper } from '../../../mapping/results/result-mapper';
import { UNBOUNDED, type Bounds } from '../../../mapping/results/row-folder';
import type { MapperSet } from '../../config/mapper-set';
import { NO_OPTIONS } from '../call-options';
import type { CallOptions } from '../sql-session';
import type { UnitOfWork } from '../unit-of-work/unit-of-work';
import { bindCall, blameCall, type BoundCall } from './bound-call';
import { EarlyObjects } from './early-objects';
import { GraphCache, keyOf, type NestedRead, type CacheSlot, type PlacedResult } from './graph-cache';
import { lazyOptionsFor } from './lazy-loads';
import { groupForBatching } from './nested-batches';
import { assignOutParameters, hasOutParameters } from './out-parameters';
import { effectsOfCall, rowCountOf, runBatch, runCall } from './round-trips';

/** One statement's result within the graph. */
interface Part {
  readonly call: BoundCall;
  readonly bounds: Bounds;
  /** Undefined for a call that no cache may answer. */
  readonly place: CacheSlot | undefined;
  /** Undefined until its rows are mapped. Their nested selects may still be running after that. */
  objects: unknown[] | undefined;
  readonly nested: NestedRead[];
  /** Its select has not been sent yet. */
  isFresh: boolean;
}

/** A nested select, with the part whose objects wait for it. */
type Load = PendingLoad & { parent?: Part | undefined };

const loadLazily = (unit: UnitOfWork, loads: readonly PendingLoad[]): Promise<void> =>
  GraphLoad.loadNested(unit, loads, NO_OPTIONS);

/** One call's select, with all the nested selects that it leads to. Each runs once, so a circular graph ends. */
export class GraphLoad {
  readonly #unit: UnitOfWork;
  readonly #options: CallOptions;
  readonly #mappers: MapperSet;
  readonly #lazy: LazyOptions;
  readonly #cache: GraphCache;
  /** Those that no cache had, by their keys. */
  #parts: Map<string, Part> | undefined;
  /** Assignments whose select had not been mapped yet when they came up. */
  #postponed: (() => void)[] | undefined;
  /** A statement wrote, so what was read before it may be out of date. */
  #hasWritten = false;

  constructor(unit: UnitOfWork, options: CallOptions) {
    this.#unit = unit;
    this.#options = options;
    this.#mappers = unit.runtime.mappers;
    this.#lazy = lazyOptionsFor(unit, loadLazily);
    this.#cache = new GraphCache(unit, this.#mappers, this.#lazy, options);
  }

  /** Runs nested selects as a graph of their own, after the writes that wait in batches. */
  static async loadNested(unit: UnitOfWork, loads: readonly PendingLoad[], options: CallOptions): Promise<void> {
    if (unit.batches.length > 0) await unit.flush();
    const graph = new GraphLoad(unit, options);
    await graph.whole(() => graph.load(loads, 0));
  }

  /** Sets a write's OUT parameters, with the nested selects of their cursors. */
  static async assignOut(unit: UnitOfWork, call: BoundCall, outcome: Outcome, options: CallOptions): Promise<void> {
    const graph = new GraphLoad(unit, options);
    const mapper = graph.mapperFor(call);
    await graph.whole(async () => {
      await assignOutParameters(call, outcome, mapper, graph.#mappers, (loads) => graph.load(loads, 1, true));
      await graph.load(mapper.takePending(), 1);
    });
  }

  async select(call: BoundCall, bounds: Bounds, cached: boolean): Promise<unknown[]> {
    try {
      const found = this.#find(call, bounds, cached, true);
      const part = 'then' in found ? await found : found;
      if (part.isFresh) await this.#fetch([part], 0);
      this.#finish();
      return listOf(part);
    } catch (error) {
      this.#abandon();
      throw blameCall(error, call);
    }
  }

  /** Runs `work`, which may call `load`, and then finishes and caches all that it loaded. */
  async whole(work: () => Promise<void>): Promise<void> {
    try {
      await work();
      this.#finish();
    } catch (error) {
      this.#abandon();
      throw error;
    }
  }

  async load(loads: readonly Load[], depth: number, areArguments = false): Promise<void> {
    const { catalog, environment } = this.#mappers;
    for (const group of groupForBatching(loads, this.#mappers, areArguments)) {
      const parts: Part[] = [];
      const fresh: Part[] = [];
      for (const { statement, parameter, parent } of group) {
        const found = this.#find(bindCall(catalog.statement(statement), parameter, environment), UNBOUNDED, true);
        const part = 'then' in found ? await found : found;
        if (parent?.place?.isChecked) {
          parent.nested.push({ statement, parameter, key: part.place?.key ?? '', nested: part.nested });
        }
        if (part.isFresh) fresh.push(part);
        part.isFresh = false;
        parts.push(part);
      }
      if (fresh.length > 0) await this.#fetch(fresh, depth);
      group.forEach((load, i) => this.#assign(load, parts[i]!, areArguments));
    }
  }

  mapperFor({ statement, sql }: BoundCall): ResultMapper {
    return new ResultMapper(statement, sql, this.#mappers.plans, this.#lazy);
  }

  #find(call: BoundCall, bounds: Bounds, cached: boolean, isRoot = false): Awaitable<Part> {
    const { plugins } = this.#unit.runtime;
    return plugins?.rewrites
      ? after(plugins.prepare(this.#unit.calls, call), (final) => this.#lookUp(final, bounds, cached, isRoot))
      : this.#lookUp(call, bounds, cached, isRoot);
  }

  #lookUp(call: BoundCall, bounds: Bounds, cached: boolean, isRoot: boolean): Awaitable<Part> {
    const effects = effectsOfCall(this.#unit, call);
    const shared = this.#unit.caches.enter(call.statement, effects);
    this.#hasWritten ||= effects.writes;
    const isNeverAskedAgain = isRoot && !shared && this.#cache.keepsNothingOf(call.statement);
    if (!cached || isNeverAskedAgain || effects.writes || effects.changesSession || hasOutParameters(call)) {
      return { call, bounds, place: undefined, objects: undefined, nested: [], isFresh: true };
    }
    const key = keyOf(call, bounds);
    const known = this.#parts?.get(key);
    if (known) return known;
    const place = this.#cache.placeOf(call.statement, key, shared);
    return after(this.#cache.find(place), (found) => {
      const part = { call, bounds, place, objects: found?.objects, nested: found?.nested ?? [], isFresh: !found };
      if (!found) (this.#parts ??= new Map()).set(key, part);
      return part;
    });
  }

  /** Runs the parts, then the nested selects of them all. Several parts have one statement. */
  async #fetch(parts: readonly Part[], depth: number): Promise<void> {
    const { plugins, log } = this.#unit.runtime;
    const started = log ? performance.now() : 0;
    for (const part of parts) part.isFresh = false;
    const outcomes =
      parts.length === 1
        ? [await runCall(this.#unit, parts[0]!.call, this.#options, depth, this.#takerFor(parts[0]!))]
        : await this.#runTogether(parts, depth);
    const duration = log ? performance.now() - started : 0;
    const pending: Load[] = [];
    for (let i = 0; i < parts.length; i++) {
      const part = parts[i]!;
      const outcome = outcomes[i]!;
      try {
        const early = outcome.taker as EarlyObjects | undefined;
        const mapper = early?.mapper ?? this.mapperFor(part.call);
        const simple =
          early?.finish(outcome.resultSets[0]!) ??
          (outcome.out ? undefined : mapper.mapSimple(outcome.resultSets, part.bounds));
        part.objects = simple ?? (await this.#mapAll(part, outcome, mapper, depth));
        for (const load of mapper.takePending()) pending.push(withParent(load, part));
      } catch (error) {
        throw blameCall(error, part.call);
      }
    }
    if (pending.length > 0) await this.load(pending, depth + 1);
    if (plugins?.has('results') || log) await this.#report(parts, outcomes, depth, duration);
  }

  /** Shows finished parts to the log, and to the plugins, which may give other objects. */
  async #report(parts: readonly Part[], outcomes: readonly Outcome[], depth: number, duration: number): Promise<void> {
    const { plugins, log } = this.#unit.runtime;
    for (const [i, part] of parts.entries()) {
      log?.finished(part.call, depth, 'Total', rowCountOf(outcomes[i]!), duration);
      if (plugins?.has('results')) part.objects = await plugins.results(this.#unit.calls, part.call, part.objects!);
    }
  }

  #takerFor({ call, bounds }: Part): () => EarlyObjects {
    const caller = new AsyncResource('batisjs');
    return () => new EarlyObjects(this.mapperFor(call), bounds, caller);
  }

  /** Maps several result sets, OUT parameters, and objects whose constructors wait for nested selects. */
  async #mapAll(part: Part, outcome: Outcome, mapper: ResultMapper, depth: number): Promise<unknown[]> {
    const loadArguments = (loads: readonly PendingLoad[]): Promise<void> =>
      this.load(
        loads.map((load) => withParent(load, part)),
        depth + 1,
        true,
      );
    const objects = await mapper.mapAll(outcome.resultSets, part.bounds, loadArguments);
    await assignOutParameters(part.call, outcome, mapper, this.#mappers, loadArguments);
    return objects;
  }

  /** Dynamic SQL may give the calls of one statement several texts. */
  async #runTogether(parts: readonly Part[], depth: number): Promise<Outcome[]> {
    const bySql = new Map<string, number[]>();
    parts.forEach(({ call: { sql } }, i) => bySql.get(sql)?.push(i) ?? bySql.set(sql, [i]));
    const all = new Array<Outcome>(parts.length);
    for (const indexes of bySql.values()) {
      const calls = indexes.map((i) => parts[i]!.call);
      const { outcomes, error } = await runBatch(this.#unit, calls, this.#options, depth);
      if (error) throw error;
      indexes.forEach((index, i) => (all[index] = outcomes[i]!));
    }
    return all;
  }

  #assign(load: PendingLoad, part: Part, isArgument: boolean): void {
    if (part.objects) return load.assign(gather(listOf(part), load, part.call));
    if (isArgument)
      throw blameCall(
        new MappingError('A constructor argument leads back to its own object. Make one of the two a property.'),
        part.call,
      );
    (this.#postponed ??= []).push(() => this.#assign(load, part, false));
  }

  /** Makes the last assignments. Only then are the results whole, and fit for the caches. */
  #finish(): void {
    this.#postponed?.forEach((assign) => assign());
    if (this.#hasWritten) return this.#abandon();
    if (this.#parts) this.#cache.store([...this.#parts.values()] as PlacedResult[]);
  }

  #abandon(): void {
    for (const { place } of this.#parts?.values() ?? []) this.#cache.abandon(place!);
  }
}

/** A cache may hold the very list, so each caller gets one of its own to sort or cut. */
function listOf({ objects, place, call }: Part): unknown[] {
  if (!place) return objects!;
  if (call.statement.resultMaps.length < 2) return objects!.slice();
  return objects!.map((list) => (Array.isArray(list) ? (list as unknown[]).slice() : list));
}

function withParent(load: PendingLoad, parent: Part): Load {
  return parent.place?.isChecked ? { ...load, parent } : load;
}

function gather(objects: unknown[], { into }: NestedLoad, call: BoundCall): unknown {
  if (into !== 'one') return into === 'set' ? new Set(objects) : objects;
  if (objects.length <= 1) return objects[0] ?? null;
  throw blameCall(
    new TooManyResultsError(
      `The nested select gave ${objects.length} rows for a property that takes one. Use a <collection>, or narrow the select.`,
    ),
    call,
  );
}
