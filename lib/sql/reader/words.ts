import { tokenize, type SqlToken } from './lexer';
import type { SqlSyntax } from './syntax';

/** A stretch of SQL text: from `start`, up to but not including `end`. */
export interface Span {
  readonly start: number;
  readonly end: number;
}

/** A token that is neither white space nor a comment. */
export interface Word extends Span {
  /**
   * A `name` is a keyword or a bare name. A `placeholder` is a `?`, and a `numbered` one is PostgreSQL's `$1`. A `symbol`
   * is one character, or the `??` that stands for a question mark.
   */
  readonly kind: 'name' | 'quotedName' | 'string' | 'number' | 'placeholder' | 'numbered' | 'symbol';
  readonly text: string;
  /** What to compare with a keyword or a symbol, in lower case. Empty for what can be neither, as in `t.from`. */
  readonly key: string;
  /** How many parentheses, brackets and braces it is within. They count as outside themselves. */
  readonly depth: number;
}

const NUMBER = /^(?:0x[\da-f_]+|0[bo][\d_]+|(?:\d[\d_]*(?:\.[\d_]*)?|\.\d[\d_]*)(?:e[+-]?\d+)?)$/i;

export const opens = (key: string): boolean => key === '(' || key === '[' || key === '{';
export const closes = (key: string): boolean => key === ')' || key === ']' || key === '}';

/** The words of any text, be it valid SQL or not. */
export function wordsOf(sql: string, syntax: SqlSyntax, tokens: readonly SqlToken[] = tokenize(sql, syntax)): Word[] {
  const words: Word[] = [];
  let depth = 0;
  for (const { kind, start, end } of tokens) {
    if (kind === 'space' || kind === 'comment') continue;
    const text = sql.slice(start, end);
    const previous = words[words.length - 1];
    if (previous?.key === '$' && previous.end === start && syntax.dollarQuotes && /^\d/.test(text)) {
      words[words.length - 1] = { ...previous, kind: 'numbered', text: `$${text}`, key: `$${text}`, end };
    } else if (kind === 'word') {
      const key = isOnlyName(sql, { start, end }, previous, syntax) ? '' : text.toLowerCase();
      words.push({ kind: text < ':' && NUMBER.test(text) ? 'number' : 'name', text, key, start, end, depth });
    } else if (kind !== 'symbol') {
      words.push({ kind, text, key: '', start, end, depth });
    } else if (text === '?' && previous?.kind === 'placeholder' && previous.end === start) {
      words[words.length - 1] = { kind, text: '??', key: '??', start: previous.start, end, depth };
    } else {
      if (closes(text)) depth--;
      words.push({ kind: text === '?' ? 'placeholder' : kind, text, key: text, start, end, depth });
      if (opens(text)) depth++;
    }
  }
  return words;
}

/** Whether a word is no keyword here, however it is spelled. */
function isOnlyName(sql: string, { start, end }: Span, previous: Word | undefined, { grammar }: SqlSyntax): boolean {
  if (previous?.key === '.') return true;
  if (previous?.key === '@' && previous.end === start) return !grammar.atOperator;
  // PostgreSQL takes `as` itself for an alias.
  if (previous?.key === 'as' && sql.slice(start, end).toLowerCase() === 'as') return true;
  // MySQL needs no quotes around the first name of `table.id`.
  return grammar.keywordQualifiers && sql[end] === '.' && /[\w$\u0080-\uffff]/.test(sql[end + 1] ?? '');
}

/** The texts before, between and after these spans, which are in the order of the text. */
export function cutAt(sql: string, spans: readonly Span[]): string[] {
  return [...spans, undefined].map((span, at) => sql.slice(spans[at - 1]?.end, span?.start));
}

/** What a name is called, without its quotes. */
export function unquoted({ kind, text }: Pick<Word, 'kind' | 'text'>): string {
  if (kind !== 'quotedName' && kind !== 'string') return text;
  const quote = text.at(-1)!;
  return text.slice(1, -1).replaceAll(quote + quote, quote);
}

/** Those of the items, which are in the order of the text, that start within the span. */
export function within<T extends Span>(items: readonly T[], { start, end }: Span): T[] {
  return items.slice(firstFrom(items, start), firstFrom(items, end));
}

function firstFrom(items: readonly Span[], position: number): number {
  let [low, high] = [0, items.length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (items[middle]!.start < position) low = middle + 1;
    else high = middle;
  }
  return low;
}
