import type { TypeSyntax } from '../syntax';
import { PRIMITIVES } from '../types';
import type { Block, Node, Statement, Switch } from './nodes';
import { isName, Unsupported, type Tokens } from './tokens';

/** Loosest first. */
const LEVELS = ['||', '&&', '|', '^', '&', '== !=', '< > <= >= instanceof', '<< >> >>>', '+ -', '* / %'].map((level) =>
  level.split(' '),
);

const ASSIGNMENT = /^([-+*/%&|^]|<<)?=$/;
const LITERAL = /^(["']|\.?\d|(true|false|null)$)/;

/** Reads Java's expressions. Those that hold statements are left to a subclass. */
export abstract class ExpressionParser {
  constructor(protected readonly tokens: Tokens) {}

  protected abstract block(): Block;
  protected abstract switch(): Switch;

  expression(): Node {
    const { tokens } = this;
    if (tokens.take('{')) return { kind: 'array', type: undefined, items: this.#items('}') };
    const parameters = this.#lambdaParameters();
    if (parameters)
      return { kind: 'lambda', parameters, body: tokens.peek() === '{' ? this.block() : this.expression() };
    const first = this.binary();
    if (ASSIGNMENT.test(tokens.peek()))
      return { kind: 'assign', target: first, operator: tokens.next().slice(0, -1), value: this.expression() };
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
      else
        left = {
          kind: operator,
          operand: left,
          type: this.type(),
          ...(isName(tokens.peek()) && { name: tokens.next() }),
        };
    }
    return left;
  }

  protected type(): TypeSyntax {
    return this.tokens.type() ?? this.tokens.fail();
  }

  #operator(): string {
    const { tokens } = this;
    if (tokens.peek() !== '>' || tokens.peek(1) !== '>') return tokens.peek();
    return tokens.peek(2) === '>' ? '>>>' : '>>';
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
          names.push(isName(tokens.peek()) ? tokens.next() : type.name);
        if (!tokens.take(')')) return undefined;
      } else if (isName(tokens.peek())) names.push(tokens.next());
      return tokens.take('->') ? names : undefined;
    });
  }

  #unary(): Node {
    const { tokens } = this;
    const token = tokens.peek();
    if (/^[-+!~]$/.test(token)) return { kind: 'unary', operator: tokens.next(), operand: this.#unary() };
    if (token === '++' || token === '--') return step(tokens.next(), this.#unary());
    const type = tokens.attempt(() => {
      const found = tokens.take('(') ? tokens.type() : undefined;
      if (!found || !tokens.take(')')) return undefined;
      const startsOperand = /^(?!instanceof$|!=$)[\p{L}\p{N}_$"'(!~]/u.test(tokens.peek());
      return startsOperand || PRIMITIVES.has(found.name) ? found : undefined;
    });
    if (!type) return this.#chain(this.#primary());
    const isLambda = tokens.attempt(() => this.#lambdaParameters()) !== undefined;
    if (isLambda) throw new Unsupported('a cast of a lambda');
    return { kind: 'cast', type, operand: this.#unary() };
  }

  #primary(): Node {
    const { tokens } = this;
    const token = tokens.peek();
    if (LITERAL.test(token)) return { kind: 'literal', token: tokens.next() };
    if (token === 'switch') return this.switch();
    if (tokens.take('new')) return this.#creation();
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
      return type?.dimensions && tokens.peek() === '::' ? { kind: 'class', type } : undefined;
    });
    if (special) return special;
    const name = token === 'this' || token === 'super' ? tokens.next() : tokens.name();
    if (tokens.take('('))
      return { kind: 'call', target: undefined, name, typeArguments: [], arguments: this.#items(')') };
    return name === 'this' || name === 'super' ? { kind: name } : { kind: 'name', name };
  }

  #chain(start: Node): Node {
    const { tokens } = this;
    for (let target = start; ;) {
      if (tokens.take('.')) {
        const typeArguments = tokens.typeArguments() ?? [];
        const name = tokens.name();
        target = tokens.take('(')
          ? { kind: 'call', target, name, typeArguments, arguments: this.#items(')') }
          : { kind: 'field', target, name };
      } else if (tokens.take('[')) {
        target = { kind: 'index', target, index: this.expression() };
        tokens.expect(']');
      } else if (tokens.take('::')) target = { kind: 'reference', target, name: tokens.next() };
      else return /^(\+\+|--)$/.test(tokens.peek()) ? step(tokens.next(), target) : target;
    }
  }

  #creation(): Node {
    const { tokens } = this;
    const type = this.type();
    const isDiamond = tokens.peek(-2) === '<' && tokens.peek(-1) === '>';
    if (type.dimensions > 0 && tokens.take('{')) return { kind: 'array', type, items: this.#items('}') };
    if (tokens.take('[')) {
      const length = this.expression();
      tokens.expect(']');
      if (tokens.peek() === '[') throw new Unsupported('a new array of arrays');
      return { kind: 'array', type: { ...type, dimensions: 1 }, items: [], length };
    }
    tokens.expect('(');
    const values = this.#items(')');
    let initializer: readonly Statement[] | undefined;
    if (tokens.take('{')) {
      initializer = tokens.peek() === '{' ? this.block().statements : [];
      if (!tokens.take('}')) throw new Unsupported('an anonymous class');
    }
    return { kind: 'new', type, isDiamond, arguments: values, initializer };
  }
}

function step(token: string, target: Node): Node {
  return { kind: 'step', operator: token === '++' ? '+' : '-', target };
}
