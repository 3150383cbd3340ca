import { DatabaseError } from '../../base/errors';
import { isArray, isObject, type Awaitable } from '../../base/support/values';
import type { ResultSet } from '../../mapping/types/columns';
import type { Dialect } from '../../sql/dialects/dialect';
import { effectsOf } from '../../sql/reader/effects';
import type { BatchOutcome, Outcome, Query, TransactionMode, TransactionStatus } from '../connection';
import type { ErrorKind, PhysicalConnection } from '../driver';
import { CancelNotSent } from '../lease/watch';
import { SpooledRows } from '../spooled-rows';
import type { DriverConnection, DriverFeatures, DriverStatement } from './contract';
import type { ResultReader } from './results';
import { notSupported, type StatementWriter } from './statements';

/** What all the connections of one application's driver have in common. */
export interface Shared {
  readonly dialect: Dialect;
  readonly supports: DriverFeatures;
  readonly statements: StatementWriter;
  readonly results: ResultReader;
  readonly classify: (error: unknown) => ErrorKind | undefined;
}

/** The command with which the pool tests a connection. */
export const PING = 'ping';
const SAVEPOINT = /^(|rollback to |release )savepoint (\w+)$/;

interface Cursor {
  readonly parts: AsyncIterator<unknown>;
  /** What was left of its rows when another call needed the connection. */
  rest?: SpooledRows;
  failure?: { readonly error: unknown };
}

const ignore = (): void => undefined;
const attempt = async (work: () => unknown): Promise<unknown> => await work();

/** An application's connection, under the rules that the pool and the sessions rely on. */
export class CustomConnection implements PhysicalConnection {
  broken = false;
  readonly tainted = false;
  readonly #own: DriverConnection;
  readonly #shared: Shared;
  #status: TransactionStatus = 'none';
  /** The one whose rows are still coming from the driver. */
  #cursor: Cursor | undefined;
  #running: { readonly ended: Promise<unknown>; readonly reject: (error: Error) => void } | undefined;
  #closed: Promise<void> | undefined;

  constructor(own: DriverConnection, shared: Shared) {
    this.#own = own;
    this.#shared = shared;
  }

  async run(query: Query, begin?: TransactionMode): Promise<Outcome> {
    const statement = this.#statementOf(query);
    if (begin) await this.begin(begin);
    await this.#prepareToSend();
    const { results, dialect } = this.#shared;
    const outcome = await this.#send(async () => results.outcomeOf(await this.#own.run(statement), statement));
    // The database has committed. This puts the driver back in step with it.
    if (this.#status === 'open' && effectsOf(query.sql, dialect.syntax).commitsImplicitly) await this.#commit();
    return outcome;
  }

  /** What it leaves out is run in turn. */
  async runBatch(queries: readonly Query[]): Promise<BatchOutcome> {
    const { results, dialect } = this.#shared;
    if (!this.#own.runBatch || !effectsOf(queries[0]!.sql, dialect.syntax).writes) return { outcomes: [] };
    const statements = queries.map((query) => this.#statementOf(query));
    await this.#prepareToSend();
    const outcomes: Outcome[] = [];
    try {
      await this.#send(async () => {
        const batch: unknown = await this.#own.runBatch!(statements);
        const { results: given, error } = isObject(batch) ? batch : { results: undefined, error: undefined };
        const isWhole = error === undefined;
        if (!isArray(given) || (isWhole ? given.length !== queries.length : given.length >= queries.length))
          throw results.breach('runBatch must give a result for each statement, or for those before its error');
        given.forEach((result, at) => outcomes.push(results.outcomeOf(result, statements[at]!)));
        if (!isWhole) throw error as Error;
      });
      return { outcomes };
    } catch (error) {
      return { outcomes, error: error as Error };
    }
  }

  async *stream(query: Query, fetchSize: number): AsyncGenerator<ResultSet, void, undefined> {
    const size = Math.max(1, Math.floor(fetchSize));
    const parts = this.#own.stream ? this.#parts(query, size) : (await this.run(query)).resultSets.slice(0, 1);
    for await (const { columns, rows } of parts) {
      for (let at = 0; at === 0 || at < rows.length; at += size) yield { columns, rows: rows.slice(at, at + size) };
    }
  }

  describe(): never {
    throw notSupported(this.#shared.dialect, 'describing a statement', 'Run the command without a database.');
  }

  async begin({ isolation, readOnly }: TransactionMode): Promise<void> {
    const { dialect, supports } = this.#shared;
    if (isolation && !supports.isolationLevels?.includes(isolation))
      throw notSupported(dialect, `the isolation level ${isolation}`, "Leave it to the database's default.");
    if (readOnly && !supports.readOnly) throw notSupported(dialect, 'read-only transactions', 'Leave readOnly out.');
    await this.#prepareToSend();
    // Nothing tells how much of a failed start has stayed on the connection.
    await this.#call(() => this.#own.begin({ isolation, readOnly })).catch((error: unknown) => this.#lose(error));
    this.#status = 'open';
  }

  async command(sql: string): Promise<void> {
    if (sql === 'commit') return await this.#commit();
    await this.#spoolCursor();
    if (sql === 'rollback') {
      await this.#call(() => this.#own.rollback());
      this.#status = 'none';
    } else if (sql === PING) await this.#call(() => this.#own.ping());
    else if (SAVEPOINT.test(sql)) await this.#savepoint(sql);
    // A sandbox sends SQL such as SET CONSTRAINTS, where the dialect has it.
    else await this.run({ sql, parameters: [], hints: [], type: 'STATEMENT' });
  }

  transactionStatus(): TransactionStatus {
    return this.#status;
  }

  async cancel(): Promise<void> {
    if (!this.#own.cancel) throw new CancelNotSent();
    await this.#own.cancel();
  }

  setIdle(): void {
    // Only the driver could keep its socket from holding the process.
  }

  /** Some drivers commit as they close, so it rolls back first. */
  close(): Promise<void> {
    this.broken = true;
    return (this.#closed ??= (async () => {
      await this.#running?.ended;
      await attempt(() => this.#cursor?.parts.return?.()).catch(ignore);
      if (this.#status !== 'none') await attempt(() => this.#own.rollback()).catch(ignore);
      await attempt(() => this.#own.close()).catch(ignore);
    })());
  }

  destroy(): void {
    if (this.#running && !this.broken) this.cancel().catch(ignore);
    this.#running?.reject(new Error('the connection was dropped'));
    void this.close();
  }

  #statementOf(query: Query): DriverStatement {
    if (query.timeout && !this.#own.cancel)
      throw notSupported(this.#shared.dialect, 'timeouts', 'Take the timeout off, or give its connections a cancel().');
    return this.#shared.statements.write(query);
  }

  async #prepareToSend(): Promise<void> {
    const cursor = this.#cursor;
    await this.#spoolCursor();
    if (this.#status !== 'failed') return;
    if (cursor?.failure) throw cursor.failure.error;
    throw new DatabaseError('The transaction has failed, and takes only a rollback.');
  }

  async #commit(): Promise<void> {
    await this.#prepareToSend();
    try {
      await this.#call(() => this.#own.commit());
      this.#status = 'none';
    } catch (error) {
      this.#status = 'failed';
      await this.#checkAlive();
      throw error;
    }
  }

  async #savepoint(sql: string): Promise<void> {
    const [own, { dialect }] = [this.#own, this.#shared];
    const [, verb, name = ''] = SAVEPOINT.exec(sql)!;
    if (!own.savepoint) throw notSupported(dialect, 'savepoints', 'NESTED transactions and sandboxes need them.');
    if (verb !== 'rollback to ') {
      await this.#prepareToSend();
      return void (await this.#send(() => (verb === '' ? own.savepoint!(name) : own.releaseSavepoint?.(name))));
    }
    await this.#send(() => own.rollbackToSavepoint!(name));
    this.#status = 'open';
  }

  async *#parts(query: Query, fetchSize: number): AsyncGenerator<ResultSet, void, undefined> {
    const statement = this.#statementOf(query);
    await this.#prepareToSend();
    const cursor: Cursor = await this.#send(() => {
      const parts = this.#own.stream!(statement, fetchSize) as Partial<AsyncIterable<unknown>> | undefined;
      const iterator = parts?.[Symbol.asyncIterator]?.();
      if (!iterator) throw this.#shared.results.breach('stream must give an async iterable');
      return { parts: iterator };
    });
    this.#cursor = cursor;
    try {
      for (let part; (part = await (cursor.rest ? cursor.rest.take() : this.#nextPart(cursor)));) yield part;
      if (cursor.failure) throw cursor.failure.error;
    } finally {
      cursor.rest?.close();
      if (this.#cursor === cursor && !this.broken) {
        this.#cursor = undefined;
        await this.#call(() => cursor.parts.return?.());
      }
    }
  }

  #nextPart({ parts }: Cursor): Promise<ResultSet | undefined> {
    return this.#send(async () => {
      try {
        const next = await parts.next();
        if (!next.done) return this.#shared.results.rowsOf(next.value);
      } catch (error) {
        this.#cursor = undefined;
        await parts.return?.();
        throw error;
      }
      return (this.#cursor = undefined);
    });
  }

  /** Many databases end an open result, some of them in silence, when its connection gets another statement. */
  async #spoolCursor(): Promise<void> {
    const cursor = this.#cursor;
    if (!cursor) return;
    const rest = (cursor.rest = new SpooledRows());
    try {
      for (let part; (part = await this.#nextPart(cursor));) rest.add(part);
    } catch (error) {
      cursor.failure = { error };
      // Its reader hears of the failure. The caller must too, as the connection may still be busy with the rows.
      if (this.#cursor === cursor) this.#lose(error);
    }
  }

  /** Runs a statement, and finds out what its failure has left of the transaction and the connection. */
  async #send<T>(work: () => Awaitable<T>): Promise<T> {
    try {
      return await this.#call(work);
    } catch (error) {
      const kind = this.#shared.classify(error);
      if (this.#status === 'open') {
        const isKept = await this.#call(() => this.#own.keepsTransaction?.(error)).catch(ignore);
        if (isKept !== true) this.#status = 'failed';
      } else if (this.#status === 'none' && kind === undefined) await this.#checkAlive();
      throw error;
    }
  }

  /** An error that came with a lost connection leaves it unknown whether the work is stored. */
  async #checkAlive(): Promise<void> {
    await this.#call(() => this.#own.ping()).catch(() => this.destroy());
  }

  #lose(error: unknown): never {
    this.destroy();
    throw error;
  }

  /** Every call of the driver but `cancel` comes through here, so that `destroy` can end the wait for it. */
  #call<T>(work: () => Awaitable<T>): Promise<T> {
    if (this.broken) return Promise.reject(new Error('the connection was dropped'));
    return new Promise<T>((resolve, reject) => {
      const ended = attempt(work)
        .finally(() => (this.#running = undefined))
        .then((result) => resolve(result as T), reject);
      this.#running = { ended, reject };
    });
  }
}
