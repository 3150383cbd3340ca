import type { SourceLocation } from '../../base/errors';
import type { Awaitable } from '../../base/support/values';
import type { TypeReference } from '../../jvm/types/java-type';
import type { StatementKind, StatementType } from '../../mapping/mapper/definitions';
import type { ParameterType } from '../../mapping/types/parameter';

/** What a plugin is told about a mapped statement. */
export interface StatementInfo {
  /** With its namespace. */
  readonly id: string;
  readonly namespace: string;
  readonly kind: StatementKind;
  /** What `batisjs/plus` keeps with the statement, for its own plugins. */
  readonly extension?: object | undefined;
  readonly statementType: StatementType;
  readonly location: SourceLocation;
  /** Its result map joins a collection, so that one object is made of several rows. */
  readonly joinsCollection: boolean;
  /** The columns of its result map's `<id>`s. None when a discriminator chooses the result map. */
  readonly idColumns: readonly string[];
}

/** What a plugin is told about the database that a call goes to. */
export interface DatabaseInfo {
  /** Undefined for any other database, and when there is no data source. */
  readonly system: 'mysql' | 'mariadb' | 'postgresql' | 'sqlite' | undefined;
  readonly host?: string;
  readonly port?: number;
  readonly database?: string;
}

/** A call before its SQL is made, as the `update` hook sees it. */
export interface UpdateCall {
  readonly statement: StatementInfo;
  readonly parameter: unknown;
  readonly database: DatabaseInfo;
  /** What this plugin's `captureContext` gave for the call that the statement belongs to. */
  readonly context?: unknown;
}

/** A call with its SQL and values, as a hook sees it. */
export interface SqlCall extends UpdateCall {
  /** With `?` placeholders. */
  readonly sql: string;
  /** One for each `?`, after the type handlers. */
  readonly values: readonly unknown[];
  /** For each value, the type that the database is told, such as `decimal` for a BigDecimal. */
  readonly types: readonly ParameterType[];
  /** The SQL came through `${}` or a provider, so it may hold a caller's value. */
  readonly mayHoldValues: boolean;
}

/** A select with its row bounds, as the `query` hook sees it. */
export interface QueryCall extends SqlCall {
  readonly offset: number;
  /** Infinity when there is none. */
  readonly limit: number;
  hasStatement(id: string): boolean;
}

/** A statement that is about to be sent, as the `execute` hook sees it. */
export interface ExecuteCall extends SqlCall {
  /** More than 1 for a batch, of which this is the first call. */
  readonly batchSize: number;
}

/** What a hook changes in a call's SQL and values. What it leaves out stays. */
export interface SqlChanges {
  readonly sql?: string;
  readonly values?: readonly unknown[];
  /** One for each value. Without it, a value that was there before keeps its type, and a new one has its natural type. */
  readonly types?: readonly (ParameterType | undefined)[];
}

/** With another `statement` or `parameter`, the SQL is rendered again before `sql` and `values` apply. */
export interface QueryChanges extends SqlChanges {
  readonly statement?: string;
  readonly parameter?: unknown;
  readonly offset?: number;
  readonly limit?: number;
  /** Maps the rows to this type instead of by the statement's result map. */
  readonly resultType?: TypeReference;
}

/** New SQL for a call. */
export interface RewrittenSql {
  readonly sql: string;
  /** For each `?`, the index of the call's value that it takes, or a new value. */
  readonly bindings: readonly (number | { readonly value: unknown })[];
}

/**
 * Stands in for a Java Interceptor. As in MyBatis, the last one registered is the outermost.
 *
 * @example
 * const tagged: Plugin = { prepare: ({ sql, statement }) => `${sql} -- ${statement.id}` };
 * await createSqlSessionFactory({ config, plugins: [tagged] });
 */
export interface Plugin {
  /**
   * Runs as a call is made, while the other hooks may run much later. They get what it returns as `call.context`, also
   * for the call's nested selects, lazy properties and `<selectKey>`. It is not awaited.
   *
   * @example
   * const plugin: Plugin = {
   *   captureContext: () => request.getStore()?.user,
   *   prepare: ({ sql, context }) => `${sql} -- ${Number(context)}`,
   * };
   */
  captureContext?(call: Pick<UpdateCall, 'statement' | 'database'>): unknown;
  /**
   * Around each selectOne, selectList and selectMap, before the caches. It may proceed any number of times. Cursors,
   * result handlers and nested selects pass it by, so a rule that must hold everywhere belongs in `prepare`.
   */
  query?(call: QueryCall, proceed: (changes?: QueryChanges) => Promise<unknown[]>): Awaitable<unknown[]>;
  /** Around each insert, update and delete, before its keys are selected and its SQL is rendered. */
  update?(call: UpdateCall, proceed: (changes?: { parameter?: unknown }) => Promise<number>): Awaitable<number>;
  /** Rewrites any statement's SQL: nested selects, cursors and `<selectKey>` too. */
  prepare?(call: SqlCall): Awaitable<string | SqlChanges | void>;
  /** Rewrites any statement's values, after every `prepare`. */
  parameters?(call: SqlCall): Awaitable<readonly unknown[] | void>;
  /** Checks or rewrites what any statement will send, after all hooks above. The first one registered runs first. */
  finalSql?(call: SqlCall): Awaitable<RewrittenSql | void>;
  /** Around each round trip to the database. It must give back what `proceed` gave. */
  execute?<T>(call: ExecuteCall, proceed: () => Promise<T>): Promise<T>;
  /** Changes or replaces the objects that were read from the database, before they are cached. */
  results?(objects: unknown[], call: SqlCall): Awaitable<unknown[] | void>;
}

/** Makes a plugin from the `<property>` children of its `<plugin>`. */
export type PluginFactory = (properties: Readonly<Record<string, string>>) => Plugin;

export const PLUGIN_HOOKS = [
  'captureContext',
  'query',
  'update',
  'prepare',
  'parameters',
  'finalSql',
  'execute',
  'results',
] as const;
