/** A type as the source spells it. */
export interface TypeSyntax {
  readonly name: string;
  readonly arguments: readonly TypeSyntax[];
  readonly dimensions: number;
}

/** A Java expression, as its tokens' texts. */
export interface Expression {
  readonly kind: 'expression';
  readonly tokens: readonly string[];
}

export type ElementValue =
  Expression | Annotation | { readonly kind: 'array'; readonly items: readonly ElementValue[] };

export interface Annotation {
  readonly kind: 'annotation';
  /** As written: simple, or with its package. */
  readonly name: string;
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
}

export interface TypeParameter {
  readonly name: string;
  readonly bound: TypeSyntax | undefined;
}

export interface Constructor extends Declaration {
  readonly parameters: readonly Variable[];
  /** The source between its braces, without comments. An abstract method has none. */
  readonly body: string | undefined;
}

export interface Method extends Constructor {
  readonly typeParameters: readonly TypeParameter[];
  readonly returns: TypeSyntax;
}

export type ClassKind = 'class' | 'interface' | 'enum' | 'record';

export interface ClassSyntax extends Declaration {
  readonly kind: ClassKind;
  readonly typeParameters: readonly TypeParameter[];
  readonly superclass: TypeSyntax | undefined;
  readonly interfaces: readonly TypeSyntax[];
  /** A record's components come first. */
  readonly fields: readonly Variable[];
  readonly methods: readonly Method[];
  readonly constructors: readonly Constructor[];
  readonly constants: readonly string[];
  /** What each of the constants gives to its constructor. */
  readonly constantArguments: readonly (readonly Expression[])[];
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

export function annotationOf(declaration: Declaration, ...names: string[]): Annotation | undefined {
  return declaration.annotations.find(({ name }) => names.includes(lastName(name)));
}
