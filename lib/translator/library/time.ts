import type { Library, Methods } from './table';

/** `plusDays`, `minusDays` and their like. */
function shifts(holder: string, units: string): Methods {
  return Object.fromEntries(
    units.split(' ').flatMap((unit) => [
      [`plus${unit}(long): S`, `@${holder}.plus($0, Number($1), '${unit.toLowerCase()}')`],
      [`minus${unit}(long): S`, `@${holder}.plus($0, -Number($1), '${unit.toLowerCase()}')`],
    ]),
  );
}

/** Dates and times. A LocalDateTime is a Date in the process's time zone, and a LocalDate is text. */
export const TIME: Library = {
  'java.lang.System': { 'static currentTimeMillis(): long': 'Date.now()' },
  Date: {
    'new(): S': 'new Date()',
    'new(long): S': 'new Date(Number($1))',
    'getTime(): long': '$0.getTime()',
    'before(Date): boolean': '$0.getTime() < $1.getTime()',
    'after(Date): boolean': '$0.getTime() > $1.getTime()',
    'toInstant(): Instant': 'new Date($0.getTime())',
  },
  Timestamp: { 'new(long): S': 'new Date(Number($1))' },
  Instant: {
    'static now(): Instant': 'new Date()',
    'static ofEpochMilli(long): Instant': 'new Date(Number($1))',
    'toEpochMilli(): long': '$0.getTime()',
  },
  'Instant LocalDateTime': {
    'isBefore(S): boolean': '$0.getTime() < $1.getTime()',
    'isAfter(S): boolean': '$0.getTime() > $1.getTime()',
  },
  LocalDateTime: {
    'static now(): LocalDateTime': 'new Date()',
    'toLocalDate(): LocalDate': '@dateTime.toLocalDate($0)',
    'getYear(): int': '$0.getFullYear()',
    'getMonthValue(): int': '$0.getMonth() + 1',
    'getDayOfMonth(): int': '$0.getDate()',
    ...shifts('dateTime', 'Years Months Weeks Days Hours Minutes Seconds'),
  },
  LocalDate: {
    'static now(): LocalDate': '@localDate.now()',
    'static parse(String): LocalDate': '@localDate.of($1)',
    'atStartOfDay(): LocalDateTime': '@localDate.atStartOfDay($0)',
    'isBefore(S): boolean': '@localDate.of($0) < @localDate.of($1)',
    'isAfter(S): boolean': '@localDate.of($0) > @localDate.of($1)',
    ...shifts('localDate', 'Years Months Weeks Days'),
  },
  'cn.hutool.core.date.LocalDateTimeUtil': {
    'static now(): LocalDateTime': 'new Date()',
    'static of(long): LocalDateTime': 'new Date(Number($1))',
    'static beginOfDay(LocalDateTime): LocalDateTime': '@dateTime.startOfDay($1)',
    'static endOfDay(LocalDateTime): LocalDateTime': '@dateTime.endOfDay($1)',
    'static toEpochMilli(LocalDateTime): long': '$1.getTime()',
  },
};
