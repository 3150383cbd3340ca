import { randomUUID } from 'node:crypto';
import type { DataSource } from '../../drivers/connection';
import type { Awaitable } from '../../support/values';

/**
 * The part of a cache key that keeps a factory's data sources apart, and factories that share a store and an address
 * but not their tables. The data sources share each cache, so that a write on one clears what was read from its replica.
 */
export class DatabaseIdentity {
  /** Enough within one factory. Empty for its main data source. */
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
