import type { CacheFactory } from '../cache';
import { PropertyReader } from '../property-reader';
import { redisCache } from './redis-cache';

export const JAVA_REDIS_CACHE = 'org.mybatis.caches.redis.RedisCache';

/** Namespaces with the same settings share one connection. */
const factories = new Map<string, CacheFactory>();

/** Serves Java's Redis adapter from its `redis.properties` and the `<property>` elements, which win. */
export function javaRedisAdapter(file: ReadonlyMap<string, string> = new Map()): CacheFactory {
  return (context) => {
    const settings = [...file, ...Object.entries(context.properties)];
    const reader = new PropertyReader(new Map(settings.map(([name, value]) => [name.replace(/^redis\./, ''), value])));
    const host = reader.text('host');
    if (!host)
      context.warn('no Redis host is given, so it uses localhost. Set the property "host", or give a stand-in.');
    const connection = {
      host: host ?? 'localhost',
      port: reader.count('port') ?? 6379,
      db: reader.count('database') ?? 0,
      username: reader.text('user'),
      password: reader.text('password'),
      connectionName: reader.text('clientName'),
      connectTimeout: reader.count('connectionTimeout') ?? 2000,
      tls: reader.text('ssl')?.toLowerCase() === 'true' ? {} : undefined,
    };
    const options = { prefix: reader.text('prefix'), timeout: reader.count('soTimeout') || undefined };
    const identity = JSON.stringify([connection, options]);
    const factory = factories.get(identity) ?? redisCache(connection, options);
    factories.set(identity, factory);
    return factory({ ...context, properties: Object.fromEntries(reader.unread()) });
  };
}
