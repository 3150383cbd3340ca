import { Decimal } from '../../jvm/values/decimal';
import type { ExpressionContext } from './expression-context';
import { BINARY_OPERATORS } from './operators';
import type { NodeOf } from './syntax/tree';
import { operand } from './typed';

export type BinaryOperation = (left: unknown, right: unknown, scope: ExpressionContext) => unknown;

/** A binary operator, for operands that may be Typed. */
export function binaryOperation({ operator, left, right }: NodeOf<'binary'>): BinaryOperation {
  const operate = BINARY_OPERATORS[operator];
  const mayMislead = /^[<>]=?$/.test(operator) && left.kind !== 'literal' && right.kind !== 'literal';
  if (operator === '==' || operator === '!=')
    return (a, b, { timeZone }) => operate(operand(a, timeZone, b), operand(b, timeZone, a));
  return (a, b, scope) => {
    if (mayMislead && typeof a === 'string' && typeof b === 'string' && ordersDiffer(a, b)) scope.doubtOrder();
    return operate(operand(a, scope.timeZone), operand(b, scope.timeZone));
  };
}

/** Whether both are numbers, whose order is not that of their text. */
function ordersDiffer(a: string, b: string): boolean {
  const [x, y] = [Decimal.parse(a), Decimal.parse(b)];
  return x !== undefined && y !== undefined && x.subtract(y).signum() !== (a === b ? 0 : a < b ? -1 : 1);
}
