import { addLine, BatisError, DatabaseError, messageOf } from '../../../base/errors';
import { outcomeBefore } from '../../../drivers/after-write';
import type { BatchOutcome, Connection, Outcome, Query, TransactionMode } from '../../../drivers/connection';
import { effectsOf, type Effects } from '../../../sql/reader/effects';
import type { CallOptions } from '../sql-session';
import type { TransactionControl } from '../unit-of-work/transaction-control';
import type { UnitOfWork } from '../unit-of-work/unit-of-work';
import { blameCall, toQuery, type BoundCall } from './bound-call';
import { hasOutParameters } from './out-parameters';

/** What the call may do, such as write or lock, by its SQL and by its statement's attributes. */
export function effectsOfCall({ runtime }: UnitOfWork, { statement, sql }: BoundCall): Effects {
  const effects = effectsOf(sql, runtime.mappers.environment.syntax);
  const isDeclared = statement.kind !== 'select' || statement.affectData;
  return isDeclared && !effects.writes ? { ...effects, writes: true, mayWrite: true } : effects;
}

/** The id of the call's statement, if it commits the transaction around it. */
function implicitCommitOf(call: BoundCall, { commitsImplicitly, ends }: Effects): string | undefined {
  const commits = ends === 'committed' || commitsImplicitly;
  return commits ? call.statement.id : undefined;
}

export function controlOf(call: BoundCall, effects: Effects): TransactionControl | undefined {
  if (effects.handlesRows) return undefined;
  const hasParts = effects.isSeveral || runsOthers(call, effects);
  return { statement: call.statement.id, effects, hasParts, hasEnded: undefined };
}

/** A call's query, which the timeout of its transaction stops too. */
export function queryOf(
  unit: UnitOfWork,
  call: BoundCall,
  options: CallOptions,
  makeTaker?: Query['makeTaker'],
): Query {
  const signal = signalFor(unit, options);
  return toQuery(call, signal === options.signal ? options : { ...options, signal }, makeTaker);
}

/** What stops a statement: its own signal, its transaction's timeout, and the signal of a call that waits for it. */
export function signalFor({ calls, options }: UnitOfWork, { signal }: CallOptions): AbortSignal | undefined {
  const deadline = calls.scope?.options.signal;
  // With no transaction to roll back, stopping a flush would lose the writes of other calls.
  const waiter =
    calls.signal !== signal && (calls.isInner || options.kind === 'transaction') ? calls.signal : undefined;
  if (!deadline && !waiter) return signal;
  const signals = [signal, waiter, deadline].filter((each) => each !== undefined);
  return signals.length > 1 ? AbortSignal.any(signals) : signals[0];
}

/** `depth` is how many nested selects deep the call is, for the log. */
export async function runCall(
  unit: UnitOfWork,
  call: BoundCall,
  options: CallOptions,
  depth: number,
  makeTaker?: Query['makeTaker'],
): Promise<Outcome> {
  const { plugins, log } = unit.runtime;
  const effects = effectsOfCall(unit, call);
  const { writes, mayWrite, isSeveral, isSelfContained } = effects;
  const commits = implicitCommitOf(call, effects);
  const isOneSelect = isSelfContained && !mayWrite && call.statement.statementType !== 'CALLABLE';
  const query = queryOf(unit, call, options, isOneSelect && mayMapEarly(unit, call, options) ? makeTaker : undefined);
  const control = controlOf(call, effects);
  const send = (connection: Connection, begin: TransactionMode | undefined): Promise<Outcome> => {
    const sent = log
      ? log.around([call], depth, () => connection.execute(query, begin))
      : connection.execute(query, begin);
    return control ? sent.then((outcome) => ((control.hasEnded = outcome.ended), outcome)) : sent;
  };
  const pipeline = isOneSelect ? unit.runtime.pipeline : undefined;
  const pipelined =
    pipeline &&
    (() => (log ? log.around([call], depth, () => pipeline.read(query, unit)) : pipeline.read(query, unit)));
  const request = { mayWrite, commits, control, signal: query.signal, canBegin: true, pipelined, send };
  /** The outcome of a write that has run. */
  let written: Outcome | undefined;
  const noteWrite = (outcome: Outcome): Outcome => (unit.writesRun++, (written = outcome));
  const run = (): Promise<Outcome> => (writes ? unit.send(request).then(noteWrite) : unit.send(request));
  try {
    return await (plugins ? plugins.execute(unit.calls, call, 1, run) : run());
  } catch (error) {
    const ran = outcomeBefore(error);
    if (ran) written ??= settleAfterRun(unit, call, ran, error as Error);
    else if (
      (isSeveral || runsOthers(call, effects)) &&
      mayWrite &&
      !unit.isTransactional &&
      error instanceof DatabaseError
    )
      addLine(error, 'The statements before the one that failed may be stored.');
    if (!written) throw blameCall(error, call);
    failAfterWrite(unit, call, error);
    return written;
  }
}

/** A procedure's statements may each commit by themselves. */
function runsOthers({ statement, sql }: BoundCall, { handlesRows }: Effects): boolean {
  return !handlesRows && (statement.statementType === 'CALLABLE' || /^\W*call\b/i.test(sql));
}

/** A query of the driver's own failed after the statement had run. Gives the outcome if the call can do with that. */
function settleAfterRun(unit: UnitOfWork, call: BoundCall, ran: Outcome, error: Error): Outcome | undefined {
  const lacksValues = call.statement.kind === 'select' || hasOutParameters(call);
  if (unit.isTransactional || (unit.commitsEachCall && !lacksValues)) return ran;
  const fate = unit.commitsEachCall ? 'are stored' : 'may be stored';
  if (error instanceof BatisError) addLine(error, `The statement itself has run, and its writes ${fate}.`);
  return undefined;
}

/**
 * Whether rows may be mapped as they arrive. A timeout would then count the mapping, and a hook may reuse an outcome.
 */
function mayMapEarly({ runtime }: UnitOfWork, { statement }: BoundCall, { timeout }: CallOptions): boolean {
  const isTimed = Boolean(timeout ?? statement.timeout) || runtime.settings.slowStatementMillis !== undefined;
  return !isTimed && !runtime.plugins?.has('execute');
}

/** The calls have the same SQL. */
export async function runBatch(
  unit: UnitOfWork,
  calls: readonly BoundCall[],
  options: CallOptions,
  depth: number,
): Promise<BatchOutcome> {
  const { plugins, log } = unit.runtime;
  const first = calls[0]!;
  const effects = effectsOfCall(unit, first);
  const { writes, mayWrite } = effects;
  const signal = signalFor(unit, options);
  const shared = { ...options, signal };
  const control = controlOf(first, effects);
  let outcomes: BatchOutcome['outcomes'] = [];
  const send = async (connection: Connection): Promise<void> => {
    const execute = (): Promise<BatchOutcome> => connection.executeBatch(calls.map((call) => toQuery(call, shared)));
    const batch = await (log ? log.around(calls, depth, execute) : execute());
    outcomes = batch.outcomes;
    if (control) control.hasEnded = outcomes.find(({ ended }) => ended)?.ended;
    if (batch.error) throw batch.error;
  };
  const run = (): Promise<void> =>
    unit.send({ mayWrite, commits: implicitCommitOf(first, effects), control, signal, send });
  try {
    await (plugins ? plugins.execute(unit.calls, first, calls.length, run) : run());
  } catch (error) {
    const isStored = writes && outcomes.length === calls.length && !unit.isTransactional;
    if (!isStored) return { outcomes, error: blameCall(error as Error, first) };
    failAfterWrite(unit, first, error);
  }
  return { outcomes };
}

/**
 * Deals with a failure that follows a write, so that what a call reports is what is stored. In a transaction the call
 * fails, and its work can't be committed. Outside one the write is stored, so the call goes on, with a warning.
 */
export function failAfterWrite(unit: UnitOfWork, call: BoundCall, error: unknown): void {
  blameCall(error, call);
  if (unit.isTransactional) {
    unit.calls.scope?.setRollbackOnly('a call failed after its write had run.', error);
    throw error;
  }
  unit.runtime.warn(`${call.statement.id} is stored, but what was to follow it failed: ${messageOf(error)}`);
}

export function rowCountOf({ resultSets, taker }: Outcome): number {
  return resultSets.reduce((count, { rows }) => count + rows.length, taker?.taken ?? 0);
}
