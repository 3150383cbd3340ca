import { shortestFloat } from '../../jvm/types/decimal-text';
import { doubleText } from '../../jvm/values/boxes';
import type { Typed } from './literals';

const BITS = { byte: 8, short: 16, int: 32, long: 64 } as const;

const isNumber = ({ value }: Typed): boolean => typeof value === 'bigint' || typeof value === 'number';

/** A cast, or what an assignment does. Undefined where Java has no such conversion. */
export function convert(from: Typed, type: string): Typed | undefined {
  const { value } = from;
  if (typeof value === 'string' || typeof value === 'boolean') return from.type === type ? from : undefined;
  if (type === 'double') return { type, value: Number(value) };
  if (type === 'float') return { type, value: Math.fround(Number(value)) };
  const whole = typeof value === 'bigint' ? value : saturate(value, type === 'long' ? 64 : 32);
  if (type === 'char') return { type, value: BigInt.asUintN(16, whole) };
  if (type !== 'byte' && type !== 'short' && type !== 'int' && type !== 'long') return undefined;
  return { type, value: BigInt.asIntN(BITS[type], whole) };
}

function saturate(value: number, bits: number): bigint {
  const limit = 1n << BigInt(bits - 1);
  return Number.isNaN(value) ? 0n : value >= limit ? limit - 1n : value <= -limit ? -limit : BigInt(Math.trunc(value));
}

/** The type in which Java works on these numbers. */
function promoted(...operands: Typed[]): string {
  return ['double', 'float', 'long'].find((name) => operands.some(({ type }) => type === name)) ?? 'int';
}

const fit = (value: bigint | number, type: string): Typed | undefined =>
  convert(typeof value === 'bigint' ? { type: 'long', value } : { type: 'double', value }, type);

export function unary(operator: string, operand: Typed): Typed | undefined {
  const { value } = operand;
  if (typeof value === 'boolean') return operator === '!' ? { type: 'boolean', value: !value } : undefined;
  if (typeof value === 'string' || operator === '!') return undefined;
  return fit(operator === '-' ? -value : operator === '~' ? ~value : value, promoted(operand));
}

export function binary(operator: string, left: Typed, right: Typed): Typed | undefined {
  if (operator === '+' && (left.type === 'String' || right.type === 'String'))
    return { type: 'String', value: textOf(left) + textOf(right) };
  if (!isNumber(left) || !isNumber(right)) {
    const [a, b] = [left.value, right.value];
    const value = { '==': a === b, '!=': a !== b, '^': a !== b, '&&': a && b, '&': a && b, '||': a || b, '|': a || b }[
      operator
    ];
    return typeof value === 'boolean' ? { type: 'boolean', value } : undefined;
  }
  const isShift = /^(<<|>>>?)$/.test(operator);
  const type = isShift ? promoted(left) : promoted(left, right);
  const [a, b] = [left, right].map((each) => convert(each, type)!.value) as [bigint, bigint] | [number, number];
  const truth = { '==': a === b, '!=': a !== b, '<': a < b, '>': a > b, '<=': a <= b, '>=': a >= b }[operator];
  if (truth !== undefined) return { type: 'boolean', value: truth };
  const value =
    typeof a === 'bigint'
      ? ofWhole(operator, a, BigInt(b), type === 'long' ? 64 : 32)
      : ofFractions(operator, a, Number(b));
  return value === undefined ? undefined : fit(value, type);
}

function ofWhole(operator: string, a: bigint, b: bigint, bits: number): bigint | undefined {
  if (operator === '/' || operator === '%') return b === 0n ? undefined : operator === '/' ? a / b : a % b;
  const by = b & BigInt(bits - 1);
  const shifts = { '<<': a << by, '>>': a >> by, '>>>': BigInt.asUintN(bits, a) >> by };
  return { '+': a + b, '-': a - b, '*': a * b, '&': a & b, '|': a | b, '^': a ^ b, ...shifts }[operator];
}

function ofFractions(operator: string, a: number, b: number): number | undefined {
  return { '+': a + b, '-': a - b, '*': a * b, '/': a / b, '%': a % b }[operator];
}

/** The value of `test ? chosen : other`, whose type depends on both. */
export function choice(chosen: Typed, other: Typed): Typed | undefined {
  if (chosen.type === other.type || !isNumber(chosen) || !isNumber(other)) return chosen;
  // An int that fits takes the smaller type beside it.
  const [small, int] = chosen.type === 'int' ? [other, chosen] : [chosen, other];
  const fits = int.type === 'int' && promoted(small) === 'int' && convert(int, small.type)!.value === int.value;
  return convert(chosen, fits ? small.type : promoted(chosen, other));
}

function textOf({ type, value }: Typed): string {
  if (type === 'char') return String.fromCharCode(Number(value));
  return typeof value === 'number' ? doubleText(type === 'float' ? shortestFloat(value) : value) : String(value);
}
