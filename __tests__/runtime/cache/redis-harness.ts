import { randomUUID } from 'node:crypto';
import Redis from 'ioredis';
import { redisCache, type RedisCacheOptions, type RedisConnection } from '../../../lib/redis';
import type { SharedCache } from '../../../lib/runtime/cache';
import { makeCache, type Spec } from './harness';

export const REDIS_URL = process.env.REDIS_URL ?? '';
export const JAVA_NAME = 'org.mybatis.caches.redis.RedisCache';

export const onRedis = (connection: RedisConnection, options: RedisCacheOptions, spec: Spec = {}) =>
  makeCache(
    { type: JAVA_NAME, ...spec },
    { standIns: { [JAVA_NAME]: redisCache(connection, { timeout: 10_000, ...options }) } },
  );

/** Gives each test a key prefix of its own, and removes its keys afterwards. */
export class TestRedis {
  prefix = '';
  client!: Redis;
  readonly opened: SharedCache[] = [];

  key(part: string) {
    return `${this.prefix}{shop.Users}:${part}`;
  }

  /** Each has its own connection and state, as another process would. */
  open(spec: Spec = {}, connection: RedisConnection = REDIS_URL, options: RedisCacheOptions = {}) {
    const made = onRedis(connection, { prefix: this.prefix, ...options }, spec);
    this.opened.push(made.cache);
    return made;
  }
}

export function describeOnRedis(title: string, body: (redis: TestRedis) => void) {
  (REDIS_URL ? describe : describe.skip)(title, () => {
    const redis = new TestRedis();
    beforeEach(() => {
      redis.prefix = `batisjs-test:${randomUUID()}:`;
      redis.client = new Redis(REDIS_URL);
    });
    body(redis);
    afterEach(async () => {
      for (const cache of redis.opened.splice(0)) await cache.close();
      await redis.client.del(['state', 'entries', 'order'].map((part) => redis.key(part)));
      await redis.client.quit();
    });
  });
}
