import { Fault } from '../faults';
import { unbox } from '../values/boxes';
import { checkedLength, itemsOf, sizeOf } from '../values/collections';
import { contains, javaEquals } from '../values/comparison';
import { Decimal } from '../values/decimal';
import { describe } from '../values/kinds';
import { foldCase, isSameInAnyCase, strip, toText } from '../values/text';
import { generic, method, type Maybe } from './java-class';
import { isEmpty } from './objects';

// What the null-safe helpers of several libraries have in common. Methods of one name often differ between libraries,
// so a library takes only those of these that real Java showed it to agree with.

export type Text = string | null;
export type Items = Iterable<unknown> | null;

export const isBlank = (text: Text): boolean => text === null || strip(text) === '';
export const containsInAnyCase = (text: string, part: string): boolean => foldCase(text).includes(foldCase(part));

/* eslint-disable @typescript-eslint/explicit-module-boundary-types -- Each member's type follows from its code. */

export const testOfText = (test: (text: Text) => boolean) => method('static (CharSequence?): boolean', test);
export const testOfTexts = (test: (texts: Text[]) => boolean) =>
  method('static (CharSequence?...): boolean', (...texts: Text[]) => test(texts));

export const testOfTwo = (test: (a: string, b: string) => boolean, ifBothNull: boolean) =>
  method('static (CharSequence?, CharSequence?): boolean', (a: Text, b: Text) =>
    a === null || b === null ? a === b && ifBothNull : test(a, b),
  );

/** Whether the text passes the test with any of the others. */
export const testOfAny = (test: (a: string, b: string) => boolean, ifBothNull: boolean) =>
  method('static (CharSequence?, CharSequence?...): boolean', (a: Text, ...others: Text[]) =>
    others.some((b) => (a === null || b === null ? a === b && ifBothNull : test(a, b))),
  );

/** Null stays null. */
export const onText = (change: (text: string) => Text) =>
  method('static (String?): String?', (text: Text) => (text === null ? null : change(text)));

export const textOr = (isMissing: (text: Text) => boolean) =>
  method('static (String?, String?): String?', (text: Text, otherwise: Text) => (isMissing(text) ? otherwise : text));

export const emptiness = {
  isEmpty: method('static (Sized): boolean', isEmpty),
  isNotEmpty: method('static (Sized): boolean', (value: unknown) => !isEmpty(value)),
};

/** OGNL would hand any other object over as its text, which is not empty. */
export const textEmptiness = {
  isEmpty: method('static (CharSequence?): boolean', (text: Text) => !text, '@isEmpty($1)'),
  isNotEmpty: method('static (CharSequence?): boolean', (text: Text) => Boolean(text), '@isNotEmpty($1)'),
};

export const blankness = (test: (text: Text) => boolean) => ({
  isBlank: testOfText(test),
  isNotBlank: testOfText((text) => !test(text)),
});

export const nullToEmpty = method('static (String?): String', (text: Text) => text ?? '');

export const textBasics = (trim: (text: string) => string) => ({
  ...textEmptiness,
  equals: testOfTwo((a, b) => a === b, true),
  equalsIgnoreCase: testOfTwo(isSameInAnyCase, true),
  equalsAny: method('static (CharSequence?, CharSequence?...): boolean', (text: Text, ...others: Text[]) =>
    others.includes(text),
  ),
  contains: testOfTwo((a, b) => a.includes(b), false),
  length: method('static (CharSequence?): int', (text: Text) => text?.length ?? 0),
  trim: onText(trim),
  trimToNull: onText((text) => trim(text) || null),
  trimToEmpty: method('static (String?): String', (text: Text) => trim(text ?? '')),
});

const countOf = (items: unknown): number => (items === null ? 0 : (sizeOf(items) ?? itemsOf(items).length));

/** `types` are those that the library takes. In an expression, a text or a number is refused. */
export const emptinessOf = (...types: string[]) => {
  const signatures = types.map((type) => `static (${type}?): boolean`).join(';');
  return {
    isEmpty: method(signatures, (items: unknown) => countOf(items) === 0, '@isEmpty($1)'),
    isNotEmpty: method(signatures, (items: unknown) => countOf(items) > 0, '@isNotEmpty($1)'),
  };
};

export const holds = (holder: string) =>
  method(
    `static (${holder}?, Item): boolean`,
    (items: Items, item: unknown) => items !== null && contains(items, item),
  );

export const collectionBasics = {
  ...emptinessOf('Iterable<T>', 'Map<K, V>'),
  size: method('static (Iterable<T>?): int; static (Map<K, V>?): int', countOf),
  sizeIsEmpty: method('static (Iterable<T>?): boolean', (items: unknown) => countOf(items) === 0),
  contains: holds('Collection<T>'),
  containsAny: method(
    'static (Collection<T>?, Collection<Item>?): boolean',
    (a: Items, b: Items) => a !== null && b !== null && itemsOf(a).some((item) => contains(b, item)),
  ),
};

export const arrayBasics = {
  ...emptinessOf('Object[]', 'int[]', 'long[]', 'byte[]'),
  getLength: method('static (Object[]?): int', countOf),
  contains: holds('T[]'),
};

export const equality = (test: (a: unknown, b: unknown) => boolean = javaEquals) => ({
  equals: method('static (Item, Item): boolean', test),
  notEqual: method('static (Item, Item): boolean', (a: unknown, b: unknown) => !test(a, b)),
});

export const defaultIfNull = generic(
  'static (T, T): T?',
  <T>(value: Maybe<T>, otherwise: Maybe<T>) => value ?? otherwise ?? null,
);

/** OGNL makes a Boolean of any argument, so a `tinyint`'s 1 is true. */
export const truths = {
  isTrue: method('static (Boolean?): boolean', (flag: boolean | null) => flag === true, '$1 === true'),
  isFalse: method('static (Boolean?): boolean', (flag: boolean | null) => flag === false, '$1 === false'),
  isNotTrue: method('static (Boolean?): boolean', (flag: boolean | null) => flag !== true, '$1 !== true'),
  isNotFalse: method('static (Boolean?): boolean', (flag: boolean | null) => flag !== false, '$1 !== false'),
};

/* eslint-enable @typescript-eslint/explicit-module-boundary-types */

/** With anything but text, OGNL picks another overload, which takes a character's code or joins its own arguments. */
export function separatorText(value: unknown): string {
  const plain = unbox(value);
  if (typeof plain !== 'string' || value instanceof Decimal)
    throw new Fault(`the separator must be text, and is ${describe(value)}.`);
  return plain;
}

export const joined = (items: Iterable<unknown>, separator: string, ifNull: string): string =>
  itemsOf(items)
    .map((item) => toText(item ?? ifNull))
    .join(separator);

export const padding = (text: string, length: number, fill: string): string =>
  ''.padEnd(checkedLength(length - text.length), fill);

export const repeated = (text: string, count: number, separator: Text): string =>
  Array<string>(checkedLength(Math.max(0, count)))
    .fill(text)
    .join(separator ?? '');
