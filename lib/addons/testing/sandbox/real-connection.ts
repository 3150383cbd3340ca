import { TransactionError } from '../../../base/errors';
import { sleep } from '../../../base/support/clock';
import type { Borrower, Connection, DataSource, Dialect } from '../../../drivers/connection';
import { afterSandbox } from '../../../runtime/session/unit-of-work/failures';
import { alwaysReady, Turns } from '../../../runtime/session/unit-of-work/turns';
import { Journal } from './journal';

/**
 * How many milliseconds a call waits for a transaction that sends nothing, before it assumes that the two are
 * deadlocked.
 */
const PATIENCE = 250;

/** A transaction that has written. Others wait for its end, as they might for its locks. */
export interface WritingTransaction {
  readonly borrower: Borrower | undefined;
  readonly ended: Promise<void>;
}

/**
 * The one real connection to a data source, in a transaction that never commits. Virtual connections take turns on it.
 */
export class RealConnection {
  readonly journal: Journal;
  readonly writers = new Set<WritingTransaction>();
  /** A statement has set something that a rollback leaves, so the connection is not fit for the pool. */
  isAltered = false;
  readonly #dataSource: DataSource;
  readonly #acquire: () => Promise<Connection>;
  readonly #turns = new Turns();
  #turnsTaken = 0;
  #connection: Connection | undefined;
  #isEnded = false;
  /** Why nothing more may run: it would no longer be inside the transaction. */
  #spoilt: TransactionError | undefined;

  constructor(dataSource: DataSource, acquire: () => Promise<Connection>, warn: (message: string) => void) {
    this.journal = new Journal((reason, cause) => this.#spoil(reason, cause), warn);
    this.#dataSource = dataSource;
    this.#acquire = acquire;
  }

  /** A data source that gave a connection has one. */
  get dialect(): Dialect {
    return this.#dataSource.dialect!;
  }

  get isUsable(): boolean {
    return !this.#isEnded && !this.#spoilt && !this.#connection?.broken;
  }

  async open(): Promise<void> {
    if (this.#connection) return this.#checkUsable();
    await this.#turns.take(alwaysReady);
    try {
      this.#checkUsable();
      this.#connection ??= await this.#begin();
    } finally {
      this.#turns.passOn();
    }
  }

  /** A writer whose end this borrower should wait for. It can't wait for itself, or for one within which it runs. */
  writerAhead(borrower: Borrower | undefined, own: WritingTransaction | undefined): WritingTransaction | undefined {
    const around = new Set<Borrower | undefined>();
    for (let each = borrower; each; each = each.outer) around.add(each);
    return [...this.writers].find((writer) => writer !== own && !around.has(writer.borrower));
  }

  /** Waits for the writer's end, but only a short while. One that has sent nothing by then holds nobody up again. */
  async waitFor(writer: WritingTransaction): Promise<void> {
    const turnsBefore = this.#turnsTaken;
    await Promise.race([writer.ended, sleep(PATIENCE)]);
    if (!this.#turns.isBusy && this.#turnsTaken === turnsBefore) this.writers.delete(writer);
  }

  async inTurn<T>(work: (connection: Connection) => Promise<T>, signal?: AbortSignal): Promise<T> {
    await this.#turns.take(alwaysReady, signal);
    const connection = this.#connection!;
    try {
      this.#checkUsable();
      const [outcome] = await Promise.allSettled([work(connection)]);
      const cause: unknown = outcome.status === 'rejected' ? outcome.reason : undefined;
      if ((await connection.transactionStatus()) !== 'open') this.#spoil('the database ended its transaction.', cause);
      if (outcome.status === 'rejected') throw cause;
      if (this.#spoilt) throw this.#spoilt;
      return outcome.value;
    } finally {
      this.#turnsTaken++;
      this.#turns.passOn();
    }
  }

  /** Rolls back, after the statement that is running. Rejects if some of the work may have been stored. */
  async end(): Promise<void> {
    this.#isEnded = true;
    this.writers.clear();
    await this.#turns.take(alwaysReady);
    const connection = this.#connection;
    const isLost = connection?.broken;
    try {
      // Where the rollback fails, dropping the connection has the same effect.
      await connection?.command('rollback').catch(() => connection.drop());
      if (this.isAltered) connection?.drop();
      await connection?.release();
    } finally {
      this.#turns.passOn();
    }
    if (this.#spoilt && !isLost) throw this.#spoilt;
  }

  async #begin(): Promise<Connection> {
    const connection = await this.#acquire();
    try {
      await connection.begin({ isolation: this.#dataSource.defaults.isolation });
      return connection;
    } catch (error) {
      await connection.release();
      throw error;
    }
  }

  #checkUsable(): void {
    if (this.#isEnded) throw afterSandbox();
    if (this.#connection?.broken) this.#spoil('its connection was lost.', undefined);
    if (this.#spoilt) throw this.#spoilt;
  }

  #spoil(reason: string, cause: unknown): TransactionError {
    return (this.#spoilt ??= new TransactionError(`The sandbox can't go on, because ${reason}`, { cause }));
  }
}
