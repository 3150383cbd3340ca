import { types } from 'node:util';
import { isArray, isScalar } from '../../../base/support/values';
import { printable, widthOf } from '../../terminal';
import { toJson } from './json';

const CELL_LENGTH = 80;

function cellOf(value: unknown, length: number): string {
  if (value === null || value === undefined) return 'NULL';
  const json = toJson(value);
  const text =
    typeof value === 'string'
      ? value
      : types.isDate(value) || types.isUint8Array(value)
        ? json.replaceAll('"', '')
        : json;
  const characters = [...printable(text).replaceAll('\n', '\\n').replaceAll('\t', '\\t')];
  return characters.length > length ? `${characters.slice(0, length - 1).join('')}…` : characters.join('');
}

/** A column for each property. Nested objects are shown as JSON, and long cells are cut. */
export function tableOf(objects: readonly unknown[], cellLength = CELL_LENGTH): string {
  const rows = objects.map(
    (row) =>
      new Map<string, unknown>(
        row === null ? [] : isScalar(row) || isArray(row) ? [['value', row]] : Object.entries(row as object),
      ),
  );
  const found = [...new Set(rows.flatMap((row) => [...row.keys()]))];
  const names = found.length > 0 ? found : ['value'];
  const lines = [names, ...rows.map((row) => names.map((name) => row.get(name)))].map((values) =>
    values.map((value) => cellOf(value, cellLength)),
  );
  const widths = names.map((_, i) => lines.reduce((widest, cells) => Math.max(widest, widthOf(cells[i]!)), 0));
  lines.splice(
    1,
    0,
    widths.map((width) => '-'.repeat(width)),
  );
  const pad = (cell: string, i: number): string => cell + ' '.repeat(widths[i]! - widthOf(cell));
  return lines.map((cells) => `${cells.map(pad).join('  ').trimEnd()}\n`).join('');
}
