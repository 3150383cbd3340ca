import { Fault } from '../../jvm/faults';
import { long, unbox } from '../../jvm/values/boxes';
import { describe, kindOf } from '../../jvm/values/kinds';
import { toInt } from '../../jvm/values/numbers';
import { methodTable } from './table';

export function dateArgument(value: unknown): Date {
  if (kindOf(unbox(value)) !== 'date') throw new Fault(`expected a Date, found ${describe(value)}.`);
  return unbox(value) as Date;
}

const since = (date: Date, other: unknown): number => date.getTime() - dateArgument(other).getTime();

function plusDays(date: Date, days: number): Date {
  const moved = new Date(date);
  moved.setDate(date.getDate() + days);
  return moved;
}

function asLong(value: number): unknown {
  if (Number.isNaN(value)) throw new Fault('the Date is invalid.');
  return long(BigInt(value));
}

/** For a java.util.Date, and for a Date of no declared class, which may also be a LocalDateTime or an Instant. */
export const DATE_METHODS = methodTable<Date>({
  getTime: (date) => asLong(date.getTime()),
  toEpochMilli: (date) => asLong(date.getTime()),
  getEpochSecond: (date) => asLong(Math.floor(date.getTime() / 1000)),
  toInstant: (date) => date,
  before: (date, other) => since(date, other) < 0,
  after: (date, other) => since(date, other) > 0,
  isBefore: (date, other) => since(date, other) < 0,
  isAfter: (date, other) => since(date, other) > 0,
  isEqual: (date, other) => since(date, other) === 0,
  compareTo: (date, other) => Math.sign(since(date, other)),
  getYear: (date) => date.getFullYear() - 1900,
  getMonth: (date) => date.getMonth(),
  getMonthValue: (date) => date.getMonth() + 1,
  getDate: (date) => date.getDate(),
  getDayOfMonth: (date) => date.getDate(),
  getDay: (date) => date.getDay(),
  getHours: (date) => date.getHours(),
  getHour: (date) => date.getHours(),
  getMinutes: (date) => date.getMinutes(),
  getMinute: (date) => date.getMinutes(),
  getSeconds: (date) => date.getSeconds(),
  getSecond: (date) => date.getSeconds(),
  plusDays: (date, days) => plusDays(date, toInt(days)),
  minusDays: (date, days) => plusDays(date, -toInt(days)),
});
