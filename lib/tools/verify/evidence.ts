import type { Difference, Outcome } from './verdict';

/** The first cells of the rows of docs/compatibility.md that a replay can tell from any other difference. */
export const LISTED = {
  comparison: "`date != ''` and `word == 0` throw",
  missingProperty: 'A missing bean property throws',
  pasting: '`${}` pastes anything',
  nanoseconds: 'A `LocalDateTime` has nanoseconds and no zone',
  keys: "Generated keys are counted up and handed out by position, even where that gives an object another row's",
  timeVersion: 'A version that is a time may be rounded to the old one',
  version: "A wrapper's `or` can get around the version check",
  emptyObject: 'An object is null if its only property is a nested select, not lazy, that finds no row',
} as const;

/** What one call's replay has shown so far. Each kind of finding keeps its first. */
export class Evidence {
  /** The id of the statement that is being judged. */
  statement: string | undefined;
  #doubt: string | undefined;
  #difference: Finding | undefined;
  #listed: Finding | undefined;
  #gap: Finding | undefined;

  /** `row` is for a difference that docs/compatibility.md lists. */
  differ(difference: Difference, row?: string): void {
    const { statement } = this;
    if (this.#doubt !== undefined) this.skip(this.#doubt);
    else if (row === undefined) this.#difference ??= { statement, outcome: { outcome: 'differs', difference } };
    else this.#listed ??= { statement, outcome: { outcome: 'listed', difference, row } };
  }

  /** Something could not be compared, so the call can't be called the same. */
  skip(why: string): void {
    this.#gap ??= { statement: this.statement, outcome: { outcome: 'unjudged', why } };
  }

  /** Node may not have been given what Java had, so a difference from here on proves nothing. */
  doubt(why: string): void {
    this.#doubt ??= why;
  }

  /** Node was surely not given what Java had. */
  lose(why: string): void {
    this.skip(why);
    this.doubt(why);
  }

  get differs(): boolean {
    return this.#difference !== undefined;
  }

  /** Undefined if all was compared, and was the same. */
  get worst(): Finding | undefined {
    return this.#difference ?? this.#gap ?? this.#listed;
  }
}

export interface Finding {
  readonly statement: string | undefined;
  readonly outcome: Outcome;
}
