import { types } from 'node:util';
import { ConversionError } from '../errors';
import { describeValue, isCollection } from '../support/values';
import { isDecimalText } from './decimal-text';
import { isLocalDate, isLocalTime } from './java-time';
import { isCollectionType, type JavaType } from './java-type';
import { arrayParameter, naturalParameter, NULL_PARAMETER, type Parameter, type ParameterType } from './parameter';
import type { TimeZone } from './time-zone';
import { formatDay, formatTimeOfDay, parseTimestamp } from './timestamps';

function table(entries: Partial<Record<ParameterType, string>>): ReadonlyMap<string, ParameterType> {
  return new Map(
    Object.entries(entries).flatMap(([type, names]) => names.split(' ').map((name) => [name, type as ParameterType])),
  );
}

/** How MyBatis's handler for each class binds it. java.util.Date is missing, since there the `jdbcType` decides. */
const BY_JAVA_TYPE = table({
  byte: 'java.lang.Byte',
  short: 'java.lang.Short',
  int: 'java.lang.Integer java.time.Year java.time.Month',
  long: 'java.lang.Long',
  float: 'java.lang.Float',
  double: 'java.lang.Double',
  decimal: 'java.math.BigDecimal java.math.BigInteger',
  boolean: 'java.lang.Boolean',
  string: 'java.lang.String java.lang.Character java.io.Reader java.time.YearMonth',
  uuid: 'java.util.UUID',
  timestamp: 'java.sql.Timestamp java.time.Instant',
  localDateTime: 'java.time.LocalDateTime',
  offsetDateTime: 'java.time.OffsetDateTime java.time.ZonedDateTime',
  localDate: 'java.time.LocalDate',
  localTime: 'java.time.LocalTime',
  offsetTime: 'java.time.OffsetTime',
  sqlDate: 'java.sql.Date java.time.chrono.JapaneseDate',
  sqlTime: 'java.sql.Time',
});

/** The usual class of each JDBC type. */
const BY_JDBC_TYPE = table({
  int: 'INTEGER SMALLINT TINYINT',
  long: 'BIGINT',
  float: 'REAL',
  double: 'DOUBLE FLOAT',
  decimal: 'DECIMAL NUMERIC',
  string: 'VARCHAR CHAR LONGVARCHAR CLOB NVARCHAR NCHAR LONGNVARCHAR NCLOB',
  offsetDateTime: 'TIMESTAMP_WITH_TIMEZONE',
  offsetTime: 'TIME_WITH_TIMEZONE',
  sqlDate: 'DATE',
  sqlTime: 'TIME',
});

const WHOLE = /^(?:0|-?[1-9]\d*)$/;
const OFFSET_TIME = /^\d\d:\d\d(?::\d\d(?:\.\d{1,9})?)?(?:Z|[+-]\d\d(?::\d\d)?)$/;
const UUID = /^[\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12}$/i;

/**
 * Types a value as its declared class, or else as the usual class of its `jdbcType`. A value that can't be of that class
 * goes as what it is, so that nothing is rounded or cut. No object ever reaches a driver to be spelt out as SQL.
 */
export function toParameter(
  value: unknown,
  type: JavaType | undefined,
  jdbcType: string | undefined,
  zone: TimeZone,
): Parameter {
  if (value === null || value === undefined) return nullParameter(jdbcType);
  const declared = type && fits(value, type) ? BY_JAVA_TYPE.get(type.name) : undefined;
  if (typeof value === 'object' && isCollection(value)) {
    const element = isCollectionType(type) ? type.element : undefined;
    return arrayParameter(Array.from(value, (item) => toParameter(item, element, undefined, zone)));
  }
  if (declared) return asParameter(value, declared, zone);
  const usual = jdbcType === undefined ? undefined : BY_JDBC_TYPE.get(jdbcType);
  if (typeof value === 'string') return fromText(value, usual, false, zone) ?? { type: 'string', value };
  // MyBatis binds a java.util.Date as a timestamp, unless the jdbcType is DATE or TIME.
  return asParameter(value, type?.name === 'java.util.Date' && usual === 'offsetDateTime' ? undefined : usual, zone);
}

/** A type that is only presumed counts for the values that a select would give for it. */
function fits(value: unknown, type: JavaType): boolean {
  if (type.kind !== 'scalar' || !type.presumed) return true;
  if (typeof value !== 'string') return type.scalar !== 'string' && typeof value !== 'object';
  if (type.scalar === 'long') return !Number.isSafeInteger(Number(value));
  return type.scalar !== 'integer' && type.scalar !== 'float';
}

/** The value as a parameter of the `wanted` type, or else of its natural one. */
export function asParameter(value: unknown, wanted: ParameterType | undefined, zone: TimeZone): Parameter {
  switch (typeof value) {
    case 'string':
      return fromText(value, wanted, true, zone) ?? { type: 'string', value };
    case 'number':
    case 'bigint':
      return fromNumber(value, wanted) ?? naturalParameter(value);
    case 'boolean':
      return { type: 'boolean', value };
  }
  if (value === null || value === undefined) return NULL_PARAMETER;
  if (types.isDate(value)) return fromDate(value, wanted, zone);
  if (types.isUint8Array(value)) return { type: 'bytes', value: Buffer.from(value) };
  if (isCollection(value)) return toParameter(value, undefined, undefined, zone);
  const advice = types.isPromise(value) ? 'Await it first' : 'Name one of its properties, or give it a typeHandler';
  throw new ConversionError(`it is ${describeValue(value)}, which has no SQL type. ${advice}`);
}

export function nullParameter(jdbcType: string | undefined): Parameter {
  return jdbcType === undefined ? NULL_PARAMETER : { type: 'null', value: null, jdbcType };
}

function fromText(
  value: string,
  wanted: ParameterType | undefined,
  isDeclared: boolean,
  zone: TimeZone,
): Parameter | undefined {
  switch (wanted) {
    case 'byte':
    case 'short':
    case 'int':
    case 'long':
      // No number spells itself '007'. That is a code, which must keep its zeros.
      return WHOLE.test(value) ? fromNumber(BigInt(value), wanted) : undefined;
    case 'float':
    case 'double':
      if (!isDecimalText(value)) return undefined;
      return isDeclared || value.length <= 15 ? { type: wanted, value: Number(value) } : { type: 'decimal', value };
    case 'decimal':
      return isDecimalText(value) ? { type: wanted, value } : undefined;
    case 'boolean':
      return value === 'true' || value === 'false' ? { type: wanted, value: value === 'true' } : undefined;
    case 'other':
      return { type: wanted, value };
    case 'uuid':
      return UUID.test(value) ? { type: wanted, value } : undefined;
    case 'sqlDate': {
      const midnight = isDeclared && isLocalDate(value) ? parseTimestamp(value, zone) : undefined;
      return midnight
        ? { type: wanted, value, instant: midnight.getTime() }
        : fromText(value, 'localDate', false, zone);
    }
    case 'sqlTime': {
      const moment = isDeclared && isLocalTime(value) ? parseTimestamp(`1970-01-01 ${value}`, zone) : undefined;
      return moment ? { type: wanted, value, instant: moment.getTime() } : fromText(value, 'localTime', false, zone);
    }
    case 'localDate':
      return isLocalDate(value) ? { type: wanted, value } : undefined;
    case 'localTime':
      return isLocalTime(value) ? { type: wanted, value } : undefined;
    case 'offsetTime':
      return OFFSET_TIME.test(value) ? { type: wanted, value } : undefined;
    default:
      return undefined;
  }
}

function fromNumber(value: number | bigint, wanted: ParameterType | undefined): Parameter | undefined {
  const number = Number(value);
  const isWhole = Number.isSafeInteger(number);
  switch (wanted) {
    case 'byte':
    case 'short':
    case 'int': {
      const limit = wanted === 'byte' ? 2 ** 7 : wanted === 'short' ? 2 ** 15 : 2 ** 31;
      return isWhole && number >= -limit && number < limit ? { type: wanted, value: number } : undefined;
    }
    case 'long':
      // As a double it would equal its neighbours, and as a long it may be one of them.
      if (typeof value === 'number' && Number.isInteger(value) && !isWhole) {
        throw new ConversionError(
          'it is a Long past 2^53, where a number loses its last digits. Pass it as a bigint or a string',
        );
      }
      return isWhole || (typeof value === 'bigint' && BigInt.asIntN(64, value) === value)
        ? { type: wanted, value }
        : undefined;
    case 'float':
    case 'double':
      return typeof value === 'number' || isWhole ? { type: wanted, value: number } : undefined;
    case 'decimal':
      return typeof value === 'bigint' || Number.isFinite(value) ? { type: wanted, value } : undefined;
    case 'string':
      return { type: wanted, value: String(value) };
    default:
      return undefined;
  }
}

function fromDate(date: Date, wanted: ParameterType | undefined, zone: TimeZone): Parameter {
  const instant = date.getTime();
  if (Number.isNaN(instant)) throw new ConversionError('it is an invalid Date');
  switch (wanted) {
    case 'sqlDate':
      return { type: wanted, value: formatDay(date, zone), instant };
    case 'sqlTime':
      return { type: wanted, value: formatTimeOfDay(date, zone), instant };
    case 'localDate':
      return { type: wanted, value: formatDay(date, zone) };
    case 'localTime':
    case 'offsetTime':
      return { type: 'localTime', value: formatTimeOfDay(date, zone) };
    default: {
      const type = wanted === 'localDateTime' || wanted === 'offsetDateTime' ? wanted : 'timestamp';
      // A copy, since the caller may change its own while the call waits.
      return { type, value: new Date(instant) };
    }
  }
}
