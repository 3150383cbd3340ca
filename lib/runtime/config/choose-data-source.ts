import type { Problems } from '../../base/errors';
import type { DataSource } from '../../drivers/connection';
import { createDataSource, createJavaDataSource } from '../../drivers/data-source';
import type { Aliases } from '../../mapping/types/aliases';
import type { FactoryOptions } from './options';
import type { DeclaredDataSource, Sources } from './sources';

/** Opens nothing. */
export function chooseDataSource(
  options: FactoryOptions,
  sources: Sources,
  aliases: Aliases,
  problems: Problems,
): DataSource | undefined {
  if (options.dataSource !== undefined)
    return createDataSource(options.dataSource, problems, sources.replacedDataSource);
  const name = mainNameIn(options, sources);
  if (name !== undefined) return createDataSource(options.dataSources![name]!, problems);
  return sources.dataSource && createDeclared(sources.dataSource, options, aliases, problems);
}

/** The entry of the `dataSources` option that stands for the main data source, where the `dataSource` option is absent. */
export function mainNameIn({ dataSources = {} }: FactoryOptions, sources: Sources): string | undefined {
  const names = sources.dataSource ? [sources.mainDataSourceName] : ['master', 'primary', 'default'];
  return names.find((name) => name !== undefined && Object.hasOwn(dataSources, name));
}

export function createDeclared(
  declared: DeclaredDataSource,
  options: FactoryOptions,
  aliases: Aliases,
  problems: Problems,
): DataSource | undefined {
  const type = aliases.resolve(declared.type);
  if (/^jndi$|\.JndiDataSourceFactory$/i.test(type)) return lookUp(declared, options, problems);
  return createJavaDataSource({ ...declared, type }, problems);
}

function lookUp(
  { properties, location }: DeclaredDataSource,
  { dataSources = {} }: FactoryOptions,
  problems: Problems,
): DataSource | undefined {
  const name = properties.get('data_source') ?? '';
  const plain = (text: string): string => text.replace(/^java:\/?(comp\/env\/)?/, '');
  const spellings = [name, `${properties.get('initial_context')}/${name}`].map(plain);
  const found = Object.entries(dataSources).find(([key]) => spellings.includes(plain(key)));
  if (found) return createDataSource(found[1], problems);
  problems.error(
    'missing-data-source',
    `The JNDI data source "${name}" has no stand-in. Add it under that name to the "dataSources" option.`,
    location,
  );
  return undefined;
}

export function chooseDatabaseId(
  options: FactoryOptions,
  sources: Pick<Sources, 'databaseId' | 'databaseIdProvider'>,
  dataSource: DataSource | undefined,
  aliases: Aliases,
  problems: Problems,
): string | undefined {
  const given = options.databaseIdProvider;
  const provider = given
    ? { name: 'DB_VENDOR', properties: new Map(Object.entries(given)), location: undefined }
    : sources.databaseIdProvider;
  if (options.databaseId !== undefined || !provider) return options.databaseId ?? sources.databaseId;
  if (!/^(db_)?vendor$|\.(Vendor|Default)DatabaseIdProvider$/i.test(aliases.resolve(provider.name))) {
    const message = `The databaseIdProvider ${provider.name} is Java code. Give the "databaseId" option in its place.`;
    problems.error('missing-database-id', message, provider.location);
  }
  if (!dataSource) return sources.databaseId;
  const { productName } = dataSource;
  if (provider.properties.size === 0) return productName;
  return [...provider.properties].find(([name]) => productName.includes(name))?.[1];
}
