import { AsyncLocalStorage, type AsyncResource } from 'node:async_hooks';
import { resumingIn } from '../../../base/support/wrap-method';
import type { EarlyFills } from '../../../mapping/dynamic-sql/early-fills';
import type { Hold } from '../shutdown';
import type { Scope, ScopeOwner } from './scope';
import type { Turns } from './turns';

/** A running function of `factory.transaction`. */
export interface ScopeFrame<Unit extends ScopeOwner = ScopeOwner> {
  readonly kind: 'scope';
  readonly factory: object;
  readonly scope: Scope<Unit>;
}

/** A running hook of a plugin, which stands around a call in `scope`. */
export interface HookFrame<Unit extends ScopeOwner = ScopeOwner> {
  readonly kind: 'hook';
  readonly scope: Scope<Unit>;
  /** The queue of the calls that the hook makes. Undefined once it has ended. */
  readonly turns: Turns | undefined;
  /** The `paginate` that its call was made in. */
  readonly pagination: object | undefined;
  /** Set for a plugin's callback that starts while its call is still queued. */
  readonly early?: { readonly isRunning: boolean };
}

export type Frame<Unit extends ScopeOwner = ScopeOwner> = ScopeFrame<Unit> | HookFrame<Unit>;

/** A running function of `factory.using`, or method with `@DataSource`. */
export interface DataSourceChoice {
  /** The data source's name. */
  readonly name: string;
  /** Undefined for `@DataSource`, which applies to every factory. */
  readonly factory?: object;
  /** The object whose method it is. */
  readonly owner?: unknown;
  /** Which member of a group of data sources it has been given. */
  memberIndex?: number;
}

/** What the running code is inside of, through any depth of async calls. The innermost comes first. */
interface Context {
  readonly frames: readonly Frame[];
  readonly choices: readonly DataSourceChoice[];
  readonly marks: Marks;
}

/** The parts of the context that seldom change. */
interface Marks {
  /** Set within a function given to `afterCommit`. */
  readonly afterCommit?: Hold | undefined;
  readonly series?: Series;
}

/** A running method of a mapper that makes several calls, such as a batch method. */
export interface Series {
  readonly runtime: object;
  /** The hook that it was called in. */
  readonly hook: HookFrame | undefined;
  /** What the plugins captured for each statement that it may call. Empty once the method has ended. */
  readonly contexts: ReadonlyMap<string, CallContext | undefined>;
  readonly earlyFills: EarlyFills;
}

/** What was captured from the caller at the moment of the call. */
export interface CallContext {
  /** What each plugin's `captureContext` gave. */
  readonly captured: ReadonlyMap<object, unknown> | undefined;
  readonly preview?: { noteMade(): void };
}

// One for all factories, since before Node 24 each adds to the cost of every promise in the process.
const storage = new AsyncLocalStorage<Context>();
const OUTSIDE: Context = { frames: [], choices: [], marks: {} };

/** Only a `UnitOfWork` owns scopes, so code that knows that class may name it. */
export function currentFrames<Unit extends ScopeOwner = ScopeOwner>(): readonly Frame<Unit>[] {
  return (storage.getStore() ?? OUTSIDE).frames as readonly Frame<Unit>[];
}

export function currentMarks(): Marks {
  return (storage.getStore() ?? OUTSIDE).marks;
}

export function currentChoices(): readonly DataSourceChoice[] {
  return (storage.getStore() ?? OUTSIDE).choices;
}

/** Of one factory's choices, or of the decorators', only the innermost is kept. */
export function runChoosing<T>(choice: DataSourceChoice, work: () => T): T {
  const choices = [choice, ...currentChoices().filter(({ factory }) => factory !== choice.factory)];
  return storage.run({ frames: currentFrames(), choices, marks: currentMarks() }, work);
}

/**
 * A generator's body runs in the async context of whoever asks for an item. This keeps it on the chosen data source.
 */
export function keepChoosing<T>(choice: DataSourceChoice, result: T): T {
  return resumingIn((work) => runChoosing(choice, work), result);
}

export function runWithin<T>(frame: Frame, work: () => T): T {
  // A job that starts its next run from within its last would otherwise hold on to them all.
  return runWith([frame, ...currentFrames().filter((outer) => stillCounts(outer, frame))], work);
}

export function runWith<T>(frames: readonly Frame[], work: () => T, marks = currentMarks()): T {
  return storage.run({ frames, choices: currentChoices(), marks }, work);
}

/** Runs work in an earlier async context, with its tenant and data source, but in the present's transactions and hooks. */
export function inPresentFrames<T>(earlier: AsyncResource, work: () => T): T {
  const { frames, marks } = storage.getStore() ?? OUTSIDE;
  return earlier.runInAsyncScope(() => runWith(frames, work, marks));
}

/** The innermost hook that the running code was started by. It may have ended. */
export function currentHook(): HookFrame | undefined {
  for (const frame of currentFrames()) if (frame.kind === 'hook') return frame;
  return undefined;
}

export function isRunning({ turns, early }: HookFrame): boolean {
  return turns !== undefined || early?.isRunning === true;
}

/** Whether the running code is a hook of this unit's, and no function of `factory.transaction` within that. */
export function isHookOf(unit: object): boolean {
  const frame = currentFrames().find((each) => each.scope.unit === unit);
  return frame?.kind === 'hook' && isRunning(frame);
}

function stillCounts(outer: Frame, inner: Frame): boolean {
  if (outer.kind === 'hook') return isRunning(outer);
  return outer.scope.isOpen || inner.kind !== 'scope' || inner.factory !== outer.factory;
}

/** The innermost scope of this unit of work that the running code is in. */
export function currentScopeOf<Unit extends ScopeOwner>(unit: Unit): Scope<Unit> | undefined {
  for (const frame of currentFrames<Unit>()) {
    if (frame.scope.unit === unit && (frame.kind === 'scope' || frame.turns)) return frame.scope;
  }
  return undefined;
}

/** The series that a call which is made now belongs to. A hook's calls are its own. */
export function seriesOf({ unit }: Scope): Series | undefined {
  const { series } = currentMarks();
  return series?.runtime === unit.runtime && series.contexts.size > 0 && series.hook === currentHook()
    ? series
    : undefined;
}
