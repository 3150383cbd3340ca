import type { Awaitable } from '../../../base/support/values';
import type { EarlyFills } from '../../../mapping/dynamic-sql/early-fills';
import type { Statement } from '../../../mapping/mapper/statement';
import {
  callerOf,
  originOf,
  pendingLoadsOf,
  UnloadedError,
  withLoadedOnly,
  type LazyRead,
} from '../../../mapping/results/lazy';
import type { PendingLoad } from '../../../mapping/results/object-maker';
import type { Runtime } from '../runtime';
import type { CallOptions } from '../sql-session';
import type { UnitOfWork } from '../unit-of-work/unit-of-work';
import { bindCall, type BoundCall } from './bound-call';
import type { Caller } from './caller';
import { GraphLoad } from './graph-load';
import { runsCode } from './nesting';
import { ParameterCopy } from './parameter-copy';

/** A call's values as they were when it was made. A later change to its parameter changes nothing. */
export interface TakenCall {
  readonly parameter: unknown;
  /** Undefined where something has to run before the statement can be bound. */
  readonly bound: BoundCall | undefined;
  /** Set where the parameter is a copy, because plugins or a `<selectKey>` read it later. */
  readonly copy: ParameterCopy | undefined;
}

/** Whether a plugin may read the call's parameter, or stand around the call. */
export function isWatched(statement: Statement, parameter: unknown, { plugins }: Runtime): boolean {
  return plugins?.isInterestedIn(statement, parameter) === true;
}

export function takeCall(
  statement: Statement,
  parameter: unknown,
  runtime: Runtime,
  watched = isWatched(statement, parameter, runtime),
  bindsNow = true,
): TakenCall {
  let bound: BoundCall | undefined;
  try {
    if (bindsNow) bound = bindCall(statement, parameter, runtime.mappers.environment);
  } catch (error) {
    if (!(error instanceof UnloadedError)) throw error;
  }
  const isReadLater = !bound || watched || statement.keys?.select !== undefined;
  if (!isReadLater || typeof parameter !== 'object') return { parameter, bound, copy: undefined };
  const copy = new ParameterCopy(parameter);
  return { parameter: copy.value, bound: bound && { ...bound, parameter: copy.value }, copy };
}

/** Whether a hook of the application's, or a `<selectKey>`, may change the entity before its fill is due. */
export function mayChangeBeforeFill({ keys }: Statement, runtime: Runtime): boolean {
  return keys?.before === true || runtime.hasUpdateHookOfApplication;
}

/** Runs a queued write's fills now, since the user that they read may have changed by the time that it is bound. */
export function fillEarly(
  earlyFills: EarlyFills,
  statement: Statement,
  parameter: unknown,
  copy: ParameterCopy | undefined,
): void {
  // A provider or static method may have side effects, so it is not run an extra time.
  if (runsCode(statement)) return;
  try {
    earlyFills.during(true, copy?.originalOf, () => withLoadedOnly(() => statement.source.render(parameter, true)));
  } catch {
    // If the statement fails as it is bound too, the error shows then.
  }
}

/** Wraps the binding of a write, during which ids and fills may be set on its parameter. */
export type Binder = <T>(bind: () => T) => T;

/**
 * Binds a call that has left the queue, after loading the lazy properties of its parameter that the statement reads.
 */
export function bindLoaded(
  unit: UnitOfWork,
  statement: Statement,
  parameter: unknown,
  options: CallOptions,
  binder?: Binder,
): Awaitable<BoundCall> {
  const bind = (): BoundCall => bindCall(statement, parameter, unit.runtime.mappers.environment);
  try {
    return binder ? binder(bind) : bind();
  } catch (error) {
    const reads = error instanceof UnloadedError ? error.reads() : [];
    if (reads.length === 0 || reads.some(({ holder }) => Object.isSealed(holder))) throw error;
    return load(unit, reads, options).then(() => bindLoaded(unit, statement, parameter, options, binder));
  }
}

async function load(unit: UnitOfWork, reads: readonly LazyRead[], options: CallOptions): Promise<void> {
  const own = new Map<Caller, PendingLoad[]>();
  const results: [LazyRead, unknown][] = [];
  for (const read of reads) {
    const pending = pendingLoadsOf(read.holder)?.get(read.property);
    // Its getter would wait for the session that read it, which may be this one, or for a second connection.
    if (pending && originOf(read.holder) === unit.runtime) {
      const caller = callerOf(read.holder) as Caller;
      if (!own.has(caller)) own.set(caller, []);
      own.get(caller)!.push({ ...pending, assign: (value) => void results.push([read, value]) });
    } else await Reflect.get(read.holder, read.property);
  }
  for (const [caller, loads] of own) await caller.resume(unit.calls, () => GraphLoad.loadNested(unit, loads, options));
  for (const [{ holder, property }, value] of results)
    if (pendingLoadsOf(holder)?.has(property)) Reflect.set(holder, property, value);
}
