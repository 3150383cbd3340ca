import type { SourceLocation } from '../../base/errors';
import { childElements, type XmlElement } from '../../base/xml';
import { STATEMENTS } from './mapper-xml';

/** The entry of the `statics` option that a statement calls once it is set aside. */
export const SET_ASIDE = { owner: 'migration', method: 'setAside' } as const;

/** The child of a `<mapper>` that a place lies in, if it lies in one. */
export function elementAt(root: XmlElement, { line, column }: SourceLocation): XmlElement | undefined {
  const found = root.children.findLast(
    ({ location }) => location.line < line || (location.line === line && location.column <= column),
  );
  return found?.type === 'element' ? found : undefined;
}

/**
 * A mapper file without some children of its `<mapper>`, and with every other byte and line as it was. A statement
 * leaves one that fails in its place unless it is `dropped`, since no other of that id must run instead.
 */
export function without(
  bytes: Buffer,
  root: XmlElement,
  removed: ReadonlyMap<XmlElement, 'failing' | 'dropped'>,
): Buffer | undefined {
  // Latin-1 gives back every byte, whatever the real encoding is.
  const text = bytes.toString('latin1');
  const spans = childSpans(text);
  const children = childElements(root);
  if (spans.length !== children.length) return undefined;
  let [result, at] = ['', 0];
  children.forEach((element, i) => {
    if (!removed.has(element)) return;
    const [start, end] = spans[i]!;
    const source = text.slice(start, end);
    const keys =
      /^<(?:"[^"]*"|'[^']*'|[^>])*/.exec(source)![0].match(/ ?\b(id|databaseId)\s*=\s*("[^"]*"|'[^']*')/g) ?? [];
    const { name } = element;
    const head = [name, ...keys.map((key) => key.trim()), ...(name === 'select' ? ['resultType="map"'] : [])].join(' ');
    const isFailing =
      removed.get(element) === 'failing' && STATEMENTS.includes(name) && /^[^.]+$/.test(element.attributes.id ?? '');
    const standIn = isFailing ? `<${head}>\${@${SET_ASIDE.owner}@${SET_ASIDE.method}()}</${name}>` : '';
    result += `${text.slice(at, start)}<!-- Set aside: see MIGRATION.md. -->${standIn}${source.replace(/[^\r\n]/g, '')}`;
    at = end;
  });
  return Buffer.from(result + text.slice(at), 'latin1');
}

/** Where each child of the root element starts and ends. */
function childSpans(text: string): [start: number, end: number][] {
  const spans: [number, number][] = [];
  let [depth, start] = [0, 0];
  for (const { 0: tag, index } of text.matchAll(
    /<!--[^]*?-->|<!\[CDATA\[[^]*?\]\]>|<\/?[^!?\s<>](?:"[^"]*"|'[^']*'|[^>"'])*>/g,
  )) {
    if (tag.startsWith('<!')) continue;
    if (!tag.startsWith('</') && depth++ === 1) start = index;
    if ((tag.startsWith('</') || tag.endsWith('/>')) && --depth === 1) spans.push([start, index + tag.length]);
  }
  return spans;
}
