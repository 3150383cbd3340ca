import { LRUCache } from 'lru-cache';

/** Prepared statements that one connection keeps. */
export const STATEMENTS_PER_CONNECTION = 250;

/** Roughly what one cache may take. What is kept of a statement grows with its placeholders more than with its text. */
const MAX_BYTES = 4_000_000;
const BYTES_PER_PLACEHOLDER = 80;
const LEAST_BYTES = 2000;

/** However long a statement is, it leaves room for others. */
function weigh(sql: string): number {
  let placeholders = 0;
  for (let at = sql.indexOf('?'); at >= 0; at = sql.indexOf('?', at + 1)) placeholders++;
  return Math.min(1 + 2 * sql.length + BYTES_PER_PLACEHOLDER * placeholders, MAX_BYTES / 4);
}

export type StatementCache<T extends object> = LRUCache<string, T>;

/**
 * Keyed by SQL, and bounded in entries and in size. `dispose` is called for each entry that is evicted, replaced or
 * deleted. The newest entry is always kept, however long it is.
 */
export function createStatementCache<T extends object>(max: number, dispose?: (entry: T) => void): StatementCache<T> {
  return new LRUCache<string, T>({
    max: Math.max(1, max),
    maxSize: MAX_BYTES,
    sizeCalculation: (_entry, sql) => weigh(sql),
    ...(dispose && { dispose: (entry: T) => dispose(entry) }),
  });
}

/** For what is read from a text, and needs no disposal. It has no `max`, for which room would be made at once. */
export function createTextCache<T extends object>(): StatementCache<T> {
  return new LRUCache<string, T>({
    maxSize: MAX_BYTES,
    sizeCalculation: (_entry, sql) => Math.max(weigh(sql), LEAST_BYTES),
  });
}
