import { underEverySetting, type SqlSyntax } from './syntax';

export interface SqlToken {
  /** A `word` is a keyword, bare name or number. A `symbol` is one character, such as `?` or `;`. */
  readonly kind: 'space' | 'word' | 'symbol' | 'string' | 'quotedName' | 'comment';
  readonly start: number;
  readonly end: number;
  /** The text ended before this string, name or block comment did. */
  readonly unclosed?: boolean;
  /** What closes this string or name. */
  readonly quote?: string;
  /** Backslashes escape within this string. */
  readonly backslashes?: boolean;
  /** This string goes on from the one on the line before, as PostgreSQL allows. */
  readonly continues?: boolean;
  /**
   * For MySQL's executable comments. One that every server runs is cut into a `marker` at each end, with tokens of code
   * between them. One that only some versions run is a single `conditional` comment.
   */
  readonly executable?: 'marker' | 'conditional';
}

const SPACE = /[ \t\n\r\f\v]+/y;
const WORD = /[A-Za-z_\u0080-\uffff][\w$\u0080-\uffff]*/y;
const NUMBER = /0x[\da-f_]+|0[bo][\d_]+|(?:\d[\d_]*(?:\.(?!\.)[\d_]*)?|\.\d[\d_]*)(?:e[+-]?\d+)?/iy;
/** Where names may start with digits, only a point or an exponent ends a number before a letter: `1.0from`. */
const FRACTION = /(?:\d+\.\d*|\.\d+)(?:e[+-]?\d+)?|\d+e[+-]?\d+/iy;
const DIGIT_NAME = /[\w$\u0080-\uffff]+/y;
/** What follows the `@` of one of MySQL's user variables. Dots are part of the name. */
const VARIABLE = /[\w$.\u0080-\uffff]+/y;
const NAME_END = /[\w$`"\u0080-\uffff]/;
const DOLLAR_TAG = /\$(?:[A-Za-z_\u0080-\uffff][\w\u0080-\uffff]*)?\$/y;
const Q_QUOTE = /[nN]?[qQ]'\S/uy;
const Q_CLOSERS: Readonly<Record<string, string>> = { '[': ']', '(': ')', '{': '}', '<': '>' };
const EXECUTABLE = /\/\*(M?)!(\d{5,6})?/y;
/** MariaDB skips the comments for this version of MySQL and later ones. */
const FIRST_CONDITIONAL_VERSION = 50700;

/** Cuts SQL into tokens that cover all of it. It knows no grammar, and never fails. */
export function tokenize(sql: string, syntax: SqlSyntax, from = 0): SqlToken[] {
  const tokens: SqlToken[] = [];
  /** Where the opening marker of an executable comment is among the tokens, until it closes. */
  let marker = -1;
  for (let at = from; at < sql.length;) {
    let token = tokenAt(sql, at, syntax);
    if (token.executable === 'marker') marker = tokens.length;
    else if (marker >= 0 && sql.startsWith('*/', at)) {
      token = { kind: 'comment', start: at, end: at + 2, executable: 'marker' };
      marker = -1;
    } else if (syntax.escapeStrings && sql[at] === "'") token = continuation(sql, at, tokens) ?? token;
    tokens.push(token);
    at = token.end;
  }
  if (marker >= 0) tokens[marker] = { ...tokens[marker]!, unclosed: true };
  return tokens;
}

/**
 * The syntax under each of the server's settings that the text can be meant for: those that leave no quote open and no
 * backslash outside quotes. Where there is none, the syntax as it is.
 */
export function possibleSyntaxes(sql: string, syntax: SqlSyntax): SqlSyntax[] {
  const all = underEverySetting(syntax);
  if (all.length === 1 || !sql.includes('\\')) return all;
  const possible = all.filter(
    (each) => !tokenize(sql, each).some(({ unclosed, start }) => unclosed === true || sql[start] === '\\'),
  );
  return possible.length > 0 ? possible : [syntax];
}

/** The one token that starts here. It takes the end of an executable comment for two symbols. */
export function tokenAt(sql: string, start: number, syntax: SqlSyntax): SqlToken {
  const next = sql[start + 1];
  switch (sql[start]) {
    case "'":
      return quoted(sql, 'string', start, start + 1, "'", syntax.backslashEscapes);
    case '"':
      return syntax.doubleQuotedStrings
        ? quoted(sql, 'string', start, start + 1, '"', syntax.backslashEscapes)
        : quoted(sql, 'quotedName', start, start + 1, '"', false);
    case '`':
      if (syntax.backtickNames) return quoted(sql, 'quotedName', start, start + 1, '`', false);
      break;
    case '[':
      if (syntax.bracketEscapes) return quoted(sql, 'quotedName', start, start + 1, ']', false);
      if (syntax.bracketNames) return delimited(sql, 'quotedName', start, start + 1, ']');
      break;
    case 'N':
    case 'n':
    case 'Q':
    case 'q': {
      const openerEnd = syntax.qQuotes ? matchEnd(Q_QUOTE, sql, start) : undefined;
      if (!openerEnd) break;
      const delimiter = sql.slice(sql.indexOf("'", start) + 1, openerEnd);
      return delimited(sql, 'string', start, openerEnd, `${Q_CLOSERS[delimiter] ?? delimiter}'`);
    }
    case 'E':
    case 'e':
      if (syntax.escapeStrings && next === "'") return quoted(sql, 'string', start, start + 2, "'", true);
      break;
    case '$': {
      const tagEnd = syntax.dollarQuotes ? matchEnd(DOLLAR_TAG, sql, start) : undefined;
      if (tagEnd) return delimited(sql, 'string', start, tagEnd, sql.slice(start, tagEnd));
      break;
    }
    case '#':
      if (syntax.hashComments) return lineComment(sql, start, syntax);
      break;
    case '-':
      if (next === '-' && !(syntax.dashCommentNeedsSpace && isVisible(sql.charCodeAt(start + 2)))) {
        return lineComment(sql, start, syntax);
      }
      break;
    case '/':
      if (next === '/' && syntax.slashComments) return lineComment(sql, start, syntax);
      if (next === '*') return executableComment(sql, start, syntax) ?? blockComment(sql, start, syntax);
  }
  const spaceEnd = matchEnd(SPACE, sql, start);
  if (spaceEnd) return { kind: 'space', start, end: spaceEnd };
  const isVariable = syntax.grammar.userVariables && sql[start - 1] === '@' && sql[start - 2] !== '@';
  const wordEnd = matchEnd(isVariable ? VARIABLE : WORD, sql, start) ?? numberEnd(sql, start, syntax);
  return wordEnd ? { kind: 'word', start, end: wordEnd } : { kind: 'symbol', start, end: start + 1 };
}

/** The end of a number, or of a name that starts like one. */
function numberEnd(sql: string, start: number, syntax: SqlSyntax): number | undefined {
  if (!syntax.digitNames) return matchEnd(NUMBER, sql, start);
  const dot = sql[start] === '.' ? start : start - 1;
  const isQualified = sql[dot] === '.' && NAME_END.test(sql[dot - 1] ?? '');
  return (isQualified ? undefined : matchEnd(FRACTION, sql, start)) ?? matchEnd(DIGIT_NAME, sql, start);
}

const isVisible = (code: number): boolean => code > 32 && code !== 127;

function matchEnd(pattern: RegExp, sql: string, start: number): number | undefined {
  pattern.lastIndex = start;
  return pattern.test(sql) ? pattern.lastIndex : undefined;
}

/** Text in which a doubled quote stands for itself. */
function quoted(
  sql: string,
  kind: SqlToken['kind'],
  start: number,
  contentStart: number,
  quote: string,
  backslashes: boolean,
): SqlToken {
  for (let at = contentStart; at < sql.length; at++) {
    if (backslashes && sql[at] === '\\') at++;
    else if (sql[at] === quote && sql[++at] !== quote) return { kind, start, end: at, quote, backslashes };
  }
  return { kind, start, end: sql.length, quote, backslashes, unclosed: true };
}

/** A string that follows another across a line's end is part of it, and so takes its escapes. */
function continuation(sql: string, start: number, before: readonly SqlToken[]): SqlToken | undefined {
  let at = before.length - 1;
  while (before[at]?.kind === 'space' || (before[at]?.kind === 'comment' && sql[before[at]!.start] === '-')) at--;
  const first = before[at];
  if (first?.quote !== "'" || !/[\r\n]/.test(sql.slice(first.end, start))) return undefined;
  return { ...quoted(sql, 'string', start, start + 1, "'", first.backslashes === true), continues: true };
}

/** Text with no escapes at all. */
function delimited(sql: string, kind: SqlToken['kind'], start: number, contentStart: number, quote: string): SqlToken {
  const close = sql.indexOf(quote, contentStart);
  if (close < 0) return { kind, start, end: sql.length, quote, unclosed: true };
  return { kind, start, end: close + quote.length, quote };
}

function lineComment(sql: string, start: number, syntax: SqlSyntax): SqlToken {
  let end = start;
  while (end < sql.length && sql[end] !== '\n' && !(syntax.returnEndsComment && sql[end] === '\r')) end++;
  return { kind: 'comment', start, end };
}

function executableComment(sql: string, start: number, syntax: SqlSyntax): SqlToken | undefined {
  EXECUTABLE.lastIndex = start;
  const match = syntax.executableComments && EXECUTABLE.exec(sql);
  if (!match) return undefined;
  const [opener, mariadb, version = '0'] = match;
  return mariadb || version.length > 5 || Number(version) >= FIRST_CONDITIONAL_VERSION
    ? { ...blockComment(sql, start, syntax), executable: 'conditional' }
    : { kind: 'comment', start, end: start + opener.length, executable: 'marker' };
}

function blockComment(sql: string, start: number, syntax: SqlSyntax): SqlToken {
  let depth = 1;
  for (let at = start + 2; at < sql.length; at++) {
    if (sql.startsWith('*/', at)) {
      at++;
      if (--depth === 0) return { kind: 'comment', start, end: at + 1 };
    } else if (syntax.nestedComments && sql.startsWith('/*', at)) {
      at++;
      depth++;
    }
  }
  return { kind: 'comment', start, end: sql.length, unclosed: true };
}
