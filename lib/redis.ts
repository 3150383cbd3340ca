export type { RedisConnection } from './runtime/cache/redis/client-source';
export { redisCache, type RedisCacheOptions } from './runtime/cache/redis/redis-cache';
