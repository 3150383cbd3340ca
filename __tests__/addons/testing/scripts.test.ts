import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { splitScript } from '../../../lib/addons/testing/script/split';
import { MYSQL_SYNTAX } from '../../../lib/sql/dialects/mysql';
import { POSTGRESQL_SYNTAX } from '../../../lib/sql/dialects/postgresql';
import { SQLITE_SYNTAX } from '../../../lib/sql/dialects/sqlite';
import { runScript } from '../../../lib/testing';
import { describeOn, describeOnAll, describeOnServers } from '../../support/databases';
import { connect, failure, folderWith, load, mapper } from '../../support/factories';

test.each([
  ['quotes and comments', MYSQL_SYNTAX, "a ';\\';' `;`; -- b;\n# c;\n/* d; */ e;; f -- g", ["a ';\\';' `;`", 'e', 'f']],
  ['executable comments', MYSQL_SYNTAX, '/*!40101 a */;\n/*!80016 b; */ ;', ['/*!40101 a */', '/*!80016 b; */']],
  [
    'DELIMITER',
    MYSQL_SYNTAX,
    "a;\r\nDELIMITER $$\r\nb; '$$' end$$c$$\r\ndelimiter ;\r\nd;",
    ['a', "b; '$$' end", 'c', 'd'],
  ],
  ['slashes', MYSQL_SYNTAX, "// it's a note\nDELIMITER //\na;\n//\nb//\nDELIMITER ;\nc", ['a;', 'b', 'c']],
  ['a column named delimiter', MYSQL_SYNTAX, 'a (\ndelimiter text\n); b', ['a (\ndelimiter text\n)', 'b']],
  ['a directive in a string', MYSQL_SYNTAX, "a '\n-- @DELIMITER $\n'; b", ["a '\n-- @DELIMITER $\n'", 'b']],
  ["MyBatis's directive", POSTGRESQL_SYNTAX, '-- @DELIMITER |\na; b|\n-- //@DELIMITER ;\nc; d', ['a; b', 'c', 'd']],
  ['dollar quotes', POSTGRESQL_SYNTAX, "do $x$ a; $$ ' $x$; b ($1); c", ["do $x$ a; $$ ' $x$", 'b ($1)', 'c']],
  ['a trigger', SQLITE_SYNTAX, 'create trigger t begin a; b; end; c', ['create trigger t begin a; b; end', 'c']],
  ['a comment after DELIMITER', MYSQL_SYNTAX, 'DELIMITER $$ -- x\na; b$$\nDELIMITER ; # y\nc; d', ['a; b', 'c', 'd']],
  ['a word', SQLITE_SYNTAX, '-- @DELIMITER GO\na CATEGORY, GOAL, CARGO\nGO\nb', ['a CATEGORY, GOAL, CARGO', 'b']],
  ["pg_dump's guard", POSTGRESQL_SYNTAX, '-- x\n\\restrict k1\n\na;\n\\unrestrict k1\n', ['a']],
  [
    'dashes with no space',
    MYSQL_SYNTAX,
    "--it's\na (\n--it's; one\nb,\n--1)\n-----\n;--x\nc",
    ['a (\n\nb,\n--1)', '--x\nc'],
  ],
  ['two minus signs', MYSQL_SYNTAX, 'select a\n--b\nfrom t', ['select a\n--b\nfrom t']],
  ['bare carriage returns', SQLITE_SYNTAX, "-- a\rb -- c\r'\r';\r// d\re", ["b -- c\n'\r'", 'e']],
  ['a migration', MYSQL_SYNTAX, "-- // first\na\n--it's\nb;\n  --//@UNDO\nc 'd;", ['a\n\nb']],
  ['an undo marker in a string', SQLITE_SYNTAX, "a '\n-- //@UNDO\n'; b", ["a '\n-- //@UNDO\n'", 'b']],
  ...['-- migrate:down', '-- +goose Down', '-- +migrate Down', '-- Down Migration', '# --- !Downs'].map(
    (marker) => [marker, POSTGRESQL_SYNTAX, `a;\n${marker}\nb;`, ['a']] as const,
  ),
  ['the undo part first', SQLITE_SYNTAX, '-- Down Migration\nb;\n-- Up Migration\na;', ['a']],
  ['joined migrations', MYSQL_SYNTAX, '-- migrate:up\na\n-- migrate:down\nb;\n'.repeat(2), ['a', 'a']],
  ['a file that only undoes', SQLITE_SYNTAX, '-- Down Migration\nb;', ['b']],
  ['nothing to do', SQLITE_SYNTAX, '-- +goose Up\n-- +goose Down\nb;', []],
  ['nothing before the undo part', SQLITE_SYNTAX, '-- // idle\n-- //@UNDO\nb;', []],
  [
    "mysql's commands",
    MYSQL_SYNTAX,
    'use one\nwarnings;a \\N\\Gb\\g use\ntwo; \\d "|"\nc|quit\nd',
    ['use one', 'a \\N', 'b', 'use\ntwo', 'c'],
  ],
  [
    'several between two delimiters',
    MYSQL_SYNTAX,
    'DELIMITER $$\ndrop p; create procedure p() if a then b; end if$$;',
    ['drop p', 'create procedure p() if a then b; end if'],
  ],
  ["psql's commands", POSTGRESQL_SYNTAX, "\\set QUIET on\n\\echo it's; on\na\n\\g\nb;\n\\q\nc", ['a', 'b']],
  ["sqlite3's commands", SQLITE_SYNTAX, '.mode box\na\n.b;\n.quit\nc', ['a\n.b']],
  [
    'a mode without escapes',
    MYSQL_SYNTAX,
    "set @m = @@sql_mode, sql_mode = 'NO_BACKSLASH_ESCAPES'; a '\\'; set sql_mode = @m; b '\\';'",
    ["set @m = @@sql_mode, sql_mode = 'NO_BACKSLASH_ESCAPES'", "a '\\'", 'set sql_mode = @m', "b '\\';'"],
  ],
  [
    'strings with escapes',
    POSTGRESQL_SYNTAX,
    "set standard_conforming_strings = off; a '\\';'",
    ['set standard_conforming_strings = off', "a '\\';'"],
  ],
  ['nothing', SQLITE_SYNTAX, '-- a\n;', []],
])('a script is cut rightly: %s', (_, syntax, text, statements) => {
  expect(splitScript({ text, file: 'a.sql', form: 'given' }, syntax, ';').map(({ sql }) => sql)).toEqual(statements);
});

const NOTES = '<select id="notes" resultType="string">select note from note order by id</select>';

describeOnAll('runScript', (database) => {
  beforeEach(() => database.run('drop table if exists note'));
  const schema = { sql: 'create table note (id int primary key, note varchar(40));' };
  const stored = async () => (await database.run('select note from note order by id')).map(({ note }) => note);

  test('runs files in order, with their text untouched, and clears the caches', async () => {
    const { factory, session } = await connect(database, `<cache/>${NOTES}`);
    const notes = ['a; #{b} ${c} ? ??', '猫\r\n-- {fn x}'];
    const seed = notes.map((note, i) => `insert into note values (${i}, '${note}');`).join('\n');
    const folder = folderWith({ 'schema.sql': `\ufeff${schema.sql}`, 'seed.sql': seed });
    await runScript(factory, pathToFileURL(join(folder, 'schema.sql')));
    expect(await session.selectList('notes')).toEqual([]);
    await runScript(factory, [join(folder, 'seed.sql'), { sql: 'select 1' }]);
    expect(await session.selectList('notes')).toEqual(notes);
  });

  test('makes routines', async () => {
    const { factory } = await connect(database, '');
    const routine = database.pick({
      mysql: `DELIMITER $$
        create procedure fill() begin insert into note values (1, 'a'); insert into note values (2, 'b'); end$$
        DELIMITER ;
        call fill();`,
      postgresql: `create function fill() returns void language plpgsql as $$
        begin insert into note values (1, 'a'); if '{"k":1}'::jsonb ? 'k' then insert into note values (2, 'b'); end if; end $$;
        select fill() where '{"k":1}'::jsonb ? 'k';`,
      sqlite: `create trigger fill after insert on note when new.id = 1 begin insert into note values (2, 'b'); end;
        insert into note values (1, 'a');`,
    });
    await runScript(factory, [schema, { sql: routine }]);
    expect(await stored()).toEqual(['a', 'b']);
  });

  const seed = {
    file: 'seed.sql',
    sql: "insert into note values (1, 'a');\n\n-- Again.\n  insert into note\nvalues (1, 'b');insert into note values (2, 'c')",
  };

  test("an error has the statement's file and line, and says what has run", async () => {
    const { factory } = await connect(database, '');
    const error = await failure(runScript(factory, [schema, seed]));
    expect([error.name, error.location]).toEqual(['DuplicateKeyError', { file: 'seed.sql', line: 4, column: 3 }]);
    expect(error.message).toMatch(/seed\.sql:4.*after 2 of 4 statements/s);
    expect(await stored()).toEqual(['a']);
  });

  test('it goes on past an error when asked to', async () => {
    const { factory, warnings } = await connect(database, '');
    await runScript(factory, [schema, seed], { stopOnError: false });
    expect([await stored(), warnings]).toEqual([['a', 'c'], [expect.stringContaining('seed.sql:4')]]);
  });

  test('it joins a transaction, and leaves none of its own open', async () => {
    const { factory } = await connect(database, '');
    await runScript(factory, schema);
    await failure(factory.transaction(() => runScript(factory, seed)));
    const error = await failure(runScript(factory, { sql: "begin; insert into note values (1, 'a')" }));
    expect(error.message).toMatch(/leaves a transaction open/);
    expect(await stored()).toEqual([]);
  });

  test('an open quote stops it before anything runs', async () => {
    const { factory } = await connect(database, '');
    const error = await failure(runScript(factory, [schema, { sql: "select 1;\nselect 'a;", file: 'bad.sql' }]));
    expect(error.message).toMatch(/^bad\.sql:2.*never closed/);
    await failure(stored());
  });

  test("its settings don't reach the pool", async () => {
    const [set, ask] = database.pick({
      mysql: ['set foreign_key_checks = 0', 'select @@foreign_key_checks'],
      postgresql: ['set enable_sort = off', "select current_setting('enable_sort')::boolean::int"],
      sqlite: ['pragma foreign_keys = off', 'pragma foreign_keys'],
    });
    const dataSource = database.name === 'sqlite' ? 'sqlite::memory:' : database.url;
    const { factory, session } = await connect(database, `<select id="ask" resultType="int">${ask}</select>`, {
      dataSource,
    });
    await runScript(factory, { sql: set! });
    expect(await session.selectOne('ask')).toBe(1);
  });
});

describeOnServers('runScript', (database) => {
  test("its temporary tables don't reach the pool", async () => {
    const { factory } = await connect(database, '', { dataSource: { url: database.url, pool: { max: 1 } } });
    await runScript(factory, { sql: 'create temporary table scratch (n int)' });
    expect((await failure(runScript(factory, { sql: 'select * from scratch' }))).message).toMatch(/exist/);
  });
});

describeOn(['mysql'], 'runScript', (database) => {
  test.each(['@@character_set_client', "'latin1'", "'gbk'"])(
    'keeps its text when the character set is restored from a variable, as by mysqldump: %s',
    async (saved) => {
      const { factory } = await connect(database, '');
      const sql = `drop table if exists dumped;
        /*!40101 SET @saved_cs_client = ${saved} */;
        /*!40101 SET character_set_client = utf8mb4 */;
        CREATE TABLE dumped (s text) CHARSET=utf8mb4;
        /*!40101 SET character_set_client = @saved_cs_client */;
        INSERT INTO dumped VALUES ('猫\\'😀');
        /*!40101 SET CHARACTER_SET_RESULTS=@saved_cs_client */;`;
      await runScript(factory, { sql });
      expect(await database.run('select s from dumped')).toEqual([{ s: "猫'😀" }]);
    },
  );

  test("reads mysqldump's form of a trigger", async () => {
    const { factory } = await connect(database, '');
    const sql = `/*!40101 SET NAMES utf8mb4 */;
      /*!40014 SET @OLD=@@FOREIGN_KEY_CHECKS, FOREIGN_KEY_CHECKS=0 */;
      CREATE TABLE \`t\` (\`n\` int) /*!50100 COMMENT 'a;b' */;
      DELIMITER ;;
      /*!50003 CREATE*/ /*!50003 TRIGGER twice BEFORE INSERT ON t FOR EACH ROW BEGIN SET NEW.n = NEW.n * 2; END */;;
      DELIMITER ;
      LOCK TABLES \`t\` WRITE;
      INSERT INTO \`t\` VALUES (4);
      UNLOCK TABLES;
      /*!40014 SET FOREIGN_KEY_CHECKS=@OLD */;`;
    await runScript(factory, { sql });
    expect(await database.run('select n from t')).toEqual([{ n: 8 }]);
  });
});

test.each<[unknown, object, RegExp]>([
  ['missing.sql', {}, /missing\.sql: there is no such file/],
  ['select 1;', {}, /not SQL itself/],
  [{ sql: '' }, { delimiter: '' }, /delimiter must be/],
  [{ sql: '' }, { stopOnErrors: false }, /stopOnErrors/],
])('runScript refuses %j with %j', async (script, options, message) => {
  const { factory } = await load({ dataSource: 'sqlite::memory:', mappers: [mapper('')] });
  expect((await failure(runScript(factory, script as any, options))).message).toMatch(message);
});
