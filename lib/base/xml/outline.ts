import { LIMITS } from '../support/limits';
import { XmlEntities } from './entities';
import type { XmlText } from './nodes';
import { readProlog, skipMiscellany } from './prolog';
import type { SourceText } from './source-text';
import { matchAt, NAME, RAW_LESS_THAN, skipIgnored, skipSpace, SPACE, type Fail } from './syntax';

/** Elements, attributes and texts in one file. A file of the largest size allowed could hold millions. */
export const MAX_FILE_NODES = 500_000;

const TAG_NAME = new RegExp(NAME, 'uy');
const ATTRIBUTE = new RegExp(`${SPACE}+(${NAME})${SPACE}*=${SPACE}*(?:"[^"]*"|'[^']*')`, 'uy');
const MARKUP = /[<&]|\]\]>/g;

/**
 * Checks that a document is well formed, and parts its tags from its text.
 *
 * fast-xml-parser accepts malformed XML, refuses `<constructor>` and gives text no position, so it is given only
 * checked tags. docs/architecture.md has the list.
 */
export class Outline {
  /** The tags, with one character for each text. Names start with `_`, since `<constructor>` is refused. */
  markup = '';
  /** In document order. */
  readonly texts: XmlText[] = [];
  /** Where each element starts, in document order. */
  readonly elementOffsets: number[] = [];
  readonly entities = new XmlEntities();

  readonly #source: SourceText;
  readonly #open: { name: string; offset: number }[] = [];
  #text = '';
  #textOffset = 0;
  #nodes = 0;

  constructor(source: SourceText) {
    this.#source = source;
    const { text } = source;
    const fail: Fail = (offset, message, rule) => source.fail(offset, message, rule);
    const start = readProlog(text, this.entities, fail);
    if (start === text.length) fail(start, 'The file has no root element.');
    if (text[start] !== '<' || !matchAt(TAG_NAME, text, start + 1)) fail(start, 'Expected the root element here.');
    const end = skipMiscellany(text, this.#readContent(text, start, fail), fail);
    const unclosed = this.#open.at(-1);
    if (unclosed) fail(unclosed.offset, `<${unclosed.name}> is never closed.`);
    if (end < text.length) fail(end, 'Only comments may follow the end of the root element.');
  }

  /** Reads to the end of the root element, or of an entity's text. What an entity holds is placed at `origin`. */
  #readContent(text: string, position: number, fail: Fail, origin?: number): number {
    const floor = this.#open.length;
    do {
      MARKUP.lastIndex = position;
      const end = MARKUP.test(text) ? MARKUP.lastIndex - 1 : text.length;
      if (end > position) this.#addText(text.slice(position, end), origin ?? position);
      if (end === text.length) return end;
      if (text[end] === '>') fail(end - 2, 'This "]]>" closes no CDATA section. In text, write ]]&gt;.');
      if (text[end] === '&') position = this.#readReference(text, end, fail, origin ?? end);
      else {
        this.#endText();
        if (text[end + 1] === '/') position = this.#readEndTag(text, end, fail, floor);
        else if (text[end + 1] === '!' || text[end + 1] === '?') position = this.#readSection(text, end, fail, origin);
        else position = this.#readStartTag(text, end, fail, origin ?? end);
      }
    } while (this.#open.length > 0);
    return position;
  }

  #readReference(text: string, start: number, fail: Fail, origin: number): number {
    const { text: replacement, entity, end } = this.entities.read(text, start, fail);
    if (entity === undefined) this.#addText(replacement, origin);
    else {
      this.entities.expand(entity, start, fail, (inner) => {
        const depth = this.#open.length;
        this.#readContent(replacement, 0, inner, origin);
        if (this.#open.length > depth) inner(0, `<${this.#open[depth]!.name}> is never closed.`);
      });
    }
    return end;
  }

  #readSection(text: string, start: number, fail: Fail, origin: number | undefined): number {
    if (!text.startsWith('<![CDATA[', start)) {
      const end = skipIgnored(text, start, fail);
      return end > start ? end : fail(start, 'After "<!" must come "--" or "[CDATA[". For a plain "<", write &lt;.');
    }
    const end = text.indexOf(']]>', start);
    if (end < 0) fail(start, 'This CDATA section is never closed with "]]>".');
    this.#addText(text.slice(start + 9, end), origin ?? start + 9);
    this.#endText();
    return end + 3;
  }

  #readStartTag(text: string, start: number, fail: Fail, origin: number): number {
    const name = matchAt(TAG_NAME, text, start + 1)?.[0] ?? fail(start, RAW_LESS_THAN);
    const seen = new Set<string>();
    let position = start + 1 + name.length;
    for (let match; text[position] !== '>' && (match = matchAt(ATTRIBUTE, text, position));) {
      if (seen.has(match[1]!)) fail(skipSpace(text, position), `<${name}> has the attribute "${match[1]}" twice.`);
      seen.add(match[1]!);
      this.#count(origin);
      position += match[0].length;
    }
    const attributesEnd = position;
    position = skipSpace(text, position);
    const empty = text.startsWith('/>', position);
    if (!empty && text[position] !== '>') {
      const expected = `The tag <${name}> is malformed: expected a space and name="value", ">" or "/>".`;
      fail(seen.size > 0 ? position : start, seen.size > 0 ? expected : `${expected} ${RAW_LESS_THAN}`);
    }
    if (this.#open.length >= LIMITS.elementDepth) {
      fail(start, `Elements are nested more than ${LIMITS.elementDepth} deep.`, 'limit');
    }
    this.#count(origin);
    this.elementOffsets.push(origin);
    this.markup += `<_${text.slice(start + 1, attributesEnd)}${empty ? '/>' : '>'}`;
    if (!empty) this.#open.push({ name, offset: origin });
    return position + (empty ? 2 : 1);
  }

  #readEndTag(text: string, start: number, fail: Fail, floor: number): number {
    const name = matchAt(TAG_NAME, text, start + 2)?.[0] ?? fail(start, RAW_LESS_THAN);
    const end = skipSpace(text, start + 2 + name.length);
    if (text[end] !== '>') fail(start, `The tag </${name}> lacks its ">".`);
    if (this.#open.length === floor) fail(start, `</${name}> closes nothing.`);
    const open = this.#open.pop()!;
    if (open.name !== name) {
      const { line } = this.#source.locate(open.offset);
      fail(start, `Found </${name}>, but <${open.name}> from line ${line} has to be closed first.`);
    }
    this.markup += '</_>';
    return end + 1;
  }

  #addText(text: string, offset: number): void {
    if (this.#text === '') this.#textOffset = offset;
    this.#text += text;
  }

  #endText(): void {
    if (this.#text === '') return;
    this.#count(this.#textOffset);
    this.texts.push({ type: 'text', text: this.#text, location: this.#source.locate(this.#textOffset) });
    this.markup += '.';
    this.#text = '';
  }

  #count(offset: number): void {
    if (++this.#nodes <= MAX_FILE_NODES) return;
    this.#source.fail(offset, `The file has more than ${MAX_FILE_NODES} elements, attributes and texts.`, 'limit');
  }
}
