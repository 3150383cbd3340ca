import { childElements, parseXml, type XmlElement } from '../../../base/xml';

/** A run of a file's text. The parts of a file, joined, are the file. */
export interface FilePart {
  /** Absent on what the generator never writes: space, comments, and elements such as `<cache>`. */
  readonly key?: string | undefined;
  readonly text: string;
}

export const WHOLE_FILE = 'file';

const MARKUP = /<!--[^]*?-->|<!\[CDATA\[[^]*?\]\]>|<\?[^]*?\?>|<(?:"[^"]*"|'[^']*'|[^>"'])*>/g;

/** Cuts a mapper file at its start tag and at the elements right inside it. `text` has `\n` for line ends. */
export function splitMapper(text: string, file: string): FilePart[] {
  const root = parseXml(text, file);
  const lines = text.split('\n');
  const offsetOf = ({ location }: XmlElement): number =>
    lines.slice(0, location.line - 1).reduce((sum, line) => sum + line.length + 1, location.column - 1);

  const parts: FilePart[] = [];
  let position = 0;
  for (const element of [root, ...childElements(root)]) {
    const start = offsetOf(element);
    const end = endOf(text, start, element === root);
    parts.push({ text: text.slice(position, start) }, { key: keyOf(element), text: text.slice(start, end) });
    position = end;
  }
  return [...parts, { text: text.slice(position) }];
}

function endOf(text: string, start: number, startTagOnly: boolean): number {
  let depth = 0;
  for (const { 0: tag, index } of text.slice(start).matchAll(MARKUP)) {
    if (!/^<[!?]|\/>$/.test(tag)) depth += tag.startsWith('</') ? -1 : 1;
    if (depth === 0 || startTagOnly) return start + index + tag.length;
  }
  return text.length;
}

/** Statements of all kinds share their ids. One for a certain database stands beside the generated one. */
function keyOf({ name, attributes: { id, databaseId } }: XmlElement): string | undefined {
  if (name === 'mapper') return '<mapper>';
  if (id === undefined || databaseId !== undefined) return undefined;
  return /^(?:select|insert|update|delete)$/.test(name) ? id : `<${name}> ${id}`;
}
