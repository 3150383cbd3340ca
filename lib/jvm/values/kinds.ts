import { types } from 'node:util';
import { describeValue, isPlainObject } from '../../base/support/values';
import { Char, Constant, Float, unbox, WholeDouble, WideInteger } from './boxes';
import { Decimal } from './decimal';
import { LocalDate, LocalTime, Moment } from './temporals';

/** A `record` is a plain object, which stands for both a Java Map and a bean. A `bean` is a class's instance. */
type ObjectKind = 'list' | 'set' | 'bytes' | 'map' | 'record' | 'date' | 'bean';
type BoxKind = 'char' | 'constant' | 'localDate' | 'localTime' | 'moment';
export type Kind = ObjectKind | BoxKind | 'null' | 'string' | 'number' | 'boolean' | 'opaque';

// util.types sees through realms but calls into C++, so it is asked once for each class.
const kindsByPrototype = new WeakMap<object, Kind>([
  [Map.prototype, 'map'],
  [Set.prototype, 'set'],
  [Date.prototype, 'date'],
  [Char.prototype, 'char'],
  [WholeDouble.prototype, 'number'],
  [Decimal.prototype, 'number'],
  [Float.prototype, 'number'],
  [WideInteger.prototype, 'number'],
  [Constant.prototype, 'constant'],
  [LocalDate.prototype, 'localDate'],
  [LocalTime.prototype, 'localTime'],
  [Moment.prototype, 'moment'],
]);

export function kindOf(value: unknown): Kind {
  if (typeof value === 'string') return 'string';
  if (typeof value === 'number' || typeof value === 'bigint') return 'number';
  if (typeof value === 'boolean') return 'boolean';
  if (value === null || value === undefined) return 'null';
  if (typeof value !== 'object') return 'opaque';
  if (Array.isArray(value)) return 'list';
  const prototype = Object.getPrototypeOf(value) as object | null;
  if (prototype === Object.prototype || prototype === null) return 'record';
  let kind = kindsByPrototype.get(prototype);
  if (kind === undefined) kindsByPrototype.set(prototype, (kind = classify(value)));
  return kind;
}

function classify(value: object): ObjectKind {
  if (types.isMap(value)) return 'map';
  if (types.isSet(value)) return 'set';
  if (types.isDate(value)) return 'date';
  if (types.isTypedArray(value)) return 'bytes';
  return isPlainObject(value) ? 'record' : 'bean';
}

export function isCollection(kind: Kind): boolean {
  return kind === 'list' || kind === 'set' || kind === 'bytes';
}

export function isMapping(kind: Kind): boolean {
  return kind === 'map' || kind === 'record';
}

/** Says what a value is without showing it. */
export function describe(value: unknown): string {
  if (value instanceof Char) return 'a char';
  if (value instanceof Constant) return 'an enum';
  if (value instanceof LocalDate || value instanceof LocalTime) return `a ${value.type.name}`;
  return kindOf(value) === 'number' ? 'a number' : describeValue(unbox(value));
}
