import {
  BatisError,
  ConnectionError,
  ConnectionLostError,
  DatabaseError,
  DeadlockError,
  DuplicateKeyError,
  ForeignKeyError,
  LockTimeoutError,
  SerializationFailureError,
  StatementTimeoutError,
} from '../../base/errors';
import { isArray, isObject } from '../../base/support/values';
import type { DataSource, SqlValue } from '../connection';
import type { ErrorKind, ErrorReader } from '../driver';
import { scrubValues } from '../scrub';

const CLASSES: Readonly<Record<ErrorKind, typeof DatabaseError>> = {
  duplicateKey: DuplicateKeyError,
  foreignKey: ForeignKeyError,
  deadlock: DeadlockError,
  lockTimeout: LockTimeoutError,
  serializationFailure: SerializationFailureError,
  statementTimeout: StatementTimeoutError,
  connectionLost: ConnectionLostError,
};

export const isErrorKind = (kind: unknown): kind is ErrorKind =>
  typeof kind === 'string' && Object.hasOwn(CLASSES, kind);

/** A package's error as the BatisError of its kind, with `values` kept out of the message. */
export function translate(driver: ErrorReader, cause: unknown, values: readonly SqlValue[]): BatisError {
  if (cause instanceof BatisError) return cause;
  const kind = driver.classify(cause);
  return new (kind ? CLASSES[kind] : DatabaseError)(scrubValues(driver.explain(cause), values), { cause });
}

export function cannotConnect(driver: ErrorReader, cause: unknown, address: DataSource['address']): BatisError {
  if (cause instanceof BatisError) return cause;
  // Where a name has several addresses, Node's error has no message of its own.
  const causes = isObject(cause) && isArray(cause.errors) ? cause.errors : [cause];
  const reason = causes.map((each) => driver.explain(each)).join('; ');
  const { host, port, database = 'the database' } = address;
  const place = host === undefined ? database : port === undefined ? host : `${host}:${port}`;
  return new ConnectionError(`Can't connect to ${place}: ${reason}`, { cause });
}
