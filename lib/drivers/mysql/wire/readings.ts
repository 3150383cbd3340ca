import { decimalText } from '../../../jvm/types/decimal-text';
import type { ScalarKind } from '../../../jvm/types/java-type';
import type { ColumnReading } from '../../../mapping/types/columns';

/** What a column's definition says of its values, beyond the number in each cell. */
interface Form {
  /** It is a YEAR, and is spelt as this. */
  readonly year: 'date' | 'number' | undefined;
  /** The width of a BIT. */
  readonly bits: number | undefined;
  /** The places of a FLOAT or DOUBLE that has a fixed number of them. */
  readonly scale: number | undefined;
  /** The width to which ZEROFILL pads. */
  readonly zeroFill: number | undefined;
}

type Step = (cell: unknown) => unknown;

/** Connector/J reads empty text as zero into every kind of number. */
export const TEXT: ColumnReading = {
  key: 'mysql text',
  before: (target) => (target === 'decimal' ? (cell) => (cell === '' ? '0' : cell) : undefined),
};

/** Undefined for a column that is read in the usual way. */
export function readingOf(form: Form): ColumnReading | undefined {
  const key = JSON.stringify(form);
  return key === '{}' ? undefined : { key: `mysql${key}`, before: (target) => stepTo(target, form) };
}

function stepTo(target: ScalarKind, { year, bits, scale, zeroFill }: Form): Step | undefined {
  const isText = target === 'string' || target === 'char';
  if (year) return target === 'instant' || target === 'date' || (isText && year === 'date') ? firstDayOf : undefined;
  if (bits !== undefined) return target === 'bytes' ? (cell) => bytesOf(cell as number | bigint, bits) : undefined;
  const spell = (cell: unknown): string => withScale(decimalText(cell as string | number | bigint), scale);
  if (isText) return (cell) => spell(cell).padStart(zeroFill ?? 0, '0');
  // A DECIMAL's cell is text, which comes with its zeros.
  return target === 'decimal' || (target === 'any' && zeroFill)
    ? (cell) => (target === 'decimal' || typeof cell === 'string' ? spell(cell) : cell)
    : undefined;
}

/** Years of two digits run from 1970 to 2069. */
function firstDayOf(cell: unknown): string {
  const year = Number(cell);
  return `${year >= 100 ? year : year + (year < 70 ? 2000 : 1900)}-01-01`;
}

function bytesOf(value: number | bigint, bits: number): Buffer {
  const digits = value.toString(16);
  return Buffer.from(digits.padStart(2 * Math.ceil(Math.max(bits / 8, digits.length / 2)), '0'), 'hex');
}

function withScale(decimal: string, scale: number | undefined): string {
  const [whole, fraction = ''] = decimal.split('.');
  return scale ? `${whole}.${fraction.padEnd(scale, '0')}` : decimal;
}
