import { jexl as jexlPackage } from '../../../base/support/packages';
import { TimeZone } from '../../../jvm/time/time-zone';
import { isTrue } from '../../../jvm/values/numbers';
import { locate } from '../fault';
import { UNARY_OPERATORS } from '../operators';
import type { UnaryOperator } from '../syntax/tree';
import { operand } from '../typed';
import type { JexlFrame, Program } from './frame';
import { FUNCTIONS } from './functions';

export type FunctionName = keyof typeof FUNCTIONS | `unary ${UnaryOperator}`;
export type LazyOperator = 'and' | 'or' | 'sequence';

/** The part of jexl's syntax tree that OGNL needs. A function's first argument is its position in the text. */
export type JexlNode =
  | { type: 'Literal'; value: unknown }
  | { type: 'Identifier'; value: keyof JexlFrame }
  | { type: 'ArrayLiteral'; value: JexlNode[] }
  | { type: 'BinaryExpression'; operator: LazyOperator; left: JexlNode; right: JexlNode }
  | { type: 'ConditionalExpression'; test: JexlNode; consequent: JexlNode; alternate: JexlNode }
  | { type: 'FunctionCall'; pool: 'functions'; name: FunctionName; args: JexlNode[] };

/** jexl's synchronous stand-in for a promise. */
interface Settled {
  then(next: (value: unknown) => unknown): Settled;
}

interface Operand {
  eval(): Settled;
}

interface Jexl {
  addFunction(name: string, run: (position: number, ...args: never[]) => unknown): void;
  addBinaryOp(name: string, precedence: number, run: (left: Operand, right: Operand) => Settled, lazy: true): void;
  createExpression(text: string): { _ast: JexlNode | null; evalSync(context: JexlFrame): unknown };
}

let jexl: Jexl | undefined;

/**
 * The first error of the running evaluation. jexl replaces an error with a bare copy of its text, and goes on to
 * evaluate a function's other arguments, so the real one is kept here. Evaluation is synchronous.
 */
let failure: Error | undefined;

function createJexl(): Jexl {
  // It is slow to load, and most mappers never need it.
  const created = new (jexlPackage() as { Jexl: new () => Jexl }).Jexl();
  const register = (name: string, run: (...args: never[]) => unknown): void =>
    created.addFunction(name, (position, ...args) => {
      if (failure) throw failure;
      try {
        return run(...args) ?? null;
      } catch (error) {
        throw (failure = locate(error, position));
      }
    });
  for (const [name, run] of Object.entries(FUNCTIONS)) register(name, run);
  for (const [name, run] of Object.entries(UNARY_OPERATORS)) register(`unary ${name}`, run);

  const registerLazy = (name: LazyOperator, goesOn: (left: unknown) => boolean): void =>
    created.addBinaryOp(name, 0, (left, right) => left.eval().then((was) => (goesOn(was) ? right.eval() : was)), true);
  // No value's truth depends on the zone.
  const holds = (left: unknown): boolean => isTrue(operand(left, TimeZone.local));
  registerLazy('and', holds);
  registerLazy('or', (left) => !holds(left));
  registerLazy('sequence', () => true);
  return created;
}

export function toProgram(tree: JexlNode): Program {
  let expression: ReturnType<Jexl['createExpression']> | undefined;
  return (frame) => {
    expression ??= Object.assign((jexl ??= createJexl()).createExpression(''), { _ast: tree });
    try {
      return expression.evalSync(frame);
    } catch (error) {
      throw failure ?? error;
    } finally {
      failure = undefined;
    }
  };
}
