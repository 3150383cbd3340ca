import { types } from 'node:util';
import { DatabaseError } from '../../base/errors';
import { describeValue, isArray, isObject } from '../../base/support/values';
import { isDecimalText, shortestFloat } from '../../jvm/types/decimal-text';
import type { Column, ColumnKind, ResultSet } from '../../mapping/types/columns';
import { isBuiltIn } from '../../sql/dialects/built-in';
import type { Dialect } from '../../sql/dialects/dialect';
import { effectsOf } from '../../sql/reader/effects';
import type { Outcome } from '../connection';
import type { DriverColumnType, DriverStatement } from './contract';

const KINDS: Readonly<Record<DriverColumnType, ColumnKind>> = {
  TINYINT: 'integer',
  SMALLINT: 'integer',
  INTEGER: 'integer',
  BIGINT: 'bigint',
  REAL: 'float',
  FLOAT: 'float',
  DOUBLE: 'float',
  DECIMAL: 'decimal',
  NUMERIC: 'decimal',
  BIT: 'boolean',
  BOOLEAN: 'boolean',
  CHAR: 'text',
  VARCHAR: 'text',
  LONGVARCHAR: 'text',
  CLOB: 'text',
  NCHAR: 'text',
  NVARCHAR: 'text',
  LONGNVARCHAR: 'text',
  NCLOB: 'text',
  SQLXML: 'text',
  ROWID: 'text',
  BINARY: 'binary',
  VARBINARY: 'binary',
  LONGVARBINARY: 'binary',
  BLOB: 'binary',
  DATE: 'date',
  TIME: 'time',
  TIME_WITH_TIMEZONE: 'time',
  TIMESTAMP: 'timestamp',
  TIMESTAMP_WITH_TIMEZONE: 'timestamp',
  ARRAY: 'array',
  NULL: 'unknown',
  OTHER: 'unknown',
};

/** `take` gives a cell as `ColumnKind` describes it, or undefined if it is not what was `expected`. */
type CellRule = readonly [expected: string, take: (cell: unknown) => unknown];

const smallest = (whole: bigint): number | bigint => (Number.isSafeInteger(Number(whole)) ? Number(whole) : whole);
const whole = (cell: unknown): number | bigint | undefined =>
  typeof cell === 'bigint' ? smallest(cell) : Number.isSafeInteger(cell) ? (cell as number) : undefined;
const matching = (form: RegExp, cell: unknown): unknown =>
  typeof cell === 'string' && form.test(cell) ? cell : undefined;
const bytes = (cell: unknown): unknown =>
  types.isUint8Array(cell) ? Buffer.from(cell.buffer, cell.byteOffset, cell.byteLength) : undefined;

const WHOLE: CellRule = ['a bigint, or a whole number below 2^53', whole];
const CELLS: Readonly<Record<Exclude<ColumnKind, 'array'>, CellRule>> = {
  integer: WHOLE,
  bigint: WHOLE,
  float: ['a number', (cell) => (typeof cell === 'number' ? cell : undefined)],
  decimal: [
    'its digits in a string, since a number may have been rounded',
    (cell) => (typeof cell === 'string' && isDecimalText(cell) ? cell : whole(cell)?.toString()),
  ],
  boolean: ['a boolean or a whole number', (cell) => (typeof cell === 'boolean' ? cell : whole(cell))],
  text: ['a string', (cell) => (typeof cell === 'string' ? cell : undefined)],
  binary: ['a Uint8Array', bytes],
  date: ['a string such as 2024-02-29', (cell) => matching(/^\d{4,}-\d\d-\d\d$/, cell)],
  time: ['a string such as 08:30:00', (cell) => matching(/^-?\d{2,}:\d\d:\d\d(?:\.\d+)?(?:[+-][\d:]+)?$/, cell)],
  timestamp: [
    'a Date, or a string such as 2024-02-29 08:30:00',
    (cell) =>
      types.isDate(cell) && !Number.isNaN(cell.getTime())
        ? cell.toISOString().replace('T', ' ').replace('Z', '+00')
        : matching(/^\d{4,}-\d\d-\d\d \d\d:\d\d:\d\d(?:\.\d+)?(?:[+-][\d:]+)?$/, cell),
  ],
  unknown: [
    'a string, a number, a bigint or a Uint8Array',
    (cell) => (typeof cell === 'string' || typeof cell === 'number' ? cell : (whole(cell) ?? bytes(cell))),
  ],
};

/** A REAL has four bytes, so a package may give its 0.1 as 0.10000000149011612. */
const SINGLE: CellRule = [
  'a number',
  (cell) => {
    if (typeof cell !== 'number') return undefined;
    return Math.fround(cell) === cell && !Number.isInteger(cell) ? shortestFloat(cell) : cell;
  },
];

function ruleFor({ kind, element = 'unknown', loose, jdbcType }: Column): CellRule {
  if (jdbcType === 'REAL' && !loose) return SINGLE;
  if (kind !== 'array') return CELLS[loose ? 'unknown' : kind];
  const [expected, takeItem] = CELLS[element === 'array' ? 'unknown' : element];
  const take = (cell: unknown): unknown => {
    if (!isArray(cell)) return undefined;
    const items = cell.map((item) => (item === null ? null : isArray(item) ? take(item) : takeItem(item)));
    return items.includes(undefined) ? undefined : items;
  };
  return [`an array, with ${expected} for each item`, take];
}

/** Checks all that an application's driver hands back, since a wrong shape would become a wrong object in silence. */
export class ResultReader {
  constructor(private readonly dialect: Dialect) {}

  breach(what: string): DatabaseError {
    return new DatabaseError(
      `The driver for ${this.dialect.productName} broke its contract: ${what}. The statement may have run.`,
    );
  }

  outcomeOf(answer: unknown, { jdbcSql, keyColumns, parameters }: DriverStatement): Outcome {
    const results = isArray(answer) && answer.length > 0 ? answer : [answer];
    const resultSets: ResultSet[] = [];
    let updateCount: number | undefined;
    let keys: ResultSet | undefined;
    let out: ResultSet | undefined;
    for (const result of results) {
      const hasRows = isObject(result) && (result.columns ?? result.rows) !== undefined;
      if (!isObject(result) || hasRows === (result.count !== undefined))
        throw this.breach('a result must be either { columns, rows } or { count }');
      if (hasRows) resultSets.push(this.rowsOf(result));
      else if (!Number.isSafeInteger(result.count) || (result.count as number) < 0)
        throw this.breach('a count must be a whole number, 0 or more');
      updateCount ??= hasRows ? -1 : (result.count as number);
      if (keyColumns && result.keys !== undefined) {
        const { columns, rows } = this.rowsOf(result.keys);
        keys = { columns, rows: [...(keys?.rows ?? []), ...rows] };
      }
      if (result.out !== undefined) out = this.rowsOf(result.out);
    }
    const { isSelfContained, writes } = effectsOf(jdbcSql, this.dialect.syntax);
    if (isSelfContained && resultSets.length === 0) throw this.breach('a select must give { columns, rows }');
    if (writes && updateCount === -1 && resultSets[0]!.columns.length === 0)
      throw this.breach('a write that has no columns must give { count }');
    // Java's drivers for the built-in databases give fewer keys where a table numbers nothing.
    const needsKeys = keyColumns && updateCount !== 0 && !isBuiltIn(this.dialect.name);
    if (needsKeys && (!keys?.rows.length || keys.columns.length !== keyColumns.length))
      throw this.breach(`it gave no keys with just the columns ${keyColumns.join(', ')}`);
    const outCount = parameters.filter(({ mode }) => mode !== 'IN').length;
    if (outCount > 0 && (out?.rows.length !== 1 || out.columns.length !== outCount))
      throw this.breach(`\`out\` must be one row of ${outCount} column(s)`);
    return { resultSets, updateCount: updateCount!, keys, out: outCount > 0 ? out : undefined };
  }

  /** The rows are copies, so the driver may keep its own. */
  rowsOf(given: unknown): ResultSet {
    if (!isObject(given) || !isArray(given.columns) || !isArray(given.rows))
      throw this.breach('rows must come as { columns, rows }, which are both arrays');
    const columns = given.columns.map((column) => this.#columnOf(column));
    const rules = columns.map(ruleFor);
    const rows = Array.from(given.rows, (row, index) => {
      if (!isArray(row) || row.length !== columns.length)
        throw this.breach(`row ${index + 1} is not an array of ${columns.length} cell(s), one for each column`);
      return rules.map(([expected, take], at) => {
        const cell = row[at] === null ? null : take(row[at]);
        if (cell !== undefined) return cell;
        const { label, jdbcType } = columns[at]!;
        throw this.breach(`the ${jdbcType} column "${label}" holds ${describeValue(row[at])}, and takes ${expected}`);
      });
    });
    return { columns, rows };
  }

  #columnOf(column: unknown): Column {
    if (!isObject(column) || typeof column.name !== 'string') throw this.breach('a column must be { name, type }');
    const { name, type, elementType } = column;
    const kindOf = (given: unknown, field: string): ColumnKind => {
      if (typeof given === 'string' && Object.hasOwn(KINDS, given)) return KINDS[given as DriverColumnType];
      throw this.breach(`the ${field} of the column "${name}" must be one of ${Object.keys(KINDS).join(', ')}`);
    };
    const kind = kindOf(type, 'type');
    const element = kind === 'array' ? kindOf(elementType, 'elementType') : undefined;
    return { label: name, kind, element, jdbcType: type as string, loose: this.dialect.syntax.semantics.dynamicTyping };
  }
}
