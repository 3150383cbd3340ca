import type { Problems } from '../../base/errors';
import type { CacheDefinition } from '../../mapping/mapper/definitions';
import { createSharedCache, type CacheEnvironment, type SharedCache } from '../cache';

/** The second-level caches of one factory, by the namespace that declares each. They outlive a reload. */
export class SharedCaches {
  readonly #caches = new Map<string, { readonly cache: SharedCache; readonly spelling: string }>();

  /** While it is set, nothing is read from them or put into them. */
  isSuspended = false;
  #isDistrusted = false;

  constructor(private readonly environment: CacheEnvironment) {}

  /** False also once the connections of the pool may no longer all read the same tables. */
  get isTrusted(): boolean {
    return !this.#isDistrusted && !this.isSuspended;
  }

  get isEmpty(): boolean {
    return this.#caches.size === 0;
  }

  get(namespace: string | undefined): SharedCache | undefined {
    return namespace === undefined ? undefined : this.#caches.get(namespace)?.cache;
  }

  /** Ends all sharing, because a statement has moved a pooled connection to another schema. */
  distrust(statement: string): void {
    if (this.#isDistrusted) return;
    this.#isDistrusted = true;
    this.environment.warn(
      `${statement} changes the schema or role of its connection, so the second-level caches are no longer used. ` +
        'Use SET LOCAL in a transaction, or a data source for each schema.',
    );
  }

  /** Makes those that are new or changed. With any error, it changes nothing. */
  update(definitions: ReadonlyMap<string, CacheDefinition>, problems: Problems): void {
    const made = [...definitions].flatMap(([namespace, definition]) => {
      const spelling = JSON.stringify({ ...definition, location: undefined });
      if (this.#caches.get(namespace)?.spelling === spelling) return [];
      const spec = { ...definition, namespace, properties: new Map(Object.entries(definition.properties)) };
      return [{ namespace, spelling, cache: createSharedCache(spec, this.environment, problems) }];
    });
    for (const entry of made) {
      const dropped = problems.errors.length > 0 ? entry.cache : this.get(entry.namespace);
      if (problems.errors.length === 0) this.#caches.set(entry.namespace, entry);
      void dropped?.close();
    }
  }

  async clear(): Promise<void> {
    await Promise.all([...this.#caches.values()].map(async ({ cache }) => cache.clear()));
  }

  async close(): Promise<void> {
    await Promise.all([...this.#caches.values()].map(async ({ cache }) => cache.close()));
  }
}
