import { types } from 'node:util';
import { defineValue } from './properties';

/** By entity: the property that shows a version which was never stored, and the version that it had before. */
const missed = new WeakMap<object, { readonly name: string; readonly before: unknown; readonly get: () => unknown }>();

/**
 * Java leaves an entity's version raised when its update finds no row, and a second update with it would pass for the
 * winner's. So the entity shows the raised version, and its updates check the earlier one until the property is set.
 * It takes a setter to tell that, since a version that is read again is often the very same number.
 * Gives false for an object that can't have one.
 */
export function showUnstored(entity: object, name: string, before: unknown): boolean {
  const property = types.isMap(entity) ? undefined : Reflect.getOwnPropertyDescriptor(entity, name);
  if (!property?.configurable) return false;
  if (isShowing(entity, name)) return true;
  if (!property.writable || !property.enumerable) return false;
  const get = (): unknown => property.value;
  missed.set(entity, { name, before, get });
  return Reflect.defineProperty(entity, name, {
    get,
    set(this: object, value: unknown) {
      defineValue(this, name, value);
    },
  });
}

/** The version that an update must check, if this property shows one that was never stored. */
export function versionBeforeMiss(entity: object, name: string | symbol): unknown {
  return isShowing(entity, name) ? missed.get(entity)!.before : undefined;
}

/** Gives the entity its earlier version, if it shows one that was never stored. */
export function takeBackUnstored(entity: object): void {
  const miss = missed.get(entity);
  if (miss && isShowing(entity, miss.name) && !Object.isSealed(entity)) defineValue(entity, miss.name, miss.before);
}

function isShowing(entity: object, name: string | symbol): boolean {
  const miss = missed.get(entity);
  return miss?.name === name && Reflect.getOwnPropertyDescriptor(entity, name)?.get === miss.get;
}
