import type { Problems, SourceLocation } from '../../../base/errors';
import { fillVariables, type Variables } from '../../../base/support/variables';
import { fillElement, parseXml, validate, type XmlElement, type XmlNode } from '../../../base/xml';
import { MAPPER_GRAMMAR } from './grammar';

/** Reads SQL that was given as a string: plain text, or a `<script>` of dynamic SQL. */
export function readScript(
  text: string,
  location: SourceLocation,
  variables: Variables,
  problems: Problems,
): readonly XmlNode[] {
  if (!/^\s*<script[\s>]/.test(text)) return [{ type: 'text', text: fillVariables(text, variables), location }];
  // Blank lines in front make the parser count from where the string was written.
  const root = problems.attempt(() => parseXml('\n'.repeat(Math.max(0, location.line - 1)) + text, location.file));
  if (!root) return [];
  const filled = withoutLoneBranches(fillElement(root, variables));
  validate(filled, MAPPER_GRAMMAR, problems);
  return filled.children;
}

/** No DTD applies to a script, and Java takes a `<when>` outside `<choose>` as an `<if>`, and `<otherwise>` as its content. */
function withoutLoneBranches(parent: XmlElement): XmlElement {
  const children = parent.children.flatMap((child): readonly XmlNode[] => {
    if (child.type === 'text') return [child];
    const element = withoutLoneBranches(child);
    if (parent.name === 'choose') return [element];
    return element.name === 'otherwise'
      ? element.children
      : [element.name === 'when' ? { ...element, name: 'if' } : element];
  });
  return { ...parent, children };
}

/** The reverse, for a language driver. */
export function writeScript(nodes: readonly XmlNode[]): string {
  const texts = nodes.flatMap((node) => (node.type === 'text' ? node.text : []));
  return texts.length === nodes.length ? texts.join('') : `<script>${nodes.map(writeNode).join('')}</script>`;
}

function writeNode(node: XmlNode): string {
  if (node.type === 'text') return escape(node.text, /[&<>]/g);
  const attributes = Object.entries(node.attributes).map(([name, value]) => ` ${name}="${escape(value, /[&<"]/g)}"`);
  return `<${node.name}${attributes.join('')}>${node.children.map(writeNode).join('')}</${node.name}>`;
}

const ENTITIES: Record<string, string> = { '&': '&amp;', '<': '&lt;', '>': '&gt;', '"': '&quot;' };

function escape(text: string, special: RegExp): string {
  return text.replace(special, (character) => ENTITIES[character]!);
}
