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

/** An expression of a method's body or a field's initializer. */
export type Node =
  | { readonly kind: 'literal'; readonly token: string }
  | { readonly kind: 'name'; readonly name: string }
  | { readonly kind: 'this' | 'super'; /** The class of `Outer.this`. */ readonly of?: string }
  | { readonly kind: 'class'; readonly type: TypeSyntax }
  | { readonly kind: 'field'; readonly target: Node; readonly name: string }
  | { readonly kind: 'index'; readonly target: Node; readonly index: Node }
  | {
      readonly kind: 'call';
      readonly target: Node | undefined;
      readonly name: string;
      readonly typeArguments: readonly TypeSyntax[];
      readonly arguments: readonly Node[];
      /** From its name on. */
      readonly span?: Span;
    }
  | {
      readonly kind: 'new';
      readonly type: TypeSyntax;
      /** It is written with `<>`. */
      readonly isDiamond: boolean;
      readonly arguments: readonly Node[];
      /** The statements of `new SQL() {{ … }}`. */
      readonly initializer: readonly Statement[] | undefined;
      /** An anonymous class that has more than such a block. */
      readonly declared?: ClassSyntax;
      /** The object of `outer.new Inner()`. */
      readonly outer?: Node;
      readonly span?: Span;
    }
  | {
      readonly kind: 'array';
      /** A bare `{ … }` takes the type of its variable. */
      readonly type: TypeSyntax | undefined;
      readonly items: readonly Node[];
      readonly length?: Node;
      /** The further lengths of `new int[2][3]`. */
      readonly innerLengths?: readonly Node[];
    }
  | { readonly kind: 'unary'; readonly operator: string; readonly operand: Node }
  | { readonly kind: 'step'; readonly operator: '+' | '-'; readonly target: Node; readonly isPostfix: boolean }
  | { readonly kind: 'binary'; readonly operator: string; readonly left: Node; readonly right: Node }
  | { readonly kind: 'assign'; readonly operator: string; readonly target: Node; readonly value: Node }
  | { readonly kind: 'conditional'; readonly test: Node; readonly then: Node; readonly otherwise: Node }
  | { readonly kind: 'cast'; readonly type: TypeSyntax; readonly operand: Node }
  | {
      readonly kind: 'instanceof';
      readonly operand: Node;
      readonly type: TypeSyntax;
      readonly name?: string;
      /** The variables of a record's pattern. */ readonly components?: readonly Local[];
    }
  | { readonly kind: 'lambda'; readonly parameters: readonly string[]; readonly body: Node | Block }
  | { readonly kind: 'reference'; readonly target: Node; readonly name: string }
  | Switch;

export interface Block {
  readonly kind: 'block';
  readonly statements: readonly Statement[];
}

export interface Switch {
  readonly kind: 'switch';
  readonly subject: Node;
  readonly cases: readonly SwitchCase[];
}

export interface SwitchCase {
  /** `default` has none. */
  readonly labels: readonly Node[];
  /** It is written with `->`, and so does not fall through. */
  readonly isRule: boolean;
  /** The variables of `case Circle circle`, and the test after its `when`. */
  readonly pattern?: { readonly variables: readonly Local[]; readonly guard: Node | undefined };
  readonly statements: readonly Statement[];
}

export interface Local {
  readonly kind: 'local';
  /** `var` has none. */
  readonly type: TypeSyntax | undefined;
  readonly name: string;
  readonly value: Node | undefined;
}

export type Statement =
  | Block
  | Local
  | Switch
  | { readonly kind: 'expression'; readonly value: Node }
  | { readonly kind: 'if'; readonly test: Node; readonly then: Block; readonly otherwise: Block | undefined }
  | { readonly kind: 'each'; readonly variable: Local; readonly items: Node; readonly body: Block }
  | {
      readonly kind: 'for';
      readonly start: readonly Statement[];
      readonly test: Node | undefined;
      readonly updates: readonly Node[];
      readonly body: Block;
    }
  | { readonly kind: 'while' | 'do'; readonly test: Node; readonly body: Block }
  | { readonly kind: 'return'; readonly value: Node | undefined }
  | { readonly kind: 'throw'; readonly value: Node }
  | { readonly kind: 'break' | 'continue'; readonly label?: string }
  | {
      readonly kind: 'try';
      readonly body: Block;
      readonly catches: readonly Catch[];
      readonly resources?: readonly Statement[];
      readonly finally?: Block;
    }
  | { readonly kind: 'synchronized'; readonly lock: Node; readonly body: Block }
  | { readonly kind: 'assert'; readonly test: Node; readonly message: Node | undefined }
  | { readonly kind: 'yield'; readonly value: Node }
  | { readonly kind: 'labeled'; readonly label: string; readonly body: Block }
  | { readonly kind: 'declaration'; readonly declared: ClassSyntax };

export interface Catch {
  /** The exceptions' names as they are written. */
  readonly types: readonly string[];
  readonly name: string;
  readonly body: Block;
}

export type NodeOf<Kind extends string> = (Node | Statement) & { readonly kind: Kind };

/** All the nodes and statements in a tree, outermost first, but for those of the classes that it declares. */
export function nodesIn(tree: unknown, found: (Node | Statement)[] = []): (Node | Statement)[] {
  if (typeof tree !== 'object' || tree === null) return found;
  if ('kind' in tree) found.push(tree as Node);
  for (const [key, child] of Object.entries(tree)) if (key !== 'declared') nodesIn(child, found);
  return found;
}

/** `a.b.c`, for a node that is only names. */
export function dottedName(node: Node): string | undefined {
  if (node.kind === 'name') return node.name;
  const start = node.kind === 'field' ? dottedName(node.target) : undefined;
  return start && node.kind === 'field' ? `${start}.${node.name}` : undefined;
}
