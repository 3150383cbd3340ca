import { Unsupported } from '../../java-reader/body/tokens';
import { runtime } from '../code';
import { areEqual, emptiness, textOf } from '../convert';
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
  'static notNull(T): T': '@notNull($1)',
  'static checkNotNull(T): T': '@required($1)',
  'static notNull(T, String, Object...): T': '@notNull($1, $2)',
  'static checkNotNull(T, String, Object...): T': '@required($1, $2)',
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
    'static map(Iterable<T>, Function<T, R>, boolean): List<R>': '@mapAll($1, $2!, $3)',
    'static findOne(Iterable<T>, Predicate<T>): T?': '@firstOf($1, $2!)',
  },
  'cn.hutool.core.convert.Convert': {
    // A Double stops at the greatest int, where a Long wraps around.
    'static toInt(Object): Integer?': (call, scope) =>
      fill(
        scope.kind(call.values[0]!) === 'double' ? '@mapOptional($1, @int.ofDouble)' : '@convert.toInt($1)',
        call,
        scope,
      ),
  },
  'cn.hutool.core.util.StrUtil cn.hutool.core.text.CharSequenceUtil': {
    'static join(String, Object, Object, Object...): String': (call, scope) => {
      const parts = [...call.values.slice(1, 3), ...(call.rest ?? call.values.slice(3))];
      if (parts.some(({ type }) => scope.types.element(type)))
        throw new Unsupported("a list among the parts of Hutool's join");
      if (parts.some((each) => scope.kind(each) === 'object'))
        throw new Unsupported("an Object among the parts of Hutool's join");
      const texts = parts.map((each) => textOf(each, scope).code);
      return `${runtime('strUtil')}.joinAll(${[call.values[0]!.code, ...texts].join(', ')})`;
    },
  },
  // It takes any object, and only an array can be empty.
  'cn.hutool.core.util.ArrayUtil': {
    'static isEmpty(Collection<T>): boolean': '$1 == null',
    'static isNotEmpty(Collection<T>): boolean': '$1 != null',
  },
  'cn.hutool.core.bean.BeanUtil io.github.linpeilie.Converter': copies,
  'cn.hutool.core.lang.Assert': {
    'static notBlank(String): String': '@ensured($1, @strUtil.isNotBlank)',
    'static notBlank(String, String, Object...): String': '@ensured($1, @strUtil.isNotBlank, $2)',
  },
  'org.apache.commons.lang3.Validate': {
    'static isTrue(boolean): void': '@ensure($1)',
    'static isTrue(boolean, String, Object...): void': '@ensure($1, $2)',
    'static notNull(T): T': '@required($1)',
    'static notNull(T, String, Object...): T': '@required($1, $2)',
    'static notBlank(String): String': '@ensured($1|sure, @stringUtils.isNotBlank)',
    'static notBlank(String, String, Object...): String': '@ensured($1|sure, @stringUtils.isNotBlank, $2)',
  },
  'cn.hutool.core.lang.Assert org.springframework.util.Assert com.google.common.base.Preconditions': asserts,
};
