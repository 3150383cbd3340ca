import { formatLocation, messageOf } from '../../base/errors';
import type { CacheEnvironment, CacheSpec } from './spec';

const MAX_TOPICS = 100;

/** One cache's warnings while it runs. A cache that fails costs speed, so it never fails a call. */
export class CacheWarnings {
  readonly #topics = new Set<string>();

  constructor(
    private readonly spec: Pick<CacheSpec, 'namespace' | 'location'>,
    private readonly environment: Pick<CacheEnvironment, 'warn'>,
  ) {}

  warn(message: string): void {
    try {
      this.environment.warn(`${formatLocation(this.spec.location)}: The cache of ${this.spec.namespace}: ${message}`);
    } catch {
      // A listener that throws must not stop a commit halfway, which would leave the cache switched off or stale.
    }
  }

  once(topic: string, message: string): void {
    if (this.#topics.has(topic) || this.#topics.size >= MAX_TOPICS) return;
    this.#topics.add(topic);
    this.warn(message);
  }

  notCached(error: unknown): void {
    this.once(messageOf(error), `a result is not cached, because ${messageOf(error)}.`);
  }
}
