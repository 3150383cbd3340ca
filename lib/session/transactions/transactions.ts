import { AsyncResource } from 'node:async_hooks';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Borrower } from '../../drivers/connection';
import { DeadlockError, messageOf, SerializationFailureError, SessionError, TransactionError } from '../../errors';
import { asPagingAttempt } from '../../plugins/paging/page-request';
import type { Awaitable } from '../../support/values';
import type { Runtime } from '../runtime';
import { elsewhere, type Runtimes } from '../runtimes';
import type { SqlSession } from '../sql-session';
import { currentFrames, currentScopeOf, runWith, runWithin } from '../unit-of-work/context';
import { Scope, transactionEnded, type ScopeTerms } from '../unit-of-work/scope';
import { UnitOfWork, type UnitTerms } from '../unit-of-work/unit-of-work';
import { startDeadline } from './deadline';
import { checkTransactionOptions, type TransactionOptions } from './options';
import { runScope } from './run-scope';

export type TransactionWork<T> = (session: SqlSession) => Awaitable<T>;

const SHARED: UnitTerms = { kind: 'shared' };
const ONE_CALL: ScopeTerms = { kind: 'root', batches: false };

/** Decides, by Spring's rules of propagation, which unit of work each function and call of one factory runs in. */
export class Transactions {
  isClosed = false;
  readonly #runtimes: Runtimes;
  readonly #sessionFor: (scope: () => Scope) => SqlSession;

  constructor(runtimes: Runtimes, sessionFor: (scope: () => Scope) => SqlSession) {
    this.#runtimes = runtimes;
    this.#sessionFor = sessionFor;
  }

  checkOpen(): void {
    if (this.isClosed) throw new SessionError('The factory is closed.');
  }

  /** The scope of a call on the shared session. */
  scopeForCall(): Scope {
    const scope = this.#current();
    return this.#usable(scope, this.#wanted(scope));
  }

  /** The same, for a call that may outlive its transaction. */
  scopeForLazyLoad(runtime: Runtime): Scope {
    const scope = this.#current();
    return this.#usable(scope?.isOpen && scope.unit.runtime === runtime ? scope : undefined, runtime);
  }

  async run<T>(work: TransactionWork<T>, options: TransactionOptions, origin: Borrower | undefined): Promise<T> {
    checkTransactionOptions(options);
    const { propagation = 'REQUIRED', isolation, executorType } = options;
    const current = this.#current();
    const outer = current?.unit.terms.kind === 'transaction' ? current : undefined;
    const runtime = this.#wanted(current);
    const deadline = startDeadline(options.timeout);
    try {
      if (propagation === 'REQUIRES_NEW' || (!outer && (propagation === 'REQUIRED' || propagation === 'NESTED')))
        return await this.#begin(runtime, work, options, origin, deadline?.signal);
      if (!outer && propagation === 'MANDATORY')
        throw new TransactionError('The propagation MANDATORY needs a surrounding transaction, and there is none.');
      if (!outer || propagation === 'NOT_SUPPORTED') {
        const shares = !outer && current?.isOpen === true && current.unit.runtime === runtime;
        const unit = shares ? current.unit : this.#open(runtime, { kind: 'shared', origin, mayMove: true });
        return await this.#within(new Scope(unit, { ...ONE_CALL, signal: deadline?.signal }), work, deadline?.signal);
      }
      if (!outer.isOpen) throw transactionEnded();
      if (propagation === 'NEVER')
        throw new TransactionError('The propagation NEVER allows no surrounding transaction.');
      this.#usable(outer, runtime);
      if (isolation !== undefined && isolation !== outer.unit.terms.isolation) {
        throw new TransactionError(
          `The surrounding transaction was not begun with the isolation ${isolation}. Give it there, or use REQUIRES_NEW.`,
        );
      }
      const signals = [outer.terms.signal, deadline?.signal].filter((signal) => signal !== undefined);
      const terms: ScopeTerms = {
        kind: propagation === 'NESTED' ? 'nested' : 'joined',
        batches: executorType === undefined ? outer.terms.batches : executorType === 'BATCH',
        signal: signals.length > 1 ? AbortSignal.any(signals) : signals[0],
      };
      return await this.#within(new Scope(outer.unit, terms, outer), work, deadline?.signal);
    } finally {
      deadline?.cancel();
    }
  }

  /** Outside a transaction there is nothing to wait for, so `callback` runs at once. */
  afterCommit(callback: () => unknown): void {
    const scope = this.#current();
    if (scope?.unit.terms.kind !== 'transaction') return void this.#runAfterCommit(callback);
    if (!scope.isOpen) throw transactionEnded();
    // It keeps the application's own context, such as its tenant, but is outside the transaction.
    const run = AsyncResource.bind((frames: ReturnType<typeof currentFrames>) => runWith(frames, callback));
    (scope.root.afterCommit ??= []).push({ scope, run: () => run(currentFrames()) });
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
        const result = await (attempt < retries ? asPagingAttempt(run) : run());
        for (const each of scope.afterCommit ?? []) if (!each.scope.failure) await this.#runAfterCommit(each.run);
        return result;
      } catch (error) {
        if (attempt >= retries || !isWorthRetrying(error) || signal?.aborted) throw error;
      }
      // At random, so that the two sides of a deadlock don't meet again.
      await sleep(Math.random() * Math.min(500, 10 * 2 ** attempt));
    }
  }

  async #runAfterCommit(callback: () => unknown): Promise<void> {
    try {
      await callback();
    } catch (error) {
      this.#runtimes.main.warn(
        `The work is committed, but a function given to afterCommit failed: ${messageOf(error)}`,
      );
    }
  }

  #within<T>(scope: Scope, work: TransactionWork<T>, deadline: AbortSignal | undefined): Promise<T> {
    // Inside one of its own savepoints, the session that was handed out must follow, or it would wait for itself.
    const session = this.#sessionFor(() => {
      const { runtime } = scope.unit;
      return this.#usable(
        (scope.isOpen && currentScopeOf(scope.unit)) || scope,
        this.#runtimes.chosen(runtime) ?? runtime,
      );
    });
    return runScope(scope, () => runWithin({ kind: 'scope', factory: this, scope }, () => work(session)), deadline);
  }

  /** The innermost function of this factory's, or hook of a call that commits by itself. */
  #current(): Scope | undefined {
    for (const frame of currentFrames()) {
      const { runtime, terms } = frame.scope.unit;
      const counts = frame.kind === 'scope' || (frame.turns !== undefined && terms.kind === 'shared');
      if (counts && runtime.factory === this.#runtimes) return frame.scope;
    }
    return undefined;
  }

  /** The data source that the running code is on. */
  #wanted(scope: Scope | undefined): Runtime {
    return this.#runtimes.chosen(scope?.unit.runtime) ?? this.#runtimes.main;
  }

  /** The scope for a call on this data source: the one around it, or with no transaction, a new one. */
  #usable(scope: Scope | undefined, runtime: Runtime): Scope {
    if (scope?.isOpen) {
      const { unit } = scope;
      if (unit.isFresh && unit.terms.mayMove) unit.runtime = runtime;
      unit.isFresh = false;
      if (unit.runtime === runtime) return scope;
    }
    if (scope?.unit.terms.kind !== 'transaction') return new Scope(this.#open(runtime, SHARED), ONE_CALL);
    if (!scope.isOpen) throw transactionEnded();
    throw elsewhere(scope.unit.runtime, runtime, 'Run it with the propagation REQUIRES_NEW or NOT_SUPPORTED.');
  }

  #open(runtime: Runtime, terms: UnitTerms): UnitOfWork {
    this.checkOpen();
    const around = currentFrames().find(
      (frame) =>
        frame.scope.unit.runtime.factory === this.#runtimes &&
        (frame.kind === 'hook' ? frame.turns : frame.scope.isOpen),
    );
    return new UnitOfWork(runtime, terms, around?.scope.unit);
  }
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
