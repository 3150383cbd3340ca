import { javaEquals } from '../values/comparison';
import { isCollection, kindOf } from '../values/kinds';
import { strip } from '../values/text';
import { toSet } from './collections';
import * as helpers from './helpers';
import { isBlank, onText, padding, testOfText, type Items, type Text } from './helpers';
import { fields, generic, javaClass, method, type Maybe } from './java-class';

// The helpers of Spring, Guava and MyBatis-Plus.

export const springStrings = javaClass('org.springframework.util.StringUtils', {
  isEmpty: method('static (Object): boolean', (value: unknown) => value === null || value === ''),
  hasLength: helpers.textEmptiness.isNotEmpty,
  hasText: testOfText((text) => !isBlank(text)),
  trimWhitespace: onText((text) => strip(text)),
  collectionToCommaDelimitedString: method('static (Collection<Text>?): String', (items: Items) =>
    helpers.joined(items ?? [], ',', 'null'),
  ),
  collectionToDelimitedString: method('static (Collection<Text>?, String): String', (items: Items, separator: string) =>
    helpers.joined(items ?? [], separator, 'null'),
  ),
  commaDelimitedListToStringArray: method('static (String?): String[]', (text: Text) => (text ? text.split(',') : [])),
});

export const springCollections = javaClass('org.springframework.util.CollectionUtils', helpers.collectionBasics);

export const springObjects = javaClass('org.springframework.util.ObjectUtils', {
  isEmpty: helpers.emptiness.isEmpty,
  isArray: method(
    'static (AnyArray?): boolean',
    (value: unknown) => isCollection(kindOf(value)) && kindOf(value) !== 'set',
  ),
  nullSafeEquals: method('static (Item, Item): boolean', (a: unknown, b: unknown) => javaEquals(a, b)),
  containsElement: helpers.holds('T[]'),
});

export const guavaStrings = javaClass('com.google.common.base.Strings', {
  isNullOrEmpty: helpers.textEmptiness.isEmpty,
  nullToEmpty: helpers.nullToEmpty,
  emptyToNull: onText((text) => text || null),
  padStart: method(
    'static (String, int, char): String',
    (text: string, length: number, fill: string) => padding(text, length, fill) + text,
  ),
  padEnd: method(
    'static (String, int, char): String',
    (text: string, length: number, fill: string) => text + padding(text, length, fill),
  ),
});

export const guavaLists = javaClass('com.google.common.collect.Lists', {
  newArrayList: generic('static (T...): ArrayList<T>', <T>(...items: T[]) => items, '[...$1]'),
  copy: generic(
    'static newArrayList(Iterable<T>): ArrayList<T>',
    <T>(items: Maybe<Iterable<T>>) => [...items!],
    '[...$1]',
  ),
});

export const guavaSets = javaClass('com.google.common.collect.Sets', {
  newHashSet: generic('static (T...): HashSet<T>', <T>(...items: T[]) => toSet(items)),
  copy: generic('static newHashSet(Iterable<T>): HashSet<T>', toSet),
});

export const guavaMaps = javaClass('com.google.common.collect.Maps', {
  newHashMap: method('static (): HashMap<K, V>', () => new Map<unknown, unknown>(), '{}'),
});

const TOOLKIT = 'com.baomidou.mybatisplus.core.toolkit';

export const plusStrings = javaClass(`${TOOLKIT}.StringUtils io.micrometer.common.util.StringUtils`, {
  ...helpers.textEmptiness,
  ...helpers.blankness(isBlank),
});
export const plusCollections = javaClass(
  `${TOOLKIT}.CollectionUtils`,
  helpers.emptinessOf('Collection<T>', 'Map<K, V>'),
);
export const plusArrays = javaClass(`${TOOLKIT}.ArrayUtils`, helpers.emptinessOf('Object[]'));
export const plusObjects = javaClass(`${TOOLKIT}.ObjectUtils`, helpers.emptiness);

export const stringPool = javaClass(
  `${TOOLKIT}.StringPool ${TOOLKIT}.Constants`,
  {},
  fields('String', {
    EMPTY: '',
    SPACE: ' ',
    COMMA: ',',
    DOT: '.',
    COLON: ':',
    SEMICOLON: ';',
    SLASH: '/',
    DASH: '-',
    UNDERSCORE: '_',
    PERCENT: '%',
    ZERO: '0',
    ONE: '1',
  }),
);
