import type { DriverColumn, DriverColumnType, DriverRows } from '../../../driver';
import { parseTimestamp } from '../../../jvm/time/timestamps';
import type { Evidence } from '../evidence';
import { isJavaObject, type JavaValue, type RecordedColumn, type RecordedRows } from '../recording/format';
import type { Surroundings } from '../surroundings';
import { clockTextOf, familyOf, instantOf, timeOfDayOf, toNodeScalar } from '../values/scalars';

/** The column types that hold each kind of value. The first is for a column whose own type is not among them. */
const TYPES = {
  whole: ['BIGINT', 'INTEGER', 'SMALLINT', 'TINYINT', 'DECIMAL', 'NUMERIC', 'BIT', 'BOOLEAN'],
  float: ['DOUBLE', 'FLOAT', 'REAL'],
  decimal: ['DECIMAL', 'NUMERIC'],
  boolean: ['BIT', 'BOOLEAN'],
  text: ['VARCHAR', 'CHAR', 'LONGVARCHAR', 'CLOB', 'NCHAR', 'NVARCHAR', 'LONGNVARCHAR', 'NCLOB', 'SQLXML', 'ROWID'],
  bytes: ['VARBINARY', 'BINARY', 'LONGVARBINARY', 'BLOB'],
  day: ['DATE'],
  time: ['TIME', 'TIME_WITH_TIMEZONE'],
  instant: ['TIMESTAMP', 'TIMESTAMP_WITH_TIMEZONE'],
  array: ['ARRAY'],
} as const satisfies Record<string, readonly DriverColumnType[]>;
const ALL_TYPES: readonly string[] = Object.values(TYPES).flat();

function kindOf(cell: JavaValue): keyof typeof TYPES | undefined {
  if (cell === null) return undefined;
  if (!isJavaObject(cell)) return typeof cell === 'number' ? 'whole' : typeof cell === 'string' ? 'text' : 'boolean';
  if (cell.items) return 'array';
  if (cell.value === undefined) return undefined;
  return cell.type === 'java.sql.Date' ? 'day' : familyOf(cell);
}

function typeOf(cells: readonly JavaValue[], declared: string): DriverColumnType {
  const kind = kindOf(cells.find((cell) => kindOf(cell)) ?? null);
  if (!kind) return ALL_TYPES.includes(declared) ? (declared as DriverColumnType) : 'OTHER';
  const types: readonly DriverColumnType[] = TYPES[kind];
  return types.find((type) => type === declared) ?? (declared === 'OTHER' && kind === 'text' ? declared : types[0]!);
}

/** Gives the rows that JDBC gave Java in the form in which a driver gives them. */
export class RowMaker {
  /** Set once a TINYINT has come as a boolean. */
  hasNarrowedFlags = false;

  constructor(
    private readonly surroundings: Surroundings,
    private readonly evidence: Evidence,
  ) {}

  make({ columns, rows, cut }: RecordedRows): DriverRows {
    if (cut) this.evidence.lose('Rows were cut in the recording.');
    return {
      columns: columns.map((column, at) =>
        this.#column(
          column,
          rows.map((row) => row[at]!),
        ),
      ),
      rows: rows.map((row) => row.map((cell, at) => this.#cell(cell, columns[at]!))),
    };
  }

  #column({ label: name, type: declared, typeName }: RecordedColumn, cells: readonly JavaValue[]): DriverColumn {
    // SQLite's columns have the type that they were declared with, and hold any value.
    if (this.surroundings.syntax.semantics.dynamicTyping && ALL_TYPES.includes(declared))
      return { name, type: declared as DriverColumnType };
    const type = typeOf(cells, declared);
    if (/^tinyint/i.test(typeName ?? '') && cells.includes(true)) this.hasNarrowedFlags = true;
    if (type !== 'ARRAY') return { name, type };
    const leaves = (cell: JavaValue): JavaValue[] => (isJavaObject(cell) && cell.items?.flatMap(leaves)) || [cell];
    const elements = cells.flatMap(leaves);
    return { name, type, elementType: typeOf(elements, elements.some(Number.isInteger) ? 'INTEGER' : '') };
  }

  #cell(cell: JavaValue, column: RecordedColumn): unknown {
    if (!isJavaObject(cell)) return cell;
    if (cell.items) return cell.items.map((item) => this.#cell(item, column));
    const { zone } = this.surroundings;
    switch (kindOf(cell)) {
      case undefined:
        this.evidence.lose(`A cell was ${cell.masked ? 'masked' : 'cut'} in the recording.`);
        return null;
      case 'day':
        return clockTextOf(cell).replace(/ .*/, '');
      case 'time':
        // A java.sql.Time has lost any microseconds and offset.
        if (/^-?\d{2,}:\d\d:\d\d(\.\d+)?([+-][\d:]+)?$/.test(cell.text ?? ''))
          return cell.text!.replace(/(?<=\d[+-])(?=\d:)/, '0');
        return timeOfDayOf(cell).replace(/Z$/, '+00');
      case 'instant': {
        const text = clockTextOf(cell).replace(/Z$/, '+00');
        if (cell.local === undefined) return text;
        // The database's own spelling, for a property that is a String.
        const own = /^\d{4}-\d\d-\d\d \d\d:\d\d:\d\d(\.\d+)?([+-][\d:]+)?$/.exec(cell.text ?? '')?.[0];
        if (own && parseTimestamp(own, zone)?.getTime() === instantOf(cell, zone)?.getTime()) return own;
        // A wall clock does not tell which instant is meant, in the hour that clocks repeat.
        const isEnough = parseTimestamp(text, zone)?.getTime() === instantOf(cell, zone)?.getTime();
        return isEnough && column.typeName !== 'timestamptz'
          ? text
          : clockTextOf({ value: cell.value! }).replace(/Z$/, '+00');
      }
      default:
        return toNodeScalar(cell, zone);
    }
  }
}
