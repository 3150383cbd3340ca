import type { Expression, Query } from '../../sql/reader/tree';
import { unquoted, within, type Word } from '../../sql/reader/words';
import type { PagedSelect } from './paged-select';

/** Keywords and functions that give one value for each row. Any other call may be an aggregate, or may return a set. */
const ONE_FOR_EACH_ROW = new Set(
  `case when then else and or not in exists any all like between is over by as char decimal numeric varchar
  abs cast ceil ceiling char_length coalesce concat concat_ws convert convert_tz curdate date date_add date_format
  date_part date_sub date_trunc datediff datetime day dense_rank extract field find_in_set floor format from_unixtime
  greatest hex hour if ifnull iif instr isnull json_extract json_unquote lag lead least left length locate lower lpad
  ltrim md5 minute mod month now nullif position rand random rank replace right round row_number rpad rtrim split_part
  str_to_date strftime substr substring substring_index sysdate time timestampdiff to_char to_date to_timestamp trim
  truncate unix_timestamp upper week year`.split(/\s+/),
);
/** The aggregates that take a whole row. PostgreSQL reads `t.count` as `count(t)` where t has no such column. */
const TAKES_A_ROW = /^(?:count|min|max|any_value|(?:array|jsonb?)_agg(?:_strict)?)$/;
const CLAUSES = new Set(['select', 'from', 'join', 'on', 'using', 'where', 'having', 'union']);

/** Whether an expression of the select list or the order is sure to leave the number of rows as it is. */
export function isRowByRow(select: PagedSelect, expression: Expression): boolean {
  // MySQL's `@n := …` can be read by the WHERE.
  if (select.grammar === 'mysql' && select.wordsIn(expression).some(({ key }) => key === ':')) return false;
  if (select.grammar === 'postgresql' && select.wordsIn(expression).some(mayAggregateRow)) return false;
  return callsOnlyScalars(expression) && !expression.subqueries.some((query) => mayFoldOuterRows(select, query));
}

const mayAggregateRow = (word: Word, at: number, words: readonly Word[]): boolean =>
  words[at - 1]?.key === '.' && TAKES_A_ROW.test(unquoted(word).toLowerCase());

const callsOnlyScalars = ({ calls }: Expression): boolean => calls.every(({ key }) => ONE_FOR_EACH_ROW.has(key));

/**
 * An aggregate anywhere in a subquery belongs to the outer query when all its columns do: `(select max(outer.id))`.
 * Only the database knows whose a column is that is not qualified.
 */
function mayFoldOuterRows(select: PagedSelect, query: Query): boolean {
  const tables = within(select.statement.tables, query);
  const own = new Set(tables.map(({ alias, name }) => (alias ?? name).text.toLowerCase()));
  const words = select.wordsIn(query);
  return words.some(({ kind, key, depth }, at) => {
    if (!isName(kind) || words[at + 1]?.key !== '(' || ONE_FOR_EACH_ROW.has(key) || CLAUSES.has(key)) return false;
    let hasColumn = false;
    for (let next = at + 2; words[next]!.depth > depth; next++) {
      const word = words[next]!;
      if (words[next + 1]!.key === '.' && own.has(unquoted(word).toLowerCase())) return false;
      hasColumn ||= isName(word.kind);
    }
    return hasColumn;
  });
}

const isName = (kind: Word['kind']): boolean => kind === 'name' || kind === 'quotedName';
