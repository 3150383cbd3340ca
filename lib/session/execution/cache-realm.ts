import { randomUUID } from 'node:crypto';
import type { DataSource } from '../../drivers/connection';
import { realmOf } from '../../drivers/realm';
import type { Awaitable } from '../../support/values';
import type { UnitOfWork } from '../unit-of-work/unit-of-work';

/** The part of a cache key that keeps factories apart which share a store and an address, but not their tables. */
export class CacheRealm {
  readonly #source: DataSource | undefined;
  #name: string | undefined;

  constructor(source: DataSource | undefined) {
    this.#source = source;
  }

  /** The first time, it runs `first` and then asks the database on the unit's connection. */
  name(unit: UnitOfWork, signal: AbortSignal | undefined, first: () => Awaitable<unknown>): Awaitable<string> {
    const source = this.#source;
    if (this.#name !== undefined || !source) return (this.#name ??= randomUUID());
    return Promise.resolve(first())
      .then(() => unit.send({ mayWrite: false, signal, send: (connection) => realmOf(source, connection, signal) }))
      .then((name) => (this.#name ??= name));
  }
}
