import { javaException, type Fault } from '../faults';
import { scalarType } from '../types/built-in-types';
import { MAX_DECIMAL_LENGTH } from '../types/decimal-text';
import { presumed, type JavaType } from '../types/java-type';
import { Box } from './box';

const BIG_DECIMAL = scalarType('java.math.BigDecimal');
const PRESUMED_BIG_DECIMAL = presumed(BIG_DECIMAL);

/** In the order of Java's enum. */
export const ROUNDING_MODES = [
  'UP',
  'DOWN',
  'CEILING',
  'FLOOR',
  'HALF_UP',
  'HALF_DOWN',
  'HALF_EVEN',
  'UNNECESSARY',
] as const;
export type RoundingMode = (typeof ROUNDING_MODES)[number];

const DECIMAL = /^([+-]?)(?=\.?\d)(\d*)(?:\.(\d*))?(?:e([+-]?\d{1,3}))?$/i;

/** A BigDecimal, for as long as an expression computes with it. Outside, it is its digits as a string. */
export class Decimal extends Box {
  constructor(
    readonly unscaled: bigint,
    readonly scale: number,
  ) {
    super();
  }

  get type(): JavaType {
    return this.mayBeText ? PRESUMED_BIG_DECIMAL : BIG_DECIMAL;
  }

  get plain(): string {
    return this.toString();
  }

  /** Takes a negative scale too. */
  static of(unscaled: bigint, scale: number): Decimal {
    return scale < 0 ? new Decimal(unscaled * 10n ** BigInt(-scale), 0) : new Decimal(unscaled, scale);
  }

  static parse(text: string): Decimal | undefined {
    if (text.length > MAX_DECIMAL_LENGTH) return undefined;
    const [matched, sign, whole, fraction = '', exponent = '0'] = DECIMAL.exec(text) ?? [];
    if (matched === undefined) return undefined;
    return Decimal.of(BigInt(`${sign}${whole}${fraction}`), fraction.length - Number(exponent));
  }

  add(other: Decimal): Decimal {
    const scale = Math.max(this.scale, other.scale);
    return new Decimal(this.#unscaledAt(scale) + other.#unscaledAt(scale), scale);
  }

  subtract(other: Decimal): Decimal {
    return this.add(other.negate());
  }

  multiply(other: Decimal): Decimal {
    return new Decimal(this.unscaled * other.unscaled, this.scale + other.scale);
  }

  /** By default it keeps this number's scale and rounds a half to the even neighbour, as OGNL's `/` does. */
  divide(other: Decimal, scale = this.scale, mode: RoundingMode = 'HALF_EVEN'): Decimal {
    if (other.unscaled === 0n) throw divisionByZero();
    const shift = scale + other.scale - this.scale;
    const dividend = magnitude(this.unscaled) * 10n ** BigInt(Math.max(0, shift));
    const divisor = magnitude(other.unscaled) * 10n ** BigInt(Math.max(0, -shift));
    const [quotient, rest] = [dividend / divisor, dividend % divisor];
    const sign = this.signum() * other.signum();
    const grows = rest !== 0n && roundsAway(mode, sign, Math.sign(Number(2n * rest - divisor)), quotient % 2n === 1n);
    return Decimal.of((quotient + (grows ? 1n : 0n)) * BigInt(sign), scale);
  }

  /** BigDecimal's `divide`, which fails where the digits would never end. */
  divideExactly(other: Decimal): Decimal {
    const enough = this.scale + other.unscaled.toString(2).length;
    return this.divide(other, enough, 'UNNECESSARY').shortened(Math.max(0, this.scale - other.scale));
  }

  /** Without the zeros at its end, down to this scale. */
  shortened(leastScale: number): Decimal {
    const digits = String(this.unscaled);
    let zeros = 0;
    while (zeros < this.scale - leastScale && (digits === '0' || digits.at(-1 - zeros) === '0')) zeros++;
    return new Decimal(this.unscaled / 10n ** BigInt(zeros), this.scale - zeros);
  }

  negate(): Decimal {
    return new Decimal(-this.unscaled, this.scale);
  }

  signum(): number {
    return Math.sign(Number(this.unscaled));
  }

  truncate(): bigint {
    return this.unscaled / 10n ** BigInt(this.scale);
  }

  toString(): string {
    const digits = String(magnitude(this.unscaled)).padStart(this.scale + 1, '0');
    const text = this.scale === 0 ? digits : `${digits.slice(0, -this.scale)}.${digits.slice(-this.scale)}`;
    return this.unscaled < 0n ? `-${text}` : text;
  }

  #unscaledAt(scale: number): bigint {
    return this.unscaled * 10n ** BigInt(scale - this.scale);
  }
}

/** Whether a quotient with a rest goes away from zero. `pastHalf` is negative, zero or positive. */
function roundsAway(mode: RoundingMode, sign: number, pastHalf: number, isOdd: boolean): boolean {
  if (mode === 'UNNECESSARY')
    throw javaException('ArithmeticException', 'the result is not exact. Give a scale and a rounding mode.');
  if (mode === 'UP' || mode === 'DOWN') return mode === 'UP';
  if (mode === 'CEILING' || mode === 'FLOOR') return sign > 0 === (mode === 'CEILING');
  return pastHalf === 0 ? mode === 'HALF_UP' || (mode === 'HALF_EVEN' && isOdd) : pastHalf > 0;
}

export function divisionByZero(): Fault {
  return javaException('ArithmeticException', 'division by zero. Test the divisor first.');
}

function magnitude(value: bigint): bigint {
  return value < 0n ? -value : value;
}
