import type { Awaitable } from '../base/support/values';
import type { TimeZone } from '../jvm/time/time-zone';
import type { Column, ResultSet } from '../mapping/types/columns';
import type {
  BatchOutcome,
  Dialect,
  Outcome,
  Query,
  RunnableSql,
  TransactionMode,
  TransactionStatus,
} from './connection';
import type { TlsOptions } from './options';
import type { UrlParameters } from './url-parameters';

export interface Host {
  /** A name, an IP address (IPv6 without brackets), or the path of a Unix socket. */
  readonly host: string;
  readonly port: number | undefined;
}

/** Where a database is. It holds the password, so keep it in a closure or a `#private` field. */
export interface Address {
  /** Whose defaults and parameter names apply: the Java driver's, or those of `mysql://` and `postgres://` URLs. */
  readonly style: 'jdbc' | 'native';
  /** To be tried in order. Empty when the URL names none. */
  readonly hosts: readonly Host[];
  /** For SQLite, the path or `:memory:`. */
  readonly database: string | undefined;
  readonly user: string | undefined;
  readonly password: string | undefined;
  /** All but `user` and `password`. After `configure`, each one that was not read gets a warning. */
  readonly parameters: UrlParameters;
  /** The `ssl` option, which wins over the URL's parameters. */
  readonly ssl: boolean | TlsOptions | undefined;
  /** The `timeZone` option, which wins over the URL's parameters. */
  readonly timeZone: TimeZone | undefined;
  /** What a Java pool gives each connection, for statements outside a transaction too. */
  readonly sessionMode?: TransactionMode | undefined;
}

/** One kind of database. Only `open` and what follows it may load the npm package. */
export interface Driver {
  /** Reads the address while the configuration loads, and reports its faults through `address.parameters`. */
  configure(address: Address): Connector;
  /** Undefined unless `own` is a pool of this driver's package. Its connections' `close` gives the connection back. */
  adoptPool(own: object, timeZone: TimeZone): Connector | undefined;
  /** Undefined unless `own` is one connection of this driver's package. The connection's `close` only lets go of it. */
  adoptConnection(own: object, timeZone: TimeZone): PhysicalConnection | undefined;
  /** What an error of the package means. Undefined for a plain DatabaseError. */
  classify(error: unknown): ErrorKind | undefined;
  /** The error's text, with the stored values that the server quotes left out. The caller scrubs parameters. */
  explain(error: unknown): string;
}

/** The part of a driver that tells what its errors mean. */
export type ErrorReader = Pick<Driver, 'classify' | 'explain'>;

/** Each picks the subclass of `DatabaseError` with that name. */
export type ErrorKind =
  | 'duplicateKey'
  | 'foreignKey'
  | 'deadlock'
  | 'lockTimeout'
  | 'serializationFailure'
  | 'statementTimeout'
  | 'connectionLost';

export interface Connector {
  readonly timeZone: TimeZone;
  /** What the URL or pool settles about the address, with default ports filled in. No credentials. */
  readonly address: { readonly host?: string; readonly port?: number; readonly database?: string };
  /** Where the URL changes the driver's usual dialect. */
  readonly dialect?: Dialect | undefined;
  /** The most connections that can be open at once, where the database or the application's pool has a limit. */
  readonly maxConnections?: number | undefined;
  readonly runnableSql: RunnableSql;
  /** Tries each host, within a connect timeout. Rejects with the package's error or a BatisError. */
  open(): Promise<PhysicalConnection>;
  /** The statement that makes a new connection read-only, if it must be. It follows the pool's initial SQL, which may write. */
  readOnlySql?(physical: PhysicalConnection): string | undefined;
  /** Frees what outlives the connections. */
  close?(): void;
}

export type { TransactionStatus };

/**
 * One physical connection. Shared code makes one call at a time, but for `cancel` and `destroy`, and owns timeouts,
 * signals, limits and the transaction's rules. Methods fail with the package's own error, or a BatisError.
 */
export interface PhysicalConnection {
  /** Set as soon as the socket fails or the server ends the session, idle or not, and before a call rejects for it. */
  readonly broken: boolean;
  /** A statement changed the session's isolation or auto-commit, so it is closed instead of pooled. */
  readonly tainted: boolean;
  /** The running call waits behind a statement of the application's, which a cancellation would hit instead. */
  readonly isQueued?: boolean;
  /** With `begin`, starts that transaction first, in the same round trip if it can. If that fails, nothing is stored. */
  run(query: Query, begin?: TransactionMode): Awaitable<Outcome>;
  /** A faster way to `run` each in turn. They have the same SQL, or else are all plain selects. `error` is the package's own. */
  runBatch?(queries: readonly Query[]): Promise<BatchOutcome>;
  /** Other calls come between two chunks, `commit` and `rollback` too. It is ended before the connection is pooled. */
  stream(query: Query, fetchSize: number): AsyncGenerator<ResultSet, void, undefined>;
  describe(query: Query): Awaitable<readonly Column[]>;
  /** The mode must end with the transaction. */
  begin(mode: TransactionMode): Awaitable<void>;
  /** Runs `COMMIT`, `ROLLBACK`, a savepoint statement, or a pool's test or initial query. */
  command(sql: string): Awaitable<void>;
  /**
   * The server's view, with no round trip when the last answer told it. Asked after a failure in a transaction, on
   * each release, and before a transaction begins on the application's own connection.
   */
  transactionStatus(): Awaitable<TransactionStatus>;
  /** Stops the running call on the server, which then rejects. Resolves once it can no longer hit a later one. */
  cancel(): Promise<void>;
  /** An idle connection must not keep the process alive. */
  setIdle(idle: boolean): void;
  /** Never rejects. */
  close(): Promise<void>;
  /** Drops the connection at once: `broken` is set, and the running call rejects. */
  destroy(): void;
}
