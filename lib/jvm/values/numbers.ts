import { javaException, type Fault } from '../faults';
import { MAX_DECIMAL_LENGTH } from '../types/decimal-text';
import { Char, Float, WholeDouble, WideInteger } from './boxes';
import { Decimal } from './decimal';
import { describe } from './kinds';
import { trim } from './text';

/** How a value counts in arithmetic. Booleans count as integers; null and strings as `none`. */
export type NumericType = 'integer' | 'char' | 'double' | 'decimal' | 'none';

const DOUBLE = /^[+-]?(?:NaN|Infinity|(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][+-]?\d+)?[fFdD]?)$/;

export function numericType(value: unknown): NumericType {
  if (typeof value === 'number') return Number.isSafeInteger(value) ? 'integer' : 'double';
  if (typeof value === 'bigint' || typeof value === 'boolean') return 'integer';
  if (typeof value !== 'object') return 'none';
  if (value instanceof Char) return 'char';
  if (value instanceof WideInteger) return 'integer';
  if (value instanceof WholeDouble || value instanceof Float) return 'double';
  return value instanceof Decimal ? 'decimal' : 'none';
}

export function notANumber(value: unknown, wanted = 'a number'): Fault {
  return javaException(
    'NumberFormatException',
    `expected ${wanted}, found ${describe(value)} that is not one. Check the parameter's type.`,
  );
}

/** The value as OGNL reads it beside a number: null and blank text are 0. `undefined` when it is no number. */
export function asDouble(value: unknown): number | undefined {
  if (typeof value === 'number') return value;
  if (typeof value === 'string') {
    const text = trim(value);
    if (text === '') return 0;
    return DOUBLE.test(text) ? Number.parseFloat(text) : undefined;
  }
  if (typeof value === 'bigint' || typeof value === 'boolean' || value === null) return Number(value);
  if (value instanceof Char) return value.value.charCodeAt(0);
  if (value instanceof WholeDouble || value instanceof WideInteger) return Number(value.plain);
  if (value instanceof Float) return value.value;
  return value instanceof Decimal ? Number(value.toString()) : undefined;
}

export function toDouble(value: unknown): number {
  const number = asDouble(value);
  if (number === undefined) throw notANumber(value);
  return number;
}

/** Drops a number's fraction. Text must spell a whole number. */
export function toLong(value: unknown): bigint {
  if (typeof value === 'bigint') return value;
  if (typeof value === 'string') return parseLong(trim(value));
  if (value instanceof WideInteger) return BigInt(value.plain);
  if (value instanceof Decimal) return value.truncate();
  return clamp(toDouble(value), 64);
}

/** Java's cast of a double to a whole number of so many bits, which stops at the nearest that fits. */
export function clamp(value: number, bits: number): bigint {
  const most = 2n ** BigInt(bits - 1);
  return value >= most ? most - 1n : value <= -most ? -most : BigInt(Math.trunc(value) || 0);
}

/** What a digit of any script counts as. Unicode has each script's ten in a row. */
export function digitValue(character: string): number | undefined {
  const isDigit = (code: number): boolean => /\p{Nd}/u.test(String.fromCharCode(code));
  const code = character.charCodeAt(0);
  let before = 0;
  while (isDigit(code - before - 1)) before++;
  return isDigit(code) ? before % 10 : undefined;
}

/** Java reads the digits of every script, such as the wide ones of a Chinese keyboard. */
export function asciiDigits(text: string): string {
  return text.replace(/[\u0660-\uffff]/g, (character) => String(digitValue(character) ?? character));
}

export function parseLong(text: string): bigint {
  const digits = text.length > MAX_DECIMAL_LENGTH ? '' : asciiDigits(text);
  if (!/^[+-]?\d+$/.test(digits)) throw notANumber(text, 'a whole number');
  return BigInt(digits);
}

/** A method's argument that Java declares as an int. */
export function toInt(value: unknown): number {
  return Number.isSafeInteger(value) ? (value as number) : Number(toLong(value));
}

export function toDecimal(value: unknown): Decimal {
  if (value instanceof Decimal) return value;
  if (typeof value === 'bigint' || value instanceof WideInteger) return new Decimal(toLong(value), 0);
  const isBoxed = value instanceof WholeDouble || value instanceof Float;
  const digits = typeof value === 'string' ? trim(value) : String(isBoxed ? value : toDouble(value));
  const decimal = Decimal.parse(digits);
  if (!decimal) throw notANumber(value);
  return decimal;
}

/** What OGNL makes of a value where it needs a boolean. Of all strings, only "true" is true. */
export function isTrue(value: unknown): boolean {
  if (typeof value === 'boolean') return value;
  if (typeof value === 'string') return value.length === 4 && value.toLowerCase() === 'true';
  return value !== null && (numericType(value) === 'none' || toDouble(value) !== 0);
}
