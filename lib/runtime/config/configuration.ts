import { ConfigurationError, formatProblem, Problems } from '../../base/errors';
import type { Settings } from '../../base/settings/settings';
import { EmbeddedFiles } from '../../base/support/embedded-files';
import { isPlainObject, type Class } from '../../base/support/values';
import type { DataSource } from '../../drivers/connection';
import { isMapperClass, mapperClassOf } from '../../mapping/annotations/mapper-class';
import type { Plugin } from '../plugins/plugin';
import { installedAddOn } from './add-on';
import { applyConditions } from './apply-conditions';
import { chooseDatabaseId, chooseDataSource } from './choose-data-source';
import { choosePlugins } from './choose-plugins';
import { createEnvironment, createTypeSystem, warnOfJavaFactories, type EnvironmentInputs } from './create-environment';
import { MapperSet } from './mapper-set';
import { NamedDataSources } from './named-data-sources';
import type { FactoryOptions } from './options';
import { SharedCaches } from './shared-caches';
import { readSources, type Sources } from './sources';

/** All that one factory has loaded. Making it opens no connection, and reports to `problems` instead of throwing. */
export class Configuration implements EnvironmentInputs {
  readonly settings: Readonly<Settings>;
  readonly dataSource: DataSource | undefined;
  readonly dataSources: NamedDataSources;
  readonly databaseId: string | undefined;
  /** Something else begins and ends the transactions of the sessions that the application opens. */
  readonly isManaged: boolean;
  readonly plugins: readonly Plugin[];
  /** The stand-ins whose conditions do not hold. */
  readonly switchedOff: ReadonlySet<string>;
  readonly caches: SharedCaches;
  readonly warn: (message: string) => void;
  mappers: MapperSet;
  readonly #options: FactoryOptions;
  /** What `mappers` was linked from. It is kept only where another data source may need the mappers linked its way. */
  #sources: Sources | undefined;
  readonly #otherMappers = new Map<string, MapperSet>();
  readonly #refusedClasses = new WeakMap<Class, ConfigurationError>();

  constructor(given: FactoryOptions, problems: Problems) {
    this.#options = given;
    this.warn = given.onWarning ?? ((message) => process.emitWarning(message, 'BatisWarning'));
    const sources = this.#readSources(problems);
    this.switchedOff = sources.switchedOff;
    const options = (this.#options = applyConditions(given, this.switchedOff, problems));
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
      createEnvironment(options, sources, typeSystem, this, problems),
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
    this.dataSources = new NamedDataSources(this, options, sources);
    if (!this.dataSources.isEmpty) this.#sources = sources;
  }

  /** The mappers for another data source. They are linked again if it reads SQL or dates in another way. */
  mappersFor(surroundings: EnvironmentInputs): MapperSet {
    const key = linkingKeyOf(surroundings);
    if (key === linkingKeyOf(this)) return this.mappers;
    const known = this.#otherMappers.get(key);
    if (known?.classes.size === this.mappers.classes.size) return known;
    const classes = [...this.mappers.classes].filter(
      (type) => !known?.classes.has(type) && !this.#refusedClasses.has(type),
    );
    const [sources, problems] = [this.#sources!, new Problems()];
    const { aliases, types, handlers, propertyNames, members } = this.mappers.environment;
    const typeSystem = { aliases, types, handlers, propertyNames, members };
    const mappers =
      known ??
      new MapperSet(
        sources,
        classes,
        createEnvironment(this.#options, sources, typeSystem, surroundings, problems),
        problems,
      );
    if (known) for (const type of classes) known.add(type, problems);
    this.#otherMappers.delete(key);
    problems.throwIfAny();
    this.#otherMappers.set(key, mappers);
    return mappers;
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
      problems,
    );
    const classes = [...this.mappers.classes].filter((type) => !this.#refusedClasses.has(type));
    const mappers = new MapperSet(sources, classes, environment, problems);
    this.#updateCaches(mappers, problems);
    if (problems.errors.length > 0) return;
    this.mappers = mappers;
    this.#sources &&= sources;
    this.#otherMappers.clear();
  }

  #readSources(problems: Problems): Sources {
    const { mappers, dataSource } = this.#options;
    const files = mappers?.filter((mapper) => typeof mapper !== 'function');
    const inheritsDataSource = isPlainObject(dataSource) && Reflect.get(dataSource, 'inherit') === true;
    const defaultSettings = installedAddOn()?.defaultSettings(this.#options);
    const hasDataSource = dataSource !== undefined;
    const options = { ...this.#options, mappers: files, defaultSettings, hasDataSource, inheritsDataSource };
    return new EmbeddedFiles(this.#options.files).during(() => readSources(options, problems));
  }

  #updateCaches({ catalog }: MapperSet, problems: Problems): void {
    if (this.settings.cacheEnabled) this.caches.update(catalog.caches, problems);
  }
}

function linkingKeyOf({ dataSource, databaseId }: EnvironmentInputs): string {
  let key = dataSource && linkingKeys.get(dataSource);
  key ??= JSON.stringify([
    dataSource?.dialect?.name,
    dataSource?.dialect?.syntax,
    dataSource?.timeZone.name,
    databaseId,
  ]);
  if (dataSource) linkingKeys.set(dataSource, key);
  return key;
}

const linkingKeys = new WeakMap<DataSource, string>();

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
