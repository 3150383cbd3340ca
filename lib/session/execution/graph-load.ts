import { cacheKey, type SharedCache } from '../../cache';
import type { MapperSet } from '../../config/mapper-set';
import type { Outcome } from '../../drivers/connection';
import { MappingError, TooManyResultsError } from '../../errors';
import type { NestedLoad } from '../../results/lazy';
import type { PendingLoad } from '../../results/object-maker';
import { ResultMapper } from '../../results/result-mapper';
import { UNBOUNDED, type Bounds } from '../../results/row-folder';
import { telltaleTypes, valuesOf } from '../../types/parameter';
import type { CallOptions } from '../sql-session';
import { bindCall, blameCall, type BoundCall } from './bound-call';
import { groupForBatching } from './nested-batches';
import { assignOutParameters, hasOutParameters } from './out-parameters';
import { rowCountOf, runBatch, runCall, type Execution } from './round-trips';

/** One statement's result within the graph. */
interface Part {
  readonly call: BoundCall;
  readonly bounds: Bounds;
  /** The second-level cache that missed it. */
  readonly cache: SharedCache | undefined;
  /** Undefined until its rows are mapped. Their nested selects may still be running after that. */
  objects: unknown[] | undefined;
  isFresh: boolean;
}

/** One call's select, with all the nested selects that it leads to. Each runs once, so a circular graph ends. */
export class GraphLoad {
  readonly #mappers: MapperSet;
  readonly #parts = new Map<string, Part>();
  /** Assignments whose select had not been mapped yet when they came up. */
  #postponed: (() => void)[] | undefined;

  constructor(
    private readonly execution: Execution,
    private readonly options: CallOptions,
  ) {
    this.#mappers = execution.runtime.configuration.mappers;
  }

  async select(call: BoundCall, bounds: Bounds, cached: boolean): Promise<unknown[]> {
    try {
      const found = this.#find(call, bounds, cached);
      const part = 'then' in found ? await found : found;
      if (part.isFresh) await this.#fetch([part], 0);
      this.#publish();
      return part.objects!;
    } catch (error) {
      this.#abandon();
      throw blameCall(error, call);
    }
  }

  /** Does `work`, which may call `load`, as one graph. */
  async around<T>(work: () => Promise<T>): Promise<T> {
    try {
      const result = await work();
      this.#publish();
      return result;
    } catch (error) {
      this.#abandon();
      throw error;
    }
  }

  async load(loads: readonly PendingLoad[], depth: number, areArguments = false): Promise<void> {
    const { catalog, environment } = this.#mappers;
    for (const group of groupForBatching(loads, this.#mappers, areArguments)) {
      const parts: Part[] = [];
      const fresh: Part[] = [];
      for (const { statement, parameter } of group) {
        const found = this.#find(bindCall(catalog.statement(statement), parameter, environment), UNBOUNDED, true);
        const part = 'then' in found ? await found : found;
        if (part.isFresh) fresh.push(part);
        part.isFresh = false;
        parts.push(part);
      }
      if (fresh.length > 0) await this.#fetch(fresh, depth);
      group.forEach((load, i) => this.#assign(load, parts[i]!, areArguments));
    }
  }

  mapperFor({ statement, sql }: BoundCall): ResultMapper {
    return new ResultMapper(statement, sql, this.#mappers.plans, this.execution.work.lazy);
  }

  /** Maps what a call returned, with its nested selects and OUT parameters. */
  async mapOutcome(
    call: BoundCall,
    outcome: Outcome,
    bounds: Bounds,
    depth: number,
    mapper: ResultMapper,
  ): Promise<unknown[]> {
    const loadArguments = (loads: readonly PendingLoad[]): Promise<void> => this.load(loads, depth + 1, true);
    const objects = await mapper.mapAll(outcome.resultSets, bounds, loadArguments);
    await assignOutParameters(call, outcome, mapper, this.#mappers, loadArguments);
    return objects;
  }

  #find(call: BoundCall, bounds: Bounds, cached: boolean): Part | Promise<Part> {
    const { plugins } = this.execution.runtime;
    return plugins
      ? plugins.prepare(call).then((final) => this.#lookUp(final, bounds, cached))
      : this.#lookUp(call, bounds, cached);
  }

  #lookUp(call: BoundCall, bounds: Bounds, cached: boolean): Part | Promise<Part> {
    const { work } = this.execution;
    const { statement, sql, parameters } = call;
    const shared = work.enter(statement);
    if (!cached || hasOutParameters(call)) return { call, bounds, cache: undefined, objects: undefined, isFresh: true };
    const key = cacheKey(
      statement.id,
      sql,
      valuesOf(parameters),
      bounds.offset,
      bounds.limit,
      telltaleTypes(parameters),
    );
    const known = this.#parts.get(key);
    if (known) return known;
    const cache = statement.useCache && !statement.affectData ? shared : undefined;
    const settle = (copy: unknown[] | undefined): Part => {
      const objects = copy ?? work.localCache.get(key);
      if (objects && !copy && cache) work.sharedCaches.abandon(cache, key);
      const part = { call, bounds, cache, objects, isFresh: !objects };
      if (!objects) this.#parts.set(key, part);
      return part;
    };
    const copy = cache && work.sharedCaches.get(cache, key);
    return copy instanceof Promise ? copy.then(settle) : settle(copy);
  }

  /** Runs the parts, then the nested selects of them all. Several parts have one statement. */
  async #fetch(parts: readonly Part[], depth: number): Promise<void> {
    const { plugins, log } = this.execution.runtime;
    const started = log ? performance.now() : 0;
    for (const part of parts) part.isFresh = false;
    const outcomes =
      parts.length === 1
        ? [await runCall(this.execution, parts[0]!.call, this.options, depth)]
        : await this.#runTogether(parts, depth);
    const duration = log ? performance.now() - started : 0;
    const pending: PendingLoad[] = [];
    for (let i = 0; i < parts.length; i++) {
      const [part, outcome] = [parts[i]!, outcomes[i]!];
      const { call, bounds } = part;
      try {
        const mapper = this.mapperFor(call);
        const simple = outcome.out ? undefined : mapper.mapSimple(outcome.resultSets, bounds);
        part.objects = simple ?? (await this.mapOutcome(call, outcome, bounds, depth, mapper));
        for (const load of mapper.takePending()) pending.push(load);
      } catch (error) {
        throw blameCall(error, call);
      }
    }
    if (pending.length > 0) await this.load(pending, depth + 1);
    if (!plugins && !log) return;
    for (const [i, part] of parts.entries()) {
      log?.finished(part.call, depth, 'Total', rowCountOf(outcomes[i]!), duration);
      if (plugins) part.objects = await plugins.results(part.call, part.objects!);
    }
  }

  /** Dynamic SQL may give the calls of one statement several texts. */
  async #runTogether(parts: readonly Part[], depth: number): Promise<Outcome[]> {
    const bySql = new Map<string, number[]>();
    parts.forEach(({ call: { sql } }, i) => bySql.get(sql)?.push(i) ?? bySql.set(sql, [i]));
    const all = new Array<Outcome>(parts.length);
    for (const indexes of bySql.values()) {
      const { outcomes, error } = await runBatch(
        this.execution,
        indexes.map((i) => parts[i]!.call),
        this.options,
        depth,
      );
      if (error) throw error;
      indexes.forEach((index, i) => (all[index] = outcomes[i]!));
    }
    return all;
  }

  #assign(load: PendingLoad, part: Part, isArgument: boolean): void {
    if (part.objects) return load.assign(gather(part.objects, load, part.call));
    if (isArgument)
      throw blameCall(
        new MappingError('A constructor argument leads back to its own object. Make one of the two a property.'),
        part.call,
      );
    (this.#postponed ??= []).push(() => this.#assign(load, part, false));
  }

  /** Only a whole graph is cached. */
  #publish(): void {
    const { work, runtime } = this.execution;
    for (const assign of this.#postponed ?? []) assign();
    const keepsLocally = runtime.configuration.settings.localCacheScope === 'SESSION';
    for (const [key, { cache, objects }] of this.#parts) {
      if (keepsLocally) work.localCache.set(key, objects!);
      if (cache) work.put(cache, key, objects!);
    }
    work.localCache.trim();
  }

  #abandon(): void {
    for (const [key, { cache }] of this.#parts) if (cache) this.execution.work.sharedCaches.abandon(cache, key);
  }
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
