import { Memos } from '../../base/support/memo';
import { readScript } from './script';
import type { SqlSyntax } from './syntax';
import type { Query, Source, Term } from './tree';
import { wordsOf } from './words';

/** For each text: how many writes it holds, or Infinity where all of its rows come in the order of the text. */
const known = new Memos<SqlSyntax, number>();

/**
 * Whether the `count` rows that some SQL writes come in the order in which its text has them. Those that it takes
 * from a table, sorts or updates come in the database's own order, unless each has a statement to itself.
 */
export function writesInOrder(sql: string, syntax: SqlSyntax, count: number): boolean {
  const { isFullyRead } = syntax.semantics;
  if (isFullyRead && /^\s*(?:insert|replace)\b/i.test(sql) && !/\b(?:select|table)\b/i.test(sql)) return true;
  const memo = known.of(syntax);
  const read = isFullyRead ? countWrites : countPlainWrites;
  const writes = memo.get(sql) ?? memo.set(sql, read(sql, syntax), 2 * sql.length);
  return writes === Infinity || writes === count;
}

/** DuckDB reorders the rows of an insert with ON CONFLICT. So where the SQL is not fully known, only bare VALUES count. */
function countPlainWrites(sql: string, syntax: SqlSyntax): number {
  const keys = wordsOf(sql, syntax).flatMap(({ key, depth }) => (depth === 0 ? [key] : []));
  const values = keys.indexOf('values');
  const isPlain =
    keys[0] === 'insert' &&
    keys[1] === 'into' &&
    values > 0 &&
    !keys.includes('select') &&
    keys.slice(values + 1).every((key) => /^[(),;]$/.test(key));
  return isPlain ? Infinity : 0;
}

function countWrites(sql: string, syntax: SqlSyntax): number {
  const script = readScript(sql, syntax);
  if (!script.isRead) return 0;
  const writes = script.statements.flatMap((each) =>
    each.kind === 'data' && each.body.kind !== 'query' ? [each.body] : [],
  );
  return writes.every((write) => write.kind === 'insert' && (!write.rows || keepsOrder(write.rows)))
    ? Infinity
    : writes.length;
}

function keepsOrder({ terms, operators, orderBy }: Query): boolean {
  return !orderBy && operators.every(({ kind, isAll }) => kind === 'union' && isAll) && terms.every(termKeepsOrder);
}

function termKeepsOrder(term: Term): boolean {
  if (term.kind === 'parenthesised') return keepsOrder(term.query);
  if (term.kind !== 'select') return term.kind === 'values';
  // A window function may sort the rows.
  const hasWindow = term.items.some(({ expression }) => expression.calls.some(({ key }) => key === 'over'));
  return !term.distinct && !term.groupBy && !hasWindow && (!term.from || sourceKeepsOrder(term.from.content));
}

function sourceKeepsOrder(source: Source): boolean {
  if (source.kind === 'derived') return keepsOrder(source.query);
  if (source.kind === 'table')
    return source.cte?.body.kind === 'query' && !isRecursive(source) && keepsOrder(source.cte.body);
  return source.kind === 'dual' || source.kind === 'function';
}

const isRecursive = ({ cte, start }: Source & { kind: 'table' }): boolean => start < cte!.end;
