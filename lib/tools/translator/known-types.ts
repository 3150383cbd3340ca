import { Tokens } from '../java-reader/body/tokens';
import { lastName, type TypeSyntax } from '../java-reader/syntax';
import { named, OBJECT, type Type } from '../java-reader/types';

/** How a Java type's values are held. `other` is a library's class that the translator does not know. */
export type Kind =
  | 'int'
  | 'long'
  | 'double'
  | 'boolean'
  | 'char'
  | 'string'
  | 'decimal'
  | 'instant'
  | 'day'
  | 'time'
  | 'array'
  | 'list'
  | 'set'
  | 'collection'
  | 'stream'
  | 'map'
  | 'entry'
  | 'optional'
  | 'function'
  | 'property'
  | 'class'
  | 'constant'
  | 'enum'
  | 'bean'
  | 'wrapper'
  | 'mapper'
  | 'object'
  | 'instance'
  | 'other';

export interface KnownType {
  /** With its type variables. */
  readonly type: Type;
  readonly kind: Kind;
  readonly parents: readonly string[];
}

const PLUS = 'com.baomidou.mybatisplus';
const CHAIN = `${PLUS}.extension.conditions`;

/** Each is a class, and after `:` those that it extends. */
const DECLARATIONS: Partial<Record<Kind, string>> = {
  int: 'java.lang.Integer:Number; java.lang.Short:Number; java.lang.Byte:Number',
  long: 'java.lang.Long:Number',
  double: 'java.lang.Double:Number',
  boolean: 'java.lang.Boolean:Serializable',
  char: 'java.lang.Character:Serializable',
  string: 'java.lang.String:CharSequence:Serializable; java.util.UUID:Serializable',
  decimal: 'java.math.BigDecimal:Number',
  instant: `java.util.Date:Serializable; java.sql.Timestamp:Date; java.time.LocalDateTime:Serializable;
    java.time.Instant:Serializable; java.time.ZonedDateTime`,
  time: 'java.time.LocalTime:Serializable',
  day: 'java.time.LocalDate:Serializable',
  list: 'java.util.List<T>:Collection<T>; java.util.ArrayList<T>:List<T>; java.util.LinkedList<T>:List<T>',
  set: `java.util.Set<T>:Collection<T>; java.util.HashSet<T>:Set<T>; java.util.LinkedHashSet<T>:HashSet<T>;
    java.util.TreeSet<T>:Set<T>; java.util.EnumSet<T>:Set<T>`,
  collection: 'java.util.Collection<T>:Iterable<T>; java.lang.Iterable<T>',
  stream: `java.util.stream.Stream<T>; java.util.stream.IntStream:Stream<Integer>; java.util.stream.LongStream:Stream<Long>;
    java.util.stream.DoubleStream:Stream<Double>`,
  map: `java.util.Map<K,V>; java.util.HashMap<K,V>:Map<K,V>; java.util.LinkedHashMap<K,V>:HashMap<K,V>;
    java.util.TreeMap<K,V>:Map<K,V>; java.util.EnumMap<K,V>:Map<K,V>`,
  entry: 'java.util.Map.Entry<K,V>',
  optional: `java.util.Optional<T>; java.util.OptionalInt:Optional<Integer>; java.util.OptionalLong:Optional<Long>;
    java.util.OptionalDouble:Optional<Double>`,
  function: `java.lang.Runnable; java.util.function.Function<T,R>; java.util.function.BiFunction<T,U,R>;
    java.util.function.Consumer<T>; java.util.function.BiConsumer<T,U>; java.util.function.Supplier<R>;
    java.util.function.Predicate<T>; java.util.function.UnaryOperator<T>:Function<T,T>;
    java.util.function.BinaryOperator<T>:BiFunction<T,T,T>; java.util.Comparator<T>`,
  property: `${PLUS}.core.toolkit.support.SFunction<T,R>`,
  class: 'java.lang.Class<T>; com.fasterxml.jackson.core.type.TypeReference<T>',
  constant: `${PLUS}.annotation.DbType; java.math.RoundingMode; java.util.Locale; java.nio.charset.Charset;
    java.time.DayOfWeek; java.time.Month; java.time.ZoneId; java.time.format.DateTimeFormatter; java.time.temporal.ChronoUnit;
    java.time.temporal.TemporalAdjuster; java.util.concurrent.TimeUnit; java.time.ZoneOffset; java.math.MathContext`,
  wrapper: `${PLUS}.core.conditions.Wrapper<T>; ${PLUS}.core.conditions.AbstractWrapper<T>:Wrapper<T>;
    ${PLUS}.core.conditions.query.QueryWrapper<T>:AbstractWrapper<T>;
    ${PLUS}.core.conditions.query.LambdaQueryWrapper<T>:AbstractWrapper<T>;
    ${PLUS}.core.conditions.update.UpdateWrapper<T>:AbstractWrapper<T>;
    ${PLUS}.core.conditions.update.LambdaUpdateWrapper<T>:AbstractWrapper<T>;
    ${CHAIN}.query.QueryChainWrapper<T>:AbstractWrapper<T>; ${CHAIN}.query.LambdaQueryChainWrapper<T>:AbstractWrapper<T>;
    ${CHAIN}.update.UpdateChainWrapper<T>:AbstractWrapper<T>; ${CHAIN}.update.LambdaUpdateChainWrapper<T>:AbstractWrapper<T>`,
  mapper: `${PLUS}.core.mapper.BaseMapper<T>`,
  object:
    'java.lang.Object; java.io.Serializable; java.lang.Number:Serializable; java.lang.CharSequence; com.alibaba.fastjson2.JSONValidator',
  instance: `java.lang.StringBuilder:CharSequence; java.lang.StringBuffer:StringBuilder; java.util.StringJoiner;
    java.util.regex.Pattern; java.util.regex.Matcher; java.text.SimpleDateFormat; java.util.Calendar; java.time.Duration;
    java.util.Iterator<T>; java.time.YearMonth; java.time.Period; java.text.DecimalFormat;
    org.apache.ibatis.jdbc.SQL; org.apache.ibatis.session.RowBounds; java.lang.Exception;
    ${PLUS}.core.metadata.IPage<T>; ${PLUS}.extension.plugins.pagination.Page<T>:IPage<T>; ${PLUS}.core.metadata.OrderItem`,
};

const BOXES: Readonly<Record<string, string>> = {
  int: 'Integer',
  short: 'Short',
  byte: 'Byte',
  long: 'Long',
  double: 'Double',
  float: 'Float',
  boolean: 'Boolean',
  char: 'Character',
};

const declared = Object.entries(DECLARATIONS).flatMap(([kind, list]) =>
  list.split(';').map((each) => ({ kind: kind as Kind, parts: each.trim().split(':') })),
);

const FULL_NAMES = new Map(
  declared.map(({ parts }) => parts[0]!.replace(/<.*/, '')).map((name) => [lastName(name), name]),
);

/** A variable that a call has yet to infer. Its name can't be mistaken for one of the caller's own. */
export const variable = (name: string, bound = OBJECT): Type => ({ ...named(`?${name}`), bound });

function fromSyntax({ name, arguments: inner, dimensions }: TypeSyntax): Type {
  if (/^[A-Z]$/.test(name)) return { ...variable(name), dimensions };
  return { name: FULL_NAMES.get(name) ?? name, arguments: inner.map(fromSyntax), dimensions };
}

/** A type as the translator's tables spell it: known classes by their simple names, and variables as one letter. */
export const typeOf = (text: string): Type => fromSyntax(new Tokens(text).type()!);

export const KNOWN_TYPES: ReadonlyMap<string, KnownType> = new Map(
  declared.map(({ kind, parts: [own = '', ...parents] }) => [typeOf(own).name, { type: typeOf(own), kind, parents }]),
);

export const knownName = (simple: string): string | undefined => FULL_NAMES.get(simple);

export const [INT, LONG, FLOAT, DOUBLE, BOOLEAN, VOID, STRING] = [
  'int',
  'long',
  'float',
  'double',
  'boolean',
  'void',
  'String',
].map(typeOf) as [Type, Type, Type, Type, Type, Type, Type];
export const NULL = named('null');
/** What a variable stands for when nothing says, as in a lone `new ArrayList<>()`. */
export const UNKNOWN = named('?');

export function boxed(type: Type): Type {
  return type.dimensions === 0 && Object.hasOwn(BOXES, type.name) ? named(`java.lang.${BOXES[type.name]}`) : type;
}

export function unboxed(type: Type): Type {
  const name = Object.keys(BOXES).find((each) => type.name === `java.lang.${BOXES[each]}`);
  return name && type.dimensions === 0 ? named(name) : type;
}

export const isUnknown = (type: Type): boolean => type.name.startsWith('?') || type.arguments.some(isUnknown);

export function substitute(type: Type, found: ReadonlyMap<string, Type>, otherwise?: Type): Type {
  if (!type.name.startsWith('?')) {
    return { ...type, arguments: type.arguments.map((each) => substitute(each, found, otherwise)) };
  }
  const given = found.get(type.name) ?? otherwise;
  return given ? { ...given, dimensions: given.dimensions + type.dimensions } : type;
}

export interface FunctionShape {
  readonly method: string;
  readonly parameters: readonly Type[];
  readonly returns: Type;
}

/** What a functional interface takes and gives. */
export function functionShape({ name, arguments: given }: Type): FunctionShape {
  const [a = OBJECT, b = OBJECT, c = OBJECT] = given;
  const shapes: Record<string, [string, Type[], Type]> = {
    Runnable: ['run', [], VOID],
    Function: ['apply', [a], b],
    BiFunction: ['apply', [a, b], c],
    Consumer: ['accept', [a], VOID],
    BiConsumer: ['accept', [a, b], VOID],
    Supplier: ['get', [], a],
    Predicate: ['test', [a], BOOLEAN],
    UnaryOperator: ['apply', [a], a],
    BinaryOperator: ['apply', [a, a], a],
    Comparator: ['compare', [a, a], INT],
  };
  const [method, parameters, returns] = shapes[lastName(name)]!;
  return { method, parameters, returns };
}
