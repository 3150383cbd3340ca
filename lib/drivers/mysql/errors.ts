import { messageOf } from '../../base/errors';
import { isObject } from '../../base/support/values';
import type { ErrorKind } from '../driver';
import { HIDDEN } from '../scrub';

/** An ERR packet, as mysql2 gives it. */
export interface ServerError extends Error {
  readonly errno: number;
  readonly sqlState: string;
}

export function isServerError(error: unknown): error is ServerError {
  return isObject(error) && typeof error.errno === 'number' && typeof error.sqlState === 'string';
}

const SYNTAX_ERROR = 1064;

const ERRNOS: Readonly<Record<ErrorKind, readonly number[]>> = {
  duplicateKey: [1022, 1062, 1169, 1586, 1859],
  foreignKey: [1216, 1217, 1451, 1452],
  deadlock: [1213],
  lockTimeout: [1205, 3572],
  serializationFailure: [1020, 3101],
  statementTimeout: [1317, 1969, 3024],
  connectionLost: [1053, 1152, 1153, 1154, 1156, 1158, 1159, 1160, 1161, 1927, 3169, 4031],
};

const KINDS = new Map(
  Object.entries(ERRNOS).flatMap(([kind, errnos]) => errnos.map((errno) => [errno, kind as ErrorKind] as const)),
);

export function classify(error: unknown): ErrorKind | undefined {
  if (!isServerError(error)) return undefined;
  // MariaDB has given MySQL's number for an idle timeout to another error, with the same SQLSTATE.
  if (error.errno === 4031 && !error.message.includes('inactivity')) return undefined;
  return KINDS.get(error.errno);
}

const afterLosses = new WeakSet<object>();

/** Notes that the server rolled the whole transaction back with this error, so that nothing is tried in its place. */
export function noteLoss(error: Error): void {
  afterLosses.add(error);
}

/** The server refused the statement itself: it was not stopped, waited for no lock, and the transaction stands. */
export const isRefusal = (error: unknown): error is ServerError =>
  isServerError(error) && !classify(error) && !afterLosses.has(error);

/** A stale statement has one number, whether ours or a procedure's. Only the command that the text names differs. */
export const isAboutOurExecute = (error: ServerError): boolean => error.message.includes('stmt_execute');

/** A privilege is lacking, or a table or a column. */
export const isDenial = (error: unknown): boolean => isRefusal(error) && error.sqlState.startsWith('42');

/** A value that is cut short, missing, misspelt, in no partition, or against a check. Their SQLSTATE does not tell. */
const OF_VALUES = [1265, 1364, 1366, 1526, 3819];

/** A row's value or a constraint failed a write, and only that statement is undone. */
export const blamesRow = (error: unknown): boolean =>
  isServerError(error) &&
  !afterLosses.has(error) &&
  (/^(?:2[23]|45)/.test(error.sqlState) || OF_VALUES.includes(error.errno));

/** A quoted value has no escapes, and may hold quotes itself. */
const QUOTED_VALUE =
  /(?<=Duplicate entry |, record |value:? |to the value of |syntax error: |out of range in )(?:'.*'(?= for (?:key|column|function) |, | in )|'.*')/s;

const cleanMessages = new WeakMap<ServerError, string>();

/** A syntax error quotes the SQL, literals and all. Has `explain` show what `clean` makes of that quote. */
export function cleanQuotedSql(error: unknown, clean: (quoted: string) => string): void {
  if (!isServerError(error) || error.errno !== SYNTAX_ERROR) return;
  cleanMessages.set(error, error.message.replace(/(?<=').*(?=')/s, clean));
}

export function explain(error: unknown): string {
  if (!isServerError(error)) return messageOf(error);
  const message =
    error.errno === SYNTAX_ERROR
      ? (cleanMessages.get(error) ?? error.message)
      : error.message.replace(QUOTED_VALUE, `'${HIDDEN}'`);
  return `${message} (error ${error.errno}${error.sqlState && `, SQLSTATE ${error.sqlState}`})`;
}
