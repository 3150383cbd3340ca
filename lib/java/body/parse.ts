import type { Block, Catch, Local, Node, Statement, Switch, SwitchCase } from './nodes';
import { ExpressionParser } from './parse-expression';
import { isName, Tokens, Unsupported } from './tokens';

/** The statements between a method's braces. */
export function parseBody(code: string): Block {
  return new BodyParser(new Tokens(`{${code}}`)).block();
}

export function parseExpression(code: string): Node {
  const tokens = new Tokens(code);
  const node = new BodyParser(tokens).expression();
  return tokens.peek() === '' ? node : tokens.fail();
}

const REFUSED: Readonly<Record<string, string>> = {
  synchronized: 'a synchronized block',
  assert: 'an assert statement',
  yield: 'a yield statement',
  class: 'a local class',
  finally: 'a finally block',
};

class BodyParser extends ExpressionParser {
  override block(): Block {
    this.tokens.expect('{');
    const statements = this.#statementsUpTo('}');
    this.tokens.expect('}');
    return { kind: 'block', statements };
  }

  protected override switch(): Switch {
    const { tokens } = this;
    tokens.expect('switch');
    const subject = this.#condition();
    const cases: SwitchCase[] = [];
    tokens.expect('{');
    while (!tokens.take('}')) {
      const labels: Node[] = [];
      if (!tokens.take('default')) {
        tokens.expect('case');
        do labels.push(this.binary());
        while (tokens.take(','));
      }
      const isRule = tokens.take('->');
      if (!isRule) tokens.expect(':');
      const statements = isRule ? this.#body().statements : this.#statementsUpTo('case', 'default', '}');
      cases.push({ labels, isRule, statements });
    }
    return { kind: 'switch', subject, cases };
  }

  #statementsUpTo(...ends: string[]): Statement[] {
    const statements: Statement[] = [];
    while (!ends.includes(this.tokens.peek())) statements.push(...this.#statement());
    return statements;
  }

  /** A declaration of several variables is several statements, and `;` is none. */
  #statement(): Statement[] {
    const { tokens } = this;
    const word = tokens.peek();
    if (Object.hasOwn(REFUSED, word)) throw new Unsupported(REFUSED[word]);
    if (word === '{') return [this.block()];
    if (word === 'switch') return [this.switch()];
    if (tokens.take('for')) return [this.#for()];
    if (tokens.take('try')) return [this.#try()];
    if (tokens.take('while')) return [{ kind: 'while', test: this.#condition(), body: this.#body() }];
    if (tokens.take('if')) {
      const [test, then] = [this.#condition(), this.#body()];
      return [{ kind: 'if', test, then, otherwise: tokens.take('else') ? this.#body() : undefined }];
    }
    const statements = this.#simple();
    tokens.expect(';');
    return statements;
  }

  /** What a semicolon ends. */
  #simple(): Statement[] {
    const { tokens } = this;
    const word = tokens.peek();
    if (word === ';') return [];
    if ((word === 'break' || word === 'continue') && tokens.next()) return [{ kind: word }];
    if (tokens.take('throw')) return [{ kind: 'throw', value: this.expression() }];
    if (tokens.take('return'))
      return [{ kind: 'return', value: tokens.peek() === ';' ? undefined : this.expression() }];
    if (tokens.take('do')) {
      const body = this.#body();
      tokens.expect('while');
      return [{ kind: 'do', body, test: this.#condition() }];
    }
    return this.#locals() ?? [{ kind: 'expression', value: this.expression() }];
  }

  #locals(): Local[] | undefined {
    const { tokens } = this;
    tokens.skipModifiers();
    const type = tokens.attempt(() => {
      const found = tokens.type();
      return isName(tokens.peek()) ? found : undefined;
    });
    if (!type) return undefined;
    const locals: Local[] = [];
    do {
      const [name, value] = [tokens.name(), tokens.take('=') ? this.expression() : undefined];
      locals.push({ kind: 'local', type: type.name === 'var' ? undefined : type, name, value });
    } while (tokens.take(','));
    return locals;
  }

  #condition(): Node {
    this.tokens.expect('(');
    const test = this.expression();
    this.tokens.expect(')');
    return test;
  }

  #body(): Block {
    return this.tokens.peek() === '{' ? this.block() : { kind: 'block', statements: this.#statement() };
  }

  #for(): Statement {
    const { tokens } = this;
    tokens.expect('(');
    const start = this.#simple();
    if (start[0]?.kind === 'local' && tokens.take(':')) {
      const items = this.expression();
      tokens.expect(')');
      return { kind: 'each', variable: start[0], items, body: this.#body() };
    }
    tokens.expect(';');
    const test = tokens.peek() === ';' ? undefined : this.expression();
    tokens.expect(';');
    return { kind: 'for', start, test, updates: tokens.list(')', () => this.expression()), body: this.#body() };
  }

  #try(): Statement {
    const { tokens } = this;
    if (tokens.peek() === '(') throw new Unsupported('a try statement with resources');
    const body = this.block();
    const catches: Catch[] = [];
    while (tokens.take('catch')) {
      tokens.expect('(');
      tokens.skipModifiers();
      const types: string[] = [];
      do types.push(this.type().name);
      while (tokens.take('|'));
      tokens.name();
      tokens.expect(')');
      catches.push({ types, body: this.block() });
    }
    return { kind: 'try', body, catches };
  }
}
