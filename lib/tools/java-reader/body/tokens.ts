import type { Span, SyntaxFault, TypeSyntax } from '../syntax';

/** Java that is outside the subset that batisjs reads and translates. The message names it, as in "a try statement". */
export class Unsupported extends Error {}

/** Text that is not Java. */
export class BadSyntax extends Unsupported {
  constructor(
    message: string,
    readonly fault: SyntaxFault,
  ) {
    super(message);
  }
}

const COMMENT = /\/\/[^\n\r]*|\/\*[^]*?\*\//;
const TEXT = /"""(?:\\[^]|[^\\])*?"""|"(?:\\.|[^"\\\n])*"|'(?:\\.|[^'\\\n])+'/;
const NUMBER = /0[xX][\da-fA-F_.]+(?:[pP][+-]?\d+)?\w*|(?:\d[\d_]*(?:\.[\d_]*)?|\.\d[\d_]*)(?:[eE][+-]?\d+)?\w*/;
const NAME = /[\p{L}\p{Sc}_][\p{L}\p{N}\p{M}\p{Sc}_]*/u;
/** `>` stands alone, since it may close type arguments. The parser joins those of a shift. */
const MARK = /\/\*|\.\.\.|->|::|\+\+|--|&&|\|\||<<=?|[-+*/%&|^!=<>]=|\S/;
const TOKEN = new RegExp([NAME, COMMENT, TEXT, NUMBER, MARK].map(({ source }) => source).join('|'), 'gu');

const CLOSERS: ReadonlyMap<string, string> = new Map([
  ['(', ')'],
  ['{', '}'],
]);

const KEYWORDS = new Set(
  `assert break case catch class continue default do else enum false final finally for if instanceof interface new null
  return super switch synchronized this throw true try while`.split(/\s+/),
);

const OBJECT: TypeSyntax = { name: 'Object', arguments: [], dimensions: 0 };

export const isName = (token: string): boolean => /^[\p{L}\p{Sc}_]/u.test(token) && !KEYWORDS.has(token);

/** The tokens of some Java, and a place in them. */
export class Tokens {
  at = 0;
  /** The source with spaces for the comments among these tokens. */
  readonly code: string;
  readonly #all: string[] = [];
  readonly #starts: number[] = [];
  #counted: { offset: number; line: number };

  /** Reads `source`, or only a part of it that has no comments. */
  constructor(
    readonly source: string,
    { start, end, line }: Span = { start: 0, end: source.length, line: 1 },
  ) {
    let code = '';
    TOKEN.lastIndex = start;
    for (let match; (match = TOKEN.exec(source)) && match.index < end;) {
      const [token] = match;
      if (token.startsWith('//') || (token.startsWith('/*') && token.length > 2)) {
        code += source.slice(code.length, match.index) + token.replace(/[^\n]+/g, ({ length }) => ' '.repeat(length));
      } else {
        this.#all.push(token);
        this.#starts.push(match.index);
      }
    }
    this.code = code === '' ? source : code + source.slice(code.length);
    this.#counted = { offset: start, line };
  }

  /** Where the tokens from this one up to the present place stand. */
  spanFrom(first: number): Span {
    const start = this.#starts[first] ?? this.source.trimEnd().length;
    const end = this.at > first ? this.#starts[this.at - 1]! + this.peek(-1).length : start;
    let { offset, line } = this.#counted;
    for (; offset < start; offset++) if (this.source.charCodeAt(offset) === 10) line++;
    for (; offset > start; offset--) if (this.source.charCodeAt(offset - 1) === 10) line--;
    this.#counted = { offset, line };
    return { start, end, line };
  }

  codeFrom(first: number): string {
    const { start, end } = this.spanFrom(first);
    return this.code.slice(start, end);
  }

  /** Past the end, it is empty. */
  peek(ahead = 0): string {
    return this.#all[this.at + ahead] ?? '';
  }

  next(): string {
    return this.#all[this.at++] ?? this.fail();
  }

  take(token: string): boolean {
    return this.peek() === token && ++this.at > 0;
  }

  expect(token: string): void {
    if (!this.take(token)) this.fail();
  }

  name(): string {
    return isName(this.peek()) ? this.next() : this.fail();
  }

  fail(reason?: string): never {
    const near = this.#all.slice(this.at, this.at + 5).join(' ');
    const { start, line } = this.spanFrom(this.at);
    const column = start - this.source.lastIndexOf('\n', start - 1);
    const isOpen = /^(["']|\/\*)$/.test(this.peek());
    reason ??= isOpen ? `this ${this.peek()} is never closed` : `its syntax goes wrong at column ${column}`;
    throw new BadSyntax(`the syntax at \`${near}\``, { line, reason });
  }

  /** Passes over the bracket that stands here, up to and with the one that closes it. */
  skipBrackets(): void {
    const open: number[] = [];
    do {
      const token = this.peek();
      if (token === '') {
        this.at = open.at(-1)!;
        this.fail(`this ${this.peek()} is never closed`);
      }
      if (token === '"' || token === "'" || token === '/*') this.fail();
      if (token === '(' || token === '{') open.push(this.at);
      else if ((token === ')' || token === '}') && CLOSERS.get(this.#all[open.pop()!]!) !== token)
        this.fail(`this ${token} has nothing to close`);
      this.at++;
    } while (open.length > 0);
  }

  /** Items with commas between them, up to and with `close`. */
  list<T>(close: string, item: () => T): T[] {
    const items: T[] = [];
    while (!this.take(close)) {
      items.push(item());
      if (this.peek() !== close) this.expect(',');
    }
    return items;
  }

  /** What `read` gives. Where that is nothing, the place stays as it was. */
  attempt<T>(read: () => T | undefined): T | undefined {
    const start = this.at;
    const result = read();
    if (result === undefined) this.at = start;
    return result;
  }

  /** A type, if one starts here. A wildcard is read as its bound. */
  type(): TypeSyntax | undefined {
    return this.attempt(() => {
      this.skipModifiers();
      if (this.take('?')) return this.take('extends') || this.take('super') ? this.type() : OBJECT;
      if (!isName(this.peek())) return undefined;
      let name = this.next();
      let typeArguments = this.typeArguments();
      while (this.peek() === '.' && (isName(this.peek(1)) || this.peek(1) === '@')) {
        name += this.next();
        this.skipModifiers();
        name += this.next();
        typeArguments = this.typeArguments();
      }
      return { name, arguments: typeArguments ?? [], dimensions: this.dimensions() };
    });
  }

  /** Counts the pairs of empty square brackets that stand here. */
  dimensions(): number {
    for (let count = 0; ; count++) {
      const from = this.at;
      if (this.peek() === '@') this.skipModifiers();
      if (this.take('[') && this.take(']')) continue;
      this.at = from;
      return count;
    }
  }

  dottedName(): string {
    let name = this.name();
    while (this.peek() === '.' && isName(this.peek(1))) name += this.next() + this.next();
    return name;
  }

  typeArguments(): TypeSyntax[] | undefined {
    return this.attempt(() => {
      if (!this.take('<')) return undefined;
      const found: TypeSyntax[] = [];
      for (let type; (type = this.type()); this.take(',')) found.push(type);
      return this.take('>') ? found : undefined;
    });
  }

  /** Passes over `final` and annotations. */
  skipModifiers(): void {
    while (this.peek() === 'final' || (this.peek() === '@' && isName(this.peek(1)))) {
      if (this.next() === 'final') continue;
      this.dottedName();
      if (this.peek() === '(') this.skipBrackets();
    }
  }
}
