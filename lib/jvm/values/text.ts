import { Fault } from '../faults';
import { JVM_ZONE } from '../time/zone';
import { trimValue } from '../types/accessors';
import { Box } from './box';
import { doubleText } from './boxes';
import { entriesOf, itemsOf, MapEntry, type Mapping } from './collections';
import { formatDate } from './date-format';
import { describe, isCollection, isMapping, kindOf } from './kinds';

/** Java's `String.valueOf`. */
export function toText(value: unknown): string {
  if (typeof value === 'string') return value;
  if (typeof value === 'number') return Number.isSafeInteger(value) ? String(value) : doubleText(value);
  if (typeof value === 'bigint' || typeof value === 'boolean') return String(value);
  if (value === null || value === undefined) return 'null';
  if (typeof value !== 'object') throw new Fault(`${describe(value)} has no text. Pass its result instead.`);
  return objectText(value, []);
}

function objectText(value: object, ancestors: readonly object[]): string {
  if (value instanceof Box) return value.toString();
  if (ancestors.includes(value)) return '(cycle)';
  const inner = (item: unknown): string =>
    typeof item === 'object' && item !== null ? objectText(item, [...ancestors, value]) : toText(item);

  if (value instanceof MapEntry) return `${inner(value.key)}=${inner(value.value)}`;
  const kind = kindOf(value);
  if (kind === 'date') return formatDate(value as Date, 'EEE MMM dd HH:mm:ss z yyyy', JVM_ZONE);
  if (isCollection(kind)) return `[${itemsOf(value).map(inner).join(', ')}]`;
  const own = ownText(value);
  if (own !== undefined) return own;
  const entries = isMapping(kind) ? entriesOf(value as Mapping) : Object.entries(value);
  return `{${entries.map(([key, item]) => `${inner(key)}=${inner(item)}`).join(', ')}}`;
}

/** What the object's own `toString` says, if it has one. */
function ownText(value: { toString?: unknown }): string | undefined {
  const text: unknown = typeof value.toString === 'function' ? Reflect.apply(value.toString, value, []) : undefined;
  return typeof text === 'string' && !/^\[object \w+\]$/.test(text) ? text : undefined;
}

/** As Java compares in any case: each character by itself, made a capital and then small. */
export const foldCase = (value: string): string =>
  value.replace(/./gsu, (character) => {
    const upper = character.toUpperCase();
    // JavaScript makes two characters of a small İ, where Java makes `i`.
    return (upper.length === character.length ? upper : character).toLowerCase().slice(0, character.length);
  });

export function isSameInAnyCase(a: string, b: string): boolean {
  return a === b || (a.length === b.length && foldCase(a) === foldCase(b));
}

/** Java's `compareTo`: the difference of the first characters that differ, or else of the lengths. */
export function compareTexts(a: string, b: string): number {
  for (let i = 0; i < a.length && i < b.length; i++) if (a[i] !== b[i]) return a.charCodeAt(i) - b.charCodeAt(i);
  return a.length - b.length;
}

/** Java's `trim`, which takes off control characters and the ASCII space only. */
export function trim(text: string): string {
  return trimValue(text) as string;
}

/** Java's `strip`. */
export function strip(text: string, side?: 'start' | 'end'): string {
  return stripWhile(text, isWhitespace, side);
}

/** Unlike JavaScript, Java does not count the no-break spaces, and does count the four separator controls. */
export function isWhitespace(character: string): boolean {
  return /[^\S\u00a0\u2007\u202f\ufeff]/.test(character) || (character >= '\x1c' && character <= '\x1f');
}

/** Hutool takes off more than Java does: every kind of space, and some characters that only show as one. */
export function hutoolTrim(text: string): string {
  const isBlank = (character: string): boolean =>
    isWhitespace(character) || character === '\0' || /[\p{Z}\ufeff\u202a\u3164\u2800\u180e]/u.test(character);
  return stripWhile(text, isBlank);
}

function stripWhile(text: string, goes: (character: string) => boolean, side?: 'start' | 'end'): string {
  let start = 0;
  let end = text.length;
  while (side !== 'end' && start < end && goes(text[start]!)) start++;
  while (side !== 'start' && end > start && goes(text[end - 1]!)) end--;
  return text.slice(start, end);
}
