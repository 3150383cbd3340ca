import { LIMITS } from '../../../base/support/limits';
import { Fault, LimitFault } from '../../../jvm/faults';
import { explain } from '../fault';
import { TokenStream } from './token-stream';
import { childrenOf, type BinaryOperator, type OgnlNode, type Step } from './tree';

/** Loosest first. */
const BINARY_LEVELS: readonly (readonly BinaryOperator[])[] = [
  ['|'],
  ['^'],
  ['&'],
  ['==', '!='],
  ['<', '>', '<=', '>=', 'in', 'not in'],
  ['<<', '>>', '>>>'],
  ['+', '-'],
  ['*', '/', '%'],
];
const BINARY = new Map<string | undefined, { operator: BinaryOperator; level: number }>(
  BINARY_LEVELS.flatMap((operators, level) => operators.map((operator) => [operator, { operator, level }] as const)),
);
const SUBSCRIPTS = ['^', '|', '$', '*'] as const;
const SELECTIONS = ['?', '^', '$'] as const;

/** Reads an OGNL expression. Throws an ExpressionError for bad syntax, and a LimitError past the limits. */
export function parseOgnl(text: string): OgnlNode {
  try {
    if (text.length > LIMITS.expressionLength) {
      throw new LimitFault(`it is longer than ${LIMITS.expressionLength} characters. Split it with <bind>.`);
    }
    const tree = new Parser(text).whole();
    checkDepth(tree, 0);
    return tree;
  } catch (error) {
    throw explain(error, 'read', text);
  }
}

function tooDeep(position: number): Fault {
  return new LimitFault(`it nests deeper than ${LIMITS.expressionDepth} levels. Split it with <bind>.`, position);
}

/** The parser reads `a + b + c` and `a.b.c` in loops, but whatever walks the tree recurses into them. */
function checkDepth(node: OgnlNode, above: number): void {
  const depth = above + (node.kind === 'chain' ? node.steps.length : 1);
  if (depth > LIMITS.expressionDepth) throw tooDeep(node.position);
  for (const child of childrenOf(node)) checkDepth(child, depth);
}

class Parser {
  readonly #tokens: TokenStream;
  #depth = 0;

  constructor(text: string) {
    this.#tokens = new TokenStream(text);
  }

  whole(): OgnlNode {
    const tree = this.#sequence();
    if (this.#tokens.peek().kind !== 'end') throw this.#tokens.unexpected('an operator or the end');
    return tree;
  }

  #nested(read: () => OgnlNode): OgnlNode {
    if (++this.#depth > LIMITS.expressionDepth) throw tooDeep(this.#tokens.peek().position);
    const node = read();
    this.#depth--;
    return node;
  }

  #flat(kind: 'sequence' | 'or' | 'and', symbol: string, operand: () => OgnlNode): OgnlNode {
    const operands = [operand()];
    const { position } = this.#tokens.peek();
    while (this.#tokens.accept(symbol)) operands.push(operand());
    return operands.length === 1 ? operands[0]! : { kind, operands, position };
  }

  #sequence(): OgnlNode {
    return this.#flat('sequence', ',', () => this.#assignment());
  }

  #sequenceUntil(closer: string): OgnlNode {
    const node = this.#sequence();
    this.#tokens.expect(closer);
    return node;
  }

  #listUntil<T>(closer: string, item: () => T): T[] {
    const items: T[] = [];
    if (this.#tokens.accept(closer)) return items;
    do items.push(item());
    while (this.#tokens.accept(','));
    this.#tokens.expect(closer);
    return items;
  }

  #valuesUntil(closer: string): OgnlNode[] {
    return this.#listUntil(closer, () => this.#assignment());
  }

  #assignment(): OgnlNode {
    const target = this.#conditional();
    const { position } = this.#tokens.peek();
    if (!this.#tokens.accept('=')) return target;
    return { kind: 'assign', target, value: this.#nested(() => this.#assignment()), position };
  }

  #conditional(): OgnlNode {
    return this.#nested(() => {
      const test = this.#flat('or', '||', () => this.#flat('and', '&&', () => this.#binary(0)));
      const { position } = this.#tokens.peek();
      if (!this.#tokens.accept('?')) return test;
      const ifTrue = this.#conditional();
      this.#tokens.expect(':');
      return { kind: 'conditional', test, ifTrue, ifFalse: this.#conditional(), position };
    });
  }

  #binary(loosest: number): OgnlNode {
    let left = this.#unary();
    for (;;) {
      const { symbol, text, position } = this.#tokens.peek();
      const negated = text === 'not' && this.#tokens.peek(1).symbol === 'in';
      const found = BINARY.get(negated ? 'not in' : symbol);
      if (!found || found.level < loosest) return left;
      this.#tokens.next();
      if (negated) this.#tokens.next();
      left = { kind: 'binary', operator: found.operator, left, right: this.#binary(found.level + 1), position };
    }
  }

  #unary(): OgnlNode {
    const { symbol, position } = this.#tokens.peek();
    if (symbol === '!' || symbol === '-' || symbol === '~' || symbol === '+') {
      this.#tokens.next();
      const operand = this.#nested(() => this.#unary());
      return symbol === '+' ? operand : { kind: 'unary', operator: symbol, operand, position };
    }
    const operand = this.#chain();
    const keyword = this.#tokens.peek();
    if (!this.#tokens.accept('instanceof')) return operand;
    return { kind: 'instanceof', operand, className: this.#className(), position: keyword.position };
  }

  #chain(): OgnlNode {
    const first = this.#primary();
    const [head, steps] = first.kind === 'chain' ? [first.head, [...first.steps]] : [first, []];
    for (let step = this.#step(); step; step = this.#step()) steps.push(step);
    return steps.length === 0 ? head : { kind: 'chain', head, steps, position: head.position };
  }

  #step(): Step | undefined {
    const tokens = this.#tokens;
    const { position } = tokens.peek();
    if (tokens.accept('(')) return { kind: 'apply', argument: this.#sequenceUntil(')'), position };
    if (!tokens.accept('.')) return this.#index();
    if (tokens.accept('(')) return { kind: 'within', body: this.#sequenceUntil(')'), position };
    if (!tokens.accept('{')) return this.#member();
    const which = SELECTIONS.find((symbol) => tokens.accept(symbol));
    const body = this.#sequenceUntil('}');
    return which ? { kind: 'select', which, body, position } : { kind: 'project', body, position };
  }

  #index(): Step | undefined {
    const { position } = this.#tokens.peek();
    if (this.#tokens.accept('[')) return { kind: 'index', index: this.#sequenceUntil(']'), position };
    const which = SUBSCRIPTS.find((symbol) => this.#tokens.accept(`[${symbol}]`));
    return which && { kind: 'subscript', which, position };
  }

  #member(): Step {
    const { position } = this.#tokens.peek();
    const name = this.#tokens.name();
    if (!this.#tokens.accept('(')) return { kind: 'property', name, position };
    return { kind: 'call', name, args: this.#valuesUntil(')'), position };
  }

  #primary(): OgnlNode {
    const tokens = this.#tokens;
    const { kind, literal, position } = tokens.peek();
    if (literal) {
      tokens.next();
      return { kind: 'literal', ...literal, position };
    }
    if (tokens.accept('(')) return this.#sequenceUntil(')');
    if (tokens.accept('{')) return { kind: 'list', items: this.#valuesUntil('}'), position };
    if (tokens.accept('#')) return tokens.peek().kind === 'name' ? this.#variable(position) : this.#map(position);
    if (tokens.accept('new')) return this.#new(position);
    if (tokens.sees('@')) return this.#static(position);
    if (tokens.peek(1).symbol === '[' && tokens.accept(':')) {
      tokens.next();
      return { kind: 'lambda', body: this.#sequenceUntil(']'), position };
    }
    const step = kind === 'name' ? this.#member() : this.#index();
    if (!step) throw tokens.unexpected('a value');
    if (step.kind === 'property') return { kind: 'name', name: step.name, position };
    return { kind: 'chain', head: { kind: 'this', position }, steps: [step], position };
  }

  #variable(position: number): OgnlNode {
    const name = this.#tokens.name();
    return name === 'this' || name === 'root' ? { kind: name, position } : { kind: 'variable', name, position };
  }

  #map(position: number): OgnlNode {
    if (this.#tokens.sees('@') && !/^java\.util\.(Linked)?HashMap$/.test(this.#classReference())) {
      throw new Fault('a map literal is a java.util.HashMap or LinkedHashMap. Write #{ } without the class.', position);
    }
    this.#tokens.expect('{');
    const missing: OgnlNode = { kind: 'literal', type: 'null', value: null, position };
    const entry = () => [this.#assignment(), this.#tokens.accept(':') ? this.#assignment() : missing] as const;
    return { kind: 'map', entries: this.#listUntil('}', entry), position };
  }

  #static(position: number): OgnlNode {
    const className = this.#classReference();
    const member = this.#tokens.name();
    const args = this.#tokens.accept('(') ? this.#valuesUntil(')') : null;
    return { kind: 'static', className, member, args, position };
  }

  #new(position: number): OgnlNode {
    const className = this.#className();
    if (!this.#tokens.accept('[')) {
      this.#tokens.expect('(');
      return { kind: 'new', className, args: this.#valuesUntil(')'), position };
    }
    if (!this.#tokens.accept(']')) return { kind: 'newArray', className, length: this.#sequenceUntil(']'), position };
    this.#tokens.expect('{');
    return { kind: 'list', items: this.#valuesUntil('}'), position };
  }

  #classReference(): string {
    this.#tokens.expect('@');
    const name = this.#tokens.sees('@') ? 'java.lang.Math' : this.#className();
    this.#tokens.expect('@');
    return name;
  }

  #className(): string {
    let name = this.#tokens.name();
    while (this.#tokens.accept('.')) name += `.${this.#tokens.name()}`;
    return name;
  }
}
