import { tablesIn } from '../../sql/reader/sources';
import type { Expression, Query, Select } from '../../sql/reader/tree';
import { unquoted } from '../../sql/reader/words';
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

/** Whether an expression of the select list or the order is sure to leave the number of rows as it is. */
export function isRowByRow(select: PagedSelect, expression: Expression): boolean {
  // MySQL's `@n := …` can be read by the WHERE.
  if (select.grammar === 'mysql' && select.wordsIn(expression).some(({ key }) => key === ':')) return false;
  return callsOnlyScalars(expression) && !expression.subqueries.some((query) => mayFoldOuterRows(select, query));
}

const callsOnlyScalars = ({ calls }: Expression): boolean => calls.every(({ key }) => ONE_FOR_EACH_ROW.has(key));

/** An aggregate in a subquery belongs to the outer query when all its columns do: `(select max(outer.id))`. */
function mayFoldOuterRows(select: PagedSelect, { terms }: Query): boolean {
  return terms.some(
    (term) =>
      term.kind !== 'select' ||
      term.items.some(({ expression }) => !callsOnlyScalars(expression) && isOfOuterRow(select, expression, term)),
  );
}

function isOfOuterRow(select: PagedSelect, expression: Expression, { from }: Select): boolean {
  if (!from) return true;
  const own = new Set(tablesIn(from.content).map(({ alias, name }) => (alias ?? name).text.toLowerCase()));
  const qualifiers = select.wordsIn(expression).filter((_, at, words) => words[at + 1]?.key === '.');
  return qualifiers.length > 0 && !qualifiers.some((word) => own.has(unquoted(word).toLowerCase()));
}
