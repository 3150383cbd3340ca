import type { Grammar } from './grammar';
import type { Semantics } from './semantics';

/** How a database spells strings, quoted names and comments, and how it reads the words between them. */
export interface SqlSyntax {
  readonly grammar: Grammar;
  readonly semantics: Semantics;
  /** A backslash escapes the next character in a string. */
  readonly backslashEscapes: boolean;
  /** `"…"` is a string, not a name. */
  readonly doubleQuotedStrings: boolean;
  /** `E'…'` takes backslash escapes. */
  readonly escapeStrings: boolean;
  readonly dollarQuotes: boolean;
  /** `q'[…]'` is a string, with any pair of delimiters. */
  readonly qQuotes: boolean;
  readonly backtickNames: boolean;
  readonly bracketNames: boolean;
  /** `]]` stands for a bracket within such a name. */
  readonly bracketEscapes: boolean;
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
  /** The server's setting that changes how quotes and backslashes are read. */
  readonly quotingSetting: 'sql_mode' | 'standard_conforming_strings' | undefined;
}

/** Quotes a name, so that the database reads it as it is. */
export function quoteName(name: string, { semantics: { nameQuote } }: SqlSyntax): string {
  const closer = nameQuote === '[' ? ']' : nameQuote;
  return nameQuote + name.replaceAll(closer, closer + closer) + closer;
}

/**
 * The syntax, followed by what a server's settings can make of it: NO_BACKSLASH_ESCAPES and ANSI_QUOTES on MySQL, and
 * standard_conforming_strings on PostgreSQL. They cut a text alike unless it has a backslash.
 */
export function underEverySetting(syntax: SqlSyntax): SqlSyntax[] {
  const flipped = { ...syntax, backslashEscapes: !syntax.backslashEscapes };
  if (syntax.quotingSetting === 'standard_conforming_strings') return [syntax, flipped];
  if (syntax.quotingSetting === undefined) return [syntax];
  return [syntax, flipped, { ...syntax, backslashEscapes: true, doubleQuotedStrings: !syntax.doubleQuotedStrings }];
}
