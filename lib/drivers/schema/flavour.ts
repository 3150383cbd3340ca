import type { SqlValue } from '../connection';

export type CatalogQuery = readonly [sql: string, ...values: SqlValue[]];

/** How one kind of database tells its tables, and where its SQL for a table differs. */
export interface SchemaQueries {
  /**
   * Rows of: schema, name, is a view, comment, is found without its schema.
   * With no `schemaLike`, those that are found without their schema.
   */
  tables(schemaLike: string | undefined): CatalogQuery;
  /**
   * Rows in the table's order, of: name, declared type, takes NULL, has a default, is numbered by the database,
   * can't be written, place in the primary key from 1, comment.
   */
  columns(schema: string, table: string): CatalogQuery;
  /** JDBC calls this database's schemas catalogs. */
  readonly schemasAreCatalogs?: boolean;
  /** Connecting would make the file if it were missing. */
  readonly isFile?: boolean;
  /** What follows `insert into t` for a row of nothing but defaults. */
  readonly defaultRow: string;
  /** A delete from a table with an alias names the alias before `from`. */
  readonly deletesByAlias?: boolean;
  /** The query for the last key, by the lower-case name that a generator's configuration gives it. */
  readonly keyQueries?: ReadonlyMap<string, string>;
  /** Where the JDBC driver's metadata gives a declared type another JDBC type than a result's does. */
  readonly jdbcTypes?: ReadonlyMap<string, string>;
}
