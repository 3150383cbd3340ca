import { SessionError } from '../../base/errors';
import type { Settings } from '../../base/settings/settings';
import type { Borrower, Connection, DataSource, ReadPipeline, TransactionMode } from '../../drivers/connection';
import type { Configuration } from '../config/configuration';
import type { MapperSet } from '../config/mapper-set';
import type { Destination } from '../config/named-data-sources';
import type { Logger } from '../config/options';
import type { SharedCaches } from '../config/shared-caches';
import { isOurs } from '../plugins/interest';
import { DatabaseIdentity } from './execution/database-identity';
import { PluginChain } from './execution/plugin-chain';
import type { Shutdown } from './shutdown';
import { StatementLog } from './statement-log';
import type { Acquire } from './unit-of-work/held-connection';
import type { Scope } from './unit-of-work/scope';

/** Stands in for all the pools of a factory, as a test's sandbox does. */
export interface PoolOverride {
  acquire(dataSource: DataSource, borrower?: Borrower): Promise<Connection>;
  hasLent(connection: Connection): boolean;
  readonly isEnded: boolean;
  /** Gives its connections back. The factory then uses its pools again. */
  end(): Promise<void>;
}

/** What all the runtimes of one factory are given. */
export interface RuntimeParts {
  /** The same object for all of them. */
  readonly factory: {
    readonly poolOverride: PoolOverride | undefined;
    readonly closed: AbortSignal;
    readonly shutdown: Shutdown;
    checkOpen(): void;
  };
  readonly logger: Logger | undefined;
  /** The scope for a lazy property whose own session is over. */
  readonly scopeForLazyLoad: (runtime: Runtime) => Scope;
}

/** One data source, with the mappers, caches and plugins that its statements run with. */
export class Runtime {
  readonly factory: RuntimeParts['factory'];
  /** The data source's name. Undefined for the main one. */
  readonly name: string | undefined;
  readonly scopeForLazyLoad: () => Scope;
  readonly settings: Readonly<Settings>;
  readonly dataSource: DataSource | undefined;
  readonly defaults: TransactionMode;
  readonly caches: SharedCaches;
  readonly databaseIdentity: DatabaseIdentity;
  readonly plugins: PluginChain | undefined;
  readonly hasUpdateHookOfApplication: boolean;
  readonly log: StatementLog | undefined;
  readonly #warned = new Set<string>();
  readonly #configuration: Configuration;
  readonly #destination: Destination;

  constructor(
    configuration: Configuration,
    destination: Destination,
    { factory, logger, scopeForLazyLoad }: RuntimeParts,
  ) {
    const { settings, caches, plugins } = configuration;
    const { name, dataSource } = destination;
    this.#configuration = configuration;
    this.#destination = destination;
    this.factory = factory;
    this.name = name;
    this.scopeForLazyLoad = () => scopeForLazyLoad(this);
    this.settings = settings;
    this.dataSource = dataSource;
    this.defaults = dataSource?.defaults ?? {};
    this.caches = caches;
    this.databaseIdentity = new DatabaseIdentity(dataSource, name);
    this.plugins = plugins.length > 0 ? new PluginChain(plugins, dataSource, () => this.mappers) : undefined;
    this.hasUpdateHookOfApplication = plugins.some((plugin) => 'update' in plugin && !isOurs(plugin));
    this.log = StatementLog.create(settings, logger, dataSource, (message) => this.warn(message));
  }

  /** Don't keep the result: `watch` replaces the mappers when their files change. */
  get mappers(): MapperSet {
    return this.#destination.mappers;
  }

  get pipeline(): ReadPipeline | undefined {
    return this.factory.poolOverride ? undefined : this.dataSource?.pipeline;
  }

  readonly acquire: Acquire = (borrower, signal) => {
    const { dataSource, factory } = this;
    factory.checkOpen();
    if (dataSource) return factory.poolOverride?.acquire(dataSource, borrower) ?? dataSource.acquire(borrower, signal);
    throw new SessionError(
      'There is no data source. Give the "dataSource" option, or an <environment> in the config file.',
    );
  };

  /** Warns only the first time. The message must hold none of a call's values. */
  warnOnce(message: string): void {
    if (this.#warned.has(message)) return;
    this.#warned.add(message);
    this.warn(message);
  }

  /** Never throws, since a warning that follows a committed write must not make the call fail. */
  warn(message: string): void {
    try {
      this.#configuration.warn(message);
    } catch {
      process.emitWarning(message, 'BatisWarning');
    }
  }
}
