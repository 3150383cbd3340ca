import { addLine, ConnectionLostError, DatabaseError, TransactionError } from '../../../base/errors';
import type { Connection, Outcome } from '../../../drivers/connection';
import type { Effects } from '../../../sql/reader/effects';
import { commitOn } from './commands';

/** A mapper's statement that may begin or end a transaction, as `BEGIN`, DDL or a procedure may. */
export interface TransactionControl {
  /** Its id. */
  readonly statement: string;
  readonly effects: Effects;
  /** It runs several statements, as a procedure does, so a failure may leave some of them done. */
  readonly hasParts: boolean;
  /** Set once it has run, if the driver found that it ended the transaction. */
  hasEnded: Outcome['ended'];
}

/** Tells what a failure may have left of the statement's work, or of the transaction's before it. */
export function explainParts(
  error: unknown,
  control: TransactionControl,
  isOpen: boolean,
  hasLostWrites: boolean,
): void {
  if (!(error instanceof DatabaseError) || control.hasEnded) return;
  if (hasLostWrites) addLine(error, 'If this statement committed before it failed, the work before it is stored.');
  else if (isOpen && control.hasParts) addLine(error, 'What it did before it failed stays in the transaction.');
}

export function rolledBackBy({ statement }: TransactionControl): TransactionError {
  return new TransactionError(
    `${statement} rolled back the transaction that it was called in, so the earlier writes are lost. ` +
      'Let the procedure fail instead, or roll back to a savepoint of its own.',
  );
}

/** Follows the transactions that mappers' SQL opens on a connection whose calls are meant to commit by themselves. */
export class SqlTransactions {
  /** The last statement, such as `BEGIN`, that may have opened a transaction for later calls to end. */
  #controlledBy: string | undefined;
  #isOpen = false;

  constructor(private readonly runtime: () => Record<'warn' | 'warnOnce', (message: string) => void>) {}

  /** A mapper's SQL may have begun a transaction for later calls to end. */
  get isControlledBySql(): boolean {
    return this.#controlledBy !== undefined;
  }

  /**
   * Call it after each statement that has run. A transaction that no later call is going to end is committed.
   * `isKept` says that later calls get the same connection.
   */
  async follow(connection: Connection, control: TransactionControl | undefined, isKept: boolean): Promise<void> {
    if (control?.effects.changesSession && isKept) this.#controlledBy = control.statement;
    if (control?.effects.leavesLocks && !isKept) {
      this.runtime().warnOnce(
        `The table locks of ${control.statement} end with its call. Take them in a session or in factory.transaction.`,
      );
    }
    const status = await connection.transactionStatus();
    if (this.#controlledBy) this.#isOpen = status === undefined ? this.#isOpen : status !== 'none';
    if (this.#controlledBy || !control || status === 'none' || status === undefined) return;
    await commitOn(connection, undefined, undefined, undefined);
    this.runtime().warnOnce(
      `${control.statement} left a transaction open. Outside factory.transaction each call commits by itself, ` +
        'so that was committed.',
    );
  }

  /** Call it after a statement has failed. A procedure's open work would be committed along with a later call. */
  async followFailure(connection: Connection, control: TransactionControl | undefined, isKept: boolean): Promise<void> {
    if (control?.effects.changesSession && isKept) this.#controlledBy = control.statement;
    const status = await connection.transactionStatus();
    this.#isOpen = this.#controlledBy !== undefined && status !== undefined && status !== 'none';
    if (this.#controlledBy || !control || status === 'none' || status === undefined) return;
    // Dropping the connection rolls back too.
    await connection.command('rollback').catch(() => connection.drop());
  }

  /** The error for the first call after the connection broke between two, if a transaction went with it. */
  takeLoss(): ConnectionLostError | undefined {
    if (!this.#isOpen) return undefined;
    this.#isOpen = false;
    return new ConnectionLostError(`The connection was lost, and with it the transaction of ${this.#controlledBy}.`);
  }

  /** Call it when the connection is given back. */
  end(): void {
    if (!this.#isOpen) return;
    this.runtime().warn(`A transaction was still open after ${this.#controlledBy}, so its work is rolled back.`);
  }
}
