import { join } from 'node:path';
import fc from 'fast-check';
import iconv from 'iconv-lite';
import { BatisError, ConfigurationError } from '../../../lib';
import { failure, folderWith, load } from '../../support/factories';

const body = (text: string) => `<mapper namespace="t">\n<update id="s">select '${text}'\nfrom t</update>\n</mapper>`;
const declared = (encoding: string, text: string) =>
  iconv.encode(`<?xml version="1.0" encoding="${encoding}"?>\n${body(text)}`, encoding);
const loadFile = (content: string | Uint8Array, name = 'TMapper.xml') =>
  load({ mappers: [join(folderWith({ [name]: content }), name)] });
const sqlOf = async (content: string | Uint8Array, name?: string) =>
  (await loadFile(content, name)).factory.render('t.s').sql;
const expected = (text: string) => `select '${text}'\nfrom t`;

test.each([
  ['GBK', '用户'],
  ['GB2312', '用户'],
  ['GB18030', '用户𠀀'],
  ['Big5', '使用者'],
  ['EUC-KR', '사용자'],
  ['CP949', '똠방'],
  ['Shift_JIS', '表示ソ'],
  ['ISO-8859-1', 'café'],
  ['windows-1252', '€5'],
])('a file declared as %s', async (encoding, text) => {
  expect(await sqlOf(declared(encoding, text))).toBe(expected(text));
});

test.each([
  ['a UTF-8 byte-order mark', `\ufeff${body('é')}`],
  ['UTF-16LE', iconv.encode(body('é'), 'utf16le', { addBOM: true })],
  [
    'UTF-16BE, still declared as UTF-8',
    iconv.encode(`<?xml version="1.0" encoding="UTF-8"?>${body('é')}`, 'utf16be', { addBOM: true }),
  ],
  ['CRLF', body('é').replaceAll('\n', '\r\n')],
  ['a blank line before the declaration', `\n<?xml version="1.0"?>${body('é')}`],
  [
    'the old DOCTYPE',
    `<!DOCTYPE mapper PUBLIC "-//ibatis.apache.org//DTD Mapper 3.0//EN" "http://ibatis.apache.org/dtd/ibatis-3-mapper.dtd">${body('é')}`,
  ],
  [
    'an XSD',
    body('é').replace(
      '<mapper',
      '<mapper xmlns="http://mybatis.org/schema/mybatis-mapper" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance" xsi:schemaLocation="a b"',
    ),
  ],
  ['an internal entity', `<!DOCTYPE mapper [<!ENTITY e "&#233;">]>${body('&e;')}`],
])('a file with %s', async (_, content) => {
  expect(await sqlOf(content)).toBe(expected('é'));
});

test('a path with spaces, Chinese or backslashes', async () => {
  const folder = folderWith({ 'my files (1)/映射/TMapper.xml': body('x'), 'my files (1)/映射/pom.xml': '<project/>' });
  for (const path of [
    'my files (1)/映射/TMapper.xml',
    'my files (1)\\映射\\TMapper.xml',
    'my files (1)/**/*.xml',
    'my files (1)',
  ]) {
    expect((await load({ mappers: [join(folder, path)] })).factory.render('t.s').sql).toBe(expected('x'));
  }
});

test.each([
  ['bytes that are not UTF-8', iconv.encode(body('用户'), 'gbk'), /:2:\d+: .*UTF-8/],
  ['a raw <', body('a < b'), /:2:\d+: .*&lt;/],
  ['a raw < before a name', body('a <b'), /:[23]:\d+: /],
  ['a raw &&', body('a && b'), /:2:\d+: .*&amp;/],
  ['an undefined entity', body('&nbsp;'), /:2:\d+: .*nbsp/],
  ['a misspelt tag', body('<forech collection="a"></forech>'), /:2:\d+: .*Did you mean "foreach"/],
  ['a misspelt attribute', body('<if tset="a">x</if>'), /:2:\d+: .*Did you mean "test"/],
  ['junk after the root', `${body('x')}\njunk`, /:5:\d+: /],
  ['iBATIS 2', '<sqlMap namespace="t"/>', /:1:\d+: .*iBATIS 2/],
  [
    'an external entity',
    `<!DOCTYPE mapper [<!ENTITY e SYSTEM "other.txt">]>\n${body('&e;')}`,
    /:\d+:\d+: .*[eE]xternal/,
  ],
])('%s is refused with its file, line and cause', async (_, content, message) => {
  const error = await failure(loadFile(content));
  expect(error).toBeInstanceOf(ConfigurationError);
  expect(error.message).toMatch(new RegExp(`TMapper\\.xml${message.source}`));
});

describe('a file of properties', () => {
  const CONFIG =
    '<configuration><properties resource="a.properties"/><mappers><mapper resource="m.xml"/></mappers></configuration>';
  const YAML = 'mybatis:\n  mapper-locations: classpath:m.xml\n  configuration-properties:\n    v: 用户é\n';
  const valueIn = async (files: Record<string, string | Uint8Array>) =>
    (
      await load({ config: join(folderWith({ 'm.xml': body('${v}'), ...files }), Object.keys(files)[0]!) })
    ).factory.render('t.s').sql;

  test.each([
    ['escapes', 'v=\\u7528\\u6237\\u00e9'],
    ['UTF-8 and a byte-order mark', '\ufeffv = 用户é'],
    ['continued lines and CRLF', '# x\r\nv: 用\\\r\n   户é\r\n'],
    ['UTF-16', iconv.encode('v=用户é', 'utf16le', { addBOM: true })],
    ['Latin-1', iconv.encode('v=\\u7528\\u6237é', 'latin1')],
  ])('with %s', async (_, content) => {
    expect(await valueIn({ 'c.xml': CONFIG, 'a.properties': content })).toBe(expected('用户é'));
  });

  test('in another code page is warned of, and one in Latin-1 is not', async () => {
    const warningsFor = async (text: string, encoding: string) => {
      const folder = folderWith({ 'c.xml': CONFIG, 'm.xml': body(''), 'a.properties': iconv.encode(text, encoding) });
      return (await load({ config: join(folder, 'c.xml') })).warnings;
    };
    expect(await warningsFor('# 注释\nv=用户', 'gbk')).toEqual([expect.stringMatching(/a\.properties:2:1: .*Latin-1/)]);
    expect(await warningsFor('v=café', 'latin1')).toEqual([]);
  });

  test.each([`\ufeff${YAML}`, YAML.replaceAll('\n', '\r\n'), iconv.encode(YAML, 'utf16le', { addBOM: true })])(
    'as YAML, %#',
    async (content) => {
      expect(await valueIn({ 'application.yml': content })).toBe(expected('用户é'));
    },
  );
});

test('any damage to a mapper gives a factory or a BatisError', async () => {
  const sound = `<?xml version="1.0"?><!DOCTYPE mapper [<!ENTITY e "x">]><mapper namespace="t"><cache size="1"/><sql id="q">&e; \${p}</sql>
    <resultMap id="m" type="A"><constructor><arg column="a"/></constructor><collection property="b" column="{a=b}" select="s"/></resultMap>
    <select id="s" resultMap="m"><!-- c --><include refid="q"/><if test="a != null"><![CDATA[<]]> #{a,jdbcType=CHAR}</if></select></mapper>`;
  const edit = fc.tuple(
    fc.nat(sound.length),
    fc.nat(12),
    fc.oneof(
      fc.constantFrom('', '<', '>', '"', '&', '/>', '<if>', ']]>', '${', '__proto__'),
      fc.string({ unit: 'binary', maxLength: 3 }),
    ),
  );
  const property = fc.asyncProperty(fc.array(edit, { minLength: 1, maxLength: 3 }), async (edits) => {
    const xml = edits.reduce((text, [at, cut, put]) => text.slice(0, at) + put + text.slice(at + cut), sound);
    await load({ mappers: [{ xml }] })
      .then(({ factory }) => factory.render('t.s', { a: 1 }))
      .catch((error) => expect(error).toBeInstanceOf(BatisError));
  });
  await fc.assert(property, { seed: 2, numRuns: 1500 });
});
