import type { Configuration } from '../config/configuration';
import type { MapperSet } from '../config/mapper-set';
import type { Logger } from '../config/options';
import type { SharedCaches } from '../config/shared-caches';
import type { DataSource, TransactionMode } from '../drivers/connection';
import { SessionError } from '../errors';
import type { Settings } from '../settings/settings';
import { CacheRealm } from './execution/cache-realm';
import { PluginChain } from './execution/plugin-chain';
import { StatementLog } from './statement-log';
import type { Acquire } from './unit-of-work/held-connection';
import type { Scope } from './unit-of-work/scope';

/** One data source, with the mappers, caches and plugins that its statements run with. */
export class Runtime {
  readonly settings: Readonly<Settings>;
  readonly dataSource: DataSource | undefined;
  readonly defaults: TransactionMode;
  readonly caches: SharedCaches;
  readonly realm: CacheRealm;
  readonly plugins: PluginChain | undefined;
  readonly log: StatementLog | undefined;
  readonly #configuration: Configuration;

  constructor(
    configuration: Configuration,
    logger: Logger | undefined,
    /** The scope for a lazy property whose own session is over. */
    readonly scopeForLazyLoad: () => Scope,
  ) {
    const { settings, dataSource, caches, plugins } = configuration;
    this.#configuration = configuration;
    this.settings = settings;
    this.dataSource = dataSource;
    this.defaults = dataSource?.defaults ?? {};
    this.caches = caches;
    this.realm = new CacheRealm(dataSource);
    this.plugins = plugins.length > 0 ? new PluginChain(plugins, dataSource, () => this.mappers) : undefined;
    this.log = StatementLog.create(settings, logger, (message) => this.warn(message));
  }

  /** A reload replaces them. */
  get mappers(): MapperSet {
    return this.#configuration.mappers;
  }

  readonly acquire: Acquire = (borrower, signal) => {
    if (this.dataSource) return this.dataSource.acquire(borrower, signal);
    throw new SessionError(
      'There is no data source. Give the "dataSource" option, or an <environment> in the config file.',
    );
  };

  /** Never throws, since it also tells of what follows a write that is stored. */
  warn(message: string): void {
    try {
      this.#configuration.warn(message);
    } catch {
      process.emitWarning(message, 'BatisWarning');
    }
  }
}
