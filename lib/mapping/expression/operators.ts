import { Fault } from '../../jvm/faults';
import { elementsOf } from '../../jvm/values/collections';
import { compare, looselyEqual, mayBeText } from '../../jvm/values/comparison';
import { isTrue, numericType, toDouble } from '../../jvm/values/numbers';
import * as arithmetic from './arithmetic';
import type { BinaryOperator, UnaryOperator } from './syntax/tree';

/** Truth for the whole of a `test` attribute. Every string is true, even the empty one. */
export function passesTest(value: unknown): boolean {
  if (typeof value === 'boolean') return value;
  const type = numericType(value);
  if (type === 'none' || type === 'char' || mayBeText(value)) return value !== null;
  const number = toDouble(value);
  if (type === 'double' && !Number.isFinite(number)) {
    throw new Fault('its result is not a finite number, so it is neither true nor false. Compare it with something.');
  }
  return number !== 0;
}

function isIn(item: unknown, collection: unknown): boolean {
  return collection !== null && elementsOf(collection).some((candidate) => looselyEqual(item, candidate ?? null));
}

export const BINARY_OPERATORS: Readonly<Record<BinaryOperator, (a: unknown, b: unknown) => unknown>> = {
  '==': looselyEqual,
  '!=': (a, b) => !looselyEqual(a, b),
  '<': (a, b) => compare(a, b) < 0,
  '<=': (a, b) => compare(a, b) <= 0,
  '>': (a, b) => compare(a, b) > 0,
  '>=': (a, b) => compare(a, b) >= 0,
  in: isIn,
  'not in': (a, b) => !isIn(a, b),
  '+': arithmetic.add,
  '-': arithmetic.subtract,
  '*': arithmetic.multiply,
  '/': arithmetic.divide,
  '%': arithmetic.remainder,
  '&': arithmetic.bitAnd,
  '|': arithmetic.bitOr,
  '^': arithmetic.bitXor,
  '<<': arithmetic.shiftLeft,
  '>>': arithmetic.shiftRight,
  '>>>': arithmetic.shiftRightUnsigned,
};

export const UNARY_OPERATORS: Readonly<Record<UnaryOperator, (value: unknown) => unknown>> = {
  '!': (value) => !isTrue(value),
  '-': arithmetic.negate,
  '~': arithmetic.bitNot,
};
