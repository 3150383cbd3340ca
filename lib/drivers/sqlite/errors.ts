import { messageOf } from '../../base/errors';
import { isObject } from '../../base/support/values';
import type { ErrorKind } from '../driver';

const KINDS: Readonly<Record<string, ErrorKind>> = {
  SQLITE_CONSTRAINT_PRIMARYKEY: 'duplicateKey',
  SQLITE_CONSTRAINT_UNIQUE: 'duplicateKey',
  SQLITE_CONSTRAINT_ROWID: 'duplicateKey',
  SQLITE_CONSTRAINT_FOREIGNKEY: 'foreignKey',
  SQLITE_BUSY_SNAPSHOT: 'serializationFailure',
};

function codeOf(error: unknown): string | undefined {
  return isObject(error) && typeof error.code === 'string' && error.code.startsWith('SQLITE_') ? error.code : undefined;
}

export function classify(error: unknown): ErrorKind | undefined {
  const code = codeOf(error) ?? '';
  // ON DELETE RESTRICT fails with a trigger's code.
  if (code && messageOf(error) === 'FOREIGN KEY constraint failed') return 'foreignKey';
  return KINDS[code] ?? (code.startsWith('SQLITE_BUSY') ? 'lockTimeout' : undefined);
}

// Every fault in a statement's text is SQLITE_ERROR, so only the message tells these apart. SQLite never translates it.

/** Whether SQLite found no column for this text in double quotes. */
export const lacksQuotedColumn = (error: unknown, name: string): boolean => messageOf(error).includes(`: "${name}" `);

/** Whether a name such as `id:1`, which SQLite gives to a subquery's second `id` column, was ambiguous. */
export const repeatsColumn = (error: unknown): boolean => /^ambiguous column name: .*:1$/.test(messageOf(error));

export function explain(error: unknown): string {
  const code = codeOf(error);
  const advice =
    classify(error) === 'lockTimeout'
      ? '. Another session or process has uncommitted writes, or an open cursor: end that first, or raise busy_timeout'
      : '';
  return code ? `${messageOf(error)} (${code})${advice}` : messageOf(error);
}

/** What SQLite would say, for a database whose one connection is in another session's transaction. */
export function busyError(): Error {
  return Object.assign(new Error('database is locked'), { code: 'SQLITE_BUSY' });
}
