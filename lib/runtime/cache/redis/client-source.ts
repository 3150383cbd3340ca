import type { Redis, RedisOptions } from 'ioredis';
import { CacheError, UnsupportedError } from '../../../base/errors';
import { unavailable } from '../../../base/support/packages';
import { describeValue, isObject, isPlainObject } from '../../../base/support/values';
import type { ClientSource } from './guarded-client';

/** A `redis://` or `rediss://` URL, ioredis's options, or the application's own client. */
export type RedisConnection = string | RedisOptions | Redis;

export function clientSource(connection: RedisConnection, timeout: number): ClientSource {
  if (isClient(connection)) {
    if (connection.isCluster) throw new UnsupportedError('The Redis cache does not support Redis Cluster.');
    return { open: () => connection, owned: false };
  }
  if (typeof connection === 'string' ? !isRedisUrl(connection) : !isPlainObject(connection)) {
    const given = typeof connection === 'string' ? 'another text' : describeValue(connection);
    throw new CacheError(
      `The Redis cache takes a redis:// or rediss:// URL, ioredis options or a client, not ${given}.`,
    );
  }
  const Client = loadClientClass();
  const defaults = {
    // A command is worth nothing once its caller has gone to the database.
    maxRetriesPerRequest: 0,
    autoResendUnfulfilledCommands: false,
    retryStrategy: (attempt: number) => Math.min(attempt * 50, 500),
    // Replaces a connection whose peer vanished without closing it.
    socketTimeout: Math.max(5000, timeout * 2),
    disconnectTimeout: 100,
  } satisfies RedisOptions;
  const open = (): Redis =>
    typeof connection === 'string' ? new Client(connection, defaults) : new Client({ ...defaults, ...connection });
  return { open, owned: true };
}

function loadClientClass(): ClientClass {
  try {
    return (require('ioredis') as { default: ClientClass }).default;
  } catch (cause) {
    throw unavailable('ioredis', 'Redis', cause);
  }
}

function isClient(connection: unknown): connection is Redis {
  return isObject(connection) && typeof connection.evalsha === 'function';
}

function isRedisUrl(text: string): boolean {
  return /^rediss?:\/\//i.test(text) && URL.canParse(text);
}

type ClientClass = new (urlOrOptions: string | RedisOptions, options?: RedisOptions) => Redis;
