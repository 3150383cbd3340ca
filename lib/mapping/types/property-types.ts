import type { TypeReference } from '../../jvm/types/java-type';

export type PropertyType =
  | TypeReference
  /** The type that this property has in the rows of the statement's mapper, maybe as a list's items. */
  | { readonly rowProperty: string; readonly isList: boolean }
  /** A scalar type that the value may well not have. */
  | { readonly presumed: string };

export type PropertyTypes = ReadonlyMap<string, PropertyType>;

const PROPERTY_TYPES = Symbol('propertyTypes');

/**
 * Has one object or Map say the Java types of the values that it holds, for values that no shape describes. The values
 * stay plain, and a statement that reads them gets their types. `types` may grow later. A copy of the holder needs a call
 * of its own.
 */
export function declarePropertyTypes<T extends object>(holder: T, types: PropertyTypes): T {
  return Object.defineProperty(holder, PROPERTY_TYPES, { value: types, configurable: true });
}

export function propertyTypesOf(holder: object): PropertyTypes | undefined {
  return (holder as { [PROPERTY_TYPES]?: PropertyTypes })[PROPERTY_TYPES];
}
