import type Sqlite from 'better-sqlite3';
import { StatementTimeoutError } from '../../base/errors';
import { performance } from '../../base/support/clock';
import type { Cells, Column, ResultSet } from '../../mapping/types/columns';
import { withQuotedStrings } from './quoted-strings';
import { columnOf, decodeRow } from './values';

export class Prepared {
  readonly statement: Sqlite.Statement<[unknown[]], unknown[]>;
  #definitions: readonly Sqlite.ColumnDefinition[] = [];
  #columns: readonly Column[] = [];

  constructor(database: Sqlite.Database, sql: string) {
    this.statement = withQuotedStrings(sql, (text) => database.prepare<[unknown[]], unknown[]>(text)).safeIntegers();
    if (this.statement.reader) this.statement.raw();
  }

  /** Ask after a step: that is when SQLite notices a changed table, and prepares the statement again. */
  columns(): readonly Column[] {
    const [now, before] = [this.statement.columns(), this.#definitions];
    const isSame = ({ name, type }: Sqlite.ColumnDefinition, at: number): boolean =>
      name === before[at]!.name && type === before[at]!.type;
    if (now.length !== before.length || !now.every(isSame)) this.#columns = now.map(columnOf);
    this.#definitions = now;
    return this.#columns;
  }

  /** SQLite runs on this thread and can't be interrupted, so a read's `timeout` is looked at between rows. */
  all(values: unknown[], timeout: number | undefined): ResultSet {
    if (!timeout || !this.statement.readonly) {
      const rows = this.statement.all(values);
      for (const cells of rows) decodeRow(cells);
      return { rows, columns: this.columns() };
    }
    const deadline = performance.now() + timeout * 1000;
    const rows: Cells[] = [];
    for (const cells of this.statement.iterate(values)) {
      if (performance.now() > deadline) {
        throw new StatementTimeoutError(`The statement ran past its timeout of ${timeout} s, and was stopped.`);
      }
      rows.push(decodeRow(cells));
    }
    return { rows, columns: this.columns() };
  }
}
