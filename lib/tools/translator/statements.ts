import { Unsupported } from '../java-reader/body/tokens';
import {
  lastName,
  dottedName,
  nodesIn,
  type Block,
  type Catch,
  type Local,
  type Node,
  type NodeOf,
  type Statement,
} from '../java-reader/syntax';
import { isPrimitive, type Type } from '../java-reader/types';
import { asLambda } from './calls';
import { present, runtime, runtimeType, type Value } from './code';
import { CATCHABLE, exception } from './construct';
import { condition, convert, fit, shortName } from './convert';
import { assignment, caseLabel, switchSubject } from './expressions';
import { isFunctionNode } from './invoke';
import { boxed, isUnknown, unboxed } from './known-types';
import { JSON_TYPE } from './library/json';
import { localName, type MethodContext } from './method-context';
import { declaredTypeOf } from './names';
import { factsOf } from './operators';

/** Translates the statements of a block, whose variables end with it. */
export function statements(all: readonly Statement[], outer: MethodContext): string {
  const scope = outer.inner();
  return all
    .map((each) => statement(each, scope))
    .filter(Boolean)
    .join('\n');
}

const block = ({ statements: all }: Block, scope: MethodContext): string => `{\n${statements(all, scope)}\n}`;

const leaves = ({ statements: all }: Block): boolean =>
  /^(return|yield|throw|break|continue)$/.test(all.at(-1)?.kind ?? '');

function statement(node: Statement, scope: MethodContext): string {
  const code = translate(node, scope);
  // A loop's next round reads what this one has changed.
  if (/^(each|for|while|do)$/.test(node.kind))
    for (const each of nodesIn(node.kind === 'each' ? node.body : node))
      if (each.kind === 'name' && scope.variables.get(each.name)?.origin) scope.value(each);
  return code;
}

function translate(node: Statement, scope: MethodContext): string {
  const test = (each: Node): string => condition(scope.value(each));
  switch (node.kind) {
    case 'block':
      return block(node, scope);
    case 'local':
      return local(node, scope);
    case 'expression':
      return isLogging(node.value, scope) ? '' : (forEachLoop(node.value, scope) ?? `${effect(node.value, scope)};`);
    case 'if': {
      const [whenTrue, whenFalse] = [factsOf(node.test, true, scope), factsOf(node.test, false, scope)];
      const head = `if (${test(node.test)}) ${block(node.then, scope.knowing(whenTrue))}`;
      const [only, second] = node.otherwise?.statements ?? [];
      const other = scope.knowing(whenFalse);
      if (leaves(node.then)) scope.facts = other.facts;
      if (!node.otherwise) return head;
      return `${head} else ${only?.kind === 'if' && !second ? statement(only, other.inner()) : block(node.otherwise, other)}`;
    }
    case 'each':
      return eachLoop(
        scope.value(node.items),
        node.variable.name,
        node.body,
        scope,
        node.variable.type && scope.type(node.variable.type),
      );
    case 'for': {
      const inner = scope.inner();
      const start = node.start.map((each) => statement(each, inner));
      const head = `${node.test ? condition(inner.value(node.test)) : ''}; ${node.updates.map((each) => update(each, node.test, inner)).join(', ')}`;
      const body = block(node.body, inner);
      return start.length === 1
        ? `for (${start[0]} ${head}) ${body}`
        : `{ ${start.join('\n')} for (; ${head}) ${body} }`;
    }
    case 'while':
      return `while (${test(node.test)}) ${block(node.body, scope)}`;
    case 'do':
      return `do ${block(node.body, scope)} while (${test(node.test)});`;
    case 'switch':
      return switchStatement(node, scope);
    case 'return':
      return node.value ? `return ${result(node.value, scope)};` : 'return;';
    case 'yield':
      if (!scope.yields) throw new Unsupported('a yield statement');
      return scope.yields(scope.value(node.value, scope.result?.type));
    case 'throw':
      return `throw ${exception(node.value, scope).code};`;
    case 'break':
    case 'continue':
      return node.label ? `${node.kind} ${localName(node.label)};` : `${node.kind};`;
    case 'labeled': {
      const code = statements(node.body.statements, scope);
      if (!/^(for|while|do|switch) /.test(code))
        throw new Unsupported('a label on anything but a plain loop or a switch');
      return `${localName(node.label)}: ${code}`;
    }
    case 'try':
      return node.finally
        ? `try {\n${tryStatement(node, scope)}\n} finally ${lastBlock(node.finally, scope)}`
        : tryStatement(node, scope);
    default:
      throw new Unsupported(`a ${node.kind} statement`);
  }
}

/** One that left would hide an error by which a value is refused. */
function lastBlock(body: Block, scope: MethodContext): string {
  if (nodesIn(body).some(({ kind }) => /^(return|break|continue|throw|yield)$/.test(kind)))
    throw new Unsupported('a finally block that jumps');
  return block(body, scope);
}

function effect(node: Node, scope: MethodContext): string {
  if (node.kind === 'assign' || node.kind === 'step') return assignment(node, scope);
  const value = scope.value(node);
  return value.statement ?? value.code;
}

/** A counter that the loop's test bounds keeps its `++`, which elsewhere has to overflow. */
function update(node: Node, test: Node | undefined, scope: MethodContext): string {
  if (node.kind !== 'step' || node.target.kind !== 'name' || test?.kind !== 'binary') return effect(node, scope);
  const counter = scope.variables.get(node.target.name);
  const isBounded =
    dottedName(test.left) === node.target.name && test.operator.startsWith(node.operator === '+' ? '<' : '>');
  return counter?.type.name === 'int' && isBounded ? counter.code + node.operator.repeat(2) : effect(node, scope);
}

function result(node: Node, scope: MethodContext): string {
  const { type, side, isStrict, given } = scope.result!;
  const written = scope.value(node, type);
  const isFloat = written.type.name === 'float' && written.constant !== undefined;
  const value = isFloat ? { ...written, code: `Math.fround(${written.code})` } : written;
  given.push(convert(value, type));
  return fit(
    value,
    isUnknown(type) ? boxed(value.type) : type,
    { side, takes: isStrict || isPrimitive(type) ? undefined : 'null' },
    scope,
  );
}

function local({ name, type: syntax, value: node }: Local, scope: MethodContext): string {
  const declared = syntax && scope.type(syntax);
  // It only tells a JSON library what to read.
  if (declared && JSON_TYPE.test(declared.name)) {
    scope.variables.set(name, { code: 'undefined', type: declared });
    return '';
  }
  const value = node && scope.value(node, declared);
  const type = declared ?? value!.type;
  if (scope.types.kind(type) === 'other' && !isPrimitive(type)) throw new Unsupported(shortName(type));
  const code = localName(name);
  const text = scope.text(type, 'in');
  if (value && !scope.assigned.has(name)) {
    const converted = convert(value, type);
    const { absent, isSure } = converted;
    const isInferred =
      !value.needsType && (scope.text(converted.type) === scope.text(type) || scope.kind(value) === 'wrapper');
    const annotation = isInferred
      ? ''
      : `: ${absent && text !== 'unknown' ? `${runtimeType('Maybe')}<${text}>` : text}`;
    const constant = annotation === '' ? converted.constant : undefined;
    const isWide = value.isWide || !isInferred;
    scope.variables.set(name, {
      code,
      type,
      absent: absent && (isInferred ? absent : 'undefined'),
      isSure,
      isWide,
      constant,
      column: value.column,
      view: value.view,
      origin: value.origin,
      locks: value.locks,
      holds:
        value.holds ??
        (scope.types.kind(type) === 'object' && scope.kind(value) !== 'object' ? boxed(value.type) : undefined),
      mayHaveExponent: value.mayHaveExponent,
    });
    return `const ${code}${annotation} = ${fit(value, type, { side: 'in', takes: 'undefined' }, scope)};`;
  }
  const absent = isPrimitive(type) || text === 'unknown' ? undefined : 'undefined';
  const start = value ? ` = ${fit(value, type, { side: 'in', takes: absent }, scope)}` : '';
  scope.variables.set(name, { code, type, absent, isSure: isPrimitive(type), isWide: true, view: value?.view });
  return `let ${code}: ${absent ? `${runtimeType('Maybe')}<${text}>` : text}${start};`;
}

function eachLoop(items: Value, name: string, body: Block, scope: MethodContext, declared?: Type): string {
  const item = /^(array|list|set|collection|stream)$/.test(scope.kind(items)) && scope.types.element(items.type);
  if (!item) throw new Unsupported(`a loop over ${shortName(items.type)}`);
  const inner = scope.inner();
  const isWidened = declared && scope.types.kind(declared) !== scope.types.kind(item);
  if (isWidened && scope.types.kind(declared) !== 'object')
    throw new Unsupported(`a loop that converts ${shortName(item)}`);
  // The variable's own type chooses overloads, and a primitive fails for null.
  const type = declared && (isWidened || declared.arguments.length === 0) && !item.arguments[0] ? declared : item;
  const isUnboxed = isPrimitive(type) && !isPrimitive(item);
  const code = localName(name);
  inner.variables.set(name, {
    code,
    type: isWidened ? declared : type,
    isWide: items.isWide,
    isSure: isPrimitive(type),
  });
  const check = isUnboxed ? `${runtime('required')}(${code});\n` : '';
  const source = (items.origin ?? items).code.replaceAll('!', '');
  const mayResize = nodesIn(body).some(
    (node) =>
      node.kind === 'call' &&
      /^(add|remove|retain|put|clear)/.test(node.name) &&
      node.target?.kind === 'name' &&
      localName(node.target.name) === source,
  );
  const all = mayResize ? `${runtime('whileUnchanged')}(${present(items)}, ${source})` : (items.lazy ?? present(items));
  const head = `for (${scope.assigned.has(name) ? 'let' : 'const'} ${code} of ${all})`;
  return `${head} {\n${check}${statements(body.statements, inner)}\n}`;
}

/** `forEach` as a loop, in which statements can run one after another. */
function forEachLoop(node: Node, scope: MethodContext): string | undefined {
  const [action] = node.kind === 'call' && node.name === 'forEach' ? node.arguments : [];
  if (node.kind !== 'call' || !node.target || !action || !isFunctionNode(action)) return undefined;
  const items = scope.value(node.target);
  const element = scope.types.element(items.type);
  const item = element && /\.(Int|Long|Double)Stream$/.test(items.type.name) ? unboxed(element) : element;
  if (!item || nodesIn(action).some(({ kind }) => kind === 'return')) return undefined;
  const { parameters, body } = action.kind === 'lambda' ? action : asLambda(action, [item], scope);
  return eachLoop(
    items,
    parameters[0]!,
    body.kind === 'block' ? body : { kind: 'block', statements: [{ kind: 'expression', value: body }] },
    scope,
    isPrimitive(item) ? item : undefined,
  );
}

function switchStatement({ subject: node, cases }: NodeOf<'switch'>, scope: MethodContext): string {
  const subject = switchSubject(node, scope);
  const shared = scope.inner();
  const written = cases.map(({ labels, isRule, statements: all }) => {
    const head = labels.map((label) => `case ${caseLabel(label, subject, scope)}:`).join('\n') || 'default:';
    const body: Block = { kind: 'block', statements: all };
    if (isRule) return `${head} {\n${statements(all, scope)}\n${leaves(body) ? '' : 'break;'}\n}`;
    shared.facts = scope.facts;
    return `${head}\n${all.map((each) => statement(each, shared)).join('\n')}`;
  });
  return `switch (${subject.code}) {\n${written.join('\n')}\n}`;
}

const CATCHES_ALL = /^(Exception|Throwable)$/;
const CATCHES_JSON = /^(IOException|(Json|Jackson)\w*Exception)$/;

/** A handler that only throws again is left out. One that goes on takes every failure, those of JSON, or a `CATCHABLE` class. */
function tryStatement({ body, catches }: NodeOf<'try'>, scope: MethodContext): string {
  const isPassedOn = ({ statements: all }: Block): boolean =>
    all.at(-1)?.kind === 'throw' &&
    all.slice(0, -1).every((each) => each.kind === 'expression' && isLogging(each.value, scope));
  if (catches.every((each) => isPassedOn(each.body))) {
    if (nodesIn(catches).some(({ kind }) => kind === 'new')) scope.effects.traits.add('replacesException');
    return body.statements.some(({ kind }) => kind === 'local')
      ? block(body, scope)
      : statements(body.statements, scope);
  }
  const inner = scope.inner({ effects: { ...scope.effects, isAsync: false, traits: new Set() } });
  const attempt = block(body, inner);
  for (const trait of inner.effects.traits) scope.effects.traits.add(trait);
  const handlers = catches.map((each) => ({
    classes: caughtBy(each, inner),
    code: statements(each.body.statements, scope),
  }));
  const check = (name: string, classes: readonly string[]): string =>
    `${runtime(name)}(${['thrown', ...classes.map((each) => `'${each}'`)].join(', ')})`;
  const code = handlers.reduceRight(
    (rest, { classes, code }) =>
      rest
        ? `if (${check('isCaught', classes)}) {\n${code}\n} else {\n${rest}\n}`
        : `${check('passOn', classes)};\n${code}`,
    '',
  );
  return `try ${attempt} catch (thrown) {\n${code}\n}`;
}

/** The classes that a handler takes, or none if it takes all. `tried` is where the `try` block was translated. */
function caughtBy({ types: written }: Catch, tried: MethodContext): string[] {
  const { types, effects, owner } = tried;
  const classes = [...new Set(written.map(lastName).map((name) => (CATCHES_JSON.test(name) ? 'json' : name)))];
  const isAll = classes.some((name) => CATCHES_ALL.test(name));
  const isOwn = written.some((name) => types.classes.entry(types.className(name, owner)));
  const isKnown = (name: string): boolean =>
    name === 'RuntimeException' ||
    ((name === 'json' || CATCHABLE.has(name)) && !effects.traits.has('replacesException'));
  if (effects.isAsync || isOwn || !(isAll || classes.every(isKnown)))
    throw new Unsupported(`a catch of ${written.join(', ')}`);
  return isAll ? [] : classes;
}

function isLogging(node: Node, scope: MethodContext): boolean {
  if (node.kind !== 'call' || !node.target) return false;
  if (nodesIn([node.target, node.arguments]).some((each) => mayHaveEffect(each, scope))) return false;
  const target = dottedName(node.target);
  if (node.name === 'printStackTrace' || /^System\.(out|err)$/.test(target ?? '')) return true;
  if (!/^(trace|debug|info|warn|error)$/.test(node.name) || scope.variables.has(target ?? '')) return false;
  // Lombok's `log` is declared nowhere.
  return /\bLog(ger)?$/.test(declaredTypeOf(node.target, scope)?.name ?? (target === 'log' ? 'Log' : ''));
}

const CHANGES = /^(insert|update|delete|save|remove|add|put|set|append|clear|sort)(?!\p{Ll})/u;

/** Whether a part of a line of logging runs a statement or changes something, so that it can't be left out. */
function mayHaveEffect(node: Node | Statement, scope: MethodContext): boolean {
  if (node.kind !== 'call') return node.kind === 'assign' || node.kind === 'step';
  const { target, name } = node;
  const isOwn = !target || target.kind === 'this' || target.kind === 'super';
  const holder = isOwn ? scope.self : target.kind === 'name' ? scope.variables.get(target.name) : undefined;
  const isMappers = holder !== undefined && scope.kind(holder) === 'mapper' && !/^(getClass$|select|exists)/.test(name);
  return isMappers || CHANGES.test(name);
}
