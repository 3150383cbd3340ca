import { types as nodeTypes } from 'node:util';
import { getProperty, isInheritedName, setProperty } from '../../base/support/properties';
import { isObject, type Row } from '../../base/support/values';
import { defaultValue, trimValue } from '../../jvm/types/accessors';
import type { JavaType, Shape } from '../../jvm/types/java-type';
import { parsePath } from '../dynamic-sql/property-path';
import type { MappingEnvironment } from './mapping-environment';

/** Makes an object of `type`. Undefined where that is a plain object that the caller has to make. */
export function instantiate(
  type: JavaType | undefined,
  constructorArguments: readonly unknown[],
  { createObject }: MappingEnvironment,
): object | undefined {
  if (type?.kind !== 'bean' && type?.kind !== 'map') return undefined;
  const known = type.kind === 'bean' ? type.class : undefined;
  const made = createObject?.({ type: type.name, class: known, constructorArguments });
  const object = made ?? (known && (Reflect.construct(known, constructorArguments) as object));
  const defaults = type.kind === 'bean' ? type.shape?.defaults : undefined;
  if (!defaults || (!object && constructorArguments.length > 0)) return object;
  return fillDefaults(object ?? {}, Object.entries(defaults));
}

/** Gives each of these properties its default, unless it has a value. */
export function fillDefaults<T extends object>(object: T, defaults: readonly (readonly [string, unknown])[]): T {
  for (const [name, given] of defaults) {
    if (getProperty(object, name) === null) setProperty(object, name, defaultValue(given));
  }
  return object;
}

const PRIMITIVE = /^(boolean|byte|char|double|float|int|long|short)$/;

/** A property that a mapping writes, which may lie behind others, as `author.name` does. */
export class PropertyTarget {
  readonly name: string;
  /** Whether the property is the result object's own. */
  readonly isDirect: boolean;
  /** A map leaves a NULL out. */
  readonly keepsNull: boolean;
  /** What the shape says of the property's setter. */
  readonly isTrimmed: boolean;
  readonly setter: NonNullable<Shape['setters']>[string] | undefined;
  readonly #way: readonly { readonly name: string; readonly create: () => object }[];
  readonly #overwritesWithNull: boolean;

  constructor(ownerType: JavaType, property: string, isPath: boolean, environment: MappingEnvironment) {
    const { types, settings } = environment;
    const parsed = isPath ? parsePath(property) : [];
    const steps = parsed.length > 0 ? parsed : [{ name: property, indexed: false }];
    let holderType: JavaType | undefined = ownerType;
    this.#way = steps.slice(0, -1).map(({ name }, i) => {
      const type = (holderType = holderType?.kind === 'map' ? holderType : types.typeAt(holderType, [name]));
      const isList = steps[i + 1]!.indexed && /^\d+$/.test(steps[i + 1]!.name);
      return { name, create: () => (isList ? [] : (instantiate(type, [], environment) ?? {})) };
    });
    this.name = steps.at(-1)!.name;
    this.isDirect = steps.length === 1;
    const shape: Shape = (holderType?.kind === 'bean' && holderType.shape) || {};
    const { defaults = {}, setters = {}, trimmed = [], properties = {} } = shape;
    this.isTrimmed = trimmed.includes(this.name);
    this.setter = Object.hasOwn(setters, this.name) ? setters[this.name] : undefined;
    const isPrimitive = Object.hasOwn(defaults, this.name) && PRIMITIVE.test(properties[this.name] ?? '');
    this.#overwritesWithNull = settings.callSettersOnNulls && !isPrimitive;
    this.keepsNull = settings.callSettersOnNulls || holderType?.kind !== 'map';
  }

  /** The object that has the property, made if it is missing. */
  holderIn(object: object): object {
    let holder = object;
    for (const { name, create } of this.#way) {
      const found = getProperty(holder, name);
      const next = isObject(found) ? found : create();
      if (next !== found) setProperty(holder, name, next);
      holder = next;
    }
    return holder;
  }

  set(object: object, value: unknown): void {
    if (this.setter) this.setter(this.holderIn(object) as never, value as never);
    else setProperty(this.holderIn(object), this.name, this.isTrimmed ? trimValue(value) : value);
  }

  /** Makes nothing on the way, and leaves a class's default and its setters alone unless the setting says not to. */
  setNull(object: object): void {
    if (!this.keepsNull) return;
    const holder = this.#way.reduce<unknown>((at, { name }) => (isObject(at) ? getProperty(at, name) : null), object);
    if (!isObject(holder)) return;
    if (this.#overwritesWithNull) this.set(object, null);
    else if (isUnset(holder, this.name)) setProperty(holder, this.name, null);
  }

  /** The list or set that the property holds, made if it is missing. */
  collectionIn(object: object, kind: 'list' | 'set'): unknown[] | Set<unknown> {
    const holder = this.holderIn(object);
    const found = getProperty(holder, this.name);
    if (Array.isArray(found) || nodeTypes.isSet(found)) return found;
    const made = kind === 'set' ? new Set() : [];
    setProperty(holder, this.name, made);
    return made;
  }

  /** Sets the property, or adds to its collection. */
  attach(object: object, into: 'one' | 'list' | 'set', value: unknown): void {
    if (into === 'one') return this.set(object, value);
    const own = this.isDirect ? (object as Row)[this.name] : undefined;
    const collection = Array.isArray(own) ? own : this.collectionIn(object, into);
    if (Array.isArray(collection)) collection.push(value);
    else collection.add(value);
  }
}

function isUnset(holder: Row, name: string): boolean {
  return Object.hasOwn(holder, name) ? holder[name] === undefined : !(name in holder) || isInheritedName(name);
}
