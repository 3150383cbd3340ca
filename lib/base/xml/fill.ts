import { fillVariables, type Variables } from '../support/variables';
import type { XmlElement, XmlNode } from './nodes';

/** Fills `${name}` in every attribute and text under `element`. A node in which nothing changes is not copied. */
export function fillElement(element: XmlElement, variables: Variables): XmlElement {
  let attributes: Record<string, string> | undefined;
  for (const name in element.attributes) {
    const value = fillVariables(element.attributes[name]!, variables);
    if (value === element.attributes[name]) continue;
    attributes ??= Object.assign(Object.create(null) as Record<string, string>, element.attributes);
    attributes[name] = value;
  }
  let children: XmlNode[] | undefined;
  element.children.forEach((child, i) => {
    const filled = fillNode(child, variables);
    if (filled !== child) (children ??= [...element.children])[i] = filled;
  });
  if (!attributes && !children) return element;
  return { ...element, attributes: attributes ?? element.attributes, children: children ?? element.children };
}

function fillNode(node: XmlNode, variables: Variables): XmlNode {
  if (node.type === 'element') return fillElement(node, variables);
  const text = fillVariables(node.text, variables);
  return text === node.text ? node : { ...node, text };
}
