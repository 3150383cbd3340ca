import {
  AbortError,
  BatisError,
  CommitUnknownError,
  ConnectionLostError,
  DatabaseError,
  LimitError,
  SessionError,
  StatementTimeoutError,
} from '../../base/errors';
import { withTicks } from '../../base/support/clock';
import { onAbort, waitFor } from '../../base/support/signals';
import type { Awaitable } from '../../base/support/values';
import type { Column, ResultSet } from '../../mapping/types/columns';
import { valuesOf } from '../../mapping/types/parameter';
import { effectsOf } from '../../sql/reader/effects';
import { failedAfter, outcomeBefore } from '../after-write';
import type {
  BatchOutcome,
  Connection,
  Dialect,
  Outcome,
  Query,
  TransactionMode,
  TransactionStatus,
} from '../connection';
import type { ErrorReader, PhysicalConnection } from '../driver';
import { translate } from './translate';
import { abortedEarly, CANCEL_GRACE, Watch } from './watch';

/** What all the connections of one data source have in common. */
export interface LeaseSettings {
  readonly driver: ErrorReader;
  readonly dialect: Dialect;
  /** The connection is a connection that the application holds. */
  readonly borrowed?: boolean;
}

export interface Lender {
  /** The connection is fit for others, or broken, once `resetting` resolves. */
  takeBack(resetting: Awaitable<void>): void;
}

type Stream = AsyncGenerator<ResultSet, void, undefined>;

/** What stands for a query where there is none, or there are many. */
const standIn = (sql: string, signal?: AbortSignal): Query => ({
  sql,
  parameters: [],
  hints: [],
  type: 'STATEMENT',
  signal,
});
const NO_QUERY = standIn('');
/** Under fake timers, a statement needs the held ticks only to hear that its socket has failed. */
const TICKS_INTERVAL = 100;

/** One holder's use of a connection: it adds timeouts, limits and batisjs's errors, and is of no use after `release`. */
export class Lease implements Connection {
  readonly #physical: PhysicalConnection;
  readonly #leaseSettings: LeaseSettings;
  readonly #lender: Lender;
  #streams: Set<Stream> | undefined;
  #running = 0;
  #released = false;

  constructor(physical: PhysicalConnection, leaseSettings: LeaseSettings, lender: Lender) {
    this.#physical = physical;
    this.#leaseSettings = leaseSettings;
    this.#lender = lender;
  }

  get broken(): boolean {
    return this.#released || this.#physical.broken;
  }

  execute(query: Query, begin?: TransactionMode): Promise<Outcome> {
    return this.#call(query, () => this.#physical.run(query, begin));
  }

  executeBatch(queries: readonly Query[]): Promise<BatchOutcome> {
    return this.#runAll(queries, queries[0] ?? NO_QUERY);
  }

  async executeReads(
    queries: readonly Query[],
    signal: AbortSignal,
    mayRunOn?: () => boolean,
  ): Promise<readonly Outcome[]> {
    for (const query of queries) this.#checkCanRun(query);
    const { outcomes, error } = await this.#runAll(queries, standIn('', signal), mayRunOn);
    if (error) throw error;
    return outcomes;
  }

  /** The timeout and signal of `watched` count for them all. */
  async #runAll(queries: readonly Query[], watched: Query, mayRunOn?: () => boolean): Promise<BatchOutcome> {
    let outcomes: Outcome[] = [];
    if (queries.length === 0) return { outcomes };
    const run = async (watch: Watch | undefined): Promise<void> => {
      if (this.#physical.runBatch) {
        const batch = await this.#physical.runBatch(queries);
        outcomes = batch.outcomes as Outcome[];
        if (batch.error) throw batch.error;
      }
      for (const query of queries.slice(outcomes.length)) {
        if (watch?.fired) throw watch.error(undefined);
        outcomes.push(await this.#physical.run(query));
      }
    };
    try {
      // A rewritten batch may quote the values of any of its rows.
      await this.#call(watched, run, () => queries.slice(outcomes.length, outcomes.length + 1000), mayRunOn);
      return { outcomes };
    } catch (error) {
      const last = outcomeBefore(error);
      return { outcomes: last ? [...outcomes, last] : outcomes, error: error as Error };
    }
  }

  async *stream(query: Query, fetchSize: number): Stream {
    const chunks = this.#physical.stream(query, fetchSize);
    (this.#streams ??= new Set()).add(chunks);
    try {
      for (;;) {
        const { done, value } = await this.#call(query, () => chunks.next());
        if (done) return;
        yield value;
      }
    } finally {
      if (!this.broken) await this.#call(NO_QUERY, () => this.#endStreamWithin(chunks, query));
    }
  }

  describe(query: Query): Promise<readonly Column[]> {
    return this.#call(query, () => this.#physical.describe(query));
  }

  begin(mode: TransactionMode, signal?: AbortSignal): Promise<void> {
    return this.#call(standIn('begin', signal), () => this.#physical.begin(mode));
  }

  async command(sql: string, signal?: AbortSignal): Promise<void> {
    const stopListening = signal && onAbort([signal], () => this.drop());
    try {
      await this.#call(NO_QUERY, () => this.#physical.command(sql));
    } finally {
      stopListening?.();
    }
  }

  transactionStatus(): Awaitable<TransactionStatus | undefined> {
    if (this.broken) return undefined;
    const status = this.#physical.transactionStatus();
    // Dropping it rolls back, and its holder then finds it broken.
    return typeof status === 'string' ? status : status.catch(() => void this.drop());
  }

  drop(): void {
    if (!this.#released) this.#physical.destroy();
  }

  release(): Awaitable<void> {
    if (this.#released) return undefined;
    this.#released = true;
    return this.#running === 0 ? this.#giveBack() : undefined;
  }

  /** Everything that is sent comes through here. A failure's message may quote the values of `suspects`. */
  async #call<T>(
    query: Query,
    work: (watch: Watch | undefined) => Awaitable<T>,
    suspects?: () => readonly Query[],
    mayRunOn?: () => boolean,
  ): Promise<T> {
    this.#checkCanRun(query);
    const watch = query.timeout || query.signal ? new Watch(this.#physical, query, mayRunOn) : undefined;
    this.#running++;
    try {
      const result = await withTicks(work(watch), TICKS_INTERVAL);
      if (watch) {
        const ending = watch.end();
        if (ending) await ending;
        // MySQL answers some interrupted selects as if they had finished. A write that got through did finish.
        if (watch.fired && !effectsOf(query.sql, this.#leaseSettings.dialect.syntax).mayWrite)
          throw watch.error(undefined);
      }
      return result;
    } catch (cause) {
      await watch?.end();
      throw failedAfter(outcomeBefore(cause), this.#explain(cause, suspects?.() ?? [query], watch));
    } finally {
      if (--this.#running === 0 && this.#released) void this.#giveBack();
    }
  }

  #checkCanRun({ parameters, signal }: Query): void {
    if (this.#released) throw new SessionError('The session has given its connection back. Use an open session.');
    if (this.#physical.broken) throw new ConnectionLostError('The connection was lost before the statement was sent.');
    if (signal?.aborted) throw abortedEarly(signal);
    const { maxParameters } = this.#leaseSettings.dialect;
    if (parameters.length > maxParameters) {
      throw new LimitError(
        `The statement has ${parameters.length} parameters, and the database takes ${maxParameters}. Send fewer at once.`,
      );
    }
  }

  #explain(cause: unknown, queries: readonly Query[], watch: Watch | undefined): BatisError {
    const values = queries.flatMap(({ parameters }) => valuesOf(parameters));
    const error = translate(this.#leaseSettings.driver, cause, values);
    const lost = this.#physical.broken || error instanceof ConnectionLostError;
    if (lost && !this.#physical.broken) this.#physical.destroy();
    if (error instanceof CommitUnknownError) return error;
    const isPlain = error.constructor === DatabaseError;
    if (watch?.fired && (lost || isPlain || error instanceof StatementTimeoutError || error instanceof AbortError)) {
      return watch.error(cause instanceof BatisError ? cause.cause : cause);
    }
    if (!lost) return error;
    return new ConnectionLostError(`The connection was lost during the statement (${error.message}).`, { cause });
  }

  /** A server that has gone silent must not keep a cursor's caller past the signal or the timeout. */
  async #endStreamWithin(chunks: Stream, { signal, timeout }: Query): Promise<void> {
    const ended = this.#endStream(chunks).then(() => true);
    if (await waitFor(ended, { milliseconds: timeout ? timeout * 1000 : undefined, signals: [signal] })) return;
    if (!(await waitFor(ended, { milliseconds: CANCEL_GRACE }))) this.#physical.destroy();
  }

  async #endStream(chunks: Stream): Promise<void> {
    // Dropping the connection closes the cursor too. A transaction on it then fails at its next step.
    if (this.#streams?.delete(chunks)) await chunks.return().catch(() => this.#physical.destroy());
  }

  #giveBack(): Awaitable<void> {
    const resetting = this.#streams?.size ? this.#endStreams().then(() => this.#rollBack()) : this.#rollBack();
    this.#lender.takeBack(resetting);
    return resetting;
  }

  async #endStreams(): Promise<void> {
    for (const chunks of this.#streams ?? []) await this.#endStream(chunks);
  }

  /** Ends a transaction that was left open, as by a mapper's own `BEGIN`, unless the connection is the application's. */
  #rollBack(): Awaitable<void> {
    const physical = this.#physical;
    const status = this.#leaseSettings.borrowed || physical.broken ? 'none' : physical.transactionStatus();
    if (status === 'none') return undefined;
    return Promise.resolve(status)
      .then((now) => (now === 'none' ? undefined : physical.command('rollback')))
      .catch(() => physical.destroy());
  }
}
