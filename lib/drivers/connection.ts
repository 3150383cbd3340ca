import type { Awaitable } from '../base/support/values';
import type { TimeZone } from '../jvm/time/time-zone';
import type { Column, ResultSet } from '../mapping/types/columns';
import type { Parameter, SqlValue } from '../mapping/types/parameter';
import type { Dialect } from '../sql/dialects/dialect';

export type { Dialect, SqlValue };

/** What the mapper says about one `?`. */
export interface ParameterHint {
  readonly jdbcType?: string | undefined;
  readonly jdbcTypeName?: string | undefined;
  readonly mode?: 'IN' | 'OUT' | 'INOUT' | undefined;
}

export const isOut = (hint: ParameterHint | undefined): boolean => hint?.mode === 'OUT' || hint?.mode === 'INOUT';

export interface Query {
  /** As JDBC takes it: `?` placeholders, `??` for a question mark, and `{call …}` escapes. */
  readonly sql: string;
  /** One for each `?`; null for an OUT parameter. */
  readonly parameters: readonly Parameter[];
  /** By position; may be shorter than `values`. */
  readonly hints: readonly (ParameterHint | undefined)[];
  readonly type: 'PREPARED' | 'STATEMENT' | 'CALLABLE';
  /** Asks for generated keys: these columns, or when empty, what Java's driver would give. */
  readonly keyColumns?: readonly string[] | undefined;
  /** Where the keys will go, which tells their columns when `keyColumns` does not. */
  readonly keyProperties?: readonly string[] | undefined;
  /** In seconds. Both this and `signal` stop the statement on the server. */
  readonly timeout?: number | undefined;
  readonly signal?: AbortSignal | undefined;
  /** For a select with one result. A driver may call it once for each execution, to hand over rows as they arrive. */
  readonly makeTaker?: (() => RowTaker) | undefined;
}

/** Takes the rows of a result in parts. */
export interface RowTaker {
  /** How many rows it has taken. */
  readonly taken: number;
  /** It never throws, and does not keep the array. False, only for the first part, leaves all rows to the outcome. */
  take(part: ResultSet): boolean;
}

export interface Outcome {
  readonly resultSets: readonly ResultSet[];
  /** Rows matched by a write, as JDBC counts them: 0 for DDL, -1 when the first result is a result set. */
  readonly updateCount: number;
  /** A row for each inserted row, when keys were asked for and the table has any. */
  readonly keys?: ResultSet | undefined;
  /** Set in place of `keys` when the database made some, but nothing proves which they are. */
  readonly whyNoKeys?: string | undefined;
  /** One row, with a column for each OUT and INOUT parameter in order. A cursor's cell is a ResultSet. */
  readonly out?: ResultSet | undefined;
  /** The statement ended the open transaction, where `transactionStatus` does not show that. */
  readonly ended?: 'committed' | 'rolledBack' | undefined;
  /** Set when it has taken the first rows, which `resultSets` then lacks. */
  readonly taker?: RowTaker | undefined;
}

/** The batch stopped at its first failure. */
export interface BatchOutcome {
  /** One for each query before the failure, or for all. */
  readonly outcomes: readonly Outcome[];
  readonly error?: Error | undefined;
}

/** A transaction's isolation level. */
export type Isolation = 'READ_UNCOMMITTED' | 'READ_COMMITTED' | 'REPEATABLE_READ' | 'SERIALIZABLE';

export interface TransactionMode {
  readonly isolation?: Isolation | undefined;
  readonly readOnly?: boolean | undefined;
}

/** The server's view of a transaction. `failed` takes only a rollback, whole or to a savepoint. */
export type TransactionStatus = 'none' | 'open' | 'failed';

/**
 * A connection that is lent to one holder, who makes one call at a time. Every failure is a BatisError. It keeps no
 * state of a transaction: that is its holder's.
 */
export interface Connection {
  /** Nothing more can run on it. */
  readonly broken: boolean;
  /** With `begin`, starts that transaction first, in the same round trip where it can. */
  execute(query: Query, begin?: TransactionMode): Promise<Outcome>;
  /** Queries with the same SQL, with the effect of running them in turn. */
  executeBatch(queries: readonly Query[]): Promise<BatchOutcome>;
  /**
   * Any plain selects, in as few round trips as may be. It fails if one does, and only `signal` stops it. While `mayRunOn`
   * holds, selects that the server can't be made to stop run on, and the connection is not dropped for them.
   */
  executeReads(queries: readonly Query[], signal: AbortSignal, mayRunOn?: () => boolean): Promise<readonly Outcome[]>;
  /**
   * The rows, `fetchSize` at a time, in bounded memory. Other calls may be made between two chunks.
   * Ending the iteration early frees what the server holds.
   */
  stream(query: Query, fetchSize: number): AsyncGenerator<ResultSet, void, undefined>;
  /** Has the database prepare the statement, running nothing. Gives the columns that it would return. */
  describe(query: Query): Promise<readonly Column[]>;
  begin(mode: TransactionMode, signal?: AbortSignal): Promise<void>;
  /** Runs `COMMIT`, `ROLLBACK` or a savepoint statement. If `signal` fires first, the connection is dropped. */
  command(sql: string, signal?: AbortSignal): Promise<void>;
  /** Undefined once the connection is broken. */
  transactionStatus(): Awaitable<TransactionStatus | undefined>;
  /** Cuts the connection, which makes the server roll back. */
  drop(): void;
  /** Gives it back. Once this resolves, its cursors are closed and no transaction of the holder's is open. */
  release(): Awaitable<void>;
}

/**
 * Writes a query's SQL with its values in it, for people to run. It needs no connection. With `wasSent`, it may use what
 * the server has told since the data source opened.
 */
export type RunnableSql = (query: Query, wasSent: boolean) => string;

/** A pool's state now, and its totals since the factory was made. */
export interface PoolStatistics {
  /** The most connections that may be open. Infinity where there is no limit. */
  readonly max: number;
  /** Open connections that are free. */
  readonly idle: number;
  /** Open connections that are lent, or that the pool is testing, resetting or closing. */
  readonly used: number;
  /** Callers that wait for a connection. */
  readonly waiting: number;
  /** How often a connection was lent. */
  readonly acquired: number;
  /** How long callers waited for those connections, in all. */
  readonly waitedMs: number;
  /** How many callers got a `PoolTimeoutError` instead. */
  readonly timeouts: number;
}

/** Whoever asks the pool for a connection. */
export interface Borrower {
  /** Where its session was opened, for the message of an exhausted pool. It is read only then. */
  readonly stack?: string | undefined;
  /** The borrower within whose work it runs, and which may be waiting for it. */
  readonly outer?: Borrower | undefined;
  /** Set while it holds its connection through a wait that it can end, so that the connection comes back sooner. */
  readonly giveWay?: (() => void) | undefined;
}

/** Runs a plain select outside any transaction, on whichever connection, and maybe in a round trip with others. */
export interface ReadPipeline {
  read(query: Query, borrower?: Borrower): Promise<Outcome>;
}

/** Opens nothing, and loads no driver, before the first `acquire`. */
export interface DataSource {
  /** What JDBC's `getDatabaseProductName` would say, for `<databaseIdProvider>`. */
  readonly productName: string;
  /** Undefined for a database with no driver here, on which `acquire` rejects. */
  readonly dialect: Dialect | undefined;
  readonly timeZone: TimeZone;
  /** Safe to show: no credentials. */
  readonly address: { readonly host?: string; readonly port?: number; readonly database?: string };
  /** The settings and statements with which each connection starts, since they may change what it reads. */
  readonly sessionSetup: readonly string[];
  /** What the configuration gives transactions that don't say. */
  readonly defaults: TransactionMode;
  readonly runnableSql: RunnableSql;
  /** Undefined for a database with no driver here. */
  statistics(): PoolStatistics | undefined;
  /** Set under the pool's `pipeline` option. */
  readonly pipeline?: ReadPipeline | undefined;
  /** Gives an idle connection at once, without a promise. */
  acquire(borrower?: Borrower, signal?: AbortSignal): Connection | Promise<Connection>;
  /** Waits for the connections in use, then closes all. The application's own pool is left open. */
  close(waitedAlready?: number): Promise<void>;
  /** For how many milliseconds at most. */
  readonly closeTimeout?: number;
}
