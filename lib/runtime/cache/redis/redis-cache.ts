import { CacheError } from '../../../base/errors';
import { faultsOf, positiveNumber, text, type Check } from '../../../base/support/option-checks';
import type { CacheFactory } from '../cache';
import { PropertyReader } from '../property-reader';
import { clientSource, type RedisConnection } from './client-source';
import { GuardedClient } from './guarded-client';
import { RedisStore } from './redis-store';

/** The options of `redisCache`. */
export interface RedisCacheOptions {
  /** What every key starts with. Default: `batisjs:`. */
  readonly prefix?: string | undefined;
  /** Milliseconds to wait for Redis before going to the database. Default: 1,000. */
  readonly timeout?: number | undefined;
  /** Results kept for each namespace whose `<cache>` has no `size`. Default: 10,000. */
  readonly size?: number | undefined;
  /** Milliseconds between flushes, for each namespace whose `<cache>` gives none. Default: never. */
  readonly flushInterval?: number | undefined;
}

const CHECKS: Record<keyof RedisCacheOptions, Check> = {
  prefix: text,
  timeout: positiveNumber,
  size: positiveNumber,
  flushInterval: positiveNumber,
};

/**
 * A stand-in for the `caches` option that keeps the second-level cache on Redis. It connects on first use. A
 * connection that it opened closes with the session factory; the application's own client stays open.
 *
 * @example
 * await createSqlSessionFactory({
 *   config,
 *   caches: { 'org.mybatis.caches.redis.RedisCache': redisCache('redis://127.0.0.1:6379', { prefix: 'shop:' }) },
 * });
 */
export function redisCache(connection: RedisConnection, options: RedisCacheOptions = {}): CacheFactory {
  const [fault] = faultsOf(options, CHECKS, 'redisCache', (name) => `The redisCache option "${name}"`);
  if (fault) throw new CacheError(fault);
  const { prefix = 'batisjs:', timeout = 1000 } = options;
  const guarded = new GuardedClient(clientSource(connection, timeout), timeout);
  return ({ namespace, properties, eviction = 'LRU', size, flushInterval, warn }) => {
    const reader = new PropertyReader(new Map(Object.entries(properties)));
    const expiry = reader.seconds('timeout');
    reader.warnOfUnread(warn);
    if (eviction !== 'LRU' && eviction !== 'FIFO') warn(`on Redis, eviction ${eviction} is served as LRU.`);
    return new RedisStore(guarded, {
      base: `${prefix}{${namespace}}`,
      size: size ?? options.size ?? 10_000,
      flushInterval: flushInterval ?? expiry ?? options.flushInterval,
      firstInFirstOut: eviction === 'FIFO',
      warn,
    });
  };
}
