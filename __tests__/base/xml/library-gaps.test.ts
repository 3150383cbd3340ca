import { XMLParser, XMLValidator } from 'fast-xml-parser';
import { parseXml } from '../../../lib/base/xml';

// These are why `outline.ts` exists. When a new fast-xml-parser fails one, that part of the outline can go.

const parser = new XMLParser({ preserveOrder: true, trimValues: false, captureMetaData: true });

test.each([
  ['<a>x &foo; y</a>', 6],
  ['<a/>junk', 5],
  ['<a/><b/>', 5],
  ['<a t="x < 1"/>', 9],
  ['<a t="x && y"/>', 9],
  ['<a>]]></a>', 4],
  ['<a>&#0;</a>', 4],
  ['<a><!-- a -- b --></a>', 11],
])('the library takes %s, which is malformed at column %i', (xml, column) => {
  expect(XMLValidator.validate(xml)).toBe(true);
  expect(() => parseXml(xml, 'm.xml')).toThrow(
    expect.objectContaining({ location: { file: 'm.xml', line: 1, column } }),
  );
});

test("the library refuses MyBatis's <constructor>", () => {
  const xml = '<a><constructor/></a>';
  expect(() => parser.parse(xml)).toThrow();
  expect(parseXml(xml, 'm.xml').children).toMatchObject([{ name: 'constructor' }]);
});

test('the library reads the elements in an entity as text', () => {
  const xml = '<!DOCTYPE a [<!ENTITY e "<b/>">]><a>&e;</a>';
  expect(parser.parse(xml)[0].a).toMatchObject([{ '#text': '<b/>' }]);
  expect(parseXml(xml, 'm.xml').children).toMatchObject([{ name: 'b' }]);
});

test('the library gives a text no position', () => {
  const xml = '<a>x<b/></a>';
  const places = parser.parse(xml)[0].a.map((node: any) => node[XMLParser.getMetaDataSymbol() as any]?.startIndex);
  expect(places).toEqual([undefined, 4]);
  expect(parseXml(xml, 'm.xml').children.map(({ location }) => location.column)).toEqual([4, 5]);
});
