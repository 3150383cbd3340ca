import { formatProblem, Problems, SessionError } from '../../base/errors';
import { didYouMean } from '../../base/support/suggest';
import type { DataSource } from '../../drivers/connection';
import { createDataSource } from '../../drivers/data-source';
import type { DataSourceOption } from '../../drivers/options';
import { chooseDatabaseId, createDeclared, mainNameIn } from './choose-data-source';
import type { EnvironmentInputs } from './create-environment';
import type { MapperSet } from './mapper-set';
import type { FactoryOptions } from './options';
import type { Sources } from './sources';

/** A data source, with the mappers as they are linked for its kind of database and its time zone. */
export interface Destination {
  /** Undefined for the factory's main one. */
  readonly name?: string | undefined;
  readonly dataSource: DataSource | undefined;
  readonly mappers: MapperSet;
}

/** The factory's main data source, whose configuration links the mappers for the others too. */
interface MainDestination extends Destination {
  readonly warn: (message: string) => void;
  mappersFor(surroundings: EnvironmentInputs): MapperSet;
}

/** The data sources that `factory.using` and `@DataSource` choose from. Each is set up when it is first asked for. */
export class NamedDataSources {
  readonly #configuration: MainDestination;
  readonly #options: FactoryOptions;
  readonly #makers = new Map<string, (problems: Problems) => Destination>();
  /** The group of each name that has one, in lower case. */
  readonly #groups = new Map<string, string>();
  readonly #made = new Map<string, Destination>();
  readonly #provider: Pick<Sources, 'databaseId' | 'databaseIdProvider'>;

  constructor(configuration: MainDestination, options: FactoryOptions, sources: Sources) {
    this.#configuration = configuration;
    this.#options = options;
    this.#provider = { databaseId: sources.databaseId, databaseIdProvider: sources.databaseIdProvider };
    const given = options.dataSources ?? {};
    const mainName = mainNameIn(options, sources);
    const main: DataSourceOption | undefined = options.dataSource ?? given[mainName ?? ''];
    for (const [name, read] of sources.namedDataSources) {
      this.#groups.set(name, name.split('_')[0]!.toLowerCase());
      this.#makers.set(name, (problems) => {
        if (!read) return configuration;
        if (main !== undefined) throw overridden(name);
        return this.#describe(name, createDeclared(read(), options, this.#aliases, problems), problems);
      });
    }
    for (const [name, option] of Object.entries(given)) {
      // A name may be a customer's, and `blue` must not reach the database of `blue_bakery`. So only a number makes a
      // group.
      const group = /^(.+)_\d+$/.exec(name)?.[1];
      if (group !== undefined && !this.#groups.has(name)) this.#groups.set(name, group.toLowerCase());
      this.#makers.set(name, (problems) =>
        option === main ? configuration : this.#describe(name, createDataSource(option, problems), problems),
      );
    }
  }

  get isEmpty(): boolean {
    return this.#makers.size === 0;
  }

  /** The one of this name, or else those of its group, as `slave_1` and `slave_2` are of `slave`. */
  find(name: string): Destination[] {
    const names = [...this.#makers.keys()];
    const alike = names.filter((each) => each.toLowerCase() === name.toLowerCase());
    const group = names.filter((each) => this.#groups.get(each) === name.toLowerCase());
    // Two names that differ only in case are two databases, and no group.
    const found = [names.includes(name) ? [name] : [], alike.length === 1 ? alike : [], group].find(
      ({ length }) => length > 0,
    );
    if (found) return found.map((each) => this.#get(each));
    const known = names.length > 0 ? ` There are: ${names.join(', ')}.${didYouMean(name, names)}` : '';
    throw new SessionError(`There is no data source "${name}" in the "dataSources" option or the config file.${known}`);
  }

  /** Those beside the main one that have been asked for. */
  get inUse(): Destination[] {
    return [...this.#made.values()].filter((each) => each !== this.#configuration);
  }

  async close(): Promise<void> {
    await Promise.all(this.inUse.map(async ({ dataSource }) => dataSource?.close()));
  }

  get #aliases(): MapperSet['environment']['aliases'] {
    return this.#configuration.mappers.environment.aliases;
  }

  #get(name: string): Destination {
    let destination = this.#made.get(name);
    if (destination) return destination;
    const problems = new Problems();
    destination = this.#makers.get(name)!(problems);
    problems.throwIfAny();
    for (const warning of problems.warnings) this.#configuration.warn(formatProblem(warning));
    this.#made.set(name, destination);
    return destination;
  }

  #describe(name: string, dataSource: DataSource | undefined, problems: Problems): Destination {
    const configuration = this.#configuration;
    const databaseId = chooseDatabaseId(this.#options, this.#provider, dataSource, this.#aliases, problems);
    const surroundings: EnvironmentInputs = { dataSource, databaseId, warn: configuration.warn };
    return {
      name,
      dataSource,
      get mappers() {
        return configuration.mappersFor(surroundings);
      },
    };
  }
}

/** A test's database, say, must not be read beside the file's production replica. */
function overridden(name: string): SessionError {
  return new SessionError(
    `An option replaces the config file's main data source, so the file's "${name}" is not used. ` +
      'Give that one in the "dataSources" option too.',
  );
}
