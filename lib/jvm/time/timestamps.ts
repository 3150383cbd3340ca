import { TimeZone } from './time-zone';

const TIMESTAMP =
  /^(\d{4,6})-(\d\d?)-(\d\d?)(?:[ T](\d\d?):(\d\d)(?::(\d\d)(?:\.(\d+))?)?)? ?(?:(Z)|([+-])(\d\d)(?::?(\d\d))?(?::(\d\d))?)?( BC)?$/;

/** Reads a date or timestamp as databases write them. Undefined for anything else, such as `infinity`. */
export function parseTimestamp(text: string, zone: TimeZone): Date | undefined {
  return parsePlain(text, zone) ?? parseAny(text, zone);
}

/** Stays below 0 in any sum or year that it is a part of. NaN would make V8 count in floats. */
const NO_DIGITS = -10_000;
const [DASH, POINT] = [0x2d, 0x2e];

function twoDigits(text: string, at: number): number {
  const tens = text.charCodeAt(at) - 48;
  const ones = text.charCodeAt(at + 1) - 48;
  return tens >= 0 && tens <= 9 && ones >= 0 && ones <= 9 ? tens * 10 + ones : NO_DIGITS;
}

/** `2024-02-29 08:30:00[.123456]`: nearly every cell, so it is read without a regular expression. */
function parsePlain(text: string, zone: TimeZone): Date | undefined {
  if (text.length < 19 || text.charCodeAt(4) !== DASH || (text.length > 19 && text.charCodeAt(19) !== POINT))
    return undefined;
  let milliseconds = 0;
  for (let at = 20, weight = 100; at < text.length; at++, weight = Math.floor(weight / 10)) {
    const digit = text.charCodeAt(at) - 48;
    if (digit < 0 || digit > 9) return undefined;
    milliseconds += digit * weight;
  }
  const year = twoDigits(text, 0) * 100 + twoDigits(text, 2);
  const month = twoDigits(text, 5);
  const day = twoDigits(text, 8);
  const hour = twoDigits(text, 11);
  const minute = twoDigits(text, 14);
  const second = twoDigits(text, 17);
  if (!(year >= 100 && isDay(year, month, day) && hour + minute + second >= 0)) return undefined;
  if (zone === TimeZone.local) return new Date(year, month - 1, day, hour, minute, second, milliseconds);
  return new Date(zone.instantOf(Date.UTC(year, month - 1, day, hour, minute, second, milliseconds)));
}

function parseAny(text: string, zone: TimeZone): Date | undefined {
  const parts = TIMESTAMP.exec(text);
  if (!parts) return undefined;
  const at = (group: number): number => Number(parts[group] ?? 0);
  const year = parts[13] ? 1 - at(1) : at(1);
  if (!isDay(year, at(2), at(3))) return undefined;
  const wall = new Date(0);
  wall.setUTCFullYear(year, at(2) - 1, at(3));
  wall.setUTCHours(at(4), at(5), at(6), Number((parts[7] ?? '').padEnd(3, '0').slice(0, 3)));
  if (Number.isNaN(wall.getTime())) return undefined;
  if (!parts[8] && !parts[9]) return new Date(zone.instantOf(wall.getTime()));
  const offset = (parts[9] === '-' ? -1 : 1) * ((at(10) * 60 + at(11)) * 60 + at(12)) * 1000;
  return new Date(wall.getTime() - offset);
}

/** A Date would take February 30 for a day in March. */
function isDay(year: number, month: number, day: number): boolean {
  if (!(month >= 1 && month <= 12 && day >= 1)) return false;
  // The calendar repeats every 400 years.
  return day <= 28 || day <= new Date(Date.UTC(2000 + (year % 400), month, 0)).getUTCDate();
}

/** The furthest that a Date goes, either way. */
const END_OF_TIME = 8.64e15;

/** The Date that stands for PostgreSQL's `infinity` or `-infinity`. Undefined for any other text. */
export function infiniteDate(text: string): Date | undefined {
  if (text.length > 9) return undefined;
  return text === 'infinity' ? new Date(END_OF_TIME) : text === '-infinity' ? new Date(-END_OF_TIME) : undefined;
}

/** The reverse of `infiniteDate`. */
export function infinityOf(date: Date): string | undefined {
  const instant = date.getTime();
  return instant === END_OF_TIME ? 'infinity' : instant === -END_OF_TIME ? '-infinity' : undefined;
}

export function formatDay(date: Date, zone: TimeZone): string {
  return infinityOf(date) ?? zone.format(date).slice(0, -13);
}

export function formatTimeOfDay(date: Date, zone: TimeZone): string {
  return zone.format(date).slice(-12).replace('.000', '');
}
