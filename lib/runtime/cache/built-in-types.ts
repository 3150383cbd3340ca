import { CacheError } from '../../base/errors';
import { didYouMean } from '../../base/support/suggest';
import type { Eviction, MemoryOptions } from './memory-store';
import type { PropertyReader } from './property-reader';
import type { CacheSpec } from './spec';

export const DEFAULT_SIZE = 1024;
/** Ehcache's own default. Caffeine's adapter has no bound. */
const ADAPTER_SIZE = 10_000;

export const PERPETUAL = 'org.apache.ibatis.cache.impl.PerpetualCache';
export const EHCACHE_BLOCKING = 'org.mybatis.caches.ehcache.EhBlockingCache';
const EHCACHE = [
  'org.mybatis.caches.ehcache.EhcacheCache',
  'org.mybatis.caches.ehcache.LoggingEhcache',
  EHCACHE_BLOCKING,
];
const CAFFEINE = ['org.mybatis.caches.caffeine.CaffeineCache', 'org.mybatis.caches.caffeine.CaffeineCacheAdapter'];
export const IN_MEMORY_TYPES: readonly string[] = [PERPETUAL, ...EHCACHE, ...CAFFEINE];

const EVICTIONS = new Map<Eviction, string>([
  ['LRU', 'org.apache.ibatis.cache.decorators.LruCache'],
  ['FIFO', 'org.apache.ibatis.cache.decorators.FifoCache'],
  ['SOFT', 'org.apache.ibatis.cache.decorators.SoftCache'],
  ['WEAK', 'org.apache.ibatis.cache.decorators.WeakCache'],
]);

/** The short name for one of MyBatis's policies, given by alias or by class. */
export function evictionNamed(name: string): Eviction | undefined {
  for (const [alias, javaName] of EVICTIONS) if (name === javaName || name.toUpperCase() === alias) return alias;
  return undefined;
}

/** How the in-memory store serves one of IN_MEMORY_TYPES. */
export function memoryOptions(
  type: string,
  spec: CacheSpec,
  properties: PropertyReader,
  warn: (message: string) => void,
): MemoryOptions {
  const { eviction: name = 'LRU', flushInterval } = spec;
  const eviction = evictionNamed(name);
  if (!eviction) {
    throw new CacheError(`eviction "${name}" is not LRU, FIFO, SOFT or WEAK.${didYouMean(name, EVICTIONS.keys())}`);
  }
  if (type === PERPETUAL) {
    // Java hands the properties to the eviction policy, whose only setter is its size.
    const size = properties.count('size');
    return { eviction, size: spec.size ?? size ?? (eviction === 'WEAK' ? 256 : DEFAULT_SIZE), flushInterval };
  }
  const options = { eviction, size: spec.size ?? ADAPTER_SIZE, flushInterval };
  return EHCACHE.includes(type) ? withEhcacheProperties(options, properties, warn) : options;
}

function withEhcacheProperties(
  options: MemoryOptions,
  properties: PropertyReader,
  warn: (message: string) => void,
): MemoryOptions {
  const policy = properties.text('memoryStoreEvictionPolicy')?.toUpperCase();
  const served = policy === 'LRU' || policy === 'FIFO' ? policy : undefined;
  if (policy && !served) warn(`memoryStoreEvictionPolicy ${policy} is served as ${options.eviction}.`);
  const entries = properties.count('maxEntriesLocalHeap');
  return {
    ...options,
    eviction: served ?? options.eviction,
    size: entries === 0 ? Infinity : (entries ?? options.size),
    timeToLive: properties.seconds('timeToLiveSeconds'),
    timeToIdle: properties.seconds('timeToIdleSeconds'),
  };
}
