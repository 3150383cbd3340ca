import { bodyOf, valueOf } from '../java-reader/body/subset';
import type { JavaClass } from '../java-reader/classes';
import { type Variable, nodesIn, type Node, type Statement } from '../java-reader/syntax';
import { sure, type Value } from './code';
import { noteAssignments, localName, type MethodContext } from './method-context';

const READS = /^(get|getOrDefault|containsKey|containsValue|contains|indexOf|size|isEmpty|stream)$/;

/**
 * A private static collection that only its initializer and the class's static blocks fill, such as an enum's constants
 * by their codes. Undefined for any other field.
 */
export function filledOnce({ syntax }: JavaClass, field: Variable, scope: MethodContext): Value | undefined {
  const { name, modifiers, initializer } = field;
  const { blocks, methods, constructors, fields, nested, enumConstants } = syntax;
  if (
    !modifiers.has('private') ||
    blocks.length === 0 ||
    nested.length > 0 ||
    enumConstants.some(({ declared }) => declared)
  )
    return undefined;
  const type = scope.type(field.type);
  if (!/^(list|set|map)$/.test(scope.types.kind(type)) || blocks.some((each) => !each.modifiers.has('static')))
    return undefined;
  const isIt = (node: Node | Statement | undefined): boolean =>
    (node?.kind === 'name' || node?.kind === 'field') && node.name === name;
  const others = nodesIn([
    [...methods, ...constructors].map(({ tree }) => tree()),
    fields.map((each) => each.initializer?.value),
  ]);
  const reads = others.filter((node) => node.kind === 'call' && isIt(node.target) && READS.test(node.name));
  if (reads.length !== others.filter(isIt).length) return undefined;
  const steps = blocks.flatMap((each) => (nodesIn(each.tree()).some(isIt) ? bodyOf(each) : []));
  const all: Statement[] = [{ kind: 'local', type: field.type, name, value: valueOf(initializer!) }, ...steps];
  noteAssignments(all, scope);
  return sure(`(() => {\n${scope.walker.statements(all, scope)}\nreturn ${localName(name)};\n})()`, type);
}
