import { AsyncLocalStorage } from 'node:async_hooks';
import type { Scope } from './scope';
import type { Turns } from './turns';

/** A running function of `factory.transaction`. */
export interface ScopeFrame {
  readonly kind: 'scope';
  readonly factory: object;
  readonly scope: Scope;
}

/** A plugin's hook, to which a call in `scope` has lent its turn. */
export interface HookFrame {
  readonly kind: 'hook';
  readonly scope: Scope;
  /** For the calls that the hook makes. Undefined once it has ended. */
  turns: Turns | undefined;
}

export type Frame = ScopeFrame | HookFrame;

// One for all factories, since before Node 24 each adds to the cost of every promise in the process.
const storage = new AsyncLocalStorage<readonly Frame[]>();
const NONE: readonly Frame[] = [];

/** What the running code is inside of, through any depth of async calls. The innermost comes first. */
export function currentFrames(): readonly Frame[] {
  return storage.getStore() ?? NONE;
}

export function runWithin<T>(frame: Frame, work: () => T): T {
  // A job that starts its next run from within its last would otherwise hold on to them all.
  return storage.run([frame, ...currentFrames().filter((outer) => stillCounts(outer, frame))], work);
}

export function runWith<T>(frames: readonly Frame[], work: () => T): T {
  return storage.run(frames, work);
}

function stillCounts(outer: Frame, inner: Frame): boolean {
  if (outer.kind === 'hook') return outer.turns !== undefined;
  return outer.scope.isOpen || inner.kind !== 'scope' || inner.factory !== outer.factory;
}

/** The innermost scope of this unit of work that the running code is in. */
export function currentScopeOf(unit: object): Scope | undefined {
  for (const frame of currentFrames()) {
    if (frame.scope.unit === unit && (frame.kind === 'scope' || frame.turns)) return frame.scope;
  }
  return undefined;
}
