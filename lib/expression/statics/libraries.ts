import { Fault } from '../../jvm/faults';
import { unbox } from '../../jvm/values/boxes';
import { itemsOf, sizeOf } from '../../jvm/values/collections';
import { compare, contains, javaEquals } from '../../jvm/values/comparison';
import { Decimal } from '../../jvm/values/decimal';
import { describe, isCollection, kindOf } from '../../jvm/values/kinds';
import { toInt } from '../../jvm/values/numbers';
import { hutoolTrim, isWhitespace, strip, toText, trim } from '../../jvm/values/text';
import { equalsIgnoreCase, foldCase } from '../methods/strings';
import { isTrue } from '../operators';
import { spread, variadic, type StaticClass, type StaticMethod } from './static-class';

// The null-safe helpers of commons-lang, commons-collections, Spring, Hutool, Guava and MyBatis-Plus. Methods of one
// name often differ between libraries, so a library shares only those that Java showed to agree.

const isEmptyText = (value: unknown): boolean => value === null || value === '';
const isBlank = (value: unknown): boolean => value === null || strip(toText(value)) === '';
const isHutoolBlank = (value: unknown): boolean => value === null || hutoolTrim(toText(value)) === '';
const isEmptyCollection = (value: unknown): boolean => value === null || (sizeOf(value) ?? itemsOf(value).length) === 0;
const isEmptyArray = (value: unknown): boolean => value === null || itemsOf(value).length === 0;
const isEmptyObject = (value: unknown): boolean => isEmptyText(value) || sizeOf(value) === 0;

const not =
  (test: (value: unknown) => boolean): StaticMethod =>
  (value) =>
    !test(value);

const onText =
  (ifNull: unknown, operate: (text: string) => unknown): StaticMethod =>
  (value) =>
    value === null ? ifNull : operate(toText(value));

const onTexts =
  (test: (a: string, b: string) => boolean, ifBothNull: boolean): StaticMethod =>
  (a, b) =>
    a === null || b === null ? a === b && ifBothNull : test(toText(a), toText(b));

const sameText = onTexts((a, b) => a === b, true);
const splitAtAny = (text: string, isSeparator: (character: string) => boolean): string[] => {
  const parts = [''];
  for (const character of text) {
    if (isSeparator(character)) parts.push('');
    else parts[parts.length - 1] += character;
  }
  return parts.filter((part) => part !== '');
};

/** With anything else, OGNL picks another overload, which takes a character's code or joins its own arguments. */
function separatorText(value: unknown): string {
  const plain = unbox(value);
  if (typeof plain !== 'string' || value instanceof Decimal)
    throw new Fault(`the separator must be text, and is ${describe(value)}.`);
  return plain;
}

function joinItems(items: unknown, separator: unknown): string | null {
  const between = separatorText(separator ?? '');
  return items === null
    ? null
    : itemsOf(items)
        .map((item) => toText(item ?? ''))
        .join(between);
}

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

/** A JavaScript array may be Java's array, whose items are the arguments, or a List, which is one. */
const onObjects = (operate: (values: unknown[]) => unknown): StaticMethod =>
  variadic((...values) => {
    const result = operate(spread(values));
    if (result === operate(values.map(unbox))) return result;
    throw new Fault('Java gives one answer for an array and another for a List. Pass the values one by one.');
  });

const trimming = (cut: (text: string) => string): StaticClass['methods'] => ({
  trim: onText(null, cut),
  trimToEmpty: onText('', cut),
  trimToNull: onText(null, (text) => cut(text) || null),
});

const containsInAnyCase = (a: string, b: string): boolean => foldCase(a).includes(foldCase(b));

const textBasics = {
  isEmpty: isEmptyText,
  isNotEmpty: not(isEmptyText),
  equals: sameText,
  equalsIgnoreCase: onTexts(equalsIgnoreCase, true),
  equalsAny: variadic((value, ...others) => spread(others).some((other) => sameText(value, other))),
  contains: onTexts((a, b) => a.includes(b), false),
  length: onText(0, (text) => text.length),
} satisfies StaticClass['methods'];

const commonsStrings = (version: 2 | 3): StaticClass => ({
  fields: { EMPTY: () => '', SPACE: () => ' ' },
  methods: {
    ...textBasics,
    ...trimming(trim),
    isBlank,
    isNotBlank: not(isBlank),
    containsIgnoreCase: onTexts(containsInAnyCase, false),
    isAnyEmpty: variadic((...values) => spread(values).some(isEmptyText)),
    isAnyBlank: variadic((...values) => spread(values).some(isBlank)),
    isNoneEmpty: variadic((...values) => !spread(values).some(isEmptyText)),
    isNoneBlank: variadic((...values) => !spread(values).some(isBlank)),
    isAllEmpty: variadic((...values) => spread(values).every(isEmptyText)),
    isAllBlank: variadic((...values) => spread(values).every(isBlank)),
    isNumeric: onText(false, (text) => (text === '' ? version === 2 : !/\P{Nd}|[^\0-\uffff]/u.test(text))),
    startsWith: onTexts((a, b) => a.startsWith(b), true),
    endsWith: onTexts((a, b) => a.endsWith(b), true),
    strip: onText(null, (text) => strip(text)),
    upperCase: onText(null, (text) => text.toUpperCase()),
    lowerCase: onText(null, (text) => text.toLowerCase()),
    capitalize: onText(null, (text) => text.replace(version === 2 ? /^./s : /^./su, titleCase)),
    defaultString: [(value) => value ?? '', (value, otherwise) => value ?? otherwise],
    defaultIfEmpty: (value, otherwise) => (isEmptyText(value) ? otherwise : value),
    defaultIfBlank: (value, otherwise) => (isBlank(value) ? otherwise : value),
    substring: [
      (value, from) => onText(null, (text) => text.slice(toInt(from)))(value),
      (value, from, to) => onText(null, (text) => text.slice(toInt(from), toInt(to)))(value),
    ],
    replace: (value, old, replacement) =>
      isEmptyText(value) || isEmptyText(old) || replacement === null
        ? value
        : toText(value).replaceAll(toText(old), () => toText(replacement)),
    join: joinItems,
    split: [
      onText(null, (text) => splitAtAny(text, isWhitespace)),
      (value, separators) => {
        const isSeparator =
          separators === null ? isWhitespace : (each: string) => separatorText(separators).includes(each);
        return value === null ? null : splitAtAny(toText(value), isSeparator);
      },
    ],
  },
});

const emptiness = { isEmpty: isEmptyCollection, isNotEmpty: not(isEmptyCollection) };
const maps: StaticClass = { methods: emptiness };
const collections: StaticClass = {
  methods: {
    ...emptiness,
    size: (value) => (value === null ? 0 : (sizeOf(value) ?? itemsOf(value).length)),
    sizeIsEmpty: isEmptyCollection,
    contains: (collection, item) => collection !== null && contains(collection, item),
    containsAny: (a, b) => a !== null && b !== null && itemsOf(a).some((item) => contains(b, item)),
  },
};
const arrays: StaticClass = {
  methods: {
    isEmpty: isEmptyArray,
    isNotEmpty: not(isEmptyArray),
    getLength: (value) => (value === null ? 0 : itemsOf(value).length),
    contains: (array, item) => array !== null && contains(array, item),
  },
};
const objectBasics = {
  isEmpty: isEmptyObject,
  isNotEmpty: not(isEmptyObject),
  equals: javaEquals,
  notEqual: (a, b) => !javaEquals(a, b),
  defaultIfNull: (value, otherwise) => value ?? otherwise,
} satisfies StaticClass['methods'];
const commonsObjects: StaticClass = {
  methods: {
    ...objectBasics,
    allNotNull: onObjects((values) => values.every((value) => value !== null)),
    anyNotNull: onObjects((values) => values.some((value) => value !== null)),
    firstNonNull: onObjects((values) => values.find((value) => value !== null)),
  },
};
/** OGNL makes a Boolean of any argument, so a `tinyint`'s 1 is true. */
const booleans: StaticClass = {
  methods: {
    isTrue: isTrue,
    isFalse: (value) => value !== null && !isTrue(value),
    isNotTrue: not(isTrue),
    isNotFalse: (value) => value === null || isTrue(value),
  },
};
const hasHutoolBlank = (values: unknown[]): boolean =>
  spread(values).length === 0 || spread(values).some(isHutoolBlank);
const hutoolStrings: StaticClass = {
  fields: { EMPTY: () => '' },
  methods: {
    ...textBasics,
    ...trimming(hutoolTrim),
    isBlank: isHutoolBlank,
    isNotBlank: not(isHutoolBlank),
    containsIgnoreCase: onTexts((a, b) => (b === '' ? a === '' : containsInAnyCase(a, b)), true),
    hasBlank: variadic((...values) => hasHutoolBlank(values)),
    isAllNotBlank: variadic((...values) => !hasHutoolBlank(values)),
    startWith: onTexts((a, b) => a.startsWith(b), true),
    endWith: onTexts((a, b) => a.endsWith(b), true),
    nullToEmpty: (value) => value ?? '',
    emptyToDefault: (value, otherwise) => (isEmptyText(value) ? otherwise : value),
    blankToDefault: (value, otherwise) => (isHutoolBlank(value) ? otherwise : value),
  },
};

/** Unlike `BigDecimal.equals`, it takes 1.0 for 1.00. */
const hutoolEquals = (a: unknown, b: unknown): boolean =>
  a instanceof Decimal && b instanceof Decimal ? compare(a, b) === 0 : javaEquals(a, b);
const hutoolObjects: StaticClass = {
  methods: {
    ...objectBasics,
    equal: hutoolEquals,
    equals: hutoolEquals,
    notEqual: (a, b) => !hutoolEquals(a, b),
    isNull: (value) => value === null,
    isNotNull: (value) => value !== null,
  },
};

export const LIBRARY_STATICS: Readonly<Record<string, StaticClass>> = {
  'org.apache.commons.lang.StringUtils': commonsStrings(2),
  'org.apache.commons.lang.ObjectUtils': commonsObjects,
  'org.apache.commons.lang.ArrayUtils': arrays,
  'org.apache.commons.lang.BooleanUtils': booleans,
  'org.apache.commons.lang3.StringUtils': commonsStrings(3),
  'org.apache.commons.lang3.ObjectUtils': commonsObjects,
  'org.apache.commons.lang3.ArrayUtils': arrays,
  'org.apache.commons.lang3.BooleanUtils': booleans,
  'org.apache.commons.collections.CollectionUtils': collections,
  'org.apache.commons.collections.MapUtils': maps,
  'org.apache.commons.collections4.CollectionUtils': collections,
  'org.apache.commons.collections4.MapUtils': maps,
  'org.springframework.util.StringUtils': {
    methods: {
      isEmpty: isEmptyText,
      hasLength: not(isEmptyText),
      hasText: not(isBlank),
      trimWhitespace: onText(null, (text) => strip(text)),
    },
  },
  'org.springframework.util.CollectionUtils': collections,
  'org.springframework.util.ObjectUtils': {
    methods: {
      isEmpty: isEmptyObject,
      isArray: (value) => isCollection(kindOf(value)) && kindOf(value) !== 'set',
      nullSafeEquals: javaEquals,
      containsElement: (array, item) => array !== null && contains(array, unbox(item)),
    },
  },
  'cn.hutool.core.util.StrUtil': hutoolStrings,
  'cn.hutool.core.text.CharSequenceUtil': hutoolStrings,
  'cn.hutool.core.util.ArrayUtil': arrays,
  'cn.hutool.core.util.ObjectUtil': hutoolObjects,
  'cn.hutool.core.util.ObjUtil': hutoolObjects,
  'cn.hutool.core.collection.CollUtil': collections,
  'cn.hutool.core.collection.CollectionUtil': collections,
  'cn.hutool.core.map.MapUtil': maps,
  'com.google.common.base.Strings': {
    methods: {
      isNullOrEmpty: isEmptyText,
      nullToEmpty: onText('', (text) => text),
      emptyToNull: onText(null, (text) => text || null),
    },
  },
  'com.baomidou.mybatisplus.core.toolkit.StringUtils': {
    methods: { isEmpty: isEmptyText, isNotEmpty: not(isEmptyText), isBlank, isNotBlank: not(isBlank) },
  },
  'com.baomidou.mybatisplus.core.toolkit.CollectionUtils': { methods: emptiness },
  'com.baomidou.mybatisplus.core.toolkit.ObjectUtils': {
    methods: { isEmpty: isEmptyObject, isNotEmpty: not(isEmptyObject) },
  },
};
