import type { SourceLocation } from '../../base/errors';
import type { DriverParameter } from '../../driver';

/** What the replay says of one line of a recording. */
export type Verdict = RecordedPlace & Outcome;

export interface RecordedPlace {
  /** In the recording, counted from 1. */
  readonly line: number;
  /** Java's, as `shop.UserMapper.findById`. An unreadable line has none. */
  readonly method: string | undefined;
  /** The one that differs or was not judged, or else the call's first. */
  readonly statement: { readonly id: string; readonly location: SourceLocation } | undefined;
}

export type Outcome =
  | { readonly outcome: 'same' }
  | { readonly outcome: 'differs'; readonly difference: Difference }
  /** `row` names the row of docs/compatibility.md. */
  | { readonly outcome: 'listed'; readonly difference: Difference; readonly row: string }
  /** All that could be compared was the same. `why` holds none of the call's values, so calls can be grouped by it. */
  | { readonly outcome: 'unjudged'; readonly why: string }
  | { readonly outcome: 'unreadable'; readonly why: string };

export type DifferenceKind =
  /** Node has no such method or statement. */
  | 'method'
  /** One side sent a statement that the other did not. */
  | 'statements'
  | 'sql'
  /** A value that was bound to a statement. */
  | 'value'
  | 'result'
  /** An argument after the call, such as its generated key. */
  | 'argument'
  /** One side failed and the other did not, or they failed for different causes. */
  | 'error'
  /** The two versions of the SQL read or changed different rows in a database. */
  | 'rows';

export interface Difference {
  readonly kind: DifferenceKind;
  /** To the first value that differs, as `result[0].lines[2].price` or `statements[0].values[1]`. */
  readonly path: string;
  /** Both are text for people to read. */
  readonly java: string;
  readonly node: string;
}

/** A statement in the form in which either side would send it. */
export interface SentStatement {
  /** With `?` placeholders. */
  readonly sql: string;
  readonly parameters: readonly DriverParameter[];
  readonly kind: 'select' | 'write';
}

/** A call whose SQL differs on purpose, and in which nothing else was found to differ. */
export interface RewrittenCall extends RecordedPlace {
  readonly cause: 'paging' | 'batch' | 'filter';
  /** In the order in which they were sent. A batch has one for each set of values. */
  readonly java: readonly SentStatement[];
  readonly node: readonly SentStatement[];
  /** Those that were sent in other words, each of ours with the one of Java's whose answer it was given. */
  readonly pairs: readonly { readonly java: SentStatement; readonly node: SentStatement }[];
  /** The zone of the parameters' wall clocks. */
  readonly timeZone: string | undefined;
}
