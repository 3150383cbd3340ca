import { Fault } from '../../jvm/faults';
import { Box, unbox } from '../../jvm/values/box';
import { dataProperty } from '../../jvm/values/collections';
import { javaEquals } from '../../jvm/values/comparison';
import { Decimal } from '../../jvm/values/decimal';
import { describe, kindOf, type Kind } from '../../jvm/values/kinds';
import { Moment } from '../../jvm/values/temporals';
import { toText } from '../../jvm/values/text';
import { didYouMean } from '../../support/suggest';
import { COLLECTION_METHODS } from './collections';
import { DATE_METHODS } from './dates';
import { MAP_METHODS } from './maps';
import { BOOLEAN_METHODS, NUMBER_METHODS } from './numbers';
import { STRING_METHODS } from './strings';
import { findMethod, methodTable, type MethodTable } from './table';
import { CONSTANT_METHODS, LOCAL_DATE_METHODS, LOCAL_TIME_METHODS, MOMENT_METHODS } from './temporals';

const OBJECT_METHODS = methodTable<unknown>({ toString: toText, equals: javaEquals });

const METHODS: Readonly<Partial<Record<Kind, MethodTable>>> = {
  string: STRING_METHODS,
  constant: CONSTANT_METHODS,
  localDate: LOCAL_DATE_METHODS,
  localTime: LOCAL_TIME_METHODS,
  moment: MOMENT_METHODS,
  number: NUMBER_METHODS,
  boolean: BOOLEAN_METHODS,
  date: DATE_METHODS,
  list: COLLECTION_METHODS,
  set: COLLECTION_METHODS,
  bytes: COLLECTION_METHODS,
  map: MAP_METHODS,
  record: MAP_METHODS,
};

/** Calls the user's method, else Java's, else reads the property that a getter's name spells. */
export function callMethod(target: unknown, name: string, args: readonly unknown[]): unknown {
  const kind = kindOf(target);
  if (kind === 'null') throw new Fault(`${name}() was called on null. Test for null first.`);
  const isUsers = kind === 'record' || kind === 'bean';
  let result = isUsers ? callOwnMethod(target as object, name, args) : undefined;
  if (result === undefined) result = callJavaMethod(target, kind, name, args);
  if (result === undefined && isUsers && args.length === 0) result = readThroughGetter(target as object, name);
  if (result !== undefined) return result;
  const known = METHODS[kind]?.has(name) === true;
  const cause = known ? `with ${args.length} argument${args.length === 1 ? '' : 's'}.` : `here.${hint(kind, name)}`;
  throw new Fault(`${describe(target)} has no method ${name}() ${cause}`);
}

export function hint(kind: Kind, name: string): string {
  const advice: Partial<Record<Kind, string>> = {
    string: ' If it is an enum, a date or a decimal, declare its type in a shape or with @Params.',
    constant: " For an enum's own field, add it to the getters of the enum's shape.",
  };
  return didYouMean(name, METHODS[kind]?.keys() ?? []) || (advice[kind] ?? '');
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
  const isOldDate = target instanceof Moment && target.type.name.startsWith('java.sql.') && !name.startsWith('to');
  const table = isOldDate ? undefined : METHODS[kind];
  const method = table && findMethod(table, name, args.length);
  if (method) return method(target, ...args) ?? null;
  const universal = kind === 'opaque' ? undefined : findMethod(OBJECT_METHODS, name, args.length);
  if (universal) return universal(target, ...args);
  // What a box's class lacks may be a method of the value in it.
  if (target instanceof Box) return callJavaMethod(unbox(target), kindOf(unbox(target)), name, args);
  // A BigDecimal of no declared type is a string.
  const decimal = typeof target === 'string' && NUMBER_METHODS.has(name) ? Decimal.parse(target) : undefined;
  return decimal && callJavaMethod(decimal, 'number', name, args);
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
