import { types } from 'node:util';
import { describeValue } from '../../base/support/values';
import type { TimeZone } from '../../jvm/time/time-zone';
import { simpleName } from '../../jvm/types/built-in-types';
import { decimalText, isDecimalText } from '../../jvm/types/decimal-text';
import type { JavaType, ScalarType } from '../../jvm/types/java-type';
import { dayInput, instantInput, timeInput } from './input-dates';

// In Java, Jackson has made a request's values into their declared classes before a mapper sees them. Here they come as
// they were sent, and MySQL would read 'undefined' as 0, '1,2' as 1, and false as equal to nearly every text.

/** Gives the value in a form that the declared type has in JavaScript. Undefined where it is no value of that type. */
export function inputAs(value: unknown, type: ScalarType, zone: TimeZone): unknown {
  // No request holds a Buffer. It is a column's stored form, such as a BIT or a packed UUID.
  if (typeof value === 'object' && types.isUint8Array(value)) return value;
  switch (type.scalar) {
    case 'string':
    case 'char':
      return typeof value === 'string' ? value : textInput(value);
    case 'integer':
    case 'long':
      return wholeInput(value, type);
    case 'decimal':
      return typeof value === 'string' ? decimalInput(value) : isExactNumber(value) ? value : undefined;
    case 'float':
      return typeof value === 'number' || typeof value === 'bigint' ? value : floatInput(value);
    case 'boolean':
      return typeof value === 'boolean' ? value : booleanInput(value);
    case 'instant':
      return instantInput(value, type, zone);
    case 'date':
      return dayInput(value, zone);
    case 'time':
      return timeInput(value, zone);
    case 'bytes':
      return typeof value === 'string' ? value : undefined;
    case 'any':
      return value;
  }
}

/** Says why `inputAs` gave nothing. It never shows the value. */
export function misfitOf(value: unknown, type: ScalarType): string {
  const name = simpleName(type.name);
  if (isRounded(value) && (type.scalar === 'long' || type.scalar === 'string'))
    return `it is a ${name} past 2^53, where a number loses its last digits. Pass it as a bigint or a string`;
  if (types.isPromise(value)) return 'it is a Promise. Await it first';
  const given = isBlankText(value) ? 'blank text' : describeValue(value);
  return `it is ${given} that is no ${name}. ${isBlankText(value) ? 'For no value, pass null' : adviceFor(type)}`;
}

const FLAG_WORD = /^(?:[tfyn]|yes|no|on|off)$/i;
const DATE_WORD = /^(?:now|today|tomorrow|yesterday|\d{4}(?:-\d\d)?)$/;

/**
 * Text that is no value of the type, and that working mappers still pass for it: `'Y'` for a flag, `'2024-03'` beside
 * `to_char(made, 'YYYY-MM')`, or a code under a mistaken `parameterType="long"`. MySQL would read each as another value.
 */
export function isTextForDatabase(value: unknown, type: JavaType | undefined): value is string {
  if (typeof value !== 'string' || type?.kind !== 'scalar') return false;
  if (type.presumed) return type.isChecked === true && type.scalar !== 'string';
  if (type.scalar === 'boolean') return FLAG_WORD.test(value);
  return (type.scalar === 'instant' || type.scalar === 'date') && DATE_WORD.test(value);
}

/** What a form sends for a field that was left empty. */
export function isBlankText(value: unknown): boolean {
  return typeof value === 'string' && value.trim() === '';
}

function adviceFor({ scalar, name }: ScalarType): string {
  if (scalar === 'integer' || scalar === 'long') return 'Pass a whole number in the range of that type';
  if (scalar === 'decimal' || scalar === 'float') return 'Pass a number, or its digits';
  if (scalar === 'boolean') return 'Pass true or false';
  if (scalar === 'instant')
    return `Pass a Date, ${name.startsWith('java.time.') ? '' : 'epoch milliseconds, '}or text such as 2024-02-29T08:30:00Z`;
  if (scalar === 'date') return 'Pass text such as 2024-02-29';
  if (scalar === 'time') return 'Pass text such as 08:30:00';
  return scalar === 'bytes' ? 'Pass a Buffer' : 'Pass text, or give the value a typeHandler';
}

const isRounded = (value: unknown): boolean => Number.isInteger(value) && !Number.isSafeInteger(value);
const isExactNumber = (value: unknown): boolean => typeof value === 'bigint' || Number.isFinite(value);

function textInput(value: unknown): unknown {
  if (typeof value === 'boolean' || (isExactNumber(value) && !isRounded(value))) return String(value);
  return types.isDate(value) ? value : undefined;
}

/** MySQL's unsigned columns hold twice as much as these classes, and what a select gives can be passed back. */
const BITS = new Map([
  ['java.lang.Byte', 8],
  ['java.lang.Short', 16],
  ['java.lang.Long', 64],
  ['java.math.BigInteger', Infinity],
]);
/** A DECIMAL column gives its whole numbers with zeros after the point. */
const WHOLE = /^([+-]?)(\d+)(?:\.0+)?$/;

function wholeInput(value: unknown, { name }: ScalarType): unknown {
  if (typeof value === 'number' && value >= -128 && value < 128) return Number.isInteger(value) ? value : undefined;
  const bits = BITS.get(name) ?? 32;
  if (typeof value === 'bigint' || Number.isSafeInteger(value))
    return isInRange(value as number | bigint, bits) ? value : undefined;
  if (typeof value !== 'string') return undefined;
  const [, sign, digits] = WHOLE.exec(value.trim()) ?? [];
  if (digits === undefined || digits.length > (bits === Infinity ? 1000 : 40)) return undefined;
  const text = sign === '-' && digits !== '0' ? `-${digits}` : digits;
  return isInRange(digits.length <= 15 ? Number(text) : BigInt(text), bits) ? text : undefined;
}

const isInRange = (value: number | bigint, bits: number): boolean => value >= -(2 ** (bits - 1)) && value < 2 ** bits;

function decimalInput(value: string): string | undefined {
  const text = value.trim();
  if (!isDecimalText(text)) return undefined;
  // A few characters of exponent would become thousands of digits. No double has an exponent of four digits.
  return /e/i.test(text) ? (/e[+-]?\d{4}/i.test(text) ? undefined : decimalText(text)) : text;
}

function floatInput(value: unknown): string | undefined {
  const text = typeof value === 'string' ? value.trim() : '';
  return isDecimalText(text) && Number.isFinite(Number(text)) ? text : undefined;
}

const TRUTH = new Map<unknown, boolean>([
  ...['true', 'True', 'TRUE', '1'].map((word) => [word, true] as const),
  ...['false', 'False', 'FALSE', '0'].map((word) => [word, false] as const),
]);

function booleanInput(value: unknown): boolean | undefined {
  if (typeof value === 'string') return TRUTH.get(value.trim());
  return typeof value === 'bigint' || Number.isSafeInteger(value) ? Number(value) !== 0 : undefined;
}
