import { BindingError, UnsupportedError } from '../../../base/errors';
import { edited, inserting, replacing, type Edit, type Piece } from '../../../sql/reader/rewrite';
import { quoteName } from '../../../sql/reader/syntax';
import { unquoted, wordsOf } from '../../../sql/reader/words';
import { renaming } from './count-sql';
import type { PagedSelect, SqlWithValues } from './paged-select';

const NAME = /(?:[\p{L}_][\p{L}\p{N}_$]*|`[\p{L}\p{N}_ ]+`|"[\p{L}\p{N}_ ]+")/u.source;
const SORT_KEY = new RegExp(
  `^(\\d+|${NAME}(?:\\.${NAME})*)((?:\\s+(?:asc|desc))?(?:\\s+nulls\\s+(?:first|last))?)$`,
  'iu',
);

/** An order in the place of the select's own. */
export interface Order {
  readonly orderBy: string;
  /** Where the select has a LIMIT, sorts the rows that this leaves. With false, the order decides which those are. */
  readonly keepsRows?: boolean;
  /** The select's own keys follow the new ones, and break their ties. */
  readonly keepsKeys?: boolean;
}

/** The select in another order. */
export function orderedSql(select: PagedSelect, { orderBy, keepsRows = true, keepsKeys }: Order): SqlWithValues {
  const { query, statement, only } = select;
  // To MySQL, "name" is a string, by which nothing is sorted.
  const asked = select.semantics.nameQuote === '`' ? orderBy.replaceAll('"', '`') : orderBy;
  const keys = asked.split(',').map((key) => SORT_KEY.exec(key.trim()));
  if (!keys.every((key) => key !== null)) {
    if (isOrderedBy(select, orderBy)) return select.source;
    throw new BindingError('orderBy takes only column names, each with ASC or DESC, between commas.');
  }
  const columns = keys.map(([, column]) => outputColumn(select, column!));
  const byOutput = keys.map(([, , direction], at) => columns[at]!.text + direction!).join(', ');
  const doubtful =
    select.semantics.repeatedDerivedColumns === 'renamed' ? columns.flatMap(({ mayRepeat }) => mayRepeat ?? []) : [];
  if ((keepsRows && query.limit) || !takesAnotherOrder(select) || (!only && doubtful.length > 0))
    return select.build([...rowsToOrder(select), refusingRepeats(doubtful), ` order by ${byOutput}`]);
  const list = only ? asked : byOutput;
  const own = keepsKeys ? query.orderBy?.content[0] : undefined;
  if (own) return select.build(edited(statement, [inserting(own.start, ` ${list}, `)]));
  const clause = `\norder by ${list} `;
  const edit = query.orderBy ? replacing(query.orderBy, clause) : inserting(query.terms.at(-1)!.end, clause);
  return select.build(edited(statement, [edit]));
}

/** A mapper with `order by ${orderBy}` has applied the order itself. */
function isOrderedBy(select: PagedSelect, orderBy: string): boolean {
  const own = select.wordsIn(select.query.orderBy).slice(2);
  const asked = wordsOf(orderBy, select.script.syntax);
  return asked.length > 0 && asked.every(({ text }, at) => text === own[at]?.text);
}

/** False where the select's order is bound to its DISTINCT ON, lies in parentheses, or can't be written at all. */
function takesAnotherOrder(select: PagedSelect): boolean {
  const { query, only, inner, semantics } = select;
  if ((inner.length > 0 && !semantics.ordersAfterParentheses) || query.terms.at(-1)!.kind === 'values') return false;
  const hasRollup = semantics.withRollup && select.wordsIn(only?.groupBy).at(-1)?.key === 'rollup';
  return !hasRollup && (only?.distinct?.content.length ?? 0) === 0;
}

/** How an ORDER BY outside the select means one of its columns. */
interface OutputColumn {
  readonly text: string;
  /** Its name, if a column of another table may have the same one and come first. */
  readonly mayRepeat?: string | undefined;
}

/** Outside a select, its tables have no names. So `t.id` becomes the position or the name of that column. */
function outputColumn(select: PagedSelect, written: string): OutputColumn {
  const words = wordsOf(written, select.script.syntax).filter(({ key }) => key !== '.');
  const [column, table] = words.map((word) => unquoted(word).toLowerCase()).reverse();
  const items = select.first?.items ?? [];
  if (table === undefined) {
    const named = items.findIndex((item) => select.nameOf(item).toLowerCase() === column);
    const star = items.findIndex((item) => item.star);
    // A star may bring this name, and then a column that has it under an alias is not meant.
    if (named >= 0 || star >= 0) return { text: written, mayRepeat: star >= 0 && star < named ? column : undefined };
  }
  const at = items.findIndex((item) => {
    const [name, owner = table] = item.column?.map(({ text }) => text.toLowerCase()).reverse() ?? [];
    return name === column && (table === undefined || owner === table);
  });
  if (at >= 0 && !items.slice(0, at).some(({ star }) => star)) return { text: String(at + 1) };
  // Another table's column of the same name must not stand in for it.
  const isStarred = items.some(({ star }) => star && (star.at(-1)?.text.toLowerCase() ?? table) === table);
  if (at < 0 && !isStarred) return { text: written };
  const own = items[at]?.alias ?? items[at]?.column?.at(-1);
  const name = own?.text.toLowerCase() ?? column!;
  const isFirst = name === column && firstOwner(select, name) === table;
  return { text: own ? select.textOf(own) : words.at(-1)!.text, mayRepeat: isFirst ? undefined : name };
}

/** The table of the first item that may bring a column of this name, in lower case. */
function firstOwner(select: PagedSelect, name: string): string | undefined {
  const item = select.first?.items.find((each) => each.star ?? select.nameOf(each).toLowerCase() === name);
  let owner = item?.star?.at(-1) ?? item?.column?.at(-2);
  if (item?.star?.length === 0) {
    let source = select.first?.from?.content;
    while (source?.kind === 'group') source = source.first;
    owner = source?.kind === 'table' ? (source.alias ?? source.name) : undefined;
  }
  return owner?.text.toLowerCase();
}

/**
 * SQLite calls a subquery's second `id` column `id:1`, and would sort by the first in silence. With a column of that name
 * beside the subquery, it refuses just those statements as ambiguous.
 */
function refusingRepeats(names: readonly string[]): string {
  if (names.length === 0) return '';
  const twins = [...new Set(names)].map((name) => `"${name.replaceAll('"', '""')}:1"`);
  const columns = twins.map((twin) => `1 as ${twin}`).join(', ');
  return `, (select ${columns}) page_twins where ${twins.join(' and ')}`;
}

/** The select's rows and columns, in a form that an ORDER BY can follow. */
function rowsToOrder(select: PagedSelect): Piece[] {
  const { query, statement, first, only, semantics } = select;
  if (!select.fitsInFrom)
    throw new UnsupportedError("orderBy can't be applied to this statement: it has a limit after its parentheses.");
  const edits = first?.modifiers.map((modifier) => replacing(modifier, ' ')) ?? [];
  // MySQL's parentheses let stars bring a name twice, which its derived tables don't.
  const hasStar = only?.items.some(({ star }) => star);
  if (semantics.ordersAfterParentheses && hasStar && query.limit && query === statement.body && !query.with)
    return ['(', ...edited(query, edits), ')'];

  const { list, renamed } = columnsOf(select);
  return [
    `select ${list} from (\n`,
    ...edited(statement, [...edits, ...renamed, ...select.keepingOffset]),
    '\n) page_order',
  ];
}

/** MySQL refuses a name twice in a derived table, and SQLite changes it. So it is set apart inside, and given back. */
function columnsOf(select: PagedSelect): { list: string; renamed: Edit[] } {
  const items = select.first?.items ?? [];
  const names = items.map((item) => select.nameOf(item));
  const firstPlaces = new Map(names.map((name, at) => [name.toLowerCase(), at] as const).reverse());
  if (
    select.semantics.repeatedDerivedColumns === 'kept' ||
    firstPlaces.size === items.length ||
    items.some(({ star }) => star)
  )
    return { list: 'page_order.*', renamed: [] };
  const renamed: Edit[] = [];
  const columns = items.map((item, at) => {
    const quoted = quoteName(names[at]!, select.script.syntax);
    const keepsName = (item.alias ?? item.column) && firstPlaces.get(names[at]!.toLowerCase()) === at;
    if (!keepsName) renamed.push(renaming(item, `page_${at}`));
    return `page_order.${keepsName ? quoted : `page_${at}`} as ${quoted}`;
  });
  return { list: columns.join(', '), renamed };
}
