import { CommitUnknownError, ConnectionLostError, TransactionError } from '../../../base/errors';
import type { Connection, TransactionMode } from '../../../drivers/connection';
import { PATIENCE } from './waiting';

// The statements that begin and end a transaction. One that runs within someone else's is a savepoint.

let joins = 0;

/** Gives the savepoint that stands for the transaction. */
export async function beginWithin(connection: Connection, { isolation, readOnly }: TransactionMode): Promise<string> {
  if (isolation || readOnly) {
    throw new TransactionError(
      "The connection is already in a transaction, so its isolation and read-only mode can't be chosen.",
    );
  }
  const savepoint = `batis_session_${++joins}`;
  await connection.command(`savepoint ${savepoint}`);
  return savepoint;
}

/** `failure` is what broke the connection, if that is known. `deadline` ends the wait for a silent server. */
export async function commitOn(
  connection: Connection,
  savepoint: string | undefined,
  deadline: AbortSignal | undefined,
  failure: unknown,
): Promise<void> {
  const status = await connection.transactionStatus();
  if (status === undefined) {
    const message = 'The connection was lost before the commit, so the transaction is rolled back.';
    throw new ConnectionLostError(message, { cause: failure });
  }
  if (status === 'failed') throw new TransactionError('A statement failed, so the transaction is rolled back.');
  if (savepoint) return await connection.command(`release savepoint ${savepoint}`);
  deadline?.throwIfAborted();
  try {
    await connection.command('commit', deadline);
  } catch (error) {
    if (!connection.broken) throw error;
    const event = deadline?.aborted ? "The transaction's timeout passed" : 'The connection was lost';
    throw new CommitUnknownError(
      `${event} during the commit, so the work may or may not be stored. Look in the database before you run it again.`,
      { cause: error instanceof ConnectionLostError ? error.cause : error },
    );
  }
}

/** With `isHarmless`, a savepoint is only released. A connection that can't roll back is dropped. */
export async function rollBackOn(
  connection: Connection,
  savepoint: string | undefined,
  isHarmless: boolean,
  deadline: AbortSignal | undefined,
): Promise<void> {
  if (connection.broken) return;
  const signal = deadline?.aborted ? AbortSignal.timeout(PATIENCE) : deadline;
  try {
    if (!savepoint) return await connection.command('rollback', signal);
    if ((await connection.transactionStatus()) === 'none') return;
    if (!isHarmless) await connection.command(`rollback to savepoint ${savepoint}`, signal);
    await connection.command(`release savepoint ${savepoint}`, signal);
  } catch {
    connection.drop();
  }
}
