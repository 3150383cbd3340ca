import type { XmlEntities } from './entities';
import { matchAt, NAME, skipIgnored, skipSpace, SPACE, type Fail } from './syntax';

const QUOTED = `(?:"[^"]*"|'[^']*')`;
const DECLARATION = /<\?xml[ \t\n][^<>]*\?>/y;
const DOCTYPE = new RegExp(
  `<!DOCTYPE${SPACE}+${NAME}(?:${SPACE}+(?:SYSTEM|PUBLIC)(?:${SPACE}*${QUOTED}){1,2})?${SPACE}*`,
  'uy',
);
const ENTITY = new RegExp(
  `<!ENTITY${SPACE}+(%${SPACE}+)?(${NAME})${SPACE}+(?:(${QUOTED})${SPACE}*>|SYSTEM|PUBLIC)`,
  'uy',
);
// With no quoted default, these can't change what the document says.
const INERT_DECLARATION = /<!(?:ELEMENT|ATTLIST)[^<>"']*>/y;

/** Reads what comes before the root element, and returns where that starts. No DTD is ever fetched. */
export function readProlog(text: string, entities: XmlEntities, fail: Fail): number {
  let position = skipSpace(text, 0);
  if (matchAt(DECLARATION, text, position)) position = DECLARATION.lastIndex;
  position = skipMiscellany(text, position, fail);
  if (!text.startsWith('<!DOCTYPE', position)) return position;

  const start = position;
  if (matchAt(DOCTYPE, text, position)) position = DOCTYPE.lastIndex;
  if (text[position] === '[') position = skipSpace(text, readInternalSubset(text, position + 1, entities, fail));
  if (text[position] !== '>') fail(start, 'This DOCTYPE is malformed. Mend it or leave it out: it is not needed.');
  return skipMiscellany(text, position + 1, fail);
}

/** Skips white space, comments and processing instructions. */
export function skipMiscellany(text: string, offset: number, fail: Fail): number {
  for (;;) {
    const start = skipSpace(text, offset);
    offset = skipIgnored(text, start, fail);
    if (offset === start) return offset;
  }
}

function readInternalSubset(text: string, offset: number, entities: XmlEntities, fail: Fail): number {
  for (;;) {
    const start = skipMiscellany(text, offset, fail);
    if (text[start] === ']') return start + 1;
    const match = matchAt(ENTITY, text, start) ?? matchAt(INERT_DECLARATION, text, start);
    if (!match) fail(start, 'Between a DOCTYPE\'s [ and ], only <!ENTITY name "text"> declarations are supported.');
    offset = start + match[0].length;
    const [, parameter, name, quoted] = match;
    if (name === undefined) continue;
    if (quoted === undefined) {
      const message = `The external entity "${name}" is refused: no other file or URL is read. Use <sql> and <include>.`;
      fail(start, message, 'external-entity');
    }
    if (parameter === undefined) entities.declare(name, quoted.slice(1, -1), (_, message) => fail(start, message));
  }
}
