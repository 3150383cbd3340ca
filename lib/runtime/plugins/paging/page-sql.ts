import { UnsupportedError } from '../../../base/errors';
import { edited, inserting, replacing, type NewValue, type Piece, type Rewritten } from '../../../sql/reader/rewrite';
import type { Expression } from '../../../sql/reader/tree';
import { within } from '../../../sql/reader/words';
import type { QueryChanges } from '../plugin';
import type { PagedSelect, SqlWithValues } from './paged-select';

/** Which rows to read. */
export interface RowRange {
  readonly offset: number;
  /** Infinity for all that follow. */
  readonly limit: number;
}

/** These stand for the numbers in SQL that is kept for every page. */
const LIMIT: NewValue = { value: undefined };
const OFFSET: NewValue = { value: undefined };
/** Each script with its LIMIT set to those. */
const limited = new WeakMap<object, Rewritten>();

/** What to proceed with for a range of the select's rows. Unless it `binds` them, the numbers go into the text. */
export function pageSql(select: PagedSelect, range: RowRange, binds: boolean): QueryChanges {
  const { pageClause } = select.semantics;
  if (pageClause === 'none') throw new UnsupportedError("This database's selects can't be paged. Use row bounds.");
  if (pageClause === 'orderedOffsetFetch' && !select.query.orderBy)
    throw new UnsupportedError('On this database a page needs an ORDER BY. Add one to the select, or give orderBy.');
  const own = ownRange(select);
  // Elsewhere a derived table may lose its order or a column's name. The select bounds its own rows, so some are skipped.
  if (!own && !select.semantics.ordersDerivedTables) return { ...select.source, ...range };

  const safe = (value: number): number => Math.min(value, Number.MAX_SAFE_INTEGER);
  const limit = safe(own ? Math.max(0, Math.min(range.limit, own.limit - range.offset)) : range.limit);
  const offset = safe((own?.offset ?? 0) + range.offset);
  // SQL Server refuses to fetch 0 rows, and Oracle to fetch some FOR UPDATE.
  const fetches = pageClause !== 'limit';
  if (fetches && (limit === 0 || select.query.locks.length > 0)) return { ...select.source, ...range };
  const write = (count: Piece, skipped: Piece): Rewritten =>
    select.assemble(
      (own ? replacingLimit : wrapping)(
        select,
        fetches
          ? ['\noffset ', skipped, ' rows fetch next ', count, ' rows only ']
          : ['\nlimit ', count, ' offset ', skipped, ' '],
      ),
    );
  if (!binds) return allRowsOf(select.bind(write(String(limit), String(offset))));

  // Whether a LIMIT of its own can be replaced may depend on the call's values.
  const kept = (own && limited.get(select.script)) ?? write(LIMIT, OFFSET);
  if (own) limited.set(select.script, kept);
  const bindings = kept.bindings.map((each) =>
    each === LIMIT ? { value: limit } : each === OFFSET ? { value: offset } : each,
  );
  return allRowsOf(select.bind({ sql: kept.sql, bindings }));
}

/** What to proceed with for every row of this SQL, whatever bounds the call has. */
export function allRowsOf({ sql, values, types }: SqlWithValues, resultType?: string): QueryChanges {
  return { sql, values, types, resultType, offset: 0, limit: Infinity };
}

function replacingLimit({ query, statement }: PagedSelect, clause: Piece[]): Piece[] {
  const end = (query.orderBy ?? query.terms.at(-1)!).end;
  return edited(statement, [query.limit ? replacing(query.limit, ...clause) : inserting(end, ...clause)]);
}

function wrapping({ statement }: PagedSelect, clause: Piece[]): Piece[] {
  return ['select * from (\n', statement, '\n) page_rows', ...clause];
}

/** The rows that the select keeps by its own LIMIT. Undefined where one LIMIT can't say both that and the page. */
function ownRange(select: PagedSelect): RowRange | undefined {
  const { limit, terms } = select.query;
  if (select.inner.some((query) => query.limit) || terms.at(-1)!.kind === 'values' || limit?.isPlain === false)
    return undefined;
  const offset = limit?.offset ? wholeNumber(select, limit.offset) : 0;
  const count = limit?.count ? wholeNumber(select, limit.count) : Infinity;
  return offset === undefined || count === undefined ? undefined : { offset, limit: count };
}

function wholeNumber(select: PagedSelect, expression: Expression): number | undefined {
  const [placeholder] = within(select.script.placeholders, expression);
  const text = select.textOf(expression);
  const value = placeholder && text === '?' ? String(select.source.values[placeholder.index]) : text;
  return /^\d+$/.test(value) ? Number(value) : undefined;
}
