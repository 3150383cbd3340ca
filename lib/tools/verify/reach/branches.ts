import type { SourceLocation } from '../../../base/errors';
import { allNodes, type ChoiceNode, type SqlNode } from '../../../mapping/dynamic-sql/nodes';
import type { Expression } from '../../../mapping/expression';

/** One way in which an `<if>` or a `<choose>` can go. */
export interface Side {
  readonly location: SourceLocation;
  /** Such as `test="name != null" was never true`. */
  readonly description: string;
}

/**
 * Gives the sides of all choices among the nodes, and from now on tells `onTaken` of each that a call takes. It puts a
 * listener around each test of these very nodes, so the calls of any other factory pay nothing for it.
 */
export function watchBranches(nodes: readonly SqlNode[], onTaken: (side: Side) => void): Side[] {
  return allNodes(nodes).flatMap((node) => (node.kind === 'choice' ? watchChoice(node, onTaken) : []));
}

function watchChoice({ branches, otherwise, location }: ChoiceNode, onTaken: (side: Side) => void): Side[] {
  const last = branches.at(-1);
  if (!last) return [];
  const isIf = branches.length === 1 && !otherwise;
  const none = otherwise ? '<otherwise> was never taken' : 'the <choose> never went without a <when>';
  const rest = { location, description: isIf ? `test="${last.test.text}" was never false` : none };
  const sides = branches.map((branch) => {
    const { test: expression } = branch;
    const side = { location: branch.location, description: `test="${expression.text}" was never true` };
    const test: Expression['test'] = (scope) => {
      const holds = expression.test(scope);
      if (holds || branch === last) onTaken(holds ? side : rest);
      return holds;
    };
    Object.assign(branch, { test: { ...expression, test } });
    return side;
  });
  return [...sides, rest];
}
