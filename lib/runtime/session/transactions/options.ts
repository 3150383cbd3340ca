import { BindingError } from '../../../base/errors';
import type { ExecutorType } from '../../../base/settings/settings';
import { checkChoice, checkOptionNames } from '../../../base/support/option-checks';
import type { Isolation } from '../../../drivers/connection';

const PROPAGATIONS = ['REQUIRED', 'REQUIRES_NEW', 'NESTED', 'SUPPORTS', 'NOT_SUPPORTED', 'MANDATORY', 'NEVER'] as const;
export const ISOLATIONS: readonly Isolation[] = [
  'READ_UNCOMMITTED',
  'READ_COMMITTED',
  'REPEATABLE_READ',
  'SERIALIZABLE',
];
export const EXECUTOR_TYPES: readonly ExecutorType[] = ['SIMPLE', 'REUSE', 'BATCH'];

/** As Spring's. */
export type Propagation = (typeof PROPAGATIONS)[number];

/**
 * How `factory.transaction` runs its function.
 *
 * @example
 * await factory.transaction(() => users.insert(user), { isolation: 'SERIALIZABLE', retry: 3 });
 */
export interface TransactionOptions {
  /** Default: `REQUIRED`, which joins the surrounding transaction or else begins one. */
  readonly propagation?: Propagation | undefined;
  /** Default: the data source's. */
  readonly isolation?: Isolation | undefined;
  /** The database refuses writes. */
  readonly readOnly?: boolean | undefined;
  /**
   * How many more times the function runs after a deadlock or a serialization failure; `true` is 3. Only the call that
   * began the transaction can run it again.
   */
  readonly retry?: number | boolean | undefined;
  /** With `BATCH`, the function's writes wait for a flush, also where it joins a transaction that does not batch. */
  readonly executorType?: ExecutorType | undefined;
  /** In seconds. When they have passed, the running statement is stopped and the work is rolled back. */
  readonly timeout?: number | undefined;
}

export function checkTransactionOptions(options: TransactionOptions): void {
  checkOptionNames('a transaction', options, [
    'propagation',
    'isolation',
    'readOnly',
    'retry',
    'executorType',
    'timeout',
  ]);
  const { propagation, isolation, readOnly, retry = 0, executorType, timeout = 0 } = options;
  if (typeof timeout !== 'number' || !(timeout >= 0)) throw new BindingError('timeout must be a number of seconds.');
  checkChoice('propagation', propagation, PROPAGATIONS);
  checkChoice('isolation', isolation, ISOLATIONS);
  checkChoice('readOnly', readOnly, [true, false]);
  checkChoice('executorType', executorType, EXECUTOR_TYPES);
  if ((propagation === 'NOT_SUPPORTED' || propagation === 'NEVER') && (isolation || executorType || retry))
    throw new BindingError(`isolation, executorType and retry need a transaction, and ${propagation} runs in none.`);
  if (typeof retry !== 'boolean' && !(Number.isInteger(retry) && retry >= 0))
    throw new BindingError('retry must be true, false or a whole number.');
}
