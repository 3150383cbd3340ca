import { join } from 'node:path';
import { readFileSync } from 'node:fs';
import { LISTED } from '../../../lib/tools/verify/evidence';
import { folderOf } from '../migrate/harness';
import { brief, callsOf, fixture, verdictsOf } from './replaying';

const XML = `<mapper namespace="app.M">
  <select id="one" resultType="app.User">select * from users where id = #{id}</select>
  <select id="text" resultType="app.User">select * from users where name = #{name}</select>
  <select id="sorted" resultType="app.User">select * from users order by \${order}</select>
  <select id="since" resultType="app.User">select * from users <if test="day != ''">where made > #{day}</if></select>
  <select id="either" resultType="app.User">select * from users where a = 1 and (b = 2 or c = 3)</select>
  <select id="users" resultType="app.User">select * from users
    <if test="oredCriteria.size() > 0">where</if>
    <foreach collection="oredCriteria" item="group" separator="or"><if test="group.valid">
      <foreach collection="group.criteria" item="each" separator="and">\${each.condition} #{each.value}</foreach>
    </if></foreach>
  </select>
  <insert id="add" useGeneratedKeys="true" keyProperty="id" keyColumn="id">insert into users (name) values (#{name})</insert>
</mapper>`;
const paths = [folderOf({ 'M.xml': XML })];

const long = (value: unknown) => ({ type: 'java.lang.Long', value: String(value) });
const user = (fields: object) => ({ type: 'app.User', id: 1, fields });
const list = (...items: unknown[]) => ({ type: 'java.util.ArrayList', items });
const time = (value: string) => ({ type: 'java.sql.Timestamp', value: `${value}Z`, local: value });
const table = (types: Record<string, string>, ...rows: unknown[][]) => ({
  columns: Object.entries(types).map(([label, type]) => ({ label, type })),
  rows,
});
const NO_ROWS = table({ id: 'BIGINT' });

function call(name: string, argument: unknown, sql: string | undefined, values: unknown[], rest: any = {}) {
  const id = `app.M.${name}`;
  const { rows = NO_ROWS, statement, ...others } = rest;
  const bound = values.map((value) => ({ setter: 'setObject', value }));
  return {
    version: 1,
    start: '2026-03-02T09:15:04.120Z',
    end: '2026-03-02T09:15:04.123Z',
    zone: 'UTC',
    database: { product: 'PostgreSQL' },
    session: 'selectList',
    statement: id,
    arguments: [argument],
    statements: sql === undefined ? [] : [{ id, sql, values: bound, results: [rows], ...statement }],
    result: list(),
    ...others,
  };
}

const ONE = 'select * from users where id = ?';
const one = (rest: object = {}) => call('one', long(1), ONE, [long(1)], rest);
const read = (types: Record<string, string>, row: unknown[], fields: object, more = {}) =>
  one({ rows: { ...table(types, row), ...more }, result: list(user(fields)) });
const failure = (type: string, message: string) => ({
  result: undefined,
  error: { type: 'org.apache.ibatis.exceptions.PersistenceException', message, causes: [{ type, message }] },
});
const add = (keys: object | undefined, id: unknown) =>
  call('add', user({ id: null, name: 'Ann' }), 'insert into users (name) values (?)', ['Ann'], {
    session: 'insert',
    statement: { results: [{ count: 1 }], keys },
    result: 1,
    argumentsAfter: [user({ id, name: 'Ann' })],
  });
const criterion = (condition: string, value: unknown) => ({ type: 'app.Criterion', fields: { condition, value } });
const group = (...criteria: unknown[]) => ({ type: 'app.Criteria', fields: { criteria: list(...criteria) } });
const EXAMPLE = {
  type: 'app.UserExample',
  fields: { oredCriteria: list(group(criterion('age >', 3), criterion('name =', 'Ann')), group(criterion('id =', 9))) },
};

const CASES: [name: string, line: unknown, verdict: string | RegExp][] = [
  ['spaces and the case of keywords', call('one', long(1), 'SELECT *\nFROM users WHERE (id = ?);', [long(1)]), 'same'],
  ['the case of a name', call('one', long(1), 'select * from USERS where id = ?', [long(1)]), /^sql .*USERS/],
  ['parentheses around an OR', call('either', null, 'select * from users where a = 1 and b = 2 or c = 3', []), /^sql /],
  ['a long past 2^53', call('one', long(2n ** 53n + 1n), ONE, [long(2n ** 53n + 1n)]), 'same'],
  [
    'its neighbour',
    call('one', long(2n ** 53n + 1n), ONE, [long(2n ** 53n)]),
    /^value .*992 \(long\) \| .*993 \(long\)/,
  ],
  ['a number for text', call('one', 7, ONE, ['7']), 'value statements[0].values[0]: "7" (string) | 7 (int)'],
  [
    'an Example',
    call('users', EXAMPLE, 'select * from users where age > ? and name = ? or id = ?', [3, 'Ann', 9]),
    'same',
  ],
  ['a column that Java drops', read({ id: 'BIGINT', extra: 'VARCHAR' }, [long(1), 'x'], { id: long(1) }), 'same'],
  ['a property that we lack', read({ a_b: 'VARCHAR' }, ['x'], { aB: 'x' }), 'result result[0].aB: "x" | nothing'],
  ['a zero that may be a default', read({ id: 'BIGINT' }, [long(1)], { age: 0 }), /^app.User.age is zero or empty/],
  ['a 1 for true', read({ ok: 'INTEGER' }, [1], { ok: true }), 'result result[0].ok: true | 1'],
  ['a time', read({ at: 'TIMESTAMP' }, [time('2024-02-29T08:30')], { at: time('2024-02-29T08:30') }), 'same'],
  [
    'a time that is off by a millisecond',
    read({ at: 'TIMESTAMP' }, [time('2024-02-29T08:30')], { at: time('2024-02-29T08:30:00.001') }),
    /^result result\[0\].at/,
  ],
  [
    'microseconds',
    read({ at: 'TIMESTAMP' }, [time('2024-02-29T08:30:00.123456')], { at: time('2024-02-29T08:30:00.123456') }),
    /^listed result\[0\].at/,
  ],
  ['cut rows', read({ id: 'INTEGER' }, [1], { id: 1 }, { cut: true }), 'Rows were cut in the recording.'],
  ['a masked cell', read({ pay: 'NUMERIC' }, [{ masked: true }], { pay: { masked: true } }), /^A cell was masked/],
  ['a masked argument', call('one', { masked: true }, ONE, [{ masked: true }]), /^An argument was masked/],
  ['masked text', call('text', '***1***', 'select * from users where name = ?', ['***1***']), 'same'],
  ['wrong SQL beside cut rows', call('one', 1, 'select 1', [], { rows: { ...NO_ROWS, cut: true } }), /^sql /],
  [
    'a statement that only we send',
    call('one', 1, undefined, []),
    /^statements statements\[0\]: nothing more \| app.M.one/,
  ],
  ["Java's cache", call('one', 1, undefined, [], { cached: ['app.M.one'] }), /^Java answered a select from its cache/],
  [
    'a statement that only Java sends',
    one({ statements: [...one().statements, { sql: 'delete from log', values: [], results: [{ count: 1 }] }] }),
    'statements statements[1]: a statement: delete from log | nothing',
  ],
  ['a missing statement', call('gone', 1, ONE, [1]), 'method method: app.M.gone | no such method or statement'],
  ['a key', add(table({ id: 'BIGINT' }, [long(5)]), long(5)), 'same'],
  ["another column's key", add(table({ code: 'BIGINT' }, [long(5)]), long(5)), /keys: asks for code \| asks for id/],
  ['a key that Java does not ask for', add(undefined, null), /keys: asks for no keys/],
  [
    'an error of Java alone',
    one(failure('java.lang.IllegalStateException', 'No')),
    /^error .*IllegalStateException: No \| no error/,
  ],
  [
    'guarded text',
    call('sorted', user({ order: '1; drop table x' }), 'select * from users order by 1', []),
    /^listed error/,
  ],
  [
    'a date that is compared with text',
    call('since', user({ day: time('2024-02-29T08:30') }), undefined, [], {
      ...failure('java.lang.IllegalArgumentException', 'Error querying database. invalid comparison: Date and String'),
    }),
    /^listed error/,
  ],
  [
    'a queued write',
    {
      ...add(undefined, null),
      executor: 'BATCH',
      database: { product: 'H2' },
      result: -2147482646,
      statements: [
        {
          id: 'app.M.add',
          sql: 'insert into users (name) values (?)',
          batch: [[{ setter: 'setString', value: 'Ann' }]],
          queued: true,
          results: [],
        },
      ],
    },
    "A queued write's keys come with a later call.",
  ],
  [
    'an anonymous class',
    call('text', { type: 'app.Test$1', fields: {} }, 'select * from users where name = ?', ['Ann']),
    /^An argument is of an anonymous class/,
  ],
  ['a cut line', JSON.stringify(one()).slice(0, -20), /^The line is not whole JSON/],
  ['a line of a log', 'DEBUG ==> Preparing: select 1', /^The line is not JSON/],
  ['other JSON', '[1]', /has no "version"/],
  ['a newer format', { version: 2 }, /format 2, and this batisjs reads format 1\. Upgrade/],
  [
    'a short row',
    one({ rows: table({ a: 'INTEGER', b: 'INTEGER' }, [1]) }),
    /its statements\[0\].results\[0\].rows\[0\] is/,
  ],
  ['a long that is none', call('one', long('x'), ONE, [1]), /its arguments\[0\].value is/],
  ['an unknown zone', one({ zone: 'Mars/Olympus' }), /its zone is/],
  ['no result', one({ result: undefined }), /its result is/],
  ['a key that a later recorder adds', one({ thread: 'main' }), 'same'],
];

describe('a line', () => {
  let verdicts: any[];
  beforeAll(
    async () =>
      void (verdicts = await verdictsOf(
        CASES.map(([, line]) => line),
        paths,
      )),
  );

  test.each(CASES.map(([name, , verdict], at) => [name, verdict, at] as const))('with %s', (_, verdict, at) => {
    expect(verdicts[at].line).toBe(at + 1);
    if (typeof verdict === 'string') expect(brief(verdicts[at])).toBe(verdict);
    else expect(brief(verdicts[at])).toMatch(verdict);
  });
});

test('lines keep their numbers past blank ones, and may be longer than a read', async () => {
  const name = 'é'.repeat(100_000);
  const longLine = call('text', name, 'select * from users where name = ?', [name]);
  const verdicts = await verdictsOf([`\uFEFF${JSON.stringify(one())}\r`, '', longLine, ''], paths);
  expect(verdicts.map(({ line, outcome }) => `${line} ${outcome}`)).toEqual(['1 same', '3 same']);
});

test('a recording that is missing is named', async () => {
  await expect(verdictsOf([], paths, { recording: 'no-such.jsonl' })).rejects.toThrow(/no-such.jsonl can't be read/);
});

test("Java's methods run by their statements where there is no class", async () => {
  const calls = callsOf('verify').filter(({ method }) => /^(takeCopies|countByGenre|insert|lend)$/.test(method));
  const books = calls.filter(({ mapper }) => mapper.endsWith('BookMapper'));
  const verdicts = await verdictsOf(books, [join(fixture('verify'), 'src/main/resources/mapper')]);
  const lend = 'A default method needs a mapper class, and there is none.';
  expect(verdicts.map(brief)).toEqual(['same', 'same', 'same', 'same', lend, lend]);
});

test('each listed difference is a row of the manual', () => {
  const page = readFileSync(join(__dirname, '../../../docs/compatibility.md'), 'utf8').replace(/ +/g, ' ');
  for (const row of Object.values(LISTED)) expect(page).toContain(`\n| ${row} |`);
});
