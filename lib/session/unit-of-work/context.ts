import { AsyncLocalStorage } from 'node:async_hooks';
import { resumingIn } from '../../support/wrap-method';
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

/** A running function of `factory.using`, or method with `@DataSource`. */
export interface Choice {
  /** The data source's. */
  readonly name: string;
  /** A decorator has none, and holds for any factory. */
  readonly factory?: object;
  /** The object whose method it is. */
  readonly owner?: unknown;
  /** Which member of a group of data sources it has been given. */
  turn?: number;
}

/** What the running code is inside of, through any depth of async calls. The innermost comes first. */
interface Context {
  readonly frames: readonly Frame[];
  readonly choices: readonly Choice[];
}

// One for all factories, since before Node 24 each adds to the cost of every promise in the process.
const storage = new AsyncLocalStorage<Context>();
const OUTSIDE: Context = { frames: [], choices: [] };

export function currentFrames(): readonly Frame[] {
  return (storage.getStore() ?? OUTSIDE).frames;
}

export function currentChoices(): readonly Choice[] {
  return (storage.getStore() ?? OUTSIDE).choices;
}

/** Of one factory's choices, or of the decorators', only the innermost is kept. */
export function runChoosing<T>(choice: Choice, work: () => T): T {
  const choices = [choice, ...currentChoices().filter(({ factory }) => factory !== choice.factory)];
  return storage.run({ frames: currentFrames(), choices }, work);
}

/** Makes the choice hold in a generator's body, which runs whenever it is asked for an item. Gives `result`. */
export function keepChoosing<T>(choice: Choice, result: T): T {
  return resumingIn((work) => runChoosing(choice, work), result);
}

export function runWithin<T>(frame: Frame, work: () => T): T {
  // A job that starts its next run from within its last would otherwise hold on to them all.
  return runWith([frame, ...currentFrames().filter((outer) => stillCounts(outer, frame))], work);
}

export function runWith<T>(frames: readonly Frame[], work: () => T): T {
  return storage.run({ frames, choices: currentChoices() }, work);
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
