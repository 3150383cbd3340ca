import { BatisError, keepNames, type ErrorCode } from './batis-error';

/**
 * The database refused a statement. `cause` is the driver's error. Subclasses mean the same on every database.
 *
 * @example
 * await users.insert(user).catch((error) => {
 *   if (error instanceof DatabaseError) console.error(error.statement, error.cause);
 *   throw error;
 * });
 */
export class DatabaseError extends BatisError {
  readonly code: ErrorCode = 'BATIS_DATABASE';
}

/**
 * A write would repeat the value of a primary key or a unique index.
 *
 * @example
 * await users.insert(user).catch((error) => {
 *   throw error instanceof DuplicateKeyError ? new Error('That email is taken.') : error;
 * });
 */
export class DuplicateKeyError extends DatabaseError {
  override readonly code = 'BATIS_DUPLICATE_KEY';
}

/**
 * A write would leave a row that refers to one which is not there.
 *
 * @example
 * await users.deleteById(1).catch((error) => {
 *   throw error instanceof ForeignKeyError ? new Error('That user still has orders.') : error;
 * });
 */
export class ForeignKeyError extends DatabaseError {
  override readonly code = 'BATIS_FOREIGN_KEY';
}

/**
 * The database chose this transaction to end a deadlock. Run it again, as `retry` does.
 *
 * @example
 * await factory.transaction(() => users.updateById(user), { retry: 3 }); // Throws it only if each try meets one.
 */
export class DeadlockError extends DatabaseError {
  override readonly code = 'BATIS_DEADLOCK';
}

/** A statement did not get a lock in time. */
export class LockTimeoutError extends DatabaseError {
  override readonly code = 'BATIS_LOCK_TIMEOUT';
}

/** The transaction clashed with another under its isolation level. Run it again, as `retry` does. */
export class SerializationFailureError extends DatabaseError {
  override readonly code = 'BATIS_SERIALIZATION_FAILURE';
}

/** The statement ran past its timeout, and was stopped on the server. */
export class StatementTimeoutError extends DatabaseError {
  override readonly code = 'BATIS_STATEMENT_TIMEOUT';
}

/** The call's AbortSignal fired, and the statement was stopped on the server. */
export class AbortError extends DatabaseError {
  override readonly code = 'BATIS_ABORTED';
}

/** No connection could be opened. */
export class ConnectionError extends DatabaseError {
  override readonly code: ErrorCode = 'BATIS_CONNECTION';
}

/** An open connection broke. Its transaction, if it had one, is rolled back. */
export class ConnectionLostError extends ConnectionError {
  override readonly code: ErrorCode = 'BATIS_CONNECTION_LOST';
}

/** The connection broke during COMMIT: the work may or may not be stored. */
export class CommitUnknownError extends DatabaseError {
  override readonly code = 'BATIS_COMMIT_UNKNOWN';
}

/** Every connection stayed in use for as long as the pool lets a caller wait. */
export class PoolTimeoutError extends DatabaseError {
  override readonly code = 'BATIS_POOL_TIMEOUT';
}

keepNames({
  DatabaseError,
  DuplicateKeyError,
  ForeignKeyError,
  DeadlockError,
  LockTimeoutError,
  SerializationFailureError,
  StatementTimeoutError,
  AbortError,
  ConnectionError,
  ConnectionLostError,
  CommitUnknownError,
  PoolTimeoutError,
});
