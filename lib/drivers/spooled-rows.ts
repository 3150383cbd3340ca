import { deserialize, serialize } from 'node:v8';
import { nextTurn } from '../base/support/clock';
import type { Cells, ResultSet } from '../mapping/types/columns';
import { Spool } from './spool';

/** A cursor's chunks, read ahead so that it needs its connection no longer. */
export class SpooledRows {
  readonly #spool = new Spool();
  #columns: ResultSet['columns'] = [];

  add({ columns, rows }: ResultSet): void {
    this.#columns = columns;
    this.#spool.add(serialize(rows));
  }

  /** Undefined at the end. */
  async take(): Promise<ResultSet | undefined> {
    // Nothing here waits for the network, so a long loop would keep timers and other requests waiting.
    await nextTurn();
    const block = this.#spool.take();
    return block && { columns: this.#columns, rows: deserialize(block) as Cells[] };
  }

  close(): void {
    this.#spool.close();
  }
}
