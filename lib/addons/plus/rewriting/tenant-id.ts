import { BindingError } from '../../../base/errors';
import { describeValue } from '../../../base/support/values';
import type { SqlCall } from '../../../runtime/plugins/plugin';
import { syntaxOf } from '../../../runtime/plugins/syntax';
import type { NewValue, Piece } from '../../../sql/reader/rewrite';

/** A tenant's id. */
export type TenantId = string | number | bigint;

/** Placeholders for the id, so that the rewritten SQL can be cached once for all tenants. */
export const ID: NewValue = { value: undefined };
export const ID_AS_NUMBER: NewValue = { value: undefined };

/**
 * The ways to test a column for the id. MySQL compares text with a number as two doubles, so 7 equals '7a', and so do
 * neighbouring snowflake ids. There the id is sent as text, which suits a text column. For a numeric column, a second
 * test follows wherever a double could mistake the id.
 */
export const COMPARISONS = {
  plain: (column: string): Piece[] => [`${column} = `, ID],
  long: (column: string): Piece[] => [`${column} = `, ID, ` and ${column} = `, ID_AS_NUMBER],
  text: (column: string): Piece[] => [`${column} = `, ID, ` and concat(${column}) = `, ID],
};

export interface SentId {
  readonly value: TenantId;
  readonly comparison: keyof typeof COMPARISONS;
}

export const isNoId = (value: unknown): boolean => value === null || value === undefined || value === '';

/** Checks what the application gave as the id, and chooses how the call's database gets it. */
export function sentId(given: unknown, call: SqlCall): SentId {
  if (isNoId(given)) {
    throw new BindingError(
      "There is no tenant id, and the statement uses a tenant's table. To work across tenants, " +
        'run it in withInterceptorIgnore({ tenantLine: true }, work).',
    );
  }
  if (typeof given !== 'string' && typeof given !== 'bigint' && !Number.isSafeInteger(given)) {
    throw new BindingError(
      `A tenant id must be a string, a bigint or a whole number below 2^53, not ${describeValue(given)}.`,
    );
  }
  const id = given as TenantId;
  if (!syntaxOf(call).semantics.comparesTextAsNumber) return { value: id, comparison: 'plain' };
  const value = String(id);
  if (/^-?\d{1,15}$/.test(value)) return { value, comparison: 'plain' };
  const isLong = /^-?\d{1,19}$/.test(value) && BigInt.asIntN(64, BigInt(value)) === BigInt(value);
  return { value, comparison: isLong ? 'long' : 'text' };
}
