import type { SourceLocation } from '../../../base/errors';
import type { XmlNode } from '../../../base/xml';

/** A piece of a built-in statement: SQL, an element of dynamic SQL, or nothing. */
export type StatementPiece = string | Element | false | undefined | readonly StatementPiece[];

interface Element {
  readonly name: string;
  readonly attributes: Readonly<Record<string, string>>;
  readonly body: StatementPiece;
}

export function element(name: string, attributes: Element['attributes'], ...body: StatementPiece[]): StatementPiece {
  return { name, attributes, body };
}

export function when(test: string, ...body: StatementPiece[]): StatementPiece {
  return element('if', { test }, body);
}

export function either(test: string, body: StatementPiece, otherwise: StatementPiece): StatementPiece {
  return element('choose', {}, element('when', { test }, body), element('otherwise', {}, otherwise));
}

/** What a mapper file with these pieces would have been read as. */
export function toNodes(piece: StatementPiece, location: SourceLocation): XmlNode[] {
  if (!piece) return [];
  if (typeof piece === 'string') return [{ type: 'text', text: piece, location }];
  if (!('name' in piece)) return piece.flatMap((each) => toNodes(each, location));
  return [
    {
      type: 'element',
      name: piece.name,
      attributes: piece.attributes,
      children: toNodes(piece.body, location),
      location,
    },
  ];
}
