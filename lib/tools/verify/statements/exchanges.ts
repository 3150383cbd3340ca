import type { RecordedCall, RecordedError, RecordedResult, RecordedRows, RecordedStatement } from '../recording/format';
import type { Surroundings } from '../surroundings';
import type { Sql } from './compare-sql';
import { toParameter } from './parameters';
import { termsOf } from './terms';

/** One statement that Java sent with one set of values, and its answer. */
export interface Exchange extends Sql {
  readonly recorded: RecordedStatement;
  /** In the recorded call, as `statements[1].batch[0]`. */
  readonly path: string;
  readonly results: readonly RecordedResult[];
  readonly keys: RecordedRows | undefined;
  readonly error: RecordedError | undefined;
  /** It is a page's count. */
  readonly isCount: boolean;
  readonly isSelect: boolean;
  /** An earlier call queued it, and it was judged in that call's line. */
  readonly isCarried: boolean;
  isTaken: boolean;
}

/** JDBC's count for an entry of a batch that failed. */
const EXECUTE_FAILED = -3;

export function exchangesOf({ statements }: RecordedCall, { syntax, zone }: Surroundings): Exchange[] {
  return statements.flatMap((recorded, at) => {
    const { id = '', sql, values = [], batch, results = [], keys, error } = recorded;
    const terms = termsOf(sql, syntax);
    const isSelect = results.length > 0 ? !('count' in results[0]!) : /^(select|with)$/.test(terms[0]?.text ?? '');
    const common = {
      recorded,
      terms,
      isSelect,
      isCount: /_(mpCount|COUNT)$/.test(id),
      isCarried: false,
      isTaken: false,
    };
    const path = `statements[${at}]`;
    if (!batch)
      return { ...common, path, parameters: values.map((each) => toParameter(each, zone)), results, keys, error };
    return batch.map((entry, index) => {
      const result = results[index];
      const isCarried = index < (recorded.carried ?? 0);
      const hasFailed = !result || ('count' in result && result.count === EXECUTE_FAILED);
      return {
        ...common,
        isCarried,
        isTaken: isCarried,
        path: `${path}.batch[${index}]`,
        parameters: entry.map((each) => toParameter(each, zone)),
        results: hasFailed ? [] : [result],
        keys: keys && { ...keys, rows: keysOfEntry(keys, batch.length, index) },
        error: hasFailed ? error : undefined,
      };
    });
  });
}

function keysOfEntry({ rows }: RecordedRows, entries: number, index: number): RecordedRows['rows'] {
  const each = Math.ceil(rows.length / entries);
  return rows.slice(index * each, (index + 1) * each);
}
