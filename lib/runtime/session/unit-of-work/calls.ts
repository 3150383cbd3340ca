import { AbortError, BatisError, SessionError } from '../../../base/errors';
import { firstAborted, waitFor } from '../../../base/support/signals';
import { isThenable, type Awaitable } from '../../../base/support/values';
import { currentPagination } from '../../plugins/paging/page-request';
import type { AfterCommit } from './after-commit';
import { currentFrames, currentScopeOf, runWithin, type CallContext, type HookFrame } from './context';
import { EarlyCallback } from './early-callback';
import { factoryClosed } from './failures';
import { RunningHooks, type Loan } from './running-hooks';
import { transactionEnded, type Scope } from './scope';
import { alwaysReady, Turns } from './turns';
import { afterMicrotasks, type Cancellation } from './waiting';

export interface Work<T> {
  (): Promise<T>;
  /** Called instead of the work, if the call fails before the work starts. */
  cancel?: () => void;
  context?: CallContext | undefined;
}

/** What the calls of a unit of work need of it. */
export interface CallOwner {
  readonly isTransactional: boolean;
  /** Fires when its factory has closed the connections. */
  readonly closed: AbortSignal | undefined;
  /** The unit keeps a connection between its calls, and the pool has no other. */
  readonly holdsLastConnection: boolean;
  admits(scope: Scope): boolean;
  /** Called when a call leaves the queue and is about to run. */
  enter(scope: Scope): Awaitable<void>;
  /** Called when a call ends, unless a plugin's hook made it. */
  leave(): Awaitable<void>;
  /** Gives the `afterCommit` callbacks that are due now that the call has ended. */
  takeCommitted(hasFailed: boolean): AfterCommit | undefined;
}

export interface QueueOptions {
  readonly signal?: AbortSignal | undefined;
  readonly timeout?: number | undefined;
  /**
   * Set for work that batisjs queues itself, such as a commit or a cursor's next chunk. It opens no savepoint, and by
   * default does not wait for NESTED scopes.
   */
  readonly isInternal?: boolean;
  /** Waits for other NESTED scopes to end. Default: true, unless `isInternal`. */
  readonly waitsForNested?: boolean;
}

type LendingFrame = HookFrame & { turns: Turns | undefined };

/** A connection runs one statement at a time, so this queues the calls of one unit of work. */
export class Calls {
  /** The scope of the call that is running. */
  scope: Scope | undefined = undefined;
  /** The running call's signal. A call that a hook makes with no signal inherits that of the call around it. */
  signal: AbortSignal | undefined = undefined;
  /** The seconds that the running call's statement may take. */
  timeout: number | undefined = undefined;
  /** That of the call that is running. */
  context: CallContext | undefined = undefined;
  /** A hook made the call that is running, within another call. */
  isInner = false;
  /** The scope of a call that ended after its function had returned, while that call's promise callbacks run. */
  followingUp: Scope | undefined = undefined;
  readonly #owner: CallOwner;
  readonly #turns = new Turns();
  /** How many plugin hooks are running, or still have calls under way. */
  #loans = 0;
  /** How many callbacks that were started early have not ended. */
  #earlyCallbacks = 0;
  #hooks: RunningHooks | undefined;

  constructor(owner: CallOwner) {
    this.#owner = owner;
  }

  /** Whether a call that is made now would have to wait. */
  get isBusy(): boolean {
    return this.#turns.isBusy;
  }

  async run<T>(scope: Scope, work: Work<T>, options: QueueOptions): Promise<T> {
    const { signal, isInternal = false, waitsForNested = !isInternal } = options;
    const owner = this.#owner;
    let lent = this.#loans > 0 ? this.#lender()?.turns : undefined;
    let hasFailed = false;
    let outerContext: CallContext | undefined;
    let committed: AfterCommit | undefined;
    let hasTurn = false;
    let hasBegun = false;
    let outerScope: Scope | undefined;
    let outerSignal: AbortSignal | undefined;
    let outerTimeout: number | undefined;
    let wasInner = false;
    scope.callBegan();
    try {
      const isReady = waitsForNested ? () => owner.admits(scope) : alwaysReady;
      if (this.#earlyCallbacks > 0 && this.#earlyFrames().length > 0) {
        lent = await this.#takeEarly(isReady, signal);
      } else {
        // A hook's call must not wait for another NESTED scope, since that scope is waiting for the hook.
        const waiting = lent ? lent.take(alwaysReady, signal) : this.#turns.take(isReady, signal);
        if (waiting) await (isInternal ? waiting : (this.#hooks ??= new RunningHooks()).whileWaiting(waiting));
      }
      this.#hooks?.noteProgress();
      hasTurn = true;
      outerScope = this.scope;
      this.scope = scope;
      outerSignal = this.signal;
      // After an abort, a hook may still need statements to clean up, so these don't inherit the fired signal.
      this.signal = signal ?? (isInternal || outerSignal?.aborted ? undefined : outerSignal);
      outerTimeout = this.timeout;
      this.timeout = options.timeout;
      outerContext = this.context;
      this.context = work.context;
      wasInner = this.isInner;
      this.isInner = lent !== undefined;
      if (!isInternal && scope.failure?.state === 'undone') throw transactionEnded();
      const entering = isInternal ? undefined : owner.enter(scope);
      if (entering) await entering;
      hasBegun = true;
      return await work();
    } catch (error) {
      hasFailed = true;
      if (!hasBegun) work.cancel?.();
      // A stack that is taken here shows the caller's awaits, instead of a socket's listener.
      if (error instanceof BatisError) Error.captureStackTrace(error);
      if (owner.isTransactional && !lent && !isInternal) await noteFailure(scope, error);
      throw error;
    } finally {
      if (hasTurn) {
        committed = lent ? undefined : owner.takeCommitted(hasFailed);
        const leaving = lent ? undefined : owner.leave();
        if (leaving) await leaving;
        this.scope = outerScope;
        this.signal = outerSignal;
        this.timeout = outerTimeout;
        this.context = outerContext;
        this.isInner = wasInner;
        if (lent || isInternal || !scope.isUnawaited) (lent ?? this.#turns).passOn();
        else void this.#followUp(scope);
      }
      scope.callEnded();
      // The `afterCommit` callbacks may need a connection, so they are not awaited while this unit holds the last one.
      const mayWait = committed !== undefined && !owner.holdsLastConnection;
      const announcing = committed?.run();
      if (mayWait) await announcing;
    }
  }

  /**
   * Starts a plugin's callback, such as `tenantId`, while its call is still queued. Gives a function that gets the
   * result.
   */
  startEarly<T>(scope: Scope, callback: () => Awaitable<T>): () => Awaitable<T> {
    const frame = new EarlyCallback(scope);
    const end = (): void => {
      frame.isRunning = false;
      this.#earlyCallbacks--;
    };
    this.#earlyCallbacks++;
    let result = runWithin(frame, callback);
    if (!isThenable(result)) end();
    else void result.then((value) => ((result = value), end()), end);
    return () => {
      const hook = frame.isRunning ? this.#lender() : undefined;
      if (hook) frame.borrowFrom(hook);
      return result;
    };
  }

  /**
   * Waits for something that the running call can do without, such as a cache. Gives undefined after `milliseconds`, or
   * the statement's timeout. Rejects when the call's signal fires, its transaction's time is up, or the factory closes.
   */
  async waitFor<T>(promise: Promise<T>, milliseconds = Infinity): Promise<T | undefined> {
    const { signals, errorOf } = this.#stops();
    const limit = Math.min(milliseconds, this.timeout ? this.timeout * 1000 : Infinity);
    const result = await waitFor(promise, { milliseconds: limit, signals });
    const fired = firstAborted(signals);
    if (fired) throw errorOf(fired);
    return result;
  }

  /**
   * A plugin's hook may use the session, and would wait for ever behind the call that it is part of. So it gets a queue
   * of its own, for its calls and for what it hands to `inOrder`. All have ended when this does, awaited or not. It
   * gives a promise only if the hook needs one.
   */
  lend<T>(hook: (inOrder: <R>(work: Work<R>) => Promise<R>) => Awaitable<T>): Awaitable<T> {
    const scope = this.scope!;
    const { signal } = this;
    const turns = new Turns();
    const frame: LendingFrame = { kind: 'hook', scope, turns, pagination: currentPagination() };
    const inOrder = async <R>(work: Work<R>): Promise<R> => {
      if (!frame.turns)
        throw new SessionError('A plugin called proceed after its hook had ended. Await it in the hook.');
      const within = currentScopeOf(scope.unit) ?? scope;
      const waiting = turns.take(alwaysReady);
      if (waiting) await waiting;
      try {
        this.scope = within;
        if (within !== scope) await this.#owner.enter(within);
        return await work();
      } finally {
        this.scope = scope;
        turns.passOn();
      }
    };
    scope.options.signal?.throwIfAborted();
    const depth = this.#loans++;
    let result: Awaitable<T>;
    try {
      result = runWithin(frame, () => hook(inOrder));
    } catch (error) {
      result = Promise.reject(error as Error);
    }
    if (turns.isBusy || isThenable(result))
      return this.#awaitHook(result, frame, { turns, depth }, this.#stops(signal, scope));
    frame.turns = undefined;
    this.#loans--;
    this.#hooks?.noteProgress();
    return result;
  }

  async #awaitHook<T>(
    result: Awaitable<T>,
    frame: LendingFrame,
    { turns, depth }: Loan,
    stops: Cancellation,
  ): Promise<T> {
    try {
      return await (this.#hooks ??= new RunningHooks()).watch(result, { turns, depth }, stops);
    } finally {
      frame.turns = undefined;
      if (turns.isBusy) await turns.take(alwaysReady);
      this.#loans--;
    }
  }

  #stops(signal = this.signal, scope = this.scope): Cancellation {
    const { closed } = this.#owner;
    const deadline = scope?.options.signal;
    const errorOf = (fired: AbortSignal): unknown => {
      if (fired === deadline) return fired.reason;
      return fired === closed ? factoryClosed() : new AbortError('The call was aborted.', { cause: fired.reason });
    };
    return { signals: [deadline, signal, closed], deadline, errorOf };
  }

  /**
   * The innermost running hook of this unit's around the current code. Its queue takes the calls that the code makes.
   */
  #lender(): HookFrame | undefined {
    for (const frame of currentFrames()) {
      if (frame.kind === 'hook' && frame.turns && frame.scope.unit.calls === this) return frame;
    }
    return undefined;
  }

  #earlyFrames(): EarlyCallback[] {
    return currentFrames().filter(
      (frame): frame is EarlyCallback =>
        frame instanceof EarlyCallback && frame.isRunning && frame.scope.unit.calls === this,
    );
  }

  /**
   * Queues a call that an `EarlyCallback` makes. If a hook starts to wait for that callback, the call moves to the
   * hook's queue, which is then returned.
   */
  async #takeEarly(isReady: () => boolean, signal: AbortSignal | undefined): Promise<Turns | undefined> {
    for (;;) {
      const lent = this.#lender()?.turns;
      const moved = AbortSignal.any(this.#earlyFrames().map((frame) => frame.lent));
      try {
        await (lent ?? this.#turns).take(
          lent ? alwaysReady : isReady,
          signal ? AbortSignal.any([signal, moved]) : moved,
        );
        return lent;
      } catch (error) {
        if (signal?.aborted) throw error;
      }
    }
  }

  /** Lets pending promise callbacks run before the next queued call starts. */
  async #followUp(scope: Scope): Promise<void> {
    this.followingUp = scope;
    await afterMicrotasks();
    this.followingUp = undefined;
    this.#turns.passOn();
  }
}

/** Marks the scope rollback-only if its function returned without awaiting the call that failed. */
export async function noteFailure(scope: Scope, cause: unknown): Promise<void> {
  await afterMicrotasks();
  if (scope.isUnawaited) scope.setRollbackOnly('a call that nobody had awaited failed. Await each call.', cause);
}
