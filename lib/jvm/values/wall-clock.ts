import { javaException, Refusal } from '../faults';
import type { TimeZone } from '../time/time-zone';

/** A Date whose UTC fields are what a clock on the wall shows. */
export type Wall = Date;

export const DAY = 86_400_000;

/** The units of one length, in milliseconds, by the names of ChronoUnit and TimeUnit. */
export const UNIT_LENGTHS: ReadonlyMap<string, number> = new Map(
  Object.entries({
    MILLIS: 1,
    MILLISECONDS: 1,
    SECONDS: 1000,
    MINUTES: 60_000,
    HOURS: 3_600_000,
    DAYS: DAY,
    WEEKS: 7 * DAY,
  }),
);
const UNIT_MONTHS: ReadonlyMap<string, number> = new Map(Object.entries({ MONTHS: 1, YEARS: 12 }));

export const wallOf = (moment: Date, zone: TimeZone): Wall => later(moment, zone.offsetAt(moment.getTime()));
export const momentOf = (wall: Wall, zone: TimeZone): Date => new Date(zone.instantOf(checked(wall).getTime()));
export const later = (wall: Wall, milliseconds: number): Wall => new Date(wall.getTime() + milliseconds);
export const timeOfDay = (wall: Wall): number => ((wall.getTime() % DAY) + DAY) % DAY;
export const midnightOf = (wall: Wall): Wall => later(wall, -timeOfDay(wall));

export function checked(wall: Wall): Wall {
  if (wall.getUTCFullYear() >= 0 && wall.getUTCFullYear() <= 9999) return wall;
  throw new Refusal('the date is invalid, or outside the years 0 to 9999.');
}

export function within(value: number, least: number, most: number): number {
  if (value >= least && value <= most) return value;
  throw javaException('DateTimeException', `an argument must be from ${least} to ${most}.`);
}

/** Midnight of a day, whose month counts from 1. A field past its range carries over into the next. */
export function dayAt(year: number, month: number, day: number): Wall {
  const wall = new Date(0);
  wall.setUTCFullYear(year, month - 1, day);
  return wall;
}

export const lengthOfMonth = (wall: Wall): number =>
  dayAt(wall.getUTCFullYear(), wall.getUTCMonth() + 2, 0).getUTCDate();

/** As `dayAt`, for a day that must exist. */
export function existingDay(year: number, month: number, day: number): Wall {
  return dayAt(year, month, within(day, 1, lengthOfMonth(checked(dayAt(year, within(month, 1, 12), 1)))));
}

export const timeAt = (hour: number, minute: number, second = 0): number =>
  ((within(hour, 0, 23) * 60 + within(minute, 0, 59)) * 60 + within(second, 0, 59)) * 1000;

/** In months and years, the 31st becomes the last day of a shorter month. */
export function plus(wall: Wall, count: number, unit: string): Wall {
  const months = UNIT_MONTHS.get(unit);
  if (!months) return later(wall, count * lengthOf(unit));
  const first = dayAt(wall.getUTCFullYear(), wall.getUTCMonth() + 1 + count * months, 1);
  return later(first, (Math.min(wall.getUTCDate(), lengthOfMonth(first)) - 1) * DAY + timeOfDay(wall));
}

/** How many whole units lie between them. */
export function unitsBetween(start: Wall, end: Wall, unit: string): number {
  const months = UNIT_MONTHS.get(unit);
  if (!months) return Math.trunc((end.getTime() - start.getTime()) / lengthOf(unit)) || 0;
  const monthOf = (wall: Wall): number => wall.getUTCFullYear() * 12 + wall.getUTCMonth();
  // The last day does not count until its time is reached.
  const days = Math.sign(midnightOf(end).getTime() - midnightOf(start).getTime());
  const last = Math.sign(timeOfDay(start) - timeOfDay(end)) === days ? later(end, -days * DAY) : end;
  const packed = (wall: Wall): number => monthOf(wall) * 32 + wall.getUTCDate();
  return Math.trunc(Math.trunc((packed(last) - packed(start)) / 32) / months) || 0;
}

export function lengthOf(unit: string): number {
  const length = UNIT_LENGTHS.get(unit);
  if (length) return length;
  throw javaException('DateTimeException', 'the unit has no fixed length.');
}
