import type { Problems } from '../../base/errors';
import { didYouMean } from '../../base/support/suggest';
import { isObject, type Class } from '../../base/support/values';
import { ACCESSOR_KEYS, readersOf } from '../../jvm/types/accessors';
import { builtInType, builtInTypeBySimpleName, simpleName } from '../../jvm/types/built-in-types';
import {
  classAliases,
  isCollectionType,
  type BeanType,
  type JavaType,
  type Shape,
  type TypeReference,
  type TypeStandIn,
} from '../../jvm/types/java-type';
import type { Aliases } from './aliases';

const SHAPE_KEYS = [
  'properties',
  'constructors',
  'open',
  'complete',
  'subclassProperties',
  'enum',
  'values',
  'table',
  'class',
  'alias',
  ...ACCESSOR_KEYS,
];

/** Turns the type names of mapper files and shapes into what is known about them. */
export class TypeRegistry {
  /** The user's result classes, by Java name. */
  readonly classes = new Map<string, Class>();
  readonly #resolved = new Map<TypeReference, JavaType>();
  /** The names of the classes that have a shape, by their prototypes. */
  readonly #shaped = new Map<unknown, string>();
  readonly #standIns: Readonly<Record<string, TypeStandIn>>;
  readonly #aliases: Aliases;
  readonly #aliasPackages: readonly string[];

  constructor(
    standIns: Readonly<Record<string, TypeStandIn>>,
    aliases: Aliases,
    aliasPackages: readonly string[],
    problems: Problems,
  ) {
    this.#standIns = standIns;
    this.#aliases = aliases;
    this.#aliasPackages = aliasPackages;
    for (const [name, standIn] of Object.entries(standIns)) {
      if (typeof standIn === 'string' || !isValidStandIn(name, standIn, problems)) continue;
      const shape = shapeOf(standIn);
      const alias = shape.alias ?? (shape.class && classAliases.get(shape.class));
      if (alias !== undefined) aliases.add(alias, aliases.resolve(name), problems);
      if (shape.class) this.classes.set(name, shape.class);
      if (shape.class && shape.properties && !this.#shaped.has(shape.class.prototype))
        this.#shaped.set(shape.class.prototype, name);
    }
  }

  /** Every shape that was given. */
  get shapes(): Shape[] {
    return Object.values(this.#standIns).flatMap((standIn) => (typeof standIn === 'string' ? [] : shapeOf(standIn)));
  }

  resolve(reference: TypeReference): JavaType {
    let type = this.#resolved.get(reference);
    if (!type) {
      // Stands in while the name is worked out, so that two names for each other end.
      if (typeof reference === 'string') this.#resolved.set(reference, unknownBean(reference));
      type = typeof reference === 'string' ? this.#named(reference.trim()) : this.#ofClass(reference);
      this.#resolved.set(reference, type);
    }
    return type;
  }

  /** The type of the nearest class with a shape that this object is an instance of. */
  typeOfInstance(value: object): JavaType | undefined {
    if (this.#shaped.size === 0) return undefined;
    for (let level = Reflect.getPrototypeOf(value); level && level !== Object.prototype;) {
      const name = this.#shaped.get(level);
      if (name !== undefined) return this.resolve(name);
      level = Reflect.getPrototypeOf(level);
    }
    return undefined;
  }

  /** A name that `resolve` takes for the same type. */
  nameOf(reference: TypeReference): string {
    return typeof reference === 'string' ? reference : this.resolve(reference).name;
  }

  /** The declared type of a property, where a shape gives it. */
  propertyType(owner: JavaType | undefined, property: string): JavaType | undefined {
    const properties = owner?.kind === 'bean' || owner?.kind === 'enum' ? owner.shape?.properties : undefined;
    return properties && Object.hasOwn(properties, property) ? this.resolve(properties[property]!) : undefined;
  }

  /** Follows properties; any step into a collection is to its element. */
  typeAt(owner: JavaType | undefined, path: readonly string[]): JavaType | undefined {
    return path.reduce((type, step) => (isCollectionType(type) ? type.element : this.propertyType(type, step)), owner);
  }

  #named(name: string): JavaType {
    const generic = /^([^<]+)<(.*)>$/s.exec(name);
    if (generic) {
      const [first, second] = typeArguments(generic[2]!).map((each) => (each ? this.resolve(each) : undefined));
      if (/^(java\.util\.)?Optional$/.test(generic[1]!)) return first ?? this.resolve('object');
      const raw = this.resolve(generic[1]!);
      if (raw.kind === 'map') return { ...raw, key: first, element: second };
      return isCollectionType(raw) && first ? { ...raw, element: first } : raw;
    }
    const javaName = this.#aliases.resolve(name);
    const builtIn = builtInType(javaName);
    if (builtIn && !Object.hasOwn(this.#standIns, name)) return builtIn;
    if (javaName.endsWith('[]')) return { kind: 'list', name: javaName, element: this.resolve(javaName.slice(0, -2)) };

    const key = this.#aliases.keyIn(this.#standIns, name);
    if (key === undefined) return builtInTypeBySimpleName(javaName) ?? this.#unknown(javaName);
    if (key !== name) return this.resolve(key);
    const standIn = this.#standIns[key]!;
    if (typeof standIn === 'string') return this.resolve(standIn);
    const shape = shapeOf(standIn);
    const readers = readersOf(shape, shape.enum);
    if (shape.enum)
      return { kind: 'enum', name: javaName, shape, readers, constants: shape.enum, values: shape.values };
    return { kind: 'bean', name: javaName, shape, class: shape.class, readers };
  }

  /** One object for all the spellings of a class, so that what is learnt about it is shared. */
  #unknown(javaName: string): JavaType {
    const packaged = this.#aliasPackages.some((name) => javaName.startsWith(`${name}.`));
    const isShort = packaged || !javaName.includes('.');
    const identity = `?${isShort ? simpleName(javaName).toLowerCase() : javaName.replaceAll('$', '.')}`;
    if (!this.#resolved.has(identity)) this.#resolved.set(identity, unknownBean(javaName));
    return this.#resolved.get(identity)!;
  }

  #ofClass(type: Class): JavaType {
    for (const [name, registered] of this.classes) if (registered === type) return this.resolve(name);
    const global: unknown = Reflect.get(globalThis, type.name);
    const builtIn = global === type ? builtInType(type.name === 'Number' ? 'double' : type.name) : undefined;
    if (builtIn) return builtIn;
    const name = classAliases.get(type) ?? type.name;
    if (!this.classes.has(name)) this.classes.set(name, type);
    return { kind: 'bean', name, shape: undefined, class: type };
  }
}

/** Splits `K, List<V>`. A wildcard stands for its bound, and is empty if it has none. */
function typeArguments(list: string): string[] {
  const found = [''];
  let depth = 0;
  for (const character of list) {
    depth += Number(character === '<') - Number(character === '>');
    if (character === ',' && depth === 0) found.push('');
    else found[found.length - 1] += character;
  }
  return found.map((argument) => argument.replace(/^\s*\?\s*(extends|super)?/, '').trim());
}

export function unknownBean(name: string): BeanType {
  return { kind: 'bean', name, shape: undefined, class: undefined };
}

function shapeOf(standIn: Shape | Class): Shape {
  return typeof standIn === 'function' ? { class: standIn } : isObject(standIn) ? standIn : {};
}

function isValidStandIn(name: string, standIn: unknown, problems: Problems): boolean {
  if (typeof standIn === 'function') return true;
  const complain = (message: string): false => (problems.error('invalid-option', `types["${name}"] ${message}`), false);
  if (!isObject(standIn)) return complain('must be a shape, a class or the name of a type.');
  const unknown = Object.keys(standIn).find((key) => !SHAPE_KEYS.includes(key));
  if (standIn.complete && (standIn.open || !standIn.properties))
    return complain("is complete, so it needs its properties and can't be open.");
  if (unknown === undefined) return true;
  return complain(`has no "${unknown}". A shape takes ${SHAPE_KEYS.join(', ')}.${didYouMean(unknown, SHAPE_KEYS)}`);
}
