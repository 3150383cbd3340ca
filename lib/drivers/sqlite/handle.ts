import type Sqlite from 'better-sqlite3';
import { createStatementCache, STATEMENTS_PER_CONNECTION } from '../statement-cache';
import { sqliteDialect } from './dialect';
import { Prepared } from './prepared';
import type { Command } from './script';

/** One better-sqlite3 connection. Several connections share it where it is the only way to the database. */
export class Handle {
  /** The connection whose transaction is open. */
  owner: object | undefined;
  readonly #statements = createStatementCache<Prepared>(STATEMENTS_PER_CONNECTION);
  readonly #withKeys = createStatementCache<{ prepared: Prepared | undefined; version: unknown }>(50);
  #cursors = 0;

  constructor(readonly database: Sqlite.Database) {}

  prepare(sql: string): Prepared {
    // Some pragmas do their work as they are prepared.
    if (/^pragma\b/i.test(sql)) return new Prepared(this.database, sql);
    let prepared = this.#statements.get(sql);
    if (!prepared) this.#statements.set(sql, (prepared = new Prepared(this.database, sql)));
    return prepared;
  }

  /** The command with a RETURNING for its generated keys. Undefined where that can't give them. */
  prepareWithKeys({ sql, verb, inserts, hasReturning }: Command, keyColumns: readonly string[]): Prepared | undefined {
    if (hasReturning) return this.prepare(sql);
    if (!inserts && !(verb === 'update' && keyColumns.length > 0)) return undefined;
    const version = this.prepare('select schema_version from pragma_schema_version').statement.get([])?.[0];
    const key = `${keyColumns.join()}\0${sql}`;
    let entry = this.#withKeys.get(key);
    if (!entry || entry.version !== version) {
      const names = this.#keyNames(sql, inserts, keyColumns);
      const prepared = names.length > 0 ? new Prepared(this.database, returning(sql, names)) : undefined;
      this.#withKeys.set(key, (entry = { prepared, version }));
    }
    return entry.prepared;
  }

  /** Java ignores `keyColumn` and answers with the rowid, which is the key only where that is an `integer primary key`. */
  #keyNames(sql: string, inserts: boolean, keyColumns: readonly string[]): readonly string[] {
    const { table, database } = this.database.prepare(`${sql} returning *`).columns()[0] ?? {};
    const place = [table ?? '', database ?? 'main'];
    const ask = (question: string): string[] => this.prepare(question).statement.all(place).flat().map(String);
    const [type] = ask('select type from pragma_table_list where name = ? and schema = ?');
    // RETURNING can't tell the rowid of a virtual table, and a view has none.
    if (type !== 'table') return type === 'virtual' ? [] : keyColumns;
    const columns = [...ask('select name from pragma_table_xinfo(?, ?)'), 'rowid', '_rowid_', 'oid'];
    const found = keyColumns.map((name) => findColumn(name, columns));
    const takesPrimaryKey = inserts && found.length <= 1 && found[0] === undefined;
    if (!takesPrimaryKey) return found.map((name, at) => name ?? keyColumns[at]!);
    const primary = ask('select name from pragma_table_info(?, ?) where pk > 0 order by pk');
    return primary.length > 0 ? primary : ['rowid'];
  }

  /** SQLite lets a connection write while it reads. better-sqlite3 does so only in its "unsafe mode". */
  cursorOpened(): void {
    if (this.#cursors++ === 0) this.database.unsafeMode(true);
  }

  cursorClosed(): void {
    if (--this.#cursors === 0 && this.database.open) this.database.unsafeMode(false);
  }
}

/** A `keyColumn` is often spelt like its property: `memberId` for `member_id`. */
function findColumn(name: string, columns: readonly string[]): string | undefined {
  const plain = (text: string): string => text.replaceAll('_', '').toLowerCase();
  return (
    columns.find((column) => column.toLowerCase() === name.toLowerCase()) ??
    columns.find((column) => plain(column) === plain(name))
  );
}

function returning(sql: string, names: readonly string[]): string {
  return `${sql} returning ${names.map((name) => sqliteDialect.quoteName(name)).join(', ')}`;
}
