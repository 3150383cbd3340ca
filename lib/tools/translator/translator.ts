import { docComment, propertyKey, stringLiteral } from '../codegen';
import { valueOf } from '../java-reader/body/subset';
import { Unsupported } from '../java-reader/body/tokens';
import type { Classes, JavaClass } from '../java-reader/classes';
import type { Declaration, Method, Variable, Node, Statement } from '../java-reader/syntax';
import { isPrimitive, named, type Type } from '../java-reader/types';
import { fieldsOf } from './beans';
import { mark, present, runtime, type Value } from './code';
import { fit } from './convert';
import { enumField } from './enums';
import { expression } from './expressions';
import { Layouts, type Layout, type Named } from './layouts';
import { isLibraryClass, libraryHas } from './library';
import { translateMethod, type Translated } from './method';
import { noteAssignments, MethodContext, type TranslatedSignature, type Walker } from './method-context';
import { statements } from './statements';
import { filledOnce } from './static-blocks';
import type { TranslationTarget } from './target';
import { Types } from './types';

/** Translates a project's methods and constants as they are asked for, each once, with all that they call. */
export class Translator implements Walker {
  readonly types: Types;
  readonly layouts: Layouts;
  readonly #methods = new Map<Named, Translated>();
  /** The methods that are being translated, and what a call back to each assumes. */
  readonly #open = new Map<Named, { assumed: TranslatedSignature; isCalled: boolean }>();
  readonly #fields = new Map<Declaration, Value | Unsupported>();
  /** The code of each member of a helper object, by class and name. */
  readonly #members = new Map<string, string>();

  constructor(
    classes: Classes,
    readonly host: TranslationTarget,
  ) {
    this.types = new Types(classes, isLibraryClass, host);
    this.layouts = new Layouts(this.types, host, (type, name) => libraryHas(type, name, this.types));
  }

  expression(node: Node, scope: MethodContext, expected?: Type): Value {
    return expression(node, scope, expected);
  }

  statements(all: readonly Statement[], scope: MethodContext): string {
    return statements(all, scope);
  }

  /** A scope for code that stands in a class, outside its methods. */
  scopeIn(owner: JavaClass): MethodContext {
    return new MethodContext(this, owner, owner, this.types.line(this.layouts.typeOf(owner))[0]!.bindings);
  }

  /** The code of a member that translated code refers to. */
  member(javaName: string, name: string): string {
    return this.#members.get(`${javaName} ${name}`)!;
  }

  /** Adds a member that no Java method stands for. */
  define(home: JavaClass, name: string, code: string): void {
    this.#members.set(`${home.binaryName} ${name}`, `${name}${code}`);
  }

  signature(home: JavaClass, method: Method): TranslatedSignature {
    const layout = this.layouts.of(home, method);
    const placed = layout.methods.get(method)!;
    const open = this.#open.get(placed);
    if (open) {
      open.isCalled = true;
      return open.assumed;
    }
    const translated = this.method(layout, placed);
    if (translated.fault === undefined) return translated;
    // Only the innermost place is worth naming.
    const place = translated.fault.includes(', in ')
      ? ''
      : `, in ${placed.owner.path.join('.')}.${method.name} (${placed.owner.file.path}:${method.line})`;
    throw new Unsupported(translated.fault + place);
  }

  /** A method that is outside the subset has a `fault` and no body. */
  method(layout: Layout, placed: Named): Translated {
    const known = this.#methods.get(placed);
    if (known) return known;
    const { method, overrides, name } = placed;
    const above = overrides && this.layouts.ofClass(overrides[0]);
    const like = above && this.method(above, above.methods.get(overrides[1])!);
    const takesNull = method.parameters.map(() => false);
    const open = {
      assumed: {
        isAsync: false,
        needs: [],
        takesNull,
        givesNull: !isPrimitive(named(method.returns.name)),
      } as TranslatedSignature,
      isCalled: false,
    };
    this.#open.set(placed, open);
    const count = this.#methods.size;
    let translated = translateMethod(layout, placed, this, like);
    if (open.isCalled && (translated.isAsync || translated.needs.length > 0 || translated.fault !== undefined)) {
      // What was translated meanwhile assumed too little of this method.
      for (const each of [...this.#methods.keys()].slice(count)) this.#methods.delete(each);
      open.assumed = translated;
      if (translated.fault === undefined) translated = translateMethod(layout, placed, this, like);
    }
    this.#open.delete(placed);
    this.#methods.set(placed, translated);
    const { isAsync, head, body } = translated;
    if (layout === this.layouts.ofHelper(layout.home))
      this.#members.set(
        `${layout.home.binaryName} ${name}`,
        `${docComment(method.comment)}${isAsync ? 'async ' : ''}${name}${head} {\n${body}\n}`,
      );
    return translated;
  }

  constant(owner: JavaClass, declaration: Declaration): Value {
    const { name, initializer, modifiers, type: syntax, comment } = declaration as Variable;
    return this.#once(declaration, owner, () => {
      if (!initializer || !modifiers.has('final'))
        throw new Unsupported(`the static field ${owner.path.join('.')}.${name}, which can change`);
      const scope = this.scopeIn(owner);
      const [type, node] = [scope.type(syntax), valueOf(initializer)];
      noteAssignments(node, scope);
      const filled = filledOnce(owner, declaration as Variable, scope);
      const value = filled ?? scope.value(node, type);
      const isFilled =
        !filled &&
        /^(list|set|collection|map|array|bean|instance)$/.test(scope.types.kind(type)) &&
        !/\.(Pattern|Duration|SimpleDateFormat|YearMonth|Period)$/.test(type.name) &&
        (owner.syntax.hasInitializerBlock || startsEmpty(node) || /^\(?(\[\]|\{\}|new |Array<)/.test(value.code));
      if (isFilled || scope.effects.needs.size > 0)
        throw new Unsupported(`the static field ${owner.path.join('.')}.${name}, which other code may fill`);
      const code = mark('member', owner.binaryName, name);
      const add = (text: string): unknown =>
        this.#members.set(`${owner.binaryName} ${name}`, `${docComment(comment)}${propertyKey(name)}: ${text}`);
      const { constant } = value;
      if (constant !== undefined && scope.text(type) === typeof constant) {
        add(typeof constant === 'string' ? stringLiteral(constant) : String(constant));
        return { code, type, constant, isSure: true };
      }
      // Made at its first use, since the files that it needs may not have loaded yet.
      const absent = value.absent && 'null';
      add(
        `${runtime('once')}((): ${scope.text(type)}${absent ? ' | null' : ''} => ${fit(value, type, { side: 'out', takes: absent }, scope)})`,
      );
      return { code: `${code}()`, type, absent, isSure: value.isSure };
    });
  }

  enumField(constant: Value, owner: JavaClass, declaration: Declaration): Value {
    const read = this.#once(declaration, owner, () => {
      const scope = this.scopeIn(owner);
      const field = fieldsOf(named(owner.binaryName), scope).find(({ variable }) => variable === declaration)!;
      const { head, body, givesNull } = enumField(field, scope);
      const name = `${declaration.name}Of`;
      if (owner.syntax.methods.some((each) => each.name === name))
        throw new Unsupported(`the field ${declaration.name} beside a method ${name}`);
      this.#members.set(
        `${owner.binaryName} ${name}`,
        `${docComment(declaration.comment)}${name}${head} {\n${body}\n}`,
      );
      return {
        code: mark('member', owner.binaryName, name),
        type: field.type,
        absent: givesNull ? 'null' : undefined,
        isSure: !givesNull,
      };
    });
    return { ...read, code: `${read.code}(${present(constant)})` };
  }

  #once(field: Declaration, owner: JavaClass, translate: () => Value): Value {
    if (!this.#fields.has(field)) {
      this.#fields.set(field, new Unsupported(`${owner.path.join('.')}.${field.name}, which depends on itself`));
      try {
        this.#fields.set(field, translate());
      } catch (error) {
        if (!(error instanceof Unsupported)) throw error;
        this.#fields.set(field, error);
      }
    }
    const known = this.#fields.get(field)!;
    if (known instanceof Unsupported) throw known;
    return known;
  }
}

/** Such as `Sets.newHashSet()` and `new StringJoiner(",")`, which are made in order to be filled. */
function startsEmpty(node: Node): boolean {
  if (node.kind === 'new') return node.arguments.every(({ kind }) => kind === 'literal') && !node.initializer?.length;
  return node.kind === 'call' && node.arguments.length === 0 && /^(new\w+|getInstance)$/.test(node.name);
}
