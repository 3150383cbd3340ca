import type { SourceLocation } from '../errors';

export interface XmlElement {
  readonly type: 'element';
  readonly name: string;
  /** Has no prototype. Values are decoded and normalised as XML 1.0 says. */
  readonly attributes: Readonly<Record<string, string>>;
  readonly children: readonly XmlNode[];
  readonly location: SourceLocation;
}

/** One run of text or one CDATA section, untrimmed. As in Java's DOM, a comment or CDATA edge ends a run. */
export interface XmlText {
  readonly type: 'text';
  readonly text: string;
  readonly location: SourceLocation;
}

export type XmlNode = XmlElement | XmlText;

export function childElements(parent: XmlElement, ...names: string[]): XmlElement[] {
  return parent.children.filter(
    (child): child is XmlElement => child.type === 'element' && (names.length === 0 || names.includes(child.name)),
  );
}
