import { illegalArgument, Refusal, type Fault } from '../faults';
import { checkedLength } from '../values/collections';
import { digitValue } from '../values/numbers';
import { isSameInAnyCase, isWhitespace, strip, trim } from '../values/text';
import { atTimeInJvmZone, plusInJvmZone, formatInJvmZone } from './dates';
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

/** Takes off any of the given characters, or else white space. */
const stripping = (name: string, side?: 'start' | 'end') =>
  method(`static ${name}(String?, String?): String?`, (text: Text, marks: Text) => {
    if (text === null || marks === null) return text && strip(text, side);
    const kept = text.split('').map((each) => !marks.includes(each));
    if (!kept.includes(true)) return '';
    return text.slice(
      side === 'end' ? 0 : kept.indexOf(true),
      side === 'start' ? undefined : kept.lastIndexOf(true) + 1,
    );
  });

const madeOf = (character: RegExp, version: 2 | 3) =>
  testOfText(
    (text) => text !== null && (text === '' ? version === 2 : text.split('').every((each) => character.test(each))),
  );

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
    stripToNull: onText((text) => strip(text) || null),
    stripToEmpty: method('static (String?): String', (text: Text) => strip(text ?? '')),
    stripOf: stripping('strip'),
    stripStart: stripping('stripStart', 'start'),
    stripEnd: stripping('stripEnd', 'end'),
    normalizeSpace: onText((text) => {
      if (/[^ -~\t\n\r\p{L}\p{P}]/u.test(text))
        throw new Refusal("the text has a character on which the library's versions differ.");
      return text.trim().replace(/\s+/g, ' ');
    }),
    isAlpha: madeOf(/\p{L}/u, version),
    isAlphanumeric: madeOf(/[\p{L}\p{Nd}]/u, version),
    equalsAnyIgnoreCase: helpers.testOfAny(isSameInAnyCase, true),
    startsWithAny: helpers.testOfAny((a, b) => a !== '' && a.startsWith(b), false),
    endsWithAny: helpers.testOfAny((a, b) => a !== '' && a.endsWith(b), false),
    containsAnyOf: method(
      'static containsAny(CharSequence?, CharSequence?, CharSequence?, CharSequence?...): boolean',
      (text: Text, ...parts: Text[]) => !!text && parts.some((part) => part !== null && text.includes(part)),
    ),
    abbreviate: withCount((text, most) => {
      if (most < 4 && (text !== '' || version === 2)) throw illegalArgument('the width must be at least 4.');
      return text.length <= most || text === '' ? text : `${text.slice(0, most - 3)}...`;
    }),
    substringBetween: method('static (String?, String?, String?): String?', (text: Text, open: Text, close: Text) => {
      if (text === null || open === null || close === null || !text.includes(open)) return null;
      const rest = text.slice(text.indexOf(open) + open.length);
      return rest.includes(close) ? rest.slice(0, rest.indexOf(close)) : null;
    }),
    repeatWith: method('static repeat(String?, String?, int): String?', (text: Text, separator: Text, count: number) =>
      text === null ? null : helpers.repeated(text, count, separator),
    ),
    repeatChar: method('static repeat(char, int): String', (character: string, count: number) =>
      helpers.repeated(character, count, ''),
    ),
    containsChar: method(
      'static contains(CharSequence?, char): boolean',
      (text: Text, character: string) => text?.includes(character) ?? false,
    ),
    mid: method('static (String?, int, int): String?', (text: Text, from: number, count: number) => {
      if (text !== null && Math.max(0, from) + count > 0x7fffffff)
        throw new Refusal('the end is past the greatest int.');
      return text && text.slice(Math.max(0, from)).slice(0, Math.max(0, count));
    }),
    joinWith: method('static (String?, Formatted...): String', (separator: Text, ...parts: unknown[]) =>
      helpers.joined(parts, separator ?? '', ''),
    ),
    wrap: withPart((text, mark) => mark + text + mark),
    appendIfMissing: method('static (String?, String?): String?', (text: Text, end: Text) =>
      text === null || !end || text.endsWith(end) ? text : text + end,
    ),
    prependIfMissing: method('static (String?, String?): String?', (text: Text, start: Text) =>
      text === null || !start || text.startsWith(start) ? text : start + text,
    ),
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
    'static (T...): T?',
    <T>(...values: Maybe<T>[]) => values.find((value) => value !== null) ?? null,
  ),
});

export const arrayUtils = javaClass(inBoth('ArrayUtils'), helpers.arrayBasics);
export const booleanUtils = javaClass(inBoth('BooleanUtils'), {
  ...helpers.truths,
  toBoolean: method('static (Boolean?): boolean', (flag: boolean | null) => flag === true),
  toInteger: method('static (boolean): int', (flag: boolean) => Number(flag)),
});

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
  truncate: method('static (Date, int): Date', (date: Date, field: number) => {
    if (field !== 5) throw new Refusal('a date can be cut only to its day.');
    return atTimeInJvmZone(date, 0);
  }),
  isSameDay: method(
    'static (Date, Date): boolean',
    (a: Date, b: Date) => +atTimeInJvmZone(a, 0) === +atTimeInJvmZone(b, 0),
  ),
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
