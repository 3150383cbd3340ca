import { LIMITS } from '../support/limits';
import { didYouMean } from '../support/suggest';
import { matchAt, NAME, type Fail } from './syntax';

const PREDEFINED = new Map(Object.entries({ lt: '<', gt: '>', amp: '&', quot: '"', apos: "'" }));
const REFERENCE = new RegExp(`&(?:#([0-9]+)|#x([0-9a-fA-F]+)|(${NAME}));`, 'uy');

/** What `&…;` stands for: a character, or a declared entity whose text has to be read in its turn. */
export interface Reference {
  readonly text: string;
  readonly entity?: string;
  readonly end: number;
}

/** The entities that one file declares, and how much they have added to it. */
export class XmlEntities {
  readonly #declared = new Map<string, string>();
  readonly #open: string[] = [];
  #added = 0;

  /** Character references in the value are replaced now, and entities when it is used. The first one wins. */
  declare(name: string, value: string, fail: Fail): void {
    const text = value.replace(/&#[^;&]*;?/g, (_, offset: number) => this.read(value, offset, fail).text);
    if (!this.#declared.has(name)) this.#declared.set(name, text);
  }

  read(text: string, offset: number, fail: Fail): Reference {
    const match = matchAt(REFERENCE, text, offset);
    if (!match) {
      fail(
        offset,
        text[offset + 1] === '&'
          ? 'XML does not allow a raw "&&". Write "and", or &amp;&amp;.'
          : 'XML does not allow a raw "&". Write &amp;.',
      );
    }
    const [whole, decimal, hex, name] = match;
    const end = offset + whole.length;
    if (name === undefined) {
      const code = hex === undefined ? Number(decimal) : parseInt(hex, 16);
      if (!isXmlCharacter(code)) fail(offset, 'This reference is to a character that XML does not allow.');
      return { text: String.fromCodePoint(code), end };
    }
    const character = PREDEFINED.get(name);
    if (character !== undefined) return { text: character, end };
    const declared = this.#declared.get(name);
    if (declared !== undefined) return { text: declared, entity: name, end };
    const hint = didYouMean(name, [...PREDEFINED.keys(), ...this.#declared.keys()]);
    return fail(offset, `The entity &${name}; is not declared.${hint || ' For a plain "&", write &amp;.'}`);
  }

  /** Runs `read` over an entity's text, within the limits. Its failures are placed at the reference. */
  expand<T>(name: string, offset: number, fail: Fail, read: (fail: Fail) => T): T {
    if (this.#open.includes(name)) {
      fail(offset, `The entity &${name}; contains itself: ${[...this.#open, name].join(' -> ')}.`);
    }
    if (this.#open.length >= LIMITS.elementDepth) {
      fail(offset, `Entities are nested more than ${LIMITS.elementDepth} deep.`, 'limit');
    }
    this.#added += this.#declared.get(name)?.length ?? 0;
    if (this.#added > LIMITS.entityExpansion) {
      fail(offset, `Entities add more than ${LIMITS.entityExpansion} characters to this file.`, 'limit');
    }
    const outermost = this.#open.push(name) === 1;
    const result = read((_, message, rule) => fail(offset, outermost ? `In &${name};: ${message}` : message, rule));
    this.#open.pop();
    return result;
  }

  /** Replaces references, and turns each literal tab and line end into a space. */
  attributeValue(raw: string, fail: Fail): string {
    const text = raw.replace(/[\t\n\r]/g, ' ');
    const lessThan = text.indexOf('<');
    if (lessThan >= 0) fail(lessThan, 'XML does not allow a raw "<" in an attribute. Write &lt;, or "lt" in a test.');
    let value = '';
    let position = 0;
    for (let at = text.indexOf('&'); at >= 0; at = text.indexOf('&', position)) {
      const reference = this.read(text, at, fail);
      value += text.slice(position, at);
      value +=
        reference.entity === undefined
          ? reference.text
          : this.expand(reference.entity, at, fail, (inner) => this.attributeValue(reference.text, inner));
      position = reference.end;
    }
    return value + text.slice(position);
  }
}

function isXmlCharacter(code: number): boolean {
  if (code < 0x20) return code === 0x9 || code === 0xa || code === 0xd;
  return code < 0xd800 || (code >= 0xe000 && code < 0xfffe) || (code >= 0x10000 && code <= 0x10ffff);
}
