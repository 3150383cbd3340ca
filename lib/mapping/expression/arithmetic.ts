import { Fault } from '../../jvm/faults';
import { bigInteger, double, Float, integer, isBigInteger, isWide, long } from '../../jvm/values/boxes';
import { Decimal, divisionByZero } from '../../jvm/values/decimal';
import { numericType, toDecimal, toDouble, toLong } from '../../jvm/values/numbers';
import { toText } from '../../jvm/values/text';

type Binary = (a: unknown, b: unknown) => unknown;

/** The type of a result. Beside a number, text is read as a double; beside other text, as an integer. */
export function resultType(a: unknown, b: unknown): 'integer' | 'double' | 'decimal' {
  const [left, right] = [numericType(a), numericType(b)];
  if (left === 'decimal' || right === 'decimal') return 'decimal';
  if (left !== 'double' && right !== 'double' && (left === 'none') === (right === 'none')) return 'integer';
  return isBigInteger(a) || isBigInteger(b) ? 'decimal' : 'double';
}

/** A whole result, in the wider type of its operands. Where Java's would overflow, it stays exact. */
export function widest(result: bigint, a: unknown, b?: unknown): unknown {
  if (isBigInteger(a) || isBigInteger(b) || a instanceof Decimal || b instanceof Decimal) return bigInteger(result);
  return isWide(a) || isWide(b) ? long(result) : integer(result);
}

/** Only two floats give a float. */
function real(result: number, a: unknown, b: unknown = a): unknown {
  return a instanceof Float && b instanceof Float ? new Float(result) : double(result);
}

function arithmetic(
  onIntegers: (a: bigint, b: bigint) => bigint,
  onDoubles: (a: number, b: number) => number,
  onDecimals: (a: Decimal, b: Decimal) => Decimal,
): Binary {
  return (a, b) => {
    if (Number.isSafeInteger(a) && Number.isSafeInteger(b)) {
      const result = onDoubles(a as number, b as number);
      if (Number.isSafeInteger(result)) return result || 0;
    }
    const type = resultType(a, b);
    if (type === 'double') return real(onDoubles(toDouble(a), toDouble(b)), a, b);
    if (type === 'decimal') return onDecimals(toDecimal(a), toDecimal(b));
    return widest(onIntegers(toLong(a), toLong(b)), a, b);
  };
}

/** An operation that drops its operands' fractions, though a double among them still makes the result a double. */
function integral(operate: (a: bigint, b: bigint) => bigint): Binary {
  return (a, b) => {
    const result = operate(toLong(a), toLong(b));
    return resultType(a, b) === 'double' ? real(Number(result), a, b) : widest(result, a, b);
  };
}

function shift(operate: (value: bigint, count: bigint) => bigint): Binary {
  return (a, b) => {
    const result = operate(toLong(a), toLong(b) & 63n);
    return numericType(a) === 'double' ? real(Number(result), a) : widest(result, a);
  };
}

function nonZero(divisor: bigint): bigint {
  if (divisor === 0n) throw divisionByZero();
  return divisor;
}

const sum = arithmetic(
  (a, b) => a + b,
  (a, b) => a + b,
  (a, b) => a.add(b),
);

export function add(a: unknown, b: unknown): unknown {
  if (typeof a === 'string') return a + toText(b);
  const [left, right] = [numericType(a), numericType(b)];
  if (left !== 'none' && right !== 'none' && (left === 'char') === (right === 'char')) return sum(a, b);
  if ((a === null && right !== 'none') || (b === null && left !== 'none')) {
    throw new Fault("null can't be added to a number or a char such as '%'. Test for null first.");
  }
  return toText(a) + toText(b);
}

export const subtract = arithmetic(
  (a, b) => a - b,
  (a, b) => a - b,
  (a, b) => a.subtract(b),
);

export const multiply = arithmetic(
  (a, b) => a * b,
  (a, b) => a * b,
  (a, b) => a.multiply(b),
);

export const divide = arithmetic(
  (a, b) => a / nonZero(b),
  (a, b) => a / b,
  (a, b) => a.divide(b),
);

export const remainder = integral((a, b) => a % nonZero(b));
export const bitAnd = integral((a, b) => a & b);
export const bitOr = integral((a, b) => a | b);
export const bitXor = integral((a, b) => a ^ b);
export const shiftLeft = shift((value, count) => BigInt.asIntN(64, value << count));
export const shiftRight = shift((value, count) => value >> count);
const shiftLongUnsigned = shift((value, count) => BigInt.asIntN(64, BigInt.asUintN(64, value) >> count));
const shiftIntUnsigned = shift((value, count) => BigInt((Number(value) >>> Number(count)) | 0));

export function shiftRightUnsigned(a: unknown, b: unknown): unknown {
  if (isBigInteger(a)) return shiftRight(a, b);
  const isInt = !isWide(a) && toLong(a) === BigInt.asIntN(32, toLong(a));
  return (isInt ? shiftIntUnsigned : shiftLongUnsigned)(a, b);
}

export function negate(value: unknown): unknown {
  if (value instanceof Decimal) return value.negate();
  return numericType(value) === 'double' ? real(-toDouble(value), value) : widest(-toLong(value), value);
}

export function bitNot(value: unknown): unknown {
  const result = ~toLong(value);
  return numericType(value) === 'double' ? real(Number(result), value) : widest(result, value);
}
