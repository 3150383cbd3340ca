import type { SourceLocation } from '../../../base/errors';
import type { ForeachNode, SqlNode } from '../../../mapping/dynamic-sql/nodes';
import { locationWithin } from '../../../mapping/dynamic-sql/read-nodes';
import { tokenize } from '../../../sql/reader/lexer';
import type { SqlSyntax } from '../../../sql/reader/syntax';
import { wordsOf, type Word as SqlWord } from '../../../sql/reader/words';

/** A `#{}` or a `${}`. */
export interface Hole {
  readonly opener: '#' | '$';
  readonly content: string;
  readonly location: SourceLocation;
}

export interface Word {
  readonly kind: SqlWord['kind'] | 'comment';
  /** With `?` for a `#{}`, and `PASTED` for a `${}`. */
  readonly text: string;
  readonly lower: string;
  readonly holes: readonly Hole[];
  /** How many parentheses are open. */
  readonly depth: number;
  readonly node: SqlNode;
  readonly location: SourceLocation;
}

/** A letter to the lexer, so that `${prefix}users` is one word. */
export const PASTED = '\ue000';

interface Piece {
  readonly start: number;
  readonly node: SqlNode;
  readonly text: string;
  readonly location: SourceLocation;
  readonly hole?: Hole;
}

/** A text node cut into plain text and holes. */
export function partsOf(node: SqlNode): { text: string; location: SourceLocation; hole?: Hole }[] {
  if (node.kind !== 'text' && node.kind !== 'substitution') return [];
  const written =
    node.kind === 'text'
      ? node.text
      : node.texts.reduce((all, text, i) => `${all}\${${node.expressions[i - 1]!.text}}${text}`);
  let { location } = node;
  return written.split(/((?<!\\)(?:#\{(?:\$\{[^}]*\}|[^}])*\}|\$\{[^}]*\}))/).map((text, i) => {
    const start = location;
    location = locationWithin(text, text.length, start);
    if (i % 2 === 0 || (node.kind === 'text' && text.startsWith('$'))) return { text, location: start };
    const hole: Hole = { opener: text.startsWith('#') ? '#' : '$', content: text.slice(2, -1), location: start };
    return { text: hole.opener === '#' ? '?' : PASTED, location: start, hole };
  });
}

/** The SQL of all of a statement's branches, one after another, as words that know where they were written. */
export class SqlWords {
  /** Without white space and comments. */
  readonly words: Word[] = [];
  readonly comments: Word[] = [];
  readonly #pieces: Piece[] = [];
  readonly #starts: number[] = [];
  readonly #loopBodies = new Map<ForeachNode, number>();
  #text = '';

  constructor(nodes: readonly SqlNode[], syntax: SqlSyntax) {
    this.#list(nodes);
    let tokens = tokenize(this.#text, syntax);
    // With no database named, the SQL may still be MySQL's.
    if (tokens.at(-1)?.unclosed)
      tokens = tokenize(this.#text, { ...syntax, backslashEscapes: true, hashComments: true });
    const comments = tokens.flatMap(({ kind, start, end }) =>
      kind === 'comment' ? { kind, start, end, depth: 0 } : [],
    );
    const all = [...wordsOf(this.#text, syntax, tokens), ...comments].sort((a, b) => a.start - b.start);
    let first = 0;
    for (const { kind, start, end, depth } of all) {
      while ((this.#pieces[first + 1]?.start ?? Infinity) <= start) first++;
      const holes: Hole[] = [];
      for (let i = first; (this.#pieces[i]?.start ?? Infinity) < end; i++) {
        if (this.#pieces[i]!.hole) holes.push(this.#pieces[i]!.hole!);
      }
      const piece = this.#pieces[first]!;
      const text = this.#text.slice(start, end);
      const isText = piece.node.kind === 'text' || piece.node.kind === 'substitution';
      const location = isText ? locationWithin(piece.text, start - piece.start, piece.location) : piece.location;
      const word = { kind, text, lower: text.toLowerCase(), holes, depth, node: piece.node, location };
      (kind === 'comment' ? this.comments : this.words).push(word);
      if (kind !== 'comment') this.#starts.push(start);
    }
  }

  /** The words up to the loop's body, its `open` included. */
  before(loop: ForeachNode): Word[] {
    const body = this.#loopBodies.get(loop) ?? 0;
    return this.words.filter((_, i) => this.#starts[i]! < body);
  }

  #list(nodes: readonly SqlNode[]): void {
    for (const node of nodes) {
      for (const part of partsOf(node)) this.#add({ ...part, node });
      if (node.kind === 'choice') {
        for (const body of [...node.branches.map((branch) => branch.body), node.otherwise ?? []]) this.#list(body);
      } else if (node.kind === 'trim' || node.kind === 'foreach') {
        const [open = '', close = ''] = node.kind === 'trim' ? [node.prefix, node.suffix] : [node.open, node.close];
        this.#add({ text: `${open} `, node, location: node.location });
        if (node.kind === 'foreach') this.#loopBodies.set(node, this.#text.length);
        this.#list(node.body);
        this.#add({ text: close, node, location: node.location });
      }
      this.#text += ' ';
    }
  }

  #add(piece: Omit<Piece, 'start'>): void {
    if (piece.text !== '') this.#pieces.push({ ...piece, start: this.#text.length });
    this.#text += piece.text;
  }
}

/** A name without its quotes, in lower case. */
export function nameOf({ kind, lower }: Word): string {
  return kind === 'quotedName' ? lower.slice(1, -1) : lower;
}

/** Whether the word stands where SQL takes one value. */
export function standsForValue(words: readonly Word[], at: number): boolean {
  const [before, after] = [words[at - 1]?.lower ?? '', words[at + 1]?.lower];
  if (after === '.' || after === '(') return false;
  if (['=', '<', '>', 'like', 'ilike', 'between', 'limit', 'offset'].includes(before)) return true;
  if (before === 'and') return words[at - 3]?.lower === 'between';
  if (before === ',' && words[at - 3]?.lower === 'limit') return true;
  if ((before !== '(' && before !== ',') || (after !== ')' && after !== ',')) return false;
  const open = words.findLastIndex((word, i) => i < at && word.depth < words[at]!.depth);
  return ['in', 'values'].includes(words[open - 1]?.lower ?? '');
}
