import { returnedBy, statementsOf } from './search';
import { lastName, type Constructor, nodesIn, type Node, type NodeOf, type Statement } from './syntax';
import { membersIn, simpleNameOf, treesOf } from './variables';

// The small methods that Java's classes spell out again and again, as their trees show them.

export const isNull = (node: Node | undefined): boolean => node?.kind === 'literal' && node.token === 'null';

const isNamed = (node: Node | undefined, name: string | undefined): boolean =>
  node?.kind === 'name' && node.name === name;

export const withoutCast = (node: Node | undefined): Node | undefined => (node?.kind === 'cast' ? node.operand : node);

/** All the nodes of a body, with those of the classes that it declares. One that is not Java has none. */
export function nodesOf(method: Constructor): (Node | Statement)[] {
  const nodes = nodesIn(statementsOf(method));
  const inner = nodes.flatMap(membersIn).flatMap((each) => ('tree' in each ? nodesOf(each) : nodesIn(treesOf(each))));
  return [...nodes, ...inner];
}

export const callsOf = (method: Constructor): NodeOf<'call'>[] =>
  nodesOf(method).filter((node) => node.kind === 'call');

/** Whether a call is made on the object itself. */
export const isOnSelf = ({ target }: NodeOf<'call'>): boolean =>
  !target || target.kind === 'this' || target.kind === 'super';

/** The field that `name` or `this.name` means in a method, unless a parameter hides it. */
export function fieldNameOf(node: Node | undefined, { parameters }: Constructor): string | undefined {
  return parameters.some(({ name }) => isNamed(node, name)) ? undefined : simpleNameOf(node);
}

/** Whether a method may assign to a field of its object. */
export function assignsField(method: Constructor, field: string): boolean {
  const nodes = nodesOf(method);
  // A local variable of the outermost block hides the field from there on.
  const hiding = statementsOf(method)?.find((each) => each.kind === 'local' && each.name === field);
  return nodes.some((node, i) => {
    if (node.kind !== 'assign' && node.kind !== 'step') return false;
    const { target } = node;
    if (target.kind === 'field') return target.name === field;
    return fieldNameOf(target, method) === field && !(hiding && nodes.indexOf(hiding) < i);
  });
}

/** A body's statements without the `return this` of a chained method. */
function stepsOf(method: Constructor): readonly Statement[] | undefined {
  const statements = statementsOf(method);
  const last = statements?.at(-1);
  return last?.kind === 'return' && last.value?.kind === 'this' ? statements!.slice(0, -1) : statements;
}

function onlyExpressionIn(statements: readonly Statement[] | undefined): Node | undefined {
  const [only, second] = statements ?? [];
  return only?.kind === 'expression' && !second ? only.value : undefined;
}

/** What statements of `method` put in a field, where they do nothing else. */
function onlyAssignment(method: Constructor, statements = stepsOf(method)): { field: string; value: Node } | undefined {
  const node = onlyExpressionIn(statements);
  if (node?.kind !== 'assign' || node.operator !== '') return undefined;
  const field = fieldNameOf(node.target, method);
  return field === undefined ? undefined : { field, value: node.value };
}

/** What `a == null` or `null == a` tests, or the same with another operator. */
function comparedWithNull(test: Node, operator: '==' | '!='): Node | undefined {
  if (test.kind !== 'binary' || test.operator !== operator) return undefined;
  return isNull(test.right) ? test.left : isNull(test.left) ? test.right : undefined;
}

/** The field that a getter gives as it is, or a setter takes as it is. */
export function plainFieldOf(method: Constructor): string | undefined {
  const [only, second] = method.parameters;
  if (!only) return simpleNameOf(returnedBy(method));
  const assignment = second ? undefined : onlyAssignment(method);
  return isNamed(assignment?.value, only.name) ? assignment!.field : undefined;
}

/** Whether a setter is the one that MyBatis Generator writes under `trimStrings`. */
export function isTrimming(method: Constructor, field: string): boolean {
  const assignment = onlyAssignment(method);
  if (assignment?.field !== field || assignment.value.kind !== 'conditional') return false;
  const { test, then, otherwise } = assignment.value;
  const given = method.parameters[0]?.name;
  const trims = (node: Node): boolean =>
    node.kind === 'call' && node.name === 'trim' && node.arguments.length === 0 && isNamed(node.target, given);
  return isNamed(comparedWithNull(test, '=='), given)
    ? isNull(then) && trims(otherwise)
    : isNamed(comparedWithNull(test, '!='), given) && trims(then) && isNull(otherwise);
}

/** Whether a node calls the method that `method` overrides, with its own parameters after `extra` other arguments. */
function callsSuper(node: Node | undefined, { name, parameters }: Constructor, extra = 0): boolean {
  return (
    node?.kind === 'call' &&
    node.target?.kind === 'super' &&
    node.name === name &&
    node.arguments.length === parameters.length + extra &&
    parameters.every((each, i) => isNamed(node.arguments[i + extra], each.name))
  );
}

/** A setter that does nothing, or only what the one that it overrides does. */
export function isIdle(setter: Constructor): boolean {
  const steps = stepsOf(setter);
  return steps?.length === 0 || callsSuper(onlyExpressionIn(steps), setter);
}

/** An override that only gives a chain its own class. It may pass `true` for the condition of a wrapper's method. */
export function onlyNarrows(method: Constructor): boolean {
  const returned = returnedBy(method);
  const call =
    returned?.kind === 'cast'
      ? returned.operand
      : statementsOf(method)?.length === 2
        ? onlyExpressionIn(stepsOf(method))
        : undefined;
  const first = call?.kind === 'call' ? call.arguments[0] : undefined;
  return callsSuper(call, method, first?.kind === 'literal' && first.token === 'true' ? 1 : 0);
}

/** A getter that makes an empty map for its field on first use. */
export function makesMapLazily(getter: Constructor): boolean {
  const [check, last, more] = statementsOf(getter) ?? [];
  if (check?.kind !== 'if' || check.otherwise || last?.kind !== 'return' || more) return false;
  const { field, value } = onlyAssignment(getter, check.then.statements) ?? {};
  return (
    value?.kind === 'new' &&
    lastName(value.type.name).endsWith('Map') &&
    !value.initializer &&
    !value.declared &&
    value.arguments.every(({ kind }) => kind === 'literal') &&
    [comparedWithNull(check.test, '=='), last.value].every((each) => simpleNameOf(each) === field)
  );
}
