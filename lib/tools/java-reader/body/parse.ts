import type { ClassSyntax, Block, Catch, Local, Node, Statement, Switch, SwitchCase } from '../syntax';
import { ExpressionParser } from './parse-expression';
import { isName } from './tokens';

/** Reads Java's statements. The classes that they declare are left to a subclass. */
export abstract class StatementParser extends ExpressionParser {
  /** The class that is declared here, if one is. */
  protected abstract localClass(): ClassSyntax | undefined;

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
      const head = tokens.take('default') ? { labels: [] } : this.#labels();
      const isRule = tokens.take('->');
      if (!isRule) tokens.expect(':');
      const statements = isRule ? this.#body().statements : this.#statementsUpTo('case', 'default', '}');
      cases.push({ ...head, isRule, statements });
    }
    return { kind: 'switch', subject, cases };
  }

  #labels(): Pick<SwitchCase, 'labels' | 'pattern'> {
    const { tokens } = this;
    tokens.expect('case');
    const start = tokens.at;
    const isPattern = tokens.type() !== undefined && (isName(tokens.peek()) || tokens.peek() === '(');
    tokens.at = start;
    if (isPattern) {
      const variables = this.patternVariables();
      return { labels: [], pattern: { variables, guard: tokens.take('when') ? this.binary() : undefined } };
    }
    const labels: Node[] = [];
    do {
      // `case null, default` takes all that is left.
      if (tokens.take('default')) return { labels: [], pattern: { variables: [], guard: undefined } };
      labels.push(this.binary());
    } while (tokens.take(','));
    return { labels };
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
    const declared = this.localClass();
    if (declared) return [{ kind: 'declaration', declared }];
    if (isName(word) && tokens.peek(1) === ':' && (tokens.at += 2))
      return [{ kind: 'labeled', label: word, body: this.#body() }];
    if (tokens.take('synchronized')) return [{ kind: 'synchronized', lock: this.#condition(), body: this.block() }];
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
    if ((word === 'break' || word === 'continue') && tokens.next())
      return [{ kind: word, ...(isName(tokens.peek()) && { label: tokens.next() }) }];
    if (tokens.take('assert'))
      return [{ kind: 'assert', test: this.expression(), message: tokens.take(':') ? this.expression() : undefined }];
    // `yield` is also a variable's name.
    if (word === 'yield' && !/^([.[]|[-+*/%&|^]?=)$/.test(tokens.peek(1)) && tokens.next())
      return [{ kind: 'yield', value: this.expression() }];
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
      const [name, dimensions] = [tokens.name(), type.dimensions + tokens.dimensions()];
      const value = tokens.take('=') ? this.expression() : undefined;
      locals.push({ kind: 'local', type: type.name === 'var' ? undefined : { ...type, dimensions }, name, value });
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
    while (tokens.take(',')) start.push(...this.#simple());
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
    const resources: Statement[] = [];
    if (tokens.take('(')) for (; !tokens.take(')'); tokens.take(';')) resources.push(...this.#simple());
    const body = this.block();
    const catches: Catch[] = [];
    while (tokens.take('catch')) {
      tokens.expect('(');
      tokens.skipModifiers();
      const types: string[] = [];
      do types.push(this.type().name);
      while (tokens.take('|'));
      const name = tokens.name();
      tokens.expect(')');
      catches.push({ types, name, body: this.block() });
    }
    return {
      kind: 'try',
      body,
      catches,
      ...(resources.length > 0 && { resources }),
      ...(tokens.take('finally') && { finally: this.block() }),
    };
  }
}
