import { LIMITS } from '../../../base/support/limits';
import { Fault, LimitFault } from '../../../jvm/faults';
import { unbox } from '../../../jvm/values/boxes';
import { describe } from '../../../jvm/values/kinds';
import { isTrue } from '../../../jvm/values/numbers';
import type { BinaryOperation } from '../binary';
import { withTypeOfPath } from '../expression-context';
import * as members from '../members';
import { readProperty, writeMember } from '../methods/properties';
import { newArray } from '../statics/jdk-types';
import type { StaticMethod } from '../statics/static-class';
import { listOf, operand, operandWithItems, plainValue, valueOf } from '../typed';
import { JexlFrame, Root, type Program } from './frame';

/** The value of `:[ … ]`. It has no member that an expression could reach. */
export class Lambda {
  readonly #body: Program;

  constructor(body: Program) {
    this.#body = body;
  }

  static run(lambda: unknown, argument: unknown, { scope, variables, depth }: JexlFrame): unknown {
    // OGNL would parse a string here, which lets a parameter become code.
    if (!(lambda instanceof Lambda)) throw new Fault(`only a lambda can be called, found ${describe(lambda)}.`);
    if (depth >= LIMITS.expressionDepth) throw new LimitFault(`lambdas nest deeper than ${depth} calls.`);
    return lambda.#body(new JexlFrame(scope, argument, argument, variables, depth + 1));
  }
}

const truth = (value: unknown, { scope }: JexlFrame): boolean => isTrue(operand(value, scope.timeZone));

function select(target: unknown, frame: JexlFrame, which: string, body: Program): unknown {
  const items = members.items(target, frame.scope);
  const passes = (item: unknown): boolean => truth(body(frame.at(item)), frame);
  if (which === '?') return listOf(items.filter(passes));
  const index = which === '^' ? items.findIndex(passes) : items.findLastIndex(passes);
  return listOf(index < 0 ? [] : [items[index]]);
}

/** What OGNL has beyond its unary operators. A target or a result may be Typed, and an argument is an operand. */
export const FUNCTIONS = {
  truth,
  /** jexl loses an error that an operator throws, so an operand of `and` or `or` that has no truth fails here first. */
  testable: (value: unknown, frame: JexlFrame): unknown => {
    truth(value, frame);
    return value;
  },
  operand: (value: unknown, { scope }: JexlFrame): unknown => operand(value, scope.timeZone),
  operandWithItems: (value: unknown, { scope }: JexlFrame): unknown => operandWithItems(value, scope.timeZone),
  binary: (operate: BinaryOperation, a: unknown, b: unknown, { scope }: JexlFrame): unknown => operate(a, b, scope),
  hold: (frame: JexlFrame, value: unknown): boolean => (frame.held = value) !== null,
  path: (value: unknown, start: unknown, path: string, { scope }: JexlFrame): unknown =>
    start instanceof Root ? withTypeOfPath(value, path, scope) : value,
  property: (target: unknown, name: string, { scope }: JexlFrame): unknown =>
    target instanceof Root
      ? target.get(name)
      : members.property(target, name, (holder) => readProperty(holder, name), scope),
  index: (target: unknown, index: unknown, { scope }: JexlFrame): unknown =>
    target instanceof Root ? target.get(unbox(index)) : members.index(target, index, scope),
  subscript: members.subscript,
  call: (target: unknown, frame: JexlFrame, name: string, ...args: unknown[]): unknown => {
    if (target instanceof Root && name !== 'get')
      throw new Fault(`${name}() is called on nothing. For a method of the parameter, write _parameter.${name}().`);
    return members.call(target, name, args, frame.scope);
  },
  invoke: (method: StaticMethod, ...args: unknown[]): unknown => method(...args),
  project: (target: unknown, frame: JexlFrame, body: Program): unknown =>
    listOf(members.items(target, frame.scope).map((item) => body(frame.at(item)))),
  select,
  within: (target: unknown, frame: JexlFrame, body: Program): unknown => body(frame.at(target)),
  apply: (lambda: unknown, argument: unknown, frame: JexlFrame): unknown => Lambda.run(lambda, argument, frame),
  list: (...items: unknown[]): unknown => listOf(items),
  map: (...entries: [unknown, unknown][]): Map<unknown, unknown> =>
    new Map(entries.map(([key, value]) => [plainValue(key), plainValue(value)])),
  newArray,
  variable: (frame: JexlFrame, name: string): unknown => frame.variables.get(name),
  setVariable: (frame: JexlFrame, name: string, value: unknown): void => void frame.variables.set(name, value),
  setMember: (target: unknown, key: unknown, value: unknown): void =>
    target instanceof Root
      ? Root.assign(target, String(unbox(key)), value)
      : writeMember(valueOf(target), key, valueOf(value)),
  unassignable: (): never => {
    throw new Fault("the left side of = can't be assigned. To compare, write ==.");
  },
};
