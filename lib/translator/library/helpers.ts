import { Unsupported } from '../../java/body/tokens';
import { areEqual, emptiness } from '../convert';
import { fill, type Library, type Methods, type CallTemplate } from './table';

/** Hutool compares decimals by their value. */
const hutoolEquality: CallTemplate = ({ name, values: [a, b] }, scope) => {
  if ([a!, b!].some((value) => scope.kind(value) === 'decimal')) throw new Unsupported("Hutool's equals of BigDecimal");
  const code = areEqual(a!, b!, scope);
  return name.startsWith('not') ? `(!${code})` : code;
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
  'static hasText(String, String): void': '@ensure(@stringUtils.isNotBlank($1), $2)',
};

/** Those helpers of Hutool, Spring and Guava that take a function or a class, or depend on a value's Java type. */
export const HELPERS: Library = {
  'cn.hutool.core.util.ObjectUtil cn.hutool.core.util.ObjUtil': {
    'static equal equals notEqual(Object, Object): boolean': hutoolEquality,
    'static isAllNotEmpty(Object...): boolean': (call, scope) =>
      call.rest
        ? `(${call.rest.map((each) => emptiness(each, true, scope)).join(' && ')})`
        : fill('!$1?.some(@isEmpty)', call, scope),
  },
  'cn.hutool.core.collection.CollUtil cn.hutool.core.collection.CollectionUtil': {
    'static newHashSet(boolean, Collection<T>): HashSet<T>': '@toSet($2)',
    'static newHashSet(boolean, T...): HashSet<T>': '@toSet($2)',
    'static findOne(Iterable<T>, Predicate<T>): T?': '@firstOf($1, $2!)',
  },
  // It takes any object, and only an array can be empty.
  'cn.hutool.core.util.ArrayUtil': {
    'static isEmpty(Collection<T>): boolean': '$1 == null',
    'static isNotEmpty(Collection<T>): boolean': '$1 != null',
  },
  'cn.hutool.core.bean.BeanUtil io.github.linpeilie.Converter': copies,
  'cn.hutool.core.lang.Assert org.springframework.util.Assert com.google.common.base.Preconditions': asserts,
};
