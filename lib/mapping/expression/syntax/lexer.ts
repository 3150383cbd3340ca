import { Fault } from '../../../jvm/faults';
import type { Literal } from './tree';

export interface Token {
  readonly kind: 'name' | 'symbol' | 'literal' | 'end';
  /** As it is written. */
  readonly text: string;
  /** For a symbol, its one spelling: `&&` for `and`. */
  readonly symbol?: string;
  readonly literal?: Literal;
  readonly position: number;
}

const KEYWORDS = new Map(
  Object.entries({
    ...{ or: '||', and: '&&', not: '!', bor: '|', xor: '^', band: '&', shl: '<<', shr: '>>', ushr: '>>>' },
    ...{ eq: '==', neq: '!=', lt: '<', gt: '>', lte: '<=', gte: '>=' },
    ...{ in: 'in', instanceof: 'instanceof', new: 'new', $: '$' },
  }),
);

const CONSTANTS = new Map<string, Literal>([
  ['null', { type: 'null', value: null }],
  ['true', { type: 'boolean', value: true }],
  ['false', { type: 'boolean', value: false }],
]);

const ESCAPES = new Map(Object.entries({ n: '\n', r: '\r', t: '\t', b: '\b', f: '\f' }));

const SPACE = /[ \t\f\r\n]*/y;
const WORD = /[\p{L}$_][\p{L}\p{M}\p{Nd}$_]*/uy;
const REAL = /(?:\d+\.\d*|\.\d+)(?:e[+-]?\d+)?[dfb]?|\d+(?:e[+-]?\d+[dfb]?|[dfb])/iy;
const INTEGER = /(?:0x[\da-f]+|0[0-7]*|[1-9]\d*)[lh]?/iy;
const SYMBOL = /\[[\^|$*]\]|>>>|<<|>>|[=!<>]=|&&|\|\||[-+*/%&|^~!<>=?:,.()[\]{}#@]/y;
const ESCAPE = /u+[\da-fA-F]{4}|[0-3]?[0-7]{1,2}|[nrtbf\\'"`]/y;

export function tokenize(text: string): Token[] {
  const tokens: Token[] = [];
  let position = matchAt(SPACE, text, 0).length;
  while (position < text.length) {
    const token = readToken(text, position);
    tokens.push(token);
    position += token.text.length;
    position += matchAt(SPACE, text, position).length;
  }
  tokens.push({ kind: 'end', text: '', position });
  return tokens;
}

function matchAt(pattern: RegExp, text: string, position: number): string {
  pattern.lastIndex = position;
  return pattern.exec(text)?.[0] ?? '';
}

function readToken(source: string, position: number): Token {
  let text = matchAt(WORD, source, position);
  if (text) {
    const [literal, symbol] = [CONSTANTS.get(text), KEYWORDS.get(text)];
    return { kind: literal ? 'literal' : symbol ? 'symbol' : 'name', text, symbol, literal, position };
  }
  if ('\'"`'.includes(source[position]!)) return readQuoted(source, position);
  text = matchAt(REAL, source, position);
  if (text) return { kind: 'literal', text, literal: realLiteral(text), position };
  text = matchAt(INTEGER, source, position);
  if (text) return { kind: 'literal', text, literal: integerLiteral(text, position), position };
  text = matchAt(SYMBOL, source, position);
  if (text) return { kind: 'symbol', text, symbol: text, position };

  const code = source.codePointAt(position)!;
  const name = `U+${code.toString(16).toUpperCase().padStart(4, '0')}`;
  throw new Fault(`"${String.fromCodePoint(code)}" (${name}) has no meaning here. Remove or quote it.`, position);
}

function realLiteral(text: string): Literal {
  if (/b$/i.test(text)) return { type: 'decimal', value: text.slice(0, -1) };
  return { type: 'double', value: Number.parseFloat(text), ...(/f$/i.test(text) && { isFloat: true }) };
}

function integerLiteral(text: string, position: number): Literal {
  const digits = text.replace(/[lh]$/i, '');
  const value = BigInt(/^0\d/.test(digits) ? `0o${digits}` : digits);
  if (digits === text && value >= 2n ** 31n) throw new Fault(`${text} is too big for an int. Add an L.`, position);
  if (/l$/i.test(text) && value >= 2n ** 63n) throw new Fault(`${text} is too big for a long. End it in H.`, position);
  const width = digits === text ? {} : ({ width: /l$/i.test(text) ? 'long' : 'big' } as const);
  return { type: 'integer', value: value <= Number.MAX_SAFE_INTEGER ? Number(value) : value, ...width };
}

function readQuoted(source: string, position: number): Token {
  const quote = source[position]!;
  let value = '';
  let at = position + 1;
  while (source[at] !== quote) {
    if (at >= source.length) throw new Fault(`the text that starts here never ends. Add a closing ${quote}.`, position);
    const character = source[at++]!;
    if (character !== '\\') {
      value += character;
      continue;
    }
    const escape = matchAt(ESCAPE, source, at);
    if (!escape) throw new Fault('this is not an escape. Write a backslash as \\\\.', at - 1);
    value += unescape(escape);
    at += escape.length;
  }
  if (quote === '`' && value.length !== 1) throw new Fault('backticks hold one character. Use quotes.', position);
  const type = quote !== '"' && value.length === 1 ? 'char' : 'string';
  return { kind: 'literal', text: source.slice(position, at + 1), literal: { type, value }, position };
}

function unescape(escape: string): string {
  if (escape.startsWith('u')) return String.fromCharCode(Number.parseInt(escape.slice(-4), 16));
  if (/^\d/.test(escape)) return String.fromCharCode(Number.parseInt(escape, 8));
  return ESCAPES.get(escape) ?? escape;
}
