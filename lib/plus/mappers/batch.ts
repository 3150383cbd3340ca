import type { Statement } from '../../mapper/statement';
import type { BatchResult, SqlSession } from '../../session/sql-session';
import type { Row } from '../../support/values';

/** What a test of `insertOrUpdate` may ask the database with. The writes before it have run by then. */
export interface BatchSession {
  selectList<T = Row>(id: string, parameter?: unknown): Promise<T[]>;
}

/** The writes of one batch method, and their counts. */
export class Batch implements BatchSession {
  readonly #results: BatchResult[] = [];
  #waiting = 0;

  private constructor(private readonly session: SqlSession) {}

  static async run<T>(
    { session }: { readonly session: SqlSession },
    items: readonly T[],
    size: number,
    each: (batch: Batch, item: T) => Promise<void>,
  ): Promise<BatchResult[]> {
    const batch = new Batch(session);
    // The caller's own waiting writes go first, and are not among the results.
    await session.flushStatements();
    for (const item of items) {
      await each(batch, item);
      if (batch.#waiting >= size) await batch.#flush();
    }
    await batch.#flush();
    return batch.#results;
  }

  async write({ id }: Statement, parameter: unknown): Promise<void> {
    const count = await this.session.update(id, parameter);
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
    if (this.#waiting === 0) return;
    this.#waiting = 0;
    this.#results.push(...(await this.session.flushStatements()));
  }
}
