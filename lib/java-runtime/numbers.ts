import { Decimal, type RoundingMode } from '../jvm/values/decimal';
import { describeValue } from '../support/values';
import { required, type Maybe } from './values';

/** A Java long. One that these functions give is typed `number`, and is a bigint past 2^53. */
export type Long = number | bigint;

function checkDivisor<T extends Long>(divisor: T): T {
  if (divisor == 0) throw new RangeError('Division by zero.');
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

function narrow(value: bigint): number {
  const wrapped = BigInt.asIntN(64, value);
  return Number.isSafeInteger(Number(wrapped)) ? Number(wrapped) : (wrapped as unknown as number);
}

function clamp(value: number, bits: bigint): bigint {
  const most = 2n ** (bits - 1n);
  if (Number.isNaN(value)) return 0n;
  return value >= most ? most - 1n : value <= -most ? -most : BigInt(Math.trunc(value));
}

function parseWhole(text: Maybe<string>, bits: number): bigint {
  const value = /^[+-]?\d{1,1000}$/.test(text ?? '') ? BigInt(text!) : undefined;
  if (value !== undefined && BigInt.asIntN(bits, value) === value) return value;
  throw new RangeError(`The text is not a whole number of ${bits} bits.`);
}

/** Java's ints, where JavaScript's operators don't do. */
export const int = {
  /** `intValue()` of a long, a BigDecimal or any Number. */
  of: (value: unknown): number => Number(BigInt.asIntN(32, BigInt(long.of(value)))),
  /** `(int)` of a double. */
  ofDouble: (value: number): number => Number(clamp(value, 32n)),
  parse: (text: Maybe<string>): number => Number(parseWhole(text, 32)),
};

/** Java's arithmetic on longs: exact, and wrapping at 64 bits. */
export const long = {
  /** `longValue()` of a BigDecimal or any Number. */
  of: (value: unknown): number => narrow(parseDecimal(value).truncate()),
  /** `(long)` of a double. */
  ofDouble: (value: number): number => narrow(clamp(value, 64n)),
  parse: (text: Maybe<string>): number => narrow(parseWhole(text, 64)),
  add: (a: Long, b: Long): number => narrow(BigInt(a) + BigInt(b)),
  subtract: (a: Long, b: Long): number => narrow(BigInt(a) - BigInt(b)),
  multiply: (a: Long, b: Long): number => narrow(BigInt(a) * BigInt(b)),
  divide: (a: Long, b: Long): number => narrow(BigInt(a) / checkDivisor(BigInt(b))),
  remainder: (a: Long, b: Long): number => narrow(BigInt(a) % checkDivisor(BigInt(b))),
  negate: (a: Long): number => narrow(-BigInt(a)),
  abs: (a: Long): number => narrow(a < 0 ? -BigInt(a) : BigInt(a)),
  max: (a: Long, b: Long): number => narrow(BigInt(long.compare(a, b) < 0 ? b : a)),
  min: (a: Long, b: Long): number => narrow(BigInt(long.compare(a, b) > 0 ? b : a)),
  compare: (a: Long, b: Long): number => Math.sign(Number(BigInt(a) - BigInt(b))),
};

/** Java's cast of an Object to Integer, Long or Double. */
export function castNumber(value: unknown): number | null {
  if (value === null || value === undefined) return null;
  if (typeof value === 'number' || typeof value === 'bigint') return value as number;
  if (typeof value === 'string' && /^-?\d+$/.test(value)) return long.parse(value);
  throw new TypeError(`A number is needed, not ${describeValue(value)}.`);
}

function parseDecimal(value: unknown): Decimal {
  const isPlain = ['string', 'number', 'bigint'].includes(typeof required(value));
  const parsed = isPlain ? Decimal.parse(String(value)) : undefined;
  if (!parsed) throw new TypeError(`A number is needed, and ${describeValue(value)} that is none was given.`);
  return parsed;
}

type Digits = Maybe<string>;

const operation =
  (operate: (a: Decimal, b: Decimal) => Decimal) =>
  (a: Digits, b: Digits): string =>
    operate(parseDecimal(a), parseDecimal(b)).toString();

const ONE = new Decimal(1n, 0);

/** BigDecimal's methods, on numbers that are held as their digits. */
export const decimal = {
  /** The digits of a number or a text. Anything else fails, so the result is safe in SQL. */
  of: (value: unknown): string => parseDecimal(value).toString(),
  add: operation((a, b) => a.add(b)),
  subtract: operation((a, b) => a.subtract(b)),
  multiply: operation((a, b) => a.multiply(b)),
  /** It fails where the digits would never end. */
  divideExactly: operation((a, b) => a.divideExactly(b)),
  divide: (a: Digits, b: Digits, scale: number | undefined, mode: RoundingMode): string =>
    parseDecimal(a).divide(parseDecimal(b), scale, mode).toString(),
  setScale: (a: Digits, scale: number, mode: RoundingMode = 'UNNECESSARY'): string =>
    parseDecimal(a).divide(ONE, scale, mode).toString(),
  negate: (a: Digits): string => parseDecimal(a).negate().toString(),
  abs: (a: Digits): string => decimal.of(a).replace(/^-/, ''),
  max: operation((a, b) => (a.subtract(b).signum() < 0 ? b : a)),
  min: operation((a, b) => (a.subtract(b).signum() > 0 ? b : a)),
  compare: (a: Digits, b: Digits): number => parseDecimal(a).subtract(parseDecimal(b)).signum(),
  signum: (a: Digits): number => parseDecimal(a).signum(),
  stripTrailingZeros: (a: Digits): string => parseDecimal(a).shortened(0).toString(),
};
