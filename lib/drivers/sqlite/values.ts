import type Sqlite from 'better-sqlite3';
import { ConversionError } from '../../base/errors';
import { localDateTimeText, localTimeText, offsetDateTimeText } from '../../jvm/time/java-time';
import { decimalText } from '../../jvm/types/decimal-text';
import type { Column, ColumnKind, ColumnReading, ResultSet } from '../../mapping/types/columns';
import type { Parameter } from '../../mapping/types/parameter';
import type { RunOptions } from './settings';

/** better-sqlite3 binds every number as REAL, and only a bigint as INTEGER. */
export function encodeParameter(parameter: Parameter, behaviour: RunOptions): unknown {
  const { bindsAsJava, timeZone } = behaviour;
  switch (parameter.type) {
    case 'null':
    case 'string':
    case 'uuid':
    case 'other':
    case 'localDate':
      return parameter.value;
    case 'boolean':
    case 'byte':
    case 'short':
    case 'int':
    case 'long':
      return BigInt(parameter.value);
    case 'float':
    case 'double':
      if (Number.isNaN(parameter.value))
        throw new ConversionError('A parameter is NaN, which SQLite would store as NULL.');
      return bindsAsJava && parameter.type === 'float' ? Math.fround(parameter.value) : parameter.value;
    case 'decimal':
      return encodeDecimal(parameter.value, bindsAsJava);
    case 'bytes':
      return Buffer.from(parameter.value.buffer, parameter.value.byteOffset, parameter.value.byteLength);
    case 'timestamp':
      return encodeDate(parameter.value, behaviour);
    case 'localDateTime':
      return bindsAsJava ? localDateTimeText(parameter.value, timeZone) : encodeDate(parameter.value, behaviour);
    case 'offsetDateTime':
      return bindsAsJava ? offsetDateTimeText(parameter.value, timeZone) : encodeDate(parameter.value, behaviour);
    case 'localTime':
    case 'offsetTime':
      return bindsAsJava ? parameter.value.replace(/^[\d:.]+/, localTimeText) : parameter.value;
    case 'sqlDate':
    case 'sqlTime':
      return bindsAsJava ? encodeDate(new Date(parameter.instant), behaviour) : parameter.value;
    case 'array':
      throw new ConversionError('A parameter is an array, and SQLite has no arrays. Use <foreach>, or a typeHandler.');
  }
}

/** Text keeps every digit. What the caller gave as a number stays one, if SQLite can hold it. */
function encodeDecimal(value: string | number | bigint, bindsAsJava: boolean): unknown {
  if (typeof value === 'string') return bindsAsJava ? decimalText(value) : value;
  if (typeof value === 'number') return Number.isSafeInteger(value) ? BigInt(value) : value;
  return BigInt.asIntN(64, value) === value ? value : String(value);
}

function encodeDate(date: Date, { dates, timeZone }: RunOptions): bigint | string {
  if (dates === 'integer') return BigInt(date.getTime());
  const text = timeZone.format(date);
  // As SQLite's own functions write it, so that the two compare as equal.
  return dates === 'shortText' && text.endsWith('.000') ? text.slice(0, -4) : text;
}

/** Integers are read as bigints, so that none is rounded. This turns those that fit into numbers, in place. */
export function decodeRow(cells: unknown[]): unknown[] {
  for (let at = 0; at < cells.length; at++) {
    const cell = cells[at];
    if (typeof cell !== 'bigint') continue;
    const number = Number(cell);
    if (Number.isSafeInteger(number)) cells[at] = number;
  }
  return cells;
}

/** A declared type is any text. The first that matches counts. */
const DECLARED: readonly (readonly [RegExp, ColumnKind, string])[] = [
  [/^(?:bool(?:ean)?|bit(?:\s*\(1\))?|tinyint\s*\(1\))$/i, 'boolean', 'BOOLEAN'],
  [/big\s*int|int8/i, 'bigint', 'BIGINT'],
  [/int/i, 'integer', 'INTEGER'],
  [/^(?:datetime|timestamp)/i, 'timestamp', 'TIMESTAMP'],
  [/^date/i, 'date', 'DATE'],
  [/^time/i, 'time', 'TIME'],
  [/clob/i, 'text', 'CLOB'],
  [/char|text/i, 'text', 'VARCHAR'],
  [/blob|binary/i, 'binary', 'BLOB'],
  [/real|floa|doub/i, 'float', 'DOUBLE'],
  [/^dec/i, 'decimal', 'DECIMAL'],
  [/^numeric/i, 'decimal', 'NUMERIC'],
];

/** Fewer digits could be seconds or `20240229`, and more could be `20240229083000`. */
const MILLISECONDS = /^(?!(?:19|20)\d\d(?:0[1-9]|1[0-2])[0-3]\d[0-2]\d[0-5]\d$)-?[1-9]\d{10,12}$/;

/** A TEXT column turns the epoch milliseconds that a date is stored as into digits. */
const TEXT: ColumnReading = {
  key: 'sqlite text',
  before: (target) =>
    target === 'instant' || target === 'date' || target === 'time'
      ? (cell) => (typeof cell === 'string' && MILLISECONDS.test(cell) ? Number(cell) : cell)
      : undefined,
};

export function columnOf({ name, column, type }: Sqlite.ColumnDefinition): Column {
  const [, kind = 'unknown', jdbcType = 'OTHER'] = DECLARED.find(([pattern]) => pattern.test(type ?? '')) ?? [];
  return {
    label: name,
    name: column ?? undefined,
    kind,
    jdbcType,
    loose: true,
    ...(kind === 'text' && { reading: TEXT }),
  };
}

export function rowidAsKey(rowid: number | bigint): ResultSet {
  return { columns: [{ label: 'rowid', kind: 'integer', jdbcType: 'INTEGER' }], rows: [decodeRow([rowid])] };
}
