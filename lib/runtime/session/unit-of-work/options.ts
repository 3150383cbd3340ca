import type { Borrower, Connection, TransactionMode } from '../../../drivers/connection';
import type { TransactionControl } from './transaction-control';

/** What a unit of work is opened for. */
export interface UnitOptions extends TransactionMode {
  /**
   * Under `autoCommit` and `shared` each call commits by itself. A `shared` unit serves `factory.session`: it keeps no
   * results between calls, and gives its connection back after each, unless it is retained.
   */
  readonly kind: 'transaction' | 'autoCommit' | 'shared';
  /** It is a session's, in which only a hook can call `afterCommit`. */
  readonly isSession?: boolean;
  /** It moves to the data source that its first call is made on. */
  readonly mayMove?: boolean;
  /** A connection of the application's, to use instead of one from the pool. */
  readonly connection?: Connection | undefined;
  /** Where it was opened. */
  readonly origin?: Borrower | undefined;
}

/** Something to send on the unit's connection. */
export interface SendRequest<T> {
  readonly mayWrite: boolean;
  readonly signal?: AbortSignal | undefined;
  /** The id of its statement, if that commits the transaction around it, as DDL does on MySQL. */
  readonly commits?: string | undefined;
  /** Set for a statement that may begin or end a transaction: any that does more than read and write rows. */
  readonly control?: TransactionControl | undefined;
  /** `send` can start a transaction in its own round trip, and is given one to start. */
  readonly canBegin?: boolean;
  /** Does the same through the pool's pipeline, where that is on and the statement can run there. */
  readonly pipelined?: (() => Promise<T>) | undefined;
  send(connection: Connection, begin: TransactionMode | undefined): Promise<T>;
}
