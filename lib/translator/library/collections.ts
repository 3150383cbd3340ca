import { Unsupported } from '../../java/body/tokens';
import { OBJECT, type Type } from '../../java/types';
import { runtime } from '../code';
import { areEqual, shortName } from '../convert';
import { boxed } from '../known-types';
import type { Scope } from '../scope';
import { fill, type Library, type LibraryCall, type Writer } from './table';
import { checkUntyped } from './wrappers';

/** An object's keys are text, so they are read back by the type of the map's keys. */
const overEntries =
  (template: string): Writer =>
  (call, scope) => {
    const key = scope.types.as(call.self.type, 'Map')!.arguments[0] ?? OBJECT;
    const kind = scope.types.kind(key);
    const reader = { int: 'Number', long: '@long.parse', enum: `(key) => key as ${scope.text(key)}`, string: '' }[
      kind as string
    ];
    if (reader === undefined) throw new Unsupported(`reading a map's keys of type ${shortName(key)}`);
    return fill(template.replace('ENTRIES', `@entries($0, ${reader})`), call, scope);
  };

/** Keys are text here, so the Integer 1 would find the Long 1, which in Java it never does. */
const byKey =
  (template: string): Writer =>
  (call, scope) => {
    const [type, key] = [scope.types.as(call.self.type, 'Map')!.arguments[0] ?? OBJECT, call.values[0]!];
    if (scope.types.kind(type) !== 'object' && scope.kind(key) !== 'object' && boxed(key.type).name !== type.name)
      throw new Unsupported(`${shortName(key.type)} as the key of a map whose keys are of type ${shortName(type)}`);
    return fill(template, call, scope);
  };

/** For a method that looks an item up by Java's `equals`. */
export const comparing =
  (template: string): Writer =>
  (call, scope) => {
    const [first, second] = call.values;
    const [holder, item] = second ? [first!, second] : [call.self, first];
    const type = scope.types.element(holder.type) ?? OBJECT;
    areEqual({ code: '', type }, item ?? { code: '', type }, scope);
    return fill(template, call, scope);
  };

function naturalOrder(type: Type, scope: Scope): string {
  const name = { int: 'long', long: 'long', decimal: 'decimal' }[scope.types.kind(type) as string];
  if (name) return `${runtime(name)}.compare`;
  if (scope.types.kind(type) === 'string') return runtime('compareText');
  throw new Unsupported(`the natural order of ${shortName(type)}`);
}

const sorted = (call: LibraryCall, scope: Scope): string =>
  fill(`[...$0].sort(${naturalOrder(scope.types.element(call.self.type)!, scope)})`, call, scope);

/** An object would put whole numbers in their own order. */
const linkedMap: Writer = ({ returns }, scope) => {
  if (/^(int|long)$/.test(scope.types.kind(returns.arguments[0]!)))
    throw new Unsupported('a LinkedHashMap whose keys are numbers');
  return { code: '({})', type: returns, isSure: true, needsType: true };
};

/** Collections, maps, streams and Optional. A stream is an array, and an Optional its value or null. */
export const COLLECTIONS: Library = {
  Collection: {
    'size(): int': '@sizeOf($0|sure)',
    'isEmpty(): boolean': '@isEmpty($0|sure)',
    'contains(Object): boolean': comparing('@contains($0, $1)'),
    'stream(): Stream<T>': '[...$0]',
    'toArray(): Object[]': '[...$0]',
    'removeIf(Predicate<T>): boolean': '@removeIf($0, $1!)',
  },
  Iterable: { 'forEach(Consumer<T>): void': '[...$0].forEach($1!)' },
  List: {
    'size(): int': '$0.length',
    'isEmpty(): boolean': '$0.length === 0',
    'get(int): T': '@itemAt($0, $1)',
    'set(int, T): T': '@setItem($0, $1, $2|item)',
    'add(T): boolean': ['$0.push($1|item) > 0', '$0.push($1|item)'],
    'addAll(Collection<T>): void': '$0.push(...$1|item)',
    'clear(): void': '$0.splice(0)',
    'subList(int, int): List<T>': '@subList($0, $1, $2)',
    'sort(Comparator<T>): void': '$0.sort($1|sure)',
    'static of(T...): List<T>': '[...$1]',
    'static copyOf(Collection<T>): List<T>': '[...$1]',
  },
  Set: {
    'size(): int': '$0.size',
    'add(T): boolean': comparing('@addToSet($0, [$1|item])'),
    'addAll(Collection<T>): boolean': '@addToSet($0, $1|item)',
    'static of(T...): Set<T>': '@toSet($1)',
  },
  'ArrayList LinkedList': { 'new(): S': '[]', 'new(int): S': '[]', 'new(Collection<T>): S': '[...$1]' },
  'HashSet LinkedHashSet': { 'new(): S': 'new $R()', 'new(int): S': 'new $R()', 'new(Collection<T>): S': '@toSet($1)' },
  HashMap: { 'new(): S': '{}', 'new(int): S': '{}' },
  LinkedHashMap: { 'new(): S': linkedMap, 'new(int): S': linkedMap },
  Map: {
    'size(): int': '@sizeOf($0|sure)',
    'isEmpty(): boolean': '@isEmpty($0|sure)',
    'get(Object): V?': byKey('@get($0, $1)'),
    'getOrDefault(Object, V): V?': byKey('@getOrDefault($0, $1, $2|item)'),
    'containsKey(Object): boolean': byKey('@hasKey($0, $1)'),
    'put(K, V): V?': (call, scope) => {
      checkUntyped(call, scope);
      return fill('@put($0, $1, $2|item)', call, scope);
    },
    'computeIfAbsent(K, Function<K, V>): V': '@computeIfAbsent($0, $1, $2!)',
    'entrySet(): List<Entry<K, V>>': overEntries('ENTRIES'),
    'keySet(): Set<K>': overEntries('new Set(ENTRIES.map(([key]) => key))'),
    'values(): List<V>': '@entries($0).map(([, value]) => value)',
    'forEach(BiConsumer<K, V>): void': overEntries('@forEachEntry(ENTRIES, $1!)'),
    'static of(): Map<K, V>': '{}',
  },
  Entry: { 'getKey(): K': '$0[0]', 'getValue(): V': '$0[1]' },
  'java.util.Collections': {
    'static emptyList(): List<T>': '[]',
    'static emptySet(): Set<T>': 'new $R()',
    'static emptyMap(): Map<K, V>': '{}',
    'static singletonList(T): List<T>': '[$1!]',
    'static singleton(T): Set<T>': 'new Set([$1!])',
    'static unmodifiableList(List<T>): List<T>': '$1|sure',
    'static unmodifiableSet(Set<T>): Set<T>': '$1|sure',
    'static unmodifiableMap(Map<K, V>): Map<K, V>': '$1|sure',
  },
  'java.util.Arrays': {
    'static asList(T...): List<T>': '$1|sure',
    'static stream(T[]): Stream<T>': '[...$1]',
    'static stream(int[]): IntStream': '[...$1]',
    'static stream(long[]): LongStream': '[...$1]',
  },
  Stream: {
    'static of(T...): Stream<T>': '[...$1]',
    'filter(Predicate<T>): S': '$0.filter($1!)',
    'map mapToObj(Function<T, R>): Stream<R>': '$0.map($1!)',
    'mapToInt(Function<T, int>): IntStream': '$0.map($1!)',
    'mapToLong(Function<T, long>): LongStream': '$0.map($1!).map(@long.of)',
    'flatMap(Function<T, Stream<R>>): Stream<R>': '$0.flatMap($1!)',
    'boxed(): Stream<T>': '$0',
    'distinct(): S': comparing('[...@toSet($0)]'),
    'sorted(): S': sorted,
    'sorted(Comparator<T>): S': '[...$0].sort($1|sure)',
    'limit(long): S': '@takeFirst($0, $1)',
    'skip(long): S': '@skipFirst($0, $1)',
    'count(): long': '$0.length',
    'anyMatch(Predicate<T>): boolean': '$0.some($1!)',
    'allMatch(Predicate<T>): boolean': '$0.every($1!)',
    'noneMatch(Predicate<T>): boolean': '!$0.some($1!)',
    'findFirst findAny(): Optional<T>': '$0.at(0)',
    'forEach(Consumer<T>): void': '$0.forEach($1!)',
    'reduce(T, BinaryOperator<T>): T': '$0.reduce($2!, $1|item)',
    'toArray(): Object[]': '$0',
    'toList collect$toList collect$toUnmodifiableList(): List<T>': '$0',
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
    'filter(Predicate<T>): Optional<T>': '@filterOptional($0, $1!)',
    'ifPresent(Consumer<T>): void': '@mapOptional($0, $1!)',
  },
};
