import type { Column, ColumnKind } from '../../../mapping/types/columns';
import { Bytes } from './bytes';
import { readingOf, TEXT } from './readings';

/** What becomes of `0000-00-00`. Undefined leaves the text. */
export type ZeroDates = 'EXCEPTION' | 'CONVERT_TO_NULL' | 'ROUND' | undefined;

/** The options of a URL that change how columns are read. */
export interface ReadOptions {
  readonly tinyInt1isBit: boolean;
  /** A YEAR that is read as a string is its first day. */
  readonly yearIsDateType: boolean;
  readonly zeroDates: ZeroDates;
}

/** The protocol's numbers for types. */
export const TYPE = {
  tiny: 1,
  short: 2,
  long: 3,
  float: 4,
  double: 5,
  null: 6,
  longLong: 8,
  date: 10,
  time: 11,
  dateTime: 12,
  bit: 16,
  decimal: 246,
  blob: 252,
  string: 253,
} as const;

export interface Field {
  /** One of {@link TYPE}: how its cells are sent. */
  readonly type: number;
  readonly unsigned: boolean;
  readonly width: number;
  readonly decimals: number;
  readonly autoIncrement: boolean;
  /** On a BIT, it marks an expression such as max(flags), which is sent as digits. */
  readonly binaryFlag: boolean;
  /** It is no table's column, and the server is MySQL, which sends some such BITs as digits and does not say which. */
  readonly mayBeDigits: boolean;
  readonly column: Column;
}

/** A result set's columns. The definitions' bytes tell whether the next result has the same. */
export interface ResultColumns {
  readonly definitions: readonly Buffer[];
  readonly fields: readonly Field[];
  readonly columns: readonly Column[];
}

type Meaning = readonly [type: number, kind: ColumnKind, jdbcType: string];

const MEANINGS: Readonly<Record<number, Meaning>> = {
  0: [TYPE.decimal, 'decimal', 'DECIMAL'],
  1: [TYPE.tiny, 'integer', 'TINYINT'],
  2: [TYPE.short, 'integer', 'SMALLINT'],
  3: [TYPE.long, 'integer', 'INTEGER'],
  4: [TYPE.float, 'float', 'REAL'],
  5: [TYPE.double, 'float', 'DOUBLE'],
  6: [TYPE.string, 'text', 'NULL'],
  7: [TYPE.dateTime, 'timestamp', 'TIMESTAMP'],
  8: [TYPE.longLong, 'bigint', 'BIGINT'],
  9: [TYPE.long, 'integer', 'INTEGER'],
  10: [TYPE.date, 'date', 'DATE'],
  11: [TYPE.time, 'time', 'TIME'],
  12: [TYPE.dateTime, 'timestamp', 'TIMESTAMP'],
  13: [TYPE.short, 'integer', 'SMALLINT'],
  14: [TYPE.date, 'date', 'DATE'],
  16: [TYPE.bit, 'bigint', 'BIT'],
  245: [TYPE.string, 'text', 'LONGVARCHAR'],
  246: [TYPE.decimal, 'decimal', 'DECIMAL'],
};

const BINARY_CHARSET = 63;
const UNSIGNED = 0x20;
const ZEROFILL = 0x40;
const BINARY = 0x80;
const AUTO_INCREMENT = 0x200;
const YEAR = 13;

/** As FLOAT(11,2) has, and what is computed from one. The server marks the others by a scale of 31 or more. */
export const hasFixedScale = ({ type, decimals }: Pick<Field, 'type' | 'decimals'>): boolean =>
  (type === TYPE.float || type === TYPE.double) && decimals < 31;

export function readShape(definitions: readonly Buffer[], reading: ReadOptions, isMariadb: boolean): ResultColumns {
  const fields = definitions.map((definition) => readField(definition, reading, isMariadb));
  return { definitions, fields, columns: fields.map((field) => field.column) };
}

function readField(
  definition: Buffer,
  { tinyInt1isBit, yearIsDateType, zeroDates }: ReadOptions,
  isMariadb: boolean,
): Field {
  const bytes = new Bytes(definition, 0);
  const [table, label = '', name] = Array.from({ length: 6 }, () => bytes.text()).slice(3);
  // Counted from the end, since MariaDB may put more before this part.
  const fixed = definition.subarray(-12);
  const [width, sent, flags] = [fixed.readUInt32LE(2), fixed[6]!, fixed.readUInt16LE(7)];
  const [type, kind, jdbcType] = MEANINGS[sent] ?? stringMeaning(sent, fixed.readUInt16LE(0) === BINARY_CHARSET);
  const [unsigned, decimals] = [(flags & UNSIGNED) !== 0, fixed[9]!];
  const isFlag = width === 1 && (type === TYPE.bit || (type === TYPE.tiny && tinyInt1isBit && !unsigned));
  const reading = readingOf({
    year: sent === YEAR ? (yearIsDateType ? 'date' : 'number') : undefined,
    bits: type === TYPE.bit ? width : undefined,
    scale: hasFixedScale({ type, decimals }) ? decimals : undefined,
    zeroFill: flags & ZEROFILL && sent !== YEAR && /^(?:integer|bigint|float|decimal)$/.test(kind) ? width : undefined,
  });
  return {
    type,
    unsigned,
    width,
    decimals,
    binaryFlag: (flags & BINARY) !== 0,
    mayBeDigits: !isMariadb && table === '',
    autoIncrement: (flags & AUTO_INCREMENT) !== 0,
    column: {
      label,
      name: name || undefined,
      kind: isFlag ? 'boolean' : kind,
      jdbcType: isFlag ? 'BIT' : jdbcType,
      reading: kind === 'text' ? TEXT : reading,
      hidesValues: (zeroDates === 'CONVERT_TO_NULL' && (kind === 'date' || kind === 'timestamp')) || undefined,
    },
  };
}

function stringMeaning(sent: number, binary: boolean): Meaning {
  const size = sent >= 249 && sent <= 252 ? 'LONGVAR' : sent === 254 ? '' : 'VAR';
  return binary ? [TYPE.blob, 'binary', `${size}BINARY`] : [TYPE.string, 'text', `${size}CHAR`];
}
