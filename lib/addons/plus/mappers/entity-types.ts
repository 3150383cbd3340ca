import type { Class } from '../../../base/support/values';
import type { TypeReference } from '../../../jvm/types/java-type';

const entityTypes = new WeakMap<object, TypeReference>();

export function declareEntityType(type: object, entity: TypeReference): void {
  entityTypes.set(type, entity);
}

/** The entity that the nearest `BaseMapper(…)` above this class was given. */
export function entityTypeOf(type: Class): TypeReference | undefined {
  for (let level: object | null = type; level; level = Reflect.getPrototypeOf(level)) {
    if (entityTypes.has(level)) return entityTypes.get(level);
  }
  return undefined;
}
