import { localDateTimeText, localTimeText, offsetDateTimeText } from '../time/java-time';
import type { TimeZone } from '../time/time-zone';
import { formatDay, formatTimeOfDay } from '../time/timestamps';
import { scalarType } from '../types/built-in-types';
import type { EnumType, JavaType } from '../types/java-type';
import { Box } from './box';
import { TextBox } from './boxes';

export const LOCAL_DATE = scalarType('java.time.LocalDate');
export const LOCAL_TIME = scalarType('java.time.LocalTime');
export const LOCAL_DATE_TIME = scalarType('java.time.LocalDateTime');
export const ZONED_DATE_TIME = scalarType('java.time.ZonedDateTime');
export const INSTANT = scalarType('java.time.Instant');

const enumOf = (name: string, constants: string): EnumType => ({ kind: 'enum', name, constants: constants.split(' ') });
export const DAY_OF_WEEK = enumOf('java.time.DayOfWeek', 'MONDAY TUESDAY WEDNESDAY THURSDAY FRIDAY SATURDAY SUNDAY');
export const MONTH = enumOf(
  'java.time.Month',
  'JANUARY FEBRUARY MARCH APRIL MAY JUNE JULY AUGUST SEPTEMBER OCTOBER NOVEMBER DECEMBER',
);

/** `2024-02-29`. */
export class LocalDate extends TextBox {
  readonly type = LOCAL_DATE;
}

/** `08:30:00`, which Java prints as `08:30`. */
export class LocalTime extends TextBox {
  readonly type = LOCAL_TIME;

  override toString(): string {
    return localTimeText(this.value);
  }
}

/** A Date of any class but java.util.Date. Its day and time are those of `zone`, as they are for the database. */
export class Moment extends Box {
  constructor(
    readonly plain: Date,
    readonly type: JavaType,
    readonly zone: TimeZone,
  ) {
    super();
  }

  toString(): string {
    const { plain, zone } = this;
    switch (this.type.name) {
      case LOCAL_DATE_TIME.name:
        return localDateTimeText(plain, zone);
      case INSTANT.name:
        return plain.toISOString().replace('.000', '');
      case 'java.sql.Timestamp':
        return zone.format(plain).replace(/0{1,2}$/, '');
      case 'java.sql.Date':
        return formatDay(plain, zone);
      case 'java.sql.Time':
        return formatTimeOfDay(plain, zone).slice(0, 8);
      default:
        return offsetDateTimeText(plain, zone);
    }
  }
}
