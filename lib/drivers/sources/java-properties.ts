import type { SourceLocation } from '../../base/errors';
import { parseDuration } from '../../base/support/duration';
import { didYouMean } from '../../base/support/suggest';
import type { Isolation } from '../connection';
import type { UrlParameter } from '../url-parameters';
import { splitAt } from './hosts';
import type { ProblemReporter } from './report';

/** Where a property was written, and the key that it had there. */
export interface Origin {
  readonly name: string;
  readonly location: SourceLocation;
}

/** By the values of java.sql.Connection's constants. */
const ISOLATIONS: Readonly<Record<string, Isolation>> = {
  1: 'READ_UNCOMMITTED',
  2: 'READ_COMMITTED',
  4: 'REPEATABLE_READ',
  8: 'SERIALIZABLE',
};

const FOR_DRIVER = /^(?:driver|dataSource)\./;
const INDEX = /\[\d+\]$/;
const keyOf = (name: string): string =>
  name
    .replace(/^(?:druid|hikari|c3p0)\./, '')
    .replace(/[-_]/g, '')
    .toLowerCase();

/** A Java data source's properties, by names of any case. It notes which were read, so that none is ignored silently. */
export class JavaProperties {
  /** What the pool would hand to the JDBC driver. */
  readonly forDriver: UrlParameter[] = [];
  readonly #entries = new Map<string, UrlParameter>();
  readonly #known = new Map<string, string>();
  readonly #report: ProblemReporter;
  readonly #origins: ReadonlyMap<string, Origin>;

  constructor(properties: ReadonlyMap<string, string>, report: ProblemReporter, origins?: ReadonlyMap<string, Origin>) {
    this.#report = report;
    this.#origins = origins ?? new Map();
    for (const [name, value] of properties) {
      const location = origins?.get(name)?.location;
      if (FOR_DRIVER.test(name)) this.forDriver.push([name.replace(FOR_DRIVER, ''), value, location]);
      else this.#entries.set(keyOf(name), [name, value, location]);
    }
    const [, text, location] = this.#find(['connectionProperties', 'connectProperties']) ?? [];
    for (const pair of text?.split(/[;\n]/) ?? []) {
      const [name, value = ''] = splitAt(pair, '=');
      if (name.trim()) this.forDriver.push([name.trim(), value.trim(), location]);
    }
  }

  /** The value under the first of these names that is there. */
  text(...names: string[]): string | undefined {
    return this.#find(names)?.[1];
  }

  /** The items of `name[0]`, `name[1]` and so on, or else the parts of the one value. */
  list(separator: RegExp, ...names: string[]): string[] {
    const whole = this.text(...names);
    const items = names.flatMap((name) => {
      const found: string[] = [];
      for (let item; (item = this.#entries.get(`${keyOf(name)}[${found.length}]`));) found.push(item[1]);
      for (const i of found.keys()) this.#known.set(`${keyOf(name)}[${i}]`, name);
      return found;
    });
    return (items.length > 0 ? items : (whole?.split(separator) ?? [])).filter((item) => item.trim() !== '');
  }

  boolean(...names: string[]): boolean | undefined {
    return this.#read(names, 'true or false', (text) =>
      /^(?:true|on|yes|1)$/i.test(text) ? true : /^(?:false|off|no|0)$/i.test(text) ? false : undefined,
    );
  }

  /** A negative number means no limit. */
  count(...names: string[]): number | undefined {
    const count = this.#read(names, 'a whole number', (text) => (/^-?\d+$/.test(text) ? Number(text) : undefined));
    return count !== undefined && count < 0 ? Infinity : count;
  }

  /** In milliseconds, where 0 means no limit. `unit` is that of a bare number. */
  duration(unit: 'ms' | 's', ...names: string[]): number | undefined {
    const time = this.#read(names, 'a whole number, or a duration such as 30s', (text) => parseDuration(text, unit));
    return time && Math.max(0, Math.ceil(time));
  }

  isolation(...names: string[]): Isolation | undefined {
    const level = this.#read(names, '1, 2, 4, 8 or the name of an isolation level', (text) => {
      const name = text.toUpperCase().replace(/^TRANSACTION_/, '');
      if (name === '-1') return null;
      return Object.entries(ISOLATIONS).find((entry) => entry.includes(name))?.[1];
    });
    return level ?? undefined;
  }

  accept(names: readonly string[]): void {
    for (const name of names) this.#known.set(keyOf(name), name);
  }

  /** The start of a message about a property, and where that goes. */
  about(name: string): { subject: string; report: ProblemReporter } {
    const written = (this.#entries.get(keyOf(name)) ?? this.#entries.get(`${keyOf(name)}[0]`))?.[0] ?? name;
    const origin = this.#origins.get(written);
    const subject = `The data source's property "${origin?.name ?? written}"`;
    return { subject, report: this.#report.at(origin?.location) };
  }

  /** Warns that a property which was read is not carried out. */
  warn(name: string, predicate: string): void {
    const { subject, report } = this.about(name);
    report.warn(`${subject} ${predicate}`, 'ignored-property');
  }

  /** A message for each property that was not read. The items of a list have one between them. */
  unread(): { name: string; message: string; report: ProblemReporter }[] {
    return [...this.#entries]
      .filter(([key]) => !this.#known.has(key) && !this.#isLaterItem(key))
      .map(([, [name]]) => {
        const { subject, report } = this.about(name);
        return { name, report, message: `${subject} is not known.${didYouMean(name, this.#known.values())}` };
      });
  }

  /** Takes lists that have no meaning here. */
  acceptLists(names: readonly string[]): void {
    for (const name of names) this.list(/,/, name);
  }

  #isLaterItem(key: string): boolean {
    const first = key.replace(INDEX, '[0]');
    return first !== key && this.#entries.has(first) && !this.#known.has(first);
  }

  #find(names: readonly string[]): UrlParameter | undefined {
    this.accept(names);
    return names.map((name) => this.#entries.get(keyOf(name))).find(Boolean);
  }

  #read<T>(names: readonly string[], expected: string, parse: (text: string) => T | undefined): T | undefined {
    const [name = '', text = ''] = this.#find(names) ?? [];
    if (text.trim() === '') return undefined;
    const value = parse(text.trim());
    const { subject, report } = this.about(name);
    if (value === undefined) report.error(`${subject} must be ${expected}.`);
    return value;
  }
}
