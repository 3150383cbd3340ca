import { getHeapStatistics } from 'node:v8';
import { LimitError } from '../../base/errors';
import { splitTokens } from '../../base/support/tokens';
import type { SqlNode } from './nodes';

/** Roughly what a call holds for each value while it runs. One with a `#{}` of its own takes more than a loop's item. */
export const BYTES_PER_VALUE = { inLoop: 1000, named: 2500 } as const;
let heapSize: number | undefined;

/**
 * Stops a call as soon as it is sure to bind too many values, before its text is built. MySQL limits only a statement's
 * bytes, and takes more values than a small heap can hold, so there the heap is the limit.
 */
export function checkParameterCount(fewest: number, maxParameters: number, bytesEach: number): void {
  const heapHolds = Math.floor((heapSize ??= getHeapStatistics().heap_size_limit) / bytesEach);
  if (fewest <= Math.min(maxParameters, heapHolds)) return;
  const limit =
    fewest > maxParameters ? `the database takes ${maxParameters}` : `this process's heap has room for ${heapHolds}`;
  throw new LimitError(`The statement has ${fewest} parameters or more, and ${limit}. Send fewer at once.`);
}

/** How many `#{}` these nodes give whatever their tests and loops decide. */
export function certainParameters(nodes: readonly SqlNode[]): number {
  let count = 0;
  for (const node of nodes) {
    if (node.kind === 'trim') count += certainParameters(node.body);
    const texts = node.kind === 'text' ? [node.text] : node.kind === 'substitution' ? node.texts : [];
    for (const text of texts) count += splitTokens(text, '#{').tokens.length;
  }
  return count;
}
