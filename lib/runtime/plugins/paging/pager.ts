import { BindingError, DatabaseError, UnsupportedError } from '../../../base/errors';
import { isObject } from '../../../base/support/values';
import { repeatsColumn } from '../../../drivers/sqlite/errors';
import type { SqlSyntax } from '../../../sql/reader/syntax';
import type { QueryCall, QueryChanges } from '../plugin';
import { syntaxOf } from '../syntax';
import { countSql, repeatsSql } from './count-sql';
import { orderedSql, type Order } from './order-sql';
import { allRowsOf, pageSql, type RowRange } from './page-sql';
import { PagedSelect, type SqlWithValues } from './paged-select';

/** The `proceed` of a plugin's `query` hook. */
export type Proceed = (changes?: QueryChanges) => Promise<unknown[]>;

const ALL_ROWS = { offset: 0, limit: Infinity };
/** MySQL's error for a derived table that has one name twice. */
const DUPLICATE_COLUMN = 1060;

/**
 * Counts one call's select, and reads ranges of its rows. Where no SQL for that can be derived, it runs the select once
 * as it is, and answers from those rows.
 */
export class Pager {
  /** Undefined when no SQL can be derived. */
  readonly #select: PagedSelect | undefined;
  readonly #ordered: PagedSelect | undefined;
  #all: unknown[] | undefined;
  #isChecked = false;

  constructor(
    private readonly call: QueryCall,
    private readonly proceed: Proceed,
    order?: Order,
  ) {
    const { statement } = call;
    if (statement.statementType === 'CALLABLE')
      throw new UnsupportedError("A procedure call can't be paged. Pass it the page as parameters, or use row bounds.");
    const syntax = syntaxOf(call);
    const { sql, values, types } = call;
    if (order?.orderBy) {
      this.#select = readToOrder({ sql, values, types }, syntax);
      this.#ordered = readToOrder(orderedSql(this.#select, order), syntax);
    } else {
      const select = PagedSelect.read({ sql, values, types }, syntax);
      this.#select = this.#ordered = typeof select === 'string' ? undefined : select;
    }
  }

  async all(): Promise<unknown[]> {
    return (this.#all ??= await this.#read({ ...this.#ordered?.source, ...ALL_ROWS }));
  }

  /** `statement` is a select that gives the count. `column` is what `count(…)` is given otherwise. */
  async count(statement?: string, column?: string): Promise<number> {
    if (this.call.statement.joinsCollection) await this.#checkOneRowEach();
    if (statement !== undefined) {
      const counts = await this.proceed({ statement, resultType: 'long', ...ALL_ROWS });
      if (counts.length > 1) throw new BindingError(`${statement} must give one row, not ${counts.length}.`);
      return Number(counts[0] ?? 0);
    }
    const sql = this.#select && !this.#all ? countSql(this.#select, column) : undefined;
    return (sql && (await this.#number(sql))) ?? (await this.all()).length;
  }

  async rows(range: RowRange): Promise<unknown[]> {
    const { statementType, joinsCollection } = this.call.statement;
    if (joinsCollection) await this.#checkOneRowEach();
    if (!this.#all && this.#ordered)
      return await this.#read(pageSql(this.#ordered, range, statementType !== 'STATEMENT'));
    if (!this.#all && !joinsCollection) return this.proceed(range);
    return (await this.all()).slice(range.offset, range.offset + range.limit);
  }

  #read(changes: QueryChanges): Promise<unknown[]> {
    if (this.#ordered === this.#select) return this.proceed(changes);
    return this.proceed(changes).catch((cause: unknown) => {
      if (!isRepeatedColumn(cause)) throw cause;
      throw new UnsupportedError(
        "orderBy can't be applied to this statement: it has to be sorted as a subquery, in which the database takes " +
          'no column name twice. List its columns in the place of the star.',
        { cause },
      );
    });
  }

  /** Undefined when the select's stars bring one name twice, which only the database can tell. */
  async #number(sql: SqlWithValues): Promise<number | undefined> {
    try {
      const [number] = await this.proceed(allRowsOf(sql, 'long'));
      return Number(number ?? 0);
    } catch (error) {
      if (isRepeatedColumn(error)) return undefined;
      throw error;
    }
  }

  /** A list's select often shares its result map with one that joins a collection, and joins nothing itself. */
  async #checkOneRowEach(): Promise<void> {
    const select = this.#select;
    const { idColumns } = this.call.statement;
    if (!select || this.#isChecked) return;
    this.#isChecked = true;
    // Rows that have no id are never merged.
    if (idColumns.length > 0 && !idColumns.some((column) => maySelect(select, column))) return;
    const sql = repeatsSql(select, idColumns);
    let cause: unknown;
    let repeats: number | undefined;
    try {
      repeats = sql && (await this.#number(sql));
    } catch (error) {
      // Such as an <id> column that the select lacks. A timeout or a lost connection has a class of its own.
      if (!(error instanceof DatabaseError) || error.constructor !== DatabaseError) throw error;
      cause = error;
    }
    if (repeats === 0) return;
    if (sql && !cause && repeats === undefined) return void (await this.all());
    const reason = repeats ? 'some objects have several rows' : 'no <id> column shows that each object has one row';
    throw new UnsupportedError(
      `This select can't be paged: its result map joins a collection and ${reason}, so a LIMIT could cut one in half. ` +
        'Load the collection with a nested select, or page a select of the parents alone.',
      { cause },
    );
  }
}

function isRepeatedColumn(error: unknown): boolean {
  if (!(error instanceof DatabaseError) || !isObject(error.cause)) return false;
  // `orderedSql` has SQLite refuse such a name too.
  return error.cause.errno === DUPLICATE_COLUMN || repeatsColumn(error.cause);
}

function readToOrder(sql: SqlWithValues, syntax: SqlSyntax): PagedSelect {
  const select = PagedSelect.read(sql, syntax);
  if (typeof select !== 'string') return select;
  throw new UnsupportedError(`orderBy can't be applied to this statement: ${select}.`);
}

/** False only when the select list is sure to have no column of this name. */
function maySelect(select: PagedSelect, column: string): boolean {
  const mayBeIt = (text: string): boolean => text.endsWith('*') || text.includes(column.toLowerCase());
  return select.first?.items.some((item) => mayBeIt(select.textOf(item).toLowerCase())) ?? true;
}
