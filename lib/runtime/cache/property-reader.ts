import { CacheError } from '../../base/errors';
import { didYouMean } from '../../base/support/suggest';

/** Reads a cache's properties, and knows which of them nothing asked for. */
export class PropertyReader {
  readonly #asked = new Set<string>();

  constructor(private readonly properties: ReadonlyMap<string, string>) {}

  /** An empty value counts as none. */
  text(name: string): string | undefined {
    this.#asked.add(name);
    return this.properties.get(name) || undefined;
  }

  count(name: string): number | undefined {
    const text = this.text(name)?.trim();
    if (text === undefined) return undefined;
    if (!/^\d{1,15}$/.test(text)) throw new CacheError(`the property "${name}" must be a whole number, 0 or more.`);
    return Number(text);
  }

  /** In milliseconds. Java's adapters write 0 for no limit. */
  seconds(name: string): number | undefined {
    return (this.count(name) ?? 0) * 1000 || undefined;
  }

  unread(): Map<string, string> {
    return new Map([...this.properties].filter(([name]) => !this.#asked.has(name)));
  }

  warnOfUnread(warn: (message: string) => void): void {
    for (const name of this.unread().keys()) {
      warn(`the property "${name}" has no effect.${didYouMean(name, this.#asked)}`);
    }
  }
}
