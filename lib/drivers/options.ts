/** Passed to Node's `tls.connect`. The certificate and host name are checked unless `rejectUnauthorized` is false. */
export interface TlsOptions {
  readonly ca?: string | Uint8Array | readonly (string | Uint8Array)[];
  readonly cert?: string | Uint8Array;
  readonly key?: string | Uint8Array;
  readonly passphrase?: string;
  readonly rejectUnauthorized?: boolean;
  readonly minVersion?: 'TLSv1.2' | 'TLSv1.3';
  readonly maxVersion?: 'TLSv1.2' | 'TLSv1.3';
  readonly ciphers?: string;
}

/** Times are in milliseconds, and 0 means no limit. */
export interface PoolOptions {
  /** The most connections open at once. Default: 10. */
  readonly max?: number;
  /** The most that are kept while unused. Default: `max`. */
  readonly maxIdle?: number;
  /** How long a caller waits for a connection. Default: 30 seconds. */
  readonly acquireTimeout?: number;
  /** How long an unused connection is kept. Default: 10 minutes. */
  readonly idleTimeout?: number;
  /** The age past which a connection is not used again. Default: 30 minutes. */
  readonly maxLifetime?: number;
  /** How long `close()` waits for the connections in use. Default: 10 seconds. */
  readonly closeTimeout?: number;
  /** Reads outside a transaction that wait for a connection share its next round trip. Default: false. */
  readonly pipeline?: boolean;
}

/** Either `url` or `dialect` is needed. The other fields win over the URL. */
export interface ConnectionOptions {
  readonly url?: string | undefined;
  readonly dialect?: 'mysql' | 'mariadb' | 'postgresql' | 'sqlite' | undefined;
  readonly host?: string | undefined;
  readonly port?: number | undefined;
  /** For SQLite, the path or `:memory:`. */
  readonly database?: string | undefined;
  readonly user?: string | undefined;
  readonly password?: string | undefined;
  readonly ssl?: boolean | TlsOptions | undefined;
  /** The zone of columns that have none: `UTC`, `+08:00` or `Asia/Seoul`. Default: the process's. */
  readonly timeZone?: string | undefined;
  readonly pool?: PoolOptions | undefined;
  /** Keeps the time zone, `allowMultiQueries` and pool of the config file's data source, unless they are named here. */
  readonly inherit?: boolean | undefined;
}

/** A pg `Pool`, a mysql2 pool (callback or promise) or a better-sqlite3 `Database`. */
export type ApplicationPool =
  | { connect(...args: never[]): unknown; readonly totalCount: number }
  | { getConnection(...args: never[]): unknown }
  | { prepare(...args: never[]): unknown; readonly inTransaction: boolean };

/** What `driverSource` of `batisjs/driver` makes. */
export interface DriverSource {
  /** The database's product name. */
  readonly driverFor: string;
}

/** Where the database is: a URL, connection options, a pool of the application's, or a driver of its own. */
export type DataSourceOption = string | ConnectionOptions | ApplicationPool | DriverSource;
