import { Unsupported } from '../java-reader/body/tokens';
import { nodesIn, type Node, type NodeOf } from '../java-reader/syntax';
import { isPrimitive, type Type } from '../java-reader/types';
import { fieldsOf, writeField } from './beans';
import { call, functionValue } from './calls';
import { demanded, isPath, runtime, sure, type Value } from './code';
import { construct } from './construct';
import { classValue, convert, fit, shortName } from './convert';
import { arrayValue } from './invoke';
import { INT, typeOf, unboxed } from './known-types';
import { isStatic } from './layouts';
import { libraryConstant } from './library';
import type { MethodContext } from './method-context';
import { enumConstant, fieldNamed, readMember, readName } from './names';
import { binary, cast, castTo, choice, conditional, instanceOf, literal, unary } from './operators';

/** Translates an expression. `expected` is the type that its place asks for, where that is known. */
export function expression(node: Node, scope: MethodContext, expected?: Type): Value {
  const value = translate(node, scope, expected);
  const isKnown = scope.facts.size > 0 && scope.facts.has(value.code.replaceAll('!', ''));
  return isKnown ? { ...value, absent: undefined, isSure: true } : value;
}

function translate(node: Node, scope: MethodContext, expected: Type | undefined): Value {
  switch (node.kind) {
    case 'literal':
      return literal(node.token);
    case 'name':
      return readName(node, scope);
    case 'field':
      return readMember(node, scope);
    case 'this':
    case 'super':
      if (!scope.self) throw new Unsupported(`\`${node.kind}\` of a class without state`);
      return scope.self;
    case 'class':
      return classValue(scope.type(node.type), scope);
    case 'call':
      return call(node, scope, expected);
    case 'new':
      if (/Type(Reference|Token)$/.test(node.type.name))
        return sure('{}', { ...typeOf('TypeReference'), arguments: scope.type(node.type).arguments });
      return construct(node, scope, expected);
    case 'array':
      return array(node, scope, expected);
    case 'index': {
      const [items, index] = [scope.value(node.target), convert(scope.value(node.index), INT)];
      const type = itemType(items, scope);
      return {
        code: `${runtime('itemAt')}(${items.code}, ${index.code})`,
        type,
        isWide: items.isWide,
        isSure: isPrimitive(type),
      };
    }
    case 'unary':
      return unary(node, scope);
    case 'binary':
      return binary(node, scope);
    case 'cast':
      return cast(node, scope);
    case 'instanceof':
      return instanceOf(node, scope);
    case 'conditional':
      return conditional(node, scope, expected);
    case 'lambda':
    case 'reference':
      return functionValue(node, scope, expected);
    case 'switch':
      return switchValue(node, scope, expected);
    case 'assign':
    case 'step':
      return assignedValue(node, scope);
  }
}

function itemType({ type }: Value, scope: MethodContext): Type {
  if (scope.types.kind(type) !== 'array') throw new Unsupported(`an index into ${shortName(type)}`);
  return scope.types.element(type)!;
}

function array(
  { type: syntax, items, length }: NodeOf<'array'>,
  scope: MethodContext,
  expected: Type | undefined,
): Value {
  const type = syntax ? scope.type(syntax) : expected;
  if (!type || scope.types.kind(type) !== 'array')
    throw new Unsupported(`an array of ${type ? type.name : 'no known type'}`);
  const item = scope.types.element(type)!;
  const count = length && convert(scope.value(length), INT);
  if (!count || count.constant === 0)
    return arrayValue(
      items.map((each) => scope.value(each, item)),
      type,
      scope,
    );
  if (item.name === 'char') throw new Unsupported('an array of char');
  const start = !isPrimitive(item) ? 'null!' : item.name === 'boolean' ? 'false' : '0';
  return sure(`Array<${scope.text(item)}>(${count.code}).fill(${start})`, type);
}

/** An assignment to a variable, where its value is used. That of `i++` is got by taking the step back. */
function assignedValue(node: NodeOf<'assign' | 'step'>, scope: MethodContext): Value {
  const local = node.target.kind === 'name' ? scope.variables.get(node.target.name) : undefined;
  if (!local) throw new Unsupported('an assignment to a field or an item inside an expression');
  const value = { ...local, code: `(${assignment(node, scope)})` };
  if (node.kind === 'assign' || !node.isPostfix) return value;
  if (!/^(int|long)$/.test(local.type.name)) throw new Unsupported(`the value of a step of ${shortName(local.type)}`);
  const inner = scope.inner();
  const [operator, left] = [node.operator === '+' ? '-' : '+', inner.hold(value)];
  return inner.value({ kind: 'binary', operator, left, right: { kind: 'literal', token: '1' } });
}

/** An assignment, as a statement without its semicolon. */
export function assignment(node: NodeOf<'assign' | 'step'>, scope: MethodContext): string {
  const { target, operator } = node;
  const right: Node = node.kind === 'assign' ? node.value : { kind: 'literal', token: '1' };
  const valueFor = (type: Type): Value => {
    if (operator === '') return scope.value(right, type);
    const value = scope.value({ kind: 'binary', operator, left: target, right });
    return isPrimitive(unboxed(type)) ? castTo(value, unboxed(type), scope) : value;
  };
  const local = target.kind === 'name' ? scope.variables.get(target.name) : undefined;
  if (local)
    return `${local.code} = ${fit(valueFor(local.type), local.type, { side: 'in', takes: local.absent }, scope)}`;
  if (target.kind !== 'name' && target.kind !== 'field' && target.kind !== 'index')
    throw new Unsupported('this assignment');
  const holder = target.kind === 'name' ? scope.self : scope.value(target.target);
  const isComputed =
    target.kind === 'index' && nodesIn(target.index).some(({ kind }) => /^(call|step|assign)$/.test(kind));
  if (operator !== '' && holder && (isComputed || !isPath(holder.code)))
    throw new Unsupported(`${operator}= on a computed object`);
  if (target.kind === 'index') {
    const type = itemType(holder!, scope);
    const item = fit(valueFor(type), type, { side: holder!.isWide ? 'in' : 'out' }, scope);
    return `${runtime('setItem')}(${holder!.code}, ${convert(scope.value(target.index), INT).code}, ${item})`;
  }
  const field =
    target.kind === 'name'
      ? fieldNamed(target.name, scope)
      : fieldsOf(holder!.type, scope).find(({ variable }) => variable.name === target.name);
  if (!field || !holder || isStatic(field.variable) || scope.kind(holder) !== 'bean')
    throw new Unsupported(`an assignment to ${target.name}`);
  const written = writeField(holder, field, valueFor(field.type), scope);
  return written.statement ?? written.code;
}

/** What a switch looks at. Null fails, as in Java. */
export function switchSubject(node: Node, scope: MethodContext): Value {
  const value = scope.value(node);
  if (!/^(int|char|string|enum|constant)$/.test(scope.kind(value)))
    throw new Unsupported(`a switch on ${shortName(value.type)}`);
  return { ...value, code: demanded(value) };
}

export function caseLabel(label: Node, subject: Value, scope: MethodContext): string {
  const kind = scope.kind(subject);
  const value =
    label.kind === 'name' && kind === 'enum'
      ? enumConstant(label.name, subject.type)
      : label.kind === 'name' && kind === 'constant'
        ? libraryConstant(subject.type.name, label.name)
        : scope.value(label);
  if (!value || scope.kind(value) !== kind) throw new Unsupported('a case of another type than its switch');
  return value.code;
}

/** A switch as a function that is called at once. Its values' code is known only when all of their types are. */
function switchValue(
  { subject: node, cases }: NodeOf<'switch'>,
  scope: MethodContext,
  expected: Type | undefined,
): Value {
  const subject = switchSubject(node, scope);
  if (subject.code.includes('await ')) throw new Unsupported("a switch on a statement's result");
  const values: Value[] = [];
  const inner = scope.inner({
    facts: new Set(),
    effects: { ...scope.effects, isAsync: false },
    result: expected && { type: expected, side: 'in', isStrict: false, given: [] },
    yields: (value) => `return \u2067${values.push(value) - 1}\u2069;`,
  });
  const written = cases.map(({ labels, isRule, statements }) => {
    const head = labels.map((label) => `case ${caseLabel(label, subject, scope)}:`).join(' ') || 'default:';
    const [only, second] = statements;
    if (isRule && only?.kind === 'expression' && !second)
      return `${head} ${inner.yields!(inner.value(only.value, expected))}`;
    const body = scope.walker.statements(statements, inner);
    return statements.some(({ kind }) => kind === 'local') ? `${head} { ${body} }` : `${head} ${body}`;
  });
  if (inner.effects.isAsync) throw new Unsupported('a statement that runs inside a switch expression');
  const otherwise = cases.some(({ labels }) => labels.length === 0)
    ? ''
    : "default: throw new RangeError('No case fits the value.');";
  return choice(
    values,
    (codes) =>
      `(() => { switch (${subject.code}) { ${written.join(' ').replace(/\u2067(\d+)\u2069/g, (_, at: string) => codes[Number(at)]!)} ${otherwise} } })()`,
    scope,
  );
}
