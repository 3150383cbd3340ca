import type { Problems, SourceLocation } from '../base/errors';
import { didYouMean } from '../base/support/suggest';

/** A URL's parameters, by names of any case. It notes which were read, so that none is ignored silently. */
export class UrlParameters {
  readonly #entries = new Map<string, { name: string; value: string; location: SourceLocation | undefined }>();
  readonly #known = new Map<string, string>();
  readonly #problems: Problems;
  readonly #location: SourceLocation | undefined;

  /** Of two entries with one name, the later wins. */
  constructor(entries: Iterable<UrlParameter>, problems: Problems, location?: SourceLocation) {
    for (const [name, value, own = location] of entries)
      this.#entries.set(name.toLowerCase(), { name, value, location: own });
    this.#problems = problems;
    this.#location = location;
  }

  /** The value under the first of these names that is there. */
  text(...names: string[]): string | undefined {
    this.accept(names);
    return names.map((name) => this.#entries.get(name.toLowerCase())?.value).find((value) => value !== undefined);
  }

  /** A name with no value is true. */
  boolean(...names: string[]): boolean | undefined {
    const value = this.text(...names);
    if (value === undefined) return undefined;
    if (/^(?:true|yes|on|1|)$/i.test(value)) return true;
    if (/^(?:false|no|off|0)$/i.test(value)) return false;
    return this.#refuse(names, 'true or false');
  }

  /** Zero or more. */
  integer(...names: string[]): number | undefined {
    const value = this.text(...names);
    if (value === undefined) return undefined;
    return /^\d{1,15}$/.test(value) ? Number(value) : this.#refuse(names, 'a whole number');
  }

  /** Case, `_` and `-` don't matter. */
  choice<T extends string>(name: string, choices: readonly T[]): T | undefined {
    const value = this.text(name);
    if (value === undefined) return undefined;
    const plain = (text: string): string => text.replace(/[-_]/g, '').toLowerCase();
    return choices.find((each) => plain(each) === plain(value)) ?? this.#refuse([name], `one of ${choices.join(', ')}`);
  }

  /** Takes parameters that have no meaning here. */
  accept(names: Iterable<string>): void {
    for (const name of names) this.#known.set(name.toLowerCase(), name);
  }

  /** Fails the load. */
  error(message: string): void {
    this.#problems.error('data-source', message, this.#location);
  }

  warn(message: string): void {
    this.#problems.warn('data-source', message, this.#location);
  }

  /** An unknown name that looks like a demand for TLS fails the load, since going on would drop it. */
  reportUnread(): void {
    for (const [key, { name, location }] of this.#entries) {
      if (this.#known.has(key)) continue;
      // A stray `&` in a password leaves the rest of it here, looking like a name with no value.
      const shown = /^[\w.-]{1,60}$/.test(name) && this.#entries.get(key)?.value !== '' ? ` "${name}"` : '';
      const unknown = `The connection parameter${shown} is not known`;
      const hint = didYouMean(name, this.#known.values());
      if (/^(?:use|require|enabled?)?(?:ssl|tls)|(?:SSL|Ssl|TLS|Tls)/.test(name) || /^(?:use)?ssl/.test(key)) {
        this.#problems.error('data-source', `${unknown}, and going on without it could weaken TLS.${hint}`, location);
      } else {
        this.#problems.warn('unknown-connection-parameter', `${unknown}, and has no effect.${hint}`, location);
      }
    }
  }

  #refuse(names: readonly string[], expected: string): undefined {
    const name = names.find((each) => this.#entries.has(each.toLowerCase()));
    this.error(`The connection parameter "${name}" must be ${expected}.`);
    return undefined;
  }
}

export type UrlParameter = readonly [name: string, value: string, location?: SourceLocation | undefined];
