import { scalarType } from '../types/built-in-types';
import { shortestFloat } from '../types/decimal-text';
import type { EnumType, JavaType } from '../types/java-type';
import { Box } from './box';

export { unbox } from './box';

const CHARACTER = scalarType('java.lang.Character');
const DOUBLE = scalarType('java.lang.Double');
const FLOAT = scalarType('java.lang.Float');
export const LONG = scalarType('java.lang.Long');
export const BIG_INTEGER = scalarType('java.math.BigInteger');

/** A box around text. */
export abstract class TextBox extends Box {
  constructor(readonly value: string) {
    super();
  }

  get plain(): string {
    return this.value;
  }

  toString(): string {
    return this.value;
  }
}

/** `'Y'`: text beside a string, and its code beside a number. */
export class Char extends TextBox {
  readonly type = CHARACTER;
}

/** An enum's constant: its name beside a string, and ordered as the enum lists it. */
export class Constant extends TextBox {
  constructor(
    name: string,
    readonly type: EnumType,
  ) {
    super(name);
  }

  get ordinal(): number {
    return this.type.constants.indexOf(this.value);
  }
}

/** `2.0`: it divides and prints as a double. A double with a fraction needs no box, unless it came as text. */
export class WholeDouble extends Box {
  readonly type = DOUBLE;

  constructor(readonly plain: number) {
    super();
  }

  toString(): string {
    return doubleText(this.plain);
  }
}

/** A float: 0.1 prints as 0.1, and counts as 0.10000000149011612. */
export class Float extends Box {
  readonly type = FLOAT;
  readonly value: number;

  constructor(value: number) {
    super();
    this.value = Math.fround(value);
  }

  get plain(): number {
    return shortestFloat(this.value);
  }

  toString(): string {
    return doubleText(this.plain);
  }
}

/** A Long or a BigInteger. Smaller integers need no box, unless they came as text. */
export class WideInteger extends Box {
  constructor(
    readonly plain: number | bigint,
    readonly type: JavaType,
  ) {
    super();
  }

  toString(): string {
    return String(this.plain);
  }
}

export function double(value: number): number | WholeDouble {
  return Number.isSafeInteger(value) ? new WholeDouble(value) : value;
}

export function integer(value: bigint): number | bigint {
  return value >= Number.MIN_SAFE_INTEGER && value <= Number.MAX_SAFE_INTEGER ? Number(value) : value;
}

export const long = (value: bigint): WideInteger => new WideInteger(integer(value), LONG);
export const bigInteger = (value: bigint): WideInteger => new WideInteger(integer(value), BIG_INTEGER);

export const isWide = (value: unknown): boolean => value instanceof WideInteger && !value.mayBeText;

export function isBigInteger(value: unknown): boolean {
  return value instanceof WideInteger && value.type === BIG_INTEGER;
}

/** Java's `Double.toString`. */
export function doubleText(value: number): string {
  if (!Number.isFinite(value)) return String(value);
  if (value === 0) return Object.is(value, -0) ? '-0.0' : '0.0';
  const withPoint = (digits: string): string => (digits.includes('.') ? digits : `${digits}.0`);
  if (Math.abs(value) >= 1e-3 && Math.abs(value) < 1e7) return withPoint(String(value));
  const [digits, exponent] = value.toExponential().split('e');
  return `${withPoint(digits!)}E${Number(exponent)}`;
}
