import { scalarType } from '../../types/built-in-types';
import { localDateTimeText, localTimeText, offsetDateTimeText } from '../../types/java-time';
import type { JavaType } from '../../types/java-type';
import type { TimeZone } from '../../types/time-zone';
import { formatDay, formatTimeOfDay } from '../../types/timestamps';
import { Box } from './box';
import { TextBox } from './boxes';

export const LOCAL_DATE = scalarType('java.time.LocalDate');
export const LOCAL_TIME = scalarType('java.time.LocalTime');
export const LOCAL_DATE_TIME = scalarType('java.time.LocalDateTime');
export const INSTANT = scalarType('java.time.Instant');

/** `2024-02-29`. `zone` is where a time of that day would be. */
export class LocalDate extends TextBox {
  readonly type = LOCAL_DATE;

  constructor(
    value: string,
    readonly zone: TimeZone,
  ) {
    super(value);
  }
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
