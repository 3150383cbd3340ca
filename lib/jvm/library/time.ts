import { javaException, Refusal, type Fault } from '../faults';
import { isLocalDate, isLocalTime } from '../time/java-time';
import { JVM_ZONE, localTimeZone } from '../time/zone';
import { Constant, unbox } from '../values/boxes';
import { formatWall, piecesOf, readFields } from '../values/date-format';
import {
  DAY_OF_WEEK,
  INSTANT,
  LOCAL_DATE_TIME,
  LocalDate,
  LocalTime,
  Moment,
  MONTH,
  ZONED_DATE_TIME,
} from '../values/temporals';
import * as clock from '../values/wall-clock';
import { DAY, later, midnightOf, timeOfDay, within, type Wall } from '../values/wall-clock';
import { fields, javaClass, method } from './java-class';

// java.time's days and times. Each is read and remade through its wall clock.

export const wallOfDay = ({ value }: LocalDate): Wall => new Date(`${value}T00:00Z`);
export const wallOfMoment = ({ plain, zone }: Moment): Wall => clock.wallOf(plain, zone);
const wallOfTime = ({ value }: LocalTime): Wall => new Date(`1970-01-01T${value.slice(0, 12)}Z`);

export const dayOf = (wall: Wall): LocalDate => new LocalDate(clock.checked(wall).toISOString().slice(0, 10));
const timeOf = (wall: Wall): LocalTime =>
  new LocalTime(new Date(timeOfDay(wall)).toISOString().slice(11, 23).replace('.000', ''));
const now = (): Wall => clock.wallOf(new Date(), localTimeZone());

/** `like` gives it its class and its zone. */
export function dateTimeOf(wall: Wall, like?: Moment): Moment {
  const zone = like?.zone ?? localTimeZone();
  return new Moment(clock.momentOf(wall, zone), like?.type ?? LOCAL_DATE_TIME, zone);
}

/** A moment becomes a LocalDateTime, or the reverse, without a change only where the two zones agree. */
export function throughJvmZone({ plain, zone }: Moment, type: Moment['type']): Moment {
  if (zone.offsetAt(plain.getTime()) === JVM_ZONE.offsetAt(plain.getTime())) return new Moment(plain, type, zone);
  throw new Refusal("the system's time zone is not the data source's, so the time would move.");
}

const unreadable = (): Fault =>
  javaException('DateTimeParseException', 'the text is not a date or a time of that form.');

/** The ISO formatters fail for February 30, where one that is made from the same pattern does not. */
export const [ISO_DAY, BASIC_ISO_DAY] = ['uuuu-MM-dd', 'uuuuMMdd'];

export function readWall(text: string, pattern: string, needs: string): Wall {
  const found = readFields(text, pattern);
  if (!found || [...needs].some((letter) => found[letter] === undefined)) throw unreadable();
  const { y = 1970, M = 1, d = 1, H = 0, m = 0, s = 0, S = 0 } = found;
  if (H === 24) throw new Refusal('the hour is 24.');
  if (y < 1 || M < 1 || M > 12 || d < 1 || d > 31 || H > 23 || m > 59 || s > 59) throw unreadable();
  if (pattern === ISO_DAY || pattern === BASIC_ISO_DAY) {
    if (d > clock.lengthOfMonth(clock.dayAt(y, M, 1))) throw new Refusal('the month has no such day.');
  }
  // Java takes February 30 for that month's last day.
  const day = clock.dayAt(y, M, Math.min(d, clock.lengthOfMonth(clock.dayAt(y, M, 1))));
  return later(day, clock.timeAt(H, m, s) + S);
}

export function checkLetters(pattern: string, lacking: RegExp): string {
  if (!piecesOf(pattern).some((piece) => typeof piece !== 'string' && lacking.test(piece.letter))) return pattern;
  throw javaException('DateTimeException', 'the pattern asks for a field that the value lacks.');
}

const ADJUSTERS: Readonly<Record<string, (year: number, month: number) => Wall>> = {
  firstDayOfMonth: (year, month) => clock.dayAt(year, month, 1),
  lastDayOfMonth: (year, month) => clock.dayAt(year, month + 1, 0),
  firstDayOfNextMonth: (year, month) => clock.dayAt(year, month + 1, 1),
  firstDayOfYear: (year) => clock.dayAt(year, 1, 1),
  lastDayOfYear: (year) => clock.dayAt(year, 12, 31),
  firstDayOfNextYear: (year) => clock.dayAt(year + 1, 1, 1),
};

const isoDayOfWeek = (wall: Wall): number => ((wall.getUTCDay() + 6) % 7) + 1;
const dayOfYear = (wall: Wall): number => (+midnightOf(wall) - +clock.dayAt(wall.getUTCFullYear(), 1, 0)) / DAY;
const lengthOfYear = (wall: Wall): number => dayOfYear(clock.dayAt(wall.getUTCFullYear(), 12, 31));

function adjusted(wall: Wall, adjuster: string): Wall {
  const weekday = DAY_OF_WEEK.constants.indexOf(adjuster) + 1;
  if (weekday > 0) return later(wall, (weekday - isoDayOfWeek(wall)) * DAY);
  const [, way, orSame, name = ''] = /^(next|previous)(OrSame)? (\w+)$/.exec(adjuster) ?? [];
  if (way) {
    const sign = way === 'next' ? 1 : -1;
    const days = (sign * (DAY_OF_WEEK.constants.indexOf(name) + 1 - isoDayOfWeek(wall)) + 7) % 7;
    return later(wall, sign * (days || (orSame ? 0 : 7)) * DAY);
  }
  if (!Object.hasOwn(ADJUSTERS, adjuster)) throw new Refusal('the adjuster is not a known one.');
  return later(ADJUSTERS[adjuster]!(wall.getUTCFullYear(), wall.getUTCMonth() + 1), timeOfDay(wall));
}

type Move<T> = (value: T, count: number, unit: string) => T;

export function countOf(count: bigint): number {
  if (Number.isSafeInteger(Number(count))) return Number(count);
  throw new Refusal('the count is past 2^53.');
}

const plusOf = <T>(move: Move<T>, unit: string, sign = 1) =>
  method('(long): S', (value: T, count: bigint) => move(value, sign * countOf(count), unit));

function moves<T>(move: Move<T>) {
  return {
    plus: method('(long, ChronoUnit): S', (value: T, count: bigint, unit: string) =>
      move(value, countOf(count), unit.toUpperCase()),
    ),
    minus: method('(long, ChronoUnit): S', (value: T, count: bigint, unit: string) =>
      move(value, -countOf(count), unit),
    ),
  };
}

function timeMoves<T>(move: Move<T>) {
  return {
    plusHours: plusOf(move, 'HOURS'),
    minusHours: plusOf(move, 'HOURS', -1),
    plusMinutes: plusOf(move, 'MINUTES'),
    minusMinutes: plusOf(move, 'MINUTES', -1),
    plusSeconds: plusOf(move, 'SECONDS'),
    minusSeconds: plusOf(move, 'SECONDS', -1),
  };
}

function order<T>(compare: (a: T, b: T) => number) {
  return {
    compareTo: method('(S): int', compare),
    isBefore: method('(S): boolean', (a: T, b: T) => compare(a, b) < 0),
    isAfter: method('(S): boolean', (a: T, b: T) => compare(a, b) > 0),
    isEqual: method('(S): boolean', (a: T, b: T) => compare(a, b) === 0),
  };
}

function dayMethods<T>(wallOf: (value: T) => Wall, remake: (wall: Wall, like: T) => T, move: Move<T>) {
  const field = (read: (wall: Wall) => number) => method('(): int', (value: T) => read(wallOf(value)));
  const withField = (change: (wall: Wall, to: number) => Wall) =>
    method('(int): S', (value: T, to: number) => remake(change(wallOf(value), to), value));
  return {
    ...moves(move),
    getYear: field((wall) => wall.getUTCFullYear()),
    getMonthValue: field((wall) => wall.getUTCMonth() + 1),
    getDayOfMonth: field((wall) => wall.getUTCDate()),
    getDayOfYear: field(dayOfYear),
    getMonth: method('(): Month', (value: T) => new Constant(MONTH.constants[wallOf(value).getUTCMonth()]!, MONTH)),
    getDayOfWeek: method(
      '(): DayOfWeek',
      (value: T) => new Constant(DAY_OF_WEEK.constants[isoDayOfWeek(wallOf(value)) - 1]!, DAY_OF_WEEK),
    ),
    withYear: withField((wall, year) => clock.plus(wall, year - wall.getUTCFullYear(), 'YEARS')),
    withMonth: withField((wall, month) => clock.plus(wall, within(month, 1, 12) - 1 - wall.getUTCMonth(), 'MONTHS')),
    withDayOfMonth: withField((wall, day) =>
      later(wall, (within(day, 1, clock.lengthOfMonth(wall)) - wall.getUTCDate()) * DAY),
    ),
    withDayOfYear: withField((wall, day) => later(wall, (within(day, 1, lengthOfYear(wall)) - dayOfYear(wall)) * DAY)),
    with: method('(TemporalAdjuster): S; (DayOfWeek): S', (value: T, adjuster: string) =>
      remake(adjusted(wallOf(value), String(unbox(adjuster))), value),
    ),
    plusDays: plusOf(move, 'DAYS'),
    minusDays: plusOf(move, 'DAYS', -1),
    plusWeeks: plusOf(move, 'WEEKS'),
    minusWeeks: plusOf(move, 'WEEKS', -1),
    plusMonths: plusOf(move, 'MONTHS'),
    minusMonths: plusOf(move, 'MONTHS', -1),
    plusYears: plusOf(move, 'YEARS'),
    minusYears: plusOf(move, 'YEARS', -1),
  };
}

export function wholeDays(unit: string): string {
  if ((clock.UNIT_LENGTHS.get(unit) ?? DAY) >= DAY) return unit;
  throw javaException('DateTimeException', 'a day has no unit so small.');
}

/** As in Java, the difference of the first field that differs. */
function compareDays(a: Wall, b: Wall): number {
  return (
    a.getUTCFullYear() - b.getUTCFullYear() || a.getUTCMonth() - b.getUTCMonth() || a.getUTCDate() - b.getUTCDate()
  );
}

const atTime = (day: LocalDate, time: number): Moment => dateTimeOf(later(wallOfDay(day), time));

export const formatDay = (day: LocalDate, pattern: string): string =>
  formatWall(wallOfDay(day), checkLetters(pattern, /[HhmsS]/));

export const localDate = javaClass('java.time.LocalDate', {
  ...dayMethods(wallOfDay, dayOf, (day, count, unit) => dayOf(clock.plus(wallOfDay(day), count, wholeDays(unit)))),
  ...order((a: LocalDate, b: LocalDate) => compareDays(wallOfDay(a), wallOfDay(b))),
  now: method('static (): LocalDate', () => dayOf(now())),
  /** The text, if it is a date. Anything else fails, so the result is safe in SQL. */
  of: method('static parse(String): LocalDate', (text: string) => {
    if (isLocalDate(text)) return new LocalDate(text);
    throw /^[+-]\d{4}/.test(text) ? new Refusal('the year has a sign.') : unreadable();
  }),
  parse: method('static (String, DateTimeFormatter): LocalDate', (text: string, pattern: string) =>
    dayOf(readWall(text, pattern, 'yMd')),
  ),
  ofFields: method('static of(int, int, int): LocalDate', (year: number, month: number, day: number) =>
    dayOf(clock.existingDay(year, month, day)),
  ),
  ofEpochDay: method('static (long): LocalDate', (days: bigint) => dayOf(new Date(Number(days) * DAY))),
  until: method('(LocalDate, ChronoUnit): long', (start: LocalDate, end: LocalDate, unit: string) =>
    BigInt(clock.unitsBetween(wallOfDay(start), wallOfDay(end), wholeDays(unit))),
  ),
  toEpochDay: method('(): long', (day: LocalDate) => BigInt(+wallOfDay(day) / DAY)),
  lengthOfMonth: method('(): int', (day: LocalDate) => clock.lengthOfMonth(wallOfDay(day))),
  lengthOfYear: method('(): int', (day: LocalDate) => lengthOfYear(wallOfDay(day))),
  isLeapYear: method('(): boolean', (day: LocalDate) => lengthOfYear(wallOfDay(day)) === 366),
  atStartOfDay: method('(): LocalDateTime', (day: LocalDate) => atTime(day, 0)),
  atStartOfDayInZone: method(
    'atStartOfDay(ZoneId): ZonedDateTime',
    (day: LocalDate) => throughJvmZone(atTime(day, 0), ZONED_DATE_TIME),
    '@localDate.atStartOfDayInZone($0)',
  ),
  atTime: method(
    '(int, int): LocalDateTime; (int, int, int): LocalDateTime',
    (day: LocalDate, hour: number, minute: number, second?: number) => atTime(day, clock.timeAt(hour, minute, second)),
  ),
  at: method('atTime(LocalTime): LocalDateTime', (day: LocalDate, time: LocalTime) => atTime(day, +wallOfTime(time))),
  format: method('(DateTimeFormatter): String', formatDay),
  ofMoment: method('static from(LocalDateTime): LocalDate', (moment: Moment) => dayOf(wallOfMoment(moment))),
});

const fraction = ({ value }: LocalTime): string => value.slice(8);
const nanoOf = (time: LocalTime): number => Number(fraction(time).slice(1).padEnd(9, '0'));

export const localTime = javaClass(
  'java.time.LocalTime',
  {
    ...order((a: LocalTime, b: LocalTime) => Math.sign(+wallOfTime(a) - +wallOfTime(b) || nanoOf(a) - nanoOf(b))),
    ...timeMoves((time: LocalTime, count, unit) => {
      const moved = later(wallOfTime(time), (count % 86_400) * clock.lengthOf(unit));
      return new LocalTime(timeOf(moved).value.slice(0, 8) + fraction(time));
    }),
    now: method('static (): LocalTime', () => timeOf(now())),
    of: method(
      'static (int, int): LocalTime; static (int, int, int): LocalTime',
      (hour: number, minute: number, second?: number) => timeOf(new Date(clock.timeAt(hour, minute, second))),
    ),
    parse: method('static (String): LocalTime', (text: string) => {
      if (!isLocalTime(text)) throw unreadable();
      return new LocalTime(text.length === 5 ? `${text}:00` : text);
    }),
    getHour: method('(): int', (time: LocalTime) => wallOfTime(time).getUTCHours()),
    getMinute: method('(): int', (time: LocalTime) => wallOfTime(time).getUTCMinutes()),
    getSecond: method('(): int', (time: LocalTime) => wallOfTime(time).getUTCSeconds()),
    getNano: method('(): int', nanoOf),
    toSecondOfDay: method('(): int', (time: LocalTime) => Math.floor(+wallOfTime(time) / 1000)),
  },
  fields('LocalTime', { MIN: '00:00:00', MIDNIGHT: '00:00:00', NOON: '12:00:00', MAX: '23:59:59.999999999' }),
);

/** A LocalDateTime knows no summer time, so it moves by the clock. So do the days of the other classes. */
export const moveMoment: Move<Moment> = (moment, count, unit) => {
  const isElapsed = moment.type.name !== LOCAL_DATE_TIME.name && (clock.UNIT_LENGTHS.get(unit) ?? DAY) < DAY;
  if (isElapsed) return new Moment(clock.checked(clock.plus(moment.plain, count, unit)), moment.type, moment.zone);
  return dateTimeOf(clock.plus(wallOfMoment(moment), count, unit), moment);
};

const timeField = (read: (wall: Wall) => number) => method('(): int', (moment: Moment) => read(wallOfMoment(moment)));

const withTimeField = (setter: 'setUTCHours' | 'setUTCMinutes' | 'setUTCSeconds', most: number) =>
  method('(int): S', (moment: Moment, value: number) => {
    const wall = wallOfMoment(moment);
    wall[setter](within(value, 0, most));
    return dateTimeOf(wall, moment);
  });

const withTime = (moment: Moment, time: number): Moment =>
  dateTimeOf(later(midnightOf(wallOfMoment(moment)), time), moment);
export const startOfDay = (moment: Moment): Moment => withTime(moment, 0);
export const endOfDay = (moment: Moment): Moment => withTime(moment, DAY - 1);

/** A ZoneOffset is its text, such as `+8` or `+08:00`. This gives its milliseconds. */
export function offsetOf(offset: string): number {
  const [found, sign, hours = 0, minutes = 0] =
    /^(?:Z|([+-])(\d\d?)|([+-])(\d\d):?([0-5]\d))$/.exec(String(unbox(offset)))?.filter(Boolean) ?? [];
  if (!found) throw new Refusal('the offset is not in hours and minutes.');
  return (sign === '-' ? -60_000 : 60_000) * within(Number(hours) * 60 + Number(minutes), 0, 18 * 60);
}

/** An expression also calls these on an Instant, an OffsetDateTime and a ZonedDateTime. */
export const dateTime = javaClass('java.time.LocalDateTime', {
  ...dayMethods(wallOfMoment, dateTimeOf, moveMoment),
  ...timeMoves(moveMoment),
  ...order((a: Moment, b: Moment) => {
    // Two moments may show one time, where the clocks go back.
    const sign = Math.sign(+a.plain - +b.plain);
    return sign * (Math.abs(compareDays(wallOfMoment(a), wallOfMoment(b))) || 1) || 0;
  }),
  now: method('static (): LocalDateTime', () => new Moment(new Date(), LOCAL_DATE_TIME, localTimeZone()), 'new Date()'),
  of: method('static (LocalDate, LocalTime): LocalDateTime', (day: LocalDate, time: LocalTime) =>
    atTime(day, +wallOfTime(time)),
  ),
  ofFields: method(
    'static of(int, int, int, int, int): LocalDateTime; static of(int, int, int, int, int, int): LocalDateTime',
    (year: number, month: number, day: number, hour: number, minute: number, second?: number) =>
      dateTimeOf(later(clock.existingDay(year, month, day), clock.timeAt(hour, minute, second))),
  ),
  ofInstant: method(
    'static (Instant, ZoneId): LocalDateTime',
    (moment: Moment) => throughJvmZone(moment, LOCAL_DATE_TIME),
    '@dateTime.ofInstant($1)',
  ),
  parse: method('static (String): LocalDateTime', (text: string) => {
    const [day = '', time = ''] = [text.slice(0, 10), text.slice(11)];
    if (/^[+-]\d{4}|\.$/.test(text)) throw new Refusal('the year has a sign, or the fraction no digits.');
    if (!isLocalDate(day) || !/t/i.test(text[10] ?? '') || !isLocalTime(time)) throw unreadable();
    return atTime(new LocalDate(day), +wallOfTime(new LocalTime(time)));
  }),
  parseBy: method('static parse(String, DateTimeFormatter): LocalDateTime', (text: string, pattern: string) =>
    dateTimeOf(readWall(text, pattern, 'yMdH')),
  ),
  getHour: timeField((wall) => wall.getUTCHours()),
  getMinute: timeField((wall) => wall.getUTCMinutes()),
  getSecond: timeField((wall) => wall.getUTCSeconds()),
  getNano: timeField((wall) => wall.getUTCMilliseconds() * 1e6),
  withHour: withTimeField('setUTCHours', 23),
  withMinute: withTimeField('setUTCMinutes', 59),
  withSecond: withTimeField('setUTCSeconds', 59),
  withNano: method('(int): S', (moment: Moment, nano: number) => {
    const milliseconds = Math.floor(within(nano, 0, 999_999_999) / 1e6) - moment.plain.getUTCMilliseconds();
    return new Moment(later(moment.plain, milliseconds), moment.type, moment.zone);
  }),
  withTime: method('with(LocalTime): S', (moment: Moment, time: LocalTime) => withTime(moment, +wallOfTime(time))),
  truncatedTo: method('(ChronoUnit): S', (moment: Moment, unit: string) => {
    const time = timeOfDay(wallOfMoment(moment));
    return withTime(moment, time - (time % within(clock.lengthOf(unit), 1, DAY)));
  }),
  toLocalDate: method('(): LocalDate', (moment: Moment) => dayOf(wallOfMoment(moment))),
  until: method('(LocalDateTime, ChronoUnit): long', (start: Moment, end: Moment, unit: string) =>
    BigInt(clock.unitsBetween(wallOfMoment(start), wallOfMoment(end), unit)),
  ),
  plusDuration: method('plus(Duration): S', (moment: Moment, by: { milliseconds: number }) =>
    moveMoment(moment, by.milliseconds, 'MILLIS'),
  ),
  minusDuration: method('minus(Duration): S', (moment: Moment, by: { milliseconds: number }) =>
    moveMoment(moment, -by.milliseconds, 'MILLIS'),
  ),
  toInstant: method('(ZoneOffset): Instant', (moment: Moment, offset: string): Moment =>
    instantAt(+wallOfMoment(moment) - offsetOf(offset)),
  ),
  toEpochSecond: method('(ZoneOffset): long', (moment: Moment, offset: string) =>
    BigInt(Math.floor((+wallOfMoment(moment) - offsetOf(offset)) / 1000)),
  ),
  ofEpochSecond: method(
    'static (long, int, ZoneOffset): LocalDateTime',
    (seconds: bigint, nano: number, offset: string) =>
      dateTimeOf(new Date(Number(seconds) * 1000 + Math.floor(within(nano, 0, 999_999_999) / 1e6) + offsetOf(offset))),
  ),
  toLocalTime: method('(): LocalTime', (moment: Moment) => timeOf(wallOfMoment(moment))),
  atZone: method(
    '(ZoneId): ZonedDateTime',
    (moment: Moment) => throughJvmZone(moment, ZONED_DATE_TIME),
    '@dateTime.atZone($0)',
  ),
  format: method('(DateTimeFormatter): String', (moment: Moment, pattern: string) =>
    formatWall(wallOfMoment(moment), pattern),
  ),
});

const epochSecond = ({ plain }: Moment): bigint => BigInt(Math.floor(plain.getTime() / 1000));
const instantAt = (milliseconds: number): Moment =>
  new Moment(clock.checked(new Date(milliseconds)), INSTANT, localTimeZone());

export const zonedDateTime = javaClass('java.time.ZonedDateTime', {
  toInstant: method('(): Instant', ({ plain, zone }: Moment) => new Moment(plain, INSTANT, zone)),
  toLocalDateTime: method('(): LocalDateTime', ({ plain, zone }: Moment) => new Moment(plain, LOCAL_DATE_TIME, zone)),
  toLocalDate: method('(): LocalDate', (moment: Moment) => dayOf(wallOfMoment(moment))),
  toEpochSecond: method('(): long', epochSecond),
});

const moveInstant: Move<Moment> = ({ plain }, count, unit) =>
  instantAt(+plain + count * within(clock.lengthOf(unit), 1, DAY));

export const instant = javaClass('java.time.Instant', {
  ...moves(moveInstant),
  plusSeconds: plusOf(moveInstant, 'SECONDS'),
  minusSeconds: plusOf(moveInstant, 'SECONDS', -1),
  plusMillis: plusOf(moveInstant, 'MILLIS'),
  minusMillis: plusOf(moveInstant, 'MILLIS', -1),
  isBefore: method('(S): boolean', (a: Moment, b: Moment) => +a.plain < +b.plain),
  isAfter: method('(S): boolean', (a: Moment, b: Moment) => +a.plain > +b.plain),
  now: method('static (): Instant', () => instantAt(Date.now()), 'new Date()'),
  ofEpochMilli: method('static (long): Instant', (milliseconds: bigint) => instantAt(Number(milliseconds))),
  ofEpochSecond: method('static (long): Instant', (seconds: bigint) => instantAt(Number(seconds) * 1000)),
  toEpochMilli: method('(): long', ({ plain }: Moment) => BigInt(plain.getTime()), '$0.getTime()'),
  getEpochSecond: method('(): long', epochSecond),
  atZone: method(
    '(ZoneId): ZonedDateTime',
    (moment: Moment) => throughJvmZone(moment, ZONED_DATE_TIME),
    '@instant.atZone($0)',
  ),
});

const toWeekday = (way: string) =>
  method('static (DayOfWeek): TemporalAdjuster', (day: string) => `${way} ${String(unbox(day))}`);

export const temporalAdjusters = javaClass('java.time.temporal.TemporalAdjusters', {
  ...Object.fromEntries(
    Object.keys(ADJUSTERS).map((name) => [name, method('static (): TemporalAdjuster', () => name, `'${name}'`)]),
  ),
  next: toWeekday('next'),
  nextOrSame: toWeekday('nextOrSame'),
  previous: toWeekday('previous'),
  previousOrSame: toWeekday('previousOrSame'),
});
