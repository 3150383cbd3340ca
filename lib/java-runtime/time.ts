import { isLocalDate } from '../types/java-time';
import { required, type Maybe } from './values';

export type TimeUnit = 'years' | 'months' | 'weeks' | 'days' | 'hours' | 'minutes' | 'seconds';

const SECONDS = { weeks: 604_800, days: 86_400, hours: 3600, minutes: 60, seconds: 1 };

/** A date whose UTC fields are what the clock on the wall shows. */
const wallOf = (moment: Date): Date => new Date(moment.getTime() - moment.getTimezoneOffset() * 60_000);
const momentOf = (wall: Date): Date => new Date(wall.toISOString().slice(0, -1));
const dayOf = (wall: Date): string => wall.toISOString().slice(0, 10);

function shifted(wall: Date, amount: number, unit: TimeUnit): Date {
  if (unit !== 'years' && unit !== 'months') return new Date(wall.getTime() + amount * SECONDS[unit] * 1000);
  const result = new Date(wall);
  result.setUTCMonth(wall.getUTCMonth() + amount * (unit === 'years' ? 12 : 1));
  // The month is too short for that day, so Java takes its last one.
  if (result.getUTCDate() !== wall.getUTCDate()) result.setUTCDate(0);
  return result;
}

/** LocalDateTime's methods, on a Date. Days and hours are those of the process's time zone. */
export const dateTime = {
  plus: (moment: Maybe<Date>, amount: number, unit: TimeUnit): Date =>
    momentOf(shifted(wallOf(required(moment)), amount, unit)),
  toLocalDate: (moment: Maybe<Date>): string => dayOf(wallOf(required(moment))),
  startOfDay: (moment: Maybe<Date>): Date => localDate.atStartOfDay(dateTime.toLocalDate(moment)),
  /** The day's last millisecond. */
  endOfDay: (moment: Maybe<Date>): Date => new Date(`${dateTime.toLocalDate(moment)}T23:59:59.999`),
};

/** LocalDate's methods, on text such as `2024-02-29`. */
export const localDate = {
  /** The text, if it is a date. Anything else fails, so the result is safe in SQL. */
  of(day: Maybe<string>): string {
    if (isLocalDate(required(day))) return day!;
    throw new RangeError('The text is not a date such as 2024-02-29.');
  },
  now: (): string => dateTime.toLocalDate(new Date()),
  plus: (day: Maybe<string>, amount: number, unit: TimeUnit): string =>
    dayOf(shifted(new Date(localDate.of(day)), amount, unit)),
  atStartOfDay: (day: Maybe<string>): Date => new Date(`${localDate.of(day)}T00:00`),
};
