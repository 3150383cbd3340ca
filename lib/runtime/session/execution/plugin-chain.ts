import { BindingError } from '../../../base/errors';
import { after } from '../../../base/support/awaitable';
import type { UndoLog } from '../../../base/support/undo-log';
import { describeValue, isArray, type Awaitable } from '../../../base/support/values';
import type { DataSource } from '../../../drivers/connection';
import { scrubPasted } from '../../../drivers/scrub';
import type { TypeReference } from '../../../jvm/types/java-type';
import { isJoin } from '../../../mapping/mapper/result-map';
import type { Statement } from '../../../mapping/mapper/statement';
import { reachableFrom } from '../../../mapping/results/plan/reachable';
import type { Bounds } from '../../../mapping/results/row-folder';
import { valuesOf } from '../../../mapping/types/parameter';
import type { MapperSet } from '../../config/mapper-set';
import { interestOf, isOurs } from '../../plugins/interest';
import type {
  DatabaseInfo,
  Plugin,
  QueryCall,
  QueryChanges,
  SqlCall,
  SqlChanges,
  StatementInfo,
} from '../../plugins/plugin';
import { databaseInfo } from '../../plugins/syntax';
import { IF_NO_ROW, type NoRowError, type UpdateChanges } from '../../plugins/update-changes';
import type { Calls } from '../unit-of-work/calls';
import { type CallContext, seriesOf } from '../unit-of-work/context';
import type { Scope } from '../unit-of-work/scope';
import { bindCall, blameCall, type BoundCall } from './bound-call';
import { LazyCallPreview, type NewCall, type PreviewSource } from './lazy-call-preview';
import { withBindings, withChanges } from './plugin-values';

/** One plugin's `prepare`, `parameters` or `finalSql`, with its answer applied. */
type Rewriting = (calls: Calls, call: BoundCall) => Awaitable<BoundCall>;

/** Runs the plugins' hooks. They see calls as plain data, and what they change is checked on its way back. */
export class PluginChain {
  /** A plugin may change the SQL or the values of any statement. */
  readonly rewrites: boolean;
  readonly #outermostFirst: readonly Plugin[];
  readonly #rewritings: readonly Rewriting[];
  readonly #hooks = new Map<keyof Plugin, readonly Plugin[]>();
  readonly #interests: readonly ReturnType<typeof interestOf>[];
  readonly #mappers: () => MapperSet;
  readonly #database: DatabaseInfo;
  readonly #viewer: PreviewSource;
  /** The hooks by which the application's own plugins stand around a call. */
  readonly #wraps: Record<'query' | 'update', boolean>;
  readonly #infos = new WeakMap<Statement, StatementInfo>();
  readonly #retyped = new WeakMap<Statement, Map<TypeReference, Statement>>();

  constructor(plugins: readonly Plugin[], dataSource: DataSource | undefined, mappers: () => MapperSet) {
    this.#mappers = mappers;
    this.#outermostFirst = [...plugins].reverse();
    this.#interests = plugins.map(interestOf);
    this.#database = databaseInfo(dataSource?.dialect, dataSource?.address);
    this.#rewritings = this.#allRewritings();
    this.rewrites = this.#rewritings.length > 0;
    const others = plugins.filter((plugin) => !isOurs(plugin));
    this.#wraps = { query: others.some((each) => 'query' in each), update: others.some((each) => 'update' in each) };
    this.#viewer = {
      database: this.#database,
      mayChangeTables: others.some((each) => 'query' in each || 'prepare' in each || 'finalSql' in each),
      mappers,
      info: (statement) => this.#info(statement),
      view: (call) => this.#view(call, undefined),
    };
  }

  /** Runs the `captureContext` hooks. `hook` is the one that will stand around the call. */
  capture(scope: Scope, call: NewCall, hook?: 'query' | 'update' | 'unknown'): CallContext | undefined {
    const plugins = this.#having('captureContext');
    if (plugins.length === 0) return undefined;
    const shared = seriesOf(scope)?.contexts.get(call.statement.id);
    if (shared) return shared;
    const preview = new LazyCallPreview(this.#viewer, scope, call, hook === 'unknown' || (!!hook && this.#wraps[hook]));
    const captured = new Map<object, unknown>();
    for (const plugin of plugins) captured.set(plugin, plugin.captureContext!(preview));
    return { captured, preview };
  }

  /** Whether the `execute` hooks, which see only the first call of a batch, would see the same context for both. */
  executeAlike(a: CallContext | undefined, b: CallContext | undefined): boolean {
    return this.#having('execute').every((plugin) => Object.is(a?.captured?.get(plugin), b?.captured?.get(plugin)));
  }

  has(hook: keyof Plugin): boolean {
    return this.#having(hook).length > 0;
  }

  /** False where no plugin would read this call's parameter, or stand around it. */
  isInterestedIn(statement: Statement, parameter: unknown): boolean {
    const info = this.#info(statement);
    return this.#interests.some((interest) => interest(info, parameter));
  }

  query(
    calls: Calls,
    first: BoundCall,
    firstBounds: Bounds,
    run: (call: BoundCall, bounds: Bounds) => Promise<unknown[]>,
  ): Promise<unknown[]> {
    const plugins = this.#having('query');
    const from = (at: number, call: BoundCall, bounds: Bounds): Promise<unknown[]> => {
      const plugin = plugins[at];
      if (!plugin) return run(call, bounds);
      const proceed = (changes: QueryChanges = {}): Promise<unknown[]> =>
        from(at + 1, this.#requery(call, changes), {
          offset: changes.offset ?? bounds.offset,
          limit: changes.limit ?? bounds.limit,
        });
      const hook = async (): Promise<unknown[]> => {
        try {
          return asList(
            await around(calls, proceed, (next) =>
              plugin.query!(this.#queryView(call, bounds, contextOf(calls, plugin)), next),
            ),
            'query',
          );
        } catch (error) {
          throw blameCall(error, call);
        }
      };
      return hook();
    };
    return from(0, first, firstBounds);
  }

  update(
    calls: Calls,
    statement: Statement,
    first: unknown,
    assigned: UndoLog,
    run: (parameter: unknown, ifNoRow: NoRowError | undefined) => Awaitable<number>,
  ): Promise<number> {
    const plugins = this.#having('update');
    const from = async (at: number, parameter: unknown, ifNoRow?: NoRowError): Promise<number> => {
      const plugin = plugins[at];
      if (!plugin) return run(parameter, ifNoRow);
      const call = {
        statement: this.#info(statement),
        parameter,
        database: this.#database,
        context: contextOf(calls, plugin),
      };
      const proceed = (changes: UpdateChanges = {}): Promise<number> =>
        from(at + 1, 'parameter' in changes ? changes.parameter : parameter, changes[IF_NO_ROW] ?? ifNoRow);
      const count: unknown = await around(calls, proceed, (next) => assigned.record(() => plugin.update!(call, next)));
      if (typeof count === 'number') return count;
      throw new BindingError(`A plugin's update hook must return a number, not ${describeValue(count)}.`);
    };
    return from(0, first);
  }

  /** Runs the hooks that rewrite a statement. It gives a promise only where one of them does. */
  prepare(calls: Calls, call: BoundCall, from = 0): Awaitable<BoundCall> {
    const step = this.#rewritings[from];
    return step ? after(step(calls, call), (next) => this.prepare(calls, next, from + 1)) : call;
  }

  execute<T>(calls: Calls, call: BoundCall, batchSize: number, run: () => Promise<T>): Promise<T> {
    const wrap =
      (inner: () => Promise<T>, plugin: Plugin): (() => Promise<T>) =>
      () =>
        around(calls, inner, (next) =>
          plugin.execute!(Object.assign(this.#view(call, contextOf(calls, plugin)), { batchSize }), next),
        );
    // A hook may record the error, as tracing does.
    const scrubbed = (): Promise<T> =>
      run().catch((error: unknown) => {
        throw scrubPasted(error, call.pasted);
      });
    return this.#having('execute').reduceRight(wrap, call.pasted.length > 0 ? scrubbed : run)();
  }

  async results(calls: Calls, call: BoundCall, first: unknown[]): Promise<unknown[]> {
    let objects = first;
    for (const plugin of this.#outermostFirst.toReversed()) {
      if (!plugin.results) continue;
      const view = this.#view(call, contextOf(calls, plugin));
      objects = asList((await calls.lend(() => plugin.results!(objects, view))) ?? objects, 'results');
    }
    return objects;
  }

  /** The plugins that have this hook, the outermost first. */
  #having(hook: keyof Plugin): readonly Plugin[] {
    let plugins = this.#hooks.get(hook);
    if (!plugins)
      this.#hooks.set(hook, (plugins = this.#outermostFirst.filter((plugin) => plugin[hook] !== undefined)));
    return plugins;
  }

  #allRewritings(): Rewriting[] {
    const step =
      <T>(
        plugin: Plugin,
        ask: (view: SqlCall) => Awaitable<T | void>,
        apply: (call: BoundCall, answer: T) => BoundCall,
      ): Rewriting =>
      (calls, call) => {
        const answered = calls.lend(() => ask(this.#view(call, contextOf(calls, plugin))));
        const blamed = answered instanceof Promise ? answered.catch((error: unknown) => fail(error, call)) : answered;
        return after(blamed, (answer) => (answer ? apply(call, answer) : call));
      };
    const preparing = this.#having('prepare').map((plugin) =>
      step(
        plugin,
        (view) => plugin.prepare!(view),
        (call, changes) => this.#rewrite(call, typeof changes === 'string' ? { sql: changes } : changes),
      ),
    );
    const binding = this.#having('parameters').map((plugin) =>
      step(
        plugin,
        (view) => plugin.parameters!(view),
        (call, values) => this.#rewrite(call, { values }),
      ),
    );
    const finishing = this.#having('finalSql').map((plugin) =>
      step(
        plugin,
        (view) => plugin.finalSql!(view),
        (call, final) => withBindings(call, final, this.#mappers().environment.conversion.timeZone),
      ),
    );
    return [...preparing, ...binding, ...finishing.reverse()];
  }

  #requery(call: BoundCall, changes: QueryChanges): BoundCall {
    const { catalog, environment } = this.#mappers();
    const statement = changes.statement === undefined ? call.statement : catalog.statement(changes.statement);
    const parameter = 'parameter' in changes ? changes.parameter : call.parameter;
    const isSame = changes.statement === undefined && !('parameter' in changes);
    const rewritten = this.#rewrite(isSame ? call : bindCall(statement, parameter, environment), changes);
    return changes.resultType === undefined
      ? rewritten
      : { ...rewritten, statement: this.#retype(statement, changes.resultType) };
  }

  /** Its own id keeps its results apart in the caches. */
  #retype(statement: Statement, reference: TypeReference): Statement {
    const known = this.#retyped.get(statement) ?? new Map<TypeReference, Statement>();
    if (!known.has(reference)) {
      const type = this.#mappers().environment.types.resolve(reference);
      const id = `${statement.id}!${type.name}`;
      const map = { id, type, autoMapping: true, mappings: [], discriminator: undefined, location: statement.location };
      const retyped = { ...statement, id, resultMaps: [map], resultSets: [] };
      this.#infos.set(retyped, { ...this.#info(statement), joinsCollection: false });
      this.#retyped.set(statement, known.set(reference, retyped));
    }
    return known.get(reference)!;
  }

  #rewrite(call: BoundCall, changes: SqlChanges): BoundCall {
    return withChanges(call, changes, this.#mappers().environment.conversion.timeZone);
  }

  #view({ statement, parameter, sql, parameters, confidential }: BoundCall, context: unknown): SqlCall {
    return {
      statement: this.#info(statement),
      parameter,
      sql,
      values: valuesOf(parameters),
      types: parameters.map(({ type }) => type),
      mayHoldValues: confidential,
      database: this.#database,
      context,
    };
  }

  #queryView(call: BoundCall, { offset, limit }: Bounds, context: unknown): QueryCall {
    return Object.assign(this.#view(call, context), { offset, limit, hasStatement: this.#hasStatement });
  }

  readonly #hasStatement = (id: string): boolean => this.#mappers().catalog.statements.has(id);

  #info(statement: Statement): StatementInfo {
    let info = this.#infos.get(statement);
    if (!info) {
      const { id, namespace, kind, statementType, location, resultMaps, extension } = statement;
      const maps = resultMaps.flatMap((map) => reachableFrom(map, true, this.#mappers()));
      const joinsCollection = maps.some(({ mappings }) => mappings.some((each) => isJoin(each) && each.into !== 'one'));
      const [map] = resultMaps;
      const idColumns = (map && !map.discriminator ? map.mappings : []).flatMap(({ isId, column }) =>
        isId && column ? [column] : [],
      );
      info = Object.freeze({ id, namespace, kind, extension, statementType, location, joinsCollection, idColumns });
      this.#infos.set(statement, info);
    }
    return info;
  }
}

/** Runs a hook whose calls of `proceed` take turns with one another, and with its calls on the session. */
function around<Args extends unknown[], T>(
  calls: Calls,
  proceed: (...args: Args) => Promise<T>,
  hook: (proceed: (...args: Args) => Promise<T>) => Awaitable<T>,
): Promise<T> {
  return Promise.resolve(calls.lend((inOrder) => hook((...args) => inOrder(() => proceed(...args)))));
}

function contextOf({ context }: Calls, plugin: Plugin): unknown {
  return context?.captured?.get(plugin);
}

function fail(error: unknown, call: BoundCall): never {
  throw blameCall(error, call);
}

function asList(value: unknown, hook: string): unknown[] {
  if (isArray(value)) return value as unknown[];
  throw new BindingError(`A plugin's ${hook} hook must return an array, not ${describeValue(value)}.`);
}
