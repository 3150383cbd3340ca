import { SessionError, TransactionError } from '../../base/errors';
import type { Configuration } from '../config/configuration';
import { BaseSession } from './base-session';
import { elsewhere, type Runtimes } from './runtimes';
import { Scope, warnOfLateCall, type ScopeOptions } from './unit-of-work/scope';
import type { UnitOfWork, UnitScope } from './unit-of-work/unit-of-work';

/** What `factory.openSession` gives. It holds at most one connection, from its first statement until it closes. */
export class OwnSession extends BaseSession {
  readonly #runtimes: Runtimes;
  readonly #unit: UnitOfWork;
  readonly #scopeOptions: ScopeOptions;
  readonly #onClose: () => void;
  /** The scope of the current transaction. A commit or a rollback starts a new one. */
  #scope: UnitScope;
  /** The last scope that `rollback` was called for. */
  #rolledBack: UnitScope | undefined;
  /** The last scope that was committed or rolled back. */
  #last: UnitScope | undefined;
  #closing: Promise<void> | undefined;

  constructor(
    configuration: Configuration,
    runtimes: Runtimes,
    unit: UnitOfWork,
    batches: boolean,
    onClose: () => void,
  ) {
    super(configuration);
    this.#runtimes = runtimes;
    this.#unit = unit;
    this.#scopeOptions = { kind: 'root', batches };
    this.#onClose = onClose;
    this.#scope = new Scope(unit, this.#scopeOptions);
  }

  commit(): Promise<void> {
    return this.#end((scope) => this.#unit.commit(scope));
  }

  rollback(): Promise<void> {
    this.#rolledBack = this.#scope;
    return this.#end(() => this.#unit.rollback());
  }

  close(): Promise<void> {
    const close = (): Promise<void> => this.#unit.close().finally(this.#onClose);
    return (this.#closing ??= this.#unit.calls.run(this.#scope, close, { isInternal: true }));
  }

  protected scope(): UnitScope {
    if (this.#closing && this.#last?.isCommitted) warnOfLateCall(this.#unit);
    this.checkOpen();
    // Set if the running code awaited a call from before a `commit` or `rollback` that is yet to run.
    const interrupted = this.#unit.mayHaveWritten ? this.#unit.calls.followingUp : undefined;
    if (interrupted && interrupted === this.#rolledBack)
      throw new TransactionError('This call follows work that is being rolled back. Await the rollback first.');
    interrupted?.setRollbackOnly('commit was called while other work was half done. Await it first.');
    return this.#scope;
  }

  protected checkDestination({ unit: { runtime } }: UnitScope): void {
    const wanted = this.#runtimes.chosen(runtime) ?? runtime;
    if (wanted !== runtime) throw elsewhere(runtime, wanted, 'Open a session inside factory.using for it.');
  }

  protected checkOpen(): void {
    if (this.#closing) throw new SessionError('The session is closed. Open a new one.');
  }

  /** The calls that are made from now on belong to the next transaction. */
  async #end(end: (scope: UnitScope) => Promise<void>): Promise<void> {
    this.checkOpen();
    const scope = (this.#last = this.#scope);
    scope.state = 'returned';
    this.#scope = new Scope(this.#unit, this.#scopeOptions);
    await this.#unit.calls.run(scope, () => end(scope), { isInternal: true });
  }
}
