import { ConversionError } from '../../../base/errors';
import type { TimeZone } from '../../../jvm/time/time-zone';
import { decimalText, shortestFloat } from '../../../jvm/types/decimal-text';
import type { Parameter } from '../../../mapping/types/parameter';

/** A value as one of MySQL's kinds of literal. To the server, `0.1` is an exact decimal and `1.0E-4` a double. */
export type Literal =
  | { readonly kind: 'null'; readonly value: null }
  | { readonly kind: 'integer'; readonly value: number | bigint }
  | { readonly kind: 'decimal' | 'double' | 'string'; readonly value: string }
  | { readonly kind: 'bytes'; readonly value: Uint8Array };

export const NULL: Literal = { kind: 'null', value: null };
export const stringLiteral = (value: string): Literal => ({ kind: 'string', value });

interface Spelling {
  readonly timeZone: TimeZone;
  readonly sendsFractions: boolean;
}

/** The literal that Connector/J writes for a parameter. `at` is its index, for an error. */
export function literalOf(parameter: Parameter, { timeZone: zone, sendsFractions }: Spelling, at: number): Literal {
  switch (parameter.type) {
    case 'null':
      return NULL;
    case 'boolean':
    case 'byte':
    case 'short':
    case 'int':
    case 'long': {
      const value = parameter.type === 'boolean' ? Number(parameter.value) : parameter.value;
      // Digits in quotes are a number beside a number, and text beside text.
      return parameter.mayBeText ? stringLiteral(String(value)) : { kind: 'integer', value };
    }
    case 'float':
      return floatingLiteral(shortestFloat(parameter.value), at);
    case 'double':
      return floatingLiteral(parameter.value, at);
    case 'decimal':
      return { kind: 'decimal', value: decimalText(parameter.value) };
    case 'string':
    case 'uuid':
    case 'other':
    case 'localDate':
    case 'sqlDate':
      return stringLiteral(parameter.value);
    case 'sqlTime':
      return timeLiteral(parameter.value, sendsFractions);
    case 'bytes':
      return { kind: 'bytes', value: parameter.value };
    case 'timestamp':
    case 'localDateTime':
    case 'offsetDateTime': {
      const text = zone.format(parameter.value);
      if (text[4] !== '-') throw refusal(at, "is a Date outside MySQL's years 0 to 9999.");
      return timeLiteral(text.endsWith('.000') ? text.slice(0, -4) : trimFraction(text), sendsFractions);
    }
    case 'localTime':
      return timeLiteral(timeText(parameter.value), sendsFractions);
    case 'offsetTime':
      return timeLiteral(timeIn(zone, parameter.value), sendsFractions);
    case 'array':
      throw refusal(at, 'is an array, and MySQL has none. Use <foreach> for a list, or a typeHandler for JSON.');
  }
}

/** After LIMIT the server takes only digits, so a whole number of any kind becomes an integer. */
export function asRowCount(literal: Literal): Literal {
  if (literal.kind !== 'string' && literal.kind !== 'decimal' && literal.kind !== 'double') return literal;
  const text = literal.kind === 'double' ? decimalText(literal.value) : literal.value;
  const digits = /^ *\+?(\d{1,20})(?:\.0*)? *$/.exec(text)?.[1];
  return digits && BigInt(digits) < 2n ** 64n ? { kind: 'integer', value: BigInt(digits) } : literal;
}

/** The fewest characters that they take in a text, which is known without spelling them. */
export function leastLength(literals: readonly Literal[]): number {
  let length = 0;
  for (const { kind, value } of literals)
    length += kind === 'bytes' ? 2 * value.length : kind === 'string' ? value.length : 1;
  return length;
}

const refusal = (at: number, reason: string): Error => new ConversionError(`Parameter ${at + 1} ${reason}`);

/** Java writes an exponent below 0.001 and from 10,000,000 on, and always a fraction. */
function floatingLiteral(value: number, at: number): Literal {
  if (!Number.isFinite(value)) throw refusal(at, 'is not a finite number, and MySQL has no other.');
  const size = Math.abs(value);
  if (size === 0 || (size >= 1e-3 && size < 1e7)) {
    return { kind: 'decimal', value: Number.isInteger(value) ? `${value}.0` : String(value) };
  }
  return {
    kind: 'double',
    value: value
      .toExponential()
      .replace(/^(-?\d)e/, '$1.0e')
      .toUpperCase(),
  };
}

const timeLiteral = (text: string, withFraction: boolean): Literal =>
  stringLiteral(withFraction ? text : text.replace(/\.\d*$/, ''));

/** To microseconds, with no zeros at the end. */
const trimFraction = (text: string): string =>
  text.replace(/\.(\d{1,6})\d*$/, (_, digits: string) => `.${digits}`.replace(/\.?0*$/, ''));

const timeText = (time: string): string => (time.length === 5 ? `${time}:00` : trimFraction(time));

/** A TIME has no offset, so the time is moved to the zone's standard time. */
function timeIn(zone: TimeZone, offsetTime: string): string {
  const [, clock, rest, sign, hours = 0, minutes = 0] = /^(.{5})([\d:.]*)(?:Z|([+-])(\d\d):?(\d\d)?)$/.exec(
    offsetTime,
  )!;
  const offset = (sign === '-' ? -60_000 : 60_000) * (Number(hours) * 60 + Number(minutes));
  const year = new Date().getUTCFullYear();
  const standard = Math.min(zone.offsetAt(Date.UTC(year, 0)), zone.offsetAt(Date.UTC(year, 6)));
  const moved = new Date(Date.parse(`1970-01-01T${clock}Z`) - offset + standard);
  return timeText(moved.toISOString().slice(11, 16) + rest);
}
