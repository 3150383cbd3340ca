import { AsyncResource } from 'node:async_hooks';
import { DeadlockError, messageOf, SerializationFailureError, TransactionError } from '../../../base/errors';
import { sleep } from '../../../base/support/clock';
import type { Awaitable } from '../../../base/support/values';
import type { Borrower } from '../../../drivers/connection';
import { asPagingAttempt, unpaged } from '../../plugins/paging/page-request';
import type { Runtime } from '../runtime';
import { elsewhere, type Runtimes } from '../runtimes';
import type { Hold } from '../shutdown';
import type { SqlSession } from '../sql-session';
import { noteFailure } from '../unit-of-work/calls';
import {
  currentFrames,
  currentMarks,
  currentScopeOf,
  inPresentFrames,
  isHookOf,
  isRunning,
  runWith,
  type Frame,
} from '../unit-of-work/context';
import type { UnitOptions } from '../unit-of-work/options';
import { lateCall, Scope, type ScopeOptions } from '../unit-of-work/scope';
import { UnitOfWork, type UnitScope } from '../unit-of-work/unit-of-work';
import { startDeadline } from './deadline';
import { checkTransactionOptions, type TransactionOptions } from './options';
import { runScope } from './run-scope';

export type TransactionWork<T> = (session: SqlSession) => Awaitable<T>;

/** Finds the transaction, if any, that a call on a shared session belongs to. */
export interface ScopeResolver {
  /** The scope of a call that is made now. Throws if there is none to be had. */
  scope(): UnitScope;
  /** Throws if the call is for another data source than the transaction that it is in. */
  check(scope: UnitScope): void;
}

const SHARED: UnitOptions = { kind: 'shared' };
const ONE_CALL: ScopeOptions = { kind: 'root', batches: false };

/** Decides, by Spring's rules of propagation, which unit of work each function and call of one factory runs in. */
export class Transactions {
  readonly #runtimes: Runtimes;
  readonly #sessionFor: (scopeResolver: ScopeResolver) => SqlSession;

  constructor(runtimes: Runtimes, sessionFor: (scopeResolver: ScopeResolver) => SqlSession) {
    this.#runtimes = runtimes;
    this.#sessionFor = sessionFor;
  }

  checkOpen(): void {
    this.#runtimes.checkOpen();
  }

  /** The resolver of `factory.session`. */
  readonly scopeResolver: ScopeResolver = {
    scope: () => {
      const scope = this.#current();
      return this.#usable(scope, this.#wanted(scope));
    },
    check: (scope) => (scope.unit.options.kind === 'transaction' ? checkStays(scope, this.#wanted(scope)) : undefined),
  };

  /** The scope of a call that may outlive its transaction. */
  scopeForLazyLoad(runtime: Runtime): UnitScope {
    const scope = this.#current();
    return this.#usable(scope?.isOpen && scope.unit.runtime === runtime ? scope : undefined, runtime);
  }

  async run<T>(work: TransactionWork<T>, options: TransactionOptions, origin: Borrower | undefined): Promise<T> {
    checkTransactionOptions(options);
    const { propagation = 'REQUIRED', executorType } = options;
    const current = this.#current();
    const outer = current?.unit.options.kind === 'transaction' ? current : undefined;
    const runtime = this.#wanted(current);
    const begins =
      propagation === 'REQUIRES_NEW' || (!outer && (propagation === 'REQUIRED' || propagation === 'NESTED'));
    const deadline = startDeadline(options.timeout ?? (begins ? runtime.settings.defaultTransactionTimeout : 0));
    try {
      if (begins) return await this.#begin(runtime, work, options, origin, deadline?.signal);
      if (!outer && propagation === 'MANDATORY')
        throw new TransactionError('The propagation MANDATORY needs a surrounding transaction, and there is none.');
      if (!outer || propagation === 'NOT_SUPPORTED') {
        const held = !outer && current?.isOpen === true ? heldOn(current, runtime) : undefined;
        const unit = held?.unit ?? this.#open(runtime, { kind: 'shared', origin });
        return await this.#within(new Scope(unit, { ...ONE_CALL, signal: deadline?.signal }), work, deadline?.signal);
      }
      if (!outer.isOpen) throw lateCall(outer);
      const refusal = refusalToJoin(this.#usable(outer, runtime), runtime, options);
      if (refusal) {
        await noteFailure(outer, refusal);
        throw refusal;
      }
      const signals = [outer.options.signal, deadline?.signal].filter((signal) => signal !== undefined);
      const scopeOptions: ScopeOptions = {
        kind: propagation === 'NESTED' ? 'nested' : 'joined',
        batches: executorType === undefined ? outer.options.batches && !isHookOf(outer.unit) : executorType === 'BATCH',
        signal: signals.length > 1 ? AbortSignal.any(signals) : signals[0],
      };
      return await this.#within(new Scope(outer.unit, scopeOptions, outer), work, deadline?.signal);
    } finally {
      deadline?.cancel();
    }
  }

  /** Outside a transaction and a hook there is nothing to wait for, so `callback` runs at once. */
  afterCommit(callback: () => unknown): void {
    const scope = this.#committing();
    if (!scope) return void this.#runAtOnce(callback);
    if (scope.unit.options.kind === 'transaction' && !scope.isOpen) throw lateCall(scope);
    // It keeps the application's own context, such as its tenant.
    const context = new AsyncResource('batisjs');
    const run = (hold: Hold): Promise<void> => inPresentFrames(context, () => this.#runOutside(callback, hold));
    scope.unit.afterCommit({ scope, run });
  }

  /** The innermost transaction around the running code, or else the call whose hook it is. */
  #committing(): UnitScope | undefined {
    for (const frame of currentFrames<UnitOfWork>()) {
      const { scope } = frame;
      if (scope.unit.runtime.factory !== this.#runtimes) continue;
      const isTransaction = scope.unit.options.kind === 'transaction';
      if (frame.kind === 'scope') return isTransaction ? scope : undefined;
      if (frame.turns || (isTransaction && scope.state === 'running')) return scope;
    }
    return undefined;
  }

  async #runAtOnce(callback: () => unknown): Promise<void> {
    const { shutdown } = this.#runtimes;
    const hold = shutdown.admits(currentMarks().afterCommit) ? shutdown.hold() : undefined;
    await this.#runAfterCommit(callback, currentFrames<UnitOfWork>(), hold);
    shutdown.release(hold);
  }

  /** Another transaction may be around the one that has committed, and would take the callback's writes along. */
  #runOutside(callback: () => unknown, hold: Hold): Promise<void> {
    const frames = currentFrames<UnitOfWork>().filter(
      ({ kind, scope }) => kind === 'hook' || scope.unit.runtime.factory === this.#runtimes,
    );
    const isInside = this.#current()?.unit.options.kind === 'transaction';
    const outside = (): unknown => this.run(() => callback(), { propagation: 'NOT_SUPPORTED' }, undefined);
    return this.#runAfterCommit(isInside ? outside : callback, frames, hold);
  }

  async #begin<T>(
    runtime: Runtime,
    work: TransactionWork<T>,
    options: TransactionOptions,
    origin: Borrower | undefined,
    signal: AbortSignal | undefined,
  ): Promise<T> {
    const { retry = 0, isolation, readOnly, executorType = runtime.settings.defaultExecutorType } = options;
    const mayMove = options.propagation === 'REQUIRES_NEW';
    const retries = retry === true ? 3 : Number(retry);
    for (let attempt = 0; ; attempt++) {
      const unit = this.#open(runtime, { kind: 'transaction', isolation, readOnly, origin, mayMove });
      const scope = new Scope(unit, { kind: 'root', batches: executorType === 'BATCH', signal });
      try {
        const run = (): Promise<T> => this.#within(scope, work, signal);
        return await (attempt < retries ? asPagingAttempt(run) : run());
      } catch (error) {
        if (attempt >= retries || !isWorthRetrying(error) || signal?.aborted) throw error;
      }
      // At random, so that the two sides of a deadlock don't meet again.
      await sleep(Math.random() * Math.min(500, 10 * 2 ** attempt));
    }
  }

  async #runAfterCommit(callback: () => unknown, frames: readonly Frame[], hold: Hold | undefined): Promise<void> {
    try {
      // Some thenables, such as a query builder, start only when awaited, so that must happen in this context.
      const run = (): Promise<unknown> => unpaged(() => Promise.resolve(callback()));
      await runWith(frames, run, hold && { afterCommit: hold });
    } catch (error) {
      this.#runtimes.main.warn(
        `The work is committed, but a function given to afterCommit failed: ${messageOf(error)}`,
      );
    }
  }

  #within<T>(scope: UnitScope, work: TransactionWork<T>, deadline: AbortSignal | undefined): Promise<T> {
    const wanted = (): Runtime => this.#runtimes.chosen(scope.unit.runtime) ?? scope.unit.runtime;
    const session = this.#sessionFor({
      // The function's `session` may be used inside a NESTED function. Its calls must go to that scope, or they would
      // wait for it.
      scope: () => this.#usable((scope.isOpen && currentScopeOf(scope.unit)) || scope, wanted()),
      check: (used) => (used.unit.options.kind === 'transaction' ? checkStays(used, wanted()) : undefined),
    });
    return runScope({ kind: 'scope', factory: this, scope }, () => work(session), deadline);
  }

  /**
   * The scope of the innermost `factory.transaction` around the running code, or of a hook around an auto-commit call.
   */
  #current(): UnitScope | undefined {
    for (const frame of currentFrames<UnitOfWork>()) {
      const { runtime, options } = frame.scope.unit;
      // A plugin's callback for a lazy property may outlive the transaction, and then runs outside it.
      if (frame.kind === 'hook' && frame.early?.isRunning && runtime.factory === this.#runtimes && !frame.scope.isOpen)
        return undefined;
      const counts = frame.kind === 'scope' || (isRunning(frame) && options.kind === 'shared');
      if (counts && runtime.factory === this.#runtimes) return frame.scope;
    }
    return undefined;
  }

  /** The data source that the running code is on. */
  #wanted(scope: UnitScope | undefined): Runtime {
    return this.#runtimes.chosen(scope?.unit.runtime) ?? this.#runtimes.main;
  }

  /** The scope for a call on this data source. In a transaction it is the one around the call, wherever that is. */
  #usable(scope: UnitScope | undefined, runtime: Runtime): UnitScope {
    if (scope?.unit.options.kind === 'transaction') {
      const { unit } = scope;
      if (!scope.isOpen) throw lateCall(scope);
      if (unit.isFresh && unit.options.mayMove) unit.runtime = runtime;
      unit.isFresh = false;
      return scope;
    }
    scope?.options.signal?.throwIfAborted();
    const held = scope?.isOpen ? heldOn(scope, runtime) : undefined;
    if (held) return held;
    if (!scope?.isOpen || scope.options === ONE_CALL) return new Scope(this.#open(runtime, SHARED), ONE_CALL);
    const other = new Scope(this.#open(runtime, scope.unit.options), scope.options);
    other.unit.retained++;
    (scope.others ??= new Map()).set(runtime, other);
    return other;
  }

  #open(runtime: Runtime, options: UnitOptions): UnitOfWork {
    this.checkOpen();
    const around = currentFrames<UnitOfWork>().find(
      (frame) =>
        frame.scope.unit.runtime.factory === this.#runtimes &&
        (frame.kind === 'hook' ? frame.turns : frame.scope.isOpen),
    );
    return new UnitOfWork(runtime, options, around && (heldOn(around.scope, runtime) ?? around.scope).unit);
  }
}

/** The scope through which this one holds a connection to the data source. */
function heldOn(scope: UnitScope, runtime: Runtime): UnitScope | undefined {
  return scope.unit.runtime === runtime ? scope : scope.others?.get(runtime);
}

const MOVING_ADVICE = 'Run it with the propagation REQUIRES_NEW or NOT_SUPPORTED.';

function checkStays({ unit }: UnitScope, wanted: Runtime): void {
  if (unit.runtime !== wanted) throw elsewhere(unit.runtime, wanted, MOVING_ADVICE);
}

/** Why a function with these options can't join the transaction. */
function refusalToJoin(
  { unit }: UnitScope,
  wanted: Runtime,
  { propagation, isolation }: TransactionOptions,
): TransactionError | undefined {
  if (propagation === 'NEVER') return new TransactionError('The propagation NEVER allows no surrounding transaction.');
  if (unit.runtime !== wanted) return elsewhere(unit.runtime, wanted, MOVING_ADVICE);
  if (isolation === undefined || isolation === unit.options.isolation) return undefined;
  return new TransactionError(
    `The surrounding transaction was not begun with the isolation ${isolation}. Give it there, or use REQUIRES_NEW.`,
  );
}

function isWorthRetrying(error: unknown, depth = 0): boolean {
  if (error instanceof DeadlockError || error instanceof SerializationFailureError) return true;
  return (
    depth < 5 &&
    typeof error === 'object' &&
    error !== null &&
    'cause' in error &&
    isWorthRetrying(error.cause, depth + 1)
  );
}
