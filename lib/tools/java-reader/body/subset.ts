import { type Constructor, type Expression, nodesIn, type Block, type Node, type Statement } from '../syntax';
import { Unsupported } from './tokens';

/** A method's body, for translation. It throws where that is outside the subset that is translated. */
export function bodyOf(method: Constructor): Block {
  return inSubset(method.tree());
}

/** An initializer or an enum constant's argument, for translation. */
export function valueOf({ value }: Expression): Node {
  return inSubset(value);
}

/** A constructor's statements, without the `super()` that Java would call anyway. */
export function stepsOfConstructor({ tree }: Pick<Constructor, 'tree'>): readonly Statement[] {
  const { statements } = inSubset(tree());
  const call = statements[0]?.kind === 'expression' ? statements[0].value : undefined;
  return call?.kind === 'call' && call.name === 'super' && call.arguments.length === 0
    ? statements.slice(1)
    : statements;
}

function inSubset<Tree>(tree: Tree): Tree {
  const refused = nodesIn(tree).map(refusalOf).find(Boolean);
  if (refused) throw new Unsupported(refused);
  return tree;
}

function refusalOf(node: Node | Statement): string | false | undefined {
  switch (node.kind) {
    case 'synchronized':
      return 'a synchronized block';
    case 'assert':
      return 'an assert statement';
    case 'declaration':
      return 'a local class';
    case 'try':
      return node.resources && 'a try statement with resources';
    case 'new':
      return node.declared ? 'an anonymous class' : node.outer && 'an inner class of another object';
    case 'this':
      return node.of && `${node.of}.this`;
    case 'array':
      return node.innerLengths && 'a new array of arrays';
    case 'cast':
      return node.operand.kind === 'lambda' && 'a cast of a lambda';
    case 'instanceof':
      return node.components && 'a record pattern';
    case 'switch':
      return node.cases.some(({ pattern }) => pattern) && 'a switch over patterns';
    default:
      return undefined;
  }
}
