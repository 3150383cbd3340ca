import { isObject } from '../../base/support/values';
import { scalarType } from '../../jvm/types/built-in-types';
import { isCollectionType, listType, presumed, type JavaType } from '../../jvm/types/java-type';
import { propertyTypesOf } from '../types/property-types';
import type { TypeRegistry } from '../types/type-registry';
import { COLLECTION_NAMES } from './named-arguments';
import type { PathStep } from './property-path';

/** The types that a statement and its caller declare for the parameter. */
export interface ParameterTypes {
  /** The statement's `parameterType`. Java does not hold a call to it, so it is trusted only where it fits. */
  readonly whole: JavaType | undefined;
  /** The type of a lone unnamed argument, which the parameter does have. */
  readonly argument?: JavaType | undefined;
  readonly byName: ReadonlyMap<string, JavaType>;
  /** The type of a property of the mapper's rows. */
  readonly ofRowProperty?: (name: string) => JavaType | undefined;
}

/** Says which Java type each value within one statement's parameter has. */
export class DeclaredTypes {
  /** The type of the parameter itself. */
  readonly whole: JavaType | undefined;
  readonly #list: JavaType | undefined;

  constructor(
    private readonly declared: ParameterTypes,
    /** The one name that the statement's `#{}` read, if there is only one. A `parameterType` may be that value's. */
    private readonly onlyName: string | undefined,
    private readonly registry: TypeRegistry,
    /** The SQL is plain text. There Java casts each value to a scalar `parameterType`, which it otherwise ignores. */
    isStatic = false,
  ) {
    const { whole, argument } = declared;
    // Mappers often say `parameterType="String"` of a Long, and the reverse.
    const isOftenWrong = whole?.kind === 'scalar' && ['string', 'integer', 'long'].includes(whole.scalar);
    const stated = isOftenWrong ? presumed(whole, isStatic) : whole;
    this.whole = saysMore(stated, argument) ? stated : argument;
    this.#list = this.whole && (isCollectionType(this.whole) ? this.whole : listType(this.whole));
  }

  /** What the declarations say of a property of the parameter. */
  ofName(name: string): JavaType | undefined {
    const { whole } = this;
    const type = this.declared.byName.get(name) ?? (isCollectionType(whole) ? undefined : this.#within(whole, name));
    if (type || !whole) return type;
    if (COLLECTION_NAMES.includes(name)) return whole.kind === 'map' && whole.element ? undefined : this.#list;
    return name === this.onlyName && (whole.kind === 'scalar' || whole.kind === 'enum') ? whole : undefined;
  }

  /** What the declarations alone say of a `#{}`. */
  at(steps: readonly PathStep[]): JavaType | undefined {
    return steps.slice(1).reduce((type, { name }) => this.#within(type, name), this.ofName(steps[0]!.name));
  }

  /** Whether the object carries the types of its own properties. */
  speaksForItself(holder: object): boolean {
    return propertyTypesOf(holder) !== undefined || this.registry.typeOfInstance(holder) !== undefined;
  }

  /** What the object itself says of a property, or else the shape of its class. */
  ofOwnMember(holder: object, name: string): JavaType | undefined {
    const own = propertyTypesOf(holder)?.get(name);
    if (own === undefined) return this.registry.propertyType(this.registry.typeOfInstance(holder), name);
    if (typeof own !== 'object') return this.registry.resolve(own);
    if ('presumed' in own) return presumedType(own.presumed);
    const type = this.declared.ofRowProperty?.(own.rowProperty);
    return type && own.isList ? listType(type) : type;
  }

  ofMember(holder: unknown, holderType: JavaType | undefined, name: string): JavaType | undefined {
    return (isObject(holder) ? this.ofOwnMember(holder, name) : undefined) ?? this.#within(holderType, name);
  }

  #within(type: JavaType | undefined, name: string): JavaType | undefined {
    if (type === undefined) return undefined;
    return isCollectionType(type) || type.kind === 'map' ? type.element : this.registry.propertyType(type, name);
  }
}

const presumedTypes = new Map<string, JavaType>();

function presumedType(name: string): JavaType {
  if (!presumedTypes.has(name)) presumedTypes.set(name, presumed(scalarType(name)));
  return presumedTypes.get(name)!;
}

/** Whether the statement's type tells more than the argument's, as a shape does beside `Object` or a raw `List`. */
function saysMore(stated: JavaType | undefined, argument: JavaType | undefined): boolean {
  if (!argument || !stated) return !argument;
  if (argument.kind === 'bean') return !argument.shape && stated.kind === 'bean';
  return argument.kind === 'scalar' ? argument.scalar === 'any' : argument.kind !== 'enum' && !argument.element;
}
