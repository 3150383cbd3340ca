import type { PoolOptions } from '../options';

export interface PoolSettings extends Required<PoolOptions> {
  /** A connection that has been unused for this long is tested before it is lent. */
  readonly testAfter: number;
  readonly testQuery: string;
  /** Run on each new connection. */
  readonly initialSql: readonly string[];
}

export const DEFAULT_POOL: PoolSettings = {
  max: 10,
  maxIdle: Infinity,
  acquireTimeout: 30_000,
  idleTimeout: 600_000,
  maxLifetime: 1_800_000,
  closeTimeout: 10_000,
  pipeline: false,
  testAfter: 5000,
  testQuery: 'select 1',
  initialSql: [],
};

/** Each session opens a connection and closes it. That is also how the application's own pool is used. */
export const UNPOOLED: Partial<PoolSettings> = { max: Infinity, maxIdle: 0 };
