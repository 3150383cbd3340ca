const ESCAPES: Readonly<Record<string, string>> = { b: '\b', t: '\t', n: '\n', f: '\f', r: '\r', s: ' ', '\n': '' };

/** A constant with its Java type. Every whole number is a bigint, a char too. */
export type Typed =
  | { readonly type: 'String'; readonly value: string }
  | { readonly type: 'boolean'; readonly value: boolean }
  | { readonly type: 'float' | 'double'; readonly value: number }
  | { readonly type: 'byte' | 'short' | 'char' | 'int' | 'long'; readonly value: bigint };

/** `null` has none. The digits of the least int or long are one too many until they are negated. */
export function typedLiteral(token: string): Typed | undefined {
  if (token.startsWith('"""'))
    return { type: 'String', value: unescape(stripIndent(token.slice(token.indexOf('\n') + 1, -3))) };
  if (token.startsWith('"')) return { type: 'String', value: unescape(token.slice(1, -1)) };
  if (token.startsWith("'")) return { type: 'char', value: BigInt(unescape(token.slice(1, -1)).charCodeAt(0) || 0) };
  if (token === 'true' || token === 'false') return { type: 'boolean', value: token === 'true' };
  const text = token.replaceAll('_', '').toLowerCase();
  const [, digits, suffix] = /^(0x[\da-f]+|0b[01]+|0[0-7]*|[1-9]\d*)(l?)$/.exec(text) ?? [];
  if (digits) {
    const value = BigInt(digits.replace(/^0(?=\d)/, '0o'));
    return { type: suffix ? 'long' : 'int', value: digits[0] === '0' ? BigInt.asIntN(suffix ? 64 : 32, value) : value };
  }
  const [, whole, fraction = '', power] = /^0x([\da-f]*)\.?([\da-f]*)p([-+]?\d+)/.exec(text) ?? [];
  const value = power
    ? parseInt(whole + fraction, 16) * 2 ** (Number(power) - 4 * fraction.length)
    : Number(text.replace(/[fd]$/, '') || NaN);
  return Number.isNaN(value) ? undefined : { type: text.endsWith('f') ? 'float' : 'double', value };
}

/** A constant as JavaScript has it. A char is a string. */
export function plainValue({ type, value }: Typed): string | number | boolean {
  return type === 'char' ? String.fromCharCode(Number(value)) : typeof value === 'bigint' ? Number(value) : value;
}

/** The value of a Java literal, or `undefined` for any other token. */
export function literalValue(token: string): string | number | boolean | undefined {
  const typed = typedLiteral(token);
  return typed && plainValue(typed);
}

/** A text block loses the indent that its lines share with the closing quotes, and each line's trailing space. */
function stripIndent(content: string): string {
  const lines = content.split('\n');
  // To Java a no-break space is no white space.
  const indentOf = (line: string): number => line.search(/[\S\u00a0\u2007\u202f\ufeff]|$/);
  const counted = lines.filter((line, i) => indentOf(line) < line.length || i === lines.length - 1);
  const indent = Math.min(...counted.map(indentOf));
  return lines.map((line) => line.slice(indent).replace(/[^\S\u00a0\u2007\u202f\ufeff]+$/, '')).join('\n');
}

function unescape(text: string): string {
  return text.replace(/\\(u+[0-9a-fA-F]{4}|[0-3][0-7]{2}|[0-7]{1,2}|[^])/g, (_, escape: string) => {
    if (escape.startsWith('u')) return String.fromCharCode(parseInt(escape.slice(-4), 16));
    return /^[0-7]/.test(escape) ? String.fromCharCode(parseInt(escape, 8)) : (ESCAPES[escape] ?? escape);
  });
}
