/** A type whose names are resolved. */
export interface Type {
  /** A primitive, a type variable, or a binary name such as `shop.Order$Line`. */
  readonly name: string;
  readonly arguments: readonly Type[];
  readonly dimensions: number;
  /** For a type variable: what it is at least. */
  readonly bound?: Type;
}

/** What type variables stand for. */
export type Bindings = ReadonlyMap<string, Type>;

export const PRIMITIVES = new Set(['boolean', 'byte', 'char', 'double', 'float', 'int', 'long', 'short', 'void']);

export function named(name: string, ...typeArguments: Type[]): Type {
  return { name, arguments: typeArguments, dimensions: 0 };
}

export const OBJECT = named('java.lang.Object');

export function isPrimitive({ name, dimensions }: Pick<Type, 'name' | 'dimensions'>): boolean {
  return dimensions === 0 && PRIMITIVES.has(name);
}

/** As a shape spells it. With `erase`, a type variable gives way to its bound. */
export function spell(type: Type, erase = true): string {
  const brackets = '[]'.repeat(type.dimensions);
  if (type.bound && erase) return spell(type.bound) + brackets;
  const list = type.arguments.map((argument) => spell(argument, erase)).join(', ');
  return `${type.name}${list && `<${list}>`}${brackets}`;
}

/** The names of all the classes that a type mentions. */
export function namesIn(type: Type): string[] {
  return type.bound ? namesIn(type.bound) : [type.name, ...type.arguments.flatMap(namesIn)];
}

export const erased = (type: Type): Type => (type.bound ? { ...type.bound, dimensions: type.dimensions } : type);

/** What two methods share where one overrides the other. */
export const signatureKey = (name: string, parameters: readonly Type[]): string =>
  `${name}(${parameters.map((type) => spell({ ...erased(type), arguments: [] })).join()})`;
