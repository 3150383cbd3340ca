import { Fault } from '../../jvm/faults';
import { bigInteger, double, Float, isBigInteger, isWide, long, unbox } from '../../jvm/values/boxes';
import { compare } from '../../jvm/values/comparison';
import { Decimal, ROUNDING_MODES, type RoundingMode } from '../../jvm/values/decimal';
import { numericType, toDecimal, toDouble, toInt, toLong } from '../../jvm/values/numbers';
import { negate } from '../arithmetic';
import { isTrue } from '../operators';
import { methodTable, type Method } from './table';

const INT_MAX = 2 ** 31 - 1;

function intValue(value: unknown): number {
  const whole = toLong(value);
  if (numericType(value) !== 'double') return Number(BigInt.asIntN(32, whole));
  return Math.max(-INT_MAX - 1, Math.min(INT_MAX, Number(whole)));
}

function compareTo(value: unknown, other: unknown): number {
  if (other === null) throw new Fault('the argument of compareTo is null. Test for null first.');
  return compare(value, other);
}

export const absolute = (value: unknown): unknown => (toDouble(value) < 0 ? negate(value) : value);

function decimalArgument(value: unknown): Decimal {
  if (value === null) throw new Fault('an argument is null. Test for null first.');
  return toDecimal(value);
}

/** A RoundingMode, or the number that BigDecimal's old constants give it. */
function roundingMode(value: unknown): RoundingMode {
  const mode = ROUNDING_MODES.find((name, ordinal) => unbox(value) === name || value === ordinal);
  if (!mode) throw new Fault('expected a rounding mode, such as @java.math.RoundingMode@HALF_UP.');
  return mode;
}

/** A count of digits, which may come from a parameter. */
function digits(value: unknown): number {
  const count = toInt(value);
  if (Math.abs(count) > 999) throw new Fault('a scale or an exponent may be at most 999.');
  return count;
}

/** A method that BigInteger has too, and there gives a BigInteger. */
const exact =
  (operate: (a: Decimal, b: Decimal) => Decimal): Method<unknown> =>
  (n, other) => {
    const result = operate(toDecimal(n), decimalArgument(other));
    return isBigInteger(n) ? bigInteger(result.truncate()) : result;
  };

const ONE = new Decimal(1n, 0);

export const NUMBER_METHODS = methodTable<unknown>({
  intValue,
  longValue: (n) => long(BigInt.asIntN(64, toLong(n))),
  shortValue: (n) => (intValue(n) << 16) >> 16,
  byteValue: (n) => (intValue(n) << 24) >> 24,
  doubleValue: (n) => double(toDouble(n)),
  floatValue: (n) => new Float(toDouble(n)),
  toBigInteger: (n) => bigInteger(toLong(n)),
  isNaN: (n) => Number.isNaN(unbox(n)),
  isInfinite: (n) => Math.abs(toDouble(n)) === Infinity,
  compareTo,
  signum: (n) => toDecimal(n).signum(),
  scale: (n) => toDecimal(n).scale,
  precision: (n) => String(toDecimal(n).unscaled).replace('-', '').length,
  abs: absolute,
  negate,
  add: exact((a, b) => a.add(b)),
  subtract: exact((a, b) => a.subtract(b)),
  multiply: exact((a, b) => a.multiply(b)),
  remainder: exact((a, b) => a.subtract(a.divide(b, 0, 'DOWN').multiply(b))),
  min: exact((a, b) => (a.subtract(b).signum() <= 0 ? a : b)),
  max: exact((a, b) => (a.subtract(b).signum() >= 0 ? a : b)),
  divide: [
    (n, other) => exact((a, b) => (isBigInteger(n) ? a.divide(b, 0, 'DOWN') : a.divideExactly(b)))(n, other),
    (n, other, mode) => toDecimal(n).divide(decimalArgument(other), toDecimal(n).scale, roundingMode(mode)),
    (n, other, scale, mode) => toDecimal(n).divide(decimalArgument(other), digits(scale), roundingMode(mode)),
  ],
  setScale: [
    (n, scale) => toDecimal(n).divide(ONE, digits(scale), 'UNNECESSARY'),
    (n, scale, mode) => toDecimal(n).divide(ONE, digits(scale), roundingMode(mode)),
  ],
  movePointLeft: (n, places) => Decimal.of(toDecimal(n).unscaled, toDecimal(n).scale + digits(places)),
  movePointRight: (n, places) => Decimal.of(toDecimal(n).unscaled, toDecimal(n).scale - digits(places)),
  stripTrailingZeros: (n) => toDecimal(n).shortened(0),
  toPlainString: (n) => toDecimal(n).toString(),
  // Sharding by `id.hashCode() % n` needs Long's hash, which is also Integer's for all but negative numbers.
  hashCode: (n) => {
    if (numericType(n) !== 'integer' || isBigInteger(n)) throw new Fault('only an int or a long has a hashCode here.');
    const whole = toLong(n);
    const isInt = !isWide(n) && whole === BigInt.asIntN(32, whole);
    return Number(BigInt.asIntN(32, isInt ? whole : whole ^ (whole >> 32n)));
  },
});

export const BOOLEAN_METHODS = methodTable<boolean>({
  booleanValue: (flag) => flag,
  compareTo: (flag, other) => compareTo(flag, other === null ? null : isTrue(other)),
});
