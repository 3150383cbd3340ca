import { javaException, Refusal } from '../faults';
import { doubleText, Float } from '../values/boxes';
import { divisionByZero } from '../values/decimal';
import { asDouble, clamp, parseLong } from '../values/numbers';
import { trim } from '../values/text';
import { fields, javaClass, method } from './java-class';

export const wrapLong = (value: bigint): bigint => BigInt.asIntN(64, value);
export const wrapInt = (value: bigint, bits = 32): number => Number(BigInt.asIntN(bits, value));

const order = (a: number | bigint, b: number | bigint): number => (a < b ? -1 : a > b ? 1 : 0);

/** Unlike `<`, it puts -0.0 before 0.0, and NaN after all. */
function compareDoubles(a: number, b: number): number {
  return order(a, b) || order(Number(Number.isNaN(a)), Number(Number.isNaN(b))) || (a === 0 ? order(1 / a, 1 / b) : 0);
}

export function parseWhole(text: string | null, bits: number): bigint {
  const value = parseLong(text ?? '');
  if (value === BigInt.asIntN(bits, value)) return value;
  throw javaException('NumberFormatException', `the number does not fit in ${bits} bits.`);
}

function parseInRadix(text: string | null, radix: number, bits: number): bigint {
  if (/(?![\0-\x7f])[\p{Nd}\uff21-\uff5a]/u.test(text ?? ''))
    throw new Refusal('the text has a digit that is not ASCII.');
  const [, sign = '', rest = ''] = /^([+-]?)([\da-z]+)$/i.exec(text ?? '') ?? [];
  const digits = [...rest].map((each) => parseInt(each, radix || 1));
  if (digits.length === 0 || digits.some(Number.isNaN))
    throw javaException('NumberFormatException', 'the text is not a number.');
  return parseWhole(sign + String(digits.reduce((sum, digit) => sum * BigInt(radix) + BigInt(digit), 0n)), bits);
}

export function parseDouble(text: string): number {
  const value = trim(text) === '' ? undefined : asDouble(text);
  if (value === undefined) throw javaException('NumberFormatException', 'the text is not a number.');
  return value;
}

/** `intValue` and its like, for a class whose values become whole numbers by `truncate`. */
// eslint-disable-next-line @typescript-eslint/explicit-module-boundary-types
export function conversions<T>(truncate: (value: T, bits: number) => bigint, toDouble: (value: T) => number) {
  return {
    intValue: method('(): int', (value: T) => wrapInt(truncate(value, 32))),
    longValue: method('(): long', (value: T) => wrapLong(truncate(value, 64))),
    shortValue: method('(): short', (value: T) => wrapInt(truncate(value, 32), 16)),
    byteValue: method('(): byte', (value: T) => wrapInt(truncate(value, 32), 8)),
    doubleValue: method('(): double', (value: T) => toDouble(value)),
    floatValue: method('(): float', (value: T) => new Float(toDouble(value))),
  };
}

const bounds = (type: string, bits: number): ReturnType<typeof fields> => {
  const most = 2n ** BigInt(bits - 1);
  return fields(
    type,
    bits === 64
      ? { MAX_VALUE: most - 1n, MIN_VALUE: -most }
      : { MAX_VALUE: Number(most - 1n), MIN_VALUE: Number(-most) },
  );
};

function smallIntegers(type: 'byte' | 'short', box: string, bits: number) {
  const members = {
    ...conversions((value: number) => BigInt(value), Number),
    of: method(`static valueOf(${type}): ${box}`, (value: number) => wrapInt(parseWhole(String(value), bits)), '$1'),
    parse: method(`static parse${box}(String?): ${type}; static valueOf(String?): ${box}`, (text: string | null) =>
      wrapInt(parseWhole(text, bits)),
    ),
    text: method(`static toString(${type}): String`, (value: number) => String(value), '$1|text'),
    compare: method(`static (${type}, ${type}): int; compareTo(${box}): int`, (a: number, b: number) => a - b),
  };
  return javaClass(`java.lang.${box}`, members, bounds(type, bits));
}

const inRadix = (value: number | bigint, radix: number): string => value.toString(radix < 2 || radix > 36 ? 10 : radix);

export const byte = smallIntegers('byte', 'Byte', 8);
export const short = smallIntegers('short', 'Short', 16);

export const int = javaClass(
  'java.lang.Integer',
  {
    ...conversions((value: number) => BigInt(value), Number),
    intValue: method('(): int', (value: number) => value | 0, '$0|sure'),
    box: method(
      'static valueOf(int): Integer; new(int): Integer',
      (value: number) => wrapInt(parseWhole(String(value), 32)),
      '$1',
    ),
    parse: method(
      'static parseInt(String?): int; static valueOf(String?): Integer; new(String?): Integer',
      (text: string | null) => wrapInt(parseWhole(text, 32)),
    ),
    text: method('static toString(int): String', (value: number) => String(value), '$1|text'),
    parseInRadix: method(
      'static parseInt(String?, int): int; static valueOf(String?, int): Integer',
      (text: string | null, radix: number) => wrapInt(parseInRadix(text, radix, 32)),
    ),
    inRadix: method('static toString(int, int): String', inRadix),
    toHexString: method('static (int): String', (value: number) => (value >>> 0).toString(16)),
    toBinaryString: method('static (int): String', (value: number) => (value >>> 0).toString(2)),
    bitCount: method('static (int): int', (value: number) => (value >>> 0).toString(2).replaceAll('0', '').length),
    highestOneBit: method('static (int): int', (value: number) => value && 1 << (31 - Math.clz32(value))),
    numberOfLeadingZeros: method('static (int): int', (value: number) => Math.clz32(value)),
    numberOfTrailingZeros: method('static (int): int', (value: number) =>
      value ? 31 - Math.clz32(value & -value) : 32,
    ),
    signum: method('static (int): int', (value: number) => Math.sign(value)),
    sum: method('static (int, int): int', (a: number, b: number) => (a + b) | 0),
    max: method('static (int, int): int', (a: number, b: number) => Math.max(a, b), 'Math.max($1, $2)'),
    min: method('static (int, int): int', (a: number, b: number) => Math.min(a, b), 'Math.min($1, $2)'),
    compare: method('static (int, int): int; compareTo(Integer): int', (a: number, b: number) => order(a, b)),
    hashCode: method('(): int; static (int): int', (value: number) => value | 0),
  },
  bounds('int', 32),
);

const longs = (operate: (a: bigint, b: bigint) => bigint, signature = 'static (long, long): long') =>
  method(signature, (a: bigint, b: bigint) => wrapLong(operate(a, b)));
const [greater, lesser] = [(a: bigint, b: bigint) => (a < b ? b : a), (a: bigint, b: bigint) => (a > b ? b : a)];

export const long = javaClass(
  'java.lang.Long',
  {
    ...conversions((value: bigint) => value, Number),
    box: method('static valueOf(long): Long; new(long): Long', (value: bigint) => parseWhole(String(value), 64)),
    parse: method(
      'static parseLong(String?): long; static valueOf(String?): Long; new(String?): Long',
      (text: string | null) => parseWhole(text, 64),
    ),
    text: method('static toString(long): String', (value: bigint) => String(value), '$1|text'),
    parseInRadix: method(
      'static parseLong(String?, int): long; static valueOf(String?, int): Long',
      (text: string | null, radix: number) => parseInRadix(text, radix, 64),
    ),
    inRadix: method('static toString(long, int): String', inRadix),
    toHexString: method('static (long): String', (value: bigint) => BigInt.asUintN(64, value).toString(16)),
    toBinaryString: method('static (long): String', (value: bigint) => BigInt.asUintN(64, value).toString(2)),
    bitCount: method(
      'static (long): int',
      (value: bigint) => BigInt.asUintN(64, value).toString(2).replaceAll('0', '').length,
    ),
    signum: method('static (long): int', (value: bigint) => order(value, 0)),
    add: longs((a, b) => a + b, 'static sum(long, long): long'),
    max: longs(greater),
    min: longs(lesser),
    compare: method('static (long, long): int; compareTo(Long): int', (a: bigint, b: bigint) => order(a, b)),
    hashCode: method('(): int; static (long): int', (value: bigint) => wrapInt(value ^ (value >> 32n))),
  },
  bounds('long', 64),
);

export const double = javaClass(
  'java.lang.Double',
  {
    ...conversions(clamp, (value: number) => value),
    box: method('static valueOf(double): Double; new(double): Double', (value: number) => value, '$1'),
    parse: method(
      'static parseDouble(String): double; static valueOf(String): Double; new(String): Double',
      parseDouble,
    ),
    text: method('static toString(double): String', doubleText, '$1|text'),
    isNaN: method('(): boolean; static (double): boolean', (value: number) => Number.isNaN(value)),
    isInfinite: method('(): boolean; static (double): boolean', (value: number) => Math.abs(value) === Infinity),
    isFinite: method('static (double): boolean', (value: number) => Number.isFinite(value)),
    sum: method('static (double, double): double', (a: number, b: number) => a + b, '$1 + $2'),
    max: method('static (double, double): double', (a: number, b: number) => Math.max(a, b), 'Math.max($1, $2)'),
    min: method('static (double, double): double', (a: number, b: number) => Math.min(a, b), 'Math.min($1, $2)'),
    compare: method('static (double, double): int; compareTo(Double): int', compareDoubles),
  },
  fields('double', { MAX_VALUE: Number.MAX_VALUE, MIN_VALUE: Number.MIN_VALUE }),
);

export const float = javaClass('java.lang.Float', {
  parse: method('static parseFloat valueOf(String): float', (text: string) => new Float(parseDouble(text))),
  compare: method('static (float, float): int', compareDoubles),
});

export const booleans = javaClass(
  'java.lang.Boolean',
  {
    box: method('static valueOf(boolean): Boolean; new(boolean): Boolean', (flag: boolean) => flag, '$1'),
    booleanValue: method('(): boolean', (flag: boolean) => flag, '$0|sure'),
    parse: method(
      'static parseBoolean(String?): boolean; static valueOf(String?): Boolean; new(String?): Boolean',
      (text: string | null) => text?.toLowerCase() === 'true',
    ),
    text: method('static toString(boolean): String', (flag: boolean) => String(flag), '$1|text'),
    compare: method(
      'static (boolean, boolean): int; compareTo(Boolean): int',
      (a: boolean, b: boolean) => Number(a) - Number(b),
    ),
  },
  fields('Boolean', { TRUE: true, FALSE: false }),
);

function floorMod(a: bigint, b: bigint): bigint {
  if (b === 0n) throw divisionByZero();
  return ((a % b) + b) % b;
}

const floorDiv = (a: bigint, b: bigint): bigint => (a - floorMod(a, b)) / b;

export function exactly(value: bigint, bits: number): bigint {
  if (value === BigInt.asIntN(bits, value)) return value;
  throw javaException('ArithmeticException', `the result does not fit in ${bits} bits.`);
}

const ints = (operate: (a: bigint, b: bigint) => bigint) =>
  method('static (int, int): int', (a: number, b: number) => wrapInt(operate(BigInt(a), BigInt(b))));
const onDouble = (operate: (value: number) => number, name = '', inline?: string) =>
  method(`static ${name}(double): double`, (value: number) => operate(value), inline);
const ofMath = (name: 'floor' | 'ceil' | 'sqrt' | 'exp' | 'log' | 'log10' | 'sin' | 'cos' | 'tan' | 'abs') =>
  onDouble((value) => Math[name](value), name, `Math.${name}($1)`);
const asLong = (name: string): string => `static ${name}(long, long): long`;

export const math = javaClass(
  'java.lang.Math',
  {
    abs: method('static (int): int', (value: number) => Math.abs(value) | 0, 'Math.abs($1) | 0'),
    absLong: method('static abs(long): long', (value: bigint) => wrapLong(value < 0n ? -value : value)),
    absDouble: ofMath('abs'),
    max: method('static (int, int): int', (a: number, b: number) => Math.max(a, b), 'Math.max($1, $2)'),
    maxLong: longs(greater, asLong('max')),
    maxDouble: method(
      'static max(double, double): double',
      (a: number, b: number) => Math.max(a, b),
      'Math.max($1, $2)',
    ),
    min: method('static (int, int): int', (a: number, b: number) => Math.min(a, b), 'Math.min($1, $2)'),
    minLong: longs(lesser, asLong('min')),
    minDouble: method(
      'static min(double, double): double',
      (a: number, b: number) => Math.min(a, b),
      'Math.min($1, $2)',
    ),
    floorMod: ints(floorMod),
    floorModByInt: method('static floorMod(long, int): int', (a: bigint, b: number) => wrapInt(floorMod(a, BigInt(b)))),
    floorModLong: longs(floorMod, asLong('floorMod')),
    floorDiv: ints(floorDiv),
    floorDivLong: longs(floorDiv, asLong('floorDiv')),
    addExact: ints((a, b) => exactly(a + b, 32)),
    addExactLong: longs((a, b) => exactly(a + b, 64), asLong('addExact')),
    subtractExact: ints((a, b) => exactly(a - b, 32)),
    subtractExactLong: longs((a, b) => exactly(a - b, 64), asLong('subtractExact')),
    multiplyExact: ints((a, b) => exactly(a * b, 32)),
    multiplyExactLong: longs((a, b) => exactly(a * b, 64), asLong('multiplyExact')),
    toIntExact: method('static (long): int', (value: bigint) => wrapInt(exactly(value, 32))),
    round: method('static (double): long', (value: number) => clamp(Math.round(value), 64)),
    // V8 misses some whole powers by a last digit, such as that of 10 ** -5.
    pow: method('static (double, double): double', (base: number, exponent: number) =>
      base === 10 && Number.isSafeInteger(exponent) ? Number(`1e${exponent}`) : base ** exponent,
    ),
    floor: ofMath('floor'),
    ceil: ofMath('ceil'),
    sqrt: ofMath('sqrt'),
    exp: ofMath('exp'),
    log: ofMath('log'),
    log10: ofMath('log10'),
    sin: ofMath('sin'),
    cos: ofMath('cos'),
    tan: ofMath('tan'),
    signum: onDouble(Math.sign),
    toRadians: onDouble((degrees) => degrees * (Math.PI / 180)),
    toDegrees: onDouble((radians) => radians * (180 / Math.PI)),
    random: method('static (): double', () => Math.random(), 'Math.random()'),
  },
  fields('double', { PI: Math.PI, E: Math.E }),
);
