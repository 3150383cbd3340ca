import type { TypeSyntax } from '../syntax';

/** Java that is outside the subset that batisjs reads and translates. The message names it, as in "a try statement". */
export class Unsupported extends Error {}

/** `>` stands alone, since it may close type arguments. The parser joins those of a shift. */
const TOKEN =
  /"""(?:\\[^]|[^\\])*?"""|"(?:\\.|[^"\\\n])*"|'(?:\\.|[^'\\\n])+'|0[xX][\da-fA-F_]+[lL]?|(?:\d[\d_]*(?:\.[\d_]*)?|\.\d[\d_]*)(?:[eE][+-]?\d+)?\w*|[\p{L}_$][\p{L}\p{N}_$]*|\.\.\.|->|::|\+\+|--|&&|\|\||<<=?|[-+*/%&|^!=<>]=|\S/gu;

const KEYWORDS = new Set(
  `assert break case catch class continue default do else enum false final finally for if instanceof interface new null
  return super switch synchronized this throw true try while`.split(/\s+/),
);

const OBJECT: TypeSyntax = { name: 'Object', arguments: [], dimensions: 0 };

export const isName = (token: string): boolean => /^[\p{L}_$]/u.test(token) && !KEYWORDS.has(token);

/** The tokens of some Java without comments, and a place in them. */
export class Tokens {
  at = 0;
  readonly #all: readonly string[];

  constructor(code: string) {
    this.#all = code.match(TOKEN) ?? [];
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

  fail(): never {
    throw new Unsupported(`the syntax at \`${this.#all.slice(this.at, this.at + 5).join(' ')}\``);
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
      if (this.take('?')) return this.take('extends') || this.take('super') ? this.type() : OBJECT;
      if (!isName(this.peek())) return undefined;
      let name = this.next();
      while (this.peek() === '.' && isName(this.peek(1))) name += this.next() + this.next();
      const typeArguments = this.typeArguments() ?? [];
      let dimensions = 0;
      for (; this.peek() === '[' && this.peek(1) === ']'; dimensions++) this.at += 2;
      return { name, arguments: typeArguments, dimensions };
    });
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
    while (this.take('final') || (this.take('@') && this.type())) {
      if (this.peek() !== '(') continue;
      for (let depth = 0; (depth += Number(this.peek() === '(') - Number(this.next() === ')')) > 0;);
    }
  }
}
