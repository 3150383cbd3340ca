/** Lines of XML, nested as deep as is handy. */
export type Lines = string | readonly Lines[];

type Attributes = Readonly<Record<string, string | undefined>>;

const ENTITIES: Readonly<Record<string, string>> = { '&': '&amp;', '<': '&lt;', '>': '&gt;', '"': '&quot;' };
const WIDTH = 100;

const entity = (character: string): string => ENTITIES[character] ?? `&#${character.charCodeAt(0)};`;

export function escapeText(text: string): string {
  return text.replace(/[&<>\p{Cc}\u2028\u2029]/gu, entity);
}

export function startTag(name: string, attributes: Attributes): string {
  const written = Object.entries(attributes).flatMap(([key, value]) =>
    value === undefined ? [] : ` ${key}="${escapeText(value).replaceAll('"', entity)}"`,
  );
  return `<${name}${written.join('')}>`;
}

export function flatten(lines: Lines): string[] {
  return typeof lines === 'string' ? [lines] : lines.flatMap(flatten);
}

export function indent(lines: Lines): string[] {
  return flatten(lines).map((line) => `  ${line}`);
}

/** `body` is XML already. */
export function element(name: string, attributes: Attributes, ...body: Lines[]): string[] {
  const start = startTag(name, attributes);
  const lines = indent(body);
  return lines.length === 0 ? [start.replace(/>$/, ' />')] : [start, ...lines, `</${name}>`];
}

/** An element on one line. */
export function inline(name: string, attributes: Attributes, body: string): string {
  return `${startTag(name, attributes)}${body}</${name}>`;
}

/** The items with commas between, on as few lines as hold them. */
export function commaList(items: readonly string[]): string[] {
  const lines: string[] = [];
  items.forEach((item, i) => {
    const text = i < items.length - 1 ? `${item},` : item;
    if (lines.length > 0 && lines.at(-1)!.length + text.length < WIDTH) lines[lines.length - 1] += ` ${text}`;
    else lines.push(text);
  });
  return lines;
}
