import type { SqlSyntax } from '../reader/syntax';

export type AliasCase = 'kept' | 'lower' | 'upper';

/** All that the code outside a database's driver may know about it. Nothing there asks for its name. */
export interface Dialect {
  /** As OpenTelemetry's `db.system.name`. */
  readonly name: string;
  /** As JDBC's `getDatabaseProductName` gives it, for `<databaseIdProvider>`. */
  readonly productName: string;
  readonly syntax: SqlSyntax;
  /** How an unquoted alias comes back. */
  readonly aliasCase: AliasCase;
  /** The most placeholders in one statement. */
  readonly maxParameters: number;
  /** It runs in this process: there are no round trips, and a connection may outlive its drop. */
  readonly isEmbedded: boolean;
  /** After any failure, a transaction takes only a rollback. */
  readonly failureAbortsTransaction: boolean;
  /** A rollback undoes SET and DDL, and SET TRANSACTION READ ONLY ends with its savepoint. */
  readonly transactionalSettings: boolean;
  /** SET CONSTRAINTS checks the constraints that wait for a commit. */
  readonly setConstraints: boolean;
  /** An insert's generated keys include what a default gave. */
  readonly returnsDefaultKeys: boolean;
  /** Text beside a number, a flag or a date is read as that type, and fails if it is none. */
  readonly parsesText: boolean;
  /** What goes before a statement to get its plan instead of running it. */
  readonly explain: string | undefined;
  /** Gives the database, and what else decides which rows a name leads to. That is empty in the usual case. */
  readonly identityQuery: string | undefined;
  /** Where it lists its tables and a session's settings. */
  readonly catalog: 'information_schema' | 'pg_catalog' | 'pragmas' | undefined;
  /** Its name in MyBatis-Plus's `DbType`. */
  readonly plusDbType: string | undefined;
}
