import type { Cells } from '../../../mapping/types/columns';
import type { EarlyRows } from '../../early-rows';
import type { ColumnTypes, Field, RowShape } from '../values/column-types';
import type { PgConnection } from './client';

/** What the server said to one Execute. */
export class Answer {
  readonly rows: Cells[] = [];
  /** Such as `INSERT 0 3`. */
  tag = '';

  /** Undefined for a statement that returns no rows, and until the server describes it. */
  constructor(
    public shape?: RowShape,
    readonly early?: EarlyRows,
  ) {}

  add(cells: Cells, { columns, unknownTypes }: RowShape): void {
    this.rows.push(cells);
    // The cells of a type that is not known yet are read later.
    if (unknownTypes.length === 0) this.early?.offer(columns, this.rows);
  }
}

export interface ExchangeOwner {
  /** The server is ready for more. */
  finish(exchange: Exchange): void;
  fail(exchange: Exchange, error: Error): void;
}

/** One round trip, as a pg Submittable. After an error the server skips the rest of it. */
export class Exchange {
  /** How many Executes have ended, and how many Binds. */
  executed = 0;
  bound = 0;
  /** From the last Describe. */
  parameterTypes: readonly number[] | undefined;
  described: RowShape | undefined;
  error: Error | undefined;
  submitted = false;
  /** Set by pg under its `query_timeout`, and to be called at the end. */
  callback: (() => void) | undefined;

  readonly #bytes: Buffer;
  readonly #types: ColumnTypes;
  readonly #owner: ExchangeOwner;

  constructor(
    bytes: Buffer,
    readonly answers: readonly Answer[],
    types: ColumnTypes,
    owner: ExchangeOwner,
  ) {
    this.#bytes = bytes;
    this.#types = types;
    this.#owner = owner;
  }

  get current(): Answer | undefined {
    return this.answers[this.executed];
  }

  submit(connection: PgConnection): void {
    this.submitted = true;
    connection.stream.write(this.#bytes);
  }

  handleRowDescription({ fields }: { fields: readonly Field[] }): void {
    this.described = this.#types.shapeOf(fields);
    if (this.current) this.current.shape = this.described;
  }

  handleDataRow({ fields: cells }: { fields: unknown[] }): void {
    const answer = this.current;
    if (!answer?.shape) return;
    const { parsers } = answer.shape;
    for (let at = 0; at < parsers.length; at++) {
      if (cells[at] !== null) cells[at] = parsers[at]!(cells[at] as string);
    }
    answer.add(cells, answer.shape);
  }

  handleCommandComplete({ text }: { text: string }): void {
    const answer = this.answers[this.executed++];
    if (answer) answer.tag = text;
  }

  handleEmptyQuery(): void {
    this.executed++;
  }

  handleReadyForQuery(): void {
    this.#owner.finish(this);
  }

  handleError(error: Error): void {
    this.#owner.fail(this, error);
  }
}
