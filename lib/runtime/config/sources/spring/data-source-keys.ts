import type { DeclaredDataSource } from '../types';
import { changesBehaviour, entriesUnder, POOLS, winnersOf, type PoolEntry } from './boot-pool-keys';
import { DYNAMIC, isDynamicOn } from './dynamic-datasource';
import { relaxed } from './keys';
import type { SpringProperties } from './spring-properties';

export const ROOT = 'spring.datasource';
export const DYNAMIC_SOURCES = `${DYNAMIC}.datasource`;
export const POOL_NAMES = [...POOLS.keys()];

/** What a further data source never takes from the main one. */
const ADDRESS = ['url', 'username', 'password', 'driverClassName'];

/** Data sources that are declared side by side. */
interface Family {
  readonly parent: string;
  readonly names: readonly string[];
  /** Undefined where `spring.datasource` itself is the main one. */
  readonly mainName: string | undefined;
}

/** Which data sources `spring.datasource` declares, and which keys each of them takes. */
export class DataSourceKeys {
  readonly family: Family | undefined;
  readonly #properties: SpringProperties;
  readonly isDynamic: boolean;

  constructor(properties: SpringProperties) {
    this.#properties = properties;
    const names = isDynamicOn(properties) ? this.#namesUnder(DYNAMIC_SOURCES) : [];
    this.isDynamic = names.length > 0;
    this.family = this.isDynamic ? this.#dynamicFamily(names) : this.#plainFamily();
  }

  jndiName(prefix: string): DeclaredDataSource | undefined {
    const jndi = this.#properties.get(`${prefix}.jndi-name`);
    if (!jndi?.value || jndi.value === 'false') return undefined;
    return { type: 'JNDI', properties: new Map([['data_source', jndi.value]]), location: jndi.location };
  }

  /** Its own keys win over its pool's, and those over the ones that all have. */
  read(prefix: string | undefined, isMain: boolean): DeclaredDataSource | undefined {
    const jndi = this.jndiName(prefix ?? ROOT);
    if (jndi) return jndi;
    const { pool, type } = this.poolOf(prefix);
    const isDynamic = this.isDynamic && prefix !== undefined;
    const isShared = (entry: PoolEntry): boolean =>
      (isMain || !ADDRESS.includes(entry.name)) && !(isDynamic && changesBehaviour(entry));
    const own = [...(isDynamic ? [`${DYNAMIC}.${pool}`] : []), ...(prefix ? [prefix, `${prefix}.${pool}`] : [])];
    const winners = winnersOf([
      ...[ROOT, `${ROOT}.${pool}`].map((each) => entriesUnder(each, this.#properties).filter(isShared)),
      ...own.map((each) => entriesUnder(each, this.#properties)),
    ]);
    const url = winners.findLast(({ name }) => name === 'url');
    if (!url) return undefined;
    // To Spring Boot, this key is no pool's, so it does not win over the URL as the pool's does.
    const loses = (entry: PoolEntry): boolean =>
      entry.key === `${ROOT}.schema` && /currentSchema=/i.test(this.#properties.filled(url).value);
    const entries = winners.filter((entry) => !loses(entry));
    return {
      type,
      properties: new Map(entries.map((entry) => [entry.name, this.#properties.filled(entry).value])),
      origins: new Map(entries.map(({ name, key, location }) => [name, { name: key, location }])),
      location: url.location,
    };
  }

  /** `primary` names a data source, or else a group, whose first member is then the main one. */
  #dynamicFamily(names: readonly string[]): Family {
    const primary = relaxed(this.#properties.get(`${DYNAMIC}.primary`)?.value.trim() ?? 'master');
    const mainName =
      names.find((name) => relaxed(name) === primary) ??
      names.find((name) => relaxed(name) === `${primary}1`) ??
      names.find((name) => relaxed(name.split('_')[0]!) === primary);
    return { parent: DYNAMIC_SOURCES, names, mainName };
  }

  #plainFamily(): Family | undefined {
    const own = `${ROOT}.${this.poolOf(undefined).pool}`;
    const places: [parent: string, mainName: string][] = [[own, 'master']];
    if (![ROOT, own].some((each) => this.#hasUrl(each))) places.push([ROOT, 'master'], [ROOT, 'primary']);
    const [parent, mainName] = places.find((place) => this.#hasUrl(place.join('.'))) ?? [];
    if (parent === undefined || mainName === undefined) return undefined;
    const others = this.#namesUnder(parent).filter((name) => relaxed(name) !== mainName);
    return { parent, mainName, names: [mainName, ...others] };
  }

  poolOf(prefix: string | undefined): { pool: string; type: string } {
    const properties = this.#properties;
    const type = [prefix ?? ROOT, ROOT].map((each) => properties.get(`${each}.type`)?.value.trim()).find(Boolean);
    const usedIn = (...parents: string[]): string | undefined =>
      POOL_NAMES.find((name) => parents.some((parent) => properties.under(`${parent}.${name}`).length > 0));
    const used = (prefix && usedIn(prefix, ...(this.isDynamic ? [DYNAMIC] : []))) ?? usedIn(ROOT);
    const isNamed = (name: string): boolean => type?.toLowerCase().includes(name) ?? false;
    // dynamic-datasource does not read the type that Spring's own data source has.
    const hasOwnType = !this.isDynamic || !prefix || properties.get(`${prefix}.type`) !== undefined;
    const named = POOL_NAMES.find(isNamed);
    const pool = (hasOwnType ? named : undefined) ?? used ?? named ?? 'hikari';
    return { pool, type: (hasOwnType && type) || POOLS.get(pool)! };
  }

  #hasUrl(prefix: string): boolean {
    return ['url', 'jdbc-url'].some((key) => this.#properties.written(`${prefix}.${key}`));
  }

  /** The keys below `parent` that have a URL or a JNDI name of their own, if only in a variable. */
  #namesUnder(parent: string): string[] {
    const names = this.#properties.under(parent).flatMap(({ name }) => {
      const inFile = /^([^.]+)\.(?:(?:jdbc[-_]?)?url|jndi[-_]?name)$/i.exec(name)?.[1];
      const inVariable = /^([^.]+?)-(?:(?:jdbc-?)?url|jndi-?name)$/.exec(name)?.[1];
      return inFile ?? (inVariable === undefined || inVariable === 'jdbc' ? [] : this.#spelt(parent, inVariable));
    });
    return [...new Set(names)];
  }

  /** A file may have the other keys of a data source whose URL is in a variable. */
  #spelt(parent: string, words: string): string {
    const inFiles = this.#properties.under(parent, { environment: false }).map(({ name }) => name.split('.')[0]!);
    return inFiles.find((name) => relaxed(name) === relaxed(words)) ?? words.replaceAll('-', '_');
  }
}
