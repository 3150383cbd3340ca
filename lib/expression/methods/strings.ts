import { Fault } from '../../jvm/faults';
import { Char } from '../../jvm/values/boxes';
import { checkedIndex, checkedLength, outOfRange } from '../../jvm/values/collections';
import { compare } from '../../jvm/values/comparison';
import { kindOf } from '../../jvm/values/kinds';
import { toInt } from '../../jvm/values/numbers';
import * as regex from '../../jvm/values/regex';
import { strip, textArgument as text, toText, trim } from '../../jvm/values/text';
import { methodTable } from './table';

/** `indexOf` takes a character's code as well as text. */
const sought = (value: unknown): string => (typeof value === 'number' ? String.fromCodePoint(value) : text(value));

/** As Java compares in any case: each character by itself, made a capital and then small. */
export const foldCase = (value: string): string =>
  value.replace(/./gsu, (character) => {
    const upper = character.toUpperCase();
    // JavaScript makes two characters of a small İ, where Java makes `i`.
    return (upper.length === character.length ? upper : character).toLowerCase().slice(0, character.length);
  });

export function equalsIgnoreCase(a: string, b: string): boolean {
  return a === b || (a.length === b.length && foldCase(a) === foldCase(b));
}

function compareText(a: string, b: string): number {
  for (let i = 0; i < a.length && i < b.length; i++) if (a[i] !== b[i]) return a.charCodeAt(i) - b.charCodeAt(i);
  return a.length - b.length;
}

export function checkedSlice<T>(
  whole: { length: number; slice(a: number, b: number): T },
  from: number,
  to: number,
): T {
  if (from < 0 || from > to || to > whole.length) throw outOfRange();
  return whole.slice(from, to);
}

function repeat(value: string, times: number): string {
  if (times < 0) throw new Fault("repeat can't take a negative count.");
  checkedLength(value.length * times);
  return value.repeat(times);
}

function hashCode(value: string): number {
  let hash = 0;
  for (let i = 0; i < value.length; i++) hash = (Math.imul(hash, 31) + value.charCodeAt(i)) | 0;
  return hash;
}

export const STRING_METHODS = methodTable<string>({
  length: (s) => s.length,
  isEmpty: (s) => s === '',
  isBlank: (s) => strip(s) === '',
  trim,
  strip: (s) => strip(s),
  stripLeading: (s) => strip(s, 'start'),
  stripTrailing: (s) => strip(s, 'end'),
  toUpperCase: (s) => s.toUpperCase(),
  toLowerCase: (s) => s.toLowerCase(),
  equalsIgnoreCase: (s, other) => other !== null && equalsIgnoreCase(s, toText(other)),
  contentEquals: (s, other) => s === text(other),
  // A string beside a number stands for a BigDecimal.
  compareTo: (s, other) => (kindOf(other) === 'number' ? compare(s, other) : compareText(s, text(other))),
  compareToIgnoreCase: (s, other) => compareText(foldCase(s), foldCase(text(other))),
  contains: (s, part) => s.includes(text(part)),
  startsWith: [
    (s, part) => s.startsWith(text(part)),
    (s, part, at) => toInt(at) >= 0 && toInt(at) <= s.length && s.startsWith(text(part), toInt(at)),
  ],
  endsWith: (s, part) => s.endsWith(text(part)),
  indexOf: [(s, part) => s.indexOf(sought(part)), (s, part, from) => s.indexOf(sought(part), toInt(from))],
  lastIndexOf: [
    (s, part) => s.lastIndexOf(sought(part)),
    (s, part, from) => (toInt(from) < 0 ? -1 : s.lastIndexOf(sought(part), toInt(from))),
  ],
  charAt: (s, at) => new Char(s[checkedIndex(toInt(at), s.length)]!),
  codePointAt: (s, at) => s.codePointAt(checkedIndex(toInt(at), s.length)),
  substring: [
    (s, from) => checkedSlice(s, toInt(from), s.length),
    (s, from, to) => checkedSlice(s, toInt(from), toInt(to)),
  ],
  subSequence: (s, from, to) => checkedSlice(s, toInt(from), toInt(to)),
  concat: (s, other) => s + text(other),
  repeat: (s, times) => repeat(s, toInt(times)),
  replace: (s, old, replacement) => s.replaceAll(text(old), () => text(replacement)),
  replaceAll: (s, pattern, replacement) => regex.replace(s, text(pattern), text(replacement)),
  replaceFirst: (s, pattern, replacement) => regex.replace(s, text(pattern), text(replacement), 1),
  matches: (s, pattern) => regex.matches(s, text(pattern)),
  split: [
    (s, pattern) => regex.split(s, text(pattern), 0),
    (s, pattern, limit) => regex.split(s, text(pattern), toInt(limit)),
  ],
  toCharArray: (s) => s.split(''),
  getBytes: (s) => Buffer.from(s),
  hashCode,
  intern: (s) => s,
  // An enum of no declared type is its name.
  name: (s) => s,
  // A LocalDate or LocalTime of no declared type is one of the ISO strings, which sort as they should.
  isBefore: (s, other) => compare(s, other) < 0,
  isAfter: (s, other) => compare(s, other) > 0,
  isEqual: (s, other) => compare(s, other) === 0,
});
