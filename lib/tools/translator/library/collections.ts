import { Unsupported } from '../../java-reader/body/tokens';
import { OBJECT } from '../../java-reader/types';
import { present, runtime } from '../code';
import { areEqual, constantsOf, shortName } from '../convert';
import { NULL, variable } from '../known-types';
import { naturalOrder } from './order';
import { checkKey } from './shared';
import { fill, type Library, type Methods, type CallTemplate } from './table';
import { checkUntyped } from './wrappers';

/** An object's keys are text, so they are read back by the type of the map's keys. */
const overEntries =
  (template: string): CallTemplate =>
  (call, scope) => {
    const key = scope.types.as(call.self.type, 'Map')!.arguments[0] ?? OBJECT;
    const kind = scope.types.kind(key);
    const reader = {
      int: 'Number',
      long: '@long.parse',
      enum: `(key) => key as ${scope.text(key)}`,
      string: '',
      boolean: '@booleans.parse',
    }[kind as string];
    if (reader === undefined) throw new Unsupported(`reading a map's keys of type ${shortName(key)}`);
    return fill(template.replace('ENTRIES', `@entries($0, ${reader})`), call, scope);
  };

/** For a method that tells a stream's items apart by Java's `equals`. */
const comparing =
  (template: string): CallTemplate =>
  (call, scope) => {
    const item = { code: '', type: scope.types.element(call.self.type) ?? OBJECT };
    areEqual(item, item, scope);
    return fill(template, call, scope);
  };

/** It stops at the first item that decides, and so do the steps before it. */
const matching =
  (name: 'some' | 'every', sign = ''): CallTemplate =>
  (call, scope) =>
    fill(sign + (call.self.lazy ? `@${name}Item($0|lazy, $1!)` : `$0.${name}($1!)`), call, scope);

/** `ORDER` is the natural order of the result's items or keys. */
const sorting =
  (template: string): CallTemplate =>
  (call, scope) => {
    const [item = OBJECT] = call.returns.arguments;
    // Java's would take 1.0 and 1.00 for one item.
    if (!/^(int|long|string|char|enum|day)$/.test(scope.types.kind(item)))
      throw new Unsupported(`a sorted set or map of ${shortName(item)}`);
    return fill(template, call, scope).replace('ORDER', () => naturalOrder(item, scope));
  };

/** An object's keys are text, which the order takes for a number where it needs one. */
const sortedMap = (start = ''): CallTemplate => sorting(`@sortedMap(ORDER as never, ${start}) as $R`);

/** An array that is too short only says what the items are. */
const toArray: CallTemplate = (call, scope) => {
  const { code } = call.values[0]!;
  const size = /^Array<[^(]*>\(\((.*)\.(?:length|size)\)\)\.fill\(null!\)$/.exec(code)?.[1];
  if (code !== '[]' && size !== present(call.self)) throw new Unsupported('toArray into an array that may be longer');
  return fill('[...$0] as $R', call, scope);
};

/** A lambda over a stream of primitives takes a primitive, which decides between overloads. */
const primitiveStream = (item: string, optional: string, order: string): Methods => ({
  [`filter(Predicate<${item}>): S`]: '$0.filter($1!)',
  [`map(Function<${item}, ${item}>): S`]: '$0.map($1!)',
  [`mapToObj(Function<${item}, R>): Stream<R>`]: '$0.map($1!)',
  [`forEach(Consumer<${item}>): void`]: '$0.forEach($1!)',
  [`anyMatch(Predicate<${item}>): boolean`]: matching('some'),
  [`allMatch(Predicate<${item}>): boolean`]: matching('every'),
  [`noneMatch(Predicate<${item}>): boolean`]: matching('some', '!'),
  [`toArray(): ${item}[]`]: '$0',
  [`findFirst findAny(): ${optional}`]: '@findFirst($0|lazy)',
  [`max(): ${optional}`]: `@reduce($0, ${order}.max)`,
  [`min(): ${optional}`]: `@reduce($0, ${order}.min)`,
  'sorted(): S': `[...$0].sort(${order}.compare)`,
  'average(): OptionalDouble': item === 'double' ? '@averageOfDoubles($0)' : '@average($0)',
});

const primitiveOptional = (item: string, getter: string): Methods => ({
  [`${getter} orElseThrow(): ${item}`]: '@optionalValue($0)',
  [`orElse(${item}): ${item}`]: '@orElse($0, $1)!',
});

const storing =
  (template: string): CallTemplate =>
  (call, scope) => {
    checkKey(call.self.type, call.values[0]!, scope);
    checkUntyped(call, scope);
    return fill(template, call, scope);
  };

/** An object would put whole numbers in their own order. */
const linkedMap: CallTemplate = ({ returns }, scope) => {
  if (/^(int|long)$/.test(scope.types.kind(returns.arguments[0] ?? OBJECT)))
    throw new Unsupported('a LinkedHashMap whose keys are numbers');
  return { code: `${runtime('linkedMap')}()`, type: returns, isSure: true, needsType: true };
};

/** The methods of collections that take a function, and Optional. A stream is an array, and an Optional its value or null. */
export const COLLECTIONS: Library = {
  Collection: {
    'removeIf(Predicate<T>): boolean': '@removeIf($0|sure, $1!)',
    'iterator(): Iterator<T>': 'new @CollectionIterator($0|sure)',
    'toArray(U[]): U[]': toArray,
    'toArray$typed(): T[]': '[...$0]',
  },
  Iterable: { 'forEach(Consumer<T>): void': '[...$0].forEach($1!)' },
  Iterator: { 'hasNext(): boolean': '$0.hasNext()', 'next(): T': '$0.next()', 'remove(): void': '$0.remove()' },
  List: {
    'add(T): boolean': ['$0.push($1|item) > 0', '$0.push($1|item)'],
    'sort(Comparator<T>): void': (call, scope) =>
      call.values[0]!.type === NULL
        ? `${present(call.self)}.sort(${naturalOrder(scope.types.element(call.self.type)!, scope)})`
        : fill('$0.sort($1|sure)', call, scope),
    'addFirst(T): void': '$0.unshift($1|item)',
    'addLast(T): void': '$0.push($1|item)',
    'replaceAll(UnaryOperator<T>): void': '@replaceItems($0!, $1!)',
  },
  Set: { 'add(T): boolean': comparing('@collection.add($0, $1|item)') },
  Map: {
    'put(K, V): V?': storing('@maps.put($0, $1, $2|item)'),
    'merge(K, V, BinaryOperator<V>): V?': storing('@merge($0, $1, $2|item, $3!)'),
    'computeIfAbsent(K, Function<K, V>): V': '@computeIfAbsent($0, $1, $2!)',
    'compute(K, BiFunction<K, V, V>): V?': storing('@compute($0, $1, $2!)'),
    'entrySet(): List<Entry<K, V>>': overEntries('ENTRIES'),
    'keySet(): Set<K>': overEntries('new Set(ENTRIES.map(([key]) => key))'),
    'forEach(BiConsumer<K, V>): void': overEntries('@forEachEntry(ENTRIES, $1!)'),
    'static of(): Map<K, V>': '{}',
  },
  LinkedHashMap: { 'new(): S': linkedMap, 'new(int): S': linkedMap },
  TreeSet: {
    'new(): S': sorting('@sortedSet(ORDER, [], true) as $R'),
    'new(Collection<T>): S': sorting('@sortedSet<$E>(ORDER, $1 as $E[], true)'),
  },
  EnumSet: {
    'static of(T...): EnumSet<T>': sorting('@sortedSet<$E>(ORDER, $1)'),
    'static noneOf(Class<T>): EnumSet<T>': sorting('@sortedSet<$E>(ORDER, [])'),
    'static allOf(Class<T>): EnumSet<T>': (call, scope) => {
      const all = constantsOf(scope.types.classOf(call.inferred(variable('T')))!);
      return `${runtime('sortedSet')}(${naturalOrder(call.inferred(variable('T')), scope)}, ${all})`;
    },
  },
  TreeMap: { 'new(): S': sortedMap(), 'new(Map<K, V>): S': sortedMap('$1|sure') },
  EnumMap: { 'new(Class<K>): S': sortedMap() },
  'java.util.Arrays': {
    'static sort(int[]): void': '$1.sort(@int.compare)',
    'static sort(char[]): void': '$1.sort()',
    'static fill(int[], int): void': '$1.fill($2)',
    'static fill(T[], T): void': '$1.fill($2!)',
    'static sort(long[]): void': '$1.sort(@long.compare)',
    'static sort(T[]): void': (call, scope) =>
      `${present(call.values[0]!)}.sort(${naturalOrder(call.inferred(variable('T')), scope)})`,
  },
  Entry: { 'getKey(): K': '$0[0]', 'getValue(): V': '$0[1]' },
  'java.util.Collections': {
    'static sort(List<T>): void': (call, scope) =>
      `${present(call.values[0]!)}.sort(${naturalOrder(scope.types.element(call.values[0]!.type)!, scope)})`,
    'static sort(List<T>, Comparator<T>): void': '$1.sort($2|sure)',
  },
  Stream: {
    'static of(T...): Stream<T>': '[...$1]',
    'filter(Predicate<T>): S': '$0.filter($1!)',
    'map mapToObj(Function<T, R>): Stream<R>': '$0.map($1!)',
    'mapToInt(Function<T, int>): IntStream': '$0.map($1!)',
    'mapToLong(Function<T, long>): LongStream': '$0.map($1!).map(@long.of)',
    'mapToDouble(Function<T, double>): DoubleStream': '$0.map($1!)',
    'static concat(Stream<T>, Stream<T>): Stream<T>': '[...$1, ...$2]',
    'static empty(): Stream<T>': '[]',
    'toArray$typed(): T[]': '$0',
    'flatMap(Function<T, Stream<R>>): Stream<R>': '$0.flatMap($1!)',
    'boxed(): Stream<T>': '$0',
    'distinct(): S': comparing('@streams.distinct($0)'),
    'sorted(Comparator<T>): S': '[...$0].sort($1|sure)',
    'anyMatch(Predicate<T>): boolean': matching('some'),
    'allMatch(Predicate<T>): boolean': matching('every'),
    'noneMatch(Predicate<T>): boolean': matching('some', '!'),
    'limit(long): S': (call, scope) =>
      fill(call.self.lazy ? '@firstItems($0|lazy, $1)' : '@streams.limit($0, $1)', call, scope),
    'findFirst findAny(): Optional<T>': '@findFirst($0|lazy)',
    'forEach(Consumer<T>): void': '$0.forEach($1!)',
    'reduce(T, BinaryOperator<T>): T': '$0.reduce($2!, $1|item)',
    'reduce(BinaryOperator<T>): Optional<T>': '@reduce($0, $1!)',
    'max(Comparator<T>): Optional<T>': '@reduce($0, (a, b) => ($1(a, b) >= 0 ? a : b))',
    'min(Comparator<T>): Optional<T>': '@reduce($0, (a, b) => ($1(a, b) <= 0 ? a : b))',
    'toArray(): Object[]': '$0',
    'collect$toList(): List<T>': '$0',
    'collect$toArrayList(): ArrayList<T>': '$0',
    'collect$toLinkedList(): LinkedList<T>': '$0',
    'collect$toUnmodifiableList(): List<T>': '@lists.copyOf($0)',
    'collect$toTreeSet(): TreeSet<T>': sorting('@sortedSet<$E>(ORDER, $0 as $E[], true)'),
    'collect$toSet(): Set<T>': comparing('@toSet($0)'),
    'collect$toHashSet collect$toLinkedHashSet(): LinkedHashSet<T>': comparing('@toSet($0)'),
    'collect$joining(): String': "@join($0, '')",
    'collect$joining(String): String': '@join($0, $1)',
    'collect$joining(String, String, String): String': '@wrapped(@join($0, $1), $2, $3)',
    'collect$groupingBy(Function<T, K>): Map<K, List<T>>': '@groupBy($0, $1!)',
    'collect$groupingBy(Function<T, K>, Function<List<T>, V>): Map<K, V>': '@mapValues(@groupBy($0, $1!), $2!)',
    'collect$groupingBy(Function<T, K>, Supplier<Map<K, U>>, Function<List<T>, V>): Map<K, V>':
      '@mapValues(@groupBy($0, $1!, $2 as never), $3!)',
    'collect$partitioningBy(Predicate<T>): Map<Boolean, List<T>>': '@partition($0, $1!)',
    'collect$partitioningBy(Predicate<T>, Function<List<T>, V>): Map<Boolean, V>':
      '@mapValues(@partition($0, $1!), $2!)',
    'collect$toMap(Function<T, K>, Function<T, V>): Map<K, V>': '@toMap($0, $1!, $2!)',
    'collect$toMap(Function<T, K>, Function<T, V>, BinaryOperator<V>): Map<K, V>': '@toMap($0, $1!, $2!, $3!)',
    'collect$toMap(Function<T, K>, Function<T, V>, BinaryOperator<V>, Supplier<Map<K, V>>): Map<K, V>':
      '@toMap($0, $1!, $2!, $3!, $4!)',
  },
  // Its methods are looked up as those of Stream that start with `collect$`.
  'java.util.stream.Collectors': {},
  IntStream: {
    ...primitiveStream('int', 'OptionalInt', '@int'),
    'static of(int...): IntStream': '[...$1]',
    'static range(int, int): IntStream': '@range($1, $2)',
    'static rangeClosed(int, int): IntStream': '@range($1, $2 + 1)',
    'sum(): int': '$0.reduce((a, b) => (a + b) | 0, 0)',
  },
  LongStream: {
    ...primitiveStream('long', 'OptionalLong', '@long'),
    'sum(): long': '$0.reduce<number>((a, b) => @long.add(a, b), 0)',
  },
  DoubleStream: { ...primitiveStream('double', 'OptionalDouble', '@double'), 'sum(): double': '@sumOfDoubles($0)' },
  OptionalInt: primitiveOptional('int', 'getAsInt'),
  OptionalLong: primitiveOptional('long', 'getAsLong'),
  OptionalDouble: primitiveOptional('double', 'getAsDouble'),
  Function: { 'static identity(): Function<T, T>': '(each) => each' },
  Optional: {
    'static empty(): Optional<T>': 'null',
    'static of(T): Optional<T>': '$1|sure',
    'static ofNullable(T): Optional<T>': '$1',
    'isPresent(): boolean': '$0 != null',
    'isEmpty(): boolean': '$0 == null',
    'get orElseThrow(): T': '@optionalValue($0)',
    'orElseThrow(Supplier<Exception>): T': '$0 ?? @fail($1())',
    'orElse(T): T?': '@orElse($0, $1)',
    'orElseGet(Supplier<T>): T': '$0 ?? $1()',
    'map(Function<T, R>): Optional<R>': '@mapOptional($0, $1!)',
    'flatMap(Function<T, Optional<R>>): Optional<R>': '@mapOptional($0, $1!)',
    'filter(Predicate<T>): Optional<T>': '@filterOptional($0, $1!)',
    'ifPresentOrElse(Consumer<T>, Runnable): void': '@ifPresentOrElse($0, $1!, $2!)',
    'ifPresent(Consumer<T>): void': '@mapOptional($0, $1!)',
  },
};
