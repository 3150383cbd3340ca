import { randomUUID } from 'node:crypto';
import type { DataSource } from '../../drivers/connection';
import { realmOf } from '../../drivers/realm';
import type { Awaitable } from '../../support/values';
import type { CallOptions } from '../sql-session';
import type { UnitOfWork } from '../unit-of-work/unit-of-work';
import { signalFor } from './round-trips';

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

  /** The first time, it runs `first` and then asks the database on the unit's connection. */
  name(unit: UnitOfWork, options: CallOptions, first: () => Awaitable<unknown>): Awaitable<string> {
    const source = this.#source;
    if (this.#name !== undefined || !source) return (this.#name ??= randomUUID());
    const signal = signalFor(unit, options);
    return Promise.resolve(first())
      .then(() => unit.send({ mayWrite: false, signal, send: (connection) => realmOf(source, connection, signal) }))
      .then((name) => (this.#name ??= this.own + name));
  }
}
