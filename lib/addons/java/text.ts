import { describeValue, isCollection } from '../../base/support/values';
import { Refusal } from '../../jvm/faults';
import { StringBuilder, StringJoiner } from '../../jvm/library/builders';
import { YearMonth } from '../../jvm/library/months';
import { localDateTimeText } from '../../jvm/time/java-time';
import { localTimeZone } from '../../jvm/time/zone';
import { Char, double, doubleText as textOfDouble, long } from '../../jvm/values/boxes';
import { toDecimal } from '../../jvm/values/numbers';
import { toText } from '../../jvm/values/text';
import { decimal, type Long } from './numbers';
import { required, type Maybe } from './values';

/** `String.valueOf`. It refuses a date or a bean, whose text depends on its Java class. */
export function text(value: unknown): string {
  if (value instanceof StringBuilder || value instanceof StringJoiner || value instanceof YearMonth)
    return value.toString();
  if (isCollection(value)) return `[${Array.from(value, text).join(', ')}]`;
  if (typeof value !== 'object' || value === null) return toText(value);
  throw new Refusal(`Java's text of ${describeValue(value)} depends on its class. Pass the text itself.`);
}

/** The text of an int or a long. Anything else fails, so the result is safe in SQL. */
export function digits(value: Maybe<Long>): string {
  const written = String(value ?? null);
  if (/^(null|-?\d+)$/.test(written)) return written;
  throw new TypeError(`A whole number is needed, and ${describeValue(value)} that is none was given.`);
}

/** The text of a double, which has a point even where it is whole. */
export function doubleText(value: Maybe<number>): string {
  return value === null || value === undefined ? 'null' : textOfDouble(Number(value));
}

/** The text of a BigDecimal. Anything else fails, so the result is safe in SQL. */
export function decimalText(value: Maybe<string>): string {
  return value === null || value === undefined ? 'null' : decimal.of(value);
}

/** The text of a LocalDateTime. */
export function dateTimeText(value: Maybe<Date>): string {
  if (value?.getUTCMilliseconds() === 999)
    throw new Refusal("the time may be a day's end, whose text in Java has nanoseconds.");
  return value === null || value === undefined ? 'null' : localDateTimeText(value, localTimeZone());
}

/** An argument of `String.format`, with the Java type that decides how it is written. */
export function typed(value: Maybe<Long | string>, type: 'long' | 'double' | 'decimal' | 'char'): unknown {
  if (value === null || value === undefined) return null;
  if (type === 'long') return long(BigInt(value));
  return type === 'double' ? double(Number(value)) : type === 'char' ? new Char(String(value)) : toDecimal(value);
}

/** A text between two others. */
export function wrapped(value: string, prefix: Maybe<string>, suffix: Maybe<string>): string {
  return required(prefix) + value + required(suffix);
}

/** The items' texts with a separator between them. A null item is written as `ifNull`. */
export function join(items: Maybe<Iterable<unknown>>, separator: Maybe<string>, ifNull = 'null'): string {
  return Array.from(required(items), (item) => text(item ?? ifNull)).join(required(separator));
}
