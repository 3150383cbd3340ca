import { StatementParser } from './body/parse';
import { isName, Tokens } from './body/tokens';
import { Excerpt } from './excerpt';
import { javadocBefore } from './javadoc';
import type {
  Annotation,
  ClassKind,
  ClassSyntax,
  Constructor,
  Declaration,
  ElementValue,
  EnumConstant,
  Expression,
  Span,
  TypeParameter,
  TypeSyntax,
  Variable,
  Block,
} from './syntax';

const MODIFIERS = new Set(
  'abstract default final native private protected public sealed static strictfp synchronized transient volatile'.split(
    ' ',
  ),
);

/** What stands before a declaration's type or keyword. `first` is the place of its first token. */
type Head = Omit<Declaration, 'name' | 'line'> & { readonly first: number };

/** A class whose members are still being read. */
type OpenClass = {
  -readonly [Key in keyof ClassSyntax]: ClassSyntax[Key] extends readonly (infer Item)[] ? Item[] : ClassSyntax[Key];
};

/** Reads Java's declarations, and so all of Java. A method's body is read when it is first asked for. */
export class Parser extends StatementParser {
  /** Reads `package a.b;` if that stands here. */
  packageName(): string {
    const { tokens } = this;
    if (!tokens.attempt(() => (this.#head() && tokens.take('package')) || undefined)) return '';
    return tokens.dottedName();
  }

  imports(): { name: string; isStatic: boolean }[] {
    const { tokens } = this;
    const imports = [];
    for (;;) {
      if (tokens.take(';')) continue;
      if (!tokens.take('import')) return imports;
      const isStatic = tokens.take('static');
      const isModule = tokens.peek() === 'module' && isName(tokens.peek(1)) && tokens.take('module');
      const name = tokens.dottedName() + (tokens.take('.') ? `.${tokens.next()}` : '');
      if (!isModule) imports.push({ name, isStatic });
    }
  }

  /** Adds each class to `found` as it starts, so that those before a fault are known. */
  classes(found: ClassSyntax[]): void {
    const { tokens } = this;
    while (tokens.peek() !== '') {
      if (tokens.take(';') || this.#class(this.#head(), found)) continue;
      tokens.fail(/^[)}]$/.test(tokens.peek()) ? `this ${tokens.peek()} has nothing to close` : undefined);
    }
  }

  protected override localClass(): ClassSyntax | undefined {
    return this.tokens.attempt(() => this.#class(this.#head(), []));
  }

  protected override anonymousClass(parent: TypeSyntax): ClassSyntax {
    const { line } = this.tokens.spanFrom(this.tokens.at);
    const declaration = { name: '', line, modifiers: new Set<string>(), annotations: [], comment: undefined };
    return this.#members({ ...emptyClass(declaration, 'class'), superclass: parent });
  }

  #head(): Head {
    const { tokens } = this;
    const [first, modifiers, annotations] = [tokens.at, new Set<string>(), [] as Annotation[]];
    for (;;) {
      if (tokens.peek() === '@' && tokens.peek(1) !== 'interface') annotations.push(this.#annotation());
      else if (MODIFIERS.has(tokens.peek())) modifiers.add(tokens.next());
      else if (tokens.peek() === 'non' && tokens.peek(2) === 'sealed') tokens.at += 3;
      else break;
    }
    return { first, modifiers, annotations, comment: javadocBefore(tokens.source, tokens.spanFrom(first).start) };
  }

  #named({ modifiers, annotations, comment }: Head, name?: string): Declaration {
    const { line } = this.tokens.spanFrom(this.tokens.at);
    return { name: name ?? this.tokens.name(), line, modifiers, annotations, comment };
  }

  #annotation(): Annotation {
    const { tokens } = this;
    const { line } = tokens.spanFrom(tokens.at++);
    const name = tokens.dottedName();
    const element = (): [string, ElementValue] => {
      const key = tokens.peek(1) === '=' ? tokens.peek() : undefined;
      if (key) tokens.at += 2;
      return [key ?? 'value', this.#elementValue()];
    };
    return { kind: 'annotation', name, line, elements: new Map(tokens.take('(') ? tokens.list(')', element) : []) };
  }

  #elementValue(): ElementValue {
    const { tokens } = this;
    if (tokens.peek() === '@') return this.#annotation();
    if (!tokens.take('{')) return this.#written();
    tokens.take(',');
    return { kind: 'array', items: tokens.list('}', () => this.#elementValue()) };
  }

  #written(): Expression {
    const first = this.tokens.at;
    return { kind: 'expression', value: this.expression(), code: new Excerpt(this.tokens.codeFrom(first)) };
  }

  #kind(): ClassKind | undefined {
    const { tokens } = this;
    const word = tokens.peek();
    if (word === '@' && (tokens.at += 2)) return 'annotation';
    const isRecord = word === 'record' && isName(tokens.peek(1)) && /^[(<]$/.test(tokens.peek(2));
    return isRecord || word === 'class' || word === 'interface' || word === 'enum'
      ? (tokens.next() as ClassKind)
      : undefined;
  }

  #class(head: Head, siblings: ClassSyntax[]): ClassSyntax | undefined {
    const { tokens } = this;
    const kind = this.#kind();
    if (!kind) return undefined;
    const made = emptyClass(this.#named(head), kind);
    siblings.push(made);
    made.typeParameters = this.#typeParameters();
    if (kind === 'record') made.fields = this.#parameters();
    if (kind === 'class' && tokens.take('extends')) made.superclass = this.type();
    if (tokens.take('extends') || tokens.take('implements')) made.interfaces = this.#types(',');
    if (tokens.take('permits')) this.#types(',');
    return this.#members(made);
  }

  #types(separator: string): TypeSyntax[] {
    const types = [this.type()];
    while (this.tokens.take(separator)) types.push(this.type());
    return types;
  }

  #typeParameters(): TypeParameter[] {
    const { tokens } = this;
    if (!tokens.take('<')) return [];
    return tokens.list('>', () => ({
      name: this.type().name,
      bound: tokens.take('extends') ? this.#types('&')[0] : undefined,
    }));
  }

  #members(made: OpenClass): ClassSyntax {
    const { tokens } = this;
    const open = tokens.at;
    tokens.expect('{');
    while (made.kind === 'enum' && tokens.peek() !== '}' && !tokens.take(';')) {
      if (!tokens.take(',')) made.enumConstants.push(this.#enumConstant(made.name));
    }
    made.constants = made.enumConstants.map(({ name }) => name);
    while (!tokens.take('}')) {
      if (tokens.peek() === '') {
        tokens.at = open;
        tokens.fail('this { is never closed');
      }
      if (!tokens.take(';')) this.#member(made);
    }
    made.hasInitializerBlock = made.blocks.length > 0;
    made.instanceBlocks = made.kind === 'record' ? [] : made.blocks.filter(({ modifiers }) => !modifiers.has('static'));
    return made;
  }

  #enumConstant(owner: string): EnumConstant {
    const { tokens } = this;
    const { name } = this.#named(this.#head());
    const values = tokens.take('(') ? tokens.list(')', () => this.#written()) : [];
    const declared =
      tokens.peek() === '{' ? this.anonymousClass({ name: owner, arguments: [], dimensions: 0 }) : undefined;
    return { name, arguments: values, declared };
  }

  #member(owner: OpenClass): void {
    const { tokens } = this;
    const head = this.#head();
    if (this.#class(head, owner.nested)) return;
    if (owner.kind === 'record' && tokens.peek() === owner.name && tokens.peek(1) === '{') tokens.at++;
    if (tokens.peek() === '{') return void owner.blocks.push(this.#callable(head, this.#named(head, ''), []));
    const typeParameters = this.#typeParameters();
    if (tokens.peek(1) === '(')
      return void owner.constructors.push(this.#callable(head, this.#named(head), this.#parameters()));
    const type = this.type();
    if (tokens.peek(1) === '(') {
      const [declaration, parameters, returns] = [this.#named(head), this.#parameters(), this.#withBrackets(type)];
      return void owner.methods.push({ ...this.#callable(head, declaration, parameters), typeParameters, returns });
    }
    const isConstant = owner.kind === 'interface' || owner.kind === 'annotation';
    const modifiers = isConstant ? new Set(['static', 'final']) : head.modifiers;
    do {
      const field = { ...this.#named(head), modifiers, type: this.#withBrackets(type), isVariadic: false };
      owner.fields.push({ ...field, initializer: tokens.take('=') ? this.#written() : undefined });
    } while (tokens.take(','));
    tokens.expect(';');
  }

  /** Brackets may stand after the name too, as in `int ids[]`. */
  #withBrackets(type: TypeSyntax, more = 0): TypeSyntax {
    return { ...type, dimensions: type.dimensions + this.tokens.dimensions() + more };
  }

  #parameters(): Variable[] {
    const { tokens } = this;
    tokens.expect('(');
    const parameter = (): Variable[] => {
      const [head, type] = [this.#head(), this.type()];
      tokens.skipModifiers();
      // `Shop this` only gives annotations a place.
      if (tokens.take('this')) return [];
      const isVariadic = tokens.take('...');
      return [{ ...this.#named(head), type: this.#withBrackets(type, Number(isVariadic)), isVariadic }];
    };
    return tokens.list(')', parameter).flat();
  }

  #callable({ first }: Head, declaration: Declaration, parameters: readonly Variable[]): Constructor {
    const { tokens } = this;
    if (tokens.take('throws')) this.#types(',');
    if (tokens.take('default')) this.#elementValue();
    const open = tokens.at;
    if (tokens.peek() === '{') tokens.skipBrackets();
    else tokens.expect(';');
    const span = tokens.peek(-1) === '}' ? tokens.spanFrom(open) : undefined;
    const body = span && new Excerpt(tokens.code.slice(span.start + 1, span.end - 1));
    const source = new Excerpt(withoutIndent(tokens.source, tokens.spanFrom(first)));
    return { ...declaration, parameters, body, source, tree: readOnce(tokens.code, span) };
  }
}

function readOnce(code: string, span: Span | undefined): () => Block {
  let block: Block | undefined;
  return () => (block ??= span ? new Parser(new Tokens(code, span)).block() : { kind: 'block', statements: [] });
}

function withoutIndent(source: string, { start, end }: Span): string {
  const indent = /^[ \t]*/.exec(source.slice(source.lastIndexOf('\n', start) + 1, start))![0];
  return source.slice(start, end).replaceAll(`\n${indent}`, '\n');
}

function emptyClass(declaration: Declaration, kind: ClassKind): OpenClass {
  const members = { fields: [], methods: [], constructors: [], constants: [], enumConstants: [], nested: [] };
  const blocks = { blocks: [], hasInitializerBlock: false, instanceBlocks: [] };
  return {
    ...declaration,
    annotations: [...declaration.annotations],
    kind,
    typeParameters: [],
    superclass: undefined,
    interfaces: [],
    ...members,
    ...blocks,
  };
}
