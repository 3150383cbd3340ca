import { ConfigurationError } from '../../../../base/errors';
import type { Load } from '../load';
import { DataSourceKeys, ROOT } from './data-source-keys';
import { relaxed } from './keys';
import type { SpringProperties } from './spring-properties';
import { UnreadKeys } from './unread-keys';

/** Reads `spring.datasource`: the main data source, and the others of dynamic-datasource or of Druid's master and slave. */
export function readBootDataSources(properties: SpringProperties, load: Load): void {
  const { sources, options } = load;
  const reader = new DataSourceKeys(properties);
  const { family } = reader;
  sources.mainDataSourceName = family?.mainName;
  for (const name of family?.names ?? []) {
    const prefix = `${family!.parent}.${name}`;
    // Under Druid's master and slave, one that is switched off falls back to the master.
    const isMain = relaxed(name) === relaxed(family!.mainName ?? '') || properties.flag(`${prefix}.enabled`) === false;
    sources.namedDataSources.set(name, isMain ? undefined : () => reader.read(prefix, false) ?? withoutUrl(prefix));
  }

  if (!load.readsDataSource) return;
  const isOwn = family?.mainName === undefined || reader.jndiName(ROOT);
  const main = reader.read(isOwn ? undefined : `${family.parent}.${family.mainName}`, true);
  if (main) load.declareDataSource(main);
  if (!options.hasDataSource) new UnreadKeys(reader, properties, load).report(main !== undefined);
}

function withoutUrl(prefix: string): never {
  throw new ConfigurationError([{ rule: 'no-data-source', message: `${prefix}.url is empty.` }]);
}
