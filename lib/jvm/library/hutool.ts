import { Refusal } from '../faults';
import { integer } from '../values/boxes';
import { itemsOf } from '../values/collections';
import { compare, javaEquals } from '../values/comparison';
import { Decimal } from '../values/decimal';
import { kindOf } from '../values/kinds';
import { toDecimal } from '../values/numbers';
import { LOCAL_DATE_TIME, Moment } from '../values/temporals';
import { hutoolTrim, toText } from '../values/text';
import { checked } from '../values/wall-clock';
import { localTimeZone } from '../zone';
import { toSet } from './collections';
import { formatInJvmZone } from './dates';
import * as helpers from './helpers';
import { onText, testOfTexts, testOfTwo, textOr, type Items, type Text } from './helpers';
import { fields, generic, javaClass, method, type Maybe } from './java-class';
import { maps, type Dictionary } from './maps';
import { wrapInt, wrapLong } from './numbers';
import { isEmpty } from './objects';
import { endOfDay, startOfDay, throughJvmZone } from './time';

const isBlank = (text: Text): boolean => text === null || hutoolTrim(text) === '';
const isLower = (character = ''): boolean => /\p{Ll}/u.test(character);

/** A capital starts a word after a small letter or before one. It stays a capital within an acronym. */
function underlined(name: string): string {
  return name.replace(/\p{Lu}/gu, (capital, at: number) => {
    const [before, after] = [name[at - 1], name[at + 1]];
    const small = capital.toLowerCase().slice(0, capital.length);
    const isWord = after === undefined || isLower(after);
    if (before === undefined || before === '_') return isWord ? small : capital;
    if (isLower(before)) return `_${isWord || /\d/.test(after) ? small : capital}`;
    return isLower(after) ? `_${small}` : capital;
  });
}

function camelCased(name: string): string {
  if (!name.includes('_')) return name;
  if (
    /[^\0-\x7f]/.test(name) &&
    name.toUpperCase() !== name.toLowerCase() &&
    /[^\0-\x7f]/.test(name.replace(/\P{Cased}/gu, ''))
  )
    throw new Refusal('the name has a letter that is not English.');
  return name.toLowerCase().replace(/_+([^_]?)/g, (_, next: string) => next.toUpperCase());
}

function split(text: Text, separator: string): string[] {
  if (text !== null && separator === '') throw new Refusal('the separator is empty.');
  return text === null ? [] : text.split(separator);
}

const splitTrim = (text: Text, separator: string): string[] => split(text, separator).map(hutoolTrim).filter(Boolean);

/** Fills each `{}` in turn. A backslash before it keeps it, and two stand for one. */
const format = (pattern: Text, ...values: unknown[]): string =>
  (pattern ?? 'null').replace(/(\\{0,2})\{\}/g, (mark, escape: string) =>
    values.length === 0 ? mark : escape.length === 1 ? '{}' : escape.slice(1) + toText(values.shift()),
  );

/** A blank text is null. Of other text that is no number, Hutool reads as much as it can, or gives null. */
function toLong(value: unknown): bigint | null {
  const given = typeof value === 'string' ? hutoolTrim(value) || null : value;
  if (given === null) return null;
  const isNumber =
    kindOf(given) === 'number' || (typeof given === 'string' && /^[+-]?\d{1,18}(?:\.\d+)?$|^-?\d{19}$/.test(given));
  if (!isNumber) throw new Refusal('the value is not a plain number.');
  return wrapLong(toDecimal(given).truncate());
}

/** An array's item is not converted on its way out. */
const wholeOf = (text: string): number => {
  const whole = toLong(text);
  return (whole === null ? null : integer(whole)) as number;
};

function toInt(value: unknown): number | null {
  const whole = toLong(value);
  return whole === null ? null : wrapInt(whole);
}

const hasBlank = (texts: Text[]): boolean => texts.length === 0 || texts.some(isBlank);
const SEPARATED = 'static (String?, String): List<String>; static (String?, char): List<String>';
const join = (items: Items, separator: string): Text => items && helpers.joined(items, separator, 'null');
const withAffix = (change: (text: string, affix: string) => string) =>
  method('static (String?, String?): String?', (text: Text, affix: Text) =>
    text && affix ? change(text, affix) : text,
  );

const MARKS = fields('String', {
  EMPTY: '',
  SPACE: ' ',
  COMMA: ',',
  DOT: '.',
  COLON: ':',
  SLASH: '/',
  DASHED: '-',
  UNDERLINE: '_',
  LF: '\n',
});

export const strUtil = javaClass(
  'cn.hutool.core.util.StrUtil cn.hutool.core.text.CharSequenceUtil',
  {
    ...helpers.textBasics(hutoolTrim),
    ...helpers.blankness(isBlank),
    containsIgnoreCase: testOfTwo((a, b) => (b === '' ? a === '' : helpers.containsInAnyCase(a, b)), true),
    hasBlank: testOfTexts(hasBlank),
    isAllNotBlank: testOfTexts((texts) => !hasBlank(texts)),
    isAllBlank: testOfTexts((texts) => texts.every(isBlank)),
    hasEmpty: testOfTexts((texts) => texts.length === 0 || !texts.every(Boolean)),
    startWith: testOfTwo((a, b) => a.startsWith(b), true),
    endWith: testOfTwo((a, b) => a.endsWith(b), true),
    nullToEmpty: helpers.nullToEmpty,
    emptyIfNull: helpers.nullToEmpty,
    emptyToNull: onText((text) => text || null),
    nullToDefault: textOr((text) => text === null),
    emptyToDefault: textOr((text) => !text),
    blankToDefault: textOr(isBlank),
    toUnderlineCase: onText(underlined),
    toCamelCase: onText(camelCased),
    upperFirst: onText((text) =>
      text.replace(/^\p{Ll}/u, (first) => (first.toUpperCase().length === 1 ? first.toUpperCase() : first)),
    ),
    lowerFirst: onText((text) =>
      text.replace(/^\p{Lu}/u, (first) => (first.length === 1 ? first.toLowerCase()[0]! : first)),
    ),
    removePrefix: withAffix((text, prefix) => (text.startsWith(prefix) ? text.slice(prefix.length) : text)),
    removeSuffix: withAffix((text, suffix) => (text.endsWith(suffix) ? text.slice(0, -suffix.length) : text)),
    split: method(SEPARATED, split),
    splitToArray: method('static (String?, String): String[]', split),
    splitTrim: method(SEPARATED, splitTrim),
    splitToLong: method(
      'static (String?, String): long[]; static (String?, char): long[]',
      (text: Text, separator: string) => splitTrim(text, separator).map(wholeOf),
    ),
    splitToInt: method(
      'static (String?, String): int[]; static (String?, char): int[]',
      (text: Text, separator: string) => splitTrim(text, separator).map((part) => toInt(part)!),
    ),
    join: method('static (String, Iterable<Text>?): String?', (separator: string, items: Items) =>
      join(items, separator),
    ),
    format: method('static (String?, Formatted...): String', format),
  },
  MARKS,
);

export const strPool = javaClass('cn.hutool.core.text.StrPool', {}, MARKS);

/** Unlike `BigDecimal.equals`, it takes 1.0 for 1.00. */
const isEqual = (a: unknown, b: unknown): boolean =>
  a instanceof Decimal && b instanceof Decimal ? compare(a, b) === 0 : javaEquals(a, b);

export const objectUtil = javaClass('cn.hutool.core.util.ObjectUtil cn.hutool.core.util.ObjUtil', {
  ...helpers.emptiness,
  ...helpers.equality(isEqual),
  equal: helpers.equality(isEqual).equals,
  isNull: method('static (Object): boolean', (value: unknown) => value === null, '$1 == null'),
  isNotNull: method('static (Object): boolean', (value: unknown) => value !== null, '$1 != null'),
  isAllNotEmpty: method('static (Object...): boolean', (...values: unknown[]) => !values.some(isEmpty)),
  defaultIfNull: helpers.defaultIfNull,
});

export const collUtil = javaClass('cn.hutool.core.collection.CollUtil cn.hutool.core.collection.CollectionUtil', {
  ...helpers.collectionBasics,
  newArrayList: generic('static (T...): ArrayList<T>', <T>(...items: T[]) => items, '[...$1]'),
  copyToList: generic('static newArrayList(Iterable<T>?): ArrayList<T>', <T>(items: Maybe<Iterable<T>>) => [
    ...(items ?? []),
  ]),
  newHashSet: generic('static (T...): HashSet<T>', <T>(...items: T[]) => toSet(items)),
  copyToSet: generic('static newHashSet(Collection<T>): HashSet<T>', toSet),
  distinct: generic('static (Collection<T>?): ArrayList<T>', <T>(items: Maybe<Iterable<T>>) => [...toSet(items ?? [])]),
  getFirst: generic(
    'static (Iterable<T>?): T?',
    <T>(items: Maybe<Iterable<T>>) => (itemsOf(items ?? [])[0] ?? null) as T | null,
  ),
  getLast: generic(
    'static (Collection<T>?): T?',
    <T>(items: Maybe<Iterable<T>>) => (itemsOf(items ?? []).at(-1) ?? null) as T | null,
  ),
  join: method('static (Iterable<Text>?, String): String?', join),
});

export const arrayUtil = javaClass('cn.hutool.core.util.ArrayUtil', {
  ...helpers.arrayBasics,
  join: method('static (Text[]?, String): String?', join),
});

const entryAt = (map: Dictionary<unknown> | null, key: unknown): unknown => map && maps.get(map, key);

export const mapUtil = javaClass('cn.hutool.core.map.MapUtil', {
  ...helpers.emptinessOf('Map<K, V>'),
  newHashMap: method('static newHashMap empty(): HashMap<K, V>', () => new Map<unknown, unknown>(), '{}'),
  getLong: method('static (Map<K, V>?, Key): Long?', (map: Dictionary<unknown> | null, key: unknown) =>
    toLong(entryAt(map, key)),
  ),
  getLongOr: method(
    'static getLong(Map<K, V>?, Key, long): Long',
    (map: Dictionary<unknown> | null, key: unknown, otherwise: bigint) => toLong(entryAt(map, key)) ?? otherwise,
  ),
  getInt: method('static (Map<K, V>?, Key): Integer?', (map: Dictionary<unknown> | null, key: unknown) =>
    toInt(entryAt(map, key)),
  ),
  getIntOr: method(
    'static getInt(Map<K, V>?, Key, int): Integer',
    (map: Dictionary<unknown> | null, key: unknown, otherwise: number) => toInt(entryAt(map, key)) ?? otherwise,
  ),
  getDouble: method('static (Map<K, V>?, Key): Double?', (map: Dictionary<unknown> | null, key: unknown) =>
    toDouble(entryAt(map, key)),
  ),
  getDoubleOr: method(
    'static getDouble(Map<K, V>?, Key, double): Double',
    (map: Dictionary<unknown> | null, key: unknown, otherwise: number) => toDouble(entryAt(map, key)) ?? otherwise,
  ),
});

function toDouble(value: unknown): number | null {
  return toLong(value) === null ? null : Number(toDecimal(value).toString());
}

const listOf = <T>(type: string, read: (part: string) => T) =>
  method(`static (String?): ${type}[]?`, (text: Text) => text?.split(',').map(read) ?? null);

export const convert = javaClass('cn.hutool.core.convert.Convert', {
  toLong: method('static (Object): Long?', toLong),
  toLongOr: method(
    'static toLong(Object, Long?): Long?',
    (value: unknown, otherwise: bigint | null) => toLong(value) ?? otherwise,
  ),
  toInt: method('static (Object): Integer?', toInt),
  toIntOr: method(
    'static toInt(Object, Integer?): Integer?',
    (value: unknown, otherwise: number | null) => toInt(value) ?? otherwise,
  ),
  toStr: method('static (Formatted): String?', (value: unknown) => (value === null ? null : toText(value))),
  toStrArray: listOf('String', (part) => part),
  toLongArray: listOf('Long', wholeOf),
  toIntArray: listOf('Integer', (part) => toInt(part)!),
});

export const booleanUtil = javaClass('cn.hutool.core.util.BooleanUtil', helpers.truths);

export const dateUtil = javaClass('cn.hutool.core.date.DateUtil', {
  format: method('static (Date?, String?): String?', (date: Date | null, pattern: Text) =>
    date && !isBlank(pattern) ? formatInJvmZone(date, pattern!) : null,
  ),
  formatDate: method('static (Date?): String?', (date: Date | null) => date && formatInJvmZone(date, 'yyyy-MM-dd')),
  formatDateTime: method(
    'static (Date?): String?',
    (date: Date | null) => date && formatInJvmZone(date, 'yyyy-MM-dd HH:mm:ss'),
  ),
});

const momentAt = (milliseconds: number): Moment =>
  new Moment(checked(new Date(milliseconds)), LOCAL_DATE_TIME, localTimeZone());

export const localDateTimeUtil = javaClass('cn.hutool.core.date.LocalDateTimeUtil', {
  now: method('static (): LocalDateTime', () => momentAt(Date.now()), 'new Date()'),
  of: method('static (long): LocalDateTime', (milliseconds: bigint) =>
    throughJvmZone(momentAt(Number(milliseconds)), LOCAL_DATE_TIME),
  ),
  beginOfDay: method('static (LocalDateTime): LocalDateTime', startOfDay),
  endOfDay: method('static (LocalDateTime): LocalDateTime', endOfDay),
  toEpochMilli: method('static (LocalDateTime): long', (moment: Moment) =>
    BigInt(+throughJvmZone(moment, LOCAL_DATE_TIME).plain),
  ),
});
