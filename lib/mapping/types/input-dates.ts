import { types } from 'node:util';
import { isLocalDate } from '../../jvm/time/java-time';
import type { TimeZone } from '../../jvm/time/time-zone';
import { parseTimestamp } from '../../jvm/time/timestamps';
import type { ScalarType } from '../../jvm/types/java-type';

// The dates and times of `inputAs`. Each gives undefined for a value that is none.

const DAY = /(\d{4,6})[-/](\d\d?)[-/](\d\d?)/.source;
const CLOCK = /((?:[01]?\d|2[0-3]):[0-5]\d(?::[0-5]\d(?:\.(\d{1,9}))?)?|24:00:00)/.source;
const OFFSET = /(Z|[+-](?:0\d|1[0-8])(?::?[0-5]\d)?(?::[0-5]\d)?)/.source;
const TIMESTAMP = new RegExp(`^${DAY}(?:([ T])${CLOCK}(?: ?${OFFSET}(?:\\[[\\w/+-]{1,64}\\])?)?)?( BC)?$`);
/** MySQL reads these digits as a day, with or without a time. */
const COMPACT = /^((?:19|20)\d\d)(\d\d)(\d\d)(?:(\d\d)(\d\d)(\d\d))?$/;
/** HTTP's form, which `toUTCString` gives and Jackson reads. */
const RFC_1123 = /^[A-Z][a-z]{2}, \d\d [A-Z][a-z]{2} \d{4} \d\d:\d\d:\d\d GMT$/;
/** What a select gives for a value that no Date can hold. */
const SPECIAL = /^(?:-?infinity|0000-00-00(?: 00:00:00(?:\.0{1,6})?)?)$/;
/** MySQL's TIME is a duration too. */
const TIME = new RegExp(`^-?\\d{1,3}:[0-5]\\d(?::[0-5]\\d(?:\\.\\d{1,9})?)?${OFFSET}?$`);
/** A smaller number may be a year, or seconds. As milliseconds, it would be in the first months of 1970. */
const FEWEST_MILLISECONDS = 1e10;

interface Written {
  /** As `2024-02-29`. */
  readonly day: string;
  /** The day and its time, without the offset. */
  readonly clock: string;
  readonly hasOffset: boolean;
  readonly isIso: boolean;
  /** The digits of the fraction that are finer than a millisecond. */
  readonly finer: string;
  readonly date: Date;
}

function read(given: string, zone: TimeZone): Written | undefined {
  const text = given
    .replace(COMPACT, given.length === 8 ? '$1-$2-$3' : '$1-$2-$3 $4:$5:$6')
    .replace(/ (?:UTC|GMT)$/, 'Z');
  const [, year, month, dayOfMonth, separator = '', time = '', fraction = '', offset = '', era = ''] =
    TIMESTAMP.exec(text) ?? [];
  if (year === undefined) return undefined;
  if (time === '24:00:00' && !era) return nextMidnight(text, `${year}-${month}-${dayOfMonth}`, zone);
  const day = `${year}-${month!.padStart(2, '0')}-${dayOfMonth!.padStart(2, '0')}`;
  const clock = day + separator + time.replace(/^\d:/, '0$&');
  const date = parseTimestamp(clock + offset + era, zone);
  if (!date || Number.isNaN(date.getTime())) return undefined;
  const finer = fraction.slice(3).replace(/0+$/, '');
  return { day: day + era, clock: clock + era, hasOffset: offset !== '', isIso: separator === 'T', finer, date };
}

/** PostgreSQL reads 24:00:00 as the next day's start. MySQL compares it as if it were the zero date. */
function nextMidnight(text: string, day: string, zone: TimeZone): Written | undefined {
  const start = read(`${day}T00:00Z`, zone);
  if (!start) return undefined;
  const next = new Date(start.date.getTime() + 24 * 60 * 60 * 1000).toISOString().split('T')[0]!;
  return read(text.replace(/^[\d/-]+/, next).replace('24:00:00', '00:00:00'), zone);
}

/** The Date whose JSON this text is. */
export function dateOfJson(text: string, zone: TimeZone): Date | undefined {
  const written = text[10] === 'T' ? read(text, zone) : undefined;
  return written?.hasOffset && !written.finer ? written.date : undefined;
}

/** Gives a Date, or else text with no offset, as the data source's clocks show it. */
export function instantInput(value: unknown, type: ScalarType, zone: TimeZone): Date | string | undefined {
  if (typeof value !== 'string' && typeof value !== 'number' && typeof value !== 'bigint')
    return types.isDate(value) ? value : undefined;
  const text = String(value).trim();
  const written = read(text, zone);
  if (written && !written.hasOffset) return written.clock;
  if (written) return written.finer ? zone.format(written.date) + written.finer : written.date;
  if (SPECIAL.test(text)) return text;
  if (RFC_1123.test(text) && new Date(text).toUTCString() === text) return new Date(text);
  // It is the same instant in seconds as in milliseconds.
  if (value === 0) return new Date(0);
  // For the classes of java.time, Jackson takes a number for seconds, and many applications make it milliseconds.
  if (type.name.startsWith('java.time.') || !/^-?\d{1,15}$/.test(text)) return undefined;
  return Math.abs(Number(text)) >= FEWEST_MILLISECONDS ? new Date(Number(text)) : undefined;
}

export function dayInput(value: unknown, zone: TimeZone): Date | string | undefined {
  if (typeof value !== 'string' && typeof value !== 'number' && typeof value !== 'bigint')
    return types.isDate(value) ? value : undefined;
  const text = String(value).trim();
  if (isLocalDate(text) || SPECIAL.test(text)) return text;
  const written = read(text, zone);
  // Jackson takes the day that an ISO timestamp names. One in SQL's form is a bound, as in `2024-02-29 23:59:59`.
  return written && (written.isIso || written.hasOffset ? written.day : written.clock);
}

export function timeInput(value: unknown, zone: TimeZone): Date | string | undefined {
  if (typeof value !== 'string') return types.isDate(value) ? value : undefined;
  const text = value.trim();
  return TIME.test(text) ? text.replace(/^\d:/, '0$&') : dateOfJson(text, zone);
}
