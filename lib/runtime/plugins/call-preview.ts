import type { Awaitable } from '../../base/support/values';
import type { SqlCall, UpdateCall } from './plugin';

export type NewCallInfo = Pick<UpdateCall, 'statement' | 'database'>;

/** A statement that a call will run, or may. */
export interface ForeseenCall {
  readonly call: SqlCall;
  /** False where it was rendered only to find its tables, so that its parameter and values are not the real ones. */
  readonly isExact: boolean;
  /** False for one that may never run, such as a nested select. */
  readonly isCertain: boolean;
}

/** What `captureContext` is given. Only our own plugins know of these members. */
export interface CallPreview extends NewCallInfo {
  /** The call may reach tables that `foresee` does not list. */
  readonly isOpenEnded: boolean;
  /** Set where the application's own hooks stand around the call. It runs work in the async context outside them. */
  readonly outsideHooks: (<T>(work: () => T) => T) | undefined;
  /** True until the session's method returns to its caller. */
  readonly isBeingMade: boolean;
  /** Its own statement first, then its `<selectKey>` and nested selects. One that can't be rendered yet has no SQL. */
  foresee(): readonly ForeseenCall[];
  /** Runs a callback that may use the session. A hook gets the result from the function that this gives. */
  startEarly<T>(callback: () => Awaitable<T>): () => Awaitable<T>;
}
