import { edited, inserting, replacing, type Piece } from '../../sql/reader/rewrite';
import type { Expression } from '../../sql/reader/tree';
import { within } from '../../sql/reader/words';
import type { QueryChanges } from '../plugin';
import type { PagedSelect } from './paged-select';

/** Which rows to read. */
export interface RowRange {
  readonly offset: number;
  /** Infinity for all that follow. */
  readonly limit: number;
}

/** What to proceed with for a range of the select's rows. Unless it `binds` them, the numbers go into the text. */
export function pageSql(select: PagedSelect, range: RowRange, binds: boolean): QueryChanges {
  const { query, statement, grammar } = select;
  const numberOf = (value: number): Piece => {
    const safe = Math.min(value, Number.MAX_SAFE_INTEGER);
    return binds ? { value: safe } : String(safe);
  };
  const clause = ({ offset, limit }: RowRange): Piece[] => [
    '\nlimit ',
    numberOf(limit),
    ' offset ',
    numberOf(offset),
    ' ',
  ];
  const whole = { offset: 0, limit: Infinity };

  const own = ownRange(select);
  if (own) {
    const limit = Math.max(0, Math.min(range.limit, own.limit - range.offset));
    const pieces = clause({ offset: own.offset + range.offset, limit });
    const end = (query.orderBy ?? query.terms.at(-1)!).end;
    const edit = query.limit ? replacing(query.limit, ...pieces) : inserting(end, ...pieces);
    return { ...select.build(edited(statement, [edit])), ...whole };
  }
  if (grammar === 'postgresql')
    return { ...select.build(['select * from (\n', statement, '\n) page_rows', ...clause(range)]), ...whole };
  // Elsewhere a derived table may lose its order or a column's name. The select bounds its own rows, so some are skipped.
  return { ...select.source, ...range };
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
