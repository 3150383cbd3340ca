import { isMapperClass, mapperClassOf } from '../annotations/mapper-class';
import type { DataSource } from '../drivers/connection';
import { ConfigurationError, formatProblem, Problems } from '../errors';
import type { Plugin } from '../plugins/plugin';
import type { Settings } from '../settings/settings';
import type { Class } from '../support/values';
import { chooseDatabaseId, chooseDataSource } from './choose-data-source';
import { choosePlugins } from './choose-plugins';
import { createEnvironment, createTypeSystem, warnOfJavaFactories, type Surroundings } from './create-environment';
import { MapperSet } from './mapper-set';
import type { FactoryOptions } from './options';
import { SharedCaches } from './shared-caches';
import { readSources, type Sources } from './sources';

/** All that one factory has loaded. Making it opens no connection, and reports to `problems` instead of throwing. */
export class Configuration implements Surroundings {
  readonly settings: Readonly<Settings>;
  readonly dataSource: DataSource | undefined;
  readonly databaseId: string | undefined;
  /** Something else begins and ends the transactions of the sessions that the application opens. */
  readonly isManaged: boolean;
  readonly plugins: readonly Plugin[];
  readonly caches: SharedCaches;
  readonly warn: (message: string) => void;
  mappers: MapperSet;
  readonly #options: FactoryOptions;
  readonly #refusedClasses = new WeakMap<Class, ConfigurationError>();

  constructor(options: FactoryOptions, problems: Problems) {
    this.#options = options;
    this.warn = options.onWarning ?? ((message) => process.emitWarning(message, 'BatisWarning'));
    const sources = this.#readSources(problems);
    const typeSystem = createTypeSystem(options, sources, problems);
    const { aliases, types } = typeSystem;
    this.settings = sources.settings;
    this.isManaged = sources.transactionManager === 'MANAGED';
    this.dataSource = chooseDataSource(options, sources, aliases, problems);
    this.databaseId = chooseDatabaseId(options, sources, this.dataSource, aliases, problems);
    this.plugins = choosePlugins(options, sources.plugins, aliases, problems);
    warnOfJavaFactories(options, sources, problems);
    this.mappers = new MapperSet(
      sources,
      listedClasses(options, problems),
      createEnvironment(options, sources, typeSystem, this),
      problems,
    );
    this.caches = new SharedCaches({
      standIns: options.caches ?? {},
      resolveAlias: (name) => aliases.resolve(name),
      classes: types.classes,
      database: JSON.stringify([this.dataSource?.productName, this.dataSource?.address]),
      warn: this.warn,
      readProperties: sources.readProperties,
    });
    this.#updateCaches(this.mappers, problems);
  }

  /** Links a mapper class the first time that it is asked for, unless the options listed it. */
  ensureMapper(type: Class): void {
    const { owner } = mapperClassOf(type);
    const refusal = this.#refusedClasses.get(owner);
    if (refusal) throw refusal;
    if (this.mappers.classes.has(owner)) return;
    const problems = new Problems();
    this.mappers.add(owner, problems);
    this.#updateCaches(this.mappers, problems);
    if (problems.errors.length > 0) this.#refusedClasses.set(owner, new ConfigurationError(problems.errors));
    problems.throwIfAny();
    for (const warning of problems.warnings) this.warn(formatProblem(warning));
  }

  /** Reads the mapper files again, and swaps them in unless `problems` gets an error. */
  reload(problems: Problems): void {
    const sources = { ...this.#readSources(problems), settings: this.settings };
    const environment = createEnvironment(
      this.#options,
      sources,
      createTypeSystem(this.#options, sources, problems),
      this,
    );
    const classes = [...this.mappers.classes].filter((type) => !this.#refusedClasses.has(type));
    const mappers = new MapperSet(sources, classes, environment, problems);
    this.#updateCaches(mappers, problems);
    if (problems.errors.length === 0) this.mappers = mappers;
  }

  #readSources(problems: Problems): Sources {
    const { mappers, dataSource } = this.#options;
    const files = mappers?.filter((mapper) => typeof mapper !== 'function');
    return readSources({ ...this.#options, mappers: files, hasDataSource: dataSource !== undefined }, problems);
  }

  #updateCaches({ catalog }: MapperSet, problems: Problems): void {
    if (this.settings.cacheEnabled) this.caches.update(catalog.caches, problems);
  }
}

function listedClasses({ mappers = [] }: FactoryOptions, problems: Problems): Class[] {
  const classes = mappers.filter((mapper) => typeof mapper === 'function');
  for (const { name } of classes.filter((type) => !isMapperClass(type))) {
    problems.error(
      'invalid-option',
      `The class ${name} in the mappers option is not a mapper. Give it @Mapper('its.Namespace').`,
    );
  }
  return classes.filter(isMapperClass);
}
