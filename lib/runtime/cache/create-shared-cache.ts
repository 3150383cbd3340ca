import { CacheError, messageOf, type Problems } from '../../base/errors';
import { didYouMean } from '../../base/support/suggest';
import { isObject } from '../../base/support/values';
import {
  DEFAULT_SIZE,
  EHCACHE_BLOCKING,
  evictionNamed,
  IN_MEMORY_TYPES,
  memoryOptions,
  PERPETUAL,
} from './built-in-types';
import type { Cache, CacheFactory } from './cache';
import { KeyLocks } from './key-locks';
import { MemoryStore } from './memory-store';
import { PropertyReader } from './property-reader';
import { JAVA_REDIS_CACHE, javaRedisAdapter } from './redis/java-adapter';
import { RedisStore } from './redis/redis-store';
import { SharedCache } from './shared-cache';
import type { CacheEnvironment, CacheSpec } from './spec';
import { TextStore } from './text-store';
import { CacheWarnings } from './warnings';

const DEFAULT_BLOCKING_TIMEOUT = 3000;
const DEFAULT_STORE_TIMEOUT = 3000;

/** Opens nothing. A cache that can't be made is reported to `problems`, and one that holds nothing takes its place. */
export function createSharedCache(spec: CacheSpec, environment: CacheEnvironment, problems: Problems): SharedCache {
  const warnings = new CacheWarnings(spec, environment);
  try {
    const cache = build(spec, environment, problems, warnings);
    if (cache) return cache;
  } catch (error) {
    problems.error('invalid-cache', `The cache of ${spec.namespace}: ${messageOf(error)}`, spec.location);
  }
  const empty = new MemoryStore({ eviction: 'LRU', size: 0 });
  return new SharedCache(empty, { readOnly: true, capacity: 0, locks: undefined, warnings });
}

function build(
  written: CacheSpec,
  environment: CacheEnvironment,
  problems: Problems,
  warnings: CacheWarnings,
): SharedCache | undefined {
  const { namespace, readOnly, size, flushInterval, location } = written;
  for (const [name, value] of Object.entries({ size, flushInterval })) {
    if (value !== undefined && !(Number.isInteger(value) && value >= 0)) {
      throw new CacheError(`${name} must be a whole number, 0 or more.`);
    }
  }
  const spec = { ...written, eviction: written.eviction && environment.resolveAlias(written.eviction) };
  const type = javaName(spec.type ?? PERPETUAL, environment);
  const properties = new PropertyReader(spec.properties);
  const blocking = spec.blocking || type === EHCACHE_BLOCKING;
  const locks = blocking ? new KeyLocks(properties.count('blockingTimeout') ?? DEFAULT_BLOCKING_TIMEOUT) : undefined;
  const warnAtLoad = (message: string): void =>
    problems.warn('cache-option', `The cache of ${namespace}: ${message}`, location);

  const standIn = standInFor(type, environment);
  if (standIn) {
    const timeout = properties.count('storeTimeout');
    let warn = warnAtLoad;
    const cache = standIn({
      namespace,
      properties: Object.fromEntries(properties.unread()),
      eviction: spec.eviction && (evictionNamed(spec.eviction) ?? spec.eviction),
      size,
      flushInterval,
      warn: (message) => warn(message),
    });
    warn = (message) => warnings.warn(message);
    // Redis has a timeout of its own for each command.
    const limit = timeout ?? (cache instanceof RedisStore ? 0 : DEFAULT_STORE_TIMEOUT);
    const store = new TextStore(checked(cache, type), environment, warnings, limit || Infinity);
    return new SharedCache(store, { readOnly, capacity: size ?? DEFAULT_SIZE, locks, warnings });
  }
  if (IN_MEMORY_TYPES.includes(type)) {
    const options = memoryOptions(type, spec, properties, warnAtLoad);
    properties.warnOfUnread(warnAtLoad);
    const capacity = options.size === 0 ? 0 : Math.max(options.size, DEFAULT_SIZE);
    return new SharedCache(new MemoryStore(options), { readOnly, capacity, locks, warnings });
  }
  const known = [...Object.keys(environment.standIns), ...IN_MEMORY_TYPES, JAVA_REDIS_CACHE];
  problems.warn(
    'missing-cache',
    `The cache type ${type} has no stand-in, so ${namespace} is not cached. ` +
      `Give one in the "caches" option.${didYouMean(type, known)}`,
    location,
  );
  return undefined;
}

function javaName(name: string, environment: CacheEnvironment): string {
  const resolved = environment.resolveAlias(name);
  return resolved.toUpperCase() === 'PERPETUAL' ? PERPETUAL : resolved;
}

function standInFor(type: string, environment: CacheEnvironment): CacheFactory | undefined {
  for (const [name, factory] of Object.entries(environment.standIns)) {
    if (javaName(name, environment) !== type) continue;
    if (typeof factory !== 'function')
      throw new CacheError(`caches["${name}"] must be a function that returns a cache.`);
    return factory;
  }
  return type === JAVA_REDIS_CACHE ? javaRedisAdapter(environment.readProperties?.('redis.properties')) : undefined;
}

function checked(cache: Cache, type: string): Cache {
  const made: unknown = cache;
  const missing = ['get', 'set', 'clear'].filter((method) => !isObject(made) || typeof made[method] !== 'function');
  if (missing.length === 0) return cache;
  throw new CacheError(`what the stand-in for ${type} returned has no ${missing.join('(), ')}().`);
}
