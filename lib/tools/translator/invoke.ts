import { Unsupported } from '../java-reader/body/tokens';
import { dottedName, type Node, type NodeOf } from '../java-reader/syntax';
import { erased, isPrimitive, OBJECT, type Type } from '../java-reader/types';
import type { Value } from './code';
import { convert, fit, shortName } from './convert';
import { functionShape, isUnknown, substitute, UNKNOWN } from './known-types';
import type { MethodContext } from './method-context';

/** The arguments of a call, once its method is chosen. */
export interface Call {
  /** One for each parameter. Variable arguments are one array. */
  readonly values: readonly Value[];
  /** The items of that array, where they were given one by one. */
  readonly rest: readonly Value[] | undefined;
  readonly parameters: readonly Type[];
  readonly returns: Type;
  /** A type with what the call inferred filled in. */
  readonly inferred: (type: Type) => Type;
}

/** A method or constructor that a call may mean. */
export interface Candidate {
  readonly parameters: readonly Type[];
  readonly isVariadic: boolean;
  readonly returns: Type;
  apply(call: Call, scope: MethodContext): Value;
}

export const isFunctionNode = (node: Node): node is NodeOf<'lambda' | 'reference'> =>
  node.kind === 'lambda' || node.kind === 'reference';

/** Such as `Comparator.comparing(…)`, whose type comes from the place that it is given to. */
const makesComparator = (node: Node): boolean =>
  node.kind === 'call' &&
  node.target !== undefined &&
  /(^|\.)(Comparator\.\w+|Collections\.reverseOrder|Entry\.comparingBy\w+)$/.test(
    `${dottedName(node.target)}.${node.name}`,
  );

const parameterAt = ({ parameters }: Candidate, i: number, isSpread: boolean, scope: MethodContext): Type =>
  isSpread && i >= parameters.length - 1 ? scope.types.element(parameters.at(-1)!)! : parameters[i]!;

/** Picks the overload as Java does, infers its type variables and translates the call. `name` is for messages. */
export function invoke(
  name: string,
  candidates: readonly Candidate[],
  nodes: readonly Node[],
  scope: MethodContext,
  expected?: Type,
): Value {
  const { types } = scope;
  const given = nodes.map((node) => (isFunctionNode(node) || makesComparator(node) ? undefined : scope.value(node)));
  const [chosen, isSpread] = choose(name, candidates, nodes, given, scope);
  const declared = nodes.map((_, i) => parameterAt(chosen, i, isSpread, scope));
  const found = new Map<string, Type>();
  for (const [i, value] of given.entries()) if (value) types.infer(declared[i]!, value.type, found);
  const hint = new Map(found);
  if (expected && expected.name !== OBJECT.name) types.infer(chosen.returns, expected, hint, true);

  const all = nodes.map((node, i) => {
    const first = given[i];
    if (first && !isUnknown(first.type)) return first;
    // What a function gives is the function's to say, and the caller's only if it says nothing.
    const gives = !first && types.kind(declared[i]!) === 'function' ? functionShape(declared[i]!) : undefined;
    const taken = [...hint].filter(
      ([name]) => first || (gives?.returns.name !== name && gives?.parameters.some((each) => each.name === name)),
    );
    const value = scope.value(node, substitute(declared[i]!, new Map([...taken, ...found])));
    types.infer(declared[i]!, value.type, found);
    return value;
  });
  const inferred = (type: Type): Type => substitute(type, new Map([...hint, ...found]), UNKNOWN);
  const converted = all.map((value, i) => convert(value, declared[i]!));
  const parameters = chosen.parameters.map(inferred);
  const rest = isSpread ? converted.slice(parameters.length - 1) : undefined;
  const values = rest
    ? [...converted.slice(0, parameters.length - 1), arrayValue(rest, parameters.at(-1)!, scope)]
    : converted;
  return chosen.apply({ values, rest, parameters, returns: inferred(chosen.returns), inferred }, scope);
}

export function arrayValue(items: readonly Value[], type: Type, scope: MethodContext): Value {
  const codes = items.map((item) => fit(item, scope.types.element(type)!, { side: 'in' }, scope));
  const isWide = items.some((item) => item.isWide);
  return { code: `[${codes.join(', ')}]`, type, isSure: true, isWide, needsType: true };
}

/** Java tries without boxing, then with it, and then with variable arguments. */
function choose(
  name: string,
  candidates: readonly Candidate[],
  nodes: readonly Node[],
  given: readonly (Value | undefined)[],
  scope: MethodContext,
): [Candidate, isSpread: boolean] {
  const { types } = scope;
  const described = `${name}(${given.map((value) => (value ? shortName(value.type) : 'a function')).join(', ')})`;
  for (const phase of ['strict', 'boxing', 'spread']) {
    const isSpread = phase === 'spread';
    const sized = candidates.filter(({ parameters, isVariadic }) =>
      isSpread ? isVariadic && nodes.length >= parameters.length - 1 : nodes.length === parameters.length,
    );
    // Nothing is known of what such a class extends, so another overload may fit it better.
    if (sized.length > 1 && given.some((value) => value && scope.kind(value) === 'other' && !isPrimitive(value.type)))
      break;
    const fitting = sized.filter((candidate) =>
      nodes.every((node, i) => {
        const [type, value] = [parameterAt(candidate, i, isSpread, scope), given[i]];
        return value ? types.isAssignable(value.type, type, phase !== 'strict') : takesFunction(type, node, scope);
      }),
    );
    const isNarrower = (a: Candidate, b: Candidate): boolean =>
      Array.from({ length: Math.max(a.parameters.length, nodes.length) }).every((_, i) => {
        const [x, y] = [parameterAt(a, i, isSpread, scope), parameterAt(b, i, isSpread, scope)];
        return types.isAssignable(x.name.startsWith('?') ? erased(x) : x, y, false);
      });
    // Of two that are alike, the first overrides the second.
    const best = fitting.find((a) => fitting.every((b) => isNarrower(a, b)));
    if (best) return [best, isSpread];
    if (fitting.length > 0) break;
  }
  throw new Unsupported(described);
}

function takesFunction(type: Type, node: Node, scope: MethodContext): boolean {
  const kind = scope.types.kind(type);
  if (makesComparator(node)) return type.name === 'java.util.Comparator';
  if (kind === 'property') return node.kind === 'reference' && dottedName(node.target) !== undefined;
  return (
    kind === 'function' && (node.kind !== 'lambda' || node.parameters.length === functionShape(type).parameters.length)
  );
}
