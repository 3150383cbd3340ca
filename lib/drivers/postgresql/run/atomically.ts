import { followsClient, settingSql } from '../server-session';
import type { Channel } from './channel';

/** Runs work that takes several round trips in the open transaction, or else in one of its own. */
export async function atomically<T>(channel: Channel, work: () => Promise<T>): Promise<T> {
  if (channel.status !== 'none') return work();
  await channel.begin('begin');
  return finishing(channel, work, 'commit', 'rollback');
}

/** Undoes only this work when it fails, so that the open transaction goes on. */
export async function withinSavepoint<T>(channel: Channel, work: () => Promise<T>): Promise<T> {
  const release = 'release batis_autosave';
  await channel.command('savepoint batis_autosave');
  return finishing(channel, work, release, `rollback to batis_autosave; ${release}`);
}

/** Gives the driver's settings to work that must be outside a transaction, such as a procedure that commits. */
export async function withSessionSettings<T>(channel: Channel, work: () => Promise<T>): Promise<T> {
  const mismatches = channel.session.isPooled ? channel.mismatches.filter(followsClient) : channel.mismatches;
  if (mismatches.length === 0) return work();
  await channel.command(settingSql(mismatches, 'wanted', 'session'));
  try {
    return await work();
  } finally {
    await channel
      .command(settingSql(mismatches, 'found', 'session'))
      .catch((error: Error) => channel.wire.destroy(error));
  }
}

async function finishing<T>(channel: Channel, work: () => Promise<T>, keep: string, undo: string): Promise<T> {
  let result: T;
  try {
    result = await work();
  } catch (error) {
    await channel.command(undo).catch((failure: Error) => channel.wire.destroy(failure));
    throw error;
  }
  await channel.command(keep);
  return result;
}
