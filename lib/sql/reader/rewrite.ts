import type { ReadScript } from './script';
import { within, type Span } from './words';

/** A value that new SQL binds, which the script did not have. */
export interface NewValue {
  readonly value: unknown;
}

/** Holds many pieces as one, since spreading 150,000 arguments into a call overflows the stack. */
export interface PieceGroup {
  readonly group: readonly Piece[];
}

/** A part of new SQL: text with no `?`, a stretch of the script, or a `?` for a new value. */
export type Piece = string | Span | NewValue | PieceGroup;

/** Pieces in the place of a span. An empty span inserts, and no pieces delete. */
export interface Edit extends Span {
  readonly pieces: readonly Piece[];
}

export interface Rewritten {
  readonly sql: string;
  /** For each `?`, the index of the script's value that it takes, or a new value. */
  readonly bindings: readonly (number | NewValue)[];
}

/** Joins pieces into SQL, and keeps track of the placeholders that went with them. */
export function assemble({ sql, placeholders }: ReadScript, pieces: readonly Piece[]): Rewritten {
  const bindings: (number | NewValue)[] = [];
  const textOf = (piece: Piece): string => {
    if (typeof piece === 'string') return piece;
    if ('group' in piece) return piece.group.map(textOf).join('');
    if ('value' in piece) {
      bindings.push(piece);
      return '?';
    }
    for (const { index } of within(placeholders, piece)) bindings.push(index);
    return sql.slice(piece.start, piece.end);
  };
  return { sql: textOf({ group: pieces }), bindings };
}

/** The pieces of a span with these edits made. They lie within it, and don't overlap. */
export function edited(span: Span, edits: readonly Edit[]): Piece[] {
  let { start } = span;
  const pieces = edits
    .toSorted((a, b) => a.start - b.start || a.end - b.end)
    .flatMap((edit) => {
      const before = { start, end: edit.start };
      start = edit.end;
      return [before, ...edit.pieces];
    });
  return [...pieces, { start, end: span.end }];
}

export const replacing = ({ start, end }: Span, ...pieces: Piece[]): Edit => ({ start, end, pieces });
export const inserting = (at: number, ...pieces: Piece[]): Edit => ({ start: at, end: at, pieces });
