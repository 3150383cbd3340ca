import { Refusal, type Fault } from '../faults';
import { checkedLength } from '../values/collections';
import { digitValue } from '../values/numbers';
import { isSameInAnyCase, isWhitespace, strip, trim } from '../values/text';
import { plusInJvmZone, formatInJvmZone } from './dates';
import * as helpers from './helpers';
import {
  isBlank,
  onText,
  padding,
  separatorText,
  testOfText,
  testOfTexts,
  testOfTwo,
  textOr,
  type Items,
  type Text,
} from './helpers';
import { fields, generic, javaClass, method, type Maybe } from './java-class';
import { parseWhole, wrapInt } from './numbers';

// Apache's commons-lang and commons-collections.

/** The capitals of the digraphs such as `dž`, which are not their upper case. */
const TITLE_CASE = ['\u01c5', '\u01c8', '\u01cb', '\u01f2'];

/** Java's `Character.toTitleCase`, which leaves a letter such as `ß` that would become two. */
function titleCase(character: string): string {
  const upper = character.toUpperCase();
  if (/\p{Script=Georgian}/u.test(character) && character < '\u2000') return character;
  if (upper.length === character.length) return TITLE_CASE.find((each) => each.toUpperCase() === upper) ?? upper;
  // A Greek letter with an iota below has a capital of its own, 8 or 9 places on.
  const capital = [8, 9].map((step) => String.fromCharCode(character.charCodeAt(0) + step));
  return capital.find((each) => each.toLowerCase() === character) ?? character;
}

/** Each character of `separators` splits, or else white space, and no part is empty. */
function split(text: Text, separators: unknown = null): string[] | null {
  const marks = separators === null ? undefined : separatorText(separators);
  const parts = [''];
  for (const character of text ?? '') {
    if (marks?.includes(character) ?? isWhitespace(character)) parts.push('');
    else parts[parts.length - 1] += character;
  }
  return text === null ? null : parts.filter((part) => part !== '');
}

/** Null and empty text stay as they are, and so does any text where the other is null. */
const withPart = (change: (text: string, part: string) => string, ifNoPart = (text: string): string => text) =>
  method('static (String?, String?): String?', (text: Text, part: Text) =>
    text ? (part === null ? ifNoPart(text) : change(text, part)) : text,
  );

const withCount = (change: (text: string, count: number) => string) =>
  method('static (String?, int): String?', (text: Text, count: number) => (text === null ? null : change(text, count)));

const padded = (join: (text: string, fill: string) => string) =>
  method(
    'static (String?, int): String?; static (String?, int, String?): String?; static (String?, int, char): String?',
    (text: Text, length: number, fill?: Text) =>
      text === null ? null : join(text, padding(text, length, fill || ' ')),
  );

const before = (text: string, at: number): string => (at < 0 ? text : text.slice(0, at));
const after = (text: string, at: number, part: string): string => (at < 0 ? '' : text.slice(at + part.length));

function stringMethods(version: 2 | 3) {
  return {
    ...helpers.textBasics(trim),
    ...helpers.blankness(isBlank),
    containsIgnoreCase: testOfTwo(helpers.containsInAnyCase, false),
    isAnyEmpty: testOfTexts((texts) => texts.some((text) => !text)),
    isAnyBlank: testOfTexts((texts) => texts.some(isBlank)),
    isNoneEmpty: testOfTexts((texts) => texts.every(Boolean)),
    isNoneBlank: testOfTexts((texts) => !texts.some(isBlank)),
    isAllEmpty: testOfTexts((texts) => !texts.some(Boolean)),
    isAllBlank: testOfTexts((texts) => texts.every(isBlank)),
    isNumeric: testOfText(
      (text) =>
        text !== null && (text === '' ? version === 2 : text.split('').every((each) => digitValue(each) !== undefined)),
    ),
    startsWith: testOfTwo((a, b) => a.startsWith(b), true),
    endsWith: testOfTwo((a, b) => a.endsWith(b), true),
    startsWithIgnoreCase: testOfTwo((a, b) => isSameInAnyCase(a.slice(0, b.length), b), true),
    endsWithIgnoreCase: testOfTwo((a, b) => isSameInAnyCase(a.slice(Math.max(0, a.length - b.length)), b), true),
    strip: onText((text) => strip(text)),
    deleteWhitespace: onText((text) => text.replace(/[^]/g, (each) => (isWhitespace(each) ? '' : each))),
    upperCase: onText((text) => text.toUpperCase()),
    lowerCase: onText((text) => text.toLowerCase()),
    capitalize: onText((text) => text.replace(version === 2 ? /^./s : /^./su, titleCase)),
    uncapitalize: onText((text) => text.replace(/^./s, (first) => first.toLowerCase()[0]!)),
    reverse: onText((text) => (version === 2 ? text.split('') : [...text]).reverse().join('')),
    defaultString: helpers.nullToEmpty,
    defaultStringOr: method(
      'static defaultString(String?, String?): String?',
      (text: Text, otherwise: Text) => text ?? otherwise,
    ),
    defaultIfEmpty: textOr((text) => !text),
    defaultIfBlank: textOr(isBlank),
    substring: method(
      'static (String?, int): String?; static (String?, int, int): String?',
      (text: Text, from: number, to?: number) => text?.slice(from, to) ?? null,
    ),
    left: withCount((text, count) => text.slice(0, Math.max(0, count))),
    right: withCount((text, count) => (count > 0 ? text.slice(-count) : '')),
    repeat: withCount((text, count) => ''.padEnd(checkedLength(text.length * count), text)),
    substringBefore: withPart((text, part) => before(text, text.indexOf(part))),
    substringBeforeLast: withPart((text, part) => before(text, text.lastIndexOf(part))),
    substringAfter: withPart(
      (text, part) => after(text, text.indexOf(part), part),
      () => '',
    ),
    substringAfterLast: withPart(
      (text, part) => after(text, text.lastIndexOf(part), part),
      () => '',
    ),
    removeStart: withPart((text, part) => (text.startsWith(part) ? text.slice(part.length) : text)),
    removeEnd: withPart((text, part) => (text.endsWith(part) ? text.slice(0, text.length - part.length) : text)),
    remove: withPart((text, part) => text.replaceAll(part, '')),
    leftPad: padded((text, fill) => fill + text),
    rightPad: padded((text, fill) => text + fill),
    indexOf: method('static (String?, String?): int', (text: Text, part: Text) =>
      text === null || part === null ? -1 : text.indexOf(part),
    ),
    countMatches: method('static (String?, String?): int', (text: Text, part: Text) =>
      text && part ? text.split(part).length - 1 : 0,
    ),
    replace: method('static (String?, String?, String?): String?', (text: Text, old: Text, by: Text) =>
      text && old && by !== null ? text.replaceAll(old, () => by) : text,
    ),
    split: method('static (String?): String[]?; static (String?, Separator?): String[]?', split),
    join: method(
      'static (Iterable<Text>?, Separator?): String?; static (Text[]?, Separator?): String?',
      (items: Items, separator: unknown) => items && helpers.joined(items, separatorText(separator ?? ''), ''),
    ),
  };
}

const MARKS = fields('String', { EMPTY: '', SPACE: ' ', LF: '\n' });

export const stringUtils = javaClass('org.apache.commons.lang3.StringUtils', stringMethods(3), MARKS);
export const stringUtils2 = javaClass('org.apache.commons.lang.StringUtils', stringMethods(2), MARKS);

const inBoth = (name: string): string => `org.apache.commons.lang3.${name} org.apache.commons.lang.${name}`;

export const objectUtils = javaClass(inBoth('ObjectUtils'), {
  ...helpers.emptiness,
  ...helpers.equality(),
  defaultIfNull: helpers.defaultIfNull,
  allNotNull: method('static (Object...): boolean', (...values: unknown[]) => !values.includes(null)),
  anyNotNull: method('static (Object...): boolean', (...values: unknown[]) => values.some((value) => value !== null)),
  firstNonNull: generic(
    'static (Object...): Object',
    <T>(...values: Maybe<T>[]) => values.find((value) => value !== null) ?? null,
  ),
});

export const arrayUtils = javaClass(inBoth('ArrayUtils'), helpers.arrayBasics);
export const booleanUtils = javaClass(inBoth('BooleanUtils'), helpers.truths);

function wholeOr(text: Text, bits: number, otherwise: bigint): bigint {
  try {
    return parseWhole(text, bits);
  } catch (error) {
    if (error instanceof Refusal || (error as Fault).exception !== 'NumberFormatException') throw error;
    return otherwise;
  }
}

export const numberUtils = javaClass(inBoth('math.NumberUtils'), {
  toInt: method('static (String?): int; static (String?, int): int', (text: Text, otherwise?: number) =>
    wrapInt(wholeOr(text, 32, BigInt(otherwise ?? 0))),
  ),
  toLong: method('static (String?): long; static (String?, long): long', (text: Text, otherwise?: bigint) =>
    wholeOr(text, 64, otherwise ?? 0n),
  ),
  isDigits: testOfText((text) => !!text && text.split('').every((each) => digitValue(each) !== undefined)),
});

const adding = (unit: string) =>
  method('static (Date, int): Date', (date: Date, count: number) => plusInJvmZone(date, count, unit));

export const dateUtils = javaClass(inBoth('time.DateUtils'), {
  addYears: adding('YEARS'),
  addMonths: adding('MONTHS'),
  addWeeks: adding('WEEKS'),
  addDays: adding('DAYS'),
  addHours: adding('HOURS'),
  addMinutes: adding('MINUTES'),
  addSeconds: adding('SECONDS'),
});

export const dateFormatUtils = javaClass(inBoth('time.DateFormatUtils'), {
  format: method('static (Date, String): String', formatInJvmZone),
});

export const collectionUtils = javaClass(
  'org.apache.commons.collections4.CollectionUtils org.apache.commons.collections.CollectionUtils',
  helpers.collectionBasics,
);

export const mapUtils = javaClass(
  'org.apache.commons.collections4.MapUtils org.apache.commons.collections.MapUtils',
  helpers.emptinessOf('Map<K, V>'),
);
