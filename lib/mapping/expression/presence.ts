import { asPresenceTest } from './methods/properties';
import type { OgnlNode } from './syntax/tree';

const isNull = (node: OgnlNode): boolean => node.kind === 'literal' && node.type === 'null';

/** Tells the last property of each path that a condition compares with null. */
export function markPresenceTests(node: OgnlNode): OgnlNode {
  if (node.kind === 'and' || node.kind === 'or') return { ...node, operands: node.operands.map(markPresenceTests) };
  if (node.kind === 'unary') return { ...node, operand: markPresenceTests(node.operand) };
  if (node.kind === 'conditional') return { ...node, test: markPresenceTests(node.test) };
  if (node.kind !== 'binary' || (node.operator !== '==' && node.operator !== '!=')) return node;
  const { left, right } = node;
  return { ...node, left: isNull(right) ? mark(left) : left, right: isNull(left) ? mark(right) : right };
}

function mark(node: OgnlNode): OgnlNode {
  const last = node.kind === 'chain' ? node.steps.at(-1) : undefined;
  if (node.kind !== 'chain' || last?.kind !== 'property') return node;
  return { ...node, steps: node.steps.with(-1, { ...last, name: asPresenceTest(last.name) }) };
}
