import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { folderWith } from '../../support/factories';

const times = (count: number, make: (i: number) => string) => Array.from({ length: count }, (_, i) => make(i)).join('');
const mapper = (body: string, doctype = '') => `${doctype}<mapper namespace="t">${body}</mapper>`;
const statement = (body: string) => `<update id="s">${body}</update>`;
const includes = (levels: number, each: number, last: string) =>
  mapper(
    `${times(levels, (i) => `<sql id="f${i}">${`<include refid="f${i + 1}"/>`.repeat(each)}</sql>`)}<sql id="f${levels}">${last}</sql>${statement('<include refid="f0"/>')}`,
  );

const CASES: Record<string, [xml: string, message: RegExp]> = {
  size: [mapper(statement('x'.repeat(9_000_000))), /MB/],
  nesting: [mapper(statement('<if test="a">'.repeat(50_000) + '</if>'.repeat(50_000))), /100/],
  entities: [
    mapper(
      statement('&e20;'),
      `<!DOCTYPE mapper [<!ENTITY e0 "xx">${times(20, (i) => `<!ENTITY e${i + 1} "${`&e${i};`.repeat(9)}">`)}]>`,
    ),
    /[eE]ntit/,
  ],
  includeFanOut: [includes(30, 9, 'x'), /includes/],
  emptyIncludeFanOut: [includes(30, 9, ''), /includes/],
  includeDepth: [includes(5000, 1, 'x'), /50/],
  includeCycle: [includes(2, 1, '<include refid="f0"/>'), /t\.f2 → t\.f0 → t\.f1 → t\.f2/],
  propertyDoubling: [
    mapper(
      `${times(45, (i) => `<sql id="f${i}"><include refid="f${i + 1}"><property name="p" value="\${p}\${p}\${p}"/></include></sql>`)}<sql id="f45">\${p}</sql>${statement('<include refid="f0"/>')}`,
    ),
    /includes/,
  ],
  extendsCycle: [
    mapper('<resultMap id="a" type="A" extends="b"/><resultMap id="b" type="A" extends="a"/>'),
    /t\.a → t\.b → t\.a/,
  ],
  expressionDepth: [mapper(statement(`<if test="${'('.repeat(5000)}1${')'.repeat(5000)}">x</if>`)), /100/],
  expressionLength: [mapper(statement(`<if test="${'a or '.repeat(100_000)}a">x</if>`)), /20,?000/],
};

test.each(Object.keys(CASES))('past the limit of %s, there is a clear refusal under a 256 MB heap', (name) => {
  const [xml, message] = CASES[name]!;
  const script = `require('batisjs').createSqlSessionFactory({ mappers: [process.argv[1]], onWarning() {} })
    .then((factory) => factory.render('t.s', {})).catch((error) => console.log(error.code, error.message.slice(0, 2000)))`;
  const file = join(folderWith({ 'm.xml': xml }), 'm.xml');
  const output = execFileSync(process.execPath, ['--max-old-space-size=256', '-e', script, file], {
    cwd: join(__dirname, '../../..'),
    timeout: 50_000,
  }).toString();
  expect(output).toMatch(/^BATIS_/);
  expect(output).toContain('m.xml');
  expect(output.replaceAll(file, '')).toMatch(message);
});
