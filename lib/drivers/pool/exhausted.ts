import { dirname, sep } from 'node:path';
import { PoolTimeoutError } from '../../base/errors';
import { performance } from '../../base/support/clock';
import { ownFile } from '../../base/support/packages';
import type { Borrower } from '../connection';

const MAX_PLACES = 10;

export interface Holder {
  readonly borrower: Borrower | undefined;
  /** When it got its connection. */
  readonly since: number;
}

/** The first frame that is the application's. In a bundle, its frames can't be told from the library's. */
export function placeOf(borrower: Borrower | undefined): string {
  const lines = (borrower?.stack ?? '').split('\n');
  const frames = lines.filter((line) => /^\s+at /.test(line) && !/[( ]node:|<anonymous>\)$/.test(line));
  const file = ownFile();
  const library = file && dirname(dirname(file)) + sep;
  const frame = frames.find((line) => !library || !line.includes(library)) ?? frames[0];
  return frame?.trim() ?? 'at an unknown place';
}

export function exhausted(timeout: number, holders: readonly Holder[], cause: Error | undefined): PoolTimeoutError {
  const start = `No connection was free within ${timeout} ms.`;
  const failure = cause ? ` The last attempt to open one failed: ${cause.message}` : '';
  if (holders.length === 0) {
    const reason = " No session holds one, so the server does not answer, or the application's own pool is used up.";
    return new PoolTimeoutError(start + (failure || reason), { cause });
  }
  const places = new Map<string, { count: number; since: number }>();
  for (const { borrower, since } of holders.toSorted((a, b) => a.since - b.since)) {
    const place = placeOf(borrower);
    const known = places.get(place);
    if (known) known.count++;
    else places.set(place, { count: 1, since });
  }
  const now = performance.now();
  const lines = [...places]
    .slice(0, MAX_PLACES)
    .map(([place, { count, since }]) => `\n  ${count} opened ${place}, for up to ${Math.round(now - since)} ms`);
  const advice = "Close each session when its work is done, or raise the pool's max.";
  return new PoolTimeoutError(`${start}${failure} ${advice} Sessions hold ${holders.length}:${lines.join('')}`, {
    cause,
  });
}

export function waitsForItself(max: number): PoolTimeoutError {
  return new PoolTimeoutError(
    `No connection can become free: each of the pool's ${max} is held by work that waits for a second one, as ` +
      "REQUIRES_NEW and NOT_SUPPORTED do inside a transaction. Raise the pool's max above the number of such " +
      'transactions that run at once, or use factory.afterCommit.',
  );
}
