import * as javaRuntime from '../../java';
import { identifier } from '../codegen';
import type { JavaClass } from '../java-reader/classes';
import {
  type Declaration,
  type Method,
  type TypeSyntax,
  nodesIn,
  type Node,
  type Statement,
} from '../java-reader/syntax';
import type { Bindings, Type } from '../java-reader/types';
import type { Value } from './code';
import type { Kind } from './known-types';
import type { Layouts } from './layouts';
import type { TranslationTarget } from './target';
import { typeText, type Side } from './type-text';
import type { Types } from './types';

/** What Java finds in a global. Here it is passed along, in a parameter of this name. */
export type Need = 'dbType' | 'json';

/** Something that a method does, itself or through another, and that some of its callers' values would not survive. */
export type Trait =
  | `erases${'Text' | 'Equality' | 'Bean'}`
  | `${'prints' | 'compares' | 'sizes'}Object`
  | 'changesCollection'
  | 'replacesException';

export interface MethodEffects {
  isAsync: boolean;
  readonly needs: Set<Need>;
  readonly traits: Set<Trait>;
}

export const noEffects = (): MethodEffects => ({ isAsync: false, needs: new Set(), traits: new Set() });

/** A method as its callers see it. */
export interface TranslatedSignature {
  readonly isAsync: boolean;
  readonly needs: readonly Need[];
  readonly traits?: ReadonlySet<Trait>;
  /** For each parameter, whether its type has null. */
  readonly takesNull: readonly boolean[];
  readonly givesNull: boolean;
  /** Its result is never null when it runs. */
  readonly isSure?: boolean;
}

/** The parts of the translator that call one another. */
export interface Walker {
  readonly types: Types;
  readonly host: TranslationTarget;
  readonly layouts: Layouts;
  expression(node: Node, scope: MethodContext, expected?: Type): Value;
  statements(statements: readonly Statement[], scope: MethodContext): string;
  /** Translates a method for the class that holds it, if need be. It fails where that method does. */
  signature(home: JavaClass, method: Method): TranslatedSignature;
  /** Reads a static field. */
  constant(owner: JavaClass, field: Declaration): Value;
  /** Reads an enum's field. */
  enumField(constant: Value, owner: JavaClass, field: Declaration): Value;
}

export interface MethodResult {
  readonly type: Type;
  readonly side: Side;
  /** The compiler must not see a null in it. */
  readonly isStrict: boolean;
  /** What each `return` gives. */
  readonly given: Value[];
}

const GLOBALS = 'Array Buffer Date Error Map Math Number Object RangeError Set String undefined'.split(' ');
const RESERVED = new Set([
  ...Object.keys(javaRuntime),
  ...GLOBALS,
  'self',
  'dbType',
  'json',
  'thrown',
  'rawSql',
  'notPorted',
]);

/** A Java variable's name here, where it must not hide an import. */
export const localName = (name: string): string => (RESERVED.has(name) ? `${name}_` : identifier(name));

/** A place in a method's body. */
export class MethodContext {
  /** `this`, unless the code is static or its class has no state. */
  self: Value | undefined;
  /** Inside `new SQL() {{ … }}`: the object that bare calls go to. */
  builder: Value | undefined;
  result: MethodResult | undefined;
  /** In a type handler: the type of its values, by which JSON is read and written. */
  handled: Type | undefined;
  /** Inside a switch expression: writes the statement that gives its value. */
  yields: ((value: Value) => string) | undefined;
  effects = noEffects();
  variables = new Map<string, Value>();
  /** The variables that are assigned after their declaration. */
  assigned: ReadonlySet<string> = new Set();
  /** The method sets properties, so one that was tested may have changed. */
  setsProperties = false;
  /** The code of what is known not to be null here. */
  facts: ReadonlySet<string> = new Set();
  readonly types: Types;

  /** `owner` is where the Java is written, and `home` the class that it runs in. */
  constructor(
    readonly walker: Walker,
    readonly owner: JavaClass,
    readonly home: JavaClass,
    readonly bindings: Bindings,
  ) {
    this.types = walker.types;
  }

  /** A scope inside this one. */
  inner(changes: Partial<MethodContext> = {}): MethodContext {
    const scope = new MethodContext(this.walker, this.owner, this.home, this.bindings);
    return Object.assign(scope, this, { variables: new Map(this.variables) }, changes);
  }

  knowing(facts: readonly string[]): MethodContext {
    return this.inner({ facts: new Set([...this.facts, ...facts]) });
  }

  /** Another class's code that runs as a part of this, such as a field's initializer. */
  within(owner: JavaClass, bindings: Bindings = new Map()): MethodContext {
    return Object.assign(new MethodContext(this.walker, owner, owner, bindings), { effects: this.effects });
  }

  value(node: Node, expected?: Type): Value {
    return this.walker.expression(node, this, expected);
  }

  type(syntax: TypeSyntax): Type {
    return this.types.resolve(syntax, this.owner, this.bindings);
  }

  kind({ type }: { readonly type: Type }): Kind {
    return this.types.kind(type);
  }

  text(type: Type, side: Side = 'out'): string {
    return typeText(type, side, this.types);
  }

  /** A name that no variable here has. */
  freeName(wish: string): string {
    let name = wish;
    for (let i = 2; this.variables.has(name); i++) name = `${wish}${i}`;
    return name;
  }

  /** Gives a value a Java name, so that code which is made up can refer to it. */
  hold(value: Value): Node {
    const name = this.freeName('#');
    this.variables.set(name, value);
    return { kind: 'name', name };
  }
}

export function noteAssignments(tree: unknown, scope: MethodContext): void {
  const nodes = nodesIn(tree);
  const targets = nodes.flatMap((node) => (node.kind === 'assign' || node.kind === 'step' ? [node.target] : []));
  const names = targets.flatMap((node) => (node.kind === 'name' ? [node.name] : []));
  scope.assigned = new Set([...names, ...names.map(localName)]);
  scope.setsProperties =
    targets.length > 0 || nodes.some((node) => node.kind === 'call' && node.name.startsWith('set'));
}
