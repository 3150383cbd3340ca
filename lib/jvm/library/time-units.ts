import { Refusal } from '../faults';
import { unbox } from '../values/boxes';
import { formatWall } from '../values/date-format';
import { DAY_OF_WEEK, MONTH, type LocalDate, type Moment } from '../values/temporals';
import { DAY, lengthOf, unitsBetween } from '../values/wall-clock';
import { constants, fields, javaClass, method } from './java-class';
import { BASIC_ISO_DAY, formatDay, ISO_DAY, offsetOf, wallOfDay, wallOfMoment, wholeDays } from './time';

/** A formatter is its pattern. */
export const dateTimeFormatter = javaClass(
  'java.time.format.DateTimeFormatter',
  {
    ofPattern: method('static (String): DateTimeFormatter', (pattern: string) => pattern, '$1|sure'),
    formatDay: method('format(LocalDate): String', (pattern: string, day: LocalDate) => formatDay(day, pattern)),
    format: method('(LocalDateTime): String', (pattern: string, moment: Moment) =>
      formatWall(wallOfMoment(moment), pattern),
    ),
  },
  fields('DateTimeFormatter', { ISO_LOCAL_DATE: ISO_DAY, BASIC_ISO_DATE: BASIC_ISO_DAY }),
);

function checkedOffset(offset: string): string {
  offsetOf(offset);
  return offset;
}

export const zoneOffset = javaClass(
  'java.time.ZoneOffset',
  {
    of: method('static (String): ZoneOffset', checkedOffset),
    ofHours: method('static (int): ZoneOffset', (hours: number) =>
      checkedOffset(hours < 0 ? String(hours) : `+${hours}`),
    ),
  },
  fields('ZoneOffset', { UTC: 'Z' }),
);

/** The system's is the only zone that code can name, so methods that take one don't look at it. */
export const zoneId = javaClass('java.time.ZoneId', {
  systemDefault: method('static (): ZoneId', () => 'system', "'system'"),
  of: method('static (String): ZoneId', (name: string) => {
    if (name === new Intl.DateTimeFormat().resolvedOptions().timeZone) return 'system';
    throw new Refusal("the zone is not the system's.");
  }),
});

const valueIn = (names: readonly string[]) =>
  method('(): int', (name: string) => names.indexOf(String(unbox(name))) + 1);

export const dayOfWeek = javaClass(
  'java.time.DayOfWeek',
  { getValue: valueIn(DAY_OF_WEEK.constants) },
  constants('DayOfWeek', DAY_OF_WEEK.constants),
);
export const month = javaClass(
  'java.time.Month',
  { getValue: valueIn(MONTH.constants) },
  constants('Month', MONTH.constants),
);

export const chronoUnit = javaClass(
  'java.time.temporal.ChronoUnit',
  {
    betweenDays: method('between(LocalDate, LocalDate): long', (unit: string, start: LocalDate, end: LocalDate) =>
      BigInt(unitsBetween(wallOfDay(start), wallOfDay(end), wholeDays(unit))),
    ),
    between: method('(LocalDateTime, LocalDateTime): long', (unit: string, start: Moment, end: Moment) =>
      BigInt(unitsBetween(wallOfMoment(start), wallOfMoment(end), unit)),
    ),
  },
  constants('ChronoUnit', ['MILLIS', 'SECONDS', 'MINUTES', 'HOURS', 'DAYS', 'WEEKS', 'MONTHS', 'YEARS']),
);

const LONGEST = 2n ** 63n - 1n;

/** As in Java, a count that does not fit stops at the longest. */
const convertTo = (wanted: string) =>
  method('(long): long', (unit: string, count: bigint) => {
    const converted = (count * BigInt(lengthOf(unit))) / BigInt(lengthOf(wanted));
    return converted > LONGEST ? LONGEST : converted < -LONGEST ? -LONGEST - 1n : converted;
  });

export const timeUnit = javaClass(
  'java.util.concurrent.TimeUnit',
  {
    toMillis: convertTo('MILLIS'),
    toSeconds: convertTo('SECONDS'),
    toMinutes: convertTo('MINUTES'),
    toHours: convertTo('HOURS'),
    toDays: convertTo('DAYS'),
  },
  constants('TimeUnit', ['MILLISECONDS', 'SECONDS', 'MINUTES', 'HOURS', 'DAYS']),
);

/** Java's class of this name. */
export class Duration {
  constructor(readonly milliseconds: number) {
    if (!Number.isSafeInteger(milliseconds)) throw new Refusal('the duration is longer than 285,000 years.');
  }
}

const durationOf = (length: number) =>
  method('static (long): Duration', (count: bigint) => new Duration(Number(count) * length));
const secondsOf = ({ milliseconds }: Duration): bigint => BigInt(Math.floor(milliseconds / 1000));
const countOf = (seconds: number) => method('(): long', (duration: Duration) => secondsOf(duration) / BigInt(seconds));

export const duration = javaClass('java.time.Duration', {
  between: method(
    'static (LocalDateTime, LocalDateTime): Duration',
    (start: Moment, end: Moment) => new Duration(+wallOfMoment(end) - +wallOfMoment(start)),
  ),
  betweenInstants: method(
    'static between(Instant, Instant): Duration',
    (start: Moment, end: Moment) => new Duration(+end.plain - +start.plain),
  ),
  ofDays: durationOf(DAY),
  ofHours: durationOf(3_600_000),
  ofMinutes: durationOf(60_000),
  ofSeconds: durationOf(1000),
  ofMillis: durationOf(1),
  toDays: countOf(86_400),
  toHours: countOf(3600),
  toMinutes: countOf(60),
  toSeconds: method('toSeconds getSeconds(): long', secondsOf),
  toMillis: method('(): long', ({ milliseconds }: Duration) => BigInt(milliseconds)),
  isNegative: method('(): boolean', ({ milliseconds }: Duration) => milliseconds < 0),
  isZero: method('(): boolean', ({ milliseconds }: Duration) => milliseconds === 0),
  abs: method('(): Duration', ({ milliseconds }: Duration) => new Duration(Math.abs(milliseconds))),
});
