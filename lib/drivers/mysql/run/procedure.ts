import { failedAfter } from '../../after-write';
import type { Outcome } from '../../connection';
import { isRefusal } from '../errors';
import type { Rows } from '../wire/exchange';
import type { StatementRunner } from './statements';
import { ask } from './table';

/** A savepoint ends with its transaction, whatever ended that, and even if another has begun since. */
const MARK = 'savepoint batis_call';
const NO_SUCH_SAVEPOINT = 1305;

/** The server counts the statements within procedures too. `Handler_rollback` also counts a deadlock that one handled. */
const ENDINGS = "show session status where variable_name in ('Com_begin', 'Com_commit', 'Handler_rollback')";

/**
 * Runs a procedure, and tells whether it ended the transaction around it. The server's flags don't show that, nor
 * whether the work before it is then stored or lost.
 */
export async function runProcedure(statements: StatementRunner, run: () => Promise<Outcome>): Promise<Outcome> {
  const { channel } = statements;
  if (!channel.server.inTransaction) return run();
  const [before] = await ask(statements, [ENDINGS]);
  await channel.send(channel.text(MARK));
  let outcome: Outcome;
  try {
    outcome = await run();
  } catch (error) {
    // After a rollback and a further write, the server is in a transaction again, which is not the caller's.
    if (!channel.wire.failure && channel.server.inTransaction && (await hasEnded(statements)))
      await channel.end('rollback');
    throw error;
  }
  try {
    return (await hasEnded(statements)) ? { ...outcome, ended: await endingSince(statements, before) } : outcome;
  } catch (error) {
    throw failedAfter(outcome, error);
  }
}

async function hasEnded({ channel }: StatementRunner): Promise<boolean> {
  if (!channel.server.inTransaction) return true;
  try {
    await channel.followUp(() => channel.send(channel.text(`release ${MARK}`)));
    return false;
  } catch (error) {
    if (isRefusal(error) && error.errno === NO_SUCH_SAVEPOINT) return true;
    throw error;
  }
}

/** With no rollback it was a commit, as by DDL and the many other statements that commit and have no counter for it. */
async function endingSince(statements: StatementRunner, before: Rows | undefined): Promise<Outcome['ended']> {
  const [after] = await statements.channel.followUp(() => ask(statements, [ENDINGS]));
  const countIn = (answer: Rows | undefined, name: string): string | undefined =>
    answer?.rows.find(([label]) => label === name)?.[1]?.toString();
  const hasRun = (name: string): boolean => countIn(after, name) !== countIn(before, name);
  const isCounted = countIn(before, 'Handler_rollback') && countIn(after, 'Handler_rollback');
  if (!isCounted) return 'rolledBack';
  // A procedure that starts its own transaction has committed the caller's by that.
  if (hasRun('Com_begin') || hasRun('Com_commit')) return 'committed';
  return hasRun('Handler_rollback') ? 'rolledBack' : 'committed';
}
