import { Unsupported } from '../../java/body/tokens';
import { OBJECT } from '../../java/types';
import { present, runtime } from '../code';
import { areEqual, shortName } from '../convert';
import { naturalOrder } from './order';
import { checkKey } from './shared';
import { fill, type Library, type CallTemplate } from './table';
import { checkUntyped } from './wrappers';

/** An object's keys are text, so they are read back by the type of the map's keys. */
const overEntries =
  (template: string): CallTemplate =>
  (call, scope) => {
    const key = scope.types.as(call.self.type, 'Map')!.arguments[0] ?? OBJECT;
    const kind = scope.types.kind(key);
    const reader = { int: 'Number', long: '@long.parse', enum: `(key) => key as ${scope.text(key)}`, string: '' }[
      kind as string
    ];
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
  Collection: { 'removeIf(Predicate<T>): boolean': '@removeIf($0|sure, $1!)' },
  Iterable: { 'forEach(Consumer<T>): void': '[...$0].forEach($1!)' },
  List: {
    'add(T): boolean': ['$0.push($1|item) > 0', '$0.push($1|item)'],
    'sort(Comparator<T>): void': '$0.sort($1|sure)',
  },
  Set: { 'add(T): boolean': comparing('@collection.add($0, $1|item)') },
  Map: {
    'put(K, V): V?': storing('@maps.put($0, $1, $2|item)'),
    'merge(K, V, BinaryOperator<V>): V?': storing('@merge($0, $1, $2|item, $3!)'),
    'computeIfAbsent(K, Function<K, V>): V': '@computeIfAbsent($0, $1, $2!)',
    'entrySet(): List<Entry<K, V>>': overEntries('ENTRIES'),
    'keySet(): Set<K>': overEntries('new Set(ENTRIES.map(([key]) => key))'),
    'forEach(BiConsumer<K, V>): void': overEntries('@forEachEntry(ENTRIES, $1!)'),
    'static of(): Map<K, V>': '{}',
  },
  LinkedHashMap: { 'new(): S': linkedMap, 'new(int): S': linkedMap },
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
    'flatMap(Function<T, Stream<R>>): Stream<R>': '$0.flatMap($1!)',
    'boxed(): Stream<T>': '$0',
    'distinct(): S': comparing('@streams.distinct($0)'),
    'sorted(Comparator<T>): S': '[...$0].sort($1|sure)',
    'anyMatch(Predicate<T>): boolean': '$0.some($1!)',
    'allMatch(Predicate<T>): boolean': '$0.every($1!)',
    'noneMatch(Predicate<T>): boolean': '!$0.some($1!)',
    'findFirst findAny(): Optional<T>': '@findFirst($0)',
    'forEach(Consumer<T>): void': '$0.forEach($1!)',
    'reduce(T, BinaryOperator<T>): T': '$0.reduce($2!, $1|item)',
    'reduce(BinaryOperator<T>): Optional<T>': '@reduce($0, $1!)',
    'max(Comparator<T>): Optional<T>': '@reduce($0, (a, b) => ($1(a, b) >= 0 ? a : b))',
    'min(Comparator<T>): Optional<T>': '@reduce($0, (a, b) => ($1(a, b) <= 0 ? a : b))',
    'toArray(): Object[]': '$0',
    'collect$toList collect$toUnmodifiableList(): List<T>': '$0',
    'collect$toSet(): Set<T>': comparing('@toSet($0)'),
    'collect$joining(): String': "@join($0, '')",
    'collect$joining(String): String': '@join($0, $1)',
    'collect$joining(String, String, String): String': '@wrapped(@join($0, $1), $2, $3)',
    'collect$groupingBy(Function<T, K>): Map<K, List<T>>': '@groupBy($0, $1!)',
    'collect$toMap(Function<T, K>, Function<T, V>): Map<K, V>': '@toMap($0, $1!, $2!)',
    'collect$toMap(Function<T, K>, Function<T, V>, BinaryOperator<V>): Map<K, V>': '@toMap($0, $1!, $2!, $3!)',
    'collect$toMap(Function<T, K>, Function<T, V>, BinaryOperator<V>, Supplier<Map<K, V>>): Map<K, V>':
      '@toMap($0, $1!, $2!, $3!, $4!)',
  },
  // Its methods are looked up as those of Stream that start with `collect$`.
  'java.util.stream.Collectors': {},
  IntStream: {
    'static range(int, int): IntStream': '@range($1, $2)',
    'static rangeClosed(int, int): IntStream': '@range($1, $2 + 1)',
    'sum(): int': '$0.reduce((a, b) => (a + b) | 0, 0)',
  },
  LongStream: { 'sum(): long': '$0.reduce<number>((a, b) => @long.add(a, b), 0)' },
  Function: { 'static identity(): Function<T, T>': '(each) => each' },
  Optional: {
    'static empty(): Optional<T>': 'null',
    'static of(T): Optional<T>': '$1|sure',
    'static ofNullable(T): Optional<T>': '$1',
    'isPresent(): boolean': '$0 != null',
    'isEmpty(): boolean': '$0 == null',
    'get orElseThrow(): T': '@required($0)',
    'orElseThrow(Supplier<Exception>): T': '$0 ?? @fail($1())',
    'orElse(T): T?': '@orElse($0, $1)',
    'orElseGet(Supplier<T>): T': '$0 ?? $1()',
    'map(Function<T, R>): Optional<R>': '@mapOptional($0, $1!)',
    'flatMap(Function<T, Optional<R>>): Optional<R>': '@mapOptional($0, $1!)',
    'filter(Predicate<T>): Optional<T>': '@filterOptional($0, $1!)',
    'ifPresent(Consumer<T>): void': '@mapOptional($0, $1!)',
  },
};
