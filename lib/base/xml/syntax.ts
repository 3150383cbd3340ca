/** The name of an element, attribute or entity. Patterns that use it need the `u` flag. */
export const NAME = String.raw`[\p{L}_:][\p{L}\p{N}\p{M}_:.·-]*`;

/** XML's white space, once line ends are normalised. `\s` would also take no-break and ideographic spaces. */
export const SPACE = String.raw`[ \t\n]`;

/** Matches a sticky pattern at exactly this offset. Its `lastIndex` is then the end of the match. */
export function matchAt(pattern: RegExp, text: string, offset: number): RegExpExecArray | null {
  pattern.lastIndex = offset;
  return pattern.exec(text);
}

export function skipSpace(text: string, offset: number): number {
  while (text[offset] === ' ' || text[offset] === '\n' || text[offset] === '\t') offset++;
  return offset;
}

export type Fail = (offset: number, message: string, rule?: string) => never;

/** The end of the comment or processing instruction that starts here; `offset` itself when none does. */
export function skipIgnored(text: string, offset: number, fail: Fail): number {
  if (text.startsWith('<!--', offset)) {
    const end = text.indexOf('--', offset + 4);
    if (end < 0 || !text.includes('-->', end)) fail(offset, 'This comment is never closed with "-->".');
    if (text[end + 2] !== '>') fail(end, 'XML does not allow "--" inside a comment.');
    return end + 3;
  }
  if (!text.startsWith('<?', offset)) return offset;
  // In SQL, `a<?` is a comparison with a placeholder.
  if (!matchAt(INSTRUCTION, text, offset)) fail(offset, RAW_LESS_THAN);
  if (/^<\?xml[\s?]/i.test(text.slice(offset, offset + 6))) {
    fail(offset, 'The <?xml …?> declaration must come first in the file, and only once.');
  }
  const end = text.indexOf('?>', offset + 2);
  if (end < 0) fail(offset, 'This "<?" is never closed with "?>".');
  return end + 2;
}

const INSTRUCTION = new RegExp(`<\\?${NAME}`, 'uy');

export const RAW_LESS_THAN = 'XML does not allow a raw "<" in text. Write &lt;, or put the SQL in <![CDATA[ … ]]>.';
