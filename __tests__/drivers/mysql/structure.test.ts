import fc from 'fast-check';
import mysql from 'mysql2/promise';
import type { PhysicalConnection } from '../../../lib/drivers/driver';
import { mysqlDriver } from '../../../lib/drivers/mysql';
import { syntaxUnder } from '../../../lib/drivers/mysql/sql-mode';
import { stringLiteral } from '../../../lib/drivers/mysql/text/literals';
import { Template } from '../../../lib/drivers/mysql/text/template';
import { TimeZone } from '../../../lib/jvm/time/time-zone';
import { describeOn } from '../../support/databases';
import { query } from '../harness';
import { rows, streamed, useConnections } from './connections';

const PARTS = [..."'''\\\\\\\"`?;#%_\0\n\x1aa é中縗¥😀", '-- ', '/*', '*/', '/*!', '$$', "', 2, '", ', 2 -- ', '\\N'];
const text = fc.array(fc.constantFrom(...PARTS), { maxLength: 6 }).map((parts) => parts.join(''));
const MODES = ['', 'NO_BACKSLASH_ESCAPES', 'ANSI_QUOTES', 'ANSI,NO_BACKSLASH_ESCAPES', 'TRADITIONAL'];
const mode = fc.constantFrom(...MODES);
const charset = fc.constantFrom('utf8mb4', 'utf8', 'latin1', 'gbk', 'big5', 'sjis', 'cp932', 'gb2312', 'binary');

/** A select of two strings, and the row that it must give. */
const statement = fc.constantFrom<[string, (a: string, b: string) => unknown[]]>(
  ['select ?, ?, 7', (a, b) => [a, b, 7]],
  ['select?,?as x', (a, b) => [a, b]],
  ["select concat('%', ?, '%') /* ' */, ? -- '\n", (a, b) => [`%${a}%`, b]],
  ['select /*!50000 ?, */ ? /*!99999 , 5 */', (a, b) => [a, b]],
  ['select/*!?*/, ? `中`', (a, b) => [a, b]],
  ["select ? from (select 'é' e) t where e = 'é' and ? is not null", (a) => [a]],
);

describeOn(['mysql'], "no value changes a statement's structure", (database) => {
  const open = useConnections(database);
  let own: mysql.Connection;
  let shared: PhysicalConnection;
  beforeEach(async () => {
    own = await mysql.createConnection({ uri: database.url, multipleStatements: true });
    shared = mysqlDriver.adoptConnection(own, TimeZone.local)!;
  });
  afterEach(() => own.end());

  test('under whatever mode and character set the application gives its connection', async () => {
    const property = fc.asyncProperty(mode, charset, statement, text, text, async (mode, charset, [sql, row], a, b) => {
      // Not awaited, so that it is still on its way.
      const setting = own.query(`set sql_mode = '${mode}', names ${charset}`);
      expect(await rows(shared, sql, [a, b])).toEqual([row(a, b)]);
      expect(await streamed(shared, query(sql, [a, b]))).toEqual([row(a, b)]);
      await setting;
      const [after] = await own.query<any[]>(`select @@character_set_client like '${charset}%' kept`);
      expect(after[0].kept).toBe(1);
    });
    await fc.assert(property, { seed: 11, numRuns: 400 });
  });

  test.each(['', '&useServerPrepStmts=true'])('after a change of mode, in its text or before it (%s)', async (more) => {
    const physical = await open(`allowMultiQueries=true${more}`);
    const change = fc.constantFrom('set sql_mode = ?', '/*!40101 set sql_mode = ? */', 'set @a = 1, @@sql_mode = ?');
    const property = fc.asyncProperty(change, mode, statement, text, text, async (change, mode, [sql, row], a, b) => {
      const { resultSets } = await physical.run(query(`${sql}; ${change}; ${sql}`, [a, b, mode, a, b]));
      const { outcomes } = await physical.runBatch!([query(sql, [a, b]), query(sql, [b, a])]);
      const answers = [...resultSets, ...outcomes.map((outcome) => outcome.resultSets[0]!)];
      expect(answers.map((answer) => answer.rows)).toEqual([[row(a, b)], [row(a, b)], [row(a, b)], [row(b, a)]]);
    });
    await fc.assert(property, { seed: 12, numRuns: 200 });
  });

  test('even if the text was written for another mode and character set than the server has', async () => {
    const pieces = fc.constantFrom(['select 1, ', ', 2, ', ', 3'], ["select 1, '<'", "'>', 2, ", ', 3']);
    const property = fc.asyncProperty(
      mode,
      mode,
      charset,
      pieces,
      text,
      text,
      async (thought, real, set, pieces, a, b) => {
        fc.pre(!(pieces[0].endsWith("'") && thought.includes('NO_BACK') && /\\('|$)/.test(a)));
        const sql = new Template(pieces, syntaxUnder(thought)).fill([a, b].map(stringLiteral));
        // Run from a variable, so that the server gets these very bytes.
        await own.query(`set sql_mode = '${real}', names ${set}`);
        await own.query(`set @sql = x'${Buffer.from(sql).toString('hex')}'; prepare s from @sql`);
        const [answer] = await own.query<any[]>({ sql: 'execute s', rowsAsArray: true });
        expect(answer).toEqual([[1, expect.anything(), 2, expect.anything(), 3]]);
      },
    );
    await fc.assert(property, { seed: 13, numRuns: 600 });
  });

  test.each(MODES)('in a joined batch, under sql_mode "%s"', async (mode) => {
    const physical = await open();
    await physical.run(query('set sql_mode = ?', [`${mode},STRICT_TRANS_TABLES`]));
    await physical.run(query('create temporary table notes (id int primary key, body text)'));
    const notes = fc.sample(text, { seed: 14, numRuns: 300 }).map((body, id) => [id + 1, body]);
    expect(
      (await physical.runBatch!(notes.map((note) => query('insert into notes values (?, ?)', note)))).error,
    ).toBeUndefined();
    expect(await rows(physical, 'select * from notes order by id')).toEqual(notes);
  });

  test('beside signs, names and other values', async () => {
    const property = fc.asyncProperty(fc.integer({ min: -99_999, max: 99_999 }), text, async (n, a) => {
      const [row] = await rows(shared, 'select -?, 1--?, 1-?, /*!?*/,?div 1', [n, n, n, n, n]);
      expect(row!.map((cell) => Number(cell) + 0)).toEqual([0 - n, 1 + n, 1 - n, n, n]);
      expect(await rows(shared, `select '<'?">", ? ?`, [a, a, a])).toEqual([[`<${a}>`, a + a]]);
    });
    await fc.assert(property, { seed: 15, numRuns: 100 });
    expect(await rows(shared, 'select x?, b?, n? from (select 1 x, 2 b, 3 n) t', ['41', '01', 'a'])).toEqual([
      [1, 2, 3],
    ]);
    for (const sql of ['select c? from (select 1 c5) t', 'select 1?', 'select 1.?', 'select @?']) {
      await expect(rows(shared, sql, [5])).rejects.toThrow(/syntax/);
    }
  });

  test.each([
    "select 1 /*!50700 , ' */, ? -- ' */",
    'select 1 /*!99999 /* */, ? */',
    'select 1 /*M! -- */, ?',
    'select 1 /*!80000 , ? */',
    "select /*+ a(' */ ? -- ') */",
    'create function f() returns int language javascript as $$ return ? $$',
  ])('a text that servers cut differently takes no value: %s', async (sql) => {
    await expect(rows(shared, sql, ['a'])).rejects.toMatchObject({ code: 'BATIS_BINDING' });
  });

  test('a text that changes how its own rest is cut is refused there', async () => {
    const change = "set sql_mode = 'NO_BACKSLASH_ESCAPES'";
    for (const sql of [`${change}; select 'a\\'', ?`, `${change}; if 1 then select ?; end if`]) {
      await own.query("set sql_mode = ''");
      await expect(shared.run(query(sql, ['\\']))).rejects.toThrow(/its own later statements/);
    }
  });
});
