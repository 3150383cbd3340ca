import { Unsupported } from '../../java-reader/body/tokens';
import type { Type } from '../../java-reader/types';
import { mark, runtime } from '../code';
import { constantsOf, shortName } from '../convert';
import { variable } from '../known-types';
import type { MethodContext } from '../method-context';
import { fill, type Library, type LibraryCall, type CallTemplate } from './table';

const ORDERS: Readonly<Record<string, readonly [string, string]>> = {
  int: ['int', 'compare'],
  long: ['long', 'compare'],
  double: ['double', 'compare'],
  decimal: ['decimal', 'compare'],
  boolean: ['booleans', 'compare'],
  string: ['strings', 'compareTo'],
  char: ['strings', 'compareTo'],
  day: ['localDate', 'compareTo'],
  instant: ['dates', 'compareTo'],
};

/** The code of a function that compares two values of this type. */
export function naturalOrder(type: Type, scope: MethodContext): string {
  const kind = scope.types.kind(type);
  const own = kind === 'enum' && scope.types.classOf(type);
  if (own) {
    const ordinal = (name: string): string => `${runtime('ordinalOf')}(${constantsOf(own)}, ${name})`;
    return `((a: ${mark('model', own.binaryName)}, b: ${mark('model', own.binaryName)}) => ${ordinal('a')} - ${ordinal('b')})`;
  }
  const [holder, member] = ORDERS[kind] ?? [];
  if (!holder || type.name.endsWith('.UUID')) throw new Unsupported(`the natural order of ${shortName(type)}`);
  return `${runtime(holder)}.${member}`;
}

const itemOf = ({ returns }: LibraryCall): Type => returns.arguments[0]!;

/** The comparator by the key that the call's function gives. */
function byKey(call: LibraryCall, scope: MethodContext): string {
  const key = call.inferred(variable('R'));
  const order = call.values[1]?.code ?? naturalOrder(key, scope);
  return `${runtime(call.values[1] ? 'comparingBy' : 'comparing')}<${scope.text(itemOf(call), 'in')}, ${scope.text(key, 'in')}>(${call.values[0]!.code}, ${order})`;
}

const thenByKey: CallTemplate = (call, scope) =>
  `${runtime('thenComparing')}(${call.self.code}, ${byKey(call, scope)})`;

/** An entry is its key and its value. */
const byPart =
  (at: 0 | 1): CallTemplate =>
  (call, scope) => {
    const entry = scope.text(itemOf(call), 'in');
    return `((a: ${entry}, b: ${entry}) => ${naturalOrder(itemOf(call).arguments[at] ?? itemOf(call), scope)}(a[${at}], b[${at}]))`;
  };

const ofItems =
  (template: string): CallTemplate =>
  (call, scope) =>
    fill(template, call, scope).replace('ORDER', () => naturalOrder(itemOf(call), scope));

/** A comparator is a function of two values. */
export const COMPARATORS: Library = {
  Comparator: {
    'static naturalOrder(): Comparator<T>': ofItems('ORDER'),
    'static reverseOrder(): Comparator<T>': ofItems('@reversed(ORDER)'),
    'static comparing comparingInt comparingLong comparingDouble(Function<T, R>): Comparator<T>': byKey,
    'static comparing(Function<T, R>, Comparator<R>): Comparator<T>': byKey,
    'static nullsFirst(Comparator<T>): Comparator<T>': '@withNulls(-1, $1|sure)',
    'static nullsLast(Comparator<T>): Comparator<T>': '@withNulls(1, $1|sure)',
    'thenComparing(Function<T, R>, Comparator<R>): S': thenByKey,
    'reversed(): S': '@reversed($0!)',
    'thenComparing thenComparingInt thenComparingLong(Function<T, R>): S': thenByKey,
  },
  Entry: {
    'static comparingByKey(): Comparator<T>': byPart(0),
    'static comparingByValue(): Comparator<T>': byPart(1),
  },
  'java.util.Collections': { 'static reverseOrder(): Comparator<T>': ofItems('@reversed(ORDER)') },
};
