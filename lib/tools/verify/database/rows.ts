import { types } from 'node:util';
import { isArray } from '../../../base/support/values';
import type { Difference } from '../verdict';

/** Each cell is its text in a report, which is equal for equal values. */
export type Row = readonly string[];

export interface Rows {
  readonly labels: readonly string[];
  readonly rows: readonly Row[];
}

const NO_ROW = 'no such row';
/** Among how many of the other side's rows the nearest is looked for. */
const CANDIDATES = 1000;

export function showCell(cell: unknown): string {
  if (typeof cell === 'string') return JSON.stringify(cell);
  if (types.isUint8Array(cell)) return `0x${Buffer.from(cell).toString('hex')}`;
  return isArray(cell) ? `[${cell.map(showCell).join(', ')}]` : String(cell);
}

/** The rows that `others` lacks, where a row that stands twice counts twice. */
export function without(rows: readonly Row[], others: readonly Row[]): Row[] {
  const counts = new Map<string, number>();
  for (const key of others.map(String)) counts.set(key, (counts.get(key) ?? 0) + 1);
  return rows.filter((row) => {
    const key = String(row);
    const left = counts.get(key) ?? 0;
    counts.set(key, left - 1);
    return left <= 0;
  });
}

/** The positions of the columns whose values are not the same in two runs. */
export function varyingColumns(first: Rows, second: Rows): number[] {
  const valuesAt = ({ rows }: Rows, at: number): string => String(rows.map((row) => row[at]).sort());
  return [...first.labels.keys()].filter((at) => valuesAt(first, at) !== valuesAt(second, at));
}

/** Keeps of these columns only whether they are null. */
export function masked({ labels, rows }: Rows, columns: readonly number[]): Rows {
  const mask = (cell: string, at: number): string => (columns.includes(at) && cell !== 'null' ? '(generated)' : cell);
  return { labels, rows: rows.map((row) => row.map(mask)) };
}

export function compareRows(path: string, java: Rows, node: Rows, isOrdered: boolean): Difference | undefined {
  const differs = (at: string, left: string, right: string): Difference => ({
    kind: 'rows',
    path: path + at,
    java: left,
    node: right,
  });
  const { labels } = java;
  // The two sides name the one column of a count in their own ways.
  const names = ({ labels: own }: Rows): string => (own.length === 1 ? '' : String(own).toLowerCase());
  if (java.rows.length > 0 && node.rows.length > 0 && names(java) !== names(node)) {
    return differs('.columns', labels.join(', '), node.labels.join(', '));
  }
  const between = (at: string, left: Row | undefined, right: Row | undefined): Difference => {
    if (!left || !right) return differs(at, showRow(java, left), showRow(node, right));
    const column = left.findIndex((cell, i) => cell !== right[i]);
    return differs(`${at}.${labels[column]}`, left[column]!, right[column]!);
  };
  if (isOrdered) {
    const longer = java.rows.length > node.rows.length ? java.rows : node.rows;
    const at = longer.findIndex((_, i) => java.rows[i]?.join() !== node.rows[i]?.join());
    return at < 0 ? undefined : between(`[${at}]`, java.rows[at], node.rows[at]);
  }
  const [left] = without(java.rows, node.rows);
  const spare = without(node.rows, java.rows).slice(0, CANDIDATES);
  const likeness = (row: Row): number => row.filter((cell, at) => cell === left?.[at]).length;
  const [right] = spare.sort((a, b) => likeness(b) - likeness(a));
  return (left ?? right) ? between('', left, right) : undefined;
}

function showRow({ labels }: Rows, row: Row | undefined): string {
  return row ? `{ ${row.map((cell, at) => `${labels[at]}: ${cell}`).join(', ')} }` : NO_ROW;
}
