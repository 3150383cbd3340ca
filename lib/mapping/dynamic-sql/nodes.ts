import type { SourceLocation } from '../../base/errors';
import type { Expression } from '../expression';

/** Text, with its `#{}` still in it. */
export interface TextNode {
  readonly kind: 'text';
  readonly text: string;
  readonly location: SourceLocation;
}

/** Text around `${}` expressions: `texts` has one more entry. */
export interface SubstitutionNode {
  readonly kind: 'substitution';
  readonly texts: readonly string[];
  readonly expressions: readonly Expression[];
  /** Where each expression is written. */
  readonly places: readonly SourceLocation[];
  readonly location: SourceLocation;
}

export interface Branch {
  readonly test: Expression;
  readonly body: readonly SqlNode[];
  readonly location: SourceLocation;
}

/** `<choose>`, or an `<if>` as a choice of one branch. */
export interface ChoiceNode {
  readonly kind: 'choice';
  readonly branches: readonly Branch[];
  readonly otherwise: readonly SqlNode[] | undefined;
  readonly location: SourceLocation;
}

export interface TrimNode {
  readonly kind: 'trim';
  readonly element: 'trim' | 'where' | 'set';
  readonly prefix: string | undefined;
  readonly suffix: string | undefined;
  /** In upper case. */
  readonly prefixOverrides: readonly string[];
  readonly suffixOverrides: readonly string[];
  readonly body: readonly SqlNode[];
  readonly location: SourceLocation;
}

export interface ForeachNode {
  readonly kind: 'foreach';
  readonly collection: Expression;
  readonly nullable: boolean;
  readonly item: string | undefined;
  readonly index: string | undefined;
  readonly open: string | undefined;
  readonly close: string | undefined;
  readonly separator: string | undefined;
  readonly body: readonly SqlNode[];
  readonly location: SourceLocation;
}

export interface BindNode {
  readonly kind: 'bind';
  readonly name: string;
  readonly value: Expression;
  readonly location: SourceLocation;
}

export type SqlNode = TextNode | SubstitutionNode | ChoiceNode | TrimNode | ForeachNode | BindNode;

export function childrenOf(node: SqlNode): readonly SqlNode[] {
  if (node.kind === 'choice') return [...node.branches.flatMap((branch) => branch.body), ...(node.otherwise ?? [])];
  return node.kind === 'trim' || node.kind === 'foreach' ? node.body : [];
}

/** Every node of the tree, parents first. */
export function allNodes(nodes: readonly SqlNode[], found: SqlNode[] = []): SqlNode[] {
  for (const node of nodes) {
    found.push(node);
    allNodes(childrenOf(node), found);
  }
  return found;
}

/** The node's own expressions, without those of its children. */
export function expressionsOf(node: SqlNode): readonly Expression[] {
  if (node.kind === 'substitution') return node.expressions;
  if (node.kind === 'choice') return node.branches.map(({ test }) => test);
  return node.kind === 'foreach' ? [node.collection] : node.kind === 'bind' ? [node.value] : [];
}
