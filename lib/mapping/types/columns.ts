import type { ScalarKind } from '../../jvm/types/java-type';

/**
 * What a column's cells are, whichever database they come from. A NULL is always `null`.
 *
 * - `integer`: a number. `bigint`: a number, or a bigint past 2^53. `float`: a number.
 * - `decimal`: the exact text. `boolean`: a boolean, or the number that is stored.
 * - `text`: a string; so are JSON, UUID, enums and every type not named here. `binary`: a Buffer.
 * - `date`: `2024-02-29`. `time`: `08:30:00[.123]`.
 * - `timestamp`: `2024-02-29 08:30:00[.123456][+01[:00]]`, in the data source's zone when it has no offset.
 * - `array`: an array, maybe of arrays, of `element` cells.
 * - `unknown`: a number, bigint, string or Buffer, cell by cell.
 */
export type ColumnKind =
  | 'integer'
  | 'bigint'
  | 'float'
  | 'decimal'
  | 'boolean'
  | 'text'
  | 'binary'
  | 'date'
  | 'time'
  | 'timestamp'
  | 'array'
  | 'unknown';

export interface Column {
  readonly label: string;
  /** The table's own name for the column, where the database tells it. */
  readonly name?: string | undefined;
  readonly kind: ColumnKind;
  readonly element?: ColumnKind | undefined;
  /** The JDBC type that Java's driver would report, such as `VARCHAR`. */
  readonly jdbcType: string;
  /** The database does not enforce `kind`: a cell may be anything that `unknown` allows. */
  readonly loose?: boolean;
  /** Some values that are not NULL are read as null, as MySQL's zero dates may be. */
  readonly hidesValues?: true | undefined;
  /** For a column that Java's driver reads in a way of its own. */
  readonly reading?: ColumnReading | undefined;
}

/** How a driver's raw cells become what each target starts from: a YEAR read as a date is the year's first day. */
export interface ColumnReading {
  /** Equal for two readings that do the same, since mapping plans are shared by it. */
  readonly key: string;
  /**
   * Gives the step that turns a cell that is not null into one that the usual conversion to `target` takes, or undefined
   * if there is nothing to do. `any` stands for no declared target. The step may throw a ConversionError.
   */
  before(target: ScalarKind): ((cell: unknown) => unknown) | undefined;
  /** Why a mapping with this `jdbcType` can't read the column, if it can't. */
  refusal?(jdbcType: string): string | undefined;
}

export type Cells = readonly unknown[];

export interface ResultSet {
  /** Mapping plans are looked up by this array's identity first, so a driver reuses it while it holds. */
  readonly columns: readonly Column[];
  readonly rows: readonly Cells[];
}
