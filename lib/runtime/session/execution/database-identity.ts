import { randomUUID } from 'node:crypto';
import type { Awaitable } from '../../../base/support/values';
import type { DataSource } from '../../../drivers/connection';

/**
 * The part of a cache key that says which database and schema were read. It keeps apart a factory's data sources, and
 * factories that share a store and an address but not their tables. The data sources share each cache, so that a write
 * on one clears what was read from its replica.
 */
export class DatabaseIdentity {
  /** Tells apart the data sources of one factory, with no query. Empty for the main one. */
  readonly own: string;
  readonly #source: DataSource | undefined;
  #name: string | undefined;

  constructor(source: DataSource | undefined, name: string | undefined) {
    this.own = name === undefined ? '' : JSON.stringify([name, source?.productName, source?.address]);
    this.#source = source;
  }

  /** The first time, it has `ask` query the database. */
  name(ask: (source: DataSource) => Promise<string>): Awaitable<string> {
    const source = this.#source;
    if (this.#name !== undefined || !source) return (this.#name ??= randomUUID());
    return ask(source).then((name) => (this.#name ??= this.own + name));
  }
}
