import { javaException, Refusal } from '../faults';
import { JVM_ZONE, localTimeZone } from '../time/zone';
import { formatDate, piecesOf, readFields } from '../values/date-format';
import { INSTANT, Moment } from '../values/temporals';
import {
  dayAt,
  later,
  lengthOfMonth,
  midnightOf,
  momentOf,
  plus,
  timeOfDay,
  wallOf,
  type Wall,
} from '../values/wall-clock';
import { fields, javaClass, method } from './java-class';

// java.util.Date and its helpers, which work in the JVM's zone.

/** Before 1900 these classes keep to today's offset, and before 1583 to Julius Caesar's calendar. */
function checked(date: Date): Date {
  const { offsetAt } = JVM_ZONE;
  const standard = Math.min(offsetAt(Date.UTC(2020, 0)), offsetAt(Date.UTC(2020, 6)));
  if (+date >= Date.UTC(1900, 0) || (+date >= Date.UTC(1583, 0) && offsetAt(+date) === standard)) return date;
  throw new Refusal("for so early a date, java.util's calendar is not that of java.time.");
}

const wallOfDate = (date: Date): Wall => wallOf(checked(date), JVM_ZONE);

/** Of a time that the clocks repeat, these classes take the later. */
function dateOfWall(wall: Wall): Date {
  const earlier = momentOf(wall, JVM_ZONE);
  const other = later(wall, -JVM_ZONE.offsetAt(+earlier + 86_400_000));
  return checked(+wallOf(other, JVM_ZONE) === +wall ? other : earlier);
}

const field = (read: (wall: Wall) => number) => method('(): int', (date: Date) => read(wallOfDate(date)));

function dateAt(milliseconds: bigint): Date {
  const date = new Date(Number(milliseconds));
  if (Number.isNaN(+date)) throw new Refusal('the time is past the year 275,760.');
  return date;
}

export const dates = javaClass('java.util.Date', {
  now: method('new(): Date', () => new Date(), 'new Date()'),
  of: method('new(long): Date', dateAt),
  from: method('static (Instant): Date', ({ plain }: Moment) => new Date(plain)),
  toInstant: method(
    '(): Instant',
    (date: Date) => new Moment(new Date(date), INSTANT, localTimeZone()),
    'new Date($0.getTime())',
  ),
  getTime: method('(): long', (date: Date) => BigInt(date.getTime()), '$0.getTime()'),
  before: method('(Date): boolean', (a: Date, b: Date) => +a < +b, '$0.getTime() < $1.getTime()'),
  after: method('(Date): boolean', (a: Date, b: Date) => +a > +b, '$0.getTime() > $1.getTime()'),
  compareTo: method('(Date): int', (a: Date, b: Date) => Math.sign(+a - +b)),
  getYear: field((wall) => wall.getUTCFullYear() - 1900),
  getMonth: field((wall) => wall.getUTCMonth()),
  getDate: field((wall) => wall.getUTCDate()),
  getDay: field((wall) => wall.getUTCDay()),
  getHours: field((wall) => wall.getUTCHours()),
  getMinutes: field((wall) => wall.getUTCMinutes()),
  getSeconds: field((wall) => wall.getUTCSeconds()),
});

export const timestamps = javaClass('java.sql.Timestamp', {
  of: method('new(long): Timestamp', dateAt),
});

export const system = javaClass('java.lang.System', {
  currentTimeMillis: method('static (): long', () => BigInt(Date.now()), 'Date.now()'),
});

/** Java's class of this name. */
export class SimpleDateFormat {
  constructor(readonly pattern: string) {}
}

export const formatInJvmZone = (date: Date, pattern: string): string => formatDate(checked(date), pattern, JVM_ZONE);

/** Java also reads text with other widths, ignores what follows, and carries a 13th month into the next year. */
function parse({ pattern }: SimpleDateFormat, text: string): Date {
  const head = text.slice(0, pattern.length);
  const found =
    readFields(text, pattern) ?? (/^[ T]/.test(text.slice(head.length)) ? readFields(head, pattern) : undefined);
  if (found) {
    const { y = 1970, M = 1, d = 1, H = 0, m = 0, s = 0, S = 0 } = found;
    return dateOfWall(later(dayAt(y, M, d), ((H * 60 + m) * 60 + s) * 1000 + S));
  }
  if (typeof piecesOf(pattern)[0] === 'string' || /^[ \t]*[-\p{Nd}N∞]/u.test(text))
    throw new Refusal('the text is not just what the pattern would write.');
  throw javaException('ParseException', 'the text is not a date.');
}

export const dateFormat = javaClass('java.text.SimpleDateFormat', {
  of: method('new(String): S', (pattern: string) => new SimpleDateFormat(pattern)),
  format: method('(Date): String', ({ pattern }: SimpleDateFormat, date: Date) => formatInJvmZone(date, pattern)),
  parse: method('(String): Date', parse),
});

const FIELDS = {
  YEAR: 1,
  MONTH: 2,
  DATE: 5,
  DAY_OF_MONTH: 5,
  DAY_OF_YEAR: 6,
  DAY_OF_WEEK: 7,
  HOUR: 10,
  HOUR_OF_DAY: 11,
  MINUTE: 12,
  SECOND: 13,
  MILLISECOND: 14,
};
const { YEAR, MONTH, DATE, DAY_OF_YEAR, DAY_OF_WEEK, HOUR, HOUR_OF_DAY, MINUTE, SECOND, MILLISECOND } = FIELDS;
const SETTABLE = [YEAR, MONTH, DATE, HOUR_OF_DAY, MINUTE, SECOND, MILLISECOND];
const UNITS = new Map([
  [YEAR, 'YEARS'],
  [MONTH, 'MONTHS'],
  [DATE, 'DAYS'],
  [DAY_OF_YEAR, 'DAYS'],
  [DAY_OF_WEEK, 'DAYS'],
  [HOUR, 'HOURS'],
  [HOUR_OF_DAY, 'HOURS'],
  [MINUTE, 'MINUTES'],
  [SECOND, 'SECONDS'],
  [MILLISECOND, 'MILLIS'],
]);

const unknownField = (): never => {
  throw new Refusal('that field of a Calendar is not supported here.');
};

/** Days and longer units move by the clock on the wall, and shorter ones by the time that passes. */
export function plusInJvmZone(date: Date, count: number, unit: string): Date {
  if (count === 0 || /^(?:HOURS|MINUTES|SECONDS|MILLIS)$/.test(unit)) return plus(date, count, unit);
  const wall = plus(wallOfDate(date), count, unit);
  const moved = dateOfWall(wall);
  if (+wallOfDate(moved) === +wall && +moved === +momentOf(wall, JVM_ZONE)) return moved;
  throw new Refusal('the result is a time that the clocks skip or repeat.');
}

/** The time on the same day, in milliseconds after midnight. */
export const atTimeInJvmZone = (date: Date, time: number): Date =>
  dateOfWall(later(midnightOf(wallOfDate(date)), time));

/** Java's class of this name. */
export class Calendar {
  #time = new Date();
  /** The settable fields, once one is set. Java works out the time only when it is asked for. */
  #set: number[] | undefined;

  get time(): Date {
    if (this.#set) {
      const [year = 0, month = 0, day = 0, hour = 0, minute = 0, second = 0, millisecond = 0] = this.#set;
      this.time = dateOfWall(
        later(dayAt(year, month + 1, day), ((hour * 60 + minute) * 60 + second) * 1000 + millisecond),
      );
    }
    return this.#time;
  }

  set time(date: Date) {
    [this.#time, this.#set] = [new Date(date), undefined];
  }

  get(field: number): number {
    const wall = wallOfDate(this.time);
    if (field === DAY_OF_WEEK) return wall.getUTCDay() + 1;
    const time = new Date(timeOfDay(wall));
    const all = [
      wall.getUTCFullYear(),
      wall.getUTCMonth(),
      wall.getUTCDate(),
      time.getUTCHours(),
      time.getUTCMinutes(),
      time.getUTCSeconds(),
      time.getUTCMilliseconds(),
    ];
    return all[SETTABLE.indexOf(field)] ?? unknownField();
  }

  set(field: number, value: number): void {
    if (!SETTABLE.includes(field)) unknownField();
    this.#set ??= SETTABLE.map((each) => this.get(each));
    this.#set[SETTABLE.indexOf(field)] = value;
  }
}

export const calendars = javaClass(
  'java.util.Calendar',
  {
    getInstance: method('static (): Calendar', () => new Calendar()),
    getTime: method('(): Date', ({ time }: Calendar) => new Date(time)),
    getTimeInMillis: method('(): long', ({ time }: Calendar) => BigInt(+time)),
    setTime: method('(Date): void', (calendar: Calendar, date: Date) => void (calendar.time = date)),
    setTimeInMillis: method(
      '(long): void',
      (calendar: Calendar, milliseconds: bigint) => void (calendar.time = dateAt(milliseconds)),
    ),
    get: method('(int): int', (calendar: Calendar, at: number) => calendar.get(at)),
    set: method('(int, int): void', (calendar: Calendar, at: number, value: number) => calendar.set(at, value)),
    getActualMaximum: method('(int): int', ({ time }: Calendar, at: number) =>
      at === DATE ? lengthOfMonth(wallOfDate(time)) : unknownField(),
    ),
    add: method('(int, int): void', (calendar: Calendar, at: number, count: number) => {
      if (count !== 0) calendar.time = plusInJvmZone(calendar.time, count, UNITS.get(at) ?? unknownField());
    }),
  },
  fields('int', FIELDS),
);
