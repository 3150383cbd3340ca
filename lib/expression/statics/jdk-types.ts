import { Fault } from '../../jvm/faults';
import { Box } from '../../jvm/values/box';
import { bigInteger, Char } from '../../jvm/values/boxes';
import { checkedLength, entriesOf, itemsOf, MapEntry, type Mapping } from '../../jvm/values/collections';
import { compare } from '../../jvm/values/comparison';
import { formatDate } from '../../jvm/values/date-format';
import { isMapping, kindOf, type Kind } from '../../jvm/values/kinds';
import { numericType, toDecimal, toInt, toLong } from '../../jvm/values/numbers';
import { textArgument, toText } from '../../jvm/values/text';
import { dateArgument } from '../methods/dates';
import { parseBoolean, parseDouble, parseInteger } from './jdk';
import { required, type StaticMethod } from './static-class';

class StringBuilder {
  #text = '';

  append(value: unknown): this {
    this.#text += toText(value);
    return this;
  }

  length(): number {
    return this.#text.length;
  }

  toString(): string {
    return this.#text;
  }
}

class SimpleDateFormat {
  readonly #pattern: string;

  constructor(pattern: string) {
    this.#pattern = pattern;
  }

  format(date: unknown): string {
    return formatDate(dateArgument(date), this.#pattern);
  }
}

// A number as the only argument of a collection or builder is its capacity.
const isCapacity = (value: unknown): boolean => typeof value === 'number';
const initialItems = (value: unknown): unknown[] => (isCapacity(value) ? [] : [...itemsOf(value)]);

function copyMap(value: unknown): Map<unknown, unknown> {
  if (isCapacity(value)) return new Map();
  if (!isMapping(kindOf(value))) throw new Fault('a map can be made only from another map.');
  return new Map(entriesOf(value as Mapping));
}

const lists: StaticMethod[] = [() => [], initialItems];
const sets: StaticMethod[] = [() => new Set(), (value) => new Set(initialItems(value))];
const maps: StaticMethod[] = [() => new Map(), copyMap];
const builders: StaticMethod[] = [
  () => new StringBuilder(),
  (value) => new StringBuilder().append(isCapacity(value) ? '' : required(value)),
];

/** What `new` can make. None of them reaches outside the expression. */
export const JDK_CONSTRUCTORS = new Map<string, StaticMethod | StaticMethod[]>([
  ['java.lang.String', [() => '', (value) => (kindOf(value) === 'bytes' ? decode(value) : textArgument(value))]],
  ['java.lang.StringBuilder', builders],
  ['java.lang.StringBuffer', builders],
  ['java.lang.Integer', (value) => parseInteger(value, 32)],
  ['java.lang.Long', (value) => parseInteger(value, 64)],
  ['java.lang.Double', parseDouble],
  ['java.lang.Boolean', parseBoolean],
  ['java.math.BigDecimal', (value) => toDecimal(value instanceof Char ? value.value : required(value))],
  ['java.math.BigInteger', (value) => bigInteger(toLong(textArgument(value)))],
  ['java.util.Date', [() => new Date(), (time) => new Date(toInt(time))]],
  ['java.sql.Timestamp', (time) => new Date(toInt(time))],
  ['java.text.SimpleDateFormat', (pattern) => new SimpleDateFormat(textArgument(pattern))],
  ['java.util.ArrayList', lists],
  ['java.util.LinkedList', lists],
  ['java.util.HashSet', sets],
  ['java.util.LinkedHashSet', sets],
  ['java.util.TreeSet', (items) => new Set([...itemsOf(items)].sort(compare))],
  ['java.util.HashMap', maps],
  ['java.util.LinkedHashMap', maps],
]);

function decode(bytes: unknown): string {
  return Buffer.from(bytes as Uint8Array).toString();
}

/** `new int[3]`. */
export function newArray(className: string, length: unknown): unknown[] {
  const count = checkedLength(toInt(length));
  if (count < 0) throw new Fault("an array's length can't be negative.");
  const zero = /^(byte|short|int|long|float|double)$/.test(className) ? 0 : className === 'boolean' ? false : null;
  return Array.from({ length: count }, () => zero);
}

type TypeTest = (value: unknown) => boolean;

const ofKind =
  (...kinds: Kind[]): TypeTest =>
  (value) =>
    kinds.includes(kindOf(value));

const isInt: TypeTest = (value) => typeof value === 'number' && (value | 0) === value;

function named(test: TypeTest, ...names: string[]): [string, TypeTest][] {
  return names.map((name) => [name, test]);
}

/** A box knows its class. Any other value is put to `test`. */
function exactly(test: TypeTest, ...names: string[]): [string, TypeTest][] {
  return names.map((name) => [name, (value) => (value instanceof Box ? value.type.name === name : test(value))]);
}

const isDate: TypeTest = (value) =>
  kindOf(value) === 'date' || (value instanceof Box && value.type.name.startsWith('java.sql.'));

/** What `instanceof` can test. */
export const JDK_TYPE_TESTS = new Map<string, TypeTest>([
  ...named((value) => value !== null, 'java.lang.Object'),
  ...named(ofKind('string'), 'java.lang.String', 'java.lang.CharSequence'),
  ...named(ofKind('char'), 'java.lang.Character'),
  ...named(ofKind('boolean'), 'java.lang.Boolean'),
  ...named(ofKind('number'), 'java.lang.Number'),
  ...named(ofKind('constant'), 'java.lang.Enum'),
  ...named(isInt, 'java.lang.Integer'),
  ...exactly(
    (value) => kindOf(value) === 'number' && numericType(value) === 'integer' && !isInt(value),
    'java.lang.Long',
  ),
  ...exactly((value) => numericType(value) === 'double', 'java.lang.Double'),
  ...exactly(() => false, 'java.lang.Byte', 'java.lang.Short', 'java.lang.Float'),
  ...exactly(() => false, 'java.math.BigDecimal', 'java.math.BigInteger', 'java.time.LocalDate', 'java.time.LocalTime'),
  ...named(
    (value) => value instanceof Box || ofKind('string', 'number', 'boolean', 'date')(value),
    'java.lang.Comparable',
  ),
  ...named(isDate, 'java.util.Date'),
  ...exactly(ofKind('date'), 'java.sql.Timestamp', 'java.time.LocalDateTime', 'java.time.Instant'),
  ...named(ofKind('list', 'set'), 'java.util.Collection', 'java.lang.Iterable'),
  ...named(ofKind('list'), 'java.util.List', 'java.util.ArrayList', 'java.util.LinkedList'),
  ...named(ofKind('set'), 'java.util.Set', 'java.util.HashSet', 'java.util.LinkedHashSet'),
  ...named(ofKind('map', 'record'), 'java.util.Map', 'java.util.HashMap', 'java.util.LinkedHashMap'),
  ...named((value) => value instanceof MapEntry, 'java.util.Map$Entry'),
]);
