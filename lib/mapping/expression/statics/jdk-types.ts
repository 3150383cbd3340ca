import { Fault } from '../../../jvm/faults';
import { Box } from '../../../jvm/values/box';
import { checkedLength, MapEntry } from '../../../jvm/values/collections';
import { kindOf, type Kind } from '../../../jvm/values/kinds';
import { numericType, toInt } from '../../../jvm/values/numbers';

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
