import {
  addLine,
  BatisError,
  CommitUnknownError,
  ConnectionLostError,
  messageOf,
  SessionError,
  TransactionError,
} from '../../../base/errors';
import { outcomeBefore } from '../../../drivers/after-write';

/** The error for a call in a transaction that `failure` has ended. */
export function refusalAfter(failure: unknown, advice: string): BatisError {
  const reason = messageOf(failure).split('\n', 1)[0];
  const message = `The transaction ended with an earlier failure. ${advice} It was: ${reason}`;
  return new (failure instanceof ConnectionLostError ? ConnectionLostError : TransactionError)(message, {
    cause: failure,
  });
}

export function factoryClosed(): SessionError {
  return new SessionError('The factory was closed before the call had ended.');
}

export function outsideSandbox(): TransactionError {
  return new TransactionError(
    "A sandbox can't undo this call, whose transaction began before it or whose connection is your own.",
  );
}

export function afterSandbox(): SessionError {
  return new SessionError(
    'This call belongs to a sandbox that has been undone. Await it, or close its session, in the test.',
  );
}

/** Adds what became of the work to the error of a statement whose connection broke. */
export function explainLoss(error: unknown, inTransaction: boolean, mayWrite: boolean): void {
  if (!(error instanceof BatisError) || error instanceof CommitUnknownError) return;
  if (inTransaction) addLine(error, 'The transaction is rolled back: run it again from its start.');
  else if (mayWrite && !outcomeBefore(error)) addLine(error, 'If it was a write, it may or may not be stored.');
}
