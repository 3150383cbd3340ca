import { Unsupported } from '../../java/body/tokens';
import { runtime, type Value } from '../code';
import { areEqual, shortName } from '../convert';
import type { Scope } from '../scope';
import { comparing } from './collections';
import { fill, type Library, type Methods, type Writer } from './table';

/** A bean is never empty, though an object with no keys would seem so. */
function emptiness(value: Value, isNegated: boolean, scope: Scope): string {
  if (scope.kind(value) === 'other') throw new Unsupported(`whether ${shortName(value.type)} is empty`);
  const mayBeEmpty = /^(string|array|list|set|collection|map|object|instance)$/.test(scope.kind(value));
  if (value.fields) return String(isNegated);
  if (!mayBeEmpty) return `(${value.code} ${isNegated ? '!=' : '=='} null)`;
  return `${runtime(isNegated ? 'isNotEmpty' : 'isEmpty')}(${value.code})`;
}

const empty: Writer = ({ name, values }, scope) => emptiness(values[0]!, /Not|^has/.test(name), scope);
const isEmptyOf = (...types: string[]): Methods =>
  Object.fromEntries(types.map((type) => [`static isEmpty isNotEmpty(${type}): boolean`, empty]));
const ARRAYS = ['Object[]', 'int[]', 'long[]', 'byte[]'];

const equality: Writer = ({ name, values: [a, b] }, scope) => {
  const code = areEqual(a!, b!, scope);
  return name.startsWith('not') ? `(!${code})` : code;
};

/** Hutool compares decimals by their value. */
const hutoolEquality: Writer = (call, scope) => {
  if (call.values.some((value) => scope.kind(value) === 'decimal'))
    throw new Unsupported("Hutool's equals of BigDecimal");
  return equality(call, scope);
};

const newList: Methods = {
  'static newArrayList(): ArrayList<T>': '[]',
  'static newArrayList(T...): ArrayList<T>': '[...$1]',
};

const copies: Methods = {
  'static copyProperties toBean convert(Object, Class<T>): T?': '@mapOptional($1, (source) => @copyAs(source, $2))',
  'static copyToList convert(List<V>, Class<T>): List<T>?':
    '@mapOptional($1, (all) => all.map((source) => @copyAs(source, $2)))',
};

const asserts: Methods = {
  'static isTrue state checkArgument checkState(boolean): void': '@ensure($1)',
  'static isTrue state checkArgument checkState(boolean, String, Object...): void': '@ensure($1, $2)',
  'static isFalse(boolean): void': '@ensure(!$1)',
  'static isFalse(boolean, String, Object...): void': '@ensure(!$1, $2)',
  'static notNull checkNotNull(T): T': '@required($1)',
  'static notNull checkNotNull(T, String, Object...): T': '@required($1, $2)',
  'static isNull(Object): void': '@ensure($1 == null)',
  'static isNull(Object, String, Object...): void': '@ensure($1 == null, $2)',
  'static notEmpty hasLength(Object): void': '@ensure(@isNotEmpty($1))',
  'static notEmpty hasLength(Object, String, Object...): void': '@ensure(@isNotEmpty($1), $2)',
  'static hasText(String, String): void': '@ensure(@isNotBlank($1), $2)',
};

/** Hutool, Apache Commons, Spring, Guava and MyBatis-Plus's toolkit. */
export const HELPERS: Library = {
  'cn.hutool.core.util.StrUtil cn.hutool.core.text.CharSequenceUtil': {
    ...isEmptyOf('CharSequence'),
    'static isBlank(String): boolean': '@hutool.isBlank($1)',
    'static isNotBlank(String): boolean': '!@hutool.isBlank($1)',
    'static equals(String, String): boolean': equality,
    'static equalsAny(String, String...): boolean': '@contains($2, $1)',
    'static equalsIgnoreCase(String, String): boolean': '@equalsIgnoreCase($1, $2)',
    'static trim(String): String?': '@hutool.trim($1)',
    'static trimToEmpty(String): String': "@hutool.trim($1) ?? ''",
    'static nullToEmpty emptyIfNull(String): String': "@orElse($1, '')!",
    'static toUnderlineCase(String): String?': '@hutool.toUnderlineCase($1)',
    'static split(String, String): List<String>': '@hutool.split($1, $2!)',
    'static split(String, char): List<String>': '@hutool.split($1, $2)',
    'static splitToArray(String, String): String[]': '@hutool.split($1, $2!)',
    'static splitTrim(String, String): List<String>': '@hutool.splitTrim($1, $2!)',
    'static splitTrim(String, char): List<String>': '@hutool.splitTrim($1, $2)',
    'static splitToLong(String, CharSequence): long[]': '@hutool.splitTrim($1, $2|text).map((part) => @long.of(part))',
    'static splitToInt(String, CharSequence): int[]': '@hutool.splitTrim($1, $2|text).map((part) => @int.of(part))',
    'static join(String, Iterable<T>): String?': '@hutool.join($2|texts, $1!)',
    'static format(String, Object...): String': '@hutool.format($1, ...$2|texts)',
  },
  'cn.hutool.core.util.ObjectUtil cn.hutool.core.util.ObjUtil': {
    ...isEmptyOf('Object'),
    'static isNull(Object): boolean': '$1 == null',
    'static isNotNull(Object): boolean': '$1 != null',
    'static equal equals notEqual(Object, Object): boolean': hutoolEquality,
    'static defaultIfNull(T, T): T?': '@orElse($1, $2)',
    'static isAllNotEmpty(Object...): boolean': (call, scope) =>
      call.rest
        ? `(${call.rest.map((each) => emptiness(each, true, scope)).join(' && ')})`
        : fill('!$1?.some(@isEmpty)', call, scope),
  },
  'cn.hutool.core.collection.CollUtil cn.hutool.core.collection.CollectionUtil': {
    ...isEmptyOf('Iterable<T>', 'Map<K, V>'),
    ...newList,
    'static newArrayList(Iterable<T>): ArrayList<T>': '[...@orElse($1, [])!]',
    'static newHashSet(Collection<T>): HashSet<T>': '@toSet($1)',
    'static newHashSet(boolean, Collection<T>): HashSet<T>': '@toSet($2)',
    'static newHashSet(boolean, T...): HashSet<T>': '@toSet($2)',
    'static newHashSet(T...): HashSet<T>': '@toSet($1)',
    'static size(Object): int': '@sizeOf($1)',
    'static contains(Collection<T>, Object): boolean': comparing('@contains(@orElse($1, []), $2)'),
    'static getFirst(Iterable<T>): T?': '@firstOf($1)',
    'static getLast(Collection<T>): T?': '@lastOf($1)',
    'static findOne(Iterable<T>, Predicate<T>): T?': '@firstOf($1, $2!)',
    'static join(Iterable<T>, String): String?': '@hutool.join($1|texts, $2!)',
  },
  'cn.hutool.core.util.ArrayUtil': {
    ...isEmptyOf(...ARRAYS),
    // It takes any object, and only an array can be empty.
    'static isEmpty(Collection<T>): boolean': '$1 == null',
    'static isNotEmpty(Collection<T>): boolean': '$1 != null',
    'static contains(T[], T): boolean': comparing('@contains(@orElse($1, []), $2)'),
    'static join(T[], String): String?': '@hutool.join($1|texts, $2!)',
  },
  'cn.hutool.core.map.MapUtil': {
    ...isEmptyOf('Map<K, V>'),
    'static newHashMap empty(): HashMap<K, V>': '{}',
    'static getLong(Map<K, V>, Object): Long?': '@hutool.getLong($1, $2)',
    'static getLong(Map<K, V>, Object, long): Long': '@hutool.getLong($1, $2) ?? @long.of($3)',
    'static getInt(Map<K, V>, Object): Integer?': '@hutool.getInt($1, $2)',
    'static getInt(Map<K, V>, Object, int): Integer': '@hutool.getInt($1, $2) ?? $3',
    'static getDouble(Map<K, V>, Object): Double?': '@hutool.getDouble($1, $2)',
    'static getDouble(Map<K, V>, Object, double): Double': '@hutool.getDouble($1, $2) ?? $3',
  },
  'cn.hutool.core.convert.Convert': {
    'static toLong(Object): Long?': '@hutool.toLong($1)',
    'static toInt(Object): Integer?': '@hutool.toInt($1)',
    'static toStrArray(String): String[]?': "@mapOptional($1, (all) => all.split(','))",
    'static toLongArray(String): Long[]?':
      "@mapOptional($1, (all) => all.split(',').map((part) => @hutool.toLong(part)!))",
    'static toIntArray(String): Integer[]?':
      "@mapOptional($1, (all) => all.split(',').map((part) => @hutool.toInt(part)!))",
  },
  'cn.hutool.core.util.BooleanUtil org.apache.commons.lang3.BooleanUtils org.apache.commons.lang.BooleanUtils': {
    'static isTrue(Boolean): boolean': '$1 === true',
    'static isFalse(Boolean): boolean': '$1 === false',
    'static isNotTrue(Boolean): boolean': '$1 !== true',
  },
  'cn.hutool.core.bean.BeanUtil io.github.linpeilie.Converter': copies,
  'cn.hutool.core.lang.Assert org.springframework.util.Assert com.google.common.base.Preconditions': asserts,
  'org.apache.commons.lang3.StringUtils org.apache.commons.lang.StringUtils': {
    ...isEmptyOf('CharSequence'),
    'static isBlank(String): boolean': '@isBlank($1)',
    'static isNotBlank(String): boolean': '@isNotBlank($1)',
    'static equals(String, String): boolean': equality,
    'static equalsAny(String, String...): boolean': '@contains($2, $1)',
    'static equalsIgnoreCase(String, String): boolean': '@equalsIgnoreCase($1, $2)',
    'static trim(String): String?': '@trimOrNull($1)',
    'static trimToEmpty(String): String': "@trimOrNull($1) ?? ''",
    'static trimToNull(String): String?': '@trimOrNull($1) || null',
    'static defaultString(String): String': "@orElse($1, '')!",
    'static defaultString(String, String): String?': '@orElse($1, $2)',
    'static defaultIfEmpty(String, String): String?': '@orElse(@filterOptional($1, @isNotEmpty), $2)',
    'static defaultIfBlank(String, String): String?': '@orElse(@filterOptional($1, @isNotBlank), $2)',
    'static contains(String, String): boolean': '@commons.contains($1, $2)',
    'static replace(String, String, String): String?': '@commons.replace($1, $2, $3)',
    'static upperCase(String): String?': '@mapOptional($1, (each) => each.toUpperCase())',
    'static lowerCase(String): String?': '@mapOptional($1, (each) => each.toLowerCase())',
    'static capitalize(String): String?': '@commons.capitalize($1)',
    'static split(String, String): String[]?': '@commons.split($1, $2|sure)',
    'static split(String, char): String[]?': '@commons.split($1, $2)',
    'static join(Iterable<T>, String): String?': '@commons.join($1|texts, $2)',
    'static join(Iterable<T>, char): String?': '@commons.join($1|texts, $2)',
    'static join(T[], String): String?': '@commons.join($1|texts, $2)',
  },
  'org.apache.commons.lang3.ObjectUtils': {
    ...isEmptyOf('Object'),
    'static defaultIfNull(T, T): T?': '@orElse($1, $2)',
  },
  'org.apache.commons.lang3.ArrayUtils org.apache.commons.lang.ArrayUtils': isEmptyOf(...ARRAYS),
  [`org.apache.commons.collections4.CollectionUtils org.apache.commons.collections.CollectionUtils
    org.apache.commons.collections4.MapUtils org.apache.commons.collections.MapUtils org.springframework.util.CollectionUtils
    com.baomidou.mybatisplus.core.toolkit.CollectionUtils`]: isEmptyOf('Collection<T>', 'Map<K, V>'),
  'com.baomidou.mybatisplus.core.toolkit.ArrayUtils': isEmptyOf('Object[]'),
  'org.springframework.util.ObjectUtils com.baomidou.mybatisplus.core.toolkit.ObjectUtils': isEmptyOf('Object'),
  'com.baomidou.mybatisplus.core.toolkit.StringUtils io.micrometer.common.util.StringUtils': {
    ...isEmptyOf('CharSequence'),
    'static isBlank(String): boolean': '@isBlank($1)',
    'static isNotBlank(String): boolean': '@isNotBlank($1)',
  },
  'org.springframework.util.StringUtils': {
    'static hasText(String): boolean': '@isNotBlank($1)',
    'static hasLength(String): boolean': '@isNotEmpty($1)',
    'static isEmpty(Object): boolean': "@equal(@orElse($1, ''), '')",
    'static collectionToCommaDelimitedString(Collection<T>): String': "@hutool.join($1|texts, ',') ?? ''",
  },
  'com.google.common.base.Strings': {
    'static isNullOrEmpty(String): boolean': '@isEmpty($1)',
    'static nullToEmpty(String): String': "@orElse($1, '')!",
  },
  'com.google.common.collect.Lists': { ...newList, 'static newArrayList(Iterable<T>): ArrayList<T>': '[...$1]' },
  'com.google.common.collect.Maps': { 'static newHashMap(): HashMap<K, V>': '{}' },
  'com.google.common.collect.Sets': {
    'static newHashSet(Iterable<T>): HashSet<T>': '@toSet($1)',
    'static newHashSet(T...): HashSet<T>': '@toSet($1)',
  },
};
