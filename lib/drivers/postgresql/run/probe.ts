import { isServerError } from '../errors';
import type { Probed } from '../statements/fallback';
import type { Typing } from '../statements/typings';
import { OID } from '../values/oids';
import type { Channel } from './channel';
import type { Job } from './jobs';

/** The server objects to the statement itself, as against a timeout, a deadlock or a failed transaction. */
export const OBJECTION = /^(?:42|22|26|0A|3F)/;

/** pg reads the count in the server's list of parameters as signed, and past this throws where nobody can catch it. */
export const MAX_DESCRIBED = 32_767;

/** Asks the server which types the job's parameters can have. An open transaction survives the wrong guesses. */
export function learnTyping(channel: Channel, { statement, kinds }: Job): Promise<Typing> {
  return statement.typings.learn(kinds, (declared) => probe(channel, statement.sql, declared));
}

/** Makes sure that a typing still fits the tables, for a statement that can't be taken back once it has run. */
export async function confirmTyping(channel: Channel, job: Job, typing: Typing): Promise<Typing> {
  const now = typing.assumes === 'guess' ? undefined : await probe(channel, job.statement.sql, typing.declared);
  return now && !now.error && infersAsBefore(typing, now.resolved) ? typing : learnTyping(channel, job);
}

export function infersAsBefore({ probed }: Typing, resolved: readonly number[]): boolean {
  return resolved.every((type, at) => type === probed?.resolved[at]);
}

/**
 * A string that the server takes for an integer may hold a fraction, as in `quantity > '1.5'`. A numeric compares the
 * same but uses no index, so it serves only such a call. A column is never given it to round.
 */
export function widenedFor({ statement: { typings }, parameters }: Job, typing: Typing): Typing {
  const resolved = typing.probed?.resolved;
  if (!resolved) return typing;
  let which: number[] | undefined;
  for (let at = 0; at < resolved.length; at++) {
    const [{ type, value }, inferred] = [parameters[at]!, resolved[at]];
    const isWhole = inferred === OID.int2 || inferred === OID.int4 || inferred === OID.int8;
    if (isWhole && type === 'string' && value.includes('.') && !typings.sites[at]!.stored) (which ??= []).push(at);
  }
  return which ? typings.widened(typing, which) : typing;
}

async function probe(channel: Channel, sql: string, declared: readonly number[]): Promise<Probed> {
  channel.checkCancelled();
  const guarded = channel.status === 'open';
  const trip = channel.settle(channel.trip());
  if (guarded) trip.guard();
  trip.writer.parse('', sql, declared);
  if (declared.length <= MAX_DESCRIBED) trip.writer.describe('S', '');
  if (guarded) trip.unguard();
  const { error, parameterTypes, described } = await channel.send(trip);
  if (!error) return { declared, resolved: parameterTypes ?? declared, shape: described };
  if (!isServerError(error) || !OBJECTION.test(error.code)) throw error;
  if (guarded) await channel.undoGuard(trip);
  return { declared, resolved: declared, error };
}
