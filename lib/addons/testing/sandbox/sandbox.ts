import { SessionError } from '../../../base/errors';
import type { Borrower, Connection, DataSource } from '../../../drivers/connection';
import type { FactoryInternals } from '../../../runtime/session/factory';
import type { PoolOverride } from '../../../runtime/session/runtime';
import type { SqlSessionFactory } from '../../../runtime/session/sql-session-factory';
import { afterSandbox } from '../../../runtime/session/unit-of-work/failures';
import { lookInside } from '../internals';
import { RealConnection } from './real-connection';
import { VirtualConnection } from './virtual-connection';

/**
 * Runs all that the factory does from now on in one transaction for each data source, and gives the function that rolls
 * those back. The application's own transactions become savepoints, and end as they would in production.
 *
 * @example
 * let undo: () => Promise<void>;
 * beforeEach(async () => void (undo = await sandbox(factory)));
 * afterEach(() => undo());
 */
// eslint-disable-next-line @typescript-eslint/require-await -- A refusal must reject, not throw.
export async function sandbox(factory: SqlSessionFactory): Promise<() => Promise<void>> {
  const internals = lookInside(factory, 'sandbox');
  internals.transactions.checkOpen();
  const made = new Sandbox(internals);
  return () => made.undo();
}

/** It stands in for the pools, below sessions and transactions, so those keep all their rules and need no async context. */
class Sandbox implements PoolOverride {
  readonly #internals: FactoryInternals;
  /** One that was open before this, and within which this one runs. */
  readonly #outer: PoolOverride | undefined;
  readonly #realConnections = new Map<DataSource, RealConnection>();
  readonly #lent = new WeakSet<Connection>();
  #ending: Promise<void> | undefined;

  constructor(internals: FactoryInternals) {
    this.#internals = internals;
    this.#outer = internals.runtimes.poolOverride;
    this.#direct(this);
  }

  get isEnded(): boolean {
    return this.#ending !== undefined;
  }

  async acquire(dataSource: DataSource, borrower?: Borrower): Promise<Connection> {
    if (this.#ending) throw afterSandbox();
    let real = this.#realConnections.get(dataSource);
    if (!real) {
      const outer = this.#outer;
      const acquire = async (): Promise<Connection> => await (outer ? outer.acquire(dataSource) : dataSource.acquire());
      real = new RealConnection(dataSource, acquire, (message) => this.#internals.runtimes.main.warn(message));
      this.#realConnections.set(dataSource, real);
    }
    await real.open();
    const virtual = new VirtualConnection(real, borrower);
    this.#lent.add(virtual);
    return virtual;
  }

  hasLent(connection: Connection): boolean {
    return this.#lent.has(connection);
  }

  async undo(): Promise<void> {
    const { runtimes } = this.#internals;
    const isInnermost = this.#ending !== undefined || runtimes.poolOverride === this;
    let cause: unknown;
    while (!this.#ending && runtimes.poolOverride !== this)
      await runtimes.poolOverride!.end().catch((error: unknown) => (cause ??= error));
    await this.end();
    if (isInnermost) return;
    throw new SessionError(
      'A later sandbox of this factory was still open, and is undone too. Undo each after its test, and give tests that ' +
        'run at once a factory each.',
      { cause },
    );
  }

  end(): Promise<void> {
    return (this.#ending ??= this.#rollBack());
  }

  async #rollBack(): Promise<void> {
    // Until the rollback is done, a late call is refused instead of being committed.
    const endings = await Promise.allSettled([...this.#realConnections.values()].map((real) => real.end()));
    this.#direct(this.#outer);
    for (const ending of endings) if (ending.status === 'rejected') throw ending.reason;
  }

  /** A second-level cache would keep rows that are never committed, and Redis would show them to others. */
  #direct(override: PoolOverride | undefined): void {
    this.#internals.runtimes.poolOverride = override;
    this.#internals.caches.isSuspended = override !== undefined;
  }
}
