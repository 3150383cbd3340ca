import { Fault, illegalArgument, javaException, Refusal } from '../faults';
import { doubleText, unbox } from '../values/boxes';
import { Decimal, divisionByZero, ROUNDING_MODES, type RoundingMode } from '../values/decimal';
import { asciiDigits, parseLong } from '../values/numbers';
import { constants, fields, javaClass, method } from './java-class';
import { conversions, exactly, wrapInt } from './numbers';

const ONE = new Decimal(1n, 0);
const compare = (a: Decimal, b: Decimal): number => a.subtract(b).signum();
const absolute = (value: Decimal): Decimal => (value.signum() < 0 ? value.negate() : value);

/** A RoundingMode, or the number that BigDecimal's old constants give it. */
type Rounding = RoundingMode | (string & {}) | number;

export function modeOf(value: Rounding): RoundingMode {
  const mode = ROUNDING_MODES.find((name, ordinal) => unbox(value) === name || value === ordinal);
  if (!mode) throw new Fault('expected a rounding mode, such as @java.math.RoundingMode@HALF_UP.');
  return mode;
}

/** A count of digits, which may come from a parameter. */
export function digits(count: number): number {
  if (Math.abs(count) > 999) throw new Refusal('a scale or an exponent may be at most 999.');
  return count;
}

function parse(text: string): Decimal {
  const value = Decimal.parse(asciiDigits(text));
  if (value) return value;
  if (/^[+-]?[\d.]+(?:e[+-]?\d+)?$/i.test(text) && /\d{1000}|e[+-]?\d{4}/i.test(text))
    throw new Refusal('the number has more than 1,000 digits.');
  throw javaException('NumberFormatException', 'the text is not a number.');
}

/** Every digit of a double, so 0.1 has 55 after its point. */
export function allDigitsOf(value: number): Decimal {
  if (!Number.isFinite(value)) return parse('');
  let [whole, scale] = [value, 0];
  for (; !Number.isInteger(whole); scale++) whole *= 2;
  return new Decimal(BigInt(whole) * 5n ** BigInt(scale), scale);
}

/** It has the dividend's scale, or a greater one as far as the quotient's last digits need. */
function remainder(a: Decimal, b: Decimal): Decimal {
  const quotient = a.divide(b, 0, 'DOWN');
  const zeros = quotient.unscaled === 0n ? Infinity : /0*$/.exec(String(quotient.unscaled))![0].length;
  return a.subtract(quotient.multiply(b)).shortened(Math.max(a.scale, b.scale - zeros));
}

function wholeOf(value: Decimal): bigint {
  return value.divide(ONE, 0, 'UNNECESSARY').unscaled;
}

const binary = (operate: (a: Decimal, b: Decimal) => Decimal, name = '') => method(`${name}(BigDecimal): S`, operate);
const moved = ({ unscaled, scale }: Decimal, places: number): Decimal => Decimal.of(unscaled, scale + digits(places));

/** A MathContext is its count of digits and its rounding mode, as in `16 HALF_EVEN`. */
function divideTo(a: Decimal, b: Decimal, context: string): Decimal {
  const [count = '', mode = ''] = String(unbox(context)).split(' ');
  if (count === '0') return a.divideExactly(b);
  const lengthOf = (value: Decimal): number => String(absolute(value).unscaled).length;
  const fine = a.divide(b, Math.max(0, a.scale + lengthOf(b)), 'DOWN');
  const scale = digits(Number(count) - (lengthOf(fine) - fine.scale));
  const rounded = a.divide(b, scale, modeOf(mode));
  if (compare(rounded.multiply(b), a) === 0) return rounded.shortened(Math.max(0, a.scale - b.scale));
  // Rounding up may have added a digit, as from 9.99 to 10.0.
  return lengthOf(rounded) > Number(count) ? rounded.shortened(Math.max(0, scale - 1)) : rounded;
}

export const mathContext = javaClass(
  'java.math.MathContext',
  {
    of: method('new(int): S; new(int, RoundingMode): S', (count: number, mode?: Rounding) => {
      if (count < 0) throw illegalArgument("the count of digits can't be negative.");
      return `${count} ${modeOf(mode ?? 'HALF_UP')}`;
    }),
  },
  fields('MathContext', { DECIMAL32: '7 HALF_EVEN', DECIMAL64: '16 HALF_EVEN', DECIMAL128: '34 HALF_EVEN' }),
);

export const decimal = javaClass(
  'java.math.BigDecimal',
  {
    ...conversions(
      (value: Decimal) => value.truncate(),
      (value) => Number(value.toString()),
    ),
    parse: method('new(String): BigDecimal', parse),
    ofLong: method('new(long): BigDecimal; static valueOf(long): BigDecimal', (value: bigint) => new Decimal(value, 0)),
    ofScaled: method('static valueOf(long, int): BigDecimal', (value: bigint, scale: number) =>
      Decimal.of(value, digits(scale)),
    ),
    ofDouble: method('static valueOf(double): BigDecimal', (value: number) => parse(doubleText(value))),
    allDigitsOf: method('new(double): BigDecimal', allDigitsOf),
    add: binary((a, b) => a.add(b)),
    subtract: binary((a, b) => a.subtract(b)),
    multiply: binary((a, b) => a.multiply(b)),
    remainder: binary(remainder),
    min: binary((a, b) => (compare(a, b) <= 0 ? a : b)),
    max: binary((a, b) => (compare(a, b) >= 0 ? a : b)),
    divideExactly: binary((a, b) => a.divideExactly(b), 'divide'),
    divideAtOwnScale: method(
      'divide(BigDecimal, RoundingMode): S; divide(BigDecimal, int): S; divide(BigDecimal, MathContext): S',
      (a: Decimal, b: Decimal, mode: Rounding) =>
        /^\d+ /.test(String(unbox(mode))) ? divideTo(a, b, mode as string) : a.divide(b, a.scale, modeOf(mode)),
    ),
    divide: method(
      '(BigDecimal, int, RoundingMode): S; (BigDecimal, int, int): S',
      (a: Decimal, b: Decimal, scale: number, mode: Rounding) => a.divide(b, digits(scale), modeOf(mode)),
    ),
    divideToIntegralValue: binary((a, b) => a.divide(b, 0, 'DOWN').divide(ONE, Math.max(0, a.scale - b.scale))),
    round: method('(MathContext): S', (value: Decimal, context: string) => divideTo(value, ONE, context)),
    setScale: method(
      '(int): S; (int, RoundingMode): S; (int, int): S',
      (value: Decimal, scale: number, mode?: Rounding) =>
        value.divide(ONE, digits(scale), modeOf(mode ?? 'UNNECESSARY')),
    ),
    pow: method('(int): S', ({ unscaled, scale }: Decimal, times: number) => {
      if (times < 0) throw javaException('ArithmeticException', "the exponent can't be negative.");
      return new Decimal(unscaled ** BigInt(digits(times)), scale * times);
    }),
    movePointLeft: method('(int): S', moved),
    movePointRight: method('(int): S', (value: Decimal, places: number) => moved(value, -places)),
    negate: method('(): S', (value: Decimal) => value.negate()),
    abs: method('(): S', absolute),
    stripTrailingZeros: method('(): S', (value: Decimal) => value.shortened(0)),
    compare: method('compareTo(BigDecimal): int', compare),
    signum: method('(): int', (value: Decimal) => value.signum()),
    scale: method('(): int', ({ scale }: Decimal) => scale),
    precision: method('(): int', (value: Decimal) => String(absolute(value).unscaled).length),
    intValueExact: method('(): int', (value: Decimal) => wrapInt(exactly(wholeOf(value), 32))),
    longValueExact: method('(): long', (value: Decimal) => exactly(wholeOf(value), 64)),
    toBigInteger: method('(): BigInteger', (value: Decimal) => value.truncate()),
    toPlainString: method('(): String', (value: Decimal) => value.toString()),
  },
  fields('BigDecimal', { ZERO: '0', ONE: '1', TEN: '10' }),
  fields('int', Object.fromEntries(ROUNDING_MODES.map((name, ordinal) => [`ROUND_${name}`, ordinal]))),
);

export const roundingMode = javaClass('java.math.RoundingMode', {}, constants('RoundingMode', ROUNDING_MODES));

const whole = (operate: (a: bigint, b: bigint) => bigint) => method('(BigInteger): BigInteger', operate);

function nonZero(divisor: bigint): bigint {
  if (divisor === 0n) throw divisionByZero();
  return divisor;
}

export const bigInteger = javaClass(
  'java.math.BigInteger',
  {
    parse: method('new(String): BigInteger', (text: string) => parseLong(text)),
    of: method('static valueOf(long): BigInteger', (value: bigint) => value),
    add: whole((a, b) => a + b),
    subtract: whole((a, b) => a - b),
    multiply: whole((a, b) => a * b),
    divide: whole((a, b) => a / nonZero(b)),
    remainder: whole((a, b) => a % nonZero(b)),
    min: whole((a, b) => (a < b ? a : b)),
    max: whole((a, b) => (a > b ? a : b)),
    negate: method('(): BigInteger', (value: bigint) => -value),
    abs: method('(): BigInteger', (value: bigint) => (value < 0n ? -value : value)),
  },
  fields('BigInteger', { ZERO: 0n, ONE: 1n, TEN: 10n }),
);
