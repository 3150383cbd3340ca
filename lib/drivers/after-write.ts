import type { Outcome } from './connection';

const outcomes = new WeakMap<object, Outcome>();

/** Marks the error of a query that a driver sent for its own purposes, when the caller's statement had run already. */
export function failedAfter<E>(outcome: Outcome | undefined, error: E): E {
  if (outcome) outcomes.set(error as object, outcome);
  else outcomes.delete(error as object);
  return error;
}

/** What the caller's statement gave, if it had run before this error. Its keys and OUT values are missing. */
export const outcomeBefore = (error: unknown): Outcome | undefined => outcomes.get(error as object);
