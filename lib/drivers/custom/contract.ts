import type { Awaitable } from '../../base/support/values';
import type { BuiltInDialect, DialectDescription } from '../../sql/dialects/description';
import type { Isolation, TransactionMode } from '../connection';
import type { ErrorKind } from '../driver';
import type { PoolOptions } from '../options';

/** What batisjs needs of a database that it has no driver for. */
export interface Driver {
  readonly dialect: DialectDescription | BuiltInDialect;
  readonly supports?: DriverFeatures | undefined;
  /** Spells the placeholder at a position, counted from 1, as `:1` or `@p1`. Default: `?`. */
  placeholder?(position: number): string;
  /** Opens a connection on which each statement commits by itself. */
  connect(): Awaitable<DriverConnection>;
  /** Picks the class of an error that the driver threw. Undefined gives a plain `DatabaseError`. */
  classify?(error: unknown): ErrorKind | undefined;
  /** Frees what outlives the connections, once the last factory that has connected is closed. */
  close?(): Awaitable<void>;
}

/** A call that needs what is not named here is refused before anything is sent. */
export interface DriverFeatures {
  /** `run` answers a statement's `keyColumns` with `keys`. */
  readonly generatedKeys?: boolean | undefined;
  /** `run` answers OUT and INOUT parameters with `out`. */
  readonly outParameters?: boolean | undefined;
  /** Those that `begin` applies. */
  readonly isolationLevels?: readonly Isolation[] | undefined;
  /** `begin` applies `readOnly`. */
  readonly readOnly?: boolean | undefined;
}

/** One connection. It gets one call at a time, but for `cancel`. A method fails by throwing its package's own error. */
export interface DriverConnection {
  /** Gives an array where the statement has several results. */
  run(statement: DriverStatement): Awaitable<DriverResult | readonly DriverResult[]>;
  /** The mode must end with the transaction. */
  begin(mode: TransactionMode): Awaitable<unknown>;
  /** After this and `rollback`, each statement commits by itself again, even if they fail. */
  commit(): Awaitable<unknown>;
  rollback(): Awaitable<unknown>;
  /** Fails unless the database still answers on this connection. */
  ping(): Awaitable<unknown>;
  close(): Awaitable<unknown>;
  /** Stops the running call, which then fails. Without it, a statement's timeout is refused. */
  cancel?(): Awaitable<unknown>;
  /** Gives a select's rows in parts of any size. Without it, a cursor reads all its rows first. */
  stream?(statement: DriverStatement, fetchSize: number): AsyncIterable<DriverRows>;
  /** Runs writes that have the same SQL, in turn. If one fails, gives its error with the results of those before it. */
  runBatch?(
    statements: readonly DriverStatement[],
  ): Awaitable<{ readonly results: readonly DriverCount[]; readonly error?: unknown }>;
  /** Without this and `rollbackToSavepoint`, NESTED transactions are refused. */
  savepoint?(name: string): Awaitable<unknown>;
  rollbackToSavepoint?(name: string): Awaitable<unknown>;
  releaseSavepoint?(name: string): Awaitable<unknown>;
  /** Whether this failure undid only its own statement. Unless it says true, the transaction takes only a rollback. */
  keepsTransaction?(error: unknown): Awaitable<boolean>;
}

export interface DriverStatement {
  /** With the driver's own placeholders, and JDBC's escapes turned into plain SQL. */
  readonly sql: string;
  /** As Java would hand it to its JDBC driver. */
  readonly jdbcSql: string;
  readonly parameters: readonly DriverParameter[];
  /** Asks for what the database puts in these columns: the mapper's `keyColumn`, or else its `keyProperty`. */
  readonly keyColumns: readonly string[] | undefined;
  /** Set for `{call p(…)}`, whose `sql` is `call p(…)`. For `{? = call f(…)}`, it is `select f(…)`, with no first `?`. */
  readonly routine: { readonly name: string; readonly returns: boolean } | undefined;
}

/** A value after its type handler, with the type under which Java would bind it. */
export type DriverParameter = {
  /** What the mapper declares, if anything. */
  readonly jdbcType: string | undefined;
  readonly mode: 'IN' | 'OUT' | 'INOUT';
} & (
  | { readonly type: 'null'; readonly value: null }
  | { readonly type: 'boolean'; readonly value: boolean }
  | { readonly type: 'byte' | 'short' | 'int' | 'float' | 'double'; readonly value: number }
  | { readonly type: 'long'; readonly value: bigint }
  /** A decimal is plain digits. `other` is text whose type is left to the database. */
  | { readonly type: 'decimal' | 'string' | 'uuid' | 'other'; readonly value: string }
  | { readonly type: 'bytes'; readonly value: Uint8Array }
  /** `2024-02-29`, `08:30:00[.123456]` and `08:30:00[.123456]+09:00`. */
  | { readonly type: 'localDate' | 'sqlDate' | 'localTime' | 'sqlTime' | 'offsetTime'; readonly value: string }
  /** `wallClock` is `2024-02-29 08:30:00.123`, in the data source's time zone. */
  | {
      readonly type: 'timestamp' | 'localDateTime' | 'offsetDateTime';
      readonly value: Date;
      readonly wallClock: string;
    }
  | { readonly type: 'array'; readonly value: readonly DriverParameter[] }
);

/** `out` is one row, with a column for each OUT and INOUT parameter in order. */
export type DriverResult = (DriverRows | DriverCount) & { readonly out?: DriverRows | undefined };

export interface DriverRows {
  readonly columns: readonly DriverColumn[];
  /** Each has a cell for each column. A NULL is `null`. */
  readonly rows: readonly (readonly unknown[])[];
}

export interface DriverCount {
  /** How many rows a write matched. 0 for any other statement. */
  readonly count: number;
  /** A row for each written row, in their order. */
  readonly keys?: DriverRows | undefined;
}

export interface DriverColumn {
  readonly name: string;
  readonly type: DriverColumnType;
  /** An ARRAY needs it. */
  readonly elementType?: DriverColumnType | undefined;
}

/** The name that JDBC has for a column's type. */
export type DriverColumnType =
  | 'TINYINT'
  | 'SMALLINT'
  | 'INTEGER'
  | 'BIGINT'
  | 'REAL'
  | 'FLOAT'
  | 'DOUBLE'
  | 'DECIMAL'
  | 'NUMERIC'
  | 'BIT'
  | 'BOOLEAN'
  | 'CHAR'
  | 'VARCHAR'
  | 'LONGVARCHAR'
  | 'CLOB'
  | 'NCHAR'
  | 'NVARCHAR'
  | 'LONGNVARCHAR'
  | 'NCLOB'
  | 'SQLXML'
  | 'ROWID'
  | 'BINARY'
  | 'VARBINARY'
  | 'LONGVARBINARY'
  | 'BLOB'
  | 'DATE'
  | 'TIME'
  | 'TIME_WITH_TIMEZONE'
  | 'TIMESTAMP'
  | 'TIMESTAMP_WITH_TIMEZONE'
  | 'ARRAY'
  | 'NULL'
  | 'OTHER';

export interface DriverSourceOptions {
  /** The zone of columns that have none: `UTC`, `+08:00` or `Asia/Seoul`. Default: the process's. */
  readonly timeZone?: string | undefined;
  readonly pool?: Omit<PoolOptions, 'pipeline'> | undefined;
}
