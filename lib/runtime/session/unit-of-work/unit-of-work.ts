import { CommitUnknownError, DatabaseError, DeadlockError, messageOf } from '../../../base/errors';
import { UndoLog } from '../../../base/support/undo-log';
import type { Awaitable } from '../../../base/support/values';
import type { Borrower, Connection, TransactionMode } from '../../../drivers/connection';
import { abortedEarly } from '../../../drivers/lease/watch';
import type { PoolOverride, Runtime } from '../runtime';
import type { Hold } from '../shutdown';
import type { BatchResult } from '../sql-session';
import { AfterCommit, type Callback } from './after-commit';
import { discardBatches, runBatches, type Batch } from './batches';
import { CacheView } from './cache-view';
import { Calls, type CallOwner } from './calls';
import { beginWithin, commitOn, rollBackOn } from './commands';
import { afterSandbox, explainLoss, outsideSandbox, refusalAfter } from './failures';
import { HeldConnection, type Acquire } from './held-connection';
import type { SendRequest, UnitOptions } from './options';
import { Savepoints } from './savepoints';
import type { Scope } from './scope';
import { explainParts, rolledBackBy, SqlTransactions, type TransactionControl } from './transaction-control';

/**
 * docs/architecture.md draws these.
 * - `idle`: the server has no transaction of this unit's.
 * - `failed`: the server takes only a rollback, whole or to a savepoint.
 * - `lost`: the work is gone, and nothing runs until the holder has rolled back.
 */
type State = 'idle' | 'open' | 'failed' | 'lost';

export type UnitScope = Scope<UnitOfWork>;

/**
 * The one owner of a transaction, or of a run of calls that commit by themselves: of its connection, savepoints, running
 * calls, pending batches and cache effects. Work that the server threw away is never reported as stored.
 */
export class UnitOfWork implements Borrower, CallOwner {
  readonly calls: Calls = new Calls(this);
  readonly caches: CacheView;
  readonly connection: HeldConnection;
  /** Writes that wait for a flush. */
  batches: Batch[] = [];
  /** How many functions and cursors keep a `shared` unit on its connection. */
  retained = 0;
  isTransactional: boolean;
  /** A statement of this transaction may have written. */
  mayHaveWritten = false;
  /** How many statements that write have run, for a call that must tell whether its own has. */
  writesRun = 0;
  isClosed = false;
  /** No call has been made in it yet. */
  isFresh = true;
  #state: State = 'idle';
  /** What made the state `failed` or `lost`. */
  #failure: unknown;
  /** The statement that has committed a part of this transaction's writes. */
  #committedBy: string | undefined;
  #savepoints: Savepoints | undefined;
  /** The results of batches that a hook's write has sent, for the next flush to give. */
  #flushedEarly: BatchResult[] | undefined;
  #afterCommit: AfterCommit | undefined;
  /** The `afterCommit` callbacks of committed work. They run once the running call has ended. */
  #committed: AfterCommit | undefined;
  /**
   * Keeps the factory from closing while a statement or transaction is under way, since `afterCommit` callbacks may
   * follow.
   */
  #hold: Hold | undefined;
  #interruptibleWaits: Set<() => void> | undefined;
  /** The keys and versions that this transaction's writes have put on their objects. */
  #assigned: UndoLog | undefined;
  /** Stands for this transaction within one that the application, or a mapper's SQL, began on the connection. */
  #outerSavepoint: string | undefined;
  /** Set once a statement outside a transaction may have begun one on the held connection. */
  #sqlTransactions: SqlTransactions | undefined;
  /** The sandbox in which this work began. It sends nothing once that has ended. */
  readonly #poolOverride: PoolOverride | undefined;

  constructor(
    public runtime: Runtime,
    readonly options: UnitOptions,
    /** The unit within whose function or hook it was opened. */
    public outer?: UnitOfWork,
  ) {
    const { kind, connection } = options;
    const lender = (): HeldConnection | undefined => {
      const lends = this.outer?.options.kind === 'shared' && this.outer.runtime === this.runtime;
      return lends && kind === 'transaction' ? this.outer?.connection : undefined;
    };
    const acquire: Acquire = (borrower, signal) => connection ?? this.runtime.acquire(borrower, signal);
    this.#poolOverride = (outer && !outer.isClosed ? outer.#poolOverride : undefined) ?? runtime.factory.poolOverride;
    this.isTransactional = kind === 'transaction';
    this.caches = new CacheView(this, runtime.caches, connection !== undefined);
    this.connection = new HeldConnection(acquire, this, lender);
  }

  get stack(): string | undefined {
    return this.options.origin?.stack;
  }

  /**
   * Functions that end a wait during which it holds its connection, as for a cursor's reader or a cache's key. A full
   * pool calls one.
   */
  get interruptibleWaits(): Set<() => void> {
    return (this.#interruptibleWaits ??= new Set());
  }

  get giveWay(): (() => void) | undefined {
    return this.#interruptibleWaits?.values().next().value;
  }

  get closed(): AbortSignal | undefined {
    return this.options.connection ? undefined : this.runtime.factory.closed;
  }

  get holdsLastConnection(): boolean {
    const pool =
      this.connection.current && !this.options.connection ? this.runtime.dataSource?.statistics() : undefined;
    return pool !== undefined && pool.used >= pool.max;
  }

  get mode(): TransactionMode {
    const { isolation, readOnly } = this.runtime.defaults;
    return { isolation: this.options.isolation ?? isolation, readOnly: this.options.readOnly ?? readOnly };
  }

  /** A statement that has run is stored: no transaction is open, be it ours, a mapper's or the application's. */
  get commitsEachCall(): boolean {
    return !this.isTransactional && !this.options.connection && !this.#sqlTransactions?.isControlledBySql;
  }

  admits(scope: Scope): boolean {
    return this.#savepoints?.admits(scope) ?? true;
  }

  enter(scope: Scope): Awaitable<void> {
    if (!this.#savepoints && !scope.parent) return undefined;
    const missing = (this.#savepoints ??= new Savepoints()).enter(scope);
    return missing.length > 0 ? this.#openSavepoints(this.#savepoints, missing) : undefined;
  }

  /** With no transaction, `callback` waits for the running call, and for the batches that are yet to be sent. */
  afterCommit(callback: Callback): void {
    (this.#afterCommit ??= new AfterCommit(this.runtime.factory.shutdown)).callbacks.push(callback);
  }

  takeCommitted(hasFailed: boolean): AfterCommit | undefined {
    if (this.#afterCommit && !this.isTransactional) {
      if (this.batches.length > 0) this.#afterCommit.endCall(hasFailed);
      else if (hasFailed) this.#dropAfterCommit();
      else this.#noteCommitted();
    }
    const committed = this.#committed;
    this.#committed = undefined;
    return committed;
  }

  leave(): Awaitable<void> {
    if (this.#hold && this.#state !== 'open' && this.#state !== 'failed') {
      this.#hold.of.release(this.#hold);
      this.#hold = undefined;
    }
    if (this.isTransactional) return this.#assigned?.letGo();
    const published = this.caches.commit();
    if (this.options.kind !== 'shared') return published;
    this.caches.local.clear();
    const released = this.retained === 0 ? this.#release() : undefined;
    return published ? published.then(() => released) : released;
  }

  /** Every statement goes through here. */
  send<T>(request: SendRequest<T>): Promise<T> {
    if (request.pipelined && this.#needsNoConnection) {
      this.caches.noteRead();
      return request.pipelined();
    }
    if (request.commits && this.isTransactional && this.mayHaveWritten) this.#committedBy = request.commits;
    const commits = this.isTransactional ? request.commits !== undefined : request.mayWrite;
    if (!commits || !this.caches.clears) return this.#send(request);
    return this.caches.fence(
      () => this.#send(request),
      () => this.connection.current?.broken === true,
    );
  }

  /** Runs `work` in a transaction of its own unless it is in one, so that a failure in it stores nothing. */
  async atomically<T>(work: () => Promise<T>): Promise<T> {
    if (this.isTransactional) return await work();
    this.isTransactional = true;
    this.connection.users++;
    try {
      const result = await work();
      await this.commit(undefined);
      return result;
    } catch (error) {
      await this.rollback();
      throw error;
    } finally {
      this.connection.users--;
      this.isTransactional = false;
    }
  }

  /** Runs the batches, and those that their hooks add. */
  async flush(): Promise<BatchResult[]> {
    const { signal } = this.calls;
    if (signal?.aborted && this.batches.length > 0) throw abortedEarly(signal);
    const results = this.#flushedEarly ?? [];
    this.#flushedEarly = undefined;
    while (this.batches.length > 0) for (const each of await runBatches(this.batches.splice(0))) results.push(each);
    return results;
  }

  /** Runs the batches ahead of a hook's write. The application still gets their results from its own flush. */
  async flushEarly(): Promise<void> {
    this.#flushedEarly = await this.flush();
  }

  /** For a write that has run. In a transaction, a rollback can still take back what it assigned. */
  noteWritten(assigned: UndoLog): void {
    if (this.#state !== 'idle') (this.#assigned ??= new UndoLog()).absorb(assigned);
    else assigned.keep();
  }

  /** For a write that has failed, or will never run. One that commits by itself may be stored if its connection broke. */
  noteUnwritten(assigned: UndoLog): void {
    if (!this.isTransactional && this.connection.current?.broken) assigned.keepKeys();
    this.#takeBack(assigned);
  }

  hasSavepoint(scope: Scope): boolean {
    return this.#savepoints?.of(scope) !== undefined;
  }

  /** Releases a NESTED scope's savepoint, so that its work becomes part of the scope around it. */
  async keep(scope: Scope): Promise<void> {
    if (!scope.rollbackOnlyError) await this.flush();
    if (scope.rollbackOnlyError) throw scope.rollbackOnlyError;
    const savepoint = this.#savepoints?.of(scope);
    if (this.#state !== 'open' && this.#state !== 'idle') throw refusalAfter(this.#failure, 'This part is not kept.');
    if (!savepoint || !this.#savepoints?.remove(savepoint)) return;
    await this.#command(`release savepoint ${savepoint.name}`).catch((error: unknown) => {
      // Its caller hears of a failure, though its work is still in the transaction.
      scope.root.setRollbackOnly("a NESTED function's savepoint could not be released.", error);
      throw error;
    });
  }

  /** Rolls back to a NESTED scope's savepoint. If that fails, the whole transaction is marked rollback-only. */
  async undo(scope: Scope, cause: unknown): Promise<void> {
    const savepoint = this.#savepoints?.of(scope);
    if (!savepoint) return;
    this.#savepoints?.remove(savepoint);
    discardBatches(this.batches.splice(0));
    this.#takeBack(this.#assigned, savepoint.mark);
    this.caches.forgetReads();
    try {
      await this.#command(`rollback to savepoint ${savepoint.name}`);
      await this.#command(`release savepoint ${savepoint.name}`);
      if (savepoint.isShared)
        scope.root.setRollbackOnly('a NESTED function failed, and took a call beside it along.', cause);
    } catch {
      scope.root.setRollbackOnly('a NESTED function failed, and its savepoint could not be restored.', cause);
    }
  }

  /** After a failure the work is rolled back, and nothing runs until `rollback`. */
  async commit(scope: Scope | undefined): Promise<void> {
    // A second attempt gets the first one's answer, which may be that the outcome is unknown.
    if (this.#state === 'lost' && this.#failure instanceof CommitUnknownError) throw this.#failure;
    try {
      if (this.batches.length > 0 && !scope?.rollbackOnlyError) await this.flush();
      if (scope?.rollbackOnlyError) throw scope.rollbackOnlyError;
      this.caches.local.clear();
      const store = this.#state === 'idle' ? undefined : (): Promise<void> => this.#sendCommit(scope?.options.signal);
      await this.caches.commit(store, (error) => error instanceof CommitUnknownError);
      this.#moveTo('idle');
      if (scope && this.options.kind === 'transaction') {
        scope.isCommitted = true;
        this.#flushedEarly = undefined;
        this.#noteCommitted();
      }
    } catch (error) {
      if (error instanceof CommitUnknownError) this.#assigned?.keepKeys();
      await this.rollback();
      if (this.isTransactional) this.#moveTo('lost', error);
      throw error;
    }
  }

  /** Never fails: a connection that can't roll back is dropped, which has the same effect. */
  async rollback(): Promise<void> {
    const connection = this.#state === 'open' || this.#state === 'failed' ? this.connection.current : undefined;
    // On the application's connection, its own statements are not undone for the sake of one that only read.
    const isHarmless = !this.mayHaveWritten && this.#state === 'open';
    if (this.batches.length > 0) discardBatches(this.batches.splice(0));
    this.#flushedEarly = undefined;
    this.#dropAfterCommit();
    this.#takeBack(this.#assigned);
    if (this.#committedBy) {
      this.runtime.warn(`${this.#committedBy} committed the work before it, which stays stored.`);
      this.caches.forgetReads();
      await this.caches.commit();
    }
    this.caches.rollback();
    if (connection)
      await rollBackOn(connection, this.#outerSavepoint, isHarmless, this.calls.scope?.root.options.signal);
    this.#moveTo('idle');
  }

  /** Ends what is open, and gives the connection back. As in MyBatis, a unit that only read shares what it read. */
  async close(): Promise<void> {
    try {
      // With no transaction to roll back, dropping a batch would lose writes that were asked for.
      if (!this.isTransactional && this.batches.length > 0) await this.flush();
      if (!this.isTransactional) this.#noteCommitted();
    } finally {
      const published = this.isTransactional && this.mayHaveWritten ? undefined : this.caches.commit();
      this.isClosed = true;
      await this.rollback();
      await this.#release();
      // The application's connection is let go of even if nothing ran on it.
      await this.options.connection?.release();
      this.outer = undefined;
      await published;
    }
  }

  /** Its next read may run on any connection. */
  get #needsNoConnection(): boolean {
    return this.options.kind === 'shared' && !this.isTransactional && this.retained === 0 && !this.connection.current;
  }

  async #send<T>(request: SendRequest<T>): Promise<T> {
    if (this.#state === 'lost') throw refusalAfter(this.#failure, 'Roll back, then run it all again.');
    if (this.#poolOverride?.isEnded) throw afterSandbox();
    const { shutdown } = this.runtime.factory;
    if (!this.options.connection && !this.#poolOverride && (!this.options.isSession || this.runtime.plugins))
      this.#hold ??= shutdown.hold();
    const held = this.connection;
    const isFree = this.#state === 'idle' && !this.options.connection;
    if (held.current?.broken && isFree) {
      const loss = this.#sqlTransactions?.takeLoss();
      this.#sqlTransactions = undefined;
      void held.release();
      if (loss) throw loss;
    }
    const { poolOverride } = this.runtime.factory;
    const own = held.current ?? this.options.connection;
    if (poolOverride && own && !own.broken && !poolOverride.hasLent(own)) {
      if (!isFree || held.users > 0) throw outsideSandbox();
      void held.release();
    }
    let connection: Connection | undefined;
    let begin: TransactionMode | undefined;
    const { control } = request;
    const hadWritten = this.mayHaveWritten;
    held.users++;
    try {
      const acquired = held.get(request.signal);
      connection = 'then' in acquired ? await acquired : acquired;
      this.caches.noteRead();
      if (this.isTransactional && this.#state === 'idle') {
        const isOursAlone = this.options.kind === 'transaction' && !this.options.connection;
        begin = isOursAlone && request.canBegin ? this.mode : await this.#begin(connection, request, isOursAlone);
        if (begin) this.#moveTo('open');
      }
      this.mayHaveWritten ||= request.mayWrite;
      // Even a function in a select may outdate what was read.
      if (request.mayWrite) this.caches.local.clear();
      const result = await request.send(connection, begin);
      if (request.commits) this.#assigned?.keep();
      if (!this.isTransactional) {
        const following = this.#follower(control)?.follow(connection, control, this.#keepsConnection);
        if (following) await following;
      } else if (control) {
        this.#followSavepoints(control);
        if (hadWritten) await this.#noteControl(connection, control);
      }
      if (this.#state === 'failed' || (this.#state === 'open' && request.mayWrite)) await this.#recheck(connection);
      return result;
    } catch (error) {
      if (!connection) throw error;
      if (!this.isTransactional)
        await this.#follower(control)?.followFailure(connection, control, this.#keepsConnection);
      const noted = await this.#noteFailure(connection, error, request, begin !== undefined);
      if (control) explainParts(error, control, this.#isIn('open'), hadWritten && this.#isIn('lost'));
      throw noted;
    } finally {
      held.users--;
    }
  }

  /**
   * TypeScript keeps a narrowed type across an `await`, though the state may have changed. A method hides it from that.
   */
  #isIn(state: State): boolean {
    return this.#state === state;
  }

  /** A later statement will get the same connection. */
  get #keepsConnection(): boolean {
    return this.options.kind !== 'shared' || this.retained > 0 || this.calls.isInner;
  }

  /** On the application's connection, transactions are the application's to end. */
  #follower(control: TransactionControl | undefined): SqlTransactions | undefined {
    if (control && !this.options.connection) this.#sqlTransactions ??= new SqlTransactions(() => this.runtime);
    return this.#sqlTransactions;
  }

  #followSavepoints({ effects }: TransactionControl): void {
    const callbacks = this.#afterCommit?.callbacks ?? [];
    for (const step of effects.savepoints) {
      const restored = (this.#savepoints ??= new Savepoints()).follow(step, callbacks.length);
      if (!restored) continue;
      this.#takeBack(this.#assigned, restored.mark);
      callbacks.splice(restored.callbacks);
    }
  }

  /** Deals with a mapper's statement that has ended a transaction in which there were writes. */
  async #noteControl(connection: Connection, control: TransactionControl): Promise<void> {
    if (control.hasEnded === 'rolledBack') {
      await rollBackOn(connection, undefined, false, undefined);
      throw rolledBackBy(control);
    }
    if (control.hasEnded) {
      this.#committedBy = control.statement;
      this.#assigned?.keep();
    } else if (control.effects.ends === 'rolledBack' && this.#state === 'open') {
      this.#takeBack(this.#assigned);
      this.#dropAfterCommit();
      this.runtime.warn(`${control.statement} rolled back the work before it. The transaction goes on without that.`);
    }
  }

  /** Begins the transaction, or gives its mode if the request can begin it in its own round trip. */
  async #begin(
    connection: Connection,
    request: SendRequest<unknown>,
    isOursAlone: boolean,
  ): Promise<TransactionMode | undefined> {
    const { mode } = this;
    const isBorrowed = this.options.connection !== undefined;
    if (!isOursAlone && (await connection.transactionStatus()) !== 'none') {
      this.#outerSavepoint = await beginWithin(connection, this.options);
    } else if (isBorrowed && !request.mayWrite && !mode.isolation && !mode.readOnly) {
      // A transaction of ours would take in whatever the application runs beside this read.
      return undefined;
    } else if (request.canBegin && !isBorrowed) {
      return mode;
    } else {
      await connection.begin(mode, request.signal);
    }
    this.#state = 'open';
    return undefined;
  }

  /** A statement may have mended the transaction, as `rollback to` does, or committed it, as DDL does on MySQL. */
  async #recheck(connection: Connection): Promise<void> {
    const status = await connection.transactionStatus();
    if (status === 'open') this.#state = 'open';
    else if (status === 'none') await this.#noteEnd(this.#state === 'failed' ? 'lost' : 'idle', this.#failure);
  }

  /** Gives the error to throw. `wasFirst` says that the transaction held no work before this request. */
  async #noteFailure(
    connection: Connection,
    error: unknown,
    request: SendRequest<unknown>,
    wasFirst: boolean,
  ): Promise<unknown> {
    // MySQL commits before it runs DDL, unless it can't parse the statement.
    if (request.commits) this.#assigned?.keepKeys();
    if (connection.broken) explainLoss(error, this.isTransactional, request.mayWrite);
    const isPlain = error instanceof DatabaseError && error.constructor === DatabaseError;
    if (this.#state === 'failed' && isPlain) return refusalAfter(this.#failure, 'Roll back first.');
    const status = this.#state === 'open' ? await connection.transactionStatus() : 'open';
    if (status === 'failed') [this.#state, this.#failure] = ['failed', error];
    else if (status === 'none' && wasFirst && !(error instanceof DeadlockError)) this.#moveTo('idle');
    else if (status !== 'open') await this.#noteEnd('lost', error);
    return error;
  }

  /** The server ended the transaction by itself. It may have committed it, so its caches are cleared. */
  async #noteEnd(state: State, failure: unknown): Promise<void> {
    if (state === 'idle') this.#assigned?.keep();
    const committedBy = this.#committedBy;
    this.#moveTo(state, failure);
    this.#committedBy = committedBy;
    this.caches.forgetReads();
    await this.caches.commit();
  }

  async #sendCommit(signal: AbortSignal | undefined): Promise<void> {
    const connection = this.connection.current!;
    if (this.#state !== 'open' && !connection.broken)
      throw refusalAfter(this.#failure, 'It is rolled back, not committed.');
    await commitOn(connection, this.#outerSavepoint, signal, this.#failure);
    this.#assigned?.keep();
  }

  #noteCommitted(): void {
    this.#committed = this.#afterCommit ? this.#afterCommit.follow(this.#committed) : this.#committed;
    this.#afterCommit = undefined;
  }

  #dropAfterCommit(): void {
    this.#afterCommit?.end();
    this.#afterCommit = undefined;
  }

  #takeBack(assigned: UndoLog | undefined, mark?: number): void {
    assigned?.undo((property, error) => {
      this.runtime.warn(`An object keeps the "${property}" of a write that is not stored: ${messageOf(error)}`);
    }, mark);
  }

  async #openSavepoints(savepoints: Savepoints, scopes: readonly Scope[]): Promise<void> {
    await this.flush();
    for (const scope of scopes) await savepoints.add(scope, (name) => this.#command(`savepoint ${name}`));
  }

  #command(sql: string): Promise<void> {
    const signal = this.calls.scope?.root.options.signal;
    return this.#send({ mayWrite: false, signal, send: (connection) => connection.command(sql, signal) });
  }

  #release(): Awaitable<void> {
    this.#sqlTransactions?.end();
    this.#sqlTransactions = undefined;
    const released = this.connection.release();
    return released ? released.then(() => this.caches.close()) : this.caches.close();
  }

  #moveTo(state: State, failure?: unknown): void {
    this.#state = state;
    this.#failure = failure;
    this.#savepoints?.clear();
    this.#outerSavepoint = undefined;
    if (state === 'idle') this.#committedBy = undefined;
    this.mayHaveWritten = false;
  }
}
