import { Fault } from '../../jvm/faults';
import { Constant, long } from '../../jvm/values/boxes';
import { compare } from '../../jvm/values/comparison';
import { toInt } from '../../jvm/values/numbers';
import { INSTANT, LOCAL_DATE_TIME, LocalDate, LocalTime, Moment } from '../../jvm/values/temporals';
import type { EnumType } from '../../types/java-type';
import { formatDay, formatTimeOfDay } from '../../types/timestamps';
import { methodTable, type Method } from './table';

const UNITS = { Seconds: 1000, Minutes: 60_000, Hours: 3_600_000 };
const DAY = 86_400_000;

const enumOf = (name: string, constants: string): EnumType => ({ kind: 'enum', name, constants: constants.split(' ') });
const DAY_OF_WEEK = enumOf('java.time.DayOfWeek', 'MONDAY TUESDAY WEDNESDAY THURSDAY FRIDAY SATURDAY SUNDAY');
const MONTH = enumOf(
  'java.time.Month',
  'JANUARY FEBRUARY MARCH APRIL MAY JUNE JULY AUGUST SEPTEMBER OCTOBER NOVEMBER DECEMBER',
);

/** Reads and remakes a value by its wall clock: a Date whose UTC fields are what the clock shows. */
interface Clock<T> {
  wall(value: T): Date;
  at(value: T, wall: Date): unknown;
}

function checked(date: Date): Date {
  if (date.getUTCFullYear() >= 0 && date.getUTCFullYear() <= 9999) return date;
  throw new Fault('the date is invalid, or outside the years 0 to 9999.');
}

function within(value: unknown, least: number, most: number): number {
  const number = toInt(value);
  if (number >= least && number <= most) return number;
  throw new Fault(`an argument must be from ${least} to ${most}.`);
}

function changed(wall: Date, change: (copy: Date) => unknown): Date {
  const copy = new Date(wall);
  change(copy);
  return copy;
}

const lengthOfMonth = (wall: Date): number =>
  changed(wall, (copy) => copy.setUTCMonth(wall.getUTCMonth() + 1, 0)).getUTCDate();

/** The 31st becomes the last day of a shorter month. */
function plusMonths(wall: Date, months: number): Date {
  const first = changed(wall, (copy) => copy.setUTCMonth(wall.getUTCMonth() + months, 1));
  return changed(first, (copy) => copy.setUTCDate(Math.min(wall.getUTCDate(), lengthOfMonth(first))));
}

const later = (wall: Date, milliseconds: number): Date => new Date(wall.getTime() + milliseconds);

function plusAndMinus<T>(unit: string, move: (value: T, count: number) => unknown): Record<string, Method<T>> {
  return {
    [`plus${unit}`]: (value, count) => move(value, toInt(count)),
    [`minus${unit}`]: (value, count) => move(value, -toInt(count)),
  };
}

function dayMethods<T>(clock: Clock<T>): Record<string, Method<T>> {
  const read =
    (field: (wall: Date) => unknown): Method<T> =>
    (value) =>
      field(clock.wall(value));
  const moves = (unit: string, move: (wall: Date, count: number) => Date): Record<string, Method<T>> =>
    plusAndMinus(unit, (value: T, count) => clock.at(value, move(clock.wall(value), count)));
  return {
    getYear: read((wall) => wall.getUTCFullYear()),
    getMonthValue: read((wall) => wall.getUTCMonth() + 1),
    getMonth: read((wall) => new Constant(MONTH.constants[wall.getUTCMonth()]!, MONTH)),
    getDayOfMonth: read((wall) => wall.getUTCDate()),
    getDayOfWeek: read((wall) => new Constant(DAY_OF_WEEK.constants[(wall.getUTCDay() + 6) % 7]!, DAY_OF_WEEK)),
    getDayOfYear: read((wall) => (+wall - +changed(wall, (copy) => copy.setUTCMonth(0, 0))) / DAY),
    withDayOfMonth: (value, day) => {
      const wall = clock.wall(value);
      return clock.at(value, later(wall, (within(day, 1, lengthOfMonth(wall)) - wall.getUTCDate()) * DAY));
    },
    ...moves('Days', (wall, count) => later(wall, count * DAY)),
    ...moves('Weeks', (wall, count) => later(wall, 7 * count * DAY)),
    ...moves('Months', plusMonths),
    ...moves('Years', (wall, count) => plusMonths(wall, 12 * count)),
  };
}

const ORDER: Record<string, Method<unknown>> = {
  compareTo: compare,
  isBefore: (value, other) => compare(value, other) < 0,
  isAfter: (value, other) => compare(value, other) > 0,
  isEqual: (value, other) => compare(value, other) === 0,
};

const DAYS: Clock<LocalDate> = {
  wall: ({ value }) => new Date(`${value}T00:00Z`),
  at: ({ zone }, wall) => new LocalDate(checked(wall).toISOString().slice(0, 10), zone),
};

const MOMENTS: Clock<Moment> = {
  wall: ({ plain, zone }) => later(plain, zone.offsetAt(plain.getTime())),
  at: ({ type, zone }, wall) => new Moment(new Date(zone.instantOf(checked(wall).getTime())), type, zone),
};

function atTime(day: LocalDate, hour: unknown, minute: unknown, second: unknown): Moment {
  const seconds = (within(hour, 0, 23) * 60 + within(minute, 0, 59)) * 60 + within(second, 0, 59);
  const instant = day.zone.instantOf(DAYS.wall(day).getTime() + seconds * 1000);
  return new Moment(new Date(instant), LOCAL_DATE_TIME, day.zone);
}

export const LOCAL_DATE_METHODS = methodTable<LocalDate>({
  ...ORDER,
  ...dayMethods(DAYS),
  lengthOfMonth: (day) => lengthOfMonth(DAYS.wall(day)),
  isLeapYear: (day) => lengthOfMonth(changed(DAYS.wall(day), (copy) => copy.setUTCMonth(1, 1))) === 29,
  toEpochDay: (day) => long(BigInt(DAYS.wall(day).getTime() / DAY)),
  atStartOfDay: (day) => atTime(day, 0, 0, 0),
  atTime: [(day, hour, minute) => atTime(day, hour, minute, 0), atTime],
});

function timeMoves<T>(move: (value: T, milliseconds: number) => unknown): Record<string, Method<T>> {
  const methods = Object.entries(UNITS).map(([unit, size]) =>
    plusAndMinus(unit, (value: T, count) => move(value, count * size)),
  );
  return Object.fromEntries(methods.flatMap((each) => Object.entries(each)));
}

const fieldOf = ({ value }: LocalTime, at: number): number => Number(value.slice(at, at + 2));
const secondOfDay = (time: LocalTime): number => (fieldOf(time, 0) * 60 + fieldOf(time, 3)) * 60 + fieldOf(time, 6);

export const LOCAL_TIME_METHODS = methodTable<LocalTime>({
  ...ORDER,
  getHour: (time) => fieldOf(time, 0),
  getMinute: (time) => fieldOf(time, 3),
  getSecond: (time) => fieldOf(time, 6),
  getNano: ({ value }) => Number(value.slice(9).padEnd(9, '0')),
  toSecondOfDay: secondOfDay,
  ...timeMoves((time: LocalTime, milliseconds) => {
    const moved = new Date(secondOfDay(time) * 1000 + (milliseconds % DAY));
    return new LocalTime(moved.toISOString().slice(11, 19) + time.value.slice(8));
  }),
});

const withField =
  (setter: 'setUTCHours' | 'setUTCMinutes' | 'setUTCSeconds', most: number): Method<Moment> =>
  (moment, value) =>
    MOMENTS.at(
      moment,
      changed(MOMENTS.wall(moment), (copy) => copy[setter](within(value, 0, most))),
    );

/** For the classes of java.time that a Date stands for. */
export const MOMENT_METHODS = methodTable<Moment>({
  ...dayMethods(MOMENTS),
  getHour: (moment) => MOMENTS.wall(moment).getUTCHours(),
  getMinute: (moment) => MOMENTS.wall(moment).getUTCMinutes(),
  getSecond: (moment) => MOMENTS.wall(moment).getUTCSeconds(),
  getNano: ({ plain }) => plain.getUTCMilliseconds() * 1e6,
  withHour: withField('setUTCHours', 23),
  withMinute: withField('setUTCMinutes', 59),
  withSecond: withField('setUTCSeconds', 59),
  toLocalDate: ({ plain, zone }) => new LocalDate(formatDay(checked(plain), zone), zone),
  toLocalTime: ({ plain, zone }) => new LocalTime(formatTimeOfDay(checked(plain), zone)),
  toLocalDateTime: ({ plain, zone }) => new Moment(plain, LOCAL_DATE_TIME, zone),
  toInstant: ({ plain, zone }) => new Moment(plain, INSTANT, zone),
  // A LocalDateTime knows no summer time, so it moves by the clock.
  ...timeMoves((moment: Moment, milliseconds) =>
    moment.type.name === LOCAL_DATE_TIME.name
      ? MOMENTS.at(moment, later(MOMENTS.wall(moment), milliseconds))
      : new Moment(checked(later(moment.plain, milliseconds)), moment.type, moment.zone),
  ),
});

export const CONSTANT_METHODS = methodTable<Constant>({
  name: ({ value }) => value,
  ordinal: ({ ordinal }) => ordinal,
  compareTo: compare,
  getValue: ({ type, ordinal }) => {
    if (type === DAY_OF_WEEK || type === MONTH) return ordinal + 1;
    throw new Fault("for an enum's own field, add it to the getters of the enum's shape.");
  },
});
