import type { Block, Node } from './body/nodes';
import type { Excerpt } from './excerpt';

/** A stretch of a file, by its offsets and its first line. */
export interface Span {
  readonly start: number;
  readonly end: number;
  readonly line: number;
}

/** A type as the source spells it. */
export interface TypeSyntax {
  readonly name: string;
  readonly arguments: readonly TypeSyntax[];
  readonly dimensions: number;
}

/** An expression that stands in a declaration. */
export interface Expression {
  readonly kind: 'expression';
  readonly value: Node;
  /** Its source, without comments. */
  readonly code: Excerpt;
}

export type ElementValue =
  Expression | Annotation | { readonly kind: 'array'; readonly items: readonly ElementValue[] };

export interface Annotation {
  readonly kind: 'annotation';
  /** As written: simple, or with its package. */
  readonly name: string;
  /** Its full name, where the file's imports or the project's classes show it. `Classes` fills it in. */
  origin?: string | undefined;
  readonly elements: ReadonlyMap<string, ElementValue>;
  readonly line: number;
}

export interface Declaration {
  readonly name: string;
  readonly line: number;
  readonly modifiers: ReadonlySet<string>;
  readonly annotations: readonly Annotation[];
  /** The Javadoc's prose. */
  readonly comment: string | undefined;
}

export interface Variable extends Declaration {
  readonly type: TypeSyntax;
  readonly initializer?: Expression | undefined;
  /** It is a parameter that is written with `...`. */
  readonly isVariadic: boolean;
}

export interface EnumConstant {
  readonly name: string;
  readonly arguments: readonly Expression[];
  /** The class of its own methods, if it has any. */
  readonly declared: ClassSyntax | undefined;
}

export interface TypeParameter {
  readonly name: string;
  readonly bound: TypeSyntax | undefined;
}

export interface Constructor extends Declaration {
  readonly parameters: readonly Variable[];
  /** The source between its braces, without comments. An abstract method has none. */
  readonly body: Excerpt | undefined;
  /** Its body's tree, which is empty for an abstract method. It throws `BadSyntax` for a body that is not Java. */
  readonly tree: () => Block;
  /** All of it as it is written, but for its Javadoc. */
  readonly source: Excerpt;
}

export interface Method extends Constructor {
  readonly typeParameters: readonly TypeParameter[];
  readonly returns: TypeSyntax;
}

export type ClassKind = 'class' | 'interface' | 'enum' | 'record' | 'annotation';

export interface ClassSyntax extends Declaration {
  readonly kind: ClassKind;
  readonly typeParameters: readonly TypeParameter[];
  readonly superclass: TypeSyntax | undefined;
  readonly interfaces: readonly TypeSyntax[];
  /** A record's components come first. */
  readonly fields: readonly Variable[];
  readonly methods: readonly Method[];
  readonly constructors: readonly Constructor[];
  /** An enum's constants, by name and then in full. */
  readonly constants: readonly string[];
  readonly enumConstants: readonly EnumConstant[];
  /** Its initializer blocks, and a record's compact constructor. */
  readonly blocks: readonly Constructor[];
  /** It has a block that runs when the class is loaded, or an object is made. */
  readonly hasInitializerBlock: boolean;
  /** The blocks that run when an object is made. */
  readonly instanceBlocks: readonly Constructor[];
  readonly nested: readonly ClassSyntax[];
}

/** A file is not Java that can be read. */
export interface SyntaxFault {
  readonly line: number;
  readonly reason: string;
}

export function lastName(name: string): string {
  return name.slice(name.lastIndexOf('.') + 1);
}
