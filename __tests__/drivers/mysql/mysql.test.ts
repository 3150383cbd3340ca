import mysql from 'mysql2/promise';
import { Problems } from '../../../lib/base/errors';
import type { SqlValue } from '../../../lib/drivers/connection';
import { mariadbDriver, mysqlDriver } from '../../../lib/drivers/mysql';
import { readTls } from '../../../lib/drivers/mysql/connect/tls';
import { TimeZone } from '../../../lib/jvm/time/time-zone';
import { describeOn } from '../../support/databases';
import { failureOf, query } from '../harness';
import { addressOf, counter, rows, useConnections } from './connections';

describe('MySQL URL parameters', () => {
  const problemsOf = (search: string, driver = mysqlDriver) => {
    const problems = new Problems();
    const address = addressOf('mysql://localhost/shop', search, problems);
    driver.configure(address);
    address.parameters.reportUnread();
    return problems;
  };

  test.each([
    ['mysql', '', 'preferred', false],
    ['mysql', 'useSSL=false', 'off', false],
    ['mysql', 'useSSL=true', 'required', false],
    ['mysql', 'useSSL=true&verifyServerCertificate=true', 'required', true],
    ['mysql', 'useSSL=false&sslMode=VERIFY_IDENTITY', 'required', true],
    ['mariadb', '', 'off', false],
    ['mariadb', 'useSsl=true', 'required', true],
    ['mariadb', 'sslMode=trust', 'required', false],
    ['mariadb', 'sslMode=verify-ca', 'required', true],
    ['mysql2', 'ssl=true', 'required', true],
    ['mysql2', 'ssl={"rejectUnauthorized":false}', 'required', false],
  ] as const)('%s reads "%s" as TLS %s, checked: %s', (flavour, search, demand, checked) => {
    const tls = readTls(addressOf('mysql://localhost/shop', search), flavour);
    expect([tls.demand, tls.options().rejectUnauthorized]).toEqual([demand, checked]);
  });

  test('the usual ones pass without a word', () => {
    const usual =
      'useUnicode=true&characterEncoding=utf8&zeroDateTimeBehavior=convertToNull&useSSL=true&serverTimezone=GMT%2B8' +
      '&allowPublicKeyRetrieval=true&rewriteBatchedStatements=true&autoReconnect=true';
    expect(problemsOf(usual)).toMatchObject({ errors: [], warnings: [] });
    expect(problemsOf('timezone=auto&sslMode=disable', mariadbDriver)).toMatchObject({ errors: [], warnings: [] });
  });

  test.each([
    'sslMode=VERIFY_CA&trustCertificateKeyStoreUrl=file:a.jks',
    'serverTimezone=Mars/Base',
    'connectionTimeZone=SERVER',
    'sessionVariables=character_set_client=gbk',
    'ssl=Amazon RDS',
  ])('%s fails the load', (search) => expect(problemsOf(search).errors).toHaveLength(1));
});

describeOn(['mysql'], 'the driver', (database) => {
  const open = useConnections(database);

  test('every type comes back exactly, prepared or as text', async () => {
    const cases: [string, SqlValue][] = [
      ['bigint', -(2n ** 63n)],
      ['bigint unsigned', 2n ** 64n - 1n],
      ['bigint', -9007199254740991],
      ['int unsigned', 4294967295],
      ['mediumint', -5],
      ['tinyint', -128],
      ['year', 2024],
      ['decimal(30,10)', '12345678901234567890.0123456789'],
      ['float', 0.1],
      ['double', 1e-300],
      ['bit(1)', 1],
      ['bit(12)', 2049],
      ['json', '{"a": 12345678901234567890}'],
      ['text', "😀 ' \\ ?".repeat(100)],
      ['blob', Buffer.from([0, 255, 39])],
      ['date', '0099-02-28'],
      ['time(3)', '-838:59:58.120'],
      ['datetime(6)', '2024-02-29 08:30:00.000120'],
      ['int', null],
    ];
    const values = cases.map(([, value]) => value);
    const physical = await open();
    await physical.run(query(`create table kinds (${cases.map(([type], at) => `c${at} ${type}`).join()})`));
    await physical.run(query(`insert into kinds values (${cases.map(() => '?').join()})`, values));
    expect(await rows(physical, 'select * from kinds')).toEqual([values]);
    const preparing = await open('useServerPrepStmts=true');
    await preparing.run(query(`insert into kinds values (${cases.map(() => '?').join()})`, values));
    expect(await rows(preparing, 'select * from kinds')).toEqual([values, values]);
    for (const each of [physical, preparing]) {
      expect(await rows(each, 'select max(c10), max(c11) from kinds')).toEqual([[1, 2049]]);
      expect(await rows(each, 'select ifnull(c11, c11), coalesce(c10, c10) from kinds limit 1')).toEqual([[2049, 1]]);
    }
    await expect(rows(physical, 'select ?', [[1, 2]])).rejects.toThrow(/foreach/);
  });

  test('the URL sets the zone, variables, counts, flags and zero dates', async () => {
    const physical = await open(
      'serverTimezone=GMT%2B8&forceConnectionTimeZoneToSession=true&useAffectedRows=true&tinyInt1isBit=false' +
        "&sessionVariables=sql_mode='ANSI_QUOTES,NO_ENGINE_SUBSTITUTION',wait_timeout=77&zeroDateTimeBehavior=convertToNull",
    );
    await physical.run(query('create table flags (f tinyint(1), d date)'));
    await physical.run(query("insert into flags values (2, '0000-00-00')"));
    expect((await physical.run(query('update flags set f = 2'))).updateCount).toBe(0);
    expect((await (await open()).run(query('update flags set f = 2'))).updateCount).toBe(1);
    const sql = 'select "f", d, @@wait_timeout, @@time_zone, cast(? as datetime) from flags';
    expect(await rows(physical, sql, [new Date(0)])).toEqual([[2, null, 77, '+08:00', '1970-01-01 08:00:00']]);
    expect((await physical.describe(query('select f from flags')))[0]!.kind).toBe('integer');
  });

  test.each(['', 'sessionVariables=sql_mode=NO_BACKSLASH_ESCAPES', 'useServerPrepStmts=true'])(
    'a value stays text where the server takes no placeholder (%s)',
    async (search) => {
      const value = "\\'); select 1 -- ";
      const sql = "select concat(group_concat(x separator ?), '') from (select 'a' x union all select 'b') t";
      const physical = await open(search);
      expect(await rows(physical, sql, [value])).toEqual([[`a${value}b`]]);
      const explained = async (...args: [string, SqlValue[]]) =>
        mysqlDriver.explain(await failureOf(rows(physical, ...args)));
      expect(await explained('selec ?, ?', ["it's secret", new Date(0)])).toContain("near 'selec ?, ?' at");
      expect(await explained('select ? from ? t', [1, `😀${'secret'.repeat(30)}`])).not.toContain('secret');
    },
  );

  test('several statements need allowMultiQueries', async () => {
    await expect(rows(await open(), 'select ?; select ?', [1, 2])).rejects.toThrow(/allowMultiQueries/);
    const { resultSets } = await (await open('allowMultiQueries=true')).run(query('select ?; select ?;', [1, ';']));
    expect(resultSets.map((each) => each.rows)).toEqual([[[1]], [[';']]]);
  });

  test('keys follow auto_increment_increment, and are left out where they would be a guess', async () => {
    const physical = await open('sessionVariables=auto_increment_increment=5');
    await physical.run(query(`create table keyed (id ${database.serial}, u int unique, n int)`));
    const keys = async (sql: string, values: SqlValue[] = []) =>
      (await physical.run(query(`insert into keyed ${sql}`, values, { keyColumns: [] }))).keys?.rows.flat();
    expect(await keys('(u) values (1), (2), (3)')).toEqual([1, 6, 11]);
    expect(await keys('(u) values (2) on duplicate key update n = 1')).toEqual([6]);
    expect(await keys('(u) values (2), (4) on duplicate key update n = 2')).toBeUndefined();
    expect(await keys('(id) values (?), (?)', [500, 400])).toBeUndefined();
    expect(await keys('(id) values (?), (?), (?)', [null, 900, null])).toBeUndefined();
  });

  test('procedures give OUT values and result sets, and functions their value', async () => {
    const physical = await open();
    await physical.run(
      query('create procedure p(a int, inout b int, out c text) begin select a; select 2; set b = a + b, c = "é"; end'),
    );
    await physical.run(query('create function f(a int) returns int deterministic return a * 2'));
    const hints = [{}, { mode: 'INOUT' }, { mode: 'OUT' }] as const;
    const called = await physical.run(query('{call p(?, ?, ?)}', [1, 5, null], { hints, type: 'CALLABLE' }));
    expect([called.resultSets.map((each) => each.rows), called.out?.rows]).toEqual([[[[1]], [[2]]], [[6, 'é']]]);
    expect((await physical.run(query('{? = call f(?)}', [null, 4], { hints: [hints[2]] }))).out?.rows).toEqual([[8]]);
  });

  test.each([
    ['joined', '', true],
    ['trigger', '', false],
    ['myisam', 'engine = MyISAM', false],
  ])('a batch stops at its failure, with the right keys: %s', async (table, options, joins) => {
    const physical = await open();
    await physical.run(query(`create table t_${table} (id ${database.serial}, u int unique) ${options}`));
    if (table === 'trigger') {
      await physical.run(query('create trigger g before insert on t_trigger for each row set new.id = 2000 - new.u'));
    }
    const batch = Array.from({ length: 1100 }, (_, at) =>
      query(`insert into t_${table} (u) values (?)`, [at === 1050 ? 7 : at], { keyColumns: [] }),
    );
    await physical.begin({});
    const { outcomes, error } = await physical.runBatch!(batch);
    expect([outcomes.length, mysqlDriver.classify(error)]).toEqual([1050, 'duplicateKey']);
    expect(mysqlDriver.explain(error)).toContain("entry '…' for");
    expect(outcomes.map(({ keys }) => keys!.rows[0])).toEqual(
      await rows(physical, `select id from t_${table} order by u`),
    );
    expect((await counter(physical, 'Com_insert')) < 100).toBe(joins);
  });

  test('the statement cache is bounded', async () => {
    const physical = await open('useServerPrepStmts=true');
    for (let at = 0; at < 400; at++) await rows(physical, `select ${at}`);
    await new Promise(setImmediate);
    expect((await counter(physical, 'Com_stmt_prepare')) - (await counter(physical, 'Com_stmt_close'))).toBe(250);
  });

  test.each(['', 'disablePipeline=true'])('a rollback that waits still ends the snapshot (%s)', async (search) => {
    const [physical, other] = [await open(search), await open()];
    await other.run(query('create table if not exists seen (n int)'));
    const count = async () => (await physical.run(query('select count(*) from seen'), {})).resultSets[0]!.rows[0]![0];
    const before = Number(await count());
    await other.run(query('insert into seen values (1)'));
    await physical.command('rollback');
    expect(await count()).toBe(before + 1);
    await physical.command('rollback');
    await physical.run(query('insert into seen values (2)'));
    expect(await rows(other, 'select count(*) from seen')).toEqual([[before + 2]]);
  });

  test("the application's own settings don't change the rows", async () => {
    const own = await mysql.createConnection({ uri: database.url, compress: true, nestTables: true, typeCast: false });
    try {
      const physical = mysqlDriver.adoptConnection(own, TimeZone.local)!;
      await physical.begin({});
      expect(await rows(physical, 'select ?, 9007199254740993', ['é'])).toEqual([['é', 9007199254740993n]]);
      await physical.command('rollback');
      await physical.close();
      await own.ping();
    } finally {
      await own.end();
    }
  });
});
