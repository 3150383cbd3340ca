import type { BatisError } from '../../base/errors';

/** Gives the error with which a write that has changed no row fails. */
export type NoRowError = () => BatisError;

/**
 * The change by which one of our own `update` hooks has a write fail if it changes no row. A hook can't see the count of
 * a batched write, which comes with the flush.
 */
export const IF_NO_ROW = Symbol('ifNoRow');

export interface UpdateChanges {
  readonly parameter?: unknown;
  readonly [IF_NO_ROW]?: NoRowError | undefined;
}
