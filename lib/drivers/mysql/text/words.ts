import { tokenize, type SqlSyntax } from '../../../sql/lexer';

/** The tokens' texts, without spaces and comments. */
export function wordsOf(sql: string, syntax: SqlSyntax): string[] {
  return tokenize(sql, syntax)
    .filter(({ kind }) => kind !== 'space' && kind !== 'comment')
    .map(({ start, end }) => sql.slice(start, end));
}
