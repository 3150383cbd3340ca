import { AbortError, BatisError, SessionError } from '../../errors';
import { currentPagination } from '../../plugins/paging/page-request';
import { firstAborted, waitFor } from '../../support/signals';
import { isThenable, type Awaitable } from '../../support/values';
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
  /** Called in its place if the call fails before it has begun. */
  cancel?: () => void;
  context?: CallContext | undefined;
}

/** What the calls of a unit of work need of it. */
export interface CallOwner {
  readonly isTransactional: boolean;
  /** Fires when its factory has closed the connections. */
  readonly closed: AbortSignal | undefined;
  /** It keeps a connection between its calls, and the pool has no other. */
  readonly holdsLastConnection: boolean;
  admits(scope: Scope): boolean;
  /** A call has its turn. */
  enter(scope: Scope): Awaitable<void>;
  /** A call that no hook made is over. */
  leave(): Awaitable<void>;
  /** Gives the functions that were waiting for what that call has committed. */
  takeCommitted(hasFailed: boolean): AfterCommit | undefined;
}

export interface QueueOptions {
  readonly signal?: AbortSignal | undefined;
  readonly timeout?: number | undefined;
  /** It neither waits for a nested scope nor opens a savepoint, as when a cursor reads on or a scope is ended. */
  readonly isInternal?: boolean;
  /** It waits for nested scopes beside its own, though it is aside. */
  readonly waitsForNested?: boolean;
}

type LendingFrame = HookFrame & { turns: Turns | undefined };

/** The calls that are under way in one unit of work. They run one at a time. */
export class Calls {
  /** The scope of the call that is running. */
  scope: Scope | undefined = undefined;
  /** That of the call that is running. A hook's call that has none takes that of the call around it. */
  signal: AbortSignal | undefined = undefined;
  /** The seconds that the running call's statement may take. */
  timeout: number | undefined = undefined;
  /** That of the call that is running. */
  context: CallContext | undefined = undefined;
  /** A hook made the call that is running, within another call. */
  isInner = false;
  /** Set while the code runs that was waiting for an unattended call of this scope. */
  followingUp: Scope | undefined = undefined;
  readonly #owner: CallOwner;
  readonly #turns = new Turns();
  /** How many hooks have been lent a turn, and have calls that may be under way. */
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
        // A hook's call can't wait for a scope beside it, which would be waiting for the hook.
        const waiting = lent ? lent.take(alwaysReady, signal) : this.#turns.take(isReady, signal);
        if (waiting) await (isInternal ? waiting : (this.#hooks ??= new RunningHooks()).whileWaiting(waiting));
      }
      this.#hooks?.noteProgress();
      hasTurn = true;
      outerScope = this.scope;
      this.scope = scope;
      outerSignal = this.signal;
      // What a hook sends once the signal has fired is its way of tidying up.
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
      // From here, the stack leads through the awaits to the caller rather than to a socket.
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
      // The functions may need a connection, and would wait in vain for this one.
      const mayWait = committed !== undefined && !owner.holdsLastConnection;
      const announcing = committed?.run();
      if (mayWait) await announcing;
    }
  }

  /** Runs a plugin's callback for a call that has no turn yet. A hook gets the result from the function that this gives. */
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
   * Lets a plugin's hook make calls in the unit whose call is running. They, and what it hands to `inOrder`, run one at a
   * time, and all have ended when this does, awaited or not. A hook that needs no promise is given none.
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

  /** The innermost hook of this unit's around the running code that has turns for its calls. */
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

  /** Waits for the turn of an early callback's call, which moves when a hook lends its own. Gives the turns if lent. */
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

  /** Holds the next call back until the code that awaited the last one has gone as far as it can. */
  async #followUp(scope: Scope): Promise<void> {
    this.followingUp = scope;
    await afterMicrotasks();
    this.followingUp = undefined;
    this.#turns.passOn();
  }
}

/** Condemns a scope whose function returns before it could have heard of this failure. */
export async function noteFailure(scope: Scope, cause: unknown): Promise<void> {
  await afterMicrotasks();
  if (scope.isUnawaited) scope.setRollbackOnly('a call that nobody had awaited failed. Await each call.', cause);
}
