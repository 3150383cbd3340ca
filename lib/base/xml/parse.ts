import { XMLParser } from 'fast-xml-parser';
import { LIMITS } from '../support/limits';
import { decodeXml } from './encoding';
import { readBytes, tooLarge } from './files';
import type { XmlElement, XmlNode } from './nodes';
import { Outline } from './outline';
import { SourceText } from './source-text';

/** An element under its name with its attributes under `:@`, or a text under `#text`. */
type ParsedNode = Record<string, ParsedNode[]> & { ':@'?: Record<string, string>; '#text'?: string };

const parser = new XMLParser({
  preserveOrder: true,
  ignoreAttributes: false,
  attributeNamePrefix: '@',
  trimValues: false,
  parseTagValue: false,
  processEntities: false,
  jPath: false,
  maxNestedTags: LIMITS.elementDepth,
});

// Everything but a tab, a line end and the characters from the space up.
const FORBIDDEN_CHARACTER = /[^\t\n -\ufffd]/;
const NEEDS_DECODING = /[&<\t\n]/;

/** The root element of a document. Throws a ConfigurationError that gives the line, column and cause. */
export function parseXml(text: string, file: string): XmlElement {
  if (text.length > LIMITS.fileBytes) throw tooLarge(file);
  const source = new SourceText(text.startsWith('\ufeff') ? text.slice(1) : text, file);
  const forbidden = source.text.search(FORBIDDEN_CHARACTER);
  if (forbidden >= 0) {
    const code = source.text.charCodeAt(forbidden).toString(16).toUpperCase().padStart(4, '0');
    source.fail(forbidden, `XML does not allow the character U+${code}.`);
  }
  return buildTree(source, new Outline(source));
}

export function readXmlFile(path: string): XmlElement {
  return parseXml(decodeXml(readBytes(path), path), path);
}

function buildTree(source: SourceText, { markup, texts, elementOffsets, entities }: Outline): XmlElement {
  let nextText = 0;
  let nextElement = 0;

  function decode(raw: string, elementOffset: number): string {
    return entities.attributeValue(raw, (offset, message, rule) => {
      const start = source.text.indexOf(raw, elementOffset);
      return source.fail(start < 0 ? elementOffset : start + offset, message, rule);
    });
  }

  function toElement(node: ParsedNode): XmlElement {
    const offset = elementOffsets[nextElement++]!;
    const key = Object.keys(node)[0]!;
    const attributes = Object.create(null) as Record<string, string>;
    const parsed = node[':@'];
    for (const name in parsed) {
      const raw = parsed[name]!;
      attributes[name.slice(1)] = NEEDS_DECODING.test(raw) ? decode(raw, offset) : raw;
    }
    const children: XmlNode[] = [];
    for (const child of node[key]!) {
      const marks = child['#text'];
      if (marks === undefined) children.push(toElement(child));
      else for (let i = 0; i < marks.length; i++) children.push(texts[nextText++]!);
    }
    return { type: 'element', name: key.slice(1), attributes, children, location: source.locate(offset) };
  }

  return toElement((parser.parse(markup) as ParsedNode[])[0]!);
}
