import { randomBytes } from 'node:crypto';
import { createStatementCache, type StatementCache } from '../../statement-cache';
import type { RowShape } from '../values/column-types';

/** A named statement on one connection. */
export interface Prepared {
  readonly name: string;
  /** It has run, so `shape` is known. */
  described: boolean;
  shape: RowShape | undefined;
}

/** Random, so that no cursor that another process left on a pooler's server session is in the way. */
const CURSOR_PREFIX = `batis_cursor_${randomBytes(5).toString('hex')}_`;

/** What we have named on one server session. */
export class ServerNames {
  /** Statements that the next round trip closes. */
  readonly unwanted: string[] = [];
  /** Random, since another copy of this driver may use the same client. */
  readonly #prefix = `batis_${randomBytes(5).toString('hex')}_`;
  readonly #statements: StatementCache<Prepared>;
  readonly #cursors = new Set<string>();
  #count = 0;

  constructor(size: number) {
    this.#statements = createStatementCache<Prepared>(size, ({ name }) => this.unwanted.push(name));
  }

  find(key: string): Prepared | undefined {
    return this.#statements.get(key);
  }

  add(key: string): Prepared {
    const prepared = { name: this.#prefix + ++this.#count, described: false, shape: undefined };
    this.#statements.set(key, prepared);
    return prepared;
  }

  drop(key: string): void {
    this.#statements.delete(key);
  }

  /** Cursor names are reused, so that the DECLARE's text, and the types that were found for it, are too. */
  takeCursor(): string {
    let number = 1;
    while (this.#cursors.has(CURSOR_PREFIX + number)) number++;
    this.#cursors.add(CURSOR_PREFIX + number);
    return CURSOR_PREFIX + number;
  }

  freeCursor(name: string): void {
    this.#cursors.delete(name);
  }
}
