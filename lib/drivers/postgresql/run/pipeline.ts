import { BatisError, BindingError } from '../../../base/errors';
import { failedAfter } from '../../after-write';
import { EarlyRows } from '../../early-rows';
import { isServerError } from '../errors';
import { TYPE_ERROR } from '../statements/fallback';
import type { Typing } from '../statements/typings';
import { encodeValue, type WireValue } from '../values/encode';
import { Answer, type Exchange } from '../wire/exchange';
import type { Channel, Trip } from './channel';
import { countOf, type Job } from './jobs';
import type { Prepared } from './prepared';
import { confirmTyping, infersAsBefore, learnTyping, MAX_DESCRIBED, OBJECTION, rescued } from './probe';

/** A job as it was sent. It is a class for the sake of V8's collector: see "Speed" in docs/architecture.md. */
class Step {
  constructor(
    readonly job: Job,
    readonly typing: Typing,
    readonly prepared: Prepared | undefined,
    readonly answer: Answer,
    /** How many Binds of the trip come before its own, and how many Executes. */
    readonly bindAt: number,
    readonly executeAt: number,
    /** It was parsed in an earlier call, and the tables may have changed since. */
    readonly reused: boolean,
    readonly guarded: boolean,
  ) {}
}

const MAX_TRIP_STEPS = 1000;
const MAX_TRIP_BYTES = 1024 * 1024;
const GUARDED_PORTAL = 'batis_step';

/**
 * Runs the jobs in turn, and stops at the first that fails. `answers` then holds those before it.
 * Reads, and all jobs within a transaction, share round trips: after an error the server skips the rest, as we would.
 * A job that the server refuses before it runs is tried once more, with its types found afresh.
 * `begin` is the SQL that starts a transaction first.
 */
export async function runJobs(
  channel: Channel,
  jobs: readonly Job[],
  answers: Answer[],
  begin?: string,
): Promise<void> {
  let fresh: Typing | undefined;
  while (answers.length < jobs.length) {
    const first = answers.length;
    const job = jobs[first]!;
    const inTransaction = channel.status === 'open';
    if (!inTransaction) channel.nextEpoch();
    const known = fresh ?? job.statement.typings.for(job.kinds);
    const isDoubted = !fresh && known.assumes !== undefined && !channel.hasTaken(known);
    let typing = rescued(job, known);
    if (isDoubted && !job.statement.isPlainRead && (known.assumes !== 'strings' || typing !== known)) {
      typing = rescued(job, await confirmTyping(channel, job, known));
    }
    const values = encodeValues(channel, job, typing);
    channel.checkCancelled();

    const trip = channel.trip(begin);
    const { isControl, standsAlone } = job.statement;
    if (!isControl && (!standsAlone || inTransaction || begin !== undefined)) channel.settle(trip);
    const steps = [writeStep(channel, trip, job, typing, values, inTransaction && !fresh, isDoubted)];
    if (canShare(job, inTransaction)) writeFollowers(channel, trip, steps, jobs, first, inTransaction);
    const exchange = await channel.send(trip);

    const { error, parameterTypes } = exchange;
    const isOutdated = isDoubted && parameterTypes !== undefined && !infersAsBefore(typing, parameterTypes);
    if (isOutdated) job.statement.typings.forget(known);
    if (!error) begin = undefined;
    if (isOutdated && !error && steps.every((step) => step.job.statement.isPlainRead)) {
      fresh = await learnTyping(channel, job);
      continue;
    }
    const done = error ? countDone(channel, steps, exchange) : steps.length;
    for (let at = 0; at < done; at++) {
      const { answer, prepared } = steps[at]!;
      if (answer.shape?.unknownTypes.length && !error) await completeRows(channel, steps[at]!);
      if (prepared && !answer.shape?.unknownTypes.length) {
        prepared.described = true;
        prepared.shape = answer.shape;
      }
      answers.push(answer);
    }
    if (done > 0) fresh = undefined;
    if (!error) continue;

    const failed = steps[done]!;
    channel.nextEpoch();
    if (fresh || !mayBeMended(failed, exchange)) throw error;
    channel.session.names.drop(failed.typing.key);
    if (failed.guarded) await channel.undoGuard(trip);
    else if (inTransaction) throw error;
    else if (begin !== undefined) await channel.command('rollback');
    for (const { answer } of steps.slice(0, done))
      if (answer.shape?.unknownTypes.length) await channel.completeRows(answer);
    await failed.job.renew?.();
    fresh = await learnTyping(channel, failed.job);
  }
}

/** Outside a transaction, a write is stored by now, whatever becomes of the question about its columns' types. */
function completeRows(channel: Channel, { job, answer }: Step): Promise<void> {
  const isStored = channel.status === 'none' && !job.statement.isPlainRead;
  return channel.completeRows(answer).catch((error: unknown) => {
    throw failedAfter(isStored ? { resultSets: [], updateCount: countOf(answer) } : undefined, error);
  });
}

const canShare = ({ statement }: Job, inTransaction: boolean): boolean =>
  inTransaction ? statement.handlesData : statement.isPlainRead;

/** Fails for a job that must not be sent. */
function encodeValues({ catalog, session }: Channel, { statement, parameters }: Job, typing: Typing): WireValue[] {
  if (statement.hasBackslash && session.hasBackslashEscapes) {
    throw new BindingError(
      'The SQL has a backslash in a string, which is an escape on this server, as standard_conforming_strings is off. ' +
        "Write that string as E'…', pass it as a #{}, or turn the setting on.",
    );
  }
  const types = typing.probed?.resolved ?? typing.declared;
  const encoded = new Array<WireValue>(parameters.length);
  for (let at = 0; at < parameters.length; at++) {
    encoded[at] = encodeValue(parameters[at]!, types[at]!, catalog.behaviour.timeZone);
  }
  return encoded;
}

/** Adds the jobs after `first` for as long as nothing has to be asked or reported. */
function writeFollowers(
  channel: Channel,
  trip: Trip,
  steps: Step[],
  jobs: readonly Job[],
  first: number,
  inTransaction: boolean,
): void {
  while (steps.length < MAX_TRIP_STEPS && trip.writer.length < MAX_TRIP_BYTES) {
    const job = jobs[first + steps.length];
    if (!job || !canShare(job, inTransaction)) return;
    const typing = job.statement.typings.for(job.kinds);
    if ((typing.assumes && typing !== steps[0]!.typing && !channel.hasTaken(typing)) || rescued(job, typing) !== typing)
      return;
    let values: WireValue[];
    try {
      values = encodeValues(channel, job, typing);
    } catch (error) {
      // It fails again as the first of the next trip, once those before it have run.
      if (error instanceof BatisError) return;
      throw error;
    }
    steps.push(writeStep(channel, trip, job, typing, values, inTransaction, false));
  }
}

/**
 * Any error aborts a PostgreSQL transaction, so the first Parse and Bind with each set of types are made within a
 * savepoint. The Execute comes after the release, as a write in a savepoint would use up a transaction id.
 */
function writeStep(
  channel: Channel,
  trip: Trip,
  job: Job,
  typing: Typing,
  values: readonly WireValue[],
  mayGuard: boolean,
  asksTypes: boolean,
): Step {
  const { session, catalog } = channel;
  const { statement } = job;
  const { writer, answers } = trip;
  const mayName = typing.canBeNamed && statement.handlesData && !session.isPooled;
  // A statement is prepared under a name only on its second use, so that one-off texts don't evict the others.
  const named = mayName && catalog.behaviour.statementCacheSize > 0 && ++typing.uses > 1;
  const found = named ? session.names.find(typing.key) : undefined;
  const prepared = found ?? (named ? session.names.add(typing.key) : undefined);
  const mayBeRefused = found !== undefined || values.length > 0 || job.renew !== undefined;
  const guarded = mayGuard && mayBeRefused && !channel.hasTaken(typing);
  const name = prepared?.name ?? '';
  const portal = guarded ? GUARDED_PORTAL : '';

  if (guarded) trip.guard().writer.close('P', portal);
  const bindAt = answers.length;
  if (prepared ? !found : trip.unnamed !== typing) writer.parse(name, statement.sql, typing.declared);
  if (!prepared) trip.unnamed = typing;
  if (asksTypes && values.length <= MAX_DESCRIBED) writer.describe('S', name);
  writer.bind(portal, name, values);
  if (guarded) trip.unguard();
  if (!prepared?.described) writer.describe('P', portal);
  writer.execute(portal);
  if (guarded) writer.close('P', portal);

  const answer = new Answer(prepared?.shape, job.makeTaker && new EarlyRows(job.makeTaker));
  if (!statement.handlesData || statement.setsConfig) channel.nextEpoch();
  else if (mayGuard || trip.begins) channel.noteTaken(typing);
  return new Step(job, typing, prepared, answer, bindAt, answers.push(answer) - 1, found !== undefined, guarded);
}

/** How many steps succeeded before the error. One that comes after the last Execute, at commit, is the last step's. */
function countDone({ session }: Channel, steps: readonly Step[], { executed }: Exchange): number {
  const failed = steps.findIndex(({ executeAt }) => executeAt >= executed);
  const done = failed < 0 ? steps.length - 1 : failed;
  // Their Parse may have been skipped.
  for (const { prepared, typing } of steps.slice(done)) {
    if (prepared && !prepared.described) session.names.drop(typing.key);
  }
  return done;
}

/** Only a step that failed before it began to run may be tried again. */
function mayBeMended({ job, reused, bindAt }: Step, { error, bound, executed }: Exchange): boolean {
  if (bound !== bindAt || executed !== bindAt || !isServerError(error)) return false;
  return reused || job.renew ? OBJECTION.test(error.code) : job.kinds.length > 0 && TYPE_ERROR.test(error.code);
}
