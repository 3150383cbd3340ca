import { addLine, BatisError } from '../../../base/errors';
import type { BatchResult } from '../sql-session';
import type { Scope } from './scope';

/** Writes in a row that have the same statement and SQL. */
export interface Batch {
  readonly scope: Scope;
  readonly statement: string;
  readonly sql: string;
  readonly size: number;
  /** Adds a count for each write that ran. */
  run(updateCounts: number[]): Promise<void>;
  /** Removes the ids and versions from the objects whose writes did not run. */
  discard(): void;
}

/** Thrown when every write of a batch has run, but one counts as failed. */
export class FailedAfterAll extends Error {
  constructor(
    override readonly cause: BatisError,
    readonly position: number,
  ) {
    super(cause.message);
  }
}

export function discardBatches(batches: readonly Batch[]): void {
  for (const batch of batches.toReversed()) batch.discard();
}

/** Runs the batches in order. A failure drops the writes that had not run, so what did run must not be committed. */
export async function runBatches(batches: readonly Batch[]): Promise<BatchResult[]> {
  const results: BatchResult[] = [];
  for (const [index, batch] of batches.entries()) {
    const updateCounts: number[] = [];
    try {
      await batch.run(updateCounts);
    } catch (thrown) {
      const late = thrown instanceof FailedAfterAll ? thrown : undefined;
      const error = late?.cause ?? thrown;
      for (const { scope } of batches.slice(index)) {
        scope.setRollbackOnly(
          'a batch failed, so a part of its calls never ran. Roll back, then run it all again.',
          error,
        );
      }
      discardBatches(batches.slice(index));
      if (!(error instanceof BatisError)) throw error;
      const position = late?.position ?? updateCounts.length;
      error.batch = { index, position };
      const place = `call ${position + 1} of ${batch.size} in batch ${index + 1} of ${batches.length}`;
      addLine(error, `It was ${place}. Later ${late ? 'batches' : 'calls'} did not run.`);
      throw error;
    }
    results.push({ statement: batch.statement, sql: batch.sql, updateCounts });
  }
  return results;
}
