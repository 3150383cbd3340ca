import type { Class } from '../../base/support/values';
import type { Accessors, PropertyReaders } from './accessors';
import type { Table } from './table';

/** What a Java class holds, for matching and converting columns exactly as Java does. */
export interface Shape extends Accessors {
  /** Java types by property name, such as `long` or `java.util.List<shop.Order>`. */
  readonly properties?: Readonly<Record<string, string>>;
  /** Each constructor's parameters, by property name. Absent, there is only the empty one. */
  readonly constructors?: readonly (readonly string[])[];
  /** The class has more properties than are listed, so other columns are kept. */
  readonly open?: boolean;
  /** The class has no other properties, so a statement that reads another name fails. `migrate` and `generate` write it. */
  readonly complete?: boolean;
  /** The names that its subclasses add, which a statement may read too. */
  readonly subclassProperties?: readonly string[];
  /** An enum's constants, in order. */
  readonly enum?: readonly string[];
  /** What each of an enum's constants is stored as, as with `@EnumValue`. It needs `batisjs/plus`. */
  readonly values?: readonly (string | number | boolean)[];
  /** Makes it an entity. It needs `batisjs/plus`. */
  readonly table?: Table;
  /** Results are instances of this class. */
  readonly class?: Class;
  /** As Java's `@Alias`. */
  readonly alias?: string;
}

/** A shape, a class, or the name of another type to treat it as, such as `'map'`. */
export type TypeStandIn = Shape | Class | string;

/** A Java name, an alias, or a class. */
export type TypeReference = string | Class;

export type ScalarKind =
  | 'integer'
  | 'long'
  | 'float'
  | 'decimal'
  | 'boolean'
  | 'string'
  | 'char'
  | 'bytes'
  | 'instant'
  | 'date'
  | 'time'
  | 'any';

export interface ScalarType {
  readonly kind: 'scalar';
  readonly name: string;
  readonly scalar: ScalarKind;
  /** It was only inferred, as from a `jdbcType`, so it never turns a value that may well be text into a number. */
  readonly presumed?: boolean;
  /** It is presumed, but a value of another kind altogether, such as a word for a number, would fail in Java. */
  readonly isChecked?: boolean;
}

export interface EnumType {
  readonly shape?: Shape;
  readonly readers?: PropertyReaders | undefined;
  readonly kind: 'enum';
  readonly name: string;
  readonly constants: readonly string[];
  readonly values?: Shape['values'] | undefined;
}

export interface CollectionType {
  readonly kind: 'list' | 'set';
  readonly name: string;
  readonly element: JavaType | undefined;
}

export interface MapType {
  readonly kind: 'map';
  readonly name: string;
  readonly key?: JavaType | undefined;
  /** The type of its values. */
  readonly element?: JavaType | undefined;
}

/** Any other class, of which little or nothing may be known. */
export interface BeanType {
  readonly kind: 'bean';
  readonly name: string;
  readonly shape: Shape | undefined;
  readonly class: Class | undefined;
  readonly readers?: PropertyReaders | undefined;
}

export type JavaType = ScalarType | EnumType | CollectionType | MapType | BeanType;

export function isCollectionType(type: JavaType | undefined): type is CollectionType {
  return type?.kind === 'list' || type?.kind === 'set';
}

/** What gives this property of a parameter, where its shape makes it more than plain data. */
export function readerOf(type: JavaType | undefined, name: string): ((holder: unknown) => unknown) | undefined {
  return type?.kind === 'bean' || type?.kind === 'enum' ? type.readers?.get(name) : undefined;
}

export function listType(element: JavaType | undefined): CollectionType {
  return { kind: 'list', name: 'java.util.List', element };
}

export function presumed(type: ScalarType, isChecked = false): ScalarType {
  return { ...type, presumed: true, isChecked };
}

/** Whether all of the type's properties are known. */
export function hasExactShape(type: JavaType | undefined): boolean {
  return type?.kind === 'bean' && type.shape?.properties !== undefined && type.shape.open !== true;
}

/** The aliases that `@Alias` gave to classes. */
export const classAliases = new WeakMap<Class, string>();
