import { commandsOf, type Command } from '../../../sql/reader/commands';
import { tokenize, type SqlToken } from '../../../sql/reader/lexer';
import type { SqlSyntax } from '../../../sql/reader/syntax';
import { wordsOf, type Span, type Word } from '../../../sql/reader/words';

/** A string as a word of its statement. */
export interface Literal {
  readonly command: Command;
  /** Its number among the statement's words. */
  readonly at: number;
}

/** Where a pasted value lies. Inside a DO block or a function's body, that is its place in the body's own code. */
export interface PastePosition {
  /** The tokens that it overlaps. There is at least one. */
  readonly tokens: readonly SqlToken[];
  /** Set when it starts in a string. */
  readonly literal: Literal | undefined;
  /** The database may read the text around it again, or otherwise, so no escaping is sure to hold. */
  readonly isUnsure: boolean;
}

const STATEMENT_START = /^\s*(?:select|with|insert|update|delete)\s/i;
const BEFORE_EXECUTE = new Set([';', 'begin', 'then', 'else', 'loop', 'do', 'query', 'for', 'in']);

/** The place of each span, by the first syntax. It is unsure where another syntax puts it elsewhere. */
export function placesOf(sql: string, spans: readonly Span[], syntaxes: readonly SqlSyntax[]): PastePosition[] {
  const [places = [], ...others] = (sql.includes('\\') ? syntaxes : syntaxes.slice(0, 1)).map((syntax) =>
    locate(sql, 0, spans, syntax),
  );
  return places.map((place, i) => {
    const [{ start, end }] = place.tokens as [SqlToken];
    const agree = others.every((other) => other[i]!.tokens[0]!.start === start && other[i]!.tokens[0]!.end === end);
    return agree ? place : { ...place, isUnsure: true };
  });
}

function locate(sql: string, from: number, spans: readonly Span[], syntax: SqlSyntax): PastePosition[] {
  const tokens = tokenize(sql, syntax, from);
  let strings: Strings | undefined;
  const places: PastePosition[] = [];
  let first = 0;
  while (places.length < spans.length) {
    const span = spans[places.length]!;
    while (tokens[first]!.end <= span.start) first++;
    let last = first;
    while (tokens[last]!.end < span.end) last++;
    const token = tokens[first]!;
    const isString = token.kind === 'string' && token.start < span.start;
    const { literal, role } = isString ? (strings ??= new Strings(sql, tokens, syntax)).about(token) : NO_STRING;
    const inside = role === 'body' ? spansInside(token, spans, places.length) : [];
    if (inside.length > 0) {
      const { length } = token.quote!;
      for (const place of locate(sql.slice(0, token.end - length), token.start + length, inside, syntax))
        places.push(place);
    } else {
      const isUnsure = role === 'maybeCode' || token.executable === 'conditional';
      places.push({ tokens: tokens.slice(first, last + 1), literal, isUnsure });
    }
  }
  return places;
}

/** The spans, from this one on, that lie between a dollar quote's two tags. */
function spansInside({ start, end, quote = '' }: SqlToken, spans: readonly Span[], first: number): Span[] {
  const fits = (span: Span | undefined): boolean =>
    span !== undefined && span.start >= start + quote.length && span.end <= end - quote.length;
  let next = first;
  while (fits(spans[next])) next++;
  return spans.slice(first, next);
}

interface StringInfo {
  readonly literal: Literal | undefined;
  /** A `body` is SQL between dollar quotes. What is `maybeCode` has escapes of its own, or may be only a part. */
  readonly role: 'data' | 'body' | 'maybeCode';
}

const NO_STRING: StringInfo = { literal: undefined, role: 'data' };

/** The strings of a script or a body, and which of them the database may run. */
class Strings {
  readonly #byStart = new Map<number, StringInfo>();

  constructor(sql: string, tokens: readonly SqlToken[], syntax: SqlSyntax) {
    const words = wordsOf(sql, syntax, tokens);
    // Any string can reach an EXECUTE through a variable.
    const runsStrings = words.some((_, at) => runsString(words, at));
    for (const command of commandsOf(words, syntax)) {
      const language = syntax.grammar.quotedRoutines ? languageOf(command) : undefined;
      command.words.forEach(({ kind, text, start }, at) => {
        if (kind !== 'string') return;
        const isDollarQuoted = text.startsWith('$');
        const isBody = language !== undefined && (command.verb === 'do' || command.words[at - 1]?.key === 'as');
        const isSql = isDollarQuoted && STATEMENT_START.test(text.slice(text.indexOf('$', 1) + 1));
        const isReadable = isBody && isDollarQuoted && /^(?:plpg)?sql$/.test(language);
        const role = isReadable ? 'body' : isBody || isSql || runsStrings ? 'maybeCode' : 'data';
        this.#byStart.set(start, { literal: { command, at }, role });
      });
    }
  }

  about({ start, unclosed }: SqlToken): StringInfo {
    const info = this.#byStart.get(start)!;
    return unclosed && info.role === 'body' ? { ...info, role: 'maybeCode' } : info;
  }
}

function runsString(words: readonly Word[], at: number): boolean {
  const { key } = words[at]!;
  if (key === 'prepare') return words[at + 2]?.key === 'from';
  return key === 'execute' && BEFORE_EXECUTE.has(words[at - 1]?.key ?? ';');
}

/** The language of the body that a DO, a CREATE FUNCTION or a CREATE PROCEDURE has. Undefined for other statements. */
function languageOf({ verb, words }: Command): string | undefined {
  const isRoutine = verb === 'create' && words.slice(1, 4).some(({ key }) => key === 'function' || key === 'procedure');
  if (verb !== 'do' && !isRoutine) return undefined;
  const at = words.findLastIndex(({ key, depth }) => key === 'language' && depth === 0);
  return at < 0 ? 'plpgsql' : (words[at + 1]?.text.replace(/['"]/g, '').toLowerCase() ?? '');
}
