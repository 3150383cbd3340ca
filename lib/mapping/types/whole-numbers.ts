import type { BigIntegers } from '../../base/settings/settings';

/** A Java `Long` as a select would give it. */
export function asLong(value: bigint, bigIntegers: BigIntegers): number | bigint | string {
  if (bigIntegers === 'string') return String(value);
  return bigIntegers === 'auto' && value <= Number.MAX_SAFE_INTEGER && value >= Number.MIN_SAFE_INTEGER
    ? Number(value)
    : value;
}

/** Undefined for anything else, and for a number that may have been rounded. */
export function exactInteger(value: unknown): bigint | undefined {
  if (typeof value === 'bigint') return value;
  const isExact = typeof value === 'string' ? /^-?\d{1,1000}$/.test(value) : Number.isSafeInteger(value);
  return isExact ? BigInt(value as string | number) : undefined;
}
