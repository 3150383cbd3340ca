import { isServerError } from '../errors';
import { WHOLE, type Probed } from '../statements/fallback';
import type { Typing } from '../statements/typings';
import { OID } from '../values/oids';
import type { Channel } from './channel';
import type { Job } from './jobs';

/** The server objects to the statement itself, as against a timeout, a deadlock or a failed transaction. */
export const OBJECTION = /^(?:42|22|26|0A|3F)/;

/** pg reads the count in the server's list of parameters as signed, and past this throws where nobody can catch it. */
export const MAX_DESCRIBED = 32_767;

const NUMBER_LIKE: readonly number[] = [...WHOLE, OID.numeric, OID.float8, OID.interval];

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
 * For one call, the typing under which its strings can be read, where the server would else reject them: it takes the
 * `'1.5'` in `quantity > ?` for an integer, and the `'2024-02-29'` in `? + interval '1 day'` for an interval.
 * A string that the server can read is never touched, and no column is given a fraction to round.
 */
export function rescued({ statement: { typings }, parameters }: Job, typing: Typing): Typing {
  const resolved = typing.probed?.resolved;
  if (!resolved) return typing;
  let changes: Map<number, number> | undefined;
  for (let at = 0; at < resolved.length; at++) {
    const [{ type, value }, taken] = [parameters[at]!, resolved[at]!];
    if (type !== 'string' || !NUMBER_LIKE.includes(taken)) continue;
    const fraction = WHOLE.includes(taken) ? /^-?\d+\.(\d+)$/.exec(value)?.[1] : undefined;
    if (fraction && !(typings.sites[at]!.stored && /[1-9]/.test(fraction)))
      (changes ??= new Map()).set(at, OID.numeric);
    else if (/^\d{4}-\d\d-\d\d$/.test(value)) (changes ??= new Map()).set(at, OID.date);
  }
  return changes ? typings.changed(typing, changes) : typing;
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
