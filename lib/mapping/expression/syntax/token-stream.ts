import { Fault } from '../../../jvm/faults';
import { tokenize, type Token } from './lexer';

/** What people write out of habit from SQL or JavaScript, by the token before and the one that does not fit. */
const HABITS = new Map([
  ['== =', 'Write ==, not ===.'],
  ['!= =', 'Write !=, not !==.'],
  ['< >', 'Write !=, not <>.'],
  ['= >', 'Write >=, not =>.'],
  ['= <', 'Write <=, not =<.'],
  ['? .', 'Write a plain dot: a property of null is null.'],
  ['$ {', 'Write the name without ${ }.'],
]);

export class TokenStream {
  readonly #tokens: Token[];
  #index = 0;

  constructor(text: string) {
    this.#tokens = tokenize(text);
  }

  peek(ahead = 0): Token {
    return this.#tokens[Math.min(this.#index + ahead, this.#tokens.length - 1)]!;
  }

  next(): Token {
    const token = this.peek();
    this.#index++;
    return token;
  }

  sees(symbol: string): boolean {
    return this.peek().symbol === symbol;
  }

  accept(symbol: string): boolean {
    if (!this.sees(symbol)) return false;
    this.#index++;
    return true;
  }

  expect(symbol: string): void {
    if (!this.accept(symbol)) throw this.unexpected(`"${symbol}"`);
  }

  name(): string {
    if (this.peek().kind !== 'name') throw this.unexpected('a name');
    return this.next().text;
  }

  unexpected(wanted: string): Fault {
    const token = this.peek();
    const found = token.kind === 'end' ? 'the end' : `"${token.text.slice(0, 40)}"`;
    return new Fault(`expected ${wanted}, found ${found}. ${this.#hint(token)}`.trimEnd(), token.position);
  }

  #hint({ kind, text }: Token): string {
    const before = this.#tokens[this.#index - 1]?.text ?? '';
    if (kind === 'name' && /^(and|or|not|in)$/i.test(text)) return `Write ${text.toLowerCase()} in lower case.`;
    if (kind === 'name' && /^is$/i.test(text)) return 'Write == null or != null.';
    if (kind !== 'name' && before === '.' && /^[a-z]+$/.test(text)) return `It is a keyword: write ['${text}'].`;
    return HABITS.get(`${before} ${text}`) ?? HABITS.get(`${text} ${this.peek(1).text}`) ?? '';
  }
}
