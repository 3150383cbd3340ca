/** Source text that `literal` writes as it is. */
export class Code {
  constructor(readonly text: string) {}
}

const unicodeEscape = (character: string): string => `\\u{${character.codePointAt(0)!.toString(16)}}`;

export function stringLiteral(text: string): string {
  const escaped = JSON.stringify(text)
    .slice(1, -1)
    .replace(/\\.|'/g, (match) => (match === '\\"' ? '"' : match === "'" ? "\\'" : match))
    .replace(/[\p{Cc}\p{Cf}\u2028\u2029]/gu, unicodeEscape);
  return `'${escaped}'`;
}

/** As `stringLiteral`, but text of several lines keeps them. */
export function textLiteral(text: string): string {
  if (!text.includes('\n')) return stringLiteral(text);
  const escaped = text
    .replace(/[\\`]|\$(?=\{)/g, '\\$&')
    .replace(/[^\P{Cc}\n\t]|[\p{Cf}\p{Cs}\u2028\u2029]/gu, unicodeEscape);
  return `\`${escaped}\``;
}

/** Plain data as an expression. Properties that are `undefined` are left out. */
export function literal(value: unknown): string {
  if (value instanceof Code) return value.text;
  if (typeof value === 'string') return textLiteral(value);
  if (Array.isArray(value)) return `[${value.map(literal).join(', ')}]`;
  if (typeof value !== 'object' || value === null) return String(value);
  const entries = Object.entries(value).filter(([, each]) => each !== undefined);
  // Written plainly, `__proto__` would set the prototype. Prettier drops the quotes that a key does not need.
  const keyOf = (key: string): string => (key === '__proto__' ? `['${key}']` : stringLiteral(key));
  const entryOf = ([key, each]: [string, unknown]): string =>
    each instanceof Code && each.text === key ? key : `${keyOf(key)}: ${literal(each)}`;
  return `{ ${entries.map(entryOf).join(', ')} }`;
}

function commentLines(text: string): string[] {
  const lines = text.trim().split(/\r\n|[\n\r\u2028\u2029]/);
  // The compiler obeys `@ts-…` in a comment.
  return lines.map((line) =>
    line
      .replace(/[\p{Cc}\p{Cf}]/gu, ' ')
      .replaceAll('@ts-', '@ ts-')
      .trimEnd(),
  );
}

/** A documentation comment and its line break, or nothing for no text. */
export function docComment(text: string | undefined): string {
  if (!text?.trim()) return '';
  const lines = commentLines(text).map((line) => line.replaceAll('*/', '*\\/'));
  return lines.length === 1 ? `/** ${lines[0]} */\n` : `/**\n${lines.map((line) => ` * ${line}\n`).join('')} */\n`;
}

export function lineComment(text: string): string {
  return commentLines(text)
    .map((line) => `// ${line}\n`)
    .join('');
}
