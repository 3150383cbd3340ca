import { TransactionError } from '../../../base/errors';
import type { Awaitable } from '../../../base/support/values';
import type { Borrower } from '../../../drivers/connection';
import { placeOf } from '../../../drivers/pool/exhausted';

/**
 * - `running`: its function has not returned, or its session has not been asked to commit or roll back.
 * - `returned`: it is to be kept, once its calls that are still under way have ended.
 * - `failed`: it is to be rolled back, once the calls that it had queued have run.
 * - `kept`, `undone`: it takes no more calls.
 */
type ScopeState = 'running' | 'returned' | 'failed' | 'kept' | 'undone';

export interface ScopeOptions {
  /** A `joined` scope commits or rolls back with the one around it. A `nested` one has a savepoint. */
  readonly kind: 'root' | 'joined' | 'nested';
  /** Its writes wait for a flush. */
  readonly batches: boolean;
  /** Fires when its time is up. */
  readonly signal?: AbortSignal | undefined;
}

/** What the parts of a unit of work know of it, through a scope. */
export interface ScopeOwner extends Borrower {
  readonly options: { readonly kind: string };
  readonly runtime: { warn(message: string): void };
  readonly calls: { startEarly<T>(scope: Scope, callback: () => Awaitable<T>): () => Awaitable<T> };
  afterCommit(callback: { readonly scope: Scope; run(): void }): void;
}

/** The part of a unit of work that one function of `factory.transaction`, or one transaction of a session, covers. */
export class Scope<Unit extends ScopeOwner = ScopeOwner> {
  state: ScopeState = 'running';
  /** Set by `setRollbackOnly`. Its commit throws this instead. */
  rollbackOnlyError: TransactionError | undefined = undefined;
  /** The calls under way in it, or in a scope within it. */
  calls = 0;
  /** How many of its calls were made after its function had returned. */
  lateCalls = 0;
  /** The inner functions that have made a call and have not ended. */
  innerFunctions = 0;
  /** It, or a scope within it, has made a call while its function ran. */
  isUsed = false;
  /** Set on a root scope whose work is stored. */
  isCommitted = false;
  /** For a function with no transaction: the scopes that keep its connections to other data sources. */
  others: Map<object, Scope<Unit>> | undefined = undefined;
  /** The scope that commits or rolls back this one's work: itself, unless it has joined an outer one. */
  readonly boundary: Scope<Unit>;

  constructor(
    readonly unit: Unit,
    readonly options: ScopeOptions,
    readonly parent?: Scope<Unit>,
  ) {
    this.boundary = parent && options.kind === 'joined' ? parent.boundary : this;
  }

  get root(): Scope<Unit> {
    return this.parent?.root ?? this;
  }

  /** Whether it takes new calls. One that was made by a joined function may come after that function has ended. */
  get isOpen(): boolean {
    const { state, parent } = this.boundary;
    return (state === 'running' || state === 'returned') && (parent?.isOpen ?? true);
  }

  /** Whether its function, or an outer one, has returned, so that no code is left to catch a failure and roll back. */
  get isUnawaited(): boolean {
    return this.state === 'returned' || this.state === 'kept' || (this.parent?.isUnawaited ?? false);
  }

  /** The outermost scope around it, or itself, that is rolled back or is about to be. */
  get failure(): Scope<Unit> | undefined {
    const hasFailed = this.boundary === this && (this.state === 'failed' || this.state === 'undone');
    return this.parent?.failure ?? (hasFailed ? this : undefined);
  }

  isWithin(outer: Scope): boolean {
    return this === outer || (this.parent?.isWithin(outer) ?? false);
  }

  callBegan(): void {
    this.calls++;
    if (this.state === 'returned') this.lateCalls++;
    if (!this.isUsed && this.parent && this.state === 'running') this.parent.#countFunction(1);
    this.isUsed ||= this.state === 'running';
    this.parent?.callBegan();
  }

  callEnded(): void {
    this.calls--;
    this.parent?.callEnded();
  }

  functionEnded(): void {
    if (this.isUsed && this.parent) this.parent.#countFunction(-1);
  }

  /**
   * As in Spring, makes the transaction or NESTED scope roll back even if its function returns. The first reason is
   * kept.
   */
  setRollbackOnly(reason: string, cause?: unknown): void {
    if (this.unit.options.kind !== 'transaction') return;
    this.boundary.rollbackOnlyError ??= new TransactionError(`The transaction is rolled back, because ${reason}`, {
      cause,
    });
  }

  #countFunction(change: number): void {
    this.innerFunctions += change;
    if (this.parent) this.parent.#countFunction(change);
  }
}

/**
 * The error for a call that came after its transaction ended. A forgotten `await` would hide it, so there is also a
 * warning if the transaction commits.
 */
export function lateCall(scope: Scope): TransactionError {
  const { unit, root } = scope;
  if (root.isCommitted && !scope.failure) warnOfLateCall(unit);
  else if (!scope.failure) unit.afterCommit({ scope, run: () => warnOfLateCall(unit) });
  return transactionEnded();
}

export function warnOfLateCall(unit: ScopeOwner): void {
  const place = unit.stack ? ` The transaction began ${placeOf(unit)}.` : '';
  unit.runtime.warn(
    `A call came too late for its transaction, which is committed without it. An await may be missing.${place}`,
  );
}

export function transactionEnded(): TransactionError {
  return new TransactionError(
    'This call belongs to a transaction that has ended. Await it inside the transaction, or run it with the ' +
      'propagation REQUIRES_NEW or NOT_SUPPORTED.',
  );
}
