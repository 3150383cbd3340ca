import { types } from 'node:util';
import type { Cells } from '../../types/columns';
import { cellText } from '../../types/read-cells';

function textOf(cell: unknown): string {
  return types.isUint8Array(cell) ? Buffer.from(cell).toString('latin1') : cellText(cell);
}

/** A Map key for these cells. Undefined when all are null, unless `nullsCount`. */
export function keyReader(indexes: readonly number[], nullsCount = false): (row: Cells) => unknown {
  const [only] = indexes;
  if (only === undefined) return () => undefined;
  if (indexes.length > 1) return textKeyReader(indexes, nullsCount);
  return (row) => {
    const cell = row[only];
    if (typeof cell !== 'object') return cell;
    return cell !== null ? textOf(cell) : nullsCount ? null : undefined;
  };
}

/** The same, for cells that must match those of another column type, as 1 and '1' do. */
export function textKeyReader(indexes: readonly number[], nullsCount: boolean): (row: Cells) => string | undefined {
  return (row) => {
    let key = '';
    let found = nullsCount;
    for (const index of indexes) {
      const text = row[index] === null ? undefined : textOf(row[index]);
      key += text === undefined ? '-' : `${text.length}:${text}`;
      found ||= text !== undefined;
    }
    return found ? key : undefined;
  };
}
