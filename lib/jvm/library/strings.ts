import { illegalArgument, refuse } from '../faults';
import { checkedIndex, checkedLength, checkedSlice, itemsOf } from '../values/collections';
import { format } from '../values/format';
import { digitValue } from '../values/numbers';
import * as regex from '../values/regex';
import { compareTexts, foldCase, isSameInAnyCase, isWhitespace, strip, toText, trim } from '../values/text';
import { constants, fields, javaClass, method } from './java-class';

function hashCode(text: string): number {
  let hash = 0;
  for (let at = 0; at < text.length; at++) hash = (Math.imul(hash, 31) + text.charCodeAt(at)) | 0;
  return hash;
}

function repeat(text: string, times: number): string {
  if (times < 0) throw illegalArgument("the count can't be negative.");
  checkedLength(text.length * times);
  return text.repeat(times);
}

const lastIndexOf = (text: string, part: string, from = Infinity): number =>
  from < 0 ? -1 : text.lastIndexOf(part, from);

export const strings = javaClass('java.lang.String', {
  length: method('(): int', (text: string) => text.length, '$0.length'),
  isEmpty: method('(): boolean', (text: string) => text === '', '$0.length === 0'),
  isBlank: method('(): boolean', (text: string) => strip(text) === ''),
  trim: method('(): String', (text: string) => trim(text)),
  strip: method('(): String', (text: string) => strip(text)),
  stripLeading: method('(): String', (text: string) => strip(text, 'start')),
  stripTrailing: method('(): String', (text: string) => strip(text, 'end')),
  toUpperCase: method('(): String; (Locale): String', (text: string) => text.toUpperCase(), '$0.toUpperCase()'),
  toLowerCase: method('(): String; (Locale): String', (text: string) => text.toLowerCase(), '$0.toLowerCase()'),
  equalsIgnoreCase: method(
    '(String?): boolean',
    (text: string, other: string | null) => other !== null && isSameInAnyCase(text, other),
  ),
  contentEquals: method('(CharSequence): boolean', (text: string, other: string) => text === other),
  compareTo: method('(String): int', compareTexts),
  compareToIgnoreCase: method('(String): int', (a: string, b: string) => compareTexts(foldCase(a), foldCase(b))),
  contains: method('(String): boolean', (text: string, part: string) => text.includes(part), '$0.includes($1|sure)'),
  startsWith: method(
    '(String): boolean',
    (text: string, part: string) => text.startsWith(part),
    '$0.startsWith($1|sure)',
  ),
  startsWithAt: method(
    'startsWith(String, int): boolean',
    (text: string, part: string, at: number) => at >= 0 && at <= text.length && text.startsWith(part, at),
  ),
  endsWith: method('(String): boolean', (text: string, part: string) => text.endsWith(part), '$0.endsWith($1|sure)'),
  indexOf: method(
    '(String): int; (char): int; (String, int): int; (char, int): int',
    (text: string, part: string, from?: number) => text.indexOf(part, from),
  ),
  indexOfCode: method('indexOf(int): int; indexOf(int, int): int', (text: string, code: number, from?: number) =>
    code >>> 0 > 0x10ffff ? -1 : text.indexOf(String.fromCodePoint(code), from),
  ),
  lastIndexOf: method('(String): int; (char): int; (String, int): int; (char, int): int', lastIndexOf),
  lastIndexOfCode: method(
    'lastIndexOf(int): int; lastIndexOf(int, int): int',
    (text: string, code: number, from?: number) =>
      code >>> 0 > 0x10ffff ? -1 : lastIndexOf(text, String.fromCodePoint(code), from),
  ),
  charAt: method('(int): char', (text: string, at: number) => text[checkedIndex(at, text.length)]!),
  codePointAt: method('(int): int', (text: string, at: number) => text.codePointAt(checkedIndex(at, text.length))!),
  codePointCount: method(
    '(int, int): int',
    (text: string, from: number, to: number) => [...checkedSlice(text, from, to)].length,
  ),
  substring: method(
    '(int): String; substring subSequence(int, int): String',
    (text: string, from: number, to?: number) => checkedSlice(text, from, to ?? text.length),
  ),
  concat: method('(String): String', (text: string, more: string) => text + more),
  repeat: method('(int): String', repeat),
  replace: method(
    '(CharSequence, CharSequence): String; (char, char): String',
    (text: string, old: string, by: string) => text.replaceAll(old, () => by),
  ),
  replaceAll: method('(String, String): String', (text: string, pattern: string, by: string) =>
    regex.replace(text, pattern, by),
  ),
  replaceFirst: method('(String, String): String', (text: string, pattern: string, by: string) =>
    regex.replace(text, pattern, by, 1),
  ),
  matches: method('(String): boolean', (text: string, pattern: string) => regex.matches(text, pattern)),
  split: method('(String): String[]; (String, int): String[]', (text: string, pattern: string, limit?: number) =>
    regex.split(text, pattern, limit ?? 0),
  ),
  toCharArray: method('(): char[]', (text: string) => text.split('')),
  getBytes: method(
    '(): byte[]; (Charset): byte[]',
    (text: string): Uint8Array => Buffer.from(text),
    'Buffer.from($0!)',
  ),
  hashCode: method('(): int', hashCode),
  copy: method('new(String): String', (text: string) => text, '$1|sure'),
  intern: method('(): String', (text: string) => text, '$0|sure'),
  ofChars: method('new(char[]): String', (characters: string[]) => characters.join('')),
  chars: method('(): IntStream', (text: string) => text.split('').map((each) => each.charCodeAt(0))),
  lines: method('(): Stream<String>', (text: string) =>
    text ? text.replace(/(?:\r\n|\r|\n)$/, '').split(/\r\n|\r|\n/) : [],
  ),
  empty: method('new(): String', () => '', "''"),
  decode: method(
    'new(byte[]): String; new(byte[], Charset): String',
    (bytes: Uint8Array) => Buffer.from(bytes).toString(),
    '$1.toString()',
  ),
  valueOfAny: method('static valueOf(Text): String', (text: string) => text, '$1|text'),
  joinAll: method('static join(CharSequence, Iterable<Text>): String', (separator: string, items: Iterable<unknown>) =>
    itemsOf(items)
      .map((item) => toText(item))
      .join(separator),
  ),
  join: method('static (CharSequence, CharSequence?...): String', (separator: string, ...parts: (string | null)[]) =>
    parts.map((part) => part ?? 'null').join(separator),
  ),
  format: method(
    'static (String, Formatted...): String; formatted(Formatted...): String',
    (pattern: string, ...values: unknown[]) => format(pattern, values),
  ),
});

export const locale = javaClass(
  'java.util.Locale',
  {},
  constants('Locale', ['ROOT', 'ENGLISH', 'US', 'CHINA', 'CHINESE']),
);
export const charsets = javaClass('java.nio.charset.StandardCharsets', {}, fields('Charset', { UTF_8: 'utf8' }));

const test = (pattern: RegExp): ((character: string | null | undefined) => boolean) =>
  method('static (char): boolean', (character: string) => pattern.test(character));

const testOfCode = (name: string, pattern: RegExp): ((code: number) => boolean) =>
  method(
    `static ${name}(int): boolean`,
    (code: number) => code >>> 0 <= 0x10ffff && pattern.test(String.fromCodePoint(code)),
  );

/** A letter that would become two, such as `ß`, stays as it is. */
const toCase = (change: (character: string) => string): ((character: string | null | undefined) => string) =>
  method('static (char): char', (character: string) =>
    change(character).length === 1 ? change(character) : character,
  );

export const character = javaClass('java.lang.Character', {
  charValue: method('(): char; static valueOf(char): Character', (value: string) => value),
  compare: method('compareTo(Character): int; static (char, char): int', (a: string, b: string) => compareTexts(a, b)),
  text: method('static toString(char): String', (value: string) => value),
  isDigit: method('static (char): boolean', (value: string) => digitValue(value) !== undefined),
  getNumericValue: method('static (char): int', (value: string) => {
    if (value > '\x7f') return digitValue(value) ?? refuse('the character is neither ASCII nor a digit.');
    return /[\da-z]/i.test(value) ? parseInt(value, 36) : -1;
  }),
  isDigitCode: testOfCode('isDigit', /\p{Nd}/u),
  isLetterCode: testOfCode('isLetter', /\p{L}/u),
  isLetterOrDigitCode: testOfCode('isLetterOrDigit', /[\p{L}\p{Nd}]/u),
  isUpperCaseCode: testOfCode('isUpperCase', /\p{Uppercase}/u),
  isLowerCaseCode: testOfCode('isLowerCase', /\p{Lowercase}/u),
  isLetter: test(/\p{L}/u),
  isLetterOrDigit: test(/[\p{L}\p{Nd}]/u),
  isAlphabetic: test(/\p{Alphabetic}/u),
  isUpperCase: test(/\p{Uppercase}/u),
  isLowerCase: test(/\p{Lowercase}/u),
  isWhitespace: method('static (char): boolean', (value: string) => isWhitespace(value)),
  toUpperCase: toCase((value) => value.toUpperCase()),
  toLowerCase: toCase((value) => (value === '\u0130' ? 'i' : value.toLowerCase())),
});
