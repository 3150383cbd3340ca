import { LRUCache } from 'lru-cache';

/** Prepared statements that one connection keeps. */
export const STATEMENTS_PER_CONNECTION = 250;

/** Roughly what the statements of one connection may take. */
const MAX_BYTES = 4_000_000;
const BYTES_PER_PLACEHOLDER = 80;

/** What a driver keeps of a statement grows with its placeholders more than with its text. */
export function weighStatement(sql: string): number {
  let placeholders = 0;
  for (let at = sql.indexOf('?'); at >= 0; at = sql.indexOf('?', at + 1)) placeholders++;
  return 2000 + 2 * sql.length + BYTES_PER_PLACEHOLDER * placeholders;
}

export type StatementCache<T extends object> = LRUCache<string, T>;

/**
 * For what a connection has prepared, which only that connection may let go of. Keyed by SQL, and bounded in entries
 * and in size. `dispose` is called for each entry that is evicted, replaced or deleted. The newest entry is always
 * kept, however long it is.
 */
export function createStatementCache<T extends object>(max: number, dispose?: (entry: T) => void): StatementCache<T> {
  return new LRUCache<string, T>({
    max: Math.max(1, max),
    maxSize: MAX_BYTES,
    sizeCalculation: (_entry, sql) => Math.min(weighStatement(sql), MAX_BYTES / 4),
    ...(dispose && { dispose: (entry: T) => dispose(entry) }),
  });
}
