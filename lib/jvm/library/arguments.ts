import { types } from 'node:util';
import { Fault, nullArgument } from '../faults';
import { isLocalDate, isLocalTime } from '../time/java-time';
import { localTimeZone } from '../time/zone';
import type { JavaType } from '../types/java-type';
import { Char, unbox } from '../values/boxes';
import { describe } from '../values/kinds';
import { isTrue, toDecimal, toDouble, toInt, toLong } from '../values/numbers';
import { INSTANT, LOCAL_DATE_TIME, LocalDate, LocalTime, Moment, ZONED_DATE_TIME } from '../values/temporals';
import { toText } from '../values/text';
import { isPrimitive, type Slot } from './signature';

function expected(what: string, value: unknown): never {
  throw new Fault(`expected ${what}, found ${describe(value)} that is not one.`);
}

function dateOf(value: unknown): Date {
  const date = unbox(value);
  if (!types.isDate(date)) return expected('a Date', value);
  if (Number.isNaN(date.getTime())) throw new Fault('the Date is invalid.');
  return date;
}

const momentOf = (type: JavaType) => (value: unknown) =>
  value instanceof Moment ? value : new Moment(dateOf(value), type, localTimeZone());

function characterOf(value: unknown): string {
  const plain = unbox(value);
  return typeof plain === 'string' && plain.length === 1 ? plain : expected('a char', value);
}

const spelt =
  <T>(Class: new (text: string) => T, isOne: (text: string) => boolean, what: string) =>
  (value: unknown): T => {
    const text = unbox(value);
    return typeof text === 'string' && isOne(text) ? new Class(text) : expected(what, value);
  };

/** What a method's code gets for each Java type. OGNL converts as freely, and translated code has the right type. */
const READERS = new Map<string, (value: unknown) => unknown>(
  Object.entries({
    'String CharSequence DateTimeFormatter': toText,
    'Text ChronoUnit TimeUnit': toText,
    'char Character': characterOf,
    'byte short int Byte Short Integer': toInt,
    'long Long BigInteger': toLong,
    'float double Float Double': toDouble,
    'boolean Boolean': isTrue,
    BigDecimal: (value: unknown) => toDecimal(value instanceof Char ? value.value : value),
    'Date Timestamp': dateOf,
    LocalDate: spelt(LocalDate, isLocalDate, 'a date such as 2024-02-29'),
    LocalTime: spelt(LocalTime, isLocalTime, 'a time such as 08:30'),
    LocalDateTime: momentOf(LOCAL_DATE_TIME),
    ZonedDateTime: momentOf(ZONED_DATE_TIME),
    // Its text and its arithmetic are the same in every zone.
    Instant: (value: unknown) =>
      value instanceof Moment ? value : new Moment(dateOf(value), INSTANT, localTimeZone()),
  }).flatMap(([names, read]) => names.split(' ').map((name) => [name, read] as const)),
);

/** An argument as the method's code takes it. `own` is the class that `S` stands for. */
export function readArgument(value: unknown, { type, isNullable }: Slot, own: string): unknown {
  const read = READERS.get(type === 'S' ? own : type);
  // OGNL makes 0 of a null where a method takes a primitive.
  if (value !== null || (read && (isPrimitive(type) || type === 'Text'))) return read ? read(value) : value;
  if (isNullable) return null;
  throw nullArgument();
}
