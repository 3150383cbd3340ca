import { types } from 'node:util';
import { isCollection, isPlainObject, isScalar } from '../../../base/support/values';
import { isCollectionType, type JavaType } from '../../../jvm/types/java-type';
import type { ExpressionContext } from '../../../mapping/expression';
import type { Entities } from './entities';
import type { Entity } from './entity';

/**
 * Visits each entity that a call was given: its parameter, or else its arguments and their items. An object is one by
 * its class or its declared type. An argument named `et` is the mapper's own entity unless it is declared otherwise.
 */
export function forEachEntity(
  call: ExpressionContext,
  entities: Entities,
  ofMapper: Entity | undefined,
  visit: (object: object, entity: Entity) => void,
): void {
  const parameter = call.lookup('_parameter') as object;
  if (isScalar(parameter)) return;
  const isMap = types.isMap(parameter);
  const whole = isMap ? undefined : entities.ofObject(parameter, call.typeOf('_parameter'));
  if (whole && !holdsArguments(parameter, whole)) return visit(parameter, whole);
  if (!isMap && !isPlainObject(parameter)) return;

  const seen = new Set<unknown>();
  const visitValue = (value: unknown, type: JavaType | undefined): void => {
    if (isScalar(value) || seen.has(value)) return;
    const entity = entities.ofObject(value as object, type);
    if (entity) visit(value as object, (seen.add(value), entity));
  };
  for (const [name, value] of isMap ? (parameter as Map<string, unknown>) : Object.entries(parameter)) {
    if (isScalar(value)) continue;
    const type = call.typeOf(name) ?? (name === 'et' ? ofMapper?.type : undefined);
    if (!isCollection(value)) visitValue(value, type);
    else for (const item of value) visitValue(item, isCollectionType(type) ? type.element : undefined);
  }
}

/** `parameterType` often names the entity where the parameter is `{ list: [...] }` or `{ et }`. */
function holdsArguments(parameter: object, { type }: Entity): boolean {
  let hasAny = false;
  for (const name in parameter) {
    if (Object.hasOwn(type.shape!.properties!, name)) return false;
    hasAny ||= !isScalar(Reflect.get(parameter, name));
  }
  return hasAny && isPlainObject(parameter);
}
