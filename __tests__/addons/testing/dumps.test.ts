import { join } from 'node:path';
import { runScript } from '../../../lib/testing';
import { describeOn } from '../../support/databases';
import { connect, failure, folderWith, load } from '../../support/factories';

const bytesOf = (text: string) => Buffer.from(text, 'latin1');
const fileWith = (content: string | Buffer) => join(folderWith({ 'dump.sql': content }), 'dump.sql');

describeOn(['mysql'], 'a dump', (database) => {
  beforeEach(() => database.run('drop table if exists jar', 'create table jar (label text, seal blob)'));
  const jars = () => database.run('select label, hex(seal) as seal from jar');
  const utf8 = Buffer.from('été 猫').toString('latin1');

  test.each([
    ['-- MariaDB dump 10.19\n', ''],
    ['', '_binary '],
  ])('keeps raw bytes beside its text: %j %j', async (header, introducer) => {
    const { factory } = await connect(database, '');
    const sql = `${header}insert into jar values ('${utf8}',${introducer}'\xff\\0\\'\\\\\\Z\xd8;');`;
    await runScript(factory, fileWith(bytesOf(sql)));
    expect(await jars()).toEqual([{ label: 'été 猫', seal: 'FF00275C1AD83B' }]);
  });

  test('reads each part in the character set that it names', async () => {
    const { factory } = await connect(database, '');
    const sql = `/*!50003 SET @saved = @@character_set_client */ ;
      /*!50003 SET character_set_client = latin1 */ ;
      /*!50003 SET character_set_results = latin1 */ ;
      insert into jar (label) values ('\xe9t\xe9 \x80');
      /*!50003 SET character_set_client = @saved */ ;
      insert into jar (label) values ('${utf8}');`;
    await runScript(factory, fileWith(bytesOf(sql)));
    expect((await jars()).map(({ label }) => label)).toEqual(['été €', 'été 猫']);
  });

  test.each([
    ["set names latin1;\ninsert into jar (label) values ('été');", /:3.*latin1.*saved as UTF-8/],
    [bytesOf("set names gbk;\ninsert into jar (label) values ('\xc3\xa8\xb9\xb7');"), /:3.*gbk can't be read/],
    [bytesOf("\ninsert into jar (label) values ('\xe9t\xe9');"), /:3.*not valid UTF-8/],
    ['\nsystem rm jar', /:3.*system is a command of mysql/],
  ])('refuses what it would have to guess, before anything runs: %#', async (rest, message) => {
    const { factory } = await connect(database, '');
    const file = fileWith(Buffer.concat([Buffer.from("insert into jar values ('a', '');\n"), Buffer.from(rest)]));
    expect((await failure(runScript(factory, file))).message).toMatch(message);
    expect(await jars()).toEqual([]);
  });
});

describeOn(['postgresql'], 'a dump', (database) => {
  const table = 'create table jar (id int generated always as identity, label text, seal bytea, sizes int[])';
  beforeEach(() => database.run('drop table if exists jar', table));
  const jars = () => database.run("select id, label, encode(seal, 'hex') as seal, sizes from jar order by id");

  test.each(['\n', '\r\n'])('has the rows of COPY, with %j', async (lineEnd) => {
    const { factory } = await connect(database, '');
    const lines = [
      'COPY public.jar (id, label, seal, sizes) FROM stdin;',
      "7\tit's; -- a\\tb\\n\\\\N \\v\\u\\101 ?\t\\\\xff00\t{1,2}",
      '8\t\\N\t\\N\t\\N',
      '9\t\t\\\\x\t{}',
      '\\.',
      'COPY jar (id) FROM stdin;',
      '\\.',
      'delete from jar where id = 8 and label is not null;',
    ];
    await runScript(factory, { sql: lines.join(lineEnd) });
    expect(await jars()).toEqual([
      { id: 7, label: "it's; -- a\tb\n\\N \vuA ?", seal: 'ff00', sizes: [1, 2] },
      { id: 8, label: null, seal: null, sizes: null },
      { id: 9, label: '', seal: '', sizes: [] },
    ]);
  });

  test('is read in its client_encoding', async () => {
    const { factory } = await connect(database, '');
    const sql = "SET client_encoding = 'LATIN1';\nCOPY jar (label) FROM stdin;\n\xe9t\xe9\n\\.\n";
    await runScript(factory, fileWith(bytesOf(sql)));
    expect((await jars())[0].label).toBe('été');
  });

  test('includes files, and obeys ON_ERROR_STOP', async () => {
    const { factory, warnings } = await connect(database, '');
    const folder = folderWith({
      'all.sql': "\\set ON_ERROR_STOP off\n\\ir 'parts/one.sql'\n\\set ON_ERROR_STOP on\nselect 1 / 0;",
      'parts/one.sql': "select 1 / 0;\ninsert into jar (label) values ('a');\n\\q\ndrop table jar;",
    });
    const error = await failure(runScript(factory, join(folder, 'all.sql')));
    expect([error.location.line, warnings, (await jars()).length]).toEqual([
      4,
      [expect.stringContaining('one.sql:1')],
      1,
    ]);
  });

  test.each([
    ['\\connect other', /:2.*\\connect is a command of psql/],
    ['select 1 as n \\gset', /:2.*\\gset/],
    ['\\set owner 1', /:2.*variables, such as owner/],
    ['\\ir dump.sql', /:2.*includes itself/],
    ['\\ir gone.sql', /:2.*gone\.sql: there is no such file/],
    ['copy jar (label) from stdin csv;\na\n\\.', /:2.*text format/],
    ['copy jar (label) from stdin;\na\n', /:2.*cut short/],
  ])('refuses %j before anything runs', async (rest, message) => {
    const { factory } = await connect(database, '');
    const error = await failure(runScript(factory, fileWith(`insert into jar (label) values ('a');\n${rest}`)));
    expect([error.message, await jars()]).toEqual([expect.stringMatching(message), []]);
  });
});

test('a migration takes its variables, and stops at its undo part', async () => {
  const xml = '<mapper namespace="m"><select id="all" resultType="string">select note from log</select></mapper>';
  const { factory, session } = await load({ dataSource: 'sqlite::memory:', mappers: [{ xml }] });
  const sql = "create table ${changelog} as select '${other}' as note;\r-- //@UNDO\rdrop table ${changelog};\r";
  await runScript(factory, { sql }, { variables: { changelog: 'log' } });
  expect(await session.selectList('all')).toEqual(['${other}']);
});
