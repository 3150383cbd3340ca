import { edited, replacing, type Edit, type Piece, type Rewritten } from '../../../sql/reader/rewrite';
import type { Item, Select } from '../../../sql/reader/tree';
import type { PagedSelect, SqlWithValues } from './paged-select';
import { isRowByRow } from './row-by-row';

/** The last count that was derived from each script. */
const counts = new WeakMap<object, { readonly column: string; readonly sql: Rewritten }>();

/** A count of the select's rows. `column` is what `count(…)` is given. Undefined where none can be trusted. */
export function countSql(select: PagedSelect, column = '0'): SqlWithValues | undefined {
  if (!select.fitsInFrom) return undefined;
  const { script } = select;
  let count = counts.get(script);
  if (count?.column !== column)
    counts.set(script, (count = { column, sql: select.assemble(counting(select, column)) }));
  return select.bind(count.sql);
}

function counting(select: PagedSelect, column: string): Piece[] {
  const { only, statement } = select;
  if (only && !needsItsList(select, only)) {
    const list = { start: only.items[0]!.start, end: only.items.at(-1)!.end };
    return edited(statement, [replacing(list, ` count(${column}) `), ...cuts(select, false)]);
  }
  const read = column.match(/[\p{L}_][\p{L}\p{N}_$]*/gu) ?? [];
  return [...outerWith(select), `select count(${column}) from `, ...derivedTable(select, read)];
}

/** Counts the values of these columns that more than one row has. Undefined unless they are plain names. */
export function repeatsSql(select: PagedSelect, columns: readonly string[]): SqlWithValues | undefined {
  if (!select.fitsInFrom || columns.length === 0) return undefined;
  if (!columns.every((column) => /^[\p{L}_][\p{L}\p{N}_]*$/u.test(column))) return undefined;
  const key = columns.map((column) => `page_count.${column}`).join(', ');
  return select.build([
    ...outerWith(select),
    'select count(0) from (select 1 as n from ',
    ...derivedTable(select, columns),
    ` group by ${key} having count(0) > 1) page_repeats`,
  ]);
}

/** Whether the select could have other rows with another select list. */
function needsItsList(select: PagedSelect, { items, distinct, from, where, groupBy, having, window }: Select): boolean {
  if (items.length === 0 || (distinct ?? groupBy ?? having ?? window ?? select.query.limit)) return true;
  // An operator that the reader does not know could add rows, or take some away as Oracle's `minus (select …)` does.
  const isPlain = select.statement.queries.length === 1 && items.every(({ column, star }) => column ?? star);
  if (!select.semantics.isFullyRead && !isPlain) return true;
  if (needsItsOrder(select) || !items.every(({ expression }) => isRowByRow(select, expression))) return true;
  // SQLite lets a WHERE and an ON use an alias.
  const used = select.semantics.aliasesInWhere ? select.bareNamesIn([from, where]) : undefined;
  return items.some(({ alias }) => alias && used?.has(alias.text.toLowerCase()));
}

function needsItsOrder(select: PagedSelect): boolean {
  const { orderBy, limit } = select.query;
  if (!limit && select.inner.length > 0) return false;
  return limit?.isPlain === false || (orderBy?.content.some((key) => !isRowByRow(select, key)) ?? false);
}

/** Takes out what a count has no use for, and what a subquery may not have. */
function cuts(select: PagedSelect, keepsOrder: boolean): Edit[] {
  const { orderBy, locks } = select.query;
  const modifiers = select.first?.modifiers.filter(({ key }) => key !== 'straight_join') ?? [];
  return [...modifiers, ...(orderBy && !keepsOrder ? [orderBy] : []), ...locks].map((span) => replacing(span, ' '));
}

/** SQL Server takes a WITH only at the start of a statement. */
function outerWith({ query, semantics }: PagedSelect): Piece[] {
  return query.with && !semantics.withInDerivedTables ? [query.with, '\n'] : [];
}

/** The select's rows as the table `page_count`, of which the outer query will read these columns. */
function derivedTable(select: PagedSelect, columns: readonly string[]): Piece[] {
  const { query, first, statement } = select;
  const orderPicksRows = query.limit !== undefined || (first?.distinct?.content.length ?? 0) > 0;
  const limitNeedsOrder = query.limit !== undefined && select.semantics.pageClause === 'orderedOffsetFetch';
  const keepsOrder = limitNeedsOrder || needsItsOrder(select) || (columns.length > 0 && orderPicksRows);
  const moved = outerWith(select).length > 0 ? [replacing(query.with!, ' ')] : [];
  const names =
    first && select.semantics.repeatedDerivedColumns === 'refused'
      ? distinctNames(select, first, columns, keepsOrder)
      : [];
  return [
    '(\n',
    ...edited(statement, [...moved, ...cuts(select, keepsOrder), ...names, ...select.keepingOffset]),
    '\n) page_count',
  ];
}

/** MySQL refuses a derived table that has one name twice, so each item that nothing refers to gets a name of its own. */
function distinctNames(select: PagedSelect, first: Select, columns: readonly string[], keepsOrder: boolean): Edit[] {
  const { items, distinct, groupBy, having, window } = first;
  const orders = select.statement.queries
    .filter((query) => query.start <= first.start && first.end <= query.end && (keepsOrder || query !== select.query))
    .flatMap(({ orderBy }) => orderBy?.content ?? []);
  const keys = [...(groupBy?.content ?? []), ...orders];
  const subqueries = items.flatMap(({ expression }) => expression.subqueries);
  const used = select.bareNamesIn([...keys, having, window, ...subqueries]);
  for (const column of columns) used.add(column.toLowerCase());
  // What a star brings is not known, so it can go only where nothing could mean one of its columns.
  const hasPosition = keys.some((key) => select.wordsIn(key)[0]?.kind === 'number');
  const needsStars = !select.only || distinct || having || hasPosition || columns.length > 0;
  const dropsStars = !needsStars && select.semantics.isFullyRead && select.bareNamesIn([...keys, window]).size === 0;

  const kept = new Set<string>();
  return items.flatMap((item, at) => {
    if (item.star) return dropsStars ? replacing(item, ` 1 as page_${at} `) : [];
    const name = select.nameOf(item).toLowerCase();
    // In SQL that is not fully known, any name may be referred to.
    const isUsed = select.semantics.isFullyRead ? used.has(name) : (item.alias ?? item.column) !== undefined;
    if (!isUsed || kept.has(name)) return renaming(item, `page_${at}`);
    kept.add(name);
    return [];
  });
}

export function renaming({ expression, end }: Item, name: string): Edit {
  return replacing({ start: expression.end, end }, ` as ${name} `);
}
