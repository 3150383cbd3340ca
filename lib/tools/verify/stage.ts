import { optionsOfTenantLine } from '../../addons/plus/rewriting/tenant-line';
import { isArray, type Class, type Row } from '../../base/support/values';
import { dialects, driverSource, type Driver, type DriverResult, type DriverStatement } from '../../driver';
import type { Shape } from '../../jvm/types/java-type';
import { mapperClassOf } from '../../mapping/annotations/mapper-class';
import type { Statement } from '../../mapping/mapper/statement';
import { tenantLine } from '../../plus';
import { installedAddOn } from '../../runtime/config/add-on';
import type { FactoryOptions } from '../../runtime/config/options';
import type { Plugin } from '../../runtime/plugins/plugin';
import { Factory } from '../../runtime/session/factory';
import { Project } from '../project/project';
import { classify } from './statements/answers';
import type { Playback } from './statements/playback';
import { StatementWatcher } from './statements/watch-statements';
import type { Surroundings } from './surroundings';
import type { FreshValues } from './values/fresh-values';

/** The call that is being replayed. */
export interface Running {
  readonly playback: Playback;
  readonly fresh: FreshValues;
  /** The tenant of the recorded context, for a project that gives none. */
  recordedTenant(): unknown;
}

export interface StageOptions {
  readonly options: FactoryOptions;
  readonly exports: Readonly<Row>;
  readonly onRender: ((statement: Statement, parameter: unknown) => void) | undefined;
}

/** The project's factory, with a recording in the place of one kind of database in one time zone. */
export class Stage implements Surroundings {
  readonly project: Project;
  readonly factory: Factory;
  readonly zone: Surroundings['zone'];
  readonly syntax: Surroundings['syntax'];
  readonly exports: Readonly<Row>;
  /** By namespace. */
  readonly mapperClasses = new Map<string, Class>();
  readonly #watcher: StatementWatcher;
  #running: Running | undefined;

  constructor({ options, exports, onRender }: StageOptions, product: string, timeZone: string) {
    this.exports = exports;
    this.#watcher = new StatementWatcher((id) => this.statement(id)!, onRender);
    const dataSource = driverSource(
      driverFor(product, (statement) => this.#run(statement)),
      { timeZone },
    );
    this.project = new Project({
      ...options,
      dataSource,
      dataSources: undefined,
      plugins: this.#pluginsOf(options),
      ...this.#withIdGenerator(options),
      settings: {
        ...options.settings,
        // A shared cache would hide statements, and might be a server's.
        cacheEnabled: false,
        defaultExecutorType: 'SIMPLE',
        batchNestedSelects: false,
      },
    });
    const { configuration } = this.project;
    // A recording does not say which data source a statement went to, so every name leads to the recording.
    configuration.dataSources.find = () => [configuration];
    this.factory = new Factory(configuration, {}, undefined);
    this.zone = configuration.dataSource!.timeZone;
    this.syntax = configuration.mappers.environment.syntax;
    for (const type of configuration.mappers.classes) this.mapperClasses.set(mapperClassOf(type).namespaces[0], type);
  }

  /** Also finds a `<selectKey>`, and a statement whose result type a plugin has changed. */
  statement(id: string): Statement | undefined {
    const [own, suffix] = id.split('!');
    const statement = this.project.configuration.mappers.catalog.statements.get(own!);
    return (suffix === 'selectKey' && statement?.keys?.select) || statement;
  }

  shapeOf(javaName: string): Shape | undefined {
    const type = this.project.configuration.mappers.environment.types.resolve(javaName);
    return type.kind === 'bean' ? type.shape : undefined;
  }

  async during<T>(running: Running, work: () => Promise<T>): Promise<T> {
    this.#running = running;
    try {
      return await work();
    } finally {
      this.#running = undefined;
      this.#watcher.reset();
    }
  }

  #run(statement: DriverStatement): DriverResult[] {
    if (!this.#running) throw new Error('A statement was sent after its call had ended.');
    return this.#running.playback.answer(statement, this.#watcher.originOf(statement.jdbcSql, statement.parameters));
  }

  #pluginsOf({ plugins = {} }: FactoryOptions): FactoryOptions['plugins'] {
    const given = isArray(plugins) ? [...plugins.entries()] : Object.entries(plugins);
    const entries = given.map(([name, plugin]) => [
      name,
      typeof plugin === 'object' ? this.#withTenant(plugin) : plugin,
    ]);
    return { ...(Object.fromEntries(entries) as Record<string, Plugin>), 'batisjs verify': this.#watcher.plugin };
  }

  /** The project's own `tenantId` comes first, so that a wrong one is found. Outside a request it has none to give. */
  #withTenant(plugin: Plugin): Plugin {
    const options = optionsOfTenantLine.get(plugin);
    if (!options) return plugin;
    const own = async (): Promise<unknown> => await options.tenantId();
    const tenantId = async (): Promise<string> =>
      ((await own().catch(() => undefined)) ?? this.#running?.recordedTenant()) as string;
    return tenantLine({ ...options, tenantId });
  }

  /** A snowflake would claim its node in the temporary folder, for the recorded times. */
  #withIdGenerator(options: FactoryOptions): Pick<FactoryOptions, 'plus'> {
    const usesPlus = Object.keys(installedAddOn()?.defaultSettings(options) ?? {}).length > 0;
    if (!usesPlus) return {};
    const own = options.plus?.idGenerator;
    return { plus: { ...options.plus, idGenerator: (entity) => this.#running!.fresh.newId(own?.(entity)) } };
  }
}

const nothing = (): undefined => undefined;

function driverFor(product: string, run: (statement: DriverStatement) => DriverResult[]): Driver {
  const builtIn = Object.values(dialects).find(
    ({ productName }) => productName.toLowerCase() === product.toLowerCase(),
  );
  return {
    dialect: builtIn ?? {
      name: 'recorded',
      productName: product,
      nameQuotes: ['`'],
      strings: [],
      comments: [],
      aliasCase: 'upper',
      paging: 'offsetFetch',
      ddlCommits: false,
      maxParameters: 65_535,
    },
    supports: {
      generatedKeys: true,
      outParameters: true,
      readOnly: true,
      isolationLevels: ['READ_UNCOMMITTED', 'READ_COMMITTED', 'REPEATABLE_READ', 'SERIALIZABLE'],
    },
    classify,
    connect: () => ({
      run,
      begin: nothing,
      commit: nothing,
      rollback: nothing,
      ping: nothing,
      close: nothing,
      cancel: nothing,
      savepoint: nothing,
      rollbackToSavepoint: nothing,
      keepsTransaction: () => true,
    }),
  };
}
