/** How a database spells strings, quoted names and comments, and whose grammar it has. */
export interface SqlSyntax {
  /** `standard` stands for a database that is not known. */
  readonly grammar: 'standard' | 'mysql' | 'postgresql' | 'sqlite';
  /** A backslash escapes the next character in a string. */
  readonly backslashEscapes: boolean;
  /** `"…"` is a string, not a name. */
  readonly doubleQuotedStrings: boolean;
  /** `E'…'` takes backslash escapes. */
  readonly escapeStrings: boolean;
  readonly dollarQuotes: boolean;
  readonly backtickNames: boolean;
  readonly bracketNames: boolean;
  /** A bare name may start with a digit or a `$`. */
  readonly digitNames: boolean;
  readonly hashComments: boolean;
  /** `//` starts a comment. No database has that, but MyBatis-Plus's parser does. */
  readonly slashComments?: boolean;
  /** `--` starts a comment only before white space. */
  readonly dashCommentNeedsSpace: boolean;
  /** A lone carriage return ends a line comment. */
  readonly returnEndsComment: boolean;
  readonly nestedComments: boolean;
  /** The server runs what is inside a comment that starts with `/*!`. */
  readonly executableComments: boolean;
  /** `in ()` is valid, and holds for no value. */
  readonly emptyLists: boolean;
}

export const STANDARD_SYNTAX: SqlSyntax = {
  grammar: 'standard',
  backslashEscapes: false,
  doubleQuotedStrings: false,
  escapeStrings: false,
  dollarQuotes: false,
  backtickNames: true,
  bracketNames: false,
  digitNames: false,
  hashComments: false,
  dashCommentNeedsSpace: false,
  returnEndsComment: false,
  nestedComments: false,
  executableComments: false,
  emptyLists: true,
};

export const MYSQL_SYNTAX: SqlSyntax = {
  ...STANDARD_SYNTAX,
  grammar: 'mysql',
  backslashEscapes: true,
  doubleQuotedStrings: true,
  digitNames: true,
  hashComments: true,
  dashCommentNeedsSpace: true,
  executableComments: true,
  emptyLists: false,
};

export const POSTGRESQL_SYNTAX: SqlSyntax = {
  ...STANDARD_SYNTAX,
  grammar: 'postgresql',
  escapeStrings: true,
  dollarQuotes: true,
  backtickNames: false,
  returnEndsComment: true,
  nestedComments: true,
  emptyLists: false,
};

export const SQLITE_SYNTAX: SqlSyntax = { ...STANDARD_SYNTAX, grammar: 'sqlite', bracketNames: true };

/**
 * The syntax, followed by what a server's settings can make of it: NO_BACKSLASH_ESCAPES and ANSI_QUOTES on MySQL, and
 * standard_conforming_strings on PostgreSQL. They cut a text alike unless it has a backslash.
 */
export function underEverySetting(syntax: SqlSyntax): SqlSyntax[] {
  const flipped = { ...syntax, backslashEscapes: !syntax.backslashEscapes };
  if (syntax.grammar === 'postgresql') return [syntax, flipped];
  if (syntax.grammar !== 'mysql') return [syntax];
  return [syntax, flipped, { ...syntax, backslashEscapes: true, doubleQuotedStrings: !syntax.doubleQuotedStrings }];
}
