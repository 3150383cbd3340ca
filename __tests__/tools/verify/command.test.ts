import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { Tally } from '../../../lib/tools/cli/verify/tally';
import { recorderSource } from '../../../lib/tools/verify/recorder';
import { describeOnAll } from '../../support/databases';
import { Workspace } from '../cli/workspace';

const XML = `<mapper namespace="app.M">
  <select id="name" resultType="string">select name from users where id = #{id}</select>
  <select id="count" resultType="int">select count(*) from users
    <if test="_parameter != null">where age > #{age}</if></select>
  <delete id="remove">delete from users</delete>
  <select id="unused" resultType="int">select 1</select>
</mapper>`;

const bound = (...values: number[]) => values.map((value) => ({ setter: 'setInt', value }));
const rowsOf = (type: string, ...cells: unknown[]) => [
  { columns: [{ label: 'value', type, typeName: type }], rows: cells.map((cell) => [cell]) },
];

/** A line of a recording, for a session's call by id. */
function line(session: string, name: string, argument: unknown, statement: object, result: unknown, rest = {}) {
  const id = `app.M.${name}`;
  const when = { start: '2026-03-02T09:15:04.120Z', end: '2026-03-02T09:15:04.123Z', zone: 'UTC' };
  const database = { product: 'SQLite', version: '3.45.1' };
  const call = { session, statement: id, arguments: [argument], statements: [{ id, ...statement }], result };
  return `${JSON.stringify({ version: 1, ...when, database, ...call, ...rest })}\n`;
}

const NAME_SQL = 'select name from users where id = ?';
const name = (id: number, result = 'Ann', rest = {}) =>
  line('selectOne', 'name', id, { sql: NAME_SQL, values: bound(id), results: rowsOf('VARCHAR', 'Ann') }, result, rest);
const COUNT = line(
  'selectOne',
  'count',
  30,
  { sql: 'select count(*) from users where age > ?', values: bound(30), results: rowsOf('INTEGER', 2) },
  2,
);
const REMOVE = line(
  'delete',
  'remove',
  1,
  { sql: 'delete from users where id = ?', values: bound(1), results: [{ count: 1 }] },
  1,
);
const CUT = name(1, 'Ann', { cut: ['bytes'], arguments: [{ cut: true }] });

function verify(lines: string[], ...flags: string[]) {
  const workspace = new Workspace({ 'M.xml': XML, 'calls.jsonl': lines.join('') });
  return workspace.batisjs('verify', 'calls.jsonl', 'M.xml', ...flags);
}

test('--recorder prints the Java file', () => {
  expect(new Workspace().batisjs('verify', '--recorder')).toEqual({ status: 0, stdout: recorderSource(), stderr: '' });
});

test('a green run says what it did not reach', () => {
  const { status, stdout } = verify([name(1), name(2), COUNT]);
  expect(stdout).toBe(`3 calls: 0 different, 3 the same.
Reached 2 of 4 statements, 1 of 2 branches.

not reached: No call that was judged got here, so nothing is proved of these.
  M.xml:4: in app.M.count, test="_parameter != null" was never false
  M.xml:5: the statement app.M.remove
  M.xml:6: the statement app.M.unused
`);
  expect(status).toBe(0);
});

test('the calls of two time zones add up', () => {
  const sent = { sql: 'select count(*) from users', values: [], results: rowsOf('INTEGER', 2) };
  const { stdout } = verify([COUNT, line('selectOne', 'count', null, sent, 2, { zone: 'Asia/Seoul' })]);
  expect(stdout).toContain('2 the same.\nReached 1 of 4 statements, 2 of 2 branches.');
});

const MIXED = [CUT, ...[1, 2, 3, 4, 5, 6, 7].map((id) => name(id, 'Bob')), COUNT, REMOVE, '{"version":1,"sess'];

test('the totals come first, and then like differences together, the worst first', () => {
  const { status, stdout } = verify(MIXED);
  const [totals, sql, result, unreadable, unjudged] = stdout.split('\n\n');
  expect(totals).toMatch(/^10 calls: 8 different, 1 not judged, 1 the same\. 1 line could not be read\.\n/);
  expect(sql).toMatch(
    /^M\.xml:5: different: app\.M\.remove sends other SQL\.\n.*\n {2}Java: .*where id = \?\n {2}Node: /,
  );
  expect(result).toBe(`M.xml:2: different: app.M.name gives another result.
  at:    result
  Java:  "Bob"
  Node:  "Ann"
  calls: calls.jsonl:2, 3, 4, 5, 6 and 2 more`);
  expect(unreadable).toMatch(/^calls\.jsonl:11: unreadable: \w/);
  expect(unjudged).toMatch(/^not judged: 1 call: .+\n {2}app\.M\.name \(calls\.jsonl:1\)$/);
  expect(status).toBe(1);
});

test('--json has the same', () => {
  const { status, stdout } = verify(MIXED, '--json');
  expect(JSON.parse(stdout)).toMatchObject({
    passed: false,
    totals: { calls: 10, differs: 8, unreadable: 1, unjudged: 1, listed: 0, same: 1 },
    differences: [
      { method: 'app.M.remove', kind: 'sql', file: 'M.xml', line: 5, calls: 1, recordedAt: [10] },
      { method: 'app.M.name', kind: 'result', path: 'result', java: '"Bob"', node: '"Ann"', calls: 7 },
    ],
    unreadable: [{ recordedAt: [11] }],
    unjudged: [{ method: 'app.M.name', why: expect.any(String) }],
    reach: { statement: { reached: 3, all: 4 } },
    unreached: [
      { kind: 'branch', line: 4 },
      { kind: 'statement', id: 'app.M.unused', file: 'M.xml', line: 6 },
    ],
  });
  expect(status).toBe(1);
});

test.each([[[]], [[CUT]]])('a run that judged nothing fails', (lines) => {
  const { status, stdout } = verify(lines);
  expect(stdout).toContain('No call was judged, so nothing is proved.');
  expect(status).toBe(1);
});

test.each([
  [[], 2, 'Name a recording'],
  [['absent.jsonl', 'M.xml'], 2, 'absent.jsonl'],
  [['--recorder', '--json'], 2, 'no other flag'],
  [['calls.jsonl', 'M.xml', '--database', 'sqlite:absent.db'], 2, 'There is no file'],
  [['calls.jsonl', 'Broken.xml'], 1, 'Broken.xml:1'],
])('verify %j is refused', (args, status, message) => {
  const workspace = new Workspace({ 'M.xml': XML, 'Broken.xml': '<mapper namespace="b">', 'calls.jsonl': name(1) });
  expect(workspace.batisjs('verify', ...args)).toEqual({
    status,
    stdout: '',
    stderr: expect.stringContaining(message),
  });
  expect(existsSync(join(workspace.folder, 'absent.db'))).toBe(false);
});

describeOnAll('calls under the tenant filter', (database) => {
  const JOIN = 'select count(*) from users a, users b';
  const FILES = {
    'db.mjs': `import { tenantLine } from 'batisjs/plus';
      export const options = { mappers: ['M.xml'], plugins: [tenantLine({ column: 'org', tenantId: () => 7 })] };`,
    'M.xml': `<mapper namespace="app.M"><delete id="remove">delete from users</delete>
      <select id="join" resultType="int">${JOIN}</select>
      <insert id="add"><bind name="code" value="@java.util.UUID@randomUUID().toString()"/>
        <bind name="at" value="@java.lang.System@currentTimeMillis()"/>
        insert into users (code, at) values (#{code}, #{at})</insert></mapper>`,
  };
  const product = database.pick({ sqlite: 'SQLite', mysql: 'MySQL', postgresql: 'PostgreSQL' });
  const call = (session: string, id: string, sent: object, result: number) =>
    line(session, id, null, { values: [], results: [{ count: 1 }], ...sent }, result, {
      database: { product, version: '1' },
    });
  const fresh = [
    { setter: 'setString', value: '0b5f1c52-6d0e-4c1b-9a57-3f2f6f1f8a10' },
    { setter: 'setLong', value: { type: 'java.lang.Long', value: String(Date.parse('2026-03-02T09:15:04.122Z')) } },
  ];
  const calls = [
    call('delete', 'remove', { sql: 'DELETE FROM users WHERE org = 7' }, 1),
    // Java made another id and read another time than the replay does.
    call('insert', 'add', { sql: 'INSERT INTO users (code, at, org) VALUES (?, ?, 7)', values: fresh }, 1),
    // Only the rows show that Node filters another of the two tables.
    call('selectOne', 'join', { sql: `${JOIN} WHERE a.org = 7 AND a.org = 7`, results: rowsOf('INTEGER', 2) }, 2),
  ];

  test('are judged by --database, which keeps its rows', async () => {
    await database.run(
      'create table users (code varchar(36), at bigint, org int)',
      'insert into users (org) values (7), (8)',
    );
    const workspace = new Workspace({ ...FILES, 'calls.jsonl': calls.join('') });
    const run = (...args: string[]) =>
      JSON.parse(workspace.batisjs('verify', 'calls.jsonl', 'db.mjs', '--json', ...args).stdout);
    if (database.name === 'sqlite') expect(run()).toMatchObject({ passed: false, totals: { unjudged: 3 } });
    expect(run('--database', database.url)).toMatchObject({
      differences: [{ method: 'app.M.join', kind: 'rows', java: '2', node: '1', file: 'M.xml', line: 2 }],
      totals: { same: 2 },
    });
    expect(await database.run('select org from users order by org')).toEqual([{ org: 7 }, { org: 8 }]);
  });
});

describe('the tally', () => {
  const differing = (method: string, path: string, java = '1', node = '2'): any => ({
    line: 1,
    method,
    outcome: 'differs',
    difference: { kind: 'result', path, java, node },
  });

  test('keeps a bounded number of groups, and counts the rest', () => {
    const tally = new Tally();
    for (let at = 0; at < 1500; at++) tally.add(differing('app.M.one', `result[${at}].price`));
    for (let at = 0; at < 1500; at++) tally.add(differing(`app.M.m${at}`, 'result'));
    expect(tally.groupsOf('differs')).toHaveLength(1000);
    expect(tally.groupsOf('differs')[0]).toMatchObject({ calls: 1500, lines: { length: 5 } });
    expect([tally.totals.differs, tally.ungrouped('differs')]).toEqual([3000, 501]);
  });

  test('keeps of two long values the part where they differ', () => {
    const tally = new Tally();
    const around = (text: string) => 'x'.repeat(9000) + text + 'x'.repeat(9000);
    tally.add(differing('app.M.one', 'result', around('java'), around('node')));
    expect(tally.groupsOf('differs')[0]!.first.difference).toMatchObject({
      java: expect.stringMatching(/^…x{200}javax{1796}…$/),
      node: expect.stringMatching(/^…x{200}nodex{1796}…$/),
    });
  });
});
