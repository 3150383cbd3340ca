import type Sqlite from 'better-sqlite3';
import { sqliteDialect } from '../../sql/dialects/sqlite';
import { quoteName } from '../../sql/reader/syntax';
import type { Query } from '../connection';
import { findColumn, keyNamesOf } from '../key-names';
import { createStatementCache, STATEMENTS_PER_CONNECTION } from '../statement-cache';
import { Prepared } from './prepared';
import type { SqliteCommand } from './script';

type KeySource = Prepared | 'rowid' | undefined;

/** One better-sqlite3 connection. Several connections share it where it is the only way to the database. */
export class Handle {
  /** The connection whose transaction is open. */
  owner: object | undefined;
  readonly #statements = createStatementCache<Prepared>(STATEMENTS_PER_CONNECTION);
  readonly #withKeys = createStatementCache<{ prepared: KeySource; version: unknown }>(50);
  #cursors = 0;

  constructor(readonly database: Sqlite.Database) {}

  prepare(sql: string): Prepared {
    // Some pragmas do their work as they are prepared.
    if (/^pragma\b/i.test(sql)) return new Prepared(this.database, sql);
    let prepared = this.#statements.get(sql);
    if (!prepared) this.#statements.set(sql, (prepared = new Prepared(this.database, sql)));
    return prepared;
  }

  /** The command with a RETURNING for its generated keys, or `rowid` where only the last rowid tells one. */
  prepareWithKeys({ sql, verb, inserts, hasReturning }: SqliteCommand, query: Query): KeySource {
    const { keyColumns = [] } = query;
    if (hasReturning) return this.prepare(sql);
    if (!inserts && !(verb === 'update' && keyColumns.length > 0)) return undefined;
    const version = this.prepare('select schema_version from pragma_schema_version').statement.get([])?.[0];
    const wanted = keyNamesOf(query);
    const key = `${keyColumns.length} ${wanted.join()}\0${sql}`;
    let entry = this.#withKeys.get(key);
    if (!entry || entry.version !== version) {
      const names = this.#keyNames(sql, inserts, keyColumns, wanted);
      const prepared =
        names === 'rowid' ? names : names.length > 0 ? new Prepared(this.database, returning(sql, names)) : undefined;
      this.#withKeys.set(key, (entry = { prepared, version }));
    }
    return entry.prepared;
  }

  /** Java ignores `keyColumn` and answers with the rowid, which is the key only where that is an `integer primary key`. */
  #keyNames(
    sql: string,
    inserts: boolean,
    keyColumns: readonly string[],
    wanted: readonly string[],
  ): readonly string[] | 'rowid' {
    const { table, database } = new Prepared(this.database, `${sql} returning *`).statement.columns()[0] ?? {};
    const place = [table ?? '', database ?? 'main'];
    const ask = (question: string): string[] => this.prepare(question).statement.all(place).flat().map(String);
    const [type, withoutRowid] = ask('select type, wr from pragma_table_list where name = ? and schema = ?');
    // RETURNING can't tell the rowid of a virtual table, and a view has none.
    if (type !== 'table') return type === 'virtual' ? 'rowid' : keyColumns;
    const columns = [...ask('select name from pragma_table_xinfo(?, ?)'), 'rowid', '_rowid_', 'oid'];
    const found = wanted.map((name) => findColumn(name, columns));
    const isNamed = found.length > 0 && !found.includes(undefined);
    if (isNamed || !inserts || keyColumns.length > 1) return found.map((name, at) => name ?? wanted[at]!);
    const primary = ask('select name from pragma_table_info(?, ?) where pk > 0 order by pk');
    if (primary.length > 0 && (wanted.length === 0 || primary.length === wanted.length)) return primary;
    // One column of several is no row's key.
    return withoutRowid === '1' ? [] : ['rowid'];
  }

  /** SQLite lets a connection write while it reads. better-sqlite3 does so only in its "unsafe mode". */
  cursorOpened(): void {
    if (this.#cursors++ === 0) this.database.unsafeMode(true);
  }

  cursorClosed(): void {
    if (--this.#cursors === 0 && this.database.open) this.database.unsafeMode(false);
  }
}

function returning(sql: string, names: readonly string[]): string {
  return `${sql} returning ${names.map((name) => quoteName(name, sqliteDialect.syntax)).join(', ')}`;
}
