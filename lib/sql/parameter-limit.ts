import { LimitError } from '../errors';
import { splitTokens } from '../support/tokens';
import type { SqlNode } from './nodes';

/** Stops a call as soon as it is sure to bind too many values. Building its text first could fill the heap. */
export function checkParameterCount(fewest: number, maxParameters: number): void {
  if (fewest <= maxParameters) return;
  throw new LimitError(
    `The statement has ${fewest} parameters or more, and the database takes ${maxParameters}. Send fewer at once.`,
  );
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
