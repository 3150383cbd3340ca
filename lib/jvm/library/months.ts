import { localTimeZone } from '../time/zone';
import { unbox } from '../values/boxes';
import { formatWall } from '../values/date-format';
import { MONTH, type LocalDate, type Moment } from '../values/temporals';
import * as clock from '../values/wall-clock';
import { javaClass, method } from './java-class';
import { checkLetters, countOf, dayOf, readWall, wallOfDay, wallOfMoment } from './time';

/** Java's class of this name. */
export class YearMonth {
  /** Midnight of its first day. */
  readonly start: Date;

  constructor(wall: clock.Wall) {
    this.start = clock.checked(clock.dayAt(wall.getUTCFullYear(), wall.getUTCMonth() + 1, 1));
  }

  toString(): string {
    return this.start.toISOString().slice(0, 7);
  }
}

const moved = (unit: string, sign: number) =>
  method(
    '(long): S',
    ({ start }: YearMonth, count: bigint) => new YearMonth(clock.plus(start, sign * countOf(count), unit)),
  );

const dayIn = ({ start }: YearMonth, day: number): LocalDate =>
  dayOf(clock.existingDay(start.getUTCFullYear(), start.getUTCMonth() + 1, day));

export const yearMonth = javaClass('java.time.YearMonth', {
  now: method('static (): YearMonth', () => new YearMonth(clock.wallOf(new Date(), localTimeZone()))),
  of: method(
    'static (int, int): YearMonth',
    (year: number, month: number) => new YearMonth(clock.existingDay(year, month, 1)),
  ),
  ofMonth: method(
    'static of(int, Month): YearMonth',
    (year: number, month: string) =>
      new YearMonth(clock.existingDay(year, MONTH.constants.indexOf(String(unbox(month))) + 1, 1)),
  ),
  ofDay: method('static from(LocalDate): YearMonth', (day: LocalDate) => new YearMonth(wallOfDay(day))),
  ofMoment: method('static from(LocalDateTime): YearMonth', (moment: Moment) => new YearMonth(wallOfMoment(moment))),
  parse: method(
    'static (String): YearMonth; static (String, DateTimeFormatter): YearMonth',
    (text: string, pattern?: string) => new YearMonth(readWall(text, pattern ?? 'yyyy-MM', 'yM')),
  ),
  plusMonths: moved('MONTHS', 1),
  minusMonths: moved('MONTHS', -1),
  plusYears: moved('YEARS', 1),
  minusYears: moved('YEARS', -1),
  getYear: method('(): int', ({ start }: YearMonth) => start.getUTCFullYear()),
  getMonthValue: method('(): int', ({ start }: YearMonth) => start.getUTCMonth() + 1),
  lengthOfMonth: method('(): int', ({ start }: YearMonth) => clock.lengthOfMonth(start)),
  atDay: method('(int): LocalDate', dayIn),
  atEndOfMonth: method('(): LocalDate', (month: YearMonth) => dayIn(month, clock.lengthOfMonth(month.start))),
  isBefore: method('(S): boolean', (a: YearMonth, b: YearMonth) => a.start < b.start),
  isAfter: method('(S): boolean', (a: YearMonth, b: YearMonth) => a.start > b.start),
  format: method('(DateTimeFormatter): String', ({ start }: YearMonth, pattern: string) =>
    formatWall(start, checkLetters(pattern, /[dHhmsS]/)),
  ),
  text: method('toString(): String', (month: YearMonth) => month.toString()),
});

/** Java's class of this name. */
export class Period {
  constructor(
    readonly totalMonths: number,
    readonly days: number,
  ) {}
}

function periodBetween(first: LocalDate, last: LocalDate): Period {
  const [start, end] = [wallOfDay(first), wallOfDay(last)];
  const months = clock.unitsBetween(start, end, 'MONTHS');
  if (end >= start) return new Period(months, clock.unitsBetween(clock.plus(start, months, 'MONTHS'), end, 'DAYS'));
  const days = end.getUTCDate() - start.getUTCDate();
  return new Period(months, days > 0 ? days - clock.lengthOfMonth(end) : days);
}

export const period = javaClass('java.time.Period', {
  between: method('static (LocalDate, LocalDate): Period', periodBetween),
  getYears: method('(): int', ({ totalMonths: months }: Period) => (months / 12) | 0),
  getMonths: method('(): int', ({ totalMonths: months }: Period) => (months % 12) | 0),
  getDays: method('(): int', ({ days }: Period) => days),
  toTotalMonths: method('(): long', ({ totalMonths: months }: Period) => BigInt(months)),
});
