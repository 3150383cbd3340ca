import { isSlipFor } from '../../base/support/slips';
import type { Row } from '../../base/support/values';
import type { JavaType } from '../../jvm/types/java-type';
import type { HandlerRegistry } from '../types/handler-registry';
import { declares, isDescribedBean } from '../types/member-finder';
import type { ParameterTypes } from './declared-types';
import { allNodes, type SqlNode } from './nodes';

/** Java goes by the argument, so a `parameterType` says nothing of the names in what a method declares as a Map. */
export function parameterClassOf({ whole, argument }: ParameterTypes): JavaType | undefined {
  const type = argument && (argument.kind !== 'bean' || isDescribedBean(argument)) ? argument : whole;
  return isDescribedBean(type) ? type : undefined;
}

/**
 * Java binds a lone argument whose class has a type handler as one value, whatever a `#{}` calls it. For such a class,
 * this gives a test of whether a plain object is that value. `names` are those that the statement's `#{}` read.
 */
export function handledValueTest(
  { whole, argument }: ParameterTypes,
  names: ReadonlySet<string>,
  handlers: HandlerRegistry,
): ((parameter: Row) => boolean) | undefined {
  // Java looks for the handler of the map's own class, and so never finds one for an interface such as `Map`.
  if (argument?.kind === 'map' && !/^java\.util\.(Sorted)?Map$/.test(argument.name))
    return names.size <= 1 && handlers.forType(argument, undefined) ? () => true : undefined;
  const type = argument ?? whole;
  if (type?.kind !== 'bean' || !handlers.forType(type, undefined)) return undefined;
  return (parameter) => {
    const read = [...names].filter((name) => name in parameter || declares(type, name));
    // Several properties would all be bound as the whole value, which no statement means.
    if (read.length > 1) return false;
    // `{ price }` may hold the value by name, unless the class itself has a price.
    return read.every((name) => declares(type, name)) || (argument !== undefined && !isDescribedBean(type));
  };
}

/** The type of a method's only argument, where that is one value and so has no properties. */
export function loneValueTypeOf({ argument }: ParameterTypes): JavaType | undefined {
  return argument?.kind === 'enum' || (argument?.kind === 'scalar' && argument.scalar !== 'any') ? argument : undefined;
}

const MAX_NAMES = 1000;

/** Gives a search for the `<foreach>` or `<bind>` variable that a name is a likely slip for. */
export function variableSlipsIn(nodes: readonly SqlNode[]): (name: string) => string | undefined {
  const variables = allNodes(nodes)
    .flatMap((node) => (node.kind === 'foreach' ? [node.item, node.index] : node.kind === 'bind' ? [node.name] : []))
    .filter((name) => name !== undefined);
  const meant = new Map<string, string | undefined>();
  return (name) => {
    if (variables.length === 0 || meant.has(name)) return meant.get(name);
    const found = variables.includes(name) ? undefined : variables.find((each) => isSlipFor(name, each));
    if (meant.size < MAX_NAMES) meant.set(name, found);
    return found;
  };
}
