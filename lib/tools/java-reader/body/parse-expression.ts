import type { ClassSyntax, TypeSyntax, Block, Local, Node, Switch } from '../syntax';
import { PRIMITIVES } from '../types';
import { isName, type Tokens } from './tokens';

/** Loosest first. */
const LEVELS = ['||', '&&', '|', '^', '&', '== !=', '< > <= >= instanceof', '<< >> >>>', '+ -', '* / %'].map((level) =>
  level.split(' '),
);

const ASSIGNMENT = /^([-+*/%&|^]|<<|>>>?)?=$/;
const LITERAL = /^(["']|\.?\d|(true|false|null)$)/;

/** Reads Java's expressions. Those that hold statements are left to a subclass. */
export abstract class ExpressionParser {
  constructor(protected readonly tokens: Tokens) {}

  protected abstract block(): Block;
  protected abstract switch(): Switch;
  protected abstract anonymousClass(parent: TypeSyntax): ClassSyntax;

  expression(): Node {
    const { tokens } = this;
    if (tokens.take('{')) return { kind: 'array', type: undefined, items: this.#items('}') };
    const parameters = this.#lambdaParameters();
    if (parameters)
      return { kind: 'lambda', parameters, body: tokens.peek() === '{' ? this.block() : this.expression() };
    const first = this.binary();
    const operator = this.#operator();
    if (ASSIGNMENT.test(operator)) {
      tokens.at += operator.startsWith('>>') ? operator.length - 1 : 1;
      return { kind: 'assign', target: first, operator: operator.slice(0, -1), value: this.expression() };
    }
    if (!tokens.take('?')) return first;
    const then = this.expression();
    tokens.expect(':');
    return { kind: 'conditional', test: first, then, otherwise: this.expression() };
  }

  protected binary(level = 0): Node {
    const { tokens } = this;
    const operators = LEVELS[level];
    if (!operators) return this.#unary();
    let left = this.binary(level + 1);
    for (let operator; operators.includes((operator = this.#operator()));) {
      tokens.at += operator.startsWith('>>') ? operator.length : 1;
      if (operator !== 'instanceof') left = { kind: 'binary', operator, left, right: this.binary(level + 1) };
      else left = { kind: operator, operand: left, ...this.pattern() };
    }
    return left;
  }

  protected type(): TypeSyntax {
    return this.tokens.type() ?? this.tokens.fail();
  }

  /** A type, perhaps with a variable or with a record's components. */
  protected pattern(): { type: TypeSyntax; name?: string; components?: Local[] } {
    const { tokens } = this;
    const type = this.type();
    if (!tokens.take('(')) return { type, ...(isName(tokens.peek()) && { name: tokens.next() }) };
    return { type, components: tokens.list(')', () => this.patternVariables()).flat() };
  }

  protected patternVariables(): Local[] {
    const { type, name = '_', components } = this.pattern();
    return components ?? [{ kind: 'local', type, name, value: undefined }];
  }

  #operator(): string {
    const { tokens } = this;
    let operator = tokens.peek();
    for (let i = 1; i < 3 && operator.endsWith('>') && operator[0] === '>' && tokens.peek(i)[0] === '>'; i++)
      operator += tokens.peek(i);
    return operator;
  }

  #items(close: string): Node[] {
    return this.tokens.list(close, () => this.expression());
  }

  #lambdaParameters(): string[] | undefined {
    const { tokens } = this;
    return tokens.attempt(() => {
      const names: string[] = [];
      if (tokens.take('(')) {
        for (let type; (type = tokens.type()); tokens.take(','))
          names.push(tokens.take('...') || isName(tokens.peek()) ? tokens.next() : type.name);
        if (!tokens.take(')')) return undefined;
      } else if (isName(tokens.peek())) names.push(tokens.next());
      return tokens.take('->') ? names : undefined;
    });
  }

  #unary(): Node {
    const { tokens } = this;
    const token = tokens.peek();
    if (/^[-+!~]$/.test(token)) return { kind: 'unary', operator: tokens.next(), operand: this.#unary() };
    if (token === '++' || token === '--') return step(tokens.next(), this.#unary(), false);
    const type = tokens.attempt(() => {
      const found = tokens.take('(') ? tokens.type() : undefined;
      while (found && tokens.take('&')) if (!tokens.type()) return undefined;
      if (!found || !tokens.take(')')) return undefined;
      const startsOperand = /^(?!instanceof$|!=$)[\p{L}\p{N}_$"'(!~]/u.test(tokens.peek());
      return startsOperand || PRIMITIVES.has(found.name) ? found : undefined;
    });
    if (!type) return this.#chain(this.#primary());
    const start = tokens.at;
    const isLambda = this.#lambdaParameters() !== undefined;
    tokens.at = start;
    return { kind: 'cast', type, operand: isLambda ? this.expression() : this.#unary() };
  }

  #primary(): Node {
    const { tokens } = this;
    const token = tokens.peek();
    if (LITERAL.test(token)) return { kind: 'literal', token: tokens.next() };
    if (token === 'switch') return this.switch();
    if (token === 'new') return this.#creation();
    if (tokens.take('(')) {
      const inner = this.expression();
      tokens.expect(')');
      return inner;
    }
    const special = tokens.attempt((): Node | undefined => {
      const type = tokens.type();
      if (type && tokens.peek() === '.' && tokens.peek(1) === 'class' && (tokens.at += 2))
        return { kind: 'class', type };
      // `Base.super.method()` means the same as `super.method()` where one parent has the method.
      if (type && tokens.peek() === '.' && tokens.peek(1) === 'super' && (tokens.at += 2)) return { kind: 'super' };
      if (type && tokens.peek() === '.' && tokens.peek(1) === 'this' && (tokens.at += 2))
        return { kind: 'this', of: type.name };
      const isType = type && (type.dimensions > 0 || type.arguments.length > 0);
      return isType && tokens.peek() === '::' ? { kind: 'class', type } : undefined;
    });
    if (special) return special;
    const name = token === 'this' || token === 'super' ? tokens.next() : tokens.name();
    if (tokens.peek() === '(') return this.#call(undefined, name, []);
    return name === 'this' || name === 'super' ? { kind: name } : { kind: 'name', name };
  }

  #chain(start: Node): Node {
    const { tokens } = this;
    for (let target = start; ;) {
      if (tokens.peek(1) === 'new' && tokens.take('.')) target = this.#creation(target);
      else if (tokens.take('.')) {
        const typeArguments = tokens.typeArguments() ?? [];
        const name = tokens.name();
        target = tokens.peek() === '(' ? this.#call(target, name, typeArguments) : { kind: 'field', target, name };
      } else if (tokens.take('[')) {
        target = { kind: 'index', target, index: this.expression() };
        tokens.expect(']');
      } else if (tokens.take('::')) {
        tokens.typeArguments();
        target = { kind: 'reference', target, name: tokens.next() };
      } else return /^(\+\+|--)$/.test(tokens.peek()) ? step(tokens.next(), target, true) : target;
    }
  }

  #call(target: Node | undefined, name: string, typeArguments: readonly TypeSyntax[]): Node {
    const first = this.tokens.at++ - 1;
    return {
      kind: 'call',
      target,
      name,
      typeArguments,
      arguments: this.#items(')'),
      span: this.tokens.spanFrom(first),
    };
  }

  #creation(outer?: Node): Node {
    const { tokens } = this;
    const first = tokens.at++;
    tokens.typeArguments();
    const type = this.type();
    const isDiamond = tokens.peek(-2) === '<' && tokens.peek(-1) === '>';
    if (type.dimensions > 0 && tokens.take('{')) return { kind: 'array', type, items: this.#items('}') };
    if (tokens.peek() === '[') {
      const lengths: Node[] = [];
      while (tokens.peek(1) !== ']' && tokens.take('[')) {
        lengths.push(this.expression());
        tokens.expect(']');
      }
      const [[length, ...innerLengths], dimensions] = [lengths, lengths.length + tokens.dimensions()];
      return {
        kind: 'array',
        type: { ...type, dimensions },
        items: [],
        length,
        ...(dimensions > 1 && { innerLengths }),
      };
    }
    tokens.expect('(');
    const made = { kind: 'new', type, isDiamond, arguments: this.#items(')'), ...(outer && { outer }) } as const;
    const span = tokens.spanFrom(first);
    if (tokens.peek() !== '{') return { ...made, span, initializer: undefined };
    const declared = this.anonymousClass(type);
    const { fields, methods, nested, blocks } = declared;
    return fields.length + methods.length + nested.length > 0 || blocks.length > 1
      ? { ...made, span, initializer: undefined, declared }
      : { ...made, span, initializer: blocks[0]?.tree().statements ?? [] };
  }
}

function step(token: string, target: Node, isPostfix: boolean): Node {
  return { kind: 'step', operator: token === '++' ? '+' : '-', target, isPostfix };
}
