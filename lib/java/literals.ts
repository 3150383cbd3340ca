const ESCAPES: Readonly<Record<string, string>> = { b: '\b', t: '\t', n: '\n', f: '\f', r: '\r', s: ' ', '\n': '' };

/** The value of a Java literal, or `undefined` for any other token. A char is a string. */
export function literalValue(token: string): string | number | boolean | undefined {
  if (token.startsWith('"""')) return unescape(stripIndent(token.slice(token.indexOf('\n') + 1, -3)));
  if (/^["']/.test(token)) return unescape(token.slice(1, -1));
  if (token === 'true' || token === 'false') return token === 'true';
  if (!/^\.?\d/.test(token)) return undefined;
  const digits = token.replaceAll('_', '').replace(/^0x/i.test(token) ? /l$/i : /[lfd]$/i, '');
  return /^0[0-7]+$/.test(digits) ? parseInt(digits, 8) : Number(digits);
}

/** A text block loses the indent that its lines share with the closing quotes, and each line's trailing space. */
function stripIndent(content: string): string {
  const lines = content.split('\n');
  const counted = lines.filter((line, i) => line.trim() !== '' || i === lines.length - 1);
  const indent = Math.min(...counted.map((line) => line.length - line.trimStart().length));
  return lines.map((line) => line.slice(indent).trimEnd()).join('\n');
}

function unescape(text: string): string {
  return text.replace(/\\(u+[0-9a-fA-F]{4}|[0-3][0-7]{2}|[0-7]{1,2}|[^])/g, (_, escape: string) => {
    if (escape.startsWith('u')) return String.fromCharCode(parseInt(escape.slice(-4), 16));
    return /^[0-7]/.test(escape) ? String.fromCharCode(parseInt(escape, 8)) : (ESCAPES[escape] ?? escape);
  });
}
