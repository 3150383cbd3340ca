import { BatisError } from '../../../base/errors';
import { childrenOf, parseOgnl, type Expression, type OgnlNode } from '../../../mapping/expression';

/** In a path, any element of a collection. */
export const ELEMENT = '[]';

const trees = new WeakMap<Expression, OgnlNode | undefined>();

/** Undefined for bad OGNL, which the load has reported. */
export function treeOf(expression: Expression): OgnlNode | undefined {
  if (!trees.has(expression)) {
    try {
      trees.set(expression, parseOgnl(expression.text));
    } catch (error) {
      if (!(error instanceof BatisError)) throw error;
      trees.set(expression, undefined);
    }
  }
  return trees.get(expression);
}

/** A node and all within it, but for the bodies of `.{ }` and `.( )`, whose names are those of an item. */
export function nodesWithin(node: OgnlNode | undefined): OgnlNode[] {
  if (!node || node.kind === 'lambda') return [];
  const bodies = node.kind === 'chain' ? node.steps.flatMap((step) => ('body' in step ? [step.body] : [])) : [];
  const children = childrenOf(node).filter((child) => !bodies.includes(child));
  return [node, ...children.flatMap(nodesWithin)];
}

/** The two sides of each `==`, `!=` and `equals`, both ways round, and the node that compares them. */
export function equalitiesIn(expression: Expression): [OgnlNode, OgnlNode, by: OgnlNode][] {
  return nodesWithin(treeOf(expression)).flatMap((node) => {
    const both = (a: OgnlNode, b: OgnlNode): [OgnlNode, OgnlNode, OgnlNode][] => [
      [a, b, node],
      [b, a, node],
    ];
    if (node.kind === 'binary' && /^[=!]=$/.test(node.operator)) return both(node.left, node.right);
    const last = node.kind === 'chain' ? node.steps.at(-1) : undefined;
    if (node.kind !== 'chain' || last?.kind !== 'call' || last.name !== 'equals' || !last.args[0]) return [];
    return both(node.steps.length > 1 ? { ...node, steps: node.steps.slice(0, -1) } : node.head, last.args[0]);
  });
}

export interface Reading {
  readonly path: readonly string[];
  /** The node is only this path, with no call or computed step after it. */
  readonly isWhole: boolean;
}

/** The properties that a name or a chain starts with. */
export function readingOf(node: OgnlNode | undefined): Reading | undefined {
  if (node?.kind === 'name') return { path: [node.name], isWhole: true };
  if (node?.kind !== 'chain' || node.head.kind !== 'name') return undefined;
  const path = [node.head.name];
  for (const step of node.steps) {
    if (step.kind === 'property') path.push(step.name);
    else if (step.kind !== 'index' || step.index.kind !== 'literal') return { path, isWhole: false };
    else path.push(step.index.type === 'integer' ? ELEMENT : String(step.index.value));
  }
  return { path, isWhole: true };
}

/** Every path that the expression reads. */
export function readingsIn(expression: Expression): Reading[] {
  const nodes = nodesWithin(treeOf(expression));
  const heads = new Set(nodes.flatMap((node) => (node.kind === 'chain' ? [node.head] : [])));
  return nodes.flatMap((node) => (heads.has(node) ? undefined : readingOf(node)) ?? []);
}
