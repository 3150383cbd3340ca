import { stringLiteral } from '../codegen';
import { Unsupported } from '../java-reader/body/tokens';
import { dottedName, nodesIn, type Node, type NodeOf } from '../java-reader/syntax';
import { isPrimitive, named, OBJECT, type Type } from '../java-reader/types';
import { referencedProperty } from './beans';
import { present, sure, type Value } from './code';
import { built } from './construct';
import { fit, shortName } from './convert';
import { invoke, type Candidate } from './invoke';
import { boxed, functionShape, isUnknown, substitute, UNKNOWN } from './known-types';
import { libraryCandidates } from './library';
import { asStringUtils } from './library/commons';
import { jsonCall } from './library/json';
import { localName, type MethodResult, type MethodContext } from './method-context';
import { classNamed, declaredTypeOf, staticOwners } from './names';
import { projectCandidates, type Receiver } from './project-calls';

export const callNode = (target: Node | undefined, name: string, given: readonly Node[]): NodeOf<'call'> => ({
  kind: 'call',
  target,
  name,
  typeArguments: [],
  arguments: given,
});

/** Objects that a project keeps in a field, and that hold nothing which matters here. */
const SERVICE =
  /^(io\.github\.linpeilie\.Converter|com\.fasterxml\.jackson\.databind\..*Mapper|com\.google\.gson\.Gson)$/;

export function call(written: NodeOf<'call'>, scope: MethodContext, expected?: Type): Value {
  const node = withoutCollector(withoutArrayMaker(asStringUtils(written, scope)), scope);
  const made = built(node, (each) => classNamed(each, scope), scope);
  if (made) return made;
  const { name } = node;
  const receivers = receiversOf(node, scope);
  for (const receiver of receivers) {
    const json = jsonCall(receiver.type, node, scope, expected);
    if (json) return json;
    const candidates = [
      ...projectCandidates(receiver, name, scope),
      ...functionCandidates(receiver, name, scope),
      ...libraryCandidates(receiver.type, name, scope.types, receiver.value && receiver.type, receiver),
    ];
    if (candidates.length === 0) continue;
    // `Wrappers.<User>query()` says what the result is made of.
    const [first] = candidates;
    const given = node.typeArguments.map((each) => scope.type(each));
    const wanted =
      given.length > 0 && given.length === first!.returns.arguments.length
        ? { ...first!.returns, arguments: given }
        : expected;
    return invoke(`${shortName(receiver.type)}.${name}`, candidates, node.arguments, scope, wanted);
  }
  const imported = scope.owner.file.outline.imports.find((each) => each.isStatic && each.name.endsWith(`.${name}`));
  throw new Unsupported(
    node.target
      ? `${shortName(receivers[0]!.type)}.${name}()`
      : `${imported?.name.split('.').slice(-2).join('.') ?? name}()`,
  );
}

function receiversOf({ target, name }: NodeOf<'call'>, scope: MethodContext): Receiver[] {
  const { self, builder, types } = scope;
  const own = { type: self?.type ?? scope.walker.layouts.typeOf(scope.home), value: self };
  if (!target) {
    const statics = staticOwners(name, scope).map((type) => ({ type }));
    return [...(builder ? [{ type: builder.type, value: builder }] : []), own, ...statics];
  }
  if (target.kind === 'this') return [own];
  if (target.kind === 'super') {
    const parents = types.line(types.as(own.type, scope.owner.binaryName)!).slice(1);
    // `Base.super` is read as `super`, so only one of the parents may have the method.
    const holders = scope.owner.syntax.interfaces.filter((each) =>
      scope.walker.layouts.methodsOf(scope.type(each), name).some(({ method }) => method.body !== undefined),
    );
    if (holders.length > 1) throw new Unsupported(`super.${name}, which several parents have`);
    return [...parents.map(({ type }) => type), OBJECT].map((type) => ({ type, value: self, isSuper: true }));
  }
  const declared = target.kind === 'new' ? scope.type(target.type) : declaredTypeOf(target, scope);
  const type = declared && SERVICE.test(declared.name) ? declared : classNamed(target, scope);
  if (type) return [{ type }];
  const value = scope.value(target);
  return [{ type: value.type, value }];
}

/** `toArray(Long[]::new)` only says what the items are. */
function withoutArrayMaker(node: NodeOf<'call'>): NodeOf<'call'> {
  const [only, second] = node.arguments;
  if (node.name !== 'toArray' || only?.kind !== 'reference' || only.name !== 'new' || second) return node;
  return callNode(node.target, 'toArray$typed', []);
}

/** The collectors that do what a stream's own method does. */
const STEPS: Readonly<Record<string, readonly string[]>> = {
  counting: ['count'],
  maxBy: ['max'],
  minBy: ['min'],
  summingInt: ['mapToInt', 'sum'],
  summingLong: ['mapToLong', 'sum'],
  summingDouble: ['mapToDouble', 'sum'],
};

/**
 * `collect(Collectors.toList())` is looked up as one method, `collect$toList()`. A collector that takes another is read
 * as steps of a stream.
 */
function withoutCollector(node: NodeOf<'call'>, scope: MethodContext): NodeOf<'call'> {
  const [only, second] = node.arguments;
  if (node.name !== 'collect' || only?.kind !== 'call' || second) return node;
  const owners = only.target ? [classNamed(only.target, scope)] : staticOwners(only.name, scope);
  if (!owners.some((type) => type?.name === 'java.util.stream.Collectors')) return node;
  const { name, arguments: given } = only;
  const collect = (stream: Node | undefined, collector: Node): NodeOf<'call'> =>
    callNode(stream, 'collect', [collector]);
  if (Object.hasOwn(STEPS, name)) {
    const [first, then] = STEPS[name]!;
    const step = callNode(node.target, first!, given);
    return then ? callNode(step, then, []) : step;
  }
  if (name === 'mapping' || name === 'filtering')
    return withoutCollector(
      collect(callNode(node.target, name === 'mapping' ? 'map' : 'filter', [given[0]!]), given[1]!),
      scope,
    );
  const averaged = /^averaging(Int|Long|Double)$/.exec(name)?.[1];
  if (averaged)
    return callNode(callNode(callNode(node.target, `mapTo${averaged}`, given), 'average', []), 'orElse', [
      { kind: 'literal', token: '0.0' },
    ]);
  if (name === 'reducing')
    return callNode(
      given.length === 3 ? callNode(node.target, 'map', [given[1]!]) : node.target,
      'reduce',
      given.length === 3 ? [given[0]!, given[2]!] : given,
    );
  if (/^(groupingBy|partitioningBy)$/.test(name) && given.length > 1) {
    const group = scope.freeName('group');
    const body = collect(callNode({ kind: 'name', name: group }, 'stream', []), given.at(-1)!);
    if (nodesIn(given).some((each) => each.kind === 'name' && each.name === group))
      throw new Unsupported('a variable named group in a collector');
    return callNode(node.target, `collect$${name}`, [
      ...given.slice(0, -1),
      { kind: 'lambda', parameters: [group], body },
    ]);
  }
  const [maker] = given;
  const made =
    name === 'toCollection' && maker?.kind === 'reference' && maker.name === 'new' && classNamed(maker.target, scope);
  return made
    ? callNode(node.target, `collect$to${shortName(made)}`, [])
    : callNode(node.target, `collect$${name}`, given);
}

/** A call of a function, such as `test` of a Predicate. */
function functionCandidates({ type, value }: Receiver, name: string, scope: MethodContext): Candidate[] {
  if (!value || scope.types.kind(type) !== 'function' || functionShape(type).method !== name) return [];
  const { parameters, returns } = functionShape(type);
  const apply: Candidate['apply'] = ({ values }) => {
    const codes = values.map((each, i) => fit(each, parameters[i]!, { side: 'in' }, scope));
    return { code: `${present(value)}(${codes.join(', ')})`, type: returns, isWide: true };
  };
  return [{ parameters, isVariadic: false, returns, apply }];
}

/** A lambda or a method reference. A getter's reference that MyBatis-Plus takes is the property's name. */
export function functionValue(
  node: NodeOf<'lambda' | 'reference'>,
  scope: MethodContext,
  expected: Type | undefined,
): Value {
  const kind = expected && scope.types.kind(expected);
  const owner = node.kind === 'reference' ? classNamed(node.target, scope) : undefined;
  if (kind === 'property' && owner && node.kind === 'reference') {
    const { name, type } = referencedProperty(owner, node.name, scope);
    const entity = expected!.arguments[0] && !isUnknown(expected!.arguments[0]) ? expected!.arguments[0] : owner;
    return { ...sure(stringLiteral(name), { ...expected!, arguments: [entity, type] }), column: type };
  }
  if (kind !== 'function') throw new Unsupported('a function of no known type');
  // Where nothing else says what the function takes, `User::getAge` does.
  const [first] = functionShape(expected!).parameters;
  const found = new Map<string, Type>(
    owner && first?.name.startsWith('?') && owner.arguments.length === 0 ? [[first.name, owner]] : [],
  );
  const shape = functionShape(substitute(expected!, found));
  const { parameters, body } = node.kind === 'lambda' ? node : asLambda(node, shape.parameters, scope);
  const result: MethodResult = { type: shape.returns, side: 'in', isStrict: true, given: [] };
  const inner = scope.inner({ result, facts: new Set(), effects: { ...scope.effects, isAsync: false } });
  for (const [i, name] of parameters.entries()) {
    const type = substitute(shape.parameters[i]!, new Map(), UNKNOWN);
    inner.variables.set(name, {
      code: localName(name),
      type,
      isWide: true,
      isSure: scope.types.kind(type) === 'wrapper' || isPrimitive(type) || undefined,
    });
  }
  let code: string;
  if (body.kind === 'block') code = `{${scope.walker.statements(body.statements, inner)}}`;
  else {
    const value = inner.value(body, shape.returns);
    result.given.push(value);
    code =
      shape.returns.name === 'void'
        ? `(${value.statement ?? value.code})`
        : fit(value, isUnknown(shape.returns) ? boxed(value.type) : shape.returns, result, inner);
  }
  if (inner.effects.isAsync) throw new Unsupported('a statement that runs inside a lambda');
  for (const { type } of result.given) scope.types.infer(shape.returns, type, found);
  const isWide = result.given.some((each) => each.isWide);
  return {
    ...sure(`((${parameters.map(localName).join(', ')}) => ${code})`, substitute(expected!, found)),
    needsType: true,
    isWide,
  };
}

/** The lambda that a method reference stands for. */
export function asLambda(
  { target, name }: NodeOf<'reference'>,
  given: readonly Type[],
  scope: MethodContext,
): NodeOf<'lambda'> {
  const parameters = given.map((_, i) => scope.freeName(given.length === 1 ? 'each' : 'ab'[i]!));
  const nodes = parameters.map((each): Node => ({ kind: 'name', name: each }));
  const lambda = (body: Node): NodeOf<'lambda'> => ({ kind: 'lambda', parameters, body });
  // Java evaluates the target once.
  if (nodesIn(target).some(({ kind }) => !/^(name|field|this|literal)$/.test(kind)))
    throw new Unsupported('a reference to a method of a computed object');
  const type = classNamed(target, scope);
  if (type && name === 'new') {
    const syntax = { name: dottedName(target)!, arguments: [], dimensions: 0 };
    return lambda({ kind: 'new', type: syntax, isDiamond: true, arguments: nodes, initializer: undefined });
  }
  if (dottedName(target) === 'Enum' && given.length === 1) return lambda(callNode(nodes[0], name, []));
  if (!type || !given[0] || !scope.types.isAssignable(given[0], named(type.name)))
    return lambda(callNode(target, name, nodes));
  const declared = scope.walker.layouts.methodsOf(type, name).filter(({ method }) => method.modifiers.has('static'));
  const statics = [...declared, ...libraryCandidates(type, name, scope.types, undefined)];
  const isStatic = statics.some(
    (each) => each.parameters.length === given.length && scope.types.isAssignable(given[0]!, each.parameters[0]!),
  );
  return lambda(isStatic ? callNode(target, name, nodes) : callNode(nodes[0], name, nodes.slice(1)));
}
