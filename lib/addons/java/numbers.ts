import { describeValue } from '../../base/support/values';
import * as library from '../../jvm/library/classes';
import { wrapInt, wrapLong } from '../../jvm/library/numbers';
import { integer } from '../../jvm/values/boxes';
import { divisionByZero } from '../../jvm/values/decimal';
import { clamp, toDecimal } from '../../jvm/values/numbers';
import { required, type Maybe } from './values';

// Java's operators and casts, beside the methods of the same classes.

/** A Java long. One that these functions give is typed `number`, and is a bigint past 2^53. */
export type Long = number | bigint;

function checkDivisor<T extends Long>(divisor: T): T {
  if (divisor == 0) throw divisionByZero();
  return divisor;
}

/** Java's `/` of two ints. */
export function divide(a: number, b: number): number {
  return (a / checkDivisor(b)) | 0;
}

/** Java's `%` of two ints. */
export function remainder(a: number, b: number): number {
  return (a % checkDivisor(b)) | 0;
}

const narrow = (value: bigint): number => integer(wrapLong(value)) as number;

function digitsOf(value: unknown): string {
  if (['string', 'number', 'bigint'].includes(typeof required(value))) return library.decimal.parse(String(value));
  throw new TypeError(`A number is needed, not ${describeValue(value)}.`);
}

const wholeOf = (value: unknown): bigint => toDecimal(digitsOf(value)).truncate();

export const int = {
  ...library.int,
  /** `intValue()` of a long, a BigDecimal or any Number. */
  of: (value: unknown): number => wrapInt(wholeOf(value)),
  /** `(int)` of a double. */
  ofDouble: (value: number): number => Number(clamp(value, 32)),
};

const operator =
  (operate: (a: bigint, b: bigint) => bigint) =>
  (a: Long, b: Long): number =>
    narrow(operate(BigInt(a), BigInt(b)));

/** Java's arithmetic on longs: exact, and wrapping at 64 bits. */
export const long = {
  ...library.long,
  /** `longValue()` of a BigDecimal or any Number. */
  of: (value: unknown): number => narrow(wholeOf(value)),
  /** `(long)` of a double. */
  ofDouble: (value: number): number => narrow(clamp(value, 64)),
  /** `(float)` of a long. The bits that a double would lose count as one, so that it is rounded only once. */
  toFloat(value: Long): number {
    const whole = BigInt(value);
    const isExact = Number.isSafeInteger(Number(whole)) || (whole & 2047n) === 0n;
    return Math.fround(Number(isExact ? whole : (whole & ~2047n) | 2048n));
  },
  subtract: operator((a, b) => a - b),
  multiply: operator((a, b) => a * b),
  divide: operator((a, b) => a / checkDivisor(b)),
  remainder: operator((a, b) => a % checkDivisor(b)),
  and: operator((a, b) => a & b),
  or: operator((a, b) => a | b),
  xor: operator((a, b) => a ^ b),
  shiftLeft: operator((a, b) => a << (b & 63n)),
  shiftRight: operator((a, b) => a >> (b & 63n)),
  shiftRightUnsigned: operator((a, b) => BigInt.asUintN(64, a) >> (b & 63n)),
  negate: (a: Long): number => narrow(-BigInt(a)),
  not: (a: Long): number => narrow(~BigInt(a)),
  abs: library.math.absLong,
};

/** BigDecimal's methods, on numbers that are held as their digits. */
export const decimal = {
  ...library.decimal,
  /** The digits of a number or a text. Anything else fails, so the result is safe in SQL. */
  of: digitsOf,
  /** With no scale, the result has that of `a`. */
  divide: (a: Maybe<string>, b: Maybe<string>, scale: number | undefined, mode: Maybe<string | number>): string =>
    scale === undefined ? library.decimal.divideAtOwnScale(a, b, mode) : library.decimal.divide(a, b, scale, mode),
};
