import { inserting, replacing, type Edit, type NewValue } from '../../../sql/reader/rewrite';
import type { DataStatement, ReadScript } from '../../../sql/reader/script';
import type { Clause, Insert, Name, Query, Table, Values } from '../../../sql/reader/tree';
import { within, type Span } from '../../../sql/reader/words';
import { bareName } from './names';
import { dataStatementsOf, RewriteRefusal } from './reading';

/** A column that every new row gets. */
export interface AddedColumn {
  /** As SQL writes it. */
  readonly sql: string;
  readonly value: NewValue;
}

/** An insert, or one branch of a merge. */
interface Addition extends Span, Pick<Insert, 'columns'> {
  readonly rows: Query | Values | undefined;
}

/** The edits after which inserts into these tables fill a column too. One that gives the column itself is left alone. */
export function addedColumnEdits(script: ReadScript, isChosen: (table: Table) => boolean, added: AddedColumn): Edit[] {
  return dataStatementsOf(script).flatMap((statement) =>
    statement.writes.flatMap((write) => {
      if (!write.targets.some(isChosen)) return [];
      if (write.kind === 'merge') {
        const inserts = write.branches.filter(({ action }) => action === 'insert');
        return inserts.flatMap((branch) => widened(script, statement, { ...branch, rows: branch.values }, added));
      }
      if (write.kind !== 'insert') return [];
      if (!write.set) return widened(script, statement, { ...write, start: write.targets[0]!.end }, added);
      const assigned = write.set.content.flatMap(({ columns }) => columns);
      return placeIn(assigned, added.sql) >= 0 ? [] : [inserting(write.set.end, `, ${added.sql} = `, added.value, ' ')];
    }),
  );
}

function widened(script: ReadScript, { words }: DataStatement, addition: Addition, added: AddedColumn): Edit[] {
  const { columns, rows } = addition;
  if (!rows) {
    const own = within(words, addition);
    const at = own.findIndex(({ key }, place) => key === 'default' && own[place + 1]?.key === 'values');
    const defaultValues = { start: own[at]!.start, end: own[at + 1]!.end };
    return [replacing(defaultValues, ` (${added.sql}) values (`, added.value, ')')];
  }
  if (columns) {
    if (placeIn(columns.content, added.sql) >= 0) return [];
    const isTypedEarly = script.syntax.semantics.typesPlaceholdersEarly && comparesRows(rows);
    return [appending(columns, added.sql), ...(isTypedEarly ? surrounded : longer)(rows, added.value)];
  }
  // With no list of columns, a row gives every column or, on MySQL, none.
  const term = rows.kind === 'query' ? rows.terms[0]! : rows;
  const isEmpty = term.kind === 'values' && term.rows.every(({ content }) => content.length === 0);
  return isEmpty ? [inserting(rows.start, ` (${added.sql}) `), ...longer(rows, added.value)] : [];
}

/** PostgreSQL fixes the types of such a query's values before it looks at the columns, so a string would fit no uuid. */
function comparesRows(rows: Query | Values): boolean {
  if (rows.kind !== 'query') return false;
  const first = rows.terms[0]!;
  if (rows.terms.length > 1 || (first.kind === 'select' && first.distinct)) return true;
  return first.kind === 'parenthesised' && comparesRows(first.query);
}

/** Adds a value in a select around the query. */
function surrounded({ start, end }: Span, value: NewValue): Edit[] {
  return [inserting(start, ' select *, ', value, ' from ('), inserting(end, ') as new_rows ')];
}

/** Gives each row of a query one more value. */
function longer(rows: Query | Values, value: NewValue): Edit[] {
  return (rows.kind === 'query' ? rows.terms : [rows]).flatMap((term) => {
    if (term.kind === 'values') return term.rows.map((row) => appending(row, value));
    if (term.kind === 'parenthesised') return longer(term.query, value);
    const last = term.kind === 'select' ? term.items.at(-1) : undefined;
    if (!last) throw new RewriteRefusal('the rows that it inserts have no select list to add a column to');
    return [inserting(last.end, ', ', value, ' ')];
  });
}

/** Adds to a list in parentheses. */
function appending({ end, content }: Clause<readonly unknown[]>, item: string | NewValue): Edit {
  return inserting(end - 1, content.length > 0 ? ', ' : '', item);
}

function placeIn(columns: readonly (readonly Name[])[], column: string): number {
  return columns.findIndex((path) => path.at(-1)!.text.toLowerCase() === bareName(column));
}
