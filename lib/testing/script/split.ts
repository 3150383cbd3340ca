import { ConfigurationError, type SourceLocation } from '../../errors';
import { commandsOf } from '../../sql/reader/commands';
import { tokenize, type SqlToken } from '../../sql/reader/lexer';
import type { SqlSyntax } from '../../sql/reader/syntax';
import { wordsOf, type Span } from '../../sql/reader/words';

export interface ScriptStatement {
  readonly sql: string;
  readonly location: SourceLocation;
}

/**
 * A line that is for the runner: MyBatis's `-- @DELIMITER x`, the mysql client's `DELIMITER x`, a `//` comment, or the
 * `\restrict` that pg_dump writes to switch off psql's own commands.
 */
const DIRECTIVE =
  /^[ \t]*(?:(?:--|\/\/)[ \t]*(?:\/\/)?[ \t]*@delimiter[ \t]+(\S+).*|delimiter[ \t]+(\S+)(?:[ \t]+(?:--|#).*|[ \t]*)|(?:\/\/|\\(?:un)?restrict ).*)$/gim;

interface Piece {
  readonly statements: Span[];
  /** Where a quote or comment starts that the piece does not close. */
  readonly unclosedAt: number | undefined;
  /** Its last statement has no delimiter yet. */
  readonly isUnfinished: boolean;
}

/** Cuts a script into its statements. Throws for a quote or comment that never ends. */
export function splitScript(text: string, file: string, syntax: SqlSyntax, delimiter: string): ScriptStatement[] {
  const spans: Span[] = [];
  let from = 0;
  const take = ({ statements }: Piece): void =>
    statements.forEach(({ start, end }) => spans.push({ start: from + start, end: from + end }));
  for (const { 0: line, 1: ofMyBatis, 2: ofClient, index } of text.matchAll(DIRECTIVE)) {
    const next = ofMyBatis ?? ofClient;
    if (next === undefined && line.trimStart().startsWith(delimiter)) continue;
    const piece = cut(text.slice(from, index), syntax, delimiter);
    // Within a statement, the line is part of a string, or declares a column named delimiter.
    if (piece.unclosedAt !== undefined || (piece.isUnfinished && ofMyBatis === undefined)) continue;
    take(piece);
    [from, delimiter] = [index + line.length, next ?? delimiter];
  }
  const last = cut(text.slice(from), syntax, delimiter);
  const locate = locator(text, file);
  if (last.unclosedAt !== undefined) {
    const message = 'The quote or comment that starts here is never closed. No statement has run.';
    throw new ConfigurationError([{ rule: 'malformed-sql', message, location: locate(from + last.unclosedAt) }]);
  }
  take(last);
  return spans.map(({ start, end }) => ({ sql: text.slice(start, end), location: locate(start) }));
}

function cut(text: string, dialect: SqlSyntax, delimiter: string): Piece {
  const syntax = {
    ...dialect,
    dollarQuotes: dialect.dollarQuotes && !/^\$\w*\$/.test(delimiter),
    hashComments: dialect.hashComments && !delimiter.includes('#'),
  };
  const tokens = tokenize(text, syntax);
  const ends = delimiter === ';' ? semicolonsIn(text, syntax, tokens) : occurrencesIn(text, delimiter, tokens);
  const code = tokens.filter(({ kind, executable }) => executable || (kind !== 'space' && kind !== 'comment'));
  const statements: Span[] = [];
  let [start, at, isUnfinished] = [0, 0, false];
  for (const end of [...ends, text.length]) {
    while (at < code.length && code[at]!.end <= start) at++;
    const first = Math.max(code[at]?.start ?? end, start);
    while (at + 1 < code.length && code[at + 1]!.start < end) at++;
    isUnfinished = first < end;
    if (isUnfinished) statements.push({ start: first, end: Math.min(code[at]!.end, end) });
    start = end + delimiter.length;
  }
  return { statements, unclosedAt: tokens.find(({ unclosed }) => unclosed)?.start, isUnfinished };
}

/** Those that end a statement, which one in the body of a routine or trigger does not. */
function semicolonsIn(text: string, syntax: SqlSyntax, tokens: readonly SqlToken[]): number[] {
  const words = wordsOf(text, syntax, tokens);
  const inner = new Set(commandsOf(words, syntax).flatMap((command) => command.words.filter(({ key }) => key === ';')));
  return words.filter((word) => word.key === ';' && !inner.has(word)).map(({ start }) => start);
}

/** Those outside quotes and comments. One may be the end of a word, as in `END$$`, unless it is a word, as `GO` is. */
function occurrencesIn(text: string, delimiter: string, tokens: readonly SqlToken[]): number[] {
  const code = tokens
    .map(({ kind, start, end }) =>
      kind === 'word' || kind === 'symbol' ? text.slice(start, end) : ' '.repeat(end - start),
    )
    .join('');
  const found: number[] = [];
  const words =
    /^[a-z]\w*$/i.test(delimiter) &&
    new Set(tokens.flatMap(({ start, end }) => (end - start === delimiter.length ? start : [])));
  for (let at = code.indexOf(delimiter); at >= 0; at = code.indexOf(delimiter, at + delimiter.length))
    if (!words || words.has(at)) found.push(at);
  return found;
}

/** Gives the places of offsets that are asked for in rising order. */
function locator(text: string, file: string): (offset: number) => SourceLocation {
  let [line, lineStart, lineEnd] = [1, 0, text.indexOf('\n')];
  return (offset) => {
    while (lineEnd >= 0 && lineEnd < offset)
      [line, lineStart, lineEnd] = [line + 1, lineEnd + 1, text.indexOf('\n', lineEnd + 1)];
    return { file, line, column: offset - lineStart + 1 };
  };
}
