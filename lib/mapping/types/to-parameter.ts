import { types } from 'node:util';
import { ConversionError } from '../../base/errors';
import { describeValue, isCollection } from '../../base/support/values';
import { isLocalDate, isLocalTime } from '../../jvm/time/java-time';
import type { TimeZone } from '../../jvm/time/time-zone';
import { formatDay, formatTimeOfDay, parseTimestamp } from '../../jvm/time/timestamps';
import { isDecimalText } from '../../jvm/types/decimal-text';
import { isCollectionType, type JavaType, type ScalarType } from '../../jvm/types/java-type';
import { inputAs, misfitOf } from './input';
import { dateOfJson } from './input-dates';
import { arrayParameter, naturalParameter, NULL_PARAMETER, type Parameter, type ParameterType } from './parameter';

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

/** What JavaScript makes of a missing or mistaken value when it wants text. */
const ACCIDENTS: ReadonlySet<unknown> = new Set(['undefined', 'NaN', 'Infinity', '-Infinity', '[object Object]']);
const NUMBERS: ReadonlySet<ParameterType | undefined> = new Set(['int', 'long', 'float', 'double', 'decimal'] as const);

/**
 * Types a value as its declared class, or else as the usual class of its `jdbcType`. A value that is not of its declared
 * class is converted or refused. No object ever reaches a driver to be spelt out as SQL.
 */
export function toParameter(
  given: unknown,
  type: JavaType | undefined,
  jdbcType: string | undefined,
  zone: TimeZone,
): Parameter {
  if (given === null || given === undefined) return nullParameter(jdbcType);
  const scalar = type?.kind === 'scalar' && type.scalar !== 'any' ? type : undefined;
  const usual = jdbcType === undefined ? undefined : BY_JDBC_TYPE.get(jdbcType);
  const value = scalar && !scalar.presumed ? declaredInput(given, scalar, zone) : given;
  if (typeof value === 'object' && isCollection(value))
    return toArray(value, isCollectionType(type) ? type.element : undefined, zone, 1);
  if (!scalar || scalar.presumed) {
    const guarded = underWeakType(value, scalar, jdbcType, usual, zone);
    if (guarded) return guarded;
  }
  const declared = type && fits(value, type) ? BY_JAVA_TYPE.get(type.name) : undefined;
  // MyBatis binds a java.util.Date as a timestamp, unless the jdbcType is DATE or TIME.
  const wanted = declared ?? (type?.name === 'java.util.Date' && usual === 'offsetDateTime' ? undefined : usual);
  if (typeof value !== 'string') return asParameter(value, wanted, zone);
  const moment = scalar?.scalar === 'instant' ? fromClockText(value, wanted, zone) : undefined;
  return moment ?? fromText(value, wanted, declared !== undefined, zone) ?? { type: 'string', value };
}

function declaredInput(value: unknown, type: ScalarType, zone: TimeZone): unknown {
  const converted = inputAs(value, type, zone);
  if (converted === undefined) throw new ConversionError(misfitOf(value, type));
  return converted;
}

/**
 * A `jdbcType`, and some `parameterType`s, are often wrong in mappers that work. So they convert and refuse only where
 * the value would go wrong whichever type is the true one.
 */
function underWeakType(
  value: unknown,
  type: ScalarType | undefined,
  jdbcType: string | undefined,
  usual: ParameterType | undefined,
  zone: TimeZone,
): Parameter | undefined {
  if (!type && jdbcType === undefined) return undefined;
  if (type?.isChecked && isOfAnotherKind(value, type)) throw new ConversionError(misfitOf(value, type));
  const saysText = jdbcType === undefined ? type?.scalar === 'string' : usual === 'string';
  if (saysText && typeof value === 'boolean') return { type: 'boolean', value, mayBeText: true };
  if (saysText && jdbcType === undefined && typeof value === 'number' && Number.isSafeInteger(value))
    return { type: (value | 0) === value ? 'int' : 'long', value, mayBeText: true };
  if (typeof value !== 'string') return undefined;
  if (ACCIDENTS.has(value) && NUMBERS.has(usual ?? BY_JAVA_TYPE.get(type?.name ?? '')))
    throw new ConversionError('it is text that is no number. Pass a number, or null for no value');
  const date = jdbcType?.startsWith('TIMESTAMP') ? dateOfJson(value, zone) : undefined;
  return date && fromDate(date, usual, zone);
}

function isOfAnotherKind(value: unknown, { scalar }: ScalarType): boolean {
  if (typeof value === 'boolean') return true;
  return scalar !== 'string' && typeof value === 'string' && !isDecimalText(value.trim());
}

/** PostgreSQL, which alone has arrays, takes six dimensions. */
const MAX_DIMENSIONS = 6;

function toArray(items: Iterable<unknown>, type: JavaType | undefined, zone: TimeZone, depth: number): Parameter {
  if (depth > MAX_DIMENSIONS) throw new ConversionError(`it is an array that is more than ${MAX_DIMENSIONS} deep`);
  const inner = isCollectionType(type) ? type.element : type;
  return arrayParameter(
    Array.from(items, (item) =>
      isCollection(item) ? toArray(item, inner, zone, depth + 1) : toParameter(item, type, undefined, zone),
    ),
  );
}

/**
 * Text with no offset stands for what the data source's clocks show. It stays text where a Date could not hold it: with
 * microseconds, or in the hour that clocks skip.
 */
function fromClockText(text: string, wanted: ParameterType | undefined, zone: TimeZone): Parameter | undefined {
  const date = parseTimestamp(text, zone);
  if (!date) return undefined;
  // A day alone keeps its spelling, since SQL compares it with date(made) as often as with made.
  if (isLocalDate(text)) return { type: 'sqlDate', value: text, instant: date.getTime() };
  const spaced = text.replace('T', ' ');
  return zone.format(date).startsWith(spaced) ? fromDate(date, wanted, zone) : { type: 'string', value: spaced };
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
      return value.length <= 20 && WHOLE.test(value) ? fromNumber(BigInt(value), wanted) : undefined;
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
      if (isWhole) return { type: wanted, value };
      // As text, MySQL would compare an unsigned id past 2^63 with its neighbours as a double.
      return typeof value === 'bigint' ? naturalParameter(value) : undefined;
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
