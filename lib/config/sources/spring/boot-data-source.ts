import { ConfigurationError } from '../../../errors';
import type { Load } from '../load';
import type { Property } from '../properties-file';
import type { DeclaredDataSource } from '../types';
import { camelCase, relaxed, spelledBy } from './keys';
import type { SpringProperties } from './spring-properties';

const ROOT = 'spring.datasource';

const POOLS = new Map([
  ['druid', 'com.alibaba.druid.pool.DruidDataSource'],
  ['hikari', 'com.zaxxer.hikari.HikariDataSource'],
  ['tomcat', 'org.apache.tomcat.jdbc.pool.DataSource'],
  ['dbcp2', 'org.apache.commons.dbcp2.BasicDataSource'],
]);

/** What a further data source never takes from the main one. */
const ADDRESS = ['url', 'username', 'password', 'driverClassName'];

/** The maps whose entries go to the JDBC driver. */
const DRIVER_MAPS = ['data-source-properties', 'connect-properties'];

/** These name the data source or steer Spring, and say nothing about its connections. */
const NOT_PASSED_ON =
  /^(type|name|enabled|lazy|generateuniquename|embeddeddatabaseconnection|platform|schema\[.*|data(\[.*)?|initiali[sz](e|ationmode)|continueonerror|sqlscriptencoding|separator)$/;

/** Spellings that an environment variable such as SPRING_DATASOURCE_DRIVERCLASSNAME loses. */
const CAMEL_NAMES = [
  'connectionTimeout',
  'driverClassName',
  'idleTimeout',
  'initialSize',
  'maxActive',
  'maxIdle',
  'maximumPoolSize',
  'maxLifetime',
  'maxWait',
  'minIdle',
  'minimumIdle',
];

/** Reads `spring.datasource`: the main data source, and the others of dynamic-datasource or of Druid's master and slave. */
export function readBootDataSources(properties: SpringProperties, load: Load): void {
  const { sources, options } = load;
  const type = properties.get(`${ROOT}.type`)?.value.trim();
  const isUsed = (pool: string): boolean =>
    [`${ROOT}.${pool}`, `${ROOT}.dynamic.${pool}`].some((prefix) => properties.under(prefix).length > 0);
  const pools = [...POOLS.keys()];
  const pool = pools.find((name) => type?.includes(name)) ?? pools.find(isUsed) ?? 'hikari';
  const own = [ROOT, `${ROOT}.${pool}`];
  const hasUrl = (prefix: string): boolean => ['url', 'jdbc-url'].some((key) => properties.get(`${prefix}.${key}`));

  /** Its own keys win over its pool's, and those over the ones that all have. */
  const read = (prefix: string | undefined, isMain: boolean): DeclaredDataSource | undefined => {
    const jndi = properties.get(`${prefix ?? ROOT}.jndi-name`);
    if (jndi?.value)
      return { type: 'JNDI', properties: new Map([['data_source', jndi.value]]), location: jndi.location };
    const common = [...own, `${ROOT}.dynamic.${pool}`].flatMap((each) => entriesUnder(each, properties));
    const entries = [
      ...common.filter(({ name }) => isMain || !ADDRESS.includes(name)),
      ...(prefix === undefined ? [] : [prefix, `${prefix}.${pool}`]).flatMap((each) => entriesUnder(each, properties)),
    ];
    const url = entries.findLast(({ name }) => name === 'url');
    const winners = new Map(entries.map((entry) => [entry.name, entry]));
    const filled = [...winners].map(([name, { value, location }]) => [name, properties.fill(value, location)] as const);
    return url && { type: type || POOLS.get(pool)!, properties: new Map(filled), location: url.location };
  };

  const primary = properties.get(`${ROOT}.dynamic.primary`)?.value ?? 'master';
  // Where several are declared side by side, and what the main one is called there.
  const places: [parent: string, mainNames: string[]][] = [
    [`${ROOT}.dynamic.datasource`, [primary, `${primary}_1`]],
    [`${ROOT}.${pool}`, ['master']],
    [ROOT, own.some(hasUrl) ? [] : ['master', 'primary']],
  ];
  const [parent, mainName] =
    places.flatMap(([place, names]) => names.map((name) => [place, name])).find((key) => hasUrl(key.join('.'))) ?? [];
  sources.mainDataSourceName = mainName;
  for (const name of parent && mainName ? [mainName, ...namesUnder(parent, properties)] : []) {
    const prefix = `${parent}.${name}`;
    // Under Druid's master and slave, one that is switched off falls back to the master.
    const isMain =
      relaxed(name) === relaxed(mainName!) || properties.get(`${prefix}.enabled`)?.value.trim() === 'false';
    sources.namedDataSources.set(name, isMain ? undefined : () => read(prefix, false) ?? withoutUrl(prefix));
  }

  if (!load.readsDataSource) return;
  const main = read(parent && !properties.get(`${ROOT}.jndi-name`)?.value ? `${parent}.${mainName}` : undefined, true);
  if (main) load.declareDataSource(main);
  else if (!options.hasDataSource) reportNoUrl(properties, load);
}

/** The keys below `parent` that have a URL or a JNDI name of their own. */
function namesUnder(parent: string, properties: SpringProperties): string[] {
  const keys = properties.under(parent, { environment: false }).map(({ name }) => name.split('.'));
  const addresses = keys.filter((key) => key.length === 2 && /^((jdbc)?url|jndiname)$/.test(relaxed(key[1]!)));
  return addresses.map(([name]) => name!);
}

function withoutUrl(prefix: string): never {
  throw new ConfigurationError([{ rule: 'no-data-source', message: `${prefix}.url is empty.` }]);
}

function entriesUnder(prefix: string, properties: SpringProperties): Property[] {
  const own = properties.under(prefix).flatMap((entry) => {
    const key = relaxed(entry.name);
    // Deeper keys are another data source's, or those of Druid's monitoring pages.
    if (entry.name.includes('.') || NOT_PASSED_ON.test(key)) return [];
    if (/^(druid|hikari|tomcat|dbcp2|dynamic|master|primary|slave)-/.test(entry.name)) return [];
    if (entry.value === '' && key !== 'password') return [];
    const name = key === 'jdbcurl' ? 'url' : (spelledBy(key, CAMEL_NAMES) ?? camelCase(entry.name));
    return [{ ...entry, name, value: name === 'password' ? entry.value : entry.value.trim() }];
  });
  const forDriver = DRIVER_MAPS.flatMap((map) => properties.under(`${prefix}.${map}`));
  return [...own, ...forDriver.map((entry) => ({ ...entry, name: `driver.${entry.name}` }))];
}

function reportNoUrl(properties: SpringProperties, { problems }: Load): void {
  const other = properties.under(ROOT).find(({ name, value }) => /\.(jdbc)?url$/.test(relaxed(name)) && value !== '');
  if (!other) return;
  const message = `${ROOT}.${other.name} is read by the application's own Java code. Give the dataSource option.`;
  problems.warn('no-data-source', message, other.location);
}
