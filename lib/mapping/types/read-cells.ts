import { types } from 'node:util';
import { ConversionError } from '../../base/errors';
import type { BigIntegers } from '../../base/settings/settings';
import { describeValue, isArray } from '../../base/support/values';
import { TimeZone } from '../../jvm/time/time-zone';
import { formatDay, formatTimeOfDay, parseTimestamp } from '../../jvm/time/timestamps';
import { decimalText, isDecimalText, shortestFloat } from '../../jvm/types/decimal-text';
import type { ScalarKind, ScalarType } from '../../jvm/types/java-type';
import type { Column, ColumnKind } from './columns';

export interface ConversionContext {
  readonly timeZone: TimeZone;
  readonly bigIntegers: BigIntegers;
  /** The database reads text as the type beside it, or fails. */
  readonly parsesText?: boolean | undefined;
}

/** Converts a cell that is not null, unless it `readsNull`. Where a reader is undefined, the cell is already right. */
export type CellReader = ((cell: unknown) => unknown) & { readonly readsNull?: boolean | undefined };

/** Gives undefined for a cell that it can't convert. */
type Conversion = (cell: unknown, context: ConversionContext) => unknown;

const NUMBER = /^[+-]?(\d+(?:\.\d*)?|\.\d+)(e[+-]?\d+)?$/i;
const TIME = /^-?\d+:\d\d/;
const TIME_OF_DAY = /^\d+:\d\d/;
const ZONELESS_TIMESTAMP = /^[\d-]+[ T][\d:.]+$/;
const UTC = TimeZone.named('UTC')!;
const DAY = 86_400_000;
const [JULIAN_YEAR_0, JULIAN_1970, JULIAN_YEAR_10000] = [1_721_059.5, 2_440_587.5, 5_373_484.5];
const TRUTH = new Map([
  ...['true', 't', 'yes', 'y', 'on'].map((word) => [word, true] as const),
  ...['false', 'f', 'no', 'n', 'off', ''].map((word) => [word, false] as const),
]);

function toText(cell: unknown): string {
  if (typeof cell === 'string') return cell;
  if (typeof cell === 'boolean') return cell ? 't' : 'f';
  if (types.isUint8Array(cell)) return Buffer.from(cell).toString();
  return isArray(cell) ? `{${cell.map((item) => (item === null ? 'NULL' : toText(item))).join(',')}}` : String(cell);
}

function toFloat(cell: unknown): number | undefined {
  if (typeof cell !== 'string' && typeof cell !== 'object') return Number(cell);
  const text = toText(cell).trim();
  return text === '' || NUMBER.test(text) || /^(NaN|-?Infinity)$/.test(text) ? Number(text) : undefined;
}

/** SQLite holds Java's float 0.1 as 0.10000000149011612. A number that is no float keeps its digits. */
function toSingle(cell: unknown): number | undefined {
  const number = toFloat(cell);
  return number !== undefined && !Number.isInteger(number) && Math.fround(number) === number
    ? shortestFloat(number)
    : number;
}

function toInteger(cell: unknown): number | bigint | undefined {
  if (typeof cell === 'bigint') return cell;
  const whole = typeof cell === 'string' ? /^\s*([+-]?\d+)(\.\d*)?\s*$/.exec(cell)?.[1] : undefined;
  const number = Math.trunc((whole === undefined ? toFloat(cell) : Number(whole)) ?? NaN);
  if (Number.isSafeInteger(number)) return number + 0;
  return Number.isFinite(number) ? BigInt(whole ?? number) : undefined;
}

function toLong(cell: unknown, { bigIntegers }: ConversionContext): unknown {
  const integer = toInteger(cell);
  if (integer === undefined || bigIntegers === 'auto') return integer;
  return bigIntegers === 'string' ? String(integer) : BigInt(integer);
}

function toDecimal(cell: unknown): string | undefined {
  if (typeof cell === 'boolean') return cell ? '1' : '0';
  const text = toText(cell).trim();
  if (!isDecimalText(text)) return undefined;
  return decimalText(text);
}

function toBoolean(cell: unknown): boolean | undefined {
  if (typeof cell !== 'string' && typeof cell !== 'object') return Boolean(cell);
  const text = toText(cell).trim().toLowerCase();
  if (types.isUint8Array(cell)) return TRUTH.get(text) !== false && cell.some((byte) => byte !== 0 && byte !== 0x30);
  return TRUTH.get(text) ?? (NUMBER.test(text) ? Number(text) !== 0 : undefined);
}

/** Gives a time of day a date. Java stores a ZonedDateTime in SQLite with its zone's name at the end. */
function asTimestamp(text: string): string {
  return TIME_OF_DAY.test(text) ? `1970-01-01 ${text}` : text.replace(/(?<=Z|[+-]\d\d:\d\d)\[.+\]$/, '');
}

/** A whole number is epoch milliseconds, which is how Java stores a date in SQLite. A fraction is SQLite's Julian day. */
function toInstant(cell: unknown, { timeZone }: ConversionContext): Date | undefined {
  if (typeof cell === 'string') return parseTimestamp(cell, timeZone) ?? parseTimestamp(asTimestamp(cell), timeZone);
  if (typeof cell !== 'number') return types.isDate(cell) ? cell : undefined;
  const isJulian = !Number.isInteger(cell) && cell >= JULIAN_YEAR_0 && cell < JULIAN_YEAR_10000;
  const date = new Date(isJulian ? timeZone.instantOf(Math.round((cell - JULIAN_1970) * DAY)) : cell);
  return Number.isNaN(date.getTime()) ? undefined : date;
}

function toDay(cell: unknown, context: ConversionContext): string | undefined {
  if (typeof cell === 'string' && /^\d{4}-\d\d-\d\d$/.test(cell)) return cell;
  const instant = toInstant(cell, context);
  return instant && formatDay(instant, context.timeZone);
}

function toTimeOfDay(cell: unknown, context: ConversionContext): string | undefined {
  if (typeof cell === 'string' && TIME.test(cell)) return cell.replace(/^\d\d:\d\d(?!:)/, '$&:00');
  // In the zone, the hour that clocks skip in spring would move.
  const inZone = typeof cell === 'string' && ZONELESS_TIMESTAMP.test(cell) ? { ...context, timeZone: UTC } : context;
  const instant = toInstant(cell, inZone);
  return instant && formatTimeOfDay(instant, inZone.timeZone);
}

const CONVERSIONS: Record<Exclude<ScalarKind, 'any'>, Conversion> = {
  integer: toInteger,
  long: toLong,
  float: toFloat,
  decimal: toDecimal,
  boolean: toBoolean,
  string: toText,
  char: (cell) => toText(cell)[0] ?? null,
  bytes: (cell) => (types.isUint8Array(cell) ? cell : Buffer.from(toText(cell))),
  instant: toInstant,
  date: toDay,
  time: toTimeOfDay,
};

export const NATURAL_SCALARS: Record<ColumnKind, ScalarKind> = {
  integer: 'integer',
  bigint: 'long',
  float: 'float',
  decimal: 'decimal',
  boolean: 'boolean',
  text: 'string',
  binary: 'bytes',
  date: 'date',
  time: 'time',
  timestamp: 'instant',
  array: 'any',
  unknown: 'any',
};

const TEMPORAL: ReadonlySet<ScalarKind> = new Set(['instant', 'date', 'time']);
const TOO_SMALL_FOR_MILLISECONDS: ReadonlySet<ColumnKind> = new Set(['integer', 'boolean']);

function isAlreadyRight(target: ScalarKind, column: Column, context: ConversionContext): boolean {
  if (column.loose || target === 'boolean' || target === 'instant') return false;
  if (target === 'long')
    return context.bigIntegers === 'auto' && (column.kind === 'integer' || column.kind === 'bigint');
  return NATURAL_SCALARS[column.kind] === target || (target === 'integer' && column.kind === 'bigint');
}

/** For a column with no declared target. A cell that does not fit its column, such as a zero date, stays as it is. */
export function naturalReader(column: Column, context: ConversionContext): CellReader | undefined {
  const [before, read] = [column.reading?.before('any'), readerOfKind(column, context)];
  return before && read ? (cell) => read(before(cell)) : (before ?? read);
}

function readerOfKind(column: Column, context: ConversionContext): CellReader | undefined {
  if (column.kind === 'array') {
    const read = readerOfKind({ ...column, kind: column.element ?? 'unknown' }, context);
    const deep: CellReader = (cell) => (isArray(cell) ? cell.map(deep) : cell === null || !read ? cell : read(cell));
    return read && deep;
  }
  const target = NATURAL_SCALARS[column.kind];
  if (target === 'any' || isAlreadyRight(target, column, context)) return undefined;
  const convert = CONVERSIONS[target];
  if (target === 'long')
    return (cell) => (Number.isInteger(cell) || typeof cell === 'bigint' ? convert(cell, context) : cell);
  if (column.loose && ['integer', 'float', 'string', 'bytes'].includes(target)) return undefined;
  return (cell) => convert(cell, context) ?? cell;
}

export function scalarReader(type: ScalarType, column: Column, context: ConversionContext): CellReader | undefined {
  if (type.scalar === 'any') return naturalReader(column, context);
  const before = column.reading?.before(type.scalar);
  if (!before && isAlreadyRight(type.scalar, column, context)) return undefined;
  const convert = column.loose && type.name === 'java.lang.Float' ? toSingle : CONVERSIONS[type.scalar];
  // Such a column holds seconds or 20240229, which as milliseconds would be a day in 1970.
  const refusesNumbers = TEMPORAL.has(type.scalar) && !column.loose && TOO_SMALL_FOR_MILLISECONDS.has(column.kind);
  return (cell) => {
    const given = before ? before(cell) : cell;
    const value = refusesNumbers && typeof given === 'number' ? undefined : convert(given, context);
    if (value !== undefined) return value;
    throw new ConversionError(
      `Column "${column.label}" holds ${describeValue(cell)} that can't be read as ${type.name}. ` +
        'Change the declared type, or give the column a typeHandler.',
    );
  };
}

export const cellText: (cell: unknown) => string = toText;
