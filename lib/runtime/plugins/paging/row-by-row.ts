import { SQL_FUNCTIONS } from '../../../sql/functions';
import type { Expression, Query } from '../../../sql/reader/tree';
import { unquoted, within, type Word } from '../../../sql/reader/words';
import type { PagedSelect } from './paged-select';

/** Keywords that a parenthesis may follow in an expression. */
const NOT_CALLS = new Set('case when then else and or not in exists any all like between is over by as'.split(' '));
/** The aggregates that take a whole row. PostgreSQL reads `t.count` as `count(t)` where t has no such column. */
const TAKES_A_ROW = /^(?:count|min|max|any_value|(?:array|jsonb?)_agg(?:_strict)?)$/;
const CLAUSES = new Set(['select', 'from', 'join', 'on', 'using', 'where', 'having', 'union']);

/** Whether an expression of the select list or the order is sure to leave the number of rows as it is. */
export function isRowByRow(select: PagedSelect, expression: Expression): boolean {
  // MySQL's `@n := …` can be read by the WHERE.
  if (select.script.syntax.grammar.userVariables && select.wordsIn(expression).some(({ key }) => key === ':'))
    return false;
  if (select.semantics.rowAggregates && select.wordsIn(expression).some(mayAggregateRow)) return false;
  return callsOnlyScalars(expression) && !expression.subqueries.some((query) => mayFoldOuterRows(select, query));
}

const mayAggregateRow = (word: Word, at: number, words: readonly Word[]): boolean =>
  words[at - 1]?.key === '.' && TAKES_A_ROW.test(unquoted(word).toLowerCase());

/** A function that is not known may be an aggregate, or may return a set. */
function givesOneForEachRow(name: string): boolean {
  const kind = SQL_FUNCTIONS.get(name)?.kind;
  return kind === 'scalar' || kind === 'window' || NOT_CALLS.has(name);
}

const callsOnlyScalars = ({ calls }: Expression): boolean => calls.every(({ key }) => givesOneForEachRow(key));

/**
 * An aggregate anywhere in a subquery belongs to the outer query when all its columns do: `(select max(outer.id))`.
 * Only the database knows whose a column is that is not qualified.
 */
function mayFoldOuterRows(select: PagedSelect, query: Query): boolean {
  const tables = within(select.statement.tables, query);
  const own = new Set(tables.map(({ alias, name }) => (alias ?? name).text.toLowerCase()));
  const words = select.wordsIn(query);
  return words.some(({ kind, key, depth }, at) => {
    if (!isName(kind) || words[at + 1]?.key !== '(' || givesOneForEachRow(key) || CLAUSES.has(key)) return false;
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
