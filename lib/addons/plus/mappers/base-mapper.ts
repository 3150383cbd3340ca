import type { TypeReference } from '../../../jvm/types/java-type';
import { locate, refuse } from '../../../mapping/annotations/declarations';
import { EntityMapper } from './entity-mapper';
import { declareEntityType } from './entity-types';

/** A mapper with MyBatis-Plus's methods for one entity. */
export type BaseMapper<T> = EntityMapper<T>;

/**
 * The base class of a mapper for this entity: its name in the `types` option, or its class.
 *
 * @example
 * ```ts
 * @Mapper('shop.UserMapper')
 * class UserMapper extends BaseMapper<User>('shop.User') {}
 * const user = await factory.getMapper(UserMapper).selectById(1);
 * ```
 */
export function BaseMapper<T = Record<string, unknown>>(
  entity: string | (new (...args: never[]) => T),
): new () => EntityMapper<T>;
/**
 * The same, on a base class of your own that extends `EntityMapper`.
 *
 * @example
 * class ShopMapper<T> extends EntityMapper<T> {}
 * class UserMapper extends BaseMapper('shop.User', ShopMapper<User>) {}
 */
export function BaseMapper<M extends object>(entity: TypeReference, base: abstract new () => M): new () => M;
export function BaseMapper(entity: TypeReference, base: abstract new () => object = EntityMapper): new () => object {
  if (!entity || (typeof entity !== 'string' && typeof entity !== 'function'))
    refuse("BaseMapper takes an entity's name, as in BaseMapper('shop.User').", locate(BaseMapper));
  if (base !== EntityMapper && !(base?.prototype instanceof EntityMapper))
    refuse("BaseMapper's second argument must be a class that extends EntityMapper.", locate(BaseMapper));
  const type = class extends base {};
  declareEntityType(type, entity);
  return type;
}
