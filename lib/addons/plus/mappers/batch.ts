import { TransactionError } from '../../../base/errors';
import type { Row } from '../../../base/support/values';
import type { Statement } from '../../../mapping/mapper/statement';
import { AFTER_BATCH, type WriteOptions } from '../../../runtime/session/call-options';
import type { BatchResult, SqlSession } from '../../../runtime/session/sql-session';

/** What a test of `insertOrUpdate` may ask the database with. The writes before it have run by then. */
export interface BatchSession {
  selectList<T = Row>(id: string, parameter?: unknown): Promise<T[]>;
}

/** The writes of one batch method, and their counts. Other calls of the transaction may add to a flush, or cause one. */
export class EntityBatch implements BatchSession {
  readonly #results: BatchResult[] = [];
  /** The writes that have no count yet. */
  #waiting = 0;
  #lastBatch: object | undefined;
  readonly #options: WriteOptions = {
    [AFTER_BATCH]: (count, batch) => {
      if (batch !== this.#lastBatch)
        this.#results.push({ statement: batch.statement, sql: batch.sql, updateCounts: [] });
      this.#lastBatch = batch;
      this.#results.at(-1)!.updateCounts.push(count);
      this.#waiting--;
    },
  };

  private constructor(private readonly session: SqlSession) {}

  static async run<T>(
    { session }: { readonly session: SqlSession },
    items: readonly T[],
    size: number,
    each: (batch: EntityBatch, item: T) => Promise<void>,
  ): Promise<BatchResult[]> {
    const batch = new EntityBatch(session);
    for (const item of items) {
      await each(batch, item);
      if (batch.#waiting >= size) await batch.#flush();
    }
    await batch.#flush();
    return batch.#results;
  }

  async write({ id }: Statement, parameter: unknown): Promise<void> {
    const count = await this.session.update(id, parameter, this.#options);
    if (count < 0) return void this.#waiting++;
    // A session that was opened without BATCH has run it already.
    const last = this.#results.at(-1);
    if (last?.statement === id) last.updateCounts.push(count);
    else this.#results.push({ statement: id, sql: '', updateCounts: [count] });
  }

  async selectList<T = Row>(id: string, parameter?: unknown): Promise<T[]> {
    await this.#flush();
    return await this.session.selectList<T>(id, parameter);
  }

  async #flush(): Promise<void> {
    if (this.#waiting > 0) await this.session.flushStatements();
    if (this.#waiting > 0)
      throw new TransactionError('Some writes of this batch never ran, since another call of its transaction failed.');
    this.#waiting = 0;
  }
}
