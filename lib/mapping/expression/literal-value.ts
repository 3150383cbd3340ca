import { Fault } from '../../jvm/faults';
import { BIG_INTEGER, Char, double, Float, LONG, WideInteger } from '../../jvm/values/boxes';
import { Decimal } from '../../jvm/values/decimal';
import type { Literal } from './syntax/tree';

export function literalValue(literal: Literal): unknown {
  if (literal.type === 'char') return new Char(literal.value);
  if (literal.type === 'double') return literal.isFloat ? new Float(literal.value) : double(literal.value);
  if (literal.type === 'integer' && literal.width)
    return new WideInteger(literal.value, literal.width === 'long' ? LONG : BIG_INTEGER);
  if (literal.type !== 'decimal') return literal.value;
  const decimal = Decimal.parse(literal.value);
  if (!decimal) throw new Fault(`the exponent of ${literal.value}B has more than three digits.`);
  return decimal;
}
