import {
  DatabaseError,
  DeadlockError,
  LockTimeoutError,
  messageOf,
  SerializationFailureError,
  StatementTimeoutError,
} from '../../../base/errors';
import type { Connection, Query } from '../../../drivers/connection';
import type { ResultSet } from '../../../mapping/types/columns';
import { showCell, without, type Row, type Rows } from './rows';
import { Undecided } from './undoable';

/** The most rows of one result, and of a table whose changes are compared. */
const MAX_ROWS = 100_000;
const FETCH_SIZE = 5000;
const TIMEOUT_SECONDS = 30;
const SAVEPOINT = 'batisjs_verify';
/** These say nothing of the statement itself. */
const PASSING_FAILURES = [DeadlockError, LockTimeoutError, SerializationFailureError, StatementTimeoutError];

export interface Step {
  readonly query: Query;
  readonly writes: boolean;
}

export interface Change {
  /** The rows that were deleted or updated, as they were before. */
  readonly old: Rows;
  /** The rows that were inserted or updated, as they are after. */
  readonly new: Rows;
}

/** What one version of a call did. */
export interface Run {
  /** One for each step. */
  readonly results: readonly Rows[];
  /** One for each of the trial's tables. */
  readonly changes: readonly Change[];
  /** For each step, the rows that it matched as a write. */
  readonly counts: readonly number[];
  readonly error: string | undefined;
}

/** A transaction in which each version of a call starts from the same rows. It has no way to commit. */
export class Trial {
  readonly #before: Rows[] = [];

  private constructor(
    private readonly connection: Connection,
    private readonly tables: readonly string[],
  ) {}

  /** `tables` are those whose changes count. Giving the connection back rolls the transaction back. */
  static async begin(connection: Connection, tables: readonly string[], readOnly: boolean): Promise<Trial> {
    const trial = new Trial(connection, tables);
    await connection.begin({ isolation: 'REPEATABLE_READ', readOnly });
    await connection.command(`savepoint ${SAVEPOINT}`);
    for (const table of tables) trial.#before.push(await trial.#readTable(table));
    return trial;
  }

  async run(steps: readonly Step[]): Promise<Run> {
    const results: Rows[] = [];
    const changes: Change[] = [];
    const counts: number[] = [];
    let error: string | undefined;
    try {
      for (const { query, writes } of steps) {
        // Outside a transaction, a write would commit by itself.
        if ((await this.connection.transactionStatus()) !== 'open') {
          throw new Undecided('The database ended the transaction, so the rest of the call was not run.');
        }
        const outcome = writes ? await this.connection.execute({ ...query, timeout: TIMEOUT_SECONDS }) : undefined;
        counts.push(Math.max(0, outcome?.updateCount ?? 0));
        results.push(await collect(outcome?.resultSets ?? this.#stream(query), 'A result'));
      }
    } catch (cause) {
      const isOwnFault = cause instanceof DatabaseError && !PASSING_FAILURES.some((type) => cause instanceof type);
      if (!isOwnFault || this.connection.broken) throw cause;
      error = messageOf(cause);
    }
    for (const [at, table] of error === undefined ? this.tables.entries() : []) {
      const [before, after] = [this.#before[at]!, await this.#readTable(table)];
      changes.push({
        old: { labels: before.labels, rows: without(before.rows, after.rows) },
        new: { labels: after.labels, rows: without(after.rows, before.rows) },
      });
    }
    await this.connection.command(`rollback to savepoint ${SAVEPOINT}`);
    return { results, changes, counts, error };
  }

  #readTable(table: string): Promise<Rows> {
    const sql = `select * from ${table} limit ${MAX_ROWS + 1}`;
    return collect(this.#stream({ sql, parameters: [], hints: [], type: 'PREPARED' }), `The table ${table}`);
  }

  #stream(query: Query): AsyncIterable<ResultSet> {
    return this.connection.stream({ ...query, timeout: TIMEOUT_SECONDS }, FETCH_SIZE);
  }
}

async function collect(parts: Iterable<ResultSet> | AsyncIterable<ResultSet>, subject: string): Promise<Rows> {
  let labels: string[] = [];
  const rows: Row[] = [];
  for await (const part of parts) {
    labels = part.columns.map(({ label }) => label);
    for (const cells of part.rows) rows.push(cells.map(showCell));
    if (rows.length > MAX_ROWS) throw new Undecided(`${subject} has over ${MAX_ROWS} rows, too many to compare.`);
  }
  return { labels, rows };
}
