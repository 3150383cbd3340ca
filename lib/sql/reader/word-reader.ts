import { CteScopes } from './cte-scopes';
import type { SqlSyntax } from './syntax';
import type { Clause, Name, Query, TableFunction, Write } from './tree';
import { Unreadable } from './unreadable';
import { closes, opens, unquoted, type Span, type Word } from './words';

/** Deeper than any statement that people write, and shallow enough for any stack. */
export const MAX_DEPTH = 200;

const CLOSERS: Readonly<Record<string, string>> = { '(': ')', '[': ']', '{': '}' };
const QUERY_VERBS = new Set(['select', 'with', 'table']);
const AFTER_TERM = new Set([')', 'union', 'intersect', 'except', 'order', 'limit', 'offset', 'fetch', 'for']);

/** A place among the words of one statement, and all that has been found before it. */
export class WordReader {
  readonly scopes: CteScopes;
  readonly queries: Query[] = [];
  readonly writes: Write[] = [];
  readonly functions: TableFunction[] = [];
  /** The number of the next word. */
  at = 0;
  #depth = 0;
  /** For each word that opens, the number of the word that closes it. */
  readonly #closers: Int32Array;
  /** For each `(` that holds a query, the key of that query's first keyword. */
  readonly #queryVerbs = new Map<number, string>();

  constructor(
    readonly words: readonly Word[],
    readonly grammar: SqlSyntax['grammar'],
    /** Reads a query or a write. Its parts hold queries in turn, and reach it through here. */
    readonly readBody: (cursor: WordReader) => Query | Write,
  ) {
    this.scopes = new CteScopes(grammar);
    this.#closers = new Int32Array(words.length);
    const open: number[] = [];
    for (let at = 0; at < words.length; at++) {
      const { key, start } = words[at]!;
      if (opens(key)) open.push(at);
      else if (closes(key)) {
        const opener = open.pop();
        if (opener === undefined || CLOSERS[words[opener]!.key] !== key)
          throw new Unreadable(`a "${key}" closes nothing`, start);
        this.#closers[opener] = at;
        if (key === ')') this.#noteQuery(opener);
      }
    }
    const unclosed = words[open[0] ?? -1];
    if (unclosed) throw new Unreadable(`a "${unclosed.key}" is not closed`, unclosed.start);
  }

  get word(): Word | undefined {
    return this.words[this.at];
  }

  /** Where the next word starts. */
  get start(): number {
    return this.word?.start ?? this.end;
  }

  /** Where the last word that was read ends. */
  get end(): number {
    return this.words[this.at - 1]?.end ?? 0;
  }

  /** The key of the next word, or of one further on. The end of the statement reads as `;`. */
  key(ahead = 0): string {
    return this.words[this.at + ahead]?.key ?? ';';
  }

  sees(...keys: string[]): boolean {
    return keys.every((key, ahead) => this.key(ahead) === key);
  }

  /** Moves past these words if they come next, in this order. */
  take(...keys: string[]): boolean {
    if (!this.sees(...keys)) return false;
    this.at += keys.length;
    return true;
  }

  /** Moves past the next word if it is one of these, and gives its key. */
  takeAny<Key extends string>(...keys: Key[]): Key | undefined {
    return keys.find((key) => this.take(key));
  }

  expect(...keys: string[]): void {
    if (!this.take(...keys)) this.fail(`"${keys.join(' ').toUpperCase()}" should come here`);
  }

  fail(reason: string): never {
    throw new Unreadable(reason, this.start);
  }

  spanFrom(start: number): Span {
    return { start, end: this.end };
  }

  /** The clause that starts with these words, if they come next. */
  clause<T>(keys: readonly string[], read: (cursor: WordReader) => T): Clause<T> | undefined {
    const { start } = this;
    if (!this.take(...keys)) return undefined;
    const content = read(this);
    return { start, end: this.end, content };
  }

  /** One or more, between commas. */
  list<T>(read: (cursor: WordReader) => T): T[] {
    const items = [read(this)];
    while (this.take(',')) items.push(read(this));
    return items;
  }

  /** A list in parentheses, which may be empty. */
  parenthesisedList<T>(read: (cursor: WordReader) => T): Clause<T[]> {
    const { start } = this;
    this.expect('(');
    const content = this.sees(')') ? [] : this.list(read);
    this.expect(')');
    return { start, end: this.end, content };
  }

  /** Whether a word can be a name. SQLite takes a string for one, and MySQL a `"…"` under ANSI_QUOTES. */
  isName(word = this.word): boolean {
    if (word?.kind !== 'string') return word?.kind === 'name' || word?.kind === 'quotedName';
    const { stringsAsNames } = this.grammar;
    return stringsAsNames === 'all' || (stringsAsNames === 'doubleQuoted' && word.text.startsWith('"'));
  }

  name(): Name {
    if (!this.isName()) this.fail('a name should come here');
    return nameOf(this.words[this.at++]!);
  }

  /** Names between dots. It stops before a `.*`. */
  path(): Name[] {
    const names = [this.name()];
    while (this.key(1) !== '*' && this.take('.')) names.push(this.name());
    return names;
  }

  /** The first keyword of the query in the parentheses that open here, if they hold one. */
  queryVerb(ahead = 0): string | undefined {
    return this.#queryVerbs.get(this.at + ahead);
  }

  /** The number of the word that closes the next one. */
  get closer(): number {
    return this.#closers[this.at]!;
  }

  /** Reads a query and the parentheses around it. */
  subquery(): Query {
    this.expect('(');
    const query = this.query();
    this.expect(')');
    return query;
  }

  query(): Query {
    const body = this.nested(this.readBody);
    if (body.kind !== 'query') throw new Unreadable('a query should come here', body.start);
    return body;
  }

  /** Reads something that lies one level deeper. */
  nested<T>(read: (cursor: WordReader) => T): T {
    if (++this.#depth > MAX_DEPTH) this.fail(`queries and joins nest more than ${MAX_DEPTH} deep`);
    const result = read(this);
    this.#depth--;
    return result;
  }

  /** The parentheses inside have been noted already, so `((select 1) union …)` is told from `((select 1) + 2)`. */
  #noteQuery(opener: number): void {
    const first = this.words[opener + 1]!.key;
    const inner = this.#queryVerbs.get(opener + 1);
    if (inner !== undefined) {
      if (AFTER_TERM.has(this.words[this.#closers[opener + 1]! + 1]!.key)) this.#queryVerbs.set(opener, inner);
    } else if (first === 'values' ? /^(?:\(|row)$/.test(this.words[opener + 2]!.key) : QUERY_VERBS.has(first)) {
      this.#queryVerbs.set(opener, first);
    }
  }
}

export function nameOf(word: Word): Name {
  return { text: unquoted(word), isQuoted: word.kind !== 'name', start: word.start, end: word.end };
}
