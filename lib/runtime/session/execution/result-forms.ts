import { types } from 'node:util';
import { BindingError, TooManyResultsError } from '../../../base/errors';
import { didYouMean } from '../../../base/support/suggest';
import { isObject, isScalar } from '../../../base/support/values';
import { parsePath, readPath } from '../../../mapping/dynamic-sql/property-path';
import type { Statement } from '../../../mapping/mapper/statement';

/** Turns a select's objects into what its call gives. */
export type ResultForm<T> = (objects: unknown[], statement: Statement) => T;

export function asList<T>(objects: unknown[]): T[] {
  return objects as T[];
}

export function asOne<T>(objects: unknown[]): T | null {
  if (objects.length <= 1) return (objects[0] ?? null) as T | null;
  throw new TooManyResultsError(`selectOne found ${objects.length} rows. Use selectList, or narrow the select.`);
}

export function asMap<T, Key>(key: string): ResultForm<Map<Key, T>> {
  if (typeof key !== 'string' || key === '')
    throw new BindingError('selectMap takes the id, the parameter, and the name of the key property.');
  const steps = parsePath(key);
  return (objects, statement) => {
    if (objects.some((object) => object !== null && isScalar(object)))
      throw new BindingError(`The rows are single values, with no property "${key}" to be the key.`);
    checkKey(statement, objects, steps[0]?.name ?? key);
    return new Map(objects.map((object) => [readPath(object, steps) as Key, object as T]));
  };
}

/** A misspelt key would leave one row, under null. A map result leaves a NULL out, so there it proves nothing. */
function checkKey({ resultMaps }: Statement, objects: readonly unknown[], name: string): void {
  const first = objects.find(isObject);
  if (!first || objects.some((object) => types.isMap(object) || (isObject(object) && name in object))) return;
  if (resultMaps[0]?.type.kind !== 'bean') return;
  const names = Object.keys(first);
  const message = `The rows have no property "${name}" to be the key. They have: ${names.join(', ')}.`;
  throw new BindingError(message + didYouMean(name, names));
}
