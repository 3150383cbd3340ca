import { commandsOf, type Command } from './commands';
import { WordReader } from './word-reader';
import { possibleSyntaxes, tokenize, type SqlToken } from './lexer';
import { readQuery, readWith } from './queries';
import type { SqlSyntax } from './syntax';
import type { Placeholder, Query, Table, TableFunction, Write } from './tree';
import { Unreadable } from './unreadable';
import { wordsOf } from './words';
import { readWrite } from './writes';

/** A query or a write, of which every word has been placed. The lists reach to any depth. */
export interface DataStatement extends Command {
  readonly kind: 'data';
  readonly body: Query | Write;
  /** Every name of a table, a view or a CTE, in the order of the text. */
  readonly tables: readonly Table[];
  readonly functions: readonly TableFunction[];
  /** Inner ones come before the one that holds them. */
  readonly queries: readonly Query[];
  readonly writes: readonly Write[];
}

/** DDL, a call, a SET or the like. It may well touch tables, but only its verb and words are known. */
export interface OtherStatement extends Command {
  readonly kind: 'other';
}

export interface ReadScript {
  readonly isRead: true;
  /** The text that all spans refer to. The markers of executable comments are blanked, so it can be cut anywhere. */
  readonly sql: string;
  readonly syntax: SqlSyntax;
  readonly statements: readonly (DataStatement | OtherStatement)[];
  readonly placeholders: readonly Placeholder[];
}

export interface UnreadScript {
  readonly isRead: false;
  /** Why, and at which line and column. It quotes none of the text, which may hold a caller's value. */
  readonly reason: string;
}

const DATA_VERBS = new Set(['select', 'values', 'table', 'insert', 'replace', 'update', 'delete', 'merge', 'truncate']);

/** Reads the structure of each statement in a text. Where it is not sure of one, it reads none, and says why. */
export function readScript(text: string, dialect: SqlSyntax): ReadScript | UnreadScript {
  try {
    const [syntax = dialect, ...others] = possibleSyntaxes(text, dialect);
    const tokens = tokenize(text, syntax);
    checkTokens(text, tokens);
    if (text.includes('\\')) for (const other of others) checkAlike(tokens, tokenize(text, other));
    const words = wordsOf(text, syntax, tokens);
    const statements = commandsOf(words, syntax).map((command) => readStatement(command, syntax));
    const placeholders = words
      .filter(({ kind }) => kind === 'placeholder')
      .map(({ start, end }, index) => ({ start, end, index }));
    return { isRead: true, sql: withoutMarkers(text, tokens), syntax, statements, placeholders };
  } catch (error) {
    if (!(error instanceof Unreadable)) throw error;
    const lines = text.slice(0, error.position).split('\n');
    return { isRead: false, reason: `${error.message} (line ${lines.length}, column ${lines.at(-1)!.length + 1})` };
  }
}

function checkTokens(text: string, tokens: readonly SqlToken[]): void {
  if (text.includes('\0')) throw new Unreadable('it holds a NUL character', text.indexOf('\0'));
  for (const { kind, start, unclosed, executable } of tokens) {
    if (unclosed) throw new Unreadable(`a ${kind === 'comment' ? 'comment' : 'quote'} is not closed`, start);
    if (executable === 'conditional') throw new Unreadable('only some servers run this comment', start);
    // SQLite takes it for white space.
    if (text[start] === '\ufeff') throw new Unreadable('a word starts with a byte order mark', start);
  }
}

function checkAlike(tokens: readonly SqlToken[], others: readonly SqlToken[]): void {
  const differing = tokens.find(({ end }, at) => others[at]?.end !== end);
  if (differing) throw new Unreadable("where a quote ends depends on the server's settings", differing.start);
}

function withoutMarkers(text: string, tokens: readonly SqlToken[]): string {
  if (!tokens.some(({ executable }) => executable)) return text;
  return tokens
    .map(({ start, end, executable }) => (executable ? ' '.repeat(end - start) : text.slice(start, end)))
    .join('');
}

export function readStatement(command: Command, { grammar }: SqlSyntax): DataStatement | OtherStatement {
  if (!DATA_VERBS.has(command.verb)) return { ...command, kind: 'other' };
  const cursor = new WordReader(command.words, grammar, readBody);
  const body = readBody(cursor);
  if (cursor.word) cursor.fail('the statement should end here');
  const { scopes, functions, queries, writes } = cursor;
  return { ...command, kind: 'data', body, tables: scopes.resolve(), functions, queries, writes };
}

function readBody(cursor: WordReader): Query | Write {
  const ctes = readWith(cursor);
  const body = readWrite(cursor, ctes) ?? readQuery(cursor, ctes);
  if (ctes) cursor.scopes.leave();
  return body;
}
