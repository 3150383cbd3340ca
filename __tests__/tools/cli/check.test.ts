import { basename, dirname, join } from 'node:path';
import Sqlite from 'better-sqlite3';
import iconv from 'iconv-lite';
import { MAIN } from '../../support/command';
import { mapper, Workspace } from './workspace';

const WARNED = mapper('\n  <select id="a" resultType="map">select 1 where a = ${a}</select>\n');
const BROKEN = mapper('\n<select id="a" resultType="map">select <if test="a ==">1</if></select>', 'app.Broken');

test('prints the place, the source line and a fix, with no colour off a terminal', () => {
  expect(new Workspace({ 'sql/M.xml': WARNED }).batisjs('check', 'sql')).toEqual({
    status: 0,
    stderr: '',
    stdout: `sql/M.xml:2:54: warning: \${a} pastes a value into the SQL, where it could be bound. [needless-substitution]
  2 | <select id="a" resultType="map">select 1 where a = \${a}</select>
    |                                                    ^
  fix: Write #{a}.

0 errors, 1 warning. Checked 1 statement in 1 mapper.
`,
  });
});

test('prints JSON, and exits with 1 for an error', () => {
  const { status, stdout } = new Workspace({ 'a b/B.xml': BROKEN, 'a b/pom.xml': '<project/>' }).batisjs(
    'check',
    '**/*.xml',
    '--json',
  );
  expect(status).toBe(1);
  expect(JSON.parse(stdout)).toEqual([
    {
      file: 'a b/B.xml',
      line: 2,
      column: 40,
      severity: 'error',
      rule: 'bad-expression',
      message: expect.stringContaining('a =='),
    },
  ]);
});

test('shows a line in the encoding that its file declares', () => {
  const xml = `<?xml version="1.0" encoding="GBK"?>${WARNED.replace('select 1', "select '用户'")}`;
  expect(new Workspace({ 'M.xml': iconv.encode(xml, 'gbk') }).batisjs('check', 'M.xml').stdout).toContain(
    "select '用户'",
  );
});

test('switches rules off by flag and by comment, but not what fails a load', () => {
  const workspace = new Workspace({
    'M.xml': WARNED,
    'Quiet.xml': WARNED.replace('\n', '\n<!-- batisjs-ignore unguarded-in, needless-substitution -->\n'),
    'Bad.xml': '<!-- batisjs-ignore malformed-xml --><mapper>',
  });
  expect(workspace.findings('M.xml', '--off', 'n-plus-one,needless-substitution')).toEqual([]);
  expect(workspace.findings('Quiet.xml')).toEqual([]);
  expect(workspace.findings('Bad.xml')).toEqual(['1 malformed-xml']);
  const { status, stderr } = workspace.batisjs('check', 'M.xml', '--off', 'unguarded-on');
  expect([status, stderr]).toEqual([2, expect.stringContaining('Did you mean "unguarded-in"?')]);
});

test('finds the usual config file, takes its variables, and shows no password', () => {
  const workspace = new Workspace({
    'config/mybatis-config.xml': `<configuration><environments default="a"><environment id="a">
      <transactionManager type="JDBC"/>
      <dataSource type="POOLED"><property name="password" value="hunter2" oops="1"/><property name="url" value="jdbc:sqlite::memory:"/></dataSource>
      </environment></environments><mappers><mapper resource="M.xml"/></mappers></configuration>`,
    'config/M.xml': WARNED,
  });
  const { status, stdout } = workspace.batisjs('check');
  expect([status, stdout]).toEqual([
    1,
    expect.stringMatching(/needless-substitution[^]*mybatis-config.xml:3:\d+: error/),
  ]);
  expect(stdout).not.toContain('hunter2');
  expect(workspace.findings('--property', 'a=1')).toEqual(['3 unknown-attribute']);
});

test('loads a migrated folder, and checks names against its methods', () => {
  const workspace = new Workspace().withShop();
  expect(workspace.batisjs('check', 'shop').stdout).toBe('0 errors, 0 warnings. Checked 7 statements in 1 mapper.\n');
  const file = 'shop/mappers/UserMapper.ts';
  workspace.write(file, workspace.read(file).replace('#{name}', '#{nmae}'));
  const { status, stdout } = workspace.batisjs('check', 'shop');
  expect([status, stdout]).toEqual([
    1,
    expect.stringMatching(/^shop.mappers.UserMapper.ts:8:.*no parameter "nmae". Did you mean "name"/),
  ]);
});

test('does not start an index file that exports no options', () => {
  const workspace = new Workspace({ 'index.ts': 'throw new Error("started");', 'M.xml': mapper('') });
  expect(workspace.findings('.')).toEqual([]);
  expect(workspace.findings('index.ts')).toEqual(['1 bad-module']);
});

test('fails for a path with no mapper, and for two configurations', () => {
  const workspace = new Workspace({ 'a.xml': '<configuration/>', 'b.xml': '<configuration/>' });
  expect(workspace.findings('nowhere')).toEqual(['1 missing-file']);
  expect(workspace.batisjs('check', 'a.xml', 'b.xml').status).toBe(2);
});

describe('a habit that is repeated', () => {
  const selects = [1, 2, 3, 4, 5, 6].map(
    (n) => `\n<select id="s${n}" resultType="map">select 1 where a = \${a${n}}</select>`,
  );
  const workspace = new Workspace({
    'M.xml': mapper(`${selects.join('')}\n<delete id="d">delete from t <where/></delete>`),
  });

  test('is one finding, unless all are asked for', () => {
    const { stdout } = workspace.batisjs('check');
    expect(stdout).toContain('also: 5 more places, which --all lists, such as\n    M.xml:3:53\n');
    expect(stdout).toContain('0 errors, 2 warnings in 7 places.');
    const [first, second] = JSON.parse(workspace.batisjs('check', '--json').stdout);
    expect(first.alsoAt).toEqual([3, 4, 5, 6, 7].map((line) => ({ file: 'M.xml', line, column: 53 })));
    expect(second.rule).toBe('vanishing-where');
    expect(workspace.findings('--all')).toHaveLength(7);
  });

  test('counts in each place for --max-warnings', () => {
    expect(workspace.batisjs('check', '--max-warnings', '7')).toMatchObject({ status: 0, stderr: '' });
    expect(workspace.batisjs('check', '--max-warnings', '6')).toMatchObject({
      status: 1,
      stderr: 'Warnings stand in 7 places, and --max-warnings is 6.\n',
    });
    expect(workspace.batisjs('check', '--max-warnings', 'few').status).toBe(2);
  });
});

test("prints annotations for GitHub, with paths from the repository's root", () => {
  const workspace = new Workspace({ 'a,b/M.xml': WARNED.replace('${a}', "'%${a}'"), 'B.xml': BROKEN });
  const { status, stdout } = workspace.node([MAIN, 'check', '--github'], {
    GITHUB_WORKSPACE: dirname(workspace.folder),
  });
  const folder = basename(workspace.folder);
  expect(status).toBe(1);
  expect(stdout.split('\n')).toEqual([
    expect.stringMatching(
      `^::warning file=${folder}/a%2Cb/M.xml,line=2,col=56,title=batisjs needless-substitution::.* pastes .*'%25'`,
    ),
    expect.stringContaining(`::error file=${folder}/B.xml,line=2,col=40,title=batisjs bad-expression::`),
    '1 error, 1 warning. Checked 2 statements in 2 mappers.',
    '',
  ]);
});

test('needs no password, and says nothing of generated mappers', () => {
  const workspace = new Workspace({
    'application.yml': 'spring.datasource:\n  url: jdbc:mysql://127.0.0.1/a\n  password: ${BATIS_NO_SUCH_PASSWORD}',
    'M.xml': mapper(''),
  });
  expect(workspace.findings('application.yml', 'M.xml')).toEqual([]);
  new Sqlite(join(workspace.folder, 'a.db')).exec('create table pets (id integer primary key, name text)').close();
  expect(workspace.batisjs('generate', '--database', 'sqlite:a.db', '--tables', '%', '--out', 'data').status).toBe(0);
  expect(workspace.findings('data')).toEqual([]);
});
