import { BindingError, blameStatement, messageOf } from '../../base/errors';
import { performance } from '../../base/support/clock';
import { checkChoice, checkOptionNames } from '../../base/support/option-checks';
import type { Awaitable, Class } from '../../base/support/values';
import type { DataSource } from '../../drivers/connection';
import { borrowConnection } from '../../drivers/data-source';
import { withLoadedOnly } from '../../mapping/results/lazy';
import type { Configuration } from '../config/configuration';
import type { Destination } from '../config/named-data-sources';
import type { FactoryOptions } from '../config/options';
import type { SharedCaches } from '../config/shared-caches';
import type { MapperWatcher } from '../config/watch';
import { bindCall, toQuery } from './execution/bound-call';
import { factoriesOf, openFactories } from './find-factory';
import type { MapperMethods } from './mappers/method-plan';
import { OwnSession } from './own-session';
import type { Runtime } from './runtime';
import { Runtimes } from './runtimes';
import { SessionOrigins } from './session-origins';
import { SharedSession } from './shared-session';
import type { SessionOptions, SqlSession } from './sql-session';
import type { DataSourceStatistics, RenderedSql, RenderOptions, SqlSessionFactory } from './sql-session-factory';
import { EXECUTOR_TYPES, ISOLATIONS, type TransactionOptions } from './transactions/options';
import { Transactions, type TransactionWork } from './transactions/transactions';
import { currentMarks, keepChoosing, runChoosing } from './unit-of-work/context';
import { UnitOfWork, type UnitScope } from './unit-of-work/unit-of-work';

/** What `batisjs/testing` works with. */
export interface FactoryInternals {
  readonly runtimes: Runtimes;
  readonly transactions: Transactions;
  readonly caches: SharedCaches;
}

export const internalsOf = new WeakMap<object, FactoryInternals>();

const forgotten = new FinalizationRegistry<WeakRef<Factory>>((reference) => openFactories.delete(reference));

export class Factory implements SqlSessionFactory {
  readonly #configuration: Configuration;
  readonly #runtimes: Runtimes;
  readonly #transactions: Transactions;
  readonly #session: SqlSession;
  readonly #origins = new SessionOrigins();
  readonly #watcher: MapperWatcher | undefined;
  readonly #reference = new WeakRef(this);
  #closing: Promise<void> | undefined;

  constructor(configuration: Configuration, { logger }: FactoryOptions, watcher: MapperWatcher | undefined) {
    this.#configuration = configuration;
    const scopeForLazyLoad = (runtime: Runtime): UnitScope => this.#transactions.scopeForLazyLoad(runtime);
    this.#runtimes = new Runtimes(configuration, { logger, scopeForLazyLoad });
    this.#transactions = new Transactions(
      this.#runtimes,
      (resolver) => new SharedSession(configuration, this, resolver),
    );
    this.#session = new SharedSession(configuration, this, this.#transactions.scopeResolver);
    this.#watcher = watcher;
    internalsOf.set(this, { runtimes: this.#runtimes, transactions: this.#transactions, caches: configuration.caches });
    factoriesOf.set(this, this).set(this.#session, this);
    if (configuration.dataSource || !configuration.dataSources.isEmpty) openFactories.add(this.#reference);
    forgotten.register(this, this.#reference);
  }

  get session(): SqlSession {
    return this.#session;
  }

  render(id: string, parameter?: unknown, options: RenderOptions = {}): RenderedSql {
    checkOptionNames('render', options, ['runnable']);
    checkChoice('runnable', options.runnable, [true, false]);
    const { mappers, dataSource } = this.#runtimes.chosen() ?? this.#runtimes.main;
    const statement = mappers.catalog.statement(id);
    try {
      if (options.runnable) {
        if (!dataSource) throw new BindingError('Runnable SQL needs a data source, to know the kind of database.');
        const query = toQuery(bindCall(statement, parameter, mappers.environment), {});
        return { sql: dataSource.runnableSql(query, false), values: [] };
      }
      const { text, values } = withLoadedOnly(() => statement.source.render(parameter));
      return { sql: text.sql, values };
    } catch (error) {
      throw blameStatement(error, statement);
    }
  }

  poolStatistics(): DataSourceStatistics[] {
    const destinations: Destination[] = [this.#configuration, ...this.#configuration.dataSources.inUse];
    return destinations.flatMap(({ name, dataSource }) => {
      const statistics = dataSource?.statistics();
      return dataSource && statistics ? { name, address: { ...dataSource.address }, ...statistics } : [];
    });
  }

  openSession(options?: SessionOptions): SqlSession {
    this.#transactions.checkOpen();
    const { settings, isManaged } = this.#configuration;
    const runtime = this.#runtimes.chosen() ?? this.#runtimes.main;
    if (options !== undefined) checkSessionOptions(options, isManaged);
    const { autoCommit = false, executorType = settings.defaultExecutorType, isolation, connection } = options ?? {};
    const unit = new UnitOfWork(runtime, {
      kind: autoCommit || isManaged ? 'autoCommit' : 'transaction',
      isSession: true,
      isolation,
      connection: connection && borrowConnection(connection, runtime.dataSource),
      origin: this.#origins.note(METHODS.openSession),
    });
    return new OwnSession(this.#configuration, this.#runtimes, unit, executorType === 'BATCH', this.#origins.closed);
  }

  transaction<T>(work: TransactionWork<T>, options: TransactionOptions = {}): Promise<T> {
    if (typeof work !== 'function')
      return Promise.reject(new BindingError('transaction takes a function, then its options.'));
    const origin = this.#origins.note(METHODS.transaction);
    return this.#transactions.run(work, options, origin).finally(this.#origins.closed);
  }

  async using<T>(name: string, work: () => Awaitable<T>): Promise<T> {
    if (typeof name !== 'string' || typeof work !== 'function')
      throw new BindingError("using takes a data source's name, then a function.");
    const choice = { name, factory: this.#runtimes };
    this.#runtimes.resolve(choice);
    // Some thenables, such as a query builder, start only when awaited, so that must happen in this context.
    return keepChoosing(choice, await runChoosing(choice, () => Promise.resolve(work())));
  }

  afterCommit(callback: () => unknown): void {
    if (typeof callback !== 'function') throw new BindingError('afterCommit takes a function.');
    this.#transactions.afterCommit(callback);
  }

  getMapper<T extends object>(target: Class<T> | string, methods?: MapperMethods): T {
    return typeof target === 'string' ? this.session.getMapper<T>(target, methods) : this.session.getMapper(target);
  }

  close(): Promise<void> {
    // A function given to afterCommit can't wait for its own end.
    this.#runtimes.shutdown.release(currentMarks().afterCommit);
    return (this.#closing ??= this.#close());
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.close();
  }

  async #close(): Promise<void> {
    const { dataSource, dataSources, caches } = this.#configuration;
    const { shutdown } = this.#runtimes;
    shutdown.hasBegun = true;
    openFactories.delete(this.#reference);
    this.#watcher?.close();
    const sources = (): DataSource[] =>
      [dataSource, ...dataSources.inUse.map((each) => each.dataSource)].filter((each) => each !== undefined);
    const started = performance.now();
    // Once a sandbox has ended, a write would reach the real database.
    const limit = this.#runtimes.poolOverride
      ? 0
      : Math.max(0, ...sources().map(({ closeTimeout = 0 }) => closeTimeout));
    const finishing = shutdown.wait(limit);
    if (finishing) await finishing;
    // The test may never call the sandbox's `undo`, so a failed rollback is reported here.
    const warn = (error: unknown): void => this.#runtimes.main.warn(messageOf(error));
    while (this.#runtimes.poolOverride) await this.#runtimes.poolOverride.end().catch(warn);
    await Promise.all(sources().map((source) => source.close(performance.now() - started)));
    this.#runtimes.close();
    await caches.close();
  }
}

/** `Error.captureStackTrace` drops the frames above these functions. They are not called through this object. */
const METHODS: Record<'openSession' | 'transaction', (...args: never[]) => unknown> = Factory.prototype;

function checkSessionOptions(options: SessionOptions, isManaged: boolean): void {
  checkOptionNames('openSession', options, ['autoCommit', 'executorType', 'isolation', 'connection']);
  checkChoice('autoCommit', options.autoCommit, [true, false]);
  checkChoice('executorType', options.executorType, EXECUTOR_TYPES);
  checkChoice('isolation', options.isolation, ISOLATIONS);
  if (options.isolation && (options.autoCommit || isManaged)) {
    throw new BindingError(
      'isolation needs a transaction, and a session with autoCommit or a MANAGED manager begins none.',
    );
  }
}
