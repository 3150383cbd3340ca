import { illegalArgument, javaException, Refusal, refuse, type Fault } from '../faults';
import { localTimeZone } from '../time/zone';
import { integer } from '../values/boxes';
import { itemsOf } from '../values/collections';
import { compare, contains, javaEquals } from '../values/comparison';
import { formatWall } from '../values/date-format';
import { Decimal } from '../values/decimal';
import { isCollection, kindOf } from '../values/kinds';
import { clamp, toDecimal } from '../values/numbers';
import * as regex from '../values/regex';
import { LOCAL_DATE_TIME, Moment } from '../values/temporals';
import { hutoolTrim, isSameInAnyCase, toText, trim } from '../values/text';
import { checked, DAY } from '../values/wall-clock';
import { toSet } from './collections';
import { atTimeInJvmZone, dates, formatInJvmZone, plusInJvmZone } from './dates';
import { digits, modeOf } from './decimals';
import * as helpers from './helpers';
import { onText, testOfTexts, testOfTwo, textOr, type Items, type Text } from './helpers';
import { fields, generic, javaClass, method, type Maybe } from './java-class';
import { maps, type Dictionary } from './maps';
import { isEmpty } from './objects';
import { endOfDay, startOfDay, throughJvmZone, wallOfMoment } from './time';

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

const notANumber = (): Fault => javaException('NumberFormatException', 'the text is not a number.');

/** Hutool reads as much of a text as is a number, in which commas count for nothing. */
function leadingNumber(text: string, bits: number): bigint {
  if (/^0x[\da-f]{1,7}$/i.test(text) && text[1] === 'x') return BigInt(text);
  if (/^0x|^[+-]?(?:NaN|∞)|^[-+\d,.]*(?:E|(?![0-9])\p{Nd})/u.test(text) || text.startsWith('0X'))
    throw new Refusal('the value is not a plain number.');
  const [number = '', sign, whole = ''] = /^\+?(-?)([\d,]*)(?:\.\d*)?/.exec(text)!;
  if (!/\d/.test(number) || (bits === 32 && /e/i.test(text))) throw notANumber();
  return BigInt(`${sign}0${whole.replaceAll(',', '')}`);
}

const wrapped = (text: string, bits: number): bigint => BigInt.asIntN(bits, leadingNumber(text, bits));

/** A blank text is null. */
function wholeNumber(value: unknown, bits: number): bigint | null {
  const given = typeof value === 'string' ? hutoolTrim(value) || null : value;
  if (given === null) return null;
  // It drops a last letter that might name a type, as in 12L.
  if (typeof given === 'string') return wrapped(given.replace(/(?<=.)[dlf]$/is, ''), bits);
  if (kindOf(given) !== 'number') throw new Refusal('the value is not a plain number.');
  const whole = toDecimal(given).truncate();
  return typeof given === 'number' && !Number.isInteger(given) ? clamp(given, bits) : BigInt.asIntN(bits, whole);
}

/** Most of the conversions give null where they fail. */
function quietly<T>(read: () => T): T | null {
  try {
    return read();
  } catch (error) {
    if ((error as Fault).exception !== 'NumberFormatException') throw error;
    return null;
  }
}

const toLong = (value: unknown): bigint | null => quietly(() => wholeNumber(value, 64));
const toInt = (value: unknown): number | null => quietly(() => itemOf(value, 32));

/** An array's item is not converted on its way out. */
function itemOf(value: unknown, bits: number): number {
  const whole = wholeNumber(value, bits);
  return (whole === null ? null : integer(whole)) as number;
}

const hasBlank = (texts: Text[]): boolean => texts.length === 0 || texts.some(isBlank);
const SEPARATED = 'static (String?, String): List<String>; static (String?, char): List<String>';
function join(items: Items, separator: string): Text {
  if (items && itemsOf(items).some((item) => isCollection(kindOf(item)))) throw new Refusal('an item is a list.');
  return items && helpers.joined(items, separator, 'null');
}

const withAffix = (change: (text: string, affix: string) => string) =>
  method('static (String?, String?): String?', (text: Text, affix: Text) =>
    text && affix ? change(text, affix) : text,
  );

/** A negative place counts from the end, and the two may come in either order. */
function sub(text: Text, from: number, to: number): Text {
  if (!text) return text;
  const end = to < -text.length ? text.length : to < 0 ? text.length + to : to;
  return text.substring(from < 0 ? text.length + from : from, end);
}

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
    isAllNotEmpty: testOfTexts((texts) => texts.length > 0 && texts.every(Boolean)),
    isAllEmpty: testOfTexts((texts) => !texts.some(Boolean)),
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
    startWithIgnoreCase: testOfTwo((a, b) => isSameInAnyCase(a.slice(0, b.length), b), true),
    endWithIgnoreCase: testOfTwo((a, b) => isSameInAnyCase(a.slice(Math.max(0, a.length - b.length)), b), true),
    equalsAnyIgnoreCase: helpers.testOfAny(isSameInAnyCase, true),
    containsAny: helpers.testOfAny((a, b) => a !== '' && a.includes(b), false),
    startWithAny: helpers.testOfAny((a, b) => a !== '' && a.startsWith(b), false),
    endWithAny: helpers.testOfAny((a, b) => a !== '' && a.endsWith(b), false),
    isNumeric: helpers.testOfText((text) => !!text && text.split('').every((each) => /\p{Nd}/u.test(each))),
    cleanBlank: onText((text) =>
      text
        .split('')
        .filter((each) => !isBlank(each))
        .join(''),
    ),
    addPrefixIfNot: method('static (String?, String?): String?', (text: Text, start: Text) =>
      text === null || !start || text.startsWith(start) ? text : start + text,
    ),
    addSuffixIfNot: method('static (String?, String?): String?', (text: Text, end: Text) =>
      text === null || !end || text.endsWith(end) ? text : text + end,
    ),
    wrap: method(
      'static (String?, String?): String; static (String?, String?, String?): String',
      (text: Text, start: Text, end?: Text) => [start, text, end === undefined ? start : end].join(''),
    ),
    replace: method('static (String?, String?, String?): String?', (text: Text, old: Text, by: Text) =>
      text && old ? text.replaceAll(old, () => by ?? '') : text,
    ),
    removeAll: withAffix((text, part) => text.replaceAll(part, '')),
    sub: method('static (String?, int, int): String?', sub),
    subPre: method('static (String?, int): String?', (text: Text, to: number) => sub(text, 0, to)),
    subSuf: method('static (String?, int): String?', (text: Text, from: number) =>
      text ? sub(text, from, text.length) : null,
    ),
    subBefore: method('static (String?, String?, boolean): String?', (text: Text, mark: Text, isLast: boolean) => {
      if (!text || mark === null) return text;
      const at = isLast && mark ? text.lastIndexOf(mark) : text.indexOf(mark);
      return at < 0 ? text : text.slice(0, at);
    }),
    subAfter: method('static (String?, String?, boolean): String?', (text: Text, mark: Text, isLast: boolean) => {
      if (!text || mark === null) return text && '';
      const at = isLast ? text.lastIndexOf(mark) : text.indexOf(mark);
      return at < 0 || at === text.length - 1 ? '' : text.slice(at + mark.length);
    }),
    maxLength: method('static (String?, int): String?', (text: Text, most: number) => {
      if (most <= 0) throw illegalArgument('the length must be positive.');
      return text === null || text.length <= most ? text : `${text.slice(0, most)}...`;
    }),
    hide: method(
      'static (String?, int, int): String?',
      (text: Text, from: number, to: number) =>
        text && [...text].map((each, at) => (at >= from && at < to ? '*' : each)).join(''),
    ),
    padPre: method('static (String?, int, char): String?', (text: Text, length: number, fill: string) =>
      text !== null && text.length <= length ? helpers.padding(text, length, fill) + text : sub(text, 0, length),
    ),
    repeat: method(
      'static (String?, int): String?',
      (text: Text, count: number) => text && helpers.repeated(text, count, ''),
    ),
    repeatAndJoin: method('static (Text, int, String?): String', helpers.repeated),
    split: method(SEPARATED, split),
    splitWith: method(
      'static split(String?, char, boolean, boolean): List<String>',
      (text: Text, separator: string, trims: boolean, skipsEmpty: boolean) =>
        split(text, separator)
          .map((part) => (trims ? hutoolTrim(part) : part))
          .filter((part) => !skipsEmpty || part !== ''),
    ),
    splitToArray: method('static (String?, String): String[]', split),
    splitTrim: method(SEPARATED, splitTrim),
    splitToLong: method(
      'static (String?, CharSequence): long[]; static (String?, char): long[]',
      (text: Text, separator: string) => splitTrim(text, separator).map((part) => integer(wrapped(part, 64)) as number),
    ),
    splitToInt: method(
      'static (String?, CharSequence): int[]; static (String?, char): int[]',
      (text: Text, separator: string) => splitTrim(text, separator).map((part) => Number(wrapped(part, 32))),
    ),
    join: method('static (String, Iterable<Text>?): String?', (separator: string, items: Items) =>
      join(items, separator),
    ),
    joinAll: method(
      'static join(String, Formatted, Formatted, Formatted...): String',
      (separator: string, ...parts: unknown[]) => join(parts, separator)!,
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
  defaultIfBlank: textOr(isBlank),
  defaultIfEmpty: textOr((text) => !text),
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
  subtractToList: generic(
    'static (Collection<T>?, Collection<Item>?): List<T>',
    <T>(items: Maybe<Iterable<T>>, others: Maybe<Iterable<unknown>>) =>
      [...(items ?? [])].filter((item) => !contains(others ?? [], item)),
  ),
  emptyIfNull: generic('static (List<T>?): List<T>', <T>(list: Maybe<T[]>) => list ?? []),
  split: generic('static (Collection<T>?, int): List<List<T>>', <T>(items: Maybe<Iterable<T>>, size: number) => {
    const all = [...(items ?? [])];
    if (size < 1) throw new Refusal('the size is not positive.');
    return Array.from({ length: Math.ceil(all.length / size) }, (_, at) => all.slice(at * size, (at + 1) * size));
  }),
  join: method('static (Iterable<Text>?, String): String?', join),
});

export const listUtil = javaClass('cn.hutool.core.collection.ListUtil', {
  toList: generic('static (T...): ArrayList<T>', <T>(...items: T[]) => items, '[...$1]'),
  copyToList: generic('static toList(Iterable<T>?): ArrayList<T>', <T>(items: Maybe<Iterable<T>>) => [
    ...(items ?? []),
  ]),
  empty: method('static (): List<T>', (): unknown[] => [], '[]'),
});

export const arrayUtil = javaClass('cn.hutool.core.util.ArrayUtil', {
  ...helpers.arrayBasics,
  join: method('static (Text[]?, String): String?', join),
});

const entryAt = (map: Dictionary<unknown> | null, key: unknown): unknown => map && maps.get(map, key);

export const mapUtil = javaClass('cn.hutool.core.map.MapUtil', {
  ...helpers.emptinessOf('Map<K, V>'),
  newHashMap: method('static newHashMap empty(): HashMap<K, V>', () => new Map<unknown, unknown>(), '{}'),
  getStr: method(
    'static (Map<K, V>?, Key): String?; static (Map<K, V>?, Key, String?): String?',
    (map: Dictionary<unknown> | null, key: unknown, otherwise?: Text) => {
      const value = entryAt(map, key);
      if (typeof value === 'object' && value !== null) throw new Refusal('the text of the value depends on its class.');
      return value === null ? (otherwise ?? null) : toText(value);
    },
  ),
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
  if (toLong(value) === null) return null;
  if (typeof value === 'string' && !/^[+-]?\d+(?:\.\d+)?$/.test(hutoolTrim(value)))
    throw new Refusal('the value is not a plain number.');
  return Number(toDecimal(value).toString());
}

const listOf = <T>(type: string, read: (part: string) => T) =>
  method(`static (String?): ${type}[]?`, (text: Text) => text?.split(',').map(read) ?? null);

const TRUE_WORDS = new Set('true yes y t ok 1 on 是 对 真 對 √'.split(' '));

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
  toStrOr: method('static toStr(Formatted, String?): String?', (value: unknown, otherwise: Text) =>
    value === null ? otherwise : toText(value),
  ),
  toBool: method(
    'static (String?): Boolean?; static (String?, Boolean?): Boolean?',
    (text: Text, otherwise?: boolean | null) =>
      text === null ? (otherwise ?? null) : TRUE_WORDS.has(trim(text).toLowerCase()),
  ),
  toStrArray: listOf('String', (part) => part),
  toLongArray: listOf('Long', (part) => itemOf(part, 64)),
  toIntArray: listOf('Integer', (part) => itemOf(part, 32)),
});

export const booleanUtil = javaClass('cn.hutool.core.util.BooleanUtil', helpers.truths);

export const reUtil = javaClass('cn.hutool.core.util.ReUtil', {
  isMatch: method(
    'static (String?, CharSequence?): boolean',
    (pattern: Text, text: Text) => text !== null && (!pattern || regex.matches(text, pattern)),
  ),
});

const [ZERO, ONE] = [new Decimal(0n, 0), new Decimal(1n, 0)];

const onDecimals = (operate: (a: Decimal | null, b: Decimal | null) => Decimal) =>
  method('static (BigDecimal?, BigDecimal?): BigDecimal', operate);
const comparison = (test: (order: number) => boolean) =>
  method('static (BigDecimal, BigDecimal): boolean', (a: Decimal, b: Decimal) => test(compare(a, b)));

/** Null counts as zero. */
export const numberUtil = javaClass('cn.hutool.core.util.NumberUtil', {
  add: onDecimals((a, b) => (a ?? ZERO).add(b ?? ZERO)),
  sub: onDecimals((a, b) => (a ?? ZERO).subtract(b ?? ZERO)),
  mul: onDecimals((a, b) => (a && b ? a.multiply(b) : ZERO)),
  round: method(
    'static (BigDecimal?, int): BigDecimal; static (BigDecimal?, int, RoundingMode): BigDecimal',
    (value: Decimal | null, scale: number, mode?: string) =>
      (value ?? ZERO).divide(ONE, digits(Math.max(0, scale)), modeOf(mode ?? 'HALF_UP')),
  ),
  div: method(
    'static (BigDecimal?, BigDecimal, int): BigDecimal; static (BigDecimal?, BigDecimal, int, RoundingMode): BigDecimal',
    (a: Decimal | null, b: Decimal, scale: number, mode?: string) =>
      (a ?? refuse('the dividend is null.')).divide(b, digits(Math.abs(scale)), modeOf(mode ?? 'HALF_UP')),
  ),
  isGreater: comparison((order) => order > 0),
  isGreaterOrEqual: comparison((order) => order >= 0),
  isLess: comparison((order) => order < 0),
  isLessOrEqual: comparison((order) => order <= 0),
});

const offset = (unit: string) =>
  method('static (Date?, int): Date?', (date: Date | null, count: number) => date && plusInJvmZone(date, count, unit));

export const dateUtil = javaClass('cn.hutool.core.date.DateUtil', {
  format: method('static (Date?, String?): String?', (date: Date | null, pattern: Text) =>
    date && !isBlank(pattern) ? formatInJvmZone(date, pattern!) : null,
  ),
  beginOfDay: method('static (Date): Date', (date: Date) => atTimeInJvmZone(date, 0)),
  endOfDay: method('static (Date): Date', (date: Date) => atTimeInJvmZone(date, DAY - 1)),
  beginOfMonth: method('static (Date): Date', (date: Date) => atTimeInJvmZone(date, (1 - dates.getDate(date)) * DAY)),
  offsetMonth: offset('MONTHS'),
  offsetWeek: offset('WEEKS'),
  offsetDay: offset('DAYS'),
  offsetHour: offset('HOURS'),
  offsetMinute: offset('MINUTES'),
  offsetSecond: offset('SECONDS'),
  formatDate: method('static (Date?): String?', (date: Date | null) => date && formatInJvmZone(date, 'yyyy-MM-dd')),
  formatDateTime: method(
    'static (Date?): String?',
    (date: Date | null) => date && formatInJvmZone(date, 'yyyy-MM-dd HH:mm:ss'),
  ),
});

const momentAt = (milliseconds: number): Moment =>
  new Moment(checked(new Date(milliseconds)), LOCAL_DATE_TIME, localTimeZone());

const plainPattern = (pattern: string): string => (isBlank(pattern) ? refuse('the pattern is blank.') : pattern);

export const localDateTimeUtil = javaClass('cn.hutool.core.date.LocalDateTimeUtil', {
  now: method('static (): LocalDateTime', () => momentAt(Date.now()), 'new Date()'),
  of: method('static (long): LocalDateTime', (milliseconds: bigint) =>
    throughJvmZone(momentAt(Number(milliseconds)), LOCAL_DATE_TIME),
  ),
  format: method(
    'static (LocalDateTime?, String): String?',
    (moment: Moment | null, pattern: string) => moment && formatWall(wallOfMoment(moment), plainPattern(pattern)),
  ),
  beginOfDay: method('static (LocalDateTime): LocalDateTime', startOfDay),
  endOfDay: method('static (LocalDateTime): LocalDateTime', endOfDay),
  toEpochMilli: method('static (LocalDateTime): long', (moment: Moment) =>
    BigInt(+throughJvmZone(moment, LOCAL_DATE_TIME).plain),
  ),
});
