import { MYSQL_SYNTAX, type SqlSyntax } from '../../sql/reader/syntax';
import type { Dialect } from '../connection';

const syntaxes = new Map<string, SqlSyntax>();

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

export const mysqlDialect: Dialect = {
  name: 'mysql',
  syntax: syntaxUnder(''),
  foldsAliases: false,
  maxParameters: Infinity,
  // The tree format, the default of MySQL 9, has no plan for a write to one table.
  explain: 'explain format=traditional',
  quoteName: (name) => `\`${name.replaceAll('`', '``')}\``,
};

export const mariadbDialect: Dialect = { ...mysqlDialect, name: 'mariadb' };
