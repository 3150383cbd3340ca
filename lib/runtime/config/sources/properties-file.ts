import { isUtf8 } from 'node:buffer';
import { Pair, parseLines } from 'dot-properties';
import type { Problems, SourceLocation } from '../../../base/errors';
import { LIMITS } from '../../../base/support/limits';
import { decodeText, readBytes } from '../../../base/xml';
import { evidentEncoding } from '../../../base/xml/encoding';
import { SourceText } from '../../../base/xml/source-text';

export interface Property {
  readonly name: string;
  readonly value: string;
  readonly location: SourceLocation;
  /** Spring reads YAML's unquoted `on`, `yes`, `off` and `no` as `true` and `false`. */
  readonly asBoolean?: string;
}

/** A `.properties` file's entries in order, parted where Spring Boot starts a new document: at `#---`. */
export function readPropertiesDocuments(path: string, problems?: Problems): Property[][] {
  const bytes = readBytes(path, LIMITS.propertyFileBytes);
  const documents = parseProperties(new SourceText(decodeText(bytes, path, { orLatin1: true }), path));
  // Western text seldom has two such letters in a row, while GBK or damaged UTF-8 has little else.
  const isLatin1 = !evidentEncoding(bytes) && !isUtf8(bytes);
  const garbled = isLatin1 ? documents.flat().find(({ value }) => /[\x80-\xff]{2}/.test(value)) : undefined;
  if (garbled) {
    const message = `The file is not UTF-8, so it is read as Latin-1, which seems to garble ${garbled.name}. Save it as UTF-8.`;
    problems?.warn('encoding', message, garbled.location);
  }
  return documents;
}

export function parseProperties(source: SourceText): Property[][] {
  const documents: Property[][] = [[]];
  const doubtful = new Set<Property[]>();
  let previous = '';
  for (const line of parseLines(source.text, true)) {
    const start = line.range[0];
    const text = source.text.slice(start, line.range.at(-1));
    if (line instanceof Pair) {
      const escape = [...text.matchAll(/\\(?:(u(?![0-9a-fA-F]{4}))|[^])/g)].find((match) => match[1]);
      if (escape) {
        const message = '\\u must be followed by four hex digits. For a plain backslash, write two.';
        source.fail(start + escape.index, message, 'malformed-properties');
      }
      documents.at(-1)!.push({ name: line.key, value: line.value, location: source.locate(start) });
    } else if (/^[#!]---\s*$/.test(text)) {
      documents.push([]);
      if (source.locate(start).column > 1 || previous.startsWith(text[0]!)) doubtful.add(documents.at(-1)!);
    } else if (/^[#!]---\s*$/.test(previous) && text.startsWith(previous[0]!)) doubtful.add(documents.at(-1)!);
    previous = text;
  }
  return withoutFalseStarts(documents, doubtful);
}

/**
 * To Spring, a `#---` that is indented or beside another comment is only a comment. Before a condition it was surely
 * meant, since that would otherwise switch off the keys above it too.
 */
function withoutFalseStarts(documents: Property[][], doubtful: ReadonlySet<Property[]>): Property[][] {
  const isCondition = ({ name }: Property): boolean => /^spring\.(?:config\.activate\.|profiles(?:$|\[))/.test(name);
  const merged: Property[][][] = [];
  for (const document of documents) {
    if (merged.length > 0 && doubtful.has(document) && !document.some(isCondition)) merged.at(-1)!.push(document);
    else merged.push([document]);
  }
  return merged.map((parts) => parts.flat());
}

export function readPropertiesFile(path: string, problems?: Problems): Property[] {
  return readPropertiesDocuments(path, problems).flat();
}
