import type { Class } from '../../base/support/values';
import { classAliases } from '../../jvm/types/java-type';
import { checkKeys, locate, ownDeclarationOf, refuse } from './declarations';
import type { MapperClassDecorator } from './field-types';
import type { CacheNamespaceSpec } from './specs';

/**
 * Makes the class a mapper. XML of the same namespace belongs to it.
 *
 * @example
 * ```ts
 * @Mapper('shop.UserMapper')
 * class UserMapper {
 *   search!: (filter: { name: string }) => Promise<User[]>; // The XML's <select id="search">
 * }
 * ```
 */
export function Mapper(namespace: string): MapperClassDecorator {
  const location = locate(Mapper);
  if (typeof namespace !== 'string' || namespace === '')
    refuse("@Mapper takes a namespace, as in @Mapper('shop.UserMapper').", location);
  return (type) => void (ownDeclarationOf(type as Class).mapper = { namespace, location });
}

/**
 * Gives the mapper a second-level cache, as `<cache>` does.
 *
 * @example
 * ```ts
 * @Mapper('shop.CountryMapper')
 * @CacheNamespace({ size: 300 })
 * class CountryMapper {}
 * ```
 */
export function CacheNamespace(spec: CacheNamespaceSpec = {}): MapperClassDecorator {
  checkKeys(
    '@CacheNamespace',
    spec,
    'implementation eviction flushInterval size readWrite blocking properties',
    locate(CacheNamespace),
  );
  return (type) => void (ownDeclarationOf(type as Class).cache = spec);
}

/** Shares the cache of a namespace or a mapper class. Give a function for a class that is not defined yet. */
export function CacheNamespaceRef(owner: string | Class | (() => Class)): MapperClassDecorator {
  return (type) => void (ownDeclarationOf(type as Class).cacheRef = owner);
}

/** The name by which mappers know a result class that the `types` option lists. */
export function Alias(alias: string): MapperClassDecorator {
  return (type) => void classAliases.set(type as Class, alias);
}

type FieldDecorator = (target: never, key: never, descriptor: never) => void;
type FieldDecorators = FieldDecorator | readonly FieldDecorator[];

/**
 * Declares a mapper class with no decorator syntax. Extend the result to add ordinary methods.
 *
 * @example
 * const CountMapper = defineMapper(Mapper('shop.CountMapper'), {
 *   users: [SelectOne('select count(*) from users'), ResultType('long')],
 * });
 */
export function defineMapper<Name extends string, Base extends object = object>(
  classDecorators: MapperClassDecorator | readonly MapperClassDecorator[],
  methods: Readonly<Record<Name, FieldDecorators>>,
  base?: new () => Base,
): new () => Base & Record<Name, (...args: unknown[]) => Promise<unknown>> {
  const type = base ? class extends (base as new () => object) {} : class {};
  decorate(type, classDecorators, methods);
  return type as ReturnType<typeof defineMapper<Name, Base>>;
}

/**
 * Applies decorators to a class and its members, for tools that can't compile decorator syntax.
 *
 * @example
 * class UserMapper { declare find: (id: number) => Promise<User | null>; }
 * decorate(UserMapper, Mapper('shop.UserMapper'), { find: Returns('one') });
 */
export function decorate(
  type: abstract new () => object,
  classDecorators: MapperClassDecorator | readonly MapperClassDecorator[],
  members: Readonly<Record<string, FieldDecorators>> = {},
): void {
  const prototype = type.prototype as object;
  // Decorators apply from the last to the first.
  for (const [name, decorators] of Object.entries(members)) {
    const method = Reflect.getOwnPropertyDescriptor(prototype, name);
    for (const each of [decorators].flat().reverse()) Reflect.apply(each, undefined, [prototype, name, method]);
    if (method) Reflect.defineProperty(prototype, name, method);
  }
  for (const each of [classDecorators].flat()) each(type);
}
