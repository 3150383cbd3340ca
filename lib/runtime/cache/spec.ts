import type { SourceLocation } from '../../base/errors';
import type { Class } from '../../base/support/values';
import type { CacheFactory } from './cache';

/** A `<cache>` element or its decorator. */
export interface CacheSpec {
  readonly namespace: string;
  readonly type?: string | undefined;
  readonly eviction?: string | undefined;
  readonly size?: number | undefined;
  readonly flushInterval?: number | undefined;
  readonly readOnly: boolean;
  readonly blocking: boolean;
  readonly properties: ReadonlyMap<string, string>;
  readonly location: SourceLocation;
}

export interface CacheEnvironment {
  /** The `caches` option, keyed by Java name or alias. */
  readonly standIns: Readonly<Record<string, CacheFactory>>;
  /** The Java name for an alias; any other name as it is. */
  resolveAlias(name: string): string;
  /** The application's result classes by Java name, for stores that keep text. */
  readonly classes: ReadonlyMap<string, Class>;
  /** The data source's address without credentials, so that two databases never share entries. */
  readonly database: string;
  warn(message: string): void;
  /** A properties file on the classpath, if it is there. Java's Redis adapter is set up by `redis.properties`. */
  readProperties?(resource: string): ReadonlyMap<string, string> | undefined;
}
