import { Fault } from '../faults';
import { isLocalTime, localTimeText } from '../time/java-time';
import { Box } from './box';
import { Char, Constant, TextBox, unbox } from './boxes';
import { entriesOf, hasKey, itemsOf, MapEntry, sizeOf, valueAt, type Mapping } from './collections';
import { Decimal } from './decimal';
import { describe, isCollection, isMapping, kindOf } from './kinds';
import { asDouble, numericType, toDecimal, toLong, type NumericType } from './numbers';
import { LocalTime, Moment } from './temporals';
import { trim } from './text';

/** OGNL's `==`. Where Java can't compare the two and throws, they are unequal. */
export function looselyEqual(a: unknown, b: unknown): boolean {
  if (a === b) return true;
  if (a === null || b === null) return false;
  if ((mayBeText(a) && isBlankOrChar(b)) || (mayBeText(b) && isBlankOrChar(a))) return unbox(a) === unbox(b);
  if (numericType(a) === 'none' && numericType(b) === 'none') return javaEquals(a, b);
  return tryCompare(a, b) === 0;
}

export const mayBeText = (value: unknown): boolean => value instanceof Box && value.mayBeText;

const isBlankOrChar = (value: unknown): boolean => value === '' || value instanceof Char;

/** The order behind OGNL's `<` and `>`: negative, zero or positive. */
export function compare(a: unknown, b: unknown): number {
  const order = tryCompare(a, b);
  if (order !== undefined) return order;
  const hint = a === null || b === null ? 'Test for null first.' : 'Give both sides the same type.';
  throw new Fault(`${describe(a)} and ${describe(b)} have no order. ${hint}`);
}

function tryCompare(a: unknown, b: unknown): number | undefined {
  if (a === b) return 0;
  if (typeof a === 'number' && typeof b === 'number') return order(a, b);
  if (isText(a) && isText(b)) return compareTexts(a, b);
  const [left, right] = [numericType(a), numericType(b)];
  if (left === 'none' && right === 'none') return compareObjects(asDate(a), asDate(b));
  if (left === 'integer' && right === 'integer') return order(toLong(a), toLong(b));
  const [x, y] = [asDouble(a), asDouble(b)];
  if (x === undefined || y === undefined) return undefined;
  // Two ids past 2^53 may be the same double.
  const isClose = x === y || left === 'decimal' || right === 'decimal';
  const [first, second] = isClose ? [exactly(a, right), exactly(b, left)] : [];
  return first && second ? first.subtract(second).signum() : order(x, y);
}

/** The value with all its digits. Undefined where, beside one of the `other` type, it counts as a double. */
function exactly(value: unknown, other: NumericType): Decimal | undefined {
  if (typeof value === 'string') return Decimal.parse(trim(value));
  const type = numericType(value);
  const isExact = type === 'integer' || type === 'decimal' || (type === 'double' && other === 'decimal');
  return isExact && Number.isFinite(asDouble(value)) ? toDecimal(value) : undefined;
}

/** Beside an enum or a time, a string stands for one. */
function compareTexts(a: unknown, b: unknown): number {
  const texts = [unbox(a), unbox(b)] as [string, string];
  const constants = (a instanceof Constant ? a : b instanceof Constant ? b : undefined)?.type.constants;
  if (constants && texts.every((text) => constants.includes(text)))
    return constants.indexOf(texts[0]) - constants.indexOf(texts[1]);
  const areTimes = (a instanceof LocalTime || b instanceof LocalTime) && texts.every(isLocalTime);
  return areTimes ? order(localTimeText(texts[0]), localTimeText(texts[1])) : order(...texts);
}

const asDate = (value: unknown): unknown => (value instanceof Moment ? value.plain : value);

function compareObjects(a: unknown, b: unknown): number | undefined {
  if (kindOf(a) === 'date' && kindOf(b) === 'date') return order((a as Date).getTime(), (b as Date).getTime());
  if (kindOf(a) !== 'bean' || kindOf(b) !== 'bean') return undefined;
  const { compareTo } = a as { compareTo?: unknown };
  return typeof compareTo === 'function' ? Number(Reflect.apply(compareTo, a, [b])) : undefined;
}

function order<T extends string | number | bigint>(a: T, b: T): number {
  return a === b ? 0 : a < b ? -1 : 1;
}

function isText(value: unknown): boolean {
  return typeof value === 'string' || value instanceof TextBox;
}

/** Java's `equals`: no conversion between text and numbers, and collections by their content. */
export function javaEquals(a: unknown, b: unknown): boolean {
  if ((a ?? null) === (b ?? null)) return true;
  if (isText(a) || isText(b)) return isText(a) && isText(b) ? compareTexts(a, b) === 0 : unbox(a) === unbox(b);
  if (a instanceof Moment || b instanceof Moment) return javaEquals(asDate(a), asDate(b));
  const [kind, otherKind] = [kindOf(a), kindOf(b)];
  if (kind === 'number' && otherKind === kind) return sameNumber(a, b);
  if (kind === 'date') return otherKind === kind && tryCompare(a, b) === 0;
  if (kind === 'bean') return sameBean(a as object, b);
  if (sizeOf(a) !== sizeOf(b)) return false;
  if (isMapping(kind) && isMapping(otherKind)) {
    const other = b as Mapping;
    return entriesOf(a as Mapping).every(([key, item]) => hasKey(other, key) && javaEquals(item, valueAt(other, key)));
  }
  if (!isCollection(kind) || otherKind !== kind) return false;
  if (kind === 'set') return itemsOf(a).every((item) => contains(b, item));
  const others = itemsOf(b);
  return itemsOf(a).every((item, i) => javaEquals(item, others[i]));
}

function sameNumber(a: unknown, b: unknown): boolean {
  if (a instanceof Decimal && b instanceof Decimal && a.scale !== b.scale) return false;
  return numericType(a) === numericType(b) && (tryCompare(a, b) === 0 || Object.is(a, b));
}

function sameBean(a: { equals?: unknown }, b: unknown): boolean {
  if (a instanceof MapEntry) return b instanceof MapEntry && javaEquals([a.key, a.value], [b.key, b.value]);
  return typeof a.equals === 'function' && kindOf(b) === 'bean' && Reflect.apply(a.equals, a, [b]) === true;
}

/** Java's `Collection.contains`. */
export function contains(collection: unknown, item: unknown): boolean {
  const wanted = unbox(item);
  if (kindOf(collection) === 'set' && (collection as Set<unknown>).has(wanted)) return true;
  return itemsOf(collection).some((candidate) => isItem(item, candidate));
}

/** Whether a collection's item is the one that is wanted, as the caller gave them or as their types have them. */
export function isItem(wanted: unknown, item: unknown): boolean {
  return javaEquals(unbox(wanted), unbox(item)) || javaEquals(wanted, item);
}
