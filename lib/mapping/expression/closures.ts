import { isInheritedName } from '../../base/support/properties';
import { Char } from '../../jvm/values/boxes';
import { looselyEqual } from '../../jvm/values/comparison';
import { isTrue } from '../../jvm/values/numbers';
import { binaryOperation } from './binary';
import { pathOf, readName, withTypeOfPath, type Evaluator, type ExpressionContext } from './expression-context';
import { locate } from './fault';
import { literalValue } from './literal-value';
import * as members from './members';
import { propertyReader } from './methods/properties';
import { UNARY_OPERATORS } from './operators';
import type { StaticClasses } from './statics/classes';
import { ordersItems } from './statics/static-class';
import { skipsNull, type NodeOf, type OgnlNode, type Step } from './syntax/tree';
import { asDeclared, operand, operandWithItems, valueOf } from './typed';

type StepClosure = (target: unknown, scope: ExpressionContext) => unknown;

/**
 * Evaluates nearly every real expression: literals, names, chains, operators and static calls. It gives `undefined`
 * when any part is of another form, and jexl then evaluates the whole. Both call the same operators and members, and a
 * property test holds the closures to jexl's values and errors. What a closure gives may be Typed.
 */
export function closureOf(node: OgnlNode, classes: StaticClasses): Evaluator | undefined {
  const { position } = node;
  switch (node.kind) {
    case 'literal': {
      const value = literalValue(node);
      return () => value;
    }
    case 'name': {
      const { name } = node;
      return (scope) => readName(scope, name);
    }
    case 'chain':
      return chainClosure(node, classes);
    case 'unary': {
      const inner = operandClosure(node.operand, classes);
      const operate = UNARY_OPERATORS[node.operator];
      return inner && located(position, (scope) => operate(inner(scope)));
    }
    case 'binary':
      return binaryClosure(node, classes);
    case 'and':
    case 'or': {
      const operands = closuresOf(node.operands, classes);
      return operands && untilOneIs(node.kind === 'or', operands, position);
    }
    case 'static': {
      const args = closuresOf(node.args ?? [], classes);
      const call = classes.static(node);
      const open = ordersItems(call) ? operandWithItems : operand;
      return args && located(position, (scope) => call(...args.map((arg) => open(arg(scope), scope.timeZone))) ?? null);
    }
    default:
      return undefined;
  }
}

/** Gives the value that Java would compute with. A bare name goes straight into its box. */
function operandClosure(node: OgnlNode, classes: StaticClasses, other?: unknown): Evaluator | undefined {
  if (node.kind === 'name' && !isInheritedName(node.name)) {
    const { name } = node;
    return (scope) => {
      const value = scope.lookup(name) ?? null;
      const type = value === null ? undefined : scope.typeOf(name);
      return type ? asDeclared(value, type, scope.timeZone, other) : value;
    };
  }
  const evaluate = closureOf(node, classes);
  return evaluate && ((scope) => operand(evaluate(scope), scope.timeZone, other));
}

function closuresOf(nodes: readonly OgnlNode[], classes: StaticClasses): Evaluator[] | undefined {
  const closure = nodes.map((node) => closureOf(node, classes));
  return closure.every((evaluator) => evaluator !== undefined) ? closure : undefined;
}

function located(position: number, evaluate: Evaluator): Evaluator {
  return (scope) => {
    try {
      return evaluate(scope);
    } catch (error) {
      throw locate(error, position);
    }
  };
}

/** `and` and `or` give the operand that decides, not a boolean. The last is given without a test of its truth. */
function untilOneIs(decisive: boolean, operands: readonly Evaluator[], position: number): Evaluator {
  if (!decisive && operands.length === 2) return both(operands[0]!, operands[1]!, position);
  const last = operands.length - 1;
  return (scope) => {
    try {
      for (let i = 0; i < last; i++) {
        const value = operands[i]!(scope);
        if ((typeof value === 'boolean' ? value : isTrue(operand(value, scope.timeZone))) === decisive) return value;
      }
      return operands[last]!(scope);
    } catch (error) {
      throw locate(error, position);
    }
  };
}

/** The commonest test, `a != null and a != ''`, needs no loop. */
function both(first: Evaluator, second: Evaluator, position: number): Evaluator {
  return (scope) => {
    try {
      const value = first(scope);
      return value === true || (value !== false && isTrue(operand(value, scope.timeZone))) ? second(scope) : value;
    } catch (error) {
      throw locate(error, position);
    }
  };
}

function binaryClosure(node: NodeOf<'binary'>, classes: StaticClasses): Evaluator | undefined {
  const { operator, position } = node;
  if ((operator === '==' || operator === '!=') && node.right.kind === 'literal') {
    return equalityClosure(node, literalValue(node.right), classes);
  }
  const left = closureOf(node.left, classes);
  if (!left) return undefined;
  const isMembership = operator === 'in' || operator === 'not in';
  const right =
    isMembership && node.right.kind === 'list' ? constants(node.right.items) : closureOf(node.right, classes);
  if (!right) return undefined;
  const operate = binaryOperation(node);
  return (scope) => {
    try {
      return operate(left(scope), right(scope), scope);
    } catch (error) {
      throw locate(error, position);
    }
  };
}

function constants(items: readonly OgnlNode[]): Evaluator | undefined {
  if (!items.every((item) => item.kind === 'literal')) return undefined;
  const values = items.map(literalValue);
  return () => values;
}

/** Equality with a literal. A test for null needs no type. */
function equalityClosure(
  { left: node, operator, position }: NodeOf<'binary'>,
  literal: unknown,
  classes: StaticClasses,
): Evaluator | undefined {
  const wanted = operator === '==';
  if (literal === null && node.kind === 'name' && !isInheritedName(node.name)) {
    const { name } = node;
    return (scope) => ((scope.lookup(name) ?? null) === null) === wanted;
  }
  const left = literal === null ? closureOf(node, classes) : operandClosure(node, classes, literal);
  if (!left) return undefined;
  if (literal === null) return (scope) => (left(scope) === null) === wanted;
  const plain = literal instanceof Char ? literal.value : literal;
  const kind = typeof plain === 'object' ? undefined : typeof plain;
  return (scope) => {
    try {
      const value = left(scope);
      return (typeof value === kind ? value === plain : looselyEqual(value, literal)) === wanted;
    } catch (error) {
      throw locate(error, position);
    }
  };
}

function chainClosure(node: NodeOf<'chain'>, classes: StaticClasses): Evaluator | undefined {
  const { head, steps } = node;
  const path = pathOf(node);
  const start = closureOf(head, classes);
  const closure = steps.map((step) => stepClosure(step, classes));
  if (!start || !closure.every((step) => step !== undefined)) return undefined;
  return (scope) => {
    let value = start(scope);
    let i = 0;
    try {
      for (; i < closure.length; i++) {
        if (value === null && skipsNull(steps[i]!)) return null;
        value = closure[i]!(value, scope);
      }
    } catch (error) {
      throw locate(error, steps[i]!.position);
    }
    return path === undefined ? value : withTypeOfPath(value, path, scope);
  };
}

function stepClosure(step: Step, classes: StaticClasses): StepClosure | undefined {
  if (step.kind === 'property') {
    const read = propertyReader(step.name);
    return (target, scope) => members.property(target, step.name, read, scope);
  }
  if (step.kind === 'index') {
    const index = operandClosure(step.index, classes);
    return index && ((target, scope) => members.index(target, index(scope), scope));
  }
  if (step.kind !== 'call') return undefined;
  const { name } = step;
  const args = closuresOf(step.args, classes);
  if (!args) return undefined;
  if (name === 'size' && args.length === 0) {
    return (target, scope) => {
      const list = valueOf(target);
      return Array.isArray(list) ? list.length : members.call(target, name, args, scope);
    };
  }
  return (target, scope) => {
    const values = args.map((arg) => operand(arg(scope), scope.timeZone));
    return members.call(target, name, values, scope);
  };
}
