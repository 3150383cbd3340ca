import { ConfigurationError } from '../../../errors';
import type { Load } from '../load';
import type { DeclaredDataSource } from '../types';
import { changesBehaviour, entriesUnder, POOLS, unreadUnder, winnersOf, type PoolEntry } from './boot-pool-keys';
import { DYNAMIC, isDynamicOn, reportDynamicKeys } from './dynamic-datasource';
import { relaxed } from './keys';
import type { SpringProperties } from './spring-properties';

const ROOT = 'spring.datasource';
const DYNAMIC_SOURCES = `${DYNAMIC}.datasource`;
const POOL_NAMES = [...POOLS.keys()];

/** What a further data source never takes from the main one. */
const ADDRESS = ['url', 'username', 'password', 'driverClassName'];

/** Data sources that are declared side by side. */
interface Family {
  readonly parent: string;
  readonly names: readonly string[];
  /** Undefined where `spring.datasource` itself is the main one. */
  readonly mainName: string | undefined;
}

/** Reads `spring.datasource`: the main data source, and the others of dynamic-datasource or of Druid's master and slave. */
export function readBootDataSources(properties: SpringProperties, load: Load): void {
  const { sources, options } = load;
  const reader = new DataSourceKeys(properties, load);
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
  if (!options.hasDataSource) reader.reportUnread(main !== undefined);
}

class DataSourceKeys {
  readonly family: Family | undefined;
  readonly #properties: SpringProperties;
  readonly #load: Load;
  readonly #isDynamic: boolean;

  constructor(properties: SpringProperties, load: Load) {
    this.#properties = properties;
    this.#load = load;
    const names = isDynamicOn(properties) ? this.#namesUnder(DYNAMIC_SOURCES) : [];
    this.#isDynamic = names.length > 0;
    this.family = this.#isDynamic ? this.#dynamicFamily(names) : this.#plainFamily();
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
    const { pool, type } = this.#poolOf(prefix);
    const isDynamic = this.#isDynamic && prefix !== undefined;
    const isShared = (entry: PoolEntry): boolean =>
      (isMain || !ADDRESS.includes(entry.name)) && !(isDynamic && changesBehaviour(entry));
    const own = [...(isDynamic ? [`${DYNAMIC}.${pool}`] : []), ...(prefix ? [prefix, `${prefix}.${pool}`] : [])];
    const winners = winnersOf([
      ...[ROOT, `${ROOT}.${pool}`].map((each) => this.#entries(each).filter(isShared)),
      ...own.map((each) => this.#entries(each)),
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

  /** Warns of the keys that no data source takes. Those that one takes are checked when it is set up. */
  reportUnread(hasMain: boolean): void {
    const { family } = this;
    const members = family?.names.map((name) => `${family.parent}.${name}`) ?? [];
    if (this.#isDynamic) {
      reportDynamicKeys(this.#properties, this.#load);
      this.#reportDynamicSources(members, hasMain);
    }
    if (!family && hasMain) this.#reportBesideUrl();
    for (const prefix of [ROOT, ...members]) {
      const { pool } = this.#poolOf(prefix === ROOT ? undefined : prefix);
      for (const section of [prefix, `${prefix}.${pool}`, ...(this.#isDynamic ? [`${DYNAMIC}.${pool}`] : [])]) {
        const others = [...POOL_NAMES, 'dynamic', ...(section === family?.parent ? family.names : [])];
        this.#reportDeeper(section, others, hasMain);
      }
      const sections = this.#isDynamic && prefix === ROOT ? [] : this.#isDynamic ? [DYNAMIC, prefix] : [prefix];
      for (const other of POOL_NAMES.filter((name) => name !== pool)) {
        const entries = sections.flatMap((each) => this.#entries(`${each}.${other}`));
        const isTaken = members.some((member) => this.#poolOf(member).pool === other);
        const entry = entries.find((each) => changesBehaviour(each) || each.name === 'url');
        if (entry && !(isTaken && entry.key.startsWith(`${DYNAMIC}.${other}`)))
          this.#ignored(entry, `The pool is taken to be ${pool}, and the key "type" can name another.`);
      }
    }
  }

  /** Spring Boot hands a pool only the keys of its own section. Java code that binds them all is usual with Druid. */
  #reportBesideUrl(): void {
    const { pool } = this.#poolOf(undefined);
    if (pool === 'druid' || this.#properties.written(`${ROOT}.jdbc-url`)) return;
    for (const entry of this.#entries(ROOT).filter(changesBehaviour)) {
      if (/^druid\.|\.sql$|^classpath/.test(entry.value)) continue;
      const message = `${entry.key} has an effect here, but Spring Boot passes it over. Move it under ${ROOT}.${pool}, or take it out.`;
      this.#load.problems.warn('doubtful-property', message, entry.location);
    }
  }

  #reportDynamicSources(members: readonly string[], hasMain: boolean): void {
    if (this.family!.mainName === undefined) {
      const primary = this.#properties.get(`${DYNAMIC}.primary`);
      const outcome = hasMain ? `${ROOT}.url is the main data source` : 'there is no main data source';
      const message = `${DYNAMIC_SOURCES} has no "${primary?.value ?? 'master'}", so ${outcome}. Name one of ${this.family!.names.join(', ')} in ${DYNAMIC}.primary.`;
      const { location } = primary ?? this.#properties.under(DYNAMIC_SOURCES)[0]!;
      this.#load.problems.warn('no-data-source', message, location);
    } else {
      const entries = [ROOT, ...POOL_NAMES.map((pool) => `${ROOT}.${pool}`)].flatMap((each) => this.#entries(each));
      const entry = entries
        .filter(changesBehaviour)
        .find(({ name, value }) => !/^(driver\.)?druid\./.test(name) && !/^druid\./.test(value));
      if (entry) this.#ignored(entry, `As in Java, dynamic-datasource reads only the keys under ${DYNAMIC}.`);
    }
    for (const key of members.map((member) => `${member}.enabled`)) {
      if (this.#properties.flag(key) !== false) continue;
      const message = `${key} sends this data source's calls to the main one. Java has no such key, and uses it all the same.`;
      this.#load.problems.warn('ignored-property', message, this.#properties.get(key)!.location);
    }
  }

  /** One warning for each section below this one. */
  #reportDeeper(section: string, others: readonly string[], hasMain: boolean): void {
    const entries = unreadUnder(section, others, this.#properties);
    const groupOf = (name: string): string =>
      /^filter\./.test(name) ? name.split('.', 2).join('.') : name.split('.')[0]!;
    for (const group of new Set(entries.map(({ name }) => groupOf(name)))) {
      const own = entries.filter(({ name }) => groupOf(name) === group);
      const url = own.find(({ name }) => /\.(jdbc)?url$/.test(relaxed(name)));
      const key = `${section}.${(url ?? own[0]!).name}`;
      if (!url) this.#ignored({ ...own[0]!, key }, group === 'init' ? 'Scripts are not run.' : '');
      else if (!Object.hasOwn(this.#load.options.dataSources ?? {}, group)) {
        const advice = hasMain
          ? `Its mappers use the main data source, until you give "${group}" in the dataSources option and choose it.`
          : 'Give the dataSource option.';
        const message = `${key} is read by the application's own Java code. ${advice}`;
        this.#load.problems.warn('no-data-source', message, url.location);
      }
    }
    const named = hasMain
      ? undefined
      : this.#entries(section).find(({ name }) => /^(dataSource|driver\.url$)/.test(name));
    if (named) this.#ignored(named, 'The data source needs a url. Add one, or give the dataSource option.');
  }

  #ignored({ key, location }: PoolEntry, advice: string): void {
    this.#load.problems.warn('ignored-property', `${key} has no effect. ${advice}`.trimEnd(), location);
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
    const own = `${ROOT}.${this.#poolOf(undefined).pool}`;
    const places: [parent: string, mainName: string][] = [[own, 'master']];
    if (![ROOT, own].some((each) => this.#hasUrl(each))) places.push([ROOT, 'master'], [ROOT, 'primary']);
    const [parent, mainName] = places.find((place) => this.#hasUrl(place.join('.'))) ?? [];
    if (parent === undefined || mainName === undefined) return undefined;
    const others = this.#namesUnder(parent).filter((name) => relaxed(name) !== mainName);
    return { parent, mainName, names: [mainName, ...others] };
  }

  #poolOf(prefix: string | undefined): { pool: string; type: string } {
    const properties = this.#properties;
    const type = [prefix ?? ROOT, ROOT].map((each) => properties.get(`${each}.type`)?.value.trim()).find(Boolean);
    const usedIn = (...parents: string[]): string | undefined =>
      POOL_NAMES.find((name) => parents.some((parent) => properties.under(`${parent}.${name}`).length > 0));
    const used = (prefix && usedIn(prefix, ...(this.#isDynamic ? [DYNAMIC] : []))) ?? usedIn(ROOT);
    const isNamed = (name: string): boolean => type?.toLowerCase().includes(name) ?? false;
    // dynamic-datasource does not read the type that Spring's own data source has.
    const hasOwnType = !this.#isDynamic || !prefix || properties.get(`${prefix}.type`) !== undefined;
    const named = POOL_NAMES.find(isNamed);
    const pool = (hasOwnType ? named : undefined) ?? used ?? named ?? 'hikari';
    return { pool, type: (hasOwnType && type) || POOLS.get(pool)! };
  }

  #entries(prefix: string): PoolEntry[] {
    return entriesUnder(prefix, this.#properties);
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

function withoutUrl(prefix: string): never {
  throw new ConfigurationError([{ rule: 'no-data-source', message: `${prefix}.url is empty.` }]);
}
