import type { Load } from '../load';
import { changesBehaviour, entriesUnder, unreadUnder, type PoolEntry } from './boot-pool-keys';
import { DYNAMIC_SOURCES, POOL_NAMES, ROOT, type DataSourceKeys } from './data-source-keys';
import { DYNAMIC, reportDynamicKeys } from './dynamic-datasource';
import { relaxed } from './keys';
import type { SpringProperties } from './spring-properties';

/** Warns of the keys under `spring.datasource` that no data source takes. The others are checked as each is set up. */
export class UnreadKeys {
  readonly #keys: DataSourceKeys;
  readonly #properties: SpringProperties;
  readonly #load: Load;

  constructor(keys: DataSourceKeys, properties: SpringProperties, load: Load) {
    this.#keys = keys;
    this.#properties = properties;
    this.#load = load;
  }

  report(hasMain: boolean): void {
    const { family } = this.#keys;
    const members = family?.names.map((name) => `${family.parent}.${name}`) ?? [];
    if (this.#keys.isDynamic) {
      reportDynamicKeys(this.#properties, this.#load);
      this.#reportDynamicSources(members, hasMain);
    }
    if (!family && hasMain) this.#reportBesideUrl();
    for (const prefix of [ROOT, ...members]) {
      const { pool } = this.#keys.poolOf(prefix === ROOT ? undefined : prefix);
      for (const section of [prefix, `${prefix}.${pool}`, ...(this.#keys.isDynamic ? [`${DYNAMIC}.${pool}`] : [])]) {
        const others = [...POOL_NAMES, 'dynamic', ...(section === family?.parent ? family.names : [])];
        this.#reportDeeper(section, others, hasMain);
      }
      const sections =
        this.#keys.isDynamic && prefix === ROOT ? [] : this.#keys.isDynamic ? [DYNAMIC, prefix] : [prefix];
      for (const other of POOL_NAMES.filter((name) => name !== pool)) {
        const entries = sections.flatMap((each) => this.#entries(`${each}.${other}`));
        const isTaken = members.some((member) => this.#keys.poolOf(member).pool === other);
        const entry = entries.find((each) => changesBehaviour(each) || each.name === 'url');
        if (entry && !(isTaken && entry.key.startsWith(`${DYNAMIC}.${other}`)))
          this.#ignored(entry, `The pool is taken to be ${pool}, and the key "type" can name another.`);
      }
    }
  }

  /** Spring Boot hands a pool only the keys of its own section. Java code that binds them all is usual with Druid. */
  #reportBesideUrl(): void {
    const { pool } = this.#keys.poolOf(undefined);
    if (pool === 'druid' || this.#properties.written(`${ROOT}.jdbc-url`)) return;
    for (const entry of this.#entries(ROOT).filter(changesBehaviour)) {
      if (/^druid\.|\.sql$|^classpath/.test(entry.value)) continue;
      const message = `${entry.key} has an effect here, but Spring Boot passes it over. Move it under ${ROOT}.${pool}, or take it out.`;
      this.#load.problems.warn('doubtful-property', message, entry.location);
    }
  }

  #reportDynamicSources(members: readonly string[], hasMain: boolean): void {
    if (this.#keys.family!.mainName === undefined) {
      const primary = this.#properties.get(`${DYNAMIC}.primary`);
      const outcome = hasMain ? `${ROOT}.url is the main data source` : 'there is no main data source';
      const message = `${DYNAMIC_SOURCES} has no "${primary?.value ?? 'master'}", so ${outcome}. Name one of ${this.#keys.family!.names.join(', ')} in ${DYNAMIC}.primary.`;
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
    this.#load.problems.warn('ignored-property', `${key} has no effect. ${advice}`.trimEnd(), location, key);
  }

  #entries(prefix: string): PoolEntry[] {
    return entriesUnder(prefix, this.#properties);
  }
}
