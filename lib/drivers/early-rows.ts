import type { Cells, Column } from '../mapping/types/columns';
import type { Query, RowTaker } from './connection';

/**
 * How many rows are handed over at once. With so few, they are garbage while still in V8's young space, which is cheap.
 */
const PART = 128;

/** Hands one execution's rows to its query's taker as they arrive. */
export class EarlyRows {
  /** Set once it has taken rows. */
  taker: RowTaker | undefined;

  constructor(private readonly makeTaker: NonNullable<Query['makeTaker']>) {}

  /** To be called after each new row. It empties `rows` whenever they are taken. */
  offer(columns: readonly Column[], rows: Cells[]): void {
    if (rows.length !== PART) return;
    const taker = this.taker ?? this.makeTaker();
    if (!taker.take({ columns, rows })) return;
    this.taker = taker;
    rows.length = 0;
  }
}
