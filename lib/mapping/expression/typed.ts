import { types } from 'node:util';
import { isArray, isPlainObject } from '../../base/support/values';
import { Fault } from '../../jvm/faults';
import { isLocalDate, isLocalTime } from '../../jvm/time/java-time';
import type { TimeZone } from '../../jvm/time/time-zone';
import { isDecimalText } from '../../jvm/types/decimal-text';
import { isCollectionType, listType, type JavaType, type ScalarType } from '../../jvm/types/java-type';
import { Box, unbox } from '../../jvm/values/box';
import {
  BIG_INTEGER,
  Char,
  Constant,
  double,
  Float,
  integer,
  LONG,
  WholeDouble,
  WideInteger,
} from '../../jvm/values/boxes';
import { Decimal } from '../../jvm/values/decimal';
import { LocalDate, LocalTime, Moment } from '../../jvm/values/temporals';
import { inputAs, isBlankText, misfitOf } from '../types/input';

/** A plain value with its declared type. Paths and variables hand these on, and an operator takes `operand` of one. */
export class Typed {
  constructor(
    readonly value: unknown,
    readonly type: JavaType,
  ) {}
}

export function typed(value: unknown, type: JavaType | undefined): unknown {
  return type === undefined || value === null || value instanceof Box ? value : new Typed(value, type);
}

export function valueOf(value: unknown): unknown {
  return value instanceof Typed ? value.value : value;
}

/** What Java would compute with. `other` is the other side of an `==` or `!=`. */
export function operand(value: unknown, zone: TimeZone, other?: unknown): unknown {
  return value instanceof Typed ? asDeclared(value.value, value.type, zone, other) : value;
}

/** As `operand`, for what orders or prints a collection: its items are Java's values too. */
export function operandWithItems(value: unknown, zone: TimeZone): unknown {
  if (value instanceof Typed && isDeclaredScalar(value.type) && (isArray(value.value) || isPlainObject(value.value)))
    throw new Fault(`a value can't be used, since ${misfitOf(value.value, value.type)}.`);
  if (!(value instanceof Typed) || !isCollectionType(value.type)) return operand(value, zone);
  const { element } = value.type;
  const items = isArray(value.value) ? value.value : types.isSet(value.value) ? [...value.value] : undefined;
  return items && element ? items.map((item) => asDeclared(item, element, zone)) : value.value;
}

/** The value as a `#{}` would bind it, in a box if it needs one. `other` is as for `operand`. */
export function asDeclared(given: unknown, type: JavaType, zone: TimeZone, other?: unknown): unknown {
  // An object may be meant for a type handler.
  const isConverted = isDeclaredScalar(type) && given !== undefined && typeof given !== 'object';
  const value = isConverted ? inputAs(given, type, zone) : given;
  // OGNL would take a blank flag for true, as it does any text but 'false'.
  if (isConverted && type.scalar === 'boolean' && other === undefined && isBlankText(given)) return null;
  if (isConverted && value === undefined) return misfit(given, misfitOf(given, type), other);
  let box: unknown;
  if (type.kind === 'scalar') box = scalarBox(value, type, zone);
  else if (type.kind === 'enum' && typeof value === 'string') {
    if (!type.constants.includes(value)) return misfit(value, `it is no constant of ${type.name}`, other);
    box = new Constant(value, type);
  }
  if (!(box instanceof Box)) return box ?? value;
  box.given = value;
  return box;
}

function isDeclaredScalar(type: JavaType): type is ScalarType {
  return type.kind === 'scalar' && type.scalar !== 'any' && !type.presumed;
}

/** A test may compare a value that is not of its type with null or with text, as `age != ''` does, to leave it out. */
function misfit(value: unknown, reason: string, other: unknown): unknown {
  const side = valueOf(other);
  if (side === null || typeof side === 'string' || side instanceof Char) return value;
  // Jackson makes null of blank text, and OGNL would find it equal to 0.
  if (isBlankText(value)) return other === undefined ? value : null;
  throw new Fault(`a value can't be used, since ${reason}.`);
}

const DIGITS = /^-?\d+$/;

function scalarBox(value: unknown, type: ScalarType, zone: TimeZone): unknown {
  const text = typeof value === 'string' ? value : undefined;
  switch (type.scalar) {
    case 'decimal': {
      const isNumber = typeof value === 'number' || typeof value === 'bigint';
      const decimal = Decimal.parse(isNumber ? String(value) : (text ?? ''));
      if (!decimal || !type.presumed || text === undefined) return decimal;
      // A mapper's jdbcType is often wrong about a code such as '007'.
      return decimal.toString() === text ? fromText(decimal) : undefined;
    }
    case 'long': {
      const wide = type.name === BIG_INTEGER.name ? BIG_INTEGER : LONG;
      if (Number.isSafeInteger(value)) return new WideInteger(value as number, wide);
      if (typeof value !== 'bigint' && !(type.presumed ? /^(?:0|-?[1-9]\d{0,999})$/ : DIGITS).test(text ?? ''))
        return undefined;
      const whole = integer(BigInt(value as bigint | string));
      return type.presumed && text !== undefined && typeof whole === 'number'
        ? undefined
        : new WideInteger(whole, wide);
    }
    case 'integer':
      if (type.presumed || !DIGITS.test(text ?? '')) return undefined;
      return fromText(new WideInteger(Number(text), type));
    case 'float':
      if (text !== undefined && !type.presumed && isDecimalText(text))
        return fromText(type.name === 'java.lang.Float' ? new Float(Number(text)) : new WholeDouble(Number(text)));
      if (typeof value !== 'number') return undefined;
      return type.name === 'java.lang.Float' ? new Float(value) : double(value);
    case 'char':
      return text?.length === 1 ? new Char(text) : undefined;
    case 'date':
      return text !== undefined && isLocalDate(text) ? new LocalDate(text) : undefined;
    case 'time':
      if (text === undefined) return type.name === 'java.sql.Time' ? momentOf(value, type, zone) : undefined;
      return type.name === 'java.time.LocalTime' && isLocalTime(text) ? new LocalTime(text) : undefined;
    case 'instant':
      return type.name === 'java.util.Date' ? undefined : momentOf(value, type, zone);
    default:
      return undefined;
  }
}

const fromText = (box: Box): Box => Object.assign(box, { mayBeText: true });

function momentOf(value: unknown, type: JavaType, zone: TimeZone): Moment | undefined {
  return types.isDate(value) && !Number.isNaN(value.getTime()) ? new Moment(value, type, zone) : undefined;
}

/** What leaves an expression: a plain value, or a Typed one. */
export function settle(value: unknown): unknown {
  return value instanceof Box ? new Typed(unbox(value), value.type) : (value ?? null);
}

export const plainValue = (value: unknown): unknown => unbox(valueOf(value));

/** A list that an expression makes. It has its items' type, if they agree on one. */
export function listOf(items: readonly unknown[]): unknown {
  const typeOf = (item: unknown): JavaType | undefined =>
    item instanceof Typed || item instanceof Box ? item.type : undefined;
  const [first, ...others] = items.filter((item) => item !== null).map(typeOf);
  const agree = first !== undefined && others.every((type) => type?.name === first.name);
  return typed(items.map(plainValue), agree ? listType(first) : undefined);
}
