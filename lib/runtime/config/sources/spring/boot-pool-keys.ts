import type { Property } from '../properties-file';
import { camelCase, relaxed } from './keys';
import type { SpringProperties } from './spring-properties';

/** A property of a data source: `name` is the pool's own name for it, and `key` the whole key that gave it. */
export interface PoolEntry extends Property {
  readonly key: string;
}

/** The sections in which pools have their keys. Where nothing names the pool, the first that has keys is it. */
export const POOLS = new Map([
  ['druid', 'com.alibaba.druid.pool.DruidDataSource'],
  ['hikari', 'com.zaxxer.hikari.HikariDataSource'],
  ['tomcat', 'org.apache.tomcat.jdbc.pool.DataSource'],
  ['dbcp2', 'org.apache.commons.dbcp2.BasicDataSource'],
  ['c3p0', 'com.mchange.v2.c3p0.ComboPooledDataSource'],
]);

/** The maps whose entries go to the JDBC driver. */
const DRIVER_MAPS = ['data-source-properties', 'connect-properties', 'connection-properties', 'db-properties'];

/** These name the data source or steer Spring, and say nothing about its connections. */
const NOT_PASSED_ON =
  /^(type|name|enabled?|lazy|p6spy|seata|jndiname|generateuniquename|embeddeddatabaseconnection|platform|schema(\[.*|username|password)|data(\[.*|username|password)?|initiali[sz](e|ationmode)|continueonerror|sqlscriptencoding|separator)$/;

/** Monitoring pages, logs and statistics. Of Druid's firewall, only the rules that are made stricter matter. */
const MONITORING =
  /^(statviewservlet|webstatfilter|aoppatterns|healthcheckproperties|(filter\.?)?(stat|slf4j|log4j2?|commonslog|wall|config)\.)/;

/** What changes the rows that a connection reads, or whether it may write. */
const BEHAVIOUR =
  /^(driver\.|connect(ion)?properties|(default|is)?(schema|catalog|readonly|transactionisolation)|.*init.*sql)/;

export const changesBehaviour = ({ name }: PoolEntry): boolean => BEHAVIOUR.test(relaxed(name));

/** The properties right below a prefix, and those of its maps for the driver. */
export function entriesUnder(prefix: string, properties: SpringProperties): PoolEntry[] {
  const own = properties.under(prefix).flatMap((entry) => {
    const key = relaxed(entry.name);
    if (entry.name.includes('.') || NOT_PASSED_ON.test(key) || MONITORING.test(key)) return [];
    // From a variable, a deeper key has dashes in place of its dots.
    if (/^(druid|hikari|tomcat|dbcp2|dynamic|master|primary|slave|filter|\d+)-/.test(entry.name)) return [];
    if (DRIVER_MAPS.some((map) => key.startsWith(relaxed(map)) && key !== relaxed(map))) return [];
    if (entry.value === '' && key !== 'password' && !key.endsWith(']')) return [];
    const name = key === 'jdbcurl' ? 'url' : key === 'driverclassname' ? 'driverClassName' : camelCase(entry.name);
    const value = name === 'password' ? entry.value : entry.value.trim();
    return [{ ...entry, name, value, key: `${prefix}.${entry.name}` }];
  });
  const forDriver = DRIVER_MAPS.flatMap((map) =>
    properties
      .under(`${prefix}.${map}`)
      .map((entry) => ({ ...entry, name: `driver.${entry.name}`, key: `${prefix}.${map}.${entry.name}` })),
  );
  return [...own, ...forDriver];
}

/** Of two sections that set a property, the later wins. A list is replaced whole. */
export function winnersOf(sections: readonly (readonly PoolEntry[])[]): PoolEntry[] {
  const idOf = ({ name }: PoolEntry): string => relaxed(name).replace(/\[\d+\]$/, '');
  return sections.reduce<PoolEntry[]>((winners, section) => {
    const ids = new Set(section.map(idOf));
    return [...winners.filter((entry) => !ids.has(idOf(entry))), ...section];
  }, []);
}

/** The keys further below a prefix that nothing reads, and that may matter. `others` are read as sections of their own. */
export function unreadUnder(prefix: string, others: readonly string[], properties: SpringProperties): Property[] {
  const read = [...others, ...DRIVER_MAPS].map(relaxed);
  return properties.under(prefix, { environment: false }).filter((entry) => {
    const key = relaxed(entry.name);
    if (!key.includes('.') || read.includes(key.split('.')[0]!) || entry.value === '') return false;
    if (/^(filter\.)?wall\./.test(key)) return tightensFirewall(key, entry.value.trim());
    return !MONITORING.test(key) && !/^init\.(continueonerror|separator)$/.test(key) && !isOff(key, entry.value);
  });
}

const isOff = (key: string, value: string): boolean => key.endsWith('.enabled') && value.trim() === 'false';

/** Druid's firewall can refuse statements, and add a tenant's column to them. */
function tightensFirewall(key: string, value: string): boolean {
  if (/\.(tenant|deny|readonlytables|selectlimit)/.test(key)) return true;
  return /(delete|update)where(none|alwaytrue)check$/.test(key)
    ? value === 'true'
    : /\.(insert|update|delete|truncate|replace|merge|call|\w+table)allow$/.test(key) && value === 'false';
}
