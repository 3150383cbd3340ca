import {
  AbortError,
  BatisError,
  ConnectionLostError,
  DatabaseError,
  LimitError,
  SessionError,
  StatementTimeoutError,
  TransactionError,
} from '../../errors';
import type { Awaitable } from '../../support/values';
import type { Column, ResultSet } from '../../types/columns';
import type { BatchOutcome, Connection, Dialect, Outcome, Query, TransactionMode } from '../connection';
import type { Driver, Link } from '../driver';
import { Transaction } from './transaction';
import { translate } from './translate';
import { abortedEarly, Watch } from './watch';

/** What all the connections of one data source have in common. */
export interface Terms {
  readonly driver: Driver;
  readonly dialect: Dialect;
  /** For transactions that don't say. */
  readonly defaults?: TransactionMode | undefined;
  /** The link is a connection that the application holds. */
  readonly borrowed?: boolean;
}

export interface Lender {
  /** The link is fit for others, or broken, once `resetting` resolves. */
  takeBack(resetting: Awaitable<void>): void;
}

type Stream = AsyncGenerator<ResultSet, void, undefined>;

const NO_QUERY: Query = { sql: '', parameters: [], values: [], hints: [], type: 'STATEMENT' };

/** One session's hold on a link. It never moves to another, and is of no use after `release`. */
export class LinkConnection implements Connection {
  readonly #link: Link;
  readonly #terms: Terms;
  readonly #lender: Lender;
  readonly #transaction: Transaction;
  #streams: Set<Stream> | undefined;
  #running = 0;
  #released = false;

  constructor(link: Link, terms: Terms, lender: Lender) {
    this.#link = link;
    this.#terms = terms;
    this.#lender = lender;
    this.#transaction = new Transaction(link, terms.driver, terms.borrowed === true);
  }

  get broken(): boolean {
    return this.#released || this.#link.broken;
  }

  execute(query: Query): Promise<Outcome> {
    const transaction = this.#transaction;
    return this.#call(
      query,
      !this.#terms.borrowed,
      () => this.#link.run(query, transaction.take()),
      ({ updateCount }) => updateCount >= 0 || query.type === 'CALLABLE',
    );
  }

  async executeBatch(queries: readonly Query[]): Promise<BatchOutcome> {
    let outcomes: Outcome[] = [];
    if (queries.length === 0) return { outcomes };
    const run = async (watch: Watch | undefined): Promise<void> => {
      if (this.#link.runBatch) {
        const batch = await this.#link.runBatch(queries);
        outcomes = batch.outcomes as Outcome[];
        if (batch.error) throw batch.error;
      }
      for (const query of queries.slice(outcomes.length)) {
        if (watch?.fired) throw watch.error(undefined);
        outcomes.push(await this.#link.run(query));
      }
    };
    try {
      // A rewritten batch may quote the values of any of its rows.
      await this.#call(queries[0]!, false, run, always, () => queries.slice(outcomes.length, outcomes.length + 1000));
      return { outcomes };
    } catch (error) {
      return { outcomes, error: error as Error };
    }
  }

  async *stream(query: Query, fetchSize: number): Stream {
    const chunks = this.#link.stream(query, fetchSize);
    (this.#streams ??= new Set()).add(chunks);
    try {
      for (;;) {
        const { done, value } = await this.#call(query, false, () => chunks.next());
        if (done) return;
        yield value;
      }
    } finally {
      if (!this.#released) await this.#hold(() => this.#endStream(chunks));
    }
  }

  describe(query: Query): Promise<readonly Column[]> {
    return this.#call(query, true, () => this.#link.describe(query));
  }

  begin(mode: TransactionMode): void {
    const { defaults } = this.#terms;
    this.#transaction.begin(
      defaults
        ? { isolation: mode.isolation ?? defaults.isolation, readOnly: mode.readOnly ?? defaults.readOnly }
        : mode,
    );
  }

  commit(): Promise<void> {
    return this.#hold(() => this.#transaction.commit());
  }

  async rollback(): Promise<void> {
    if (!this.#released) await this.#hold(() => this.#transaction.rollback());
  }

  savepoint(name: string): Promise<void> {
    return this.#atSavepoint('savepoint', name);
  }

  rollbackToSavepoint(name: string): Promise<void> {
    return this.#atSavepoint('rollback to savepoint', name);
  }

  releaseSavepoint(name: string): Promise<void> {
    return this.#atSavepoint('release savepoint', name);
  }

  release(): void {
    if (this.#released) return;
    this.#released = true;
    if (this.#running === 0) this.#giveBack();
  }

  async #atSavepoint(verb: string, name: string): Promise<void> {
    if (this.#transaction.state === 'none') throw new TransactionError('A savepoint needs a transaction.');
    await this.#call(NO_QUERY, false, () => this.#link.command(`${verb} ${this.#terms.dialect.quoteName(name)}`));
  }

  /**
   * Every statement comes through here. Unless `work` sees to a pending transaction itself, that is started first.
   * `mayEnd` tells the results after which the transaction may be over.
   */
  async #call<T>(
    query: Query,
    startsItself: boolean,
    work: (watch: Watch | undefined) => Awaitable<T>,
    mayEnd?: (result: T) => boolean,
    suspects?: () => readonly Query[],
  ): Promise<T> {
    this.#checkCanRun(query);
    const transaction = this.#transaction;
    const first = transaction.state === 'pending';
    const watch = query.timeout || query.signal ? new Watch(this.#link, query) : undefined;
    this.#running++;
    try {
      if (first && !startsItself) await transaction.start();
      if (watch?.fired) throw watch.error(undefined);
      const result = await work(watch);
      if (watch) {
        await watch.end();
        // MySQL answers some interrupted selects as if they had finished. A write that got through did finish.
        if (watch.fired && /^[\s(]*select\b/i.test(query.sql)) throw watch.error(undefined);
      }
      const { state } = transaction;
      if (state === 'failed' || (state === 'open' && mayEnd?.(result))) await transaction.recheck();
      return result;
    } catch (cause) {
      await watch?.end();
      const error = this.#explain(cause, suspects?.() ?? [query], watch);
      await transaction.noteFailure(error, first && startsItself);
      throw error;
    } finally {
      if (--this.#running === 0 && this.#released) this.#giveBack();
    }
  }

  /** Keeps the link from going back while `work` runs. */
  async #hold(work: () => Awaitable<void>): Promise<void> {
    this.#checkHeld();
    this.#running++;
    try {
      await work();
    } finally {
      if (--this.#running === 0 && this.#released) this.#giveBack();
    }
  }

  #checkHeld(): void {
    if (this.#released) throw new SessionError('The session has given its connection back. Use an open session.');
  }

  #checkCanRun({ values, signal }: Query): void {
    this.#checkHeld();
    if (this.#link.broken) throw this.#lost('before the statement was sent', false);
    this.#transaction.checkUsable();
    if (signal?.aborted) throw abortedEarly(signal);
    const { maxParameters } = this.#terms.dialect;
    if (values.length > maxParameters) {
      throw new LimitError(
        `The statement has ${values.length} parameters, and the database takes ${maxParameters}. Send fewer at once.`,
      );
    }
  }

  #explain(cause: unknown, queries: readonly Query[], watch: Watch | undefined): BatisError {
    const values = queries.flatMap((query) => query.values);
    const error = translate(this.#terms.driver, cause, values);
    const lost = this.#link.broken || error instanceof ConnectionLostError;
    if (lost && !this.#link.broken) this.#link.destroy();
    const isPlain = error.constructor === DatabaseError;
    if (watch?.fired && (lost || isPlain || error instanceof StatementTimeoutError || error instanceof AbortError)) {
      return watch.error(cause instanceof BatisError ? cause.cause : cause);
    }
    if (lost) return this.#lost(`during the statement (${error.message})`, true, cause);
    return isPlain && this.#transaction.state === 'failed' ? this.#transaction.refusal('Roll back first.') : error;
  }

  #lost(when: string, sent: boolean, cause?: unknown): ConnectionLostError {
    const { state } = this.#transaction;
    const inDoubt = sent ? ' If it was a write, it may or may not be stored.' : '';
    const effect = state === 'none' ? inDoubt : ' The transaction is rolled back: run it again from its start.';
    return new ConnectionLostError(`The connection was lost ${when}.${effect}`, { cause });
  }

  async #endStream(chunks: Stream): Promise<void> {
    if (this.#streams?.delete(chunks)) await chunks.return().catch(() => this.#link.destroy());
  }

  #giveBack(): void {
    this.#lender.takeBack(this.#streams?.size ? this.#endStreamsAndReset(this.#streams) : this.#transaction.reset());
  }

  async #endStreamsAndReset(streams: ReadonlySet<Stream>): Promise<void> {
    for (const chunks of streams) await this.#endStream(chunks);
    await this.#transaction.reset();
  }
}

const always = (): boolean => true;
