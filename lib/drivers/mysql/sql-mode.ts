import { MYSQL_SYNTAX } from '../../sql/dialects/mysql';
import type { SqlSyntax } from '../../sql/reader/syntax';

const syntaxes = new Map<string, SqlSyntax>([[JSON.stringify(MYSQL_SYNTAX), MYSQL_SYNTAX]]);

/** How the server reads SQL under a `sql_mode`. Modes that read it alike get the same object. */
export function syntaxUnder(sqlMode: string): SqlSyntax {
  const syntax: SqlSyntax = {
    ...MYSQL_SYNTAX,
    backslashEscapes: !/NO_BACKSLASH_ESCAPES/i.test(sqlMode),
    doubleQuotedStrings: !/\bANSI(?:_QUOTES)?\b/i.test(sqlMode),
    bracketNames: /\bMSSQL\b/i.test(sqlMode),
  };
  const key = JSON.stringify(syntax);
  if (!syntaxes.has(key)) syntaxes.set(key, syntax);
  return syntaxes.get(key)!;
}
