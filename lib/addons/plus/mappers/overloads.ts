import { isCollection } from '../../../base/support/values';
import { COLLECTION_NAMES } from '../../../mapping/dynamic-sql/named-arguments';
import { allNodes } from '../../../mapping/dynamic-sql/nodes';
import { SqlTemplate } from '../../../mapping/dynamic-sql/template';
import type { OwnMethod } from '../../../runtime/session/mappers/mapper-context';
import { Page } from '../page';
import { Wrapper } from '../wrappers/wrapper';

const TAKES_LONE_ARGUMENT = ['insert', 'selectById', 'deleteById'];

/**
 * In Java, a mapper that declares one of BaseMapper's methods again replaces that overload alone. The others stay, and
 * run the mapper's statement. This says whether the arguments can only be meant for one of those.
 */
export function isOtherOverload(own: OwnMethod, args: readonly unknown[]): boolean {
  const { name, names, arity } = own;
  // One that is declared again only for a decorator's sake can't name the arguments that the built-in statement reads.
  if (own.statement.isBuiltIn && names.length === 0 && !(own.hasReturns && TAKES_LONE_ARGUMENT.includes(name)))
    return true;
  const [first, second] = args;
  const count = args.filter((arg) => typeof arg !== 'function').length;
  switch (name) {
    case 'selectList':
    case 'selectMaps':
      if (first instanceof Page || (first === null && second instanceof Wrapper))
        return names.length === 1 && (count > 1 || names[0] === 'ew');
      return count <= 1 && names.length === 2 && names[1] === 'ew';
    case 'update':
      if (count === 1) return first instanceof Wrapper && names.length === 2;
      return count === 2 && names.length === 1 && names[0] === 'ew';
    case 'selectOne':
    case 'deleteById':
    case 'deleteByIds':
      return count === 2 && typeof second === 'boolean' && arity < 2;
    case 'insert':
    case 'updateById':
      return isCollection(first) && arity < 2 && (typeof second === 'number' || !mayTakeList(own));
    default:
      return false;
  }
}

/** False only when the statement is sure not to read its one argument as a list. */
function mayTakeList({ statement: { source }, names: [own] }: OwnMethod): boolean {
  if (!(source instanceof SqlTemplate)) return true;
  const lists = [...COLLECTION_NAMES, '_parameter', 'param1', 'arg0', own];
  return allNodes(source.nodes).some((node) => {
    if (node.kind === 'foreach') return lists.includes(node.collection.text) || !/^[\w.]+$/.test(node.collection.text);
    return (
      node.kind === 'bind' || node.kind === 'substitution' || (node.kind === 'text' && /#\{[^}]*\[/.test(node.text))
    );
  });
}
