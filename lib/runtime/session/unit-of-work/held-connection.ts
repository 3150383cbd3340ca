import { waitFor } from '../../../base/support/signals';
import type { Awaitable } from '../../../base/support/values';
import type { Borrower, Connection } from '../../../drivers/connection';
import { abortedEarly } from '../../../drivers/lease/watch';
import { PATIENCE } from './waiting';

export type Acquire = (borrower: Borrower, signal: AbortSignal | undefined) => Awaitable<Connection>;

/**
 * The connection of a unit of work, from its first statement on. A unit that holds one outside a transaction lends it
 * to any transaction that it starts, so that the two never need a second one from the pool.
 */
export class HeldConnection {
  current: Connection | undefined;
  /** How many statements, cursors and transactions are using it. */
  users = 0;
  readonly #acquire: Acquire;
  readonly #borrower: Borrower;
  readonly #findLender: () => HeldConnection | undefined;
  /** The outer unit's holder, if the current connection is borrowed from it. */
  #lender: HeldConnection | undefined;
  /** Set while the connection is with an inner transaction. */
  #loan: { readonly over: Promise<void>; readonly end: () => void } | undefined;

  constructor(acquire: Acquire, borrower: Borrower, findLender: () => HeldConnection | undefined) {
    this.#acquire = acquire;
    this.#borrower = borrower;
    this.#findLender = findLender;
  }

  get(signal: AbortSignal | undefined): Awaitable<Connection> {
    if (this.current) return this.current;
    if (this.#loan) return this.#awaitLoan(this.#loan.over, signal);
    const lender = this.#findLender();
    const lent = lender && lender.#lend();
    this.#lender = lent && lender;
    const acquired = lent ?? this.#acquire(this.#borrower, signal);
    return 'then' in acquired ? acquired.then((connection) => (this.current = connection)) : (this.current = acquired);
  }

  release(): Awaitable<void> {
    const { current: connection } = this;
    const lender = this.#lender;
    this.current = this.#lender = undefined;
    this.#endLoan();
    if (!connection || !lender || !lender.#loan) return connection?.release();
    lender.#endLoan();
    // Only the pool closes a cursor that was left open.
    if (this.users > 0) return connection.release();
    lender.current = connection;
    return undefined;
  }

  #lend(): Connection | undefined {
    const connection = this.current;
    if (!connection || connection.broken || this.users > 0) return undefined;
    let end!: () => void;
    this.#loan = { over: new Promise((resolve) => (end = resolve)), end };
    this.current = undefined;
    return connection;
  }

  async #awaitLoan(over: Promise<void>, signal: AbortSignal | undefined): Promise<Connection> {
    await waitFor(over, { milliseconds: PATIENCE, signals: [signal] });
    if (signal?.aborted) throw abortedEarly(signal);
    this.#endLoan();
    return await this.get(signal);
  }

  #endLoan(): void {
    this.#loan?.end();
    this.#loan = undefined;
  }
}
