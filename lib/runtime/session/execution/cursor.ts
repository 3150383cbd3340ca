import { BindingError, blameStatement, ConnectionLostError, MappingError } from '../../../base/errors';
import type { Connection } from '../../../drivers/connection';
import { SpooledRows } from '../../../drivers/spooled-rows';
import type { ResultMap } from '../../../mapping/mapper/result-map';
import { gathersArguments, hasJoins } from '../../../mapping/results/plan/reachable';
import type { ResultMapper } from '../../../mapping/results/result-mapper';
import { UNBOUNDED, type Bounds, type RowFolder } from '../../../mapping/results/row-folder';
import type { ResultSet } from '../../../mapping/types/columns';
import { boundsOf, checkCallOptions, SELECT_OPTIONS } from '../call-options';
import { pageIn } from '../mappers/mapper-context';
import type { CallOptions, SelectOptions } from '../sql-session';
import { explainLoss } from '../unit-of-work/failures';
import type { UnitOfWork, UnitScope } from '../unit-of-work/unit-of-work';
import { blameCall, type BoundCall } from './bound-call';
import { Caller } from './caller';
import { GraphLoad } from './graph-load';
import { effectsOfCall, queryOf, controlOf } from './round-trips';
import { guardingWrites, refuseJoins, selectWhole } from './select';
import { bindLoaded, takeCall } from './taken-call';

const DEFAULT_FETCH_SIZE = 1000;

/** A select's objects, some at a time. Each method is run as a call of its unit of work. */
export interface Chunks {
  /** Undefined at the end. */
  next(): Promise<unknown[] | undefined>;
  /** Reads the rest of the rows ahead, so that the connection can go back. `next` tells of a failure. */
  spool(): Promise<void>;
  close(): Promise<void>;
}

/** Takes a select's values now. Nothing runs before the first chunk is asked for. */
export function takeCursor(
  scope: UnitScope,
  id: string,
  parameter: unknown,
  given: SelectOptions,
  forHandler: boolean,
): Chunks {
  checkCallOptions(given, SELECT_OPTIONS);
  const { unit } = scope;
  const { runtime } = unit;
  const [bounds, options] = [boundsOf(given), { signal: given.signal, timeout: given.timeout }];
  const statement = runtime.mappers.catalog.statement(id);
  if (pageIn(parameter))
    throw blameStatement(new BindingError("A select with a result handler or a cursor can't take a Page."), statement);
  const taken = takeCall(statement, parameter, runtime);
  if (forHandler && !statement.resultOrdered && runtime.settings.safeResultHandlerEnabled) {
    refuseJoins(runtime, statement, 'a result handler', 'Order its rows by parent, and write resultOrdered="true".');
  }
  let cursor: ObjectCursor | undefined;
  let isOpened = false;
  const open = async (): Promise<unknown[] | undefined> => {
    isOpened = true;
    const call = taken.bound ?? (await bindLoaded(unit, statement, taken.parameter, options));
    if (statement.statementType === 'CALLABLE' || effectsOfCall(unit, call).writes || statement.resultSets.length > 1) {
      const objects = await guardingWrites(unit, call, () => selectWhole(unit, call, bounds, options, false));
      return statement.resultMaps.length > 1 ? objects.flat() : objects;
    }
    if (statement.resultMaps.some((map) => gathersArguments(map, runtime.mappers))) {
      const objects = await selectWhole(unit, call, UNBOUNDED, options, false);
      return objects.slice(bounds.offset, bounds.offset + bounds.limit);
    }
    await unit.flush();
    const final = runtime.plugins ? await runtime.plugins.prepare(unit.calls, call) : call;
    unit.caches.enter(statement, effectsOfCall(unit, final));
    if (statement.flushCache) unit.caches.local.clear();
    return await (cursor = new ObjectCursor(unit, final, bounds, options)).next();
  };
  const next = async (): Promise<unknown[] | undefined> =>
    isOpened ? await cursor?.next() : await open().finally(() => taken.copy?.giveBack());
  const caller = new Caller(
    runtime.plugins?.capture(scope, { statement, parameter: taken.parameter, bound: taken.bound }),
  );
  return {
    next: () => caller.resume(unit.calls, next),
    spool: async () => await cursor?.spool(),
    close: async () => await cursor?.close(),
  };
}

/** Reads a select's objects a chunk at a time. Between two chunks, the session may run other statements. */
class ObjectCursor implements Chunks {
  readonly #map: ResultMap;
  readonly #mapper: ResultMapper;
  readonly #folder: RowFolder;
  /** Any later row may add to an object, so none is handed over before the end. */
  readonly #buffers: boolean;
  readonly #started = performance.now();
  #chunks: AsyncGenerator<ResultSet, void, undefined> | undefined;
  /** The one that the rows come from. */
  #connection: Connection | undefined;
  #usesConnection = true;
  #spooled: SpooledRows | undefined;
  /** What ended the spooling early. It follows the rows that were read before it. */
  #failure: Error | undefined;
  #toSkip: number;
  #rows = 0;
  #done = false;

  constructor(
    private readonly unit: UnitOfWork,
    private readonly call: BoundCall,
    { offset, limit }: Bounds,
    private readonly options: CallOptions,
  ) {
    const { resultMaps, resultOrdered } = call.statement;
    if (resultMaps.length !== 1)
      throw blameCall(new MappingError('A cursor takes a <select> with one result map.'), call);
    this.#map = resultMaps[0]!;
    this.#mapper = new GraphLoad(unit, options).mapperFor(call);
    // As in MyBatis, a cursor's offset counts objects rather than rows.
    this.#folder = this.#mapper.folder({ offset: 0, limit: offset + limit });
    this.#toSkip = offset;
    this.#buffers = !resultOrdered && hasJoins(this.#map, unit.runtime.mappers);
    unit.connection.users++;
  }

  async next(): Promise<unknown[] | undefined> {
    if (this.#done) return undefined;
    const [folder, { plugins, log }] = [this.#folder, this.unit.runtime];
    const graph = new GraphLoad(this.unit, this.options);
    try {
      await graph.whole(async () => {
        do {
          const chunk = folder.isFull ? undefined : await this.#read();
          if (chunk) await this.#mapper.feed(folder, this.#map, chunk, (loads) => graph.load(loads, 1, true));
          this.#done = !chunk || folder.isFull;
        } while (this.#buffers && !this.#done);
        await graph.load(this.#mapper.takePending(), 1);
      });
      if (this.#done) {
        folder.end();
        log?.finished(this.call, 0, 'Total', this.#rows, performance.now() - this.#started);
      }
      const objects = folder.objects.slice(this.#toSkip);
      this.#toSkip -= folder.objects.length - objects.length;
      folder.objects = [];
      return plugins && objects.length > 0 ? await plugins.results(this.unit.calls, this.call, objects) : objects;
    } catch (error) {
      throw blameCall(error, this.call);
    }
  }

  async spool(): Promise<void> {
    const spooled = new SpooledRows();
    try {
      for (let chunk; !this.#done && (chunk = await this.#fetch());) spooled.add(chunk);
    } catch (error) {
      this.#failure = error as Error;
    }
    this.#spooled = spooled;
    await this.#endStream();
  }

  async close(): Promise<void> {
    this.#spooled?.close();
    await this.#endStream();
  }

  async #endStream(): Promise<void> {
    if (this.#usesConnection) this.unit.connection.users--;
    this.#usesConnection = false;
    await this.#chunks?.return();
  }

  async #read(): Promise<ResultSet | undefined> {
    const chunk = await (this.#spooled ? this.#spooled.take() : this.#fetch());
    if (!chunk && this.#failure) throw this.#failure;
    this.#rows += chunk?.rows.length ?? 0;
    return chunk;
  }

  async #fetch(): Promise<ResultSet | undefined> {
    const { unit, call } = this;
    // Outside a transaction the unit would take another connection, which does not have the cursor.
    if (this.#connection?.broken) {
      const error = new ConnectionLostError('The connection was lost while the cursor was open.');
      explainLoss(error, unit.isTransactional, false);
      throw error;
    }
    const { plugins, log } = unit.runtime;
    const query = queryOf(unit, call, this.options);
    const { fetchSize = 0 } = call.statement;
    const read = (): Promise<IteratorResult<ResultSet, void>> =>
      unit.send({
        mayWrite: effectsOfCall(unit, call).mayWrite,
        control: this.#chunks ? undefined : controlOf(call, effectsOfCall(unit, call)),
        signal: query.signal,
        send: (connection) => {
          if (this.#chunks) return this.#chunks.next();
          this.#connection = connection;
          const chunks = (this.#chunks = connection.stream(query, fetchSize > 0 ? fetchSize : DEFAULT_FETCH_SIZE));
          return log ? log.around([call], 0, () => chunks.next()) : chunks.next();
        },
      });
    const { done, value } = await (plugins && !this.#chunks ? plugins.execute(unit.calls, call, 1, read) : read());
    return done ? undefined : value;
  }
}
