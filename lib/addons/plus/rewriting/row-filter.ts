import { inserting, replacing, type Edit, type Piece } from '../../../sql/reader/rewrite';
import type { DataStatement, ReadScript } from '../../../sql/reader/script';
import type { Clause, Expression, JoinGroup, Merge, Query, Source, Table, Write } from '../../../sql/reader/tree';
import { keyGuard } from './key-guard';
import { dataStatementsOf, RewriteRefusal, textOf } from './reading';

/** For each table that is filtered, the SQL that is true of the rows to keep. It needs no parentheses beside AND. */
export type Conditions = ReadonlyMap<Table, readonly Piece[]>;

/**
 * The edits after which a script reads and changes only the rows that meet the conditions. `whose` ends the error that
 * the database raises when an upsert meets another row.
 */
export function filterEdits(script: ReadScript, conditions: Conditions, whose: string): Edit[] {
  return dataStatementsOf(script).flatMap((statement) => new RowFilter(script, statement, conditions, whose).edits());
}

/**
 * Filters one statement. Under an outer join, a condition in the WHERE would drop rows that should be kept with nulls.
 * So each table's condition moves outwards only while that gives the same rows, and ends in a WHERE, in an outer join's
 * ON, or else in a subquery around the table.
 */
class RowFilter {
  readonly #edits: Edit[] = [];
  /** The tables whose conditions have no place yet. */
  readonly #left: Set<Table>;

  constructor(
    private readonly script: ReadScript,
    private readonly statement: DataStatement,
    private readonly conditions: Conditions,
    private readonly whose: string,
  ) {
    this.#left = new Set(statement.tables.filter((table) => conditions.has(table)));
  }

  edits(): Edit[] {
    const { tables, queries, writes } = this.statement;
    if (this.#left.size === 0) return [];
    for (const table of tables) {
      if (table.cte || !this.#left.has(table)) continue;
      if (table.aliasColumns) throw new RewriteRefusal(`the alias of ${table.name.text} renames its columns`);
      if (table.place === 'in') this.#edits.push(replacing(table, '(', ...this.#selectOf(table), ')'));
    }
    for (const query of queries) this.#filterQuery(query);
    for (const write of writes) this.#filterWrite(write);
    const [missed] = this.#left;
    if (missed) throw new RewriteRefusal(`${missed.name.text} stands where no condition can go`);
    return this.#edits;
  }

  #filterQuery({ terms }: Query): void {
    for (const term of terms) {
      if (term.kind === 'wholeTable' && this.#left.has(term.table))
        this.#edits.push(replacing(term, ...this.#selectOf(term.table)));
      if (term.kind === 'select' && term.from)
        this.#restrict(term.where, term.from.end, 'where', this.#waiting(term.from.content));
    }
  }

  #filterWrite(write: Write): void {
    const [target] = write.targets.filter((table) => this.#left.has(table));
    if (target && write.kind === 'truncate')
      throw new RewriteRefusal(`TRUNCATE would empty all of ${target.name.text}`);
    if (target && (write.modifiers.includes('replace') || (write.kind === 'insert' && write.replaces)))
      throw new RewriteRefusal(
        `REPLACE deletes any row of ${target.name.text} that has the key. An upsert can be checked`,
      );

    if (write.kind === 'merge') this.#filterMerge(write, target ? [target] : []);
    else if (write.kind === 'update' || write.kind === 'delete') {
      const { source, from, where } = write;
      const waiting = [...this.#waiting(source), ...(from ? this.#waiting(from.content) : [])];
      this.#restrict(where, (from ?? (write.kind === 'update' ? write.set : source)).end, 'where', waiting);
    } else if (write.kind === 'insert' && target) {
      const condition = this.#take([target]);
      for (const upsert of write.upserts)
        this.#edits.push(...keyGuard(this.script, write, upsert, condition, `the key belongs to ${this.whose}`));
    }
  }

  #filterMerge({ using, on, branches }: Merge, targets: Table[]): void {
    this.#enclose(this.#waiting(using.content));
    this.#restrict(on, on.end, 'on', targets);
    for (const branch of branches.filter(({ when }) => when === 'notMatchedBySource')) {
      const then = this.statement.words.find(({ start, key }) => start >= branch.start && key === 'then')!;
      this.#restrict(branch.condition, then.start, 'and', targets);
    }
  }

  /** Places what conditions of a source must go inside it, and gives the tables whose conditions can wait. */
  #waiting(source: Source): Table[] {
    if (source.kind === 'table') return this.#left.has(source) ? [source] : [];
    if (source.kind !== 'group') return [];
    const waiting = this.#waitingIn(source);
    // The alias of a group hides the names within it.
    return source.alias ? this.#enclose(waiting) : waiting;
  }

  #waitingIn({ first, joins }: JoinGroup): Table[] {
    let left = this.#waiting(first);
    for (const { kind, source, on } of joins) {
      const right = this.#waiting(source);
      if (kind === 'full') left = this.#enclose([...left, ...right]);
      else if (kind === 'left' || kind === 'right') {
        const [kept, optional] = kind === 'left' ? [left, right] : [right, left];
        if (on) this.#restrict(on, on.end, 'on', optional);
        else this.#enclose(optional);
        left = kept;
      } else left.push(...right);
    }
    return left;
  }

  /** Adds the tables' conditions to a clause. Without the clause, it writes one `at` that place. */
  #restrict(clause: Clause<Expression> | undefined, at: number, keyword: string, tables: readonly Table[]): void {
    if (tables.length === 0) return;
    const condition = this.#take(tables);
    if (!clause) this.#edits.push(inserting(at, ` ${keyword} `, ...condition, ' '));
    else this.#edits.push(inserting(clause.content.start, ' ', ...condition, ' and ('), inserting(clause.end, ')'));
  }

  /** Puts each table into a subquery of its own, under the name that it had. None is left waiting. */
  #enclose(tables: readonly Table[]): [] {
    const { queries, writes } = this.statement;
    for (const table of tables) {
      const advice = `Join ${table.name.text} with LEFT JOIN … ON`;
      if (writes.some(({ targets }) => targets.includes(table)))
        throw new RewriteRefusal(`an outer join with no ON may write to a filtered table. ${advice}`);
      if (!this.script.syntax.semantics.locksThroughDerivedTables && queries.some(({ locks }) => locks.length > 0))
        throw new RewriteRefusal(`the filter needs a subquery, whose rows MySQL would not lock. ${advice}`);
      const alias = textOf(this.script, table.alias ?? table.name);
      this.#edits.push(replacing(table, '(', ...this.#selectOf(table), `) as ${alias} `));
    }
    return [];
  }

  #selectOf(table: Table): Piece[] {
    return ['select * from ', { start: table.start, end: table.end }, ' where ', ...this.#take([table]), ' '];
  }

  #take(tables: readonly Table[]): Piece[] {
    return tables.flatMap((table, at) => {
      this.#left.delete(table);
      return [...(at > 0 ? [' and '] : []), ...this.conditions.get(table)!];
    });
  }
}
