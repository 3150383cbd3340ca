import { groupBy } from '../../../base/support/group-by';
import { didYouMean } from '../../../base/support/suggest';
import { Fault } from '../../../jvm/faults';
import { LIBRARY, takes, type Overload } from '../../../jvm/library';
import { StringBuilder, StringJoiner } from '../../../jvm/library/builders';
import { Calendar, SimpleDateFormat } from '../../../jvm/library/dates';
import { Period, YearMonth } from '../../../jvm/library/months';
import { DecimalFormat } from '../../../jvm/library/number-formats';
import { Matcher, Pattern } from '../../../jvm/library/patterns';
import { Duration } from '../../../jvm/library/time-units';
import { Box, unbox } from '../../../jvm/values/box';
import { isBigInteger, isWide, type Constant } from '../../../jvm/values/boxes';
import { dataProperty, sizeOf } from '../../../jvm/values/collections';
import { compare, javaEquals } from '../../../jvm/values/comparison';
import { Decimal } from '../../../jvm/values/decimal';
import { describe, kindOf, type Kind } from '../../../jvm/values/kinds';
import { numericType } from '../../../jvm/values/numbers';
import type { Moment } from '../../../jvm/values/temporals';
import { toText } from '../../../jvm/values/text';
import { callOverload, chooseOverload } from './overloads';

/** The instance methods of some of the library's classes, nearest first. */
class Methods {
  #byName: Map<string, Overload[]> | undefined;

  constructor(private readonly classNames: string) {}

  get byName(): ReadonlyMap<string, readonly Overload[]> {
    if (this.#byName) return this.#byName;
    const all = this.classNames.split(' ').flatMap((name) => LIBRARY.get(`java.${name}`)!.overloads());
    return (this.#byName = groupBy(
      all.filter(({ isStatic }) => !isStatic),
      ({ name }) => name,
    ));
  }
}

// A value of no declared type may be of several classes, as 5 may be a BigDecimal, and a Date a LocalDateTime.
const DECIMAL = 'math.BigDecimal lang.Double';
const MOMENT = 'time.LocalDateTime time.ZonedDateTime time.Instant';
const [INTEGER, LONG, BIG_INTEGER, DOUBLE, BIG_DECIMAL] = [
  'lang.Integer ',
  'lang.Long ',
  'math.BigInteger ',
  'lang.Double ',
  '',
].map((own) => new Methods(own + DECIMAL));
const LIST = new Methods('util.List util.Collection util.stream.Stream');
const MAP = new Methods('util.Map');

const BY_KIND: Readonly<Partial<Record<Kind, Methods>>> = {
  string: new Methods('lang.String'),
  char: new Methods('lang.String lang.Character'),
  boolean: new Methods('lang.Boolean'),
  date: new Methods(`util.Date ${MOMENT}`),
  moment: new Methods(MOMENT),
  localDate: new Methods('time.LocalDate'),
  localTime: new Methods('time.LocalTime'),
  list: LIST,
  set: LIST,
  bytes: LIST,
  map: MAP,
  record: MAP,
};

const BY_CLASS = new Map<unknown, Methods>([
  [StringBuilder, new Methods('lang.StringBuilder')],
  [StringJoiner, new Methods('util.StringJoiner')],
  [Pattern, new Methods('util.regex.Pattern')],
  [Matcher, new Methods('util.regex.Matcher')],
  [SimpleDateFormat, new Methods('text.SimpleDateFormat')],
  [Calendar, new Methods('util.Calendar')],
  [Duration, new Methods('time.Duration')],
  [YearMonth, new Methods('time.YearMonth')],
  [Period, new Methods('time.Period')],
  [DecimalFormat, new Methods('text.DecimalFormat')],
  ['java.time.Instant', new Methods(`time.Instant ${MOMENT}`)],
  ['java.time.DayOfWeek', new Methods('time.DayOfWeek')],
  ['java.time.Month', new Methods('time.Month')],
  ['java.time.temporal.ChronoUnit', new Methods('time.temporal.ChronoUnit')],
  ['java.util.concurrent.TimeUnit', new Methods('util.concurrent.TimeUnit')],
]);

function methodsOf(target: unknown, kind: Kind): Methods | undefined {
  if (kind === 'bean') return BY_CLASS.get((target as object).constructor);
  if (kind === 'constant' || kind === 'moment') return BY_CLASS.get((target as Box).type.name) ?? BY_KIND[kind];
  if (kind !== 'number') return BY_KIND[kind];
  const type = numericType(target);
  if (type !== 'integer') return type === 'double' ? DOUBLE : BIG_DECIMAL;
  const value = unbox(target);
  return isBigInteger(target)
    ? BIG_INTEGER
    : isWide(target) || typeof value !== 'number' || value !== (value | 0)
      ? LONG
      : INTEGER;
}

/** What is not of the library: the methods of every object, of an enum, and of what may be one. Undefined for others. */
function callCommonMethod(target: unknown, kind: Kind, name: string, args: readonly unknown[]): unknown {
  const [other] = args;
  switch (`${name}/${args.length}`) {
    case 'toString/0':
      return toText(target);
    case 'equals/1':
      return javaEquals(target, other);
    case 'length/0':
      return kind === 'list' || kind === 'set' || kind === 'bytes' ? sizeOf(target) : undefined;
    case 'name/0':
      return kind === 'string' || kind === 'constant' ? toText(target) : undefined;
    case 'ordinal/0':
      return kind === 'constant' ? (target as Constant).ordinal : undefined;
    case 'compareTo/1':
      return kind === 'constant' ? compare(target, other) : undefined;
    // A LocalDate or LocalTime of no declared type is one of the ISO strings, which sort as they should.
    case 'isBefore/1':
      return kind === 'string' ? compare(target, other) < 0 : undefined;
    case 'isAfter/1':
      return kind === 'string' ? compare(target, other) > 0 : undefined;
    case 'isEqual/1':
      return kind === 'string' ? compare(target, other) === 0 : undefined;
    default:
      return undefined;
  }
}

/** Calls the user's method, else Java's, else reads the property that a getter's name spells. */
export function callMethod(target: unknown, name: string, args: readonly unknown[]): unknown {
  const kind = kindOf(target);
  if (kind === 'null') throw new Fault(`${name}() was called on null. Test for null first.`);
  const isUsers = kind === 'record' || (kind === 'bean' && !methodsOf(target, kind));
  let result = isUsers ? callOwnMethod(target as object, name, args) : undefined;
  if (result === undefined) result = callJavaMethod(target, kind, name, args);
  if (result === undefined && isUsers && args.length === 0) result = readThroughGetter(target as object, name);
  if (result !== undefined) return result;
  const known = methodsOf(target, kind)?.byName.has(name) === true;
  const cause = known ? `with ${args.length} argument${args.length === 1 ? '' : 's'}.` : `here.${hint(target, name)}`;
  throw new Fault(`${describe(target)} has no method ${name}() ${cause}`);
}

export function hint(target: unknown, name: string): string {
  const kind = kindOf(target);
  const advice: Partial<Record<Kind, string>> = {
    string: ' If it is an enum, a date or a decimal, declare its type in a shape or with @Params.',
    constant: " For an enum's own field, add it to the getters of the enum's shape.",
  };
  return didYouMean(name, methodsOf(target, kind)?.byName.keys() ?? []) || (advice[kind] ?? '');
}

/** `undefined` when there is no such method. Nothing that every object inherits is one. */
export function callOwnMethod(target: object, name: string, args: readonly unknown[]): unknown {
  if (name in Object.prototype) return undefined;
  const method: unknown = Reflect.get(target, name);
  return typeof method === 'function' ? (Reflect.apply(method, target, args.map(unbox)) ?? null) : undefined;
}

/** `undefined` when there is no such method. */
export function callJavaMethod(target: unknown, kind: Kind, name: string, args: readonly unknown[]): unknown {
  // The classes of java.sql count years and months as java.util.Date does.
  const isOldDate = kind === 'moment' && (target as Moment).type.name.startsWith('java.sql.') && !name.startsWith('to');
  // A BigDecimal of no declared type is a string, and beside a number it is compared as one.
  const isDecimal = kind === 'string' && name === 'compareTo' && kindOf(args[0]) === 'number';
  // A DateTimeFormatter is its pattern.
  if (
    kind === 'string' &&
    name === 'format' &&
    args.length === 1 &&
    /^(?:localDate|moment|date)$/.test(kindOf(args[0]))
  )
    return callJavaMethod(args[0], kindOf(args[0]), name, [target]);
  const named = isOldDate || isDecimal ? undefined : methodsOf(target, kind)?.byName.get(name);
  const overloads = named?.filter((each) => takes(each, args.length));
  if (overloads?.length) return callOverload(chooseOverload(overloads, args), [target, ...args]);
  const common = kind === 'opaque' ? undefined : callCommonMethod(target, kind, name, args);
  if (common !== undefined) return common;
  // What a box's class lacks may be a method of the value in it.
  if (target instanceof Box) return callJavaMethod(unbox(target), kindOf(unbox(target)), name, args);
  const decimal = typeof target === 'string' && BIG_DECIMAL!.byName.has(name) ? Decimal.parse(target) : undefined;
  return decimal ? callJavaMethod(decimal, 'number', name, args) : isDecimal ? compare(target, args[0]) : undefined;
}

/** The properties that a method may be the getter of: `name` for `getName()`, and for a record's `name()`. */
export function propertyNamesOf(method: string): string[] {
  const suffix = /^(?:get|is)(\P{Ll}.*)$/u.exec(method)?.[1];
  return suffix ? [suffix[0]!.toLowerCase() + suffix.slice(1), suffix, method] : [method];
}

function readThroughGetter(target: object, method: string): unknown {
  const names = propertyNamesOf(method);
  const name = names.find((candidate) => candidate in target && !(candidate in Object.prototype));
  if (name !== undefined) return dataProperty(target, name);
  return names.length > 1 && method !== 'getClass' ? null : undefined;
}
