import { Fault } from '../../jvm/faults';
import { bigInteger, double, Float, integer, long, unbox } from '../../jvm/values/boxes';
import { itemsOf } from '../../jvm/values/collections';
import { compare, contains, javaEquals } from '../../jvm/values/comparison';
import { Decimal, divisionByZero, ROUNDING_MODES } from '../../jvm/values/decimal';
import { format } from '../../jvm/values/format';
import { isCollection, kindOf } from '../../jvm/values/kinds';
import { notANumber, parseLong, toDecimal, toDouble, toLong } from '../../jvm/values/numbers';
import { INSTANT, LOCAL_DATE_TIME, LocalDate, LocalTime, Moment } from '../../jvm/values/temporals';
import { textArgument, toText, trim } from '../../jvm/values/text';
import type { TimeZone } from '../../types/time-zone';
import { formatDay, formatTimeOfDay } from '../../types/timestamps';
import { resultType, widest } from '../arithmetic';
import { itemAt } from '../methods/collections';
import { absolute } from '../methods/numbers';
import { isTrue } from '../operators';
import { orderingItems, required, spread, variadic, type StaticClass, type StaticMethod } from './static-class';

const onDouble =
  (operate: (value: number) => number): StaticMethod =>
  (value) =>
    double(operate(toDouble(value)));

/** OGNL makes a whole number of text that spells one, where a method takes any number. */
const wholeIfSpelt = (value: unknown): unknown =>
  typeof value === 'string' && /^[+-]?\d+$/.test(trim(value)) ? integer(toLong(value)) : value;

/** For a method that takes only whole numbers, OGNL cuts off a fraction. */
const asWhole = (value: unknown): unknown =>
  kindOf(value) === 'number' && resultType(value, value) === 'integer' ? value : integer(toLong(value));

const compareDoubles: StaticMethod = (a, b) => compare(double(toDouble(a)), double(toDouble(b)));

const extreme =
  (pick: 'min' | 'max', convert = wholeIfSpelt): StaticMethod =>
  (first, second) => {
    const [a, b] = [convert(first), convert(second)];
    if (resultType(a, b) !== 'integer') return double(Math[pick](toDouble(a), toDouble(b)));
    return widest(toLong(a) < toLong(b) === (pick === 'min') ? toLong(a) : toLong(b), a, b);
  };

function floorMod(a: bigint, b: bigint): bigint {
  if (b === 0n) throw divisionByZero();
  return ((a % b) + b) % b;
}

export function parseInteger(value: unknown, bits: number): unknown {
  const isNumber = kindOf(value) === 'number';
  const whole = isNumber ? toLong(value) : parseLong(textArgument(value));
  if (whole !== BigInt.asIntN(bits, whole)) throw new Fault(`the number does not fit in ${bits} bits.`);
  return bits === 64 ? long(whole) : integer(whole);
}

export function parseDouble(value: unknown): unknown {
  const plain = unbox(required(value));
  if (typeof plain === 'string' && trim(plain) === '') throw notANumber(plain);
  return double(toDouble(plain));
}

const parseFloat = (value: unknown): Float => new Float(toDouble(parseDouble(value)));

export const parseBoolean = (value: unknown): boolean => isTrue(toText(value));

function integerClass(parser: string, bits: number): StaticClass {
  const parse: StaticMethod = (value) => parseInteger(value, bits);
  const bound = 2n ** BigInt(bits - 1);
  return {
    fields: { MAX_VALUE: () => integer(bound - 1n), MIN_VALUE: () => integer(-bound) },
    methods: {
      [parser]: parse,
      valueOf: parse,
      toString: (value: unknown) => String(toLong(value)),
      toHexString: (value) => BigInt.asUintN(bits, toLong(value)).toString(16),
      toBinaryString: (value) => BigInt.asUintN(bits, toLong(value)).toString(2),
      signum: (value) => compare(toLong(value), 0),
      sum: (a, b) => integer(toLong(a) + toLong(b)),
      // Byte and Short give the difference, and the wider classes its sign.
      compare: (a, b) => (bits < 32 ? integer(toLong(a) - toLong(b)) : compare(toLong(a), toLong(b))),
      max: extreme('max', asWhole),
      min: extreme('min', asWhole),
    },
  };
}

function join(separator: unknown, ...parts: unknown[]): string {
  const items = parts.length === 1 && isCollection(kindOf(required(parts[0]))) ? itemsOf(parts[0]) : parts;
  return items.map(toText).join(textArgument(separator));
}

const sorted = (collection: unknown): unknown[] => [...itemsOf(collection)].sort(compare);
const listOf = variadic((...items) => spread(items));
const roundingModes = (field: (name: string, ordinal: number) => [string, unknown]): StaticClass['fields'] =>
  Object.fromEntries(ROUNDING_MODES.map(field).map(([name, value]) => [name, () => value]));

/** The day and the time are those of the data source's zone, like a parameter's. */
export function timeStatics(zone: TimeZone): Record<string, StaticClass> {
  const clock = (now: (date: Date) => unknown): StaticClass => ({ methods: { now: () => now(new Date()) } });
  return {
    'java.time.Instant': clock((date) => new Moment(date, INSTANT, zone)),
    'java.time.LocalDateTime': clock((date) => new Moment(date, LOCAL_DATE_TIME, zone)),
    'java.time.LocalDate': clock((date) => new LocalDate(formatDay(date, zone), zone)),
    'java.time.LocalTime': clock((date) => new LocalTime(formatTimeOfDay(date, zone))),
  };
}

export const JDK_STATICS: Readonly<Record<string, StaticClass>> = {
  'java.lang.Math': {
    fields: { PI: () => Math.PI, E: () => Math.E },
    methods: {
      abs: (given) => {
        const value = wholeIfSpelt(given);
        return absolute(kindOf(value) === 'number' ? value : double(toDouble(value)));
      },
      max: extreme('max'),
      min: extreme('min'),
      floor: onDouble(Math.floor),
      ceil: onDouble(Math.ceil),
      sqrt: onDouble(Math.sqrt),
      exp: onDouble(Math.exp),
      log: onDouble(Math.log),
      log10: onDouble(Math.log10),
      sin: onDouble(Math.sin),
      cos: onDouble(Math.cos),
      tan: onDouble(Math.tan),
      signum: onDouble(Math.sign),
      toRadians: onDouble((degrees) => degrees * (Math.PI / 180)),
      toDegrees: onDouble((radians) => radians * (180 / Math.PI)),
      round: (value) => integer(toLong(Math.round(toDouble(value)))),
      pow: (base, exponent) => double(toDouble(base) ** toDouble(exponent)),
      floorMod: (a, b) => integer(floorMod(toLong(a), toLong(b))),
      floorDiv: (a, b) => integer((toLong(a) - floorMod(toLong(a), toLong(b))) / toLong(b)),
      random: () => double(Math.random()),
    },
  },
  'java.lang.Byte': integerClass('parseByte', 8),
  'java.lang.Short': integerClass('parseShort', 16),
  'java.lang.Integer': integerClass('parseInt', 32),
  'java.lang.Long': integerClass('parseLong', 64),
  'java.lang.Double': {
    fields: { MAX_VALUE: () => Number.MAX_VALUE, MIN_VALUE: () => Number.MIN_VALUE },
    methods: { parseDouble, valueOf: parseDouble, compare: compareDoubles, isNaN: (value) => Number.isNaN(value) },
  },
  'java.lang.Float': { methods: { parseFloat, valueOf: parseFloat, compare: compareDoubles } },
  'java.lang.Boolean': {
    fields: { TRUE: () => true, FALSE: () => false },
    methods: { parseBoolean, valueOf: parseBoolean, toString: (value: unknown) => String(isTrue(value)) },
  },
  'java.lang.String': {
    methods: {
      valueOf: toText,
      join: variadic(join),
      format: variadic((pattern, ...args) => format(textArgument(pattern), args)),
    },
  },
  'java.lang.System': { methods: { currentTimeMillis: () => long(BigInt(Date.now())) } },
  'java.math.BigDecimal': {
    fields: {
      ZERO: () => new Decimal(0n, 0),
      ONE: () => new Decimal(1n, 0),
      TEN: () => new Decimal(10n, 0),
      ...roundingModes((name, ordinal) => [`ROUND_${name}`, ordinal]),
    },
    methods: { valueOf: toDecimal },
  },
  'java.math.RoundingMode': { fields: roundingModes((name) => [name, name]) },
  'java.math.BigInteger': {
    fields: { ZERO: () => bigInteger(0n), ONE: () => bigInteger(1n), TEN: () => bigInteger(10n) },
    methods: { valueOf: (value: unknown) => bigInteger(toLong(value)) },
  },
  'java.util.UUID': { methods: { randomUUID: () => crypto.randomUUID() } },
  'java.util.Objects': {
    methods: {
      isNull: (value) => value === null,
      nonNull: (value) => value !== null,
      equals: javaEquals,
      deepEquals: javaEquals,
      toString: [toText, (value: unknown, otherwise: unknown): unknown => (value === null ? otherwise : toText(value))],
      requireNonNull: required,
      requireNonNullElse: (value, otherwise) => required(value ?? otherwise),
    },
  },
  'java.util.Arrays': {
    methods: {
      asList: listOf,
      stream: (array) => [...itemsOf(array)],
      toString: (array: unknown) => toText(array === null ? null : itemsOf(array)),
      equals: javaEquals,
    },
  },
  'java.util.List': { methods: { of: listOf } },
  'java.util.Set': { methods: { of: variadic((...items) => new Set(spread(items))) } },
  'java.util.Collections': {
    fields: { EMPTY_LIST: () => [], EMPTY_SET: () => new Set(), EMPTY_MAP: () => new Map() },
    methods: {
      emptyList: () => [],
      emptySet: () => new Set(),
      emptyMap: () => new Map(),
      singletonList: (item) => [unbox(item)],
      singleton: (item) => new Set([unbox(item)]),
      singletonMap: (key, value) => new Map([[unbox(key), unbox(value)]]),
      min: orderingItems((collection) => itemAt(sorted(collection), 0)),
      max: orderingItems((collection) => itemAt(sorted(collection).reverse(), 0)),
      frequency: (collection, item) => itemsOf(collection).filter((each) => javaEquals(unbox(item), each)).length,
      disjoint: (a, b) => !itemsOf(a).some((item) => contains(b, item)),
    },
  },
};
