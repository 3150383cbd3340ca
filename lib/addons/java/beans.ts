import { types } from 'node:util';
import { getProperty, setProperty } from '../../base/support/properties';
import { isCollection, isObject } from '../../base/support/values';
import { Refusal } from '../../jvm/faults';
import { defaultValue } from '../../jvm/types/accessors';
import { builtInType } from '../../jvm/types/built-in-types';
import type { ScalarKind } from '../../jvm/types/java-type';
import { required, type ClassOf, type Maybe } from './values';

const PRIMITIVE = /^_?(boolean|byte|char|double|float|int|long|short)$/;

const isText = (value: unknown): boolean => typeof value === 'string';
const isNumber = (value: unknown): boolean => typeof value === 'number' || typeof value === 'bigint';

const FITS: Partial<Record<ScalarKind, (value: unknown) => boolean>> = {
  integer: isNumber,
  long: (value) => isNumber(value) || /^-?\d+$/.test(String(value)),
  float: isNumber,
  boolean: (value) => typeof value === 'boolean',
  string: isText,
  char: isText,
  decimal: isText,
  date: isText,
  instant: types.isDate,
};

function convert(value: unknown, javaType: string, name: string): unknown {
  const type = builtInType(javaType.replace(/<.*/, ''));
  if (type?.kind !== 'scalar') {
    // An inner bean may be of another class, with fewer properties.
    const holdsBeans = (isCollection(value) ? [...value] : [value]).some(
      (each) => isObject(each) && !types.isDate(each),
    );
    if (!holdsBeans || type?.kind === 'map') return value;
  } else if (FITS[type.scalar]?.(value) !== false) return value;
  else if (type.scalar === 'string' && (Number.isInteger(value) || typeof value === 'bigint')) return String(value);
  throw new Refusal(`Java would convert "${name}" to ${javaType} as it copies. Copy this property by hand.`);
}

/** A property whose field has an initializer. Where the object lacks it, it is made and kept there. Null stays null. */
export function initialized<T extends object, K extends keyof T>(
  bean: T,
  name: K,
  make: () => T[K],
): T[K] & (NonNullable<unknown> | null) {
  if (bean[name] === undefined) bean[name] = make();
  return bean[name] ?? null!;
}

/**
 * A new object of a class, with those of the source's properties that the class has too, as MapStruct and `BeanUtil`
 * make one. It fails for a value that would need converting.
 */
export function copyAs<T>(source: unknown, shape: Maybe<ClassOf<T>>): T {
  const { properties, defaults = {} } = required(shape);
  if (!properties) throw new Refusal('The class to copy to has no shape.');
  const from = required(source) as object;
  const copy = {};
  for (const [name, javaType] of Object.entries(properties)) {
    const value = getProperty(from, name);
    // A null is copied over an initializer too, where the property can hold it.
    const isNull = (from as Record<string, unknown>)[name] === null && !PRIMITIVE.test(javaType);
    if (value !== null) setProperty(copy, name, convert(value, javaType, name));
    else if (!isNull && Object.hasOwn(defaults, name)) setProperty(copy, name, defaultValue(defaults[name]));
    else setProperty(copy, name, null);
  }
  return copy as T;
}
