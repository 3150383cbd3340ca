import { tokenize } from '../../../sql/reader/lexer';
import type { SqlSyntax } from '../../../sql/reader/syntax';

/** The tokens' texts, without spaces and comments. */
export function wordsOf(sql: string, syntax: SqlSyntax): string[] {
  return tokenize(sql, syntax)
    .filter(({ kind }) => kind !== 'space' && kind !== 'comment')
    .map(({ start, end }) => sql.slice(start, end));
}
