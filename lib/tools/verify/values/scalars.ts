import { parseTimestamp } from '../../../jvm/time/timestamps';
import type { TimeZone } from '../../../jvm/time/time-zone';
import { integer } from '../../../jvm/values/boxes';
import type { JavaObject } from '../recording/format';

export type ScalarFamily = 'whole' | 'float' | 'decimal' | 'instant' | 'day' | 'time' | 'bytes' | 'text';

const FAMILIES = new Map(
  Object.entries({
    whole: 'java.lang.Long java.lang.Integer java.lang.Short java.lang.Byte java.math.BigInteger java.time.Year',
    float: 'java.lang.Double java.lang.Float',
    decimal: 'java.math.BigDecimal',
    instant:
      'java.util.Date java.sql.Timestamp java.sql.Date java.time.Instant java.time.LocalDateTime ' +
      'java.time.OffsetDateTime java.time.ZonedDateTime',
    day: 'java.time.LocalDate',
    time: 'java.time.LocalTime java.time.OffsetTime java.sql.Time',
    bytes: 'byte[]',
  }).flatMap(([family, names]) => names.split(' ').map((name) => [name, family as ScalarFamily] as const)),
);

/** Of a value that was recorded as text. Only a `java.util.Date`, of whatever subclass, has a `local`. */
export function familyOf({ type = '', local }: JavaObject): ScalarFamily {
  return FAMILIES.get(type) ?? (local === undefined ? 'text' : 'instant');
}

/** Java leaves out seconds that are 0, and pads a fraction with zeros. */
export function tidyClock(text: string): string {
  return text.replace(/(^|[T ])(\d\d:\d\d)(?![:\d])/, '$1$2:00').replace(/(\.\d*[1-9])0+(?!\d)|\.0+(?!\d)/, '$1');
}

/** `2024-02-29 08:30:00.5`, with the offset of a value that has one. */
export function clockTextOf({ value, local }: JavaObject): string {
  return tidyClock((local ?? value!).replace(/\[.*\]$/, '')).replace('T', ' ');
}

export const timeOfDayOf = (scalar: JavaObject): string => clockTextOf(scalar).replace(/^\S+ /, '');

/** Cut to milliseconds. */
export function instantOf(scalar: JavaObject, zone: TimeZone): Date | undefined {
  return parseTimestamp(clockTextOf({ value: scalar.value! }).replace(/(\.\d{3})\d+/, '$1'), zone);
}

/** The value as docs/types.md says that a Node caller has it. */
export function toNodeScalar(scalar: JavaObject, zone: TimeZone): unknown {
  if (scalar.enum !== undefined) return scalar.type === 'java.time.Month' ? scalar.ordinal! + 1 : scalar.enum;
  const text = scalar.value!;
  switch (familyOf(scalar)) {
    case 'whole':
      return text.length < 16 ? Number(text) : integer(BigInt(text));
    case 'float':
      return Number(text);
    case 'instant':
      return instantOf(scalar, zone) ?? text;
    case 'time':
      return timeOfDayOf(scalar);
    case 'bytes':
      return Buffer.from(text, 'base64');
    default:
      return text;
  }
}
