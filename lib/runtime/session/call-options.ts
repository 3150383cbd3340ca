import { BindingError } from '../../base/errors';
import { checkOptionNames } from '../../base/support/option-checks';
import { UNBOUNDED, type Bounds } from '../../mapping/results/row-folder';
import type { BatchResult, CallOptions, SelectOptions } from './sql-session';

/** MyBatis's offset and limit. A mapper's method takes it in any position. */
export class RowBounds {
  constructor(
    readonly offset = 0,
    readonly limit = Infinity,
  ) {}
}

/** An option that reports a batched write's count, whichever call causes the flush. Not for applications. */
export const AFTER_BATCH = Symbol('afterBatch');

export interface WriteOptions extends CallOptions {
  readonly [AFTER_BATCH]?: ((count: number, batch: Omit<BatchResult, 'updateCounts'>) => void) | undefined;
}

export const NO_OPTIONS: SelectOptions = {};
export const WRITE_OPTIONS = ['signal', 'timeout'];
export const SELECT_OPTIONS = ['offset', 'limit', ...WRITE_OPTIONS];

export function checkCallOptions(options: SelectOptions, names: readonly string[]): void {
  if (options === NO_OPTIONS) return;
  checkOptionNames('this call', options, names);
  const { offset = 0, limit = 0, timeout = 0, signal } = options;
  if (!Number.isInteger(offset) || offset < 0 || !(Number.isInteger(limit) || limit === Infinity) || limit < 0) {
    throw new BindingError('offset and limit must be whole numbers, 0 or more.');
  }
  if (typeof timeout !== 'number' || !(timeout >= 0)) throw new BindingError('timeout must be a number of seconds.');
  if (signal !== undefined && typeof signal?.aborted !== 'boolean')
    throw new BindingError('signal must be an AbortSignal.');
}

export function boundsOf({ offset = 0, limit = Infinity }: SelectOptions): Bounds {
  return offset === 0 && limit === Infinity ? UNBOUNDED : { offset, limit };
}

/** The signal of options that are yet to be checked. */
export function signalOf(options: SelectOptions | null): AbortSignal | undefined {
  return options?.signal instanceof AbortSignal ? options.signal : undefined;
}
