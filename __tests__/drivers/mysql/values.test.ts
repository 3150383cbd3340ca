import fc from 'fast-check';
import { createSqlSessionFactory } from '../../../lib';
import type { Query } from '../../../lib/drivers/connection';
import type { Parameter } from '../../../lib/mapping/types/parameter';
import { describeOn } from '../../support/databases';
import { query } from '../harness';
import { counter, rows, streamed, useConnections } from './connections';

const typed = (sql: string, ...parameters: Parameter[]): Query => ({
  ...query(
    sql,
    parameters.map(() => null),
  ),
  parameters,
});

describeOn(['mysql'], 'values', (database) => {
  const open = useConnections(database);

  test('each type is the literal that Java writes', async () => {
    const physical = await open('connectionTimeZone=GMT%2B9');
    const cases: [string, Parameter, string][] = [
      ['round(20.25 * ?, 2)', { type: 'double', value: 0.1 }, '2.03'],
      ['?', { type: 'double', value: 3 }, '3.0'],
      ['? + 0.2', { type: 'double', value: 1e7 }, '10000000.2'],
      ['? * 1.00', { type: 'double', value: 0.0005 }, '0.0005'],
      ['?', { type: 'float', value: Math.fround(0.1) }, '0.1'],
      ['? + 0.2', { type: 'decimal', value: '1e-1' }, '0.3'],
      ['?', { type: 'long', value: -(2n ** 63n) }, '-9223372036854775808'],
      ['?', { type: 'boolean', value: true }, '1'],
      ['?', { type: 'timestamp', value: new Date(0) }, '1970-01-01 09:00:00'],
      ['?', { type: 'localDateTime', value: new Date(120) }, '1970-01-01 09:00:00.12'],
      ['?', { type: 'localTime', value: '08:30' }, '08:30:00'],
      ['?', { type: 'localTime', value: '08:30:10.000000999' }, '08:30:10'],
      ['?', { type: 'offsetTime', value: '20:30:01.5-02:30' }, '08:00:01.5'],
      ['hex(?)', { type: 'bytes', value: Uint8Array.of(1, 39, 92, 255).subarray(1) }, '275CFF'],
    ];
    for (const [expression, parameter, text] of cases) {
      expect((await physical.run(typed(`select concat(${expression})`, parameter))).resultSets[0]!.rows).toEqual([
        [text],
      ]);
    }
    await expect(rows(physical, 'select ?', [NaN])).rejects.toThrow(/finite/);
  });

  test.each(['', 'useServerPrepStmts=true'])('LIMIT takes a whole number of any type (%s)', async (search) => {
    const physical = await open(search);
    const from = 'select n from (select 1 n union select 2 union select 3) t order by n';
    const ones: Parameter[] = [
      { type: 'string', value: '1' },
      { type: 'decimal', value: '1.00' },
      { type: 'double', value: 1 },
    ];
    for (const one of ones) {
      for (const limit of ['limit ?, ?', 'LIMIT ? /* rows */ OFFSET ?']) {
        expect((await physical.run(typed(`${from} ${limit}`, one, one))).resultSets[0]!.rows).toEqual([[2]]);
      }
    }
    if (!search) await expect(rows(physical, `${from} limit ?`, ['1 union select 9'])).rejects.toThrow(/syntax/);
  });

  test('a prepared statement remembers neither earlier types nor its database', async () => {
    await database.run(
      'create table mixed (id int, code varchar(30), big bigint, price decimal(30,2), at datetime)',
      "insert into mixed values (1, 'kx', 9007199254740993, 7, '2024-02-01'), (2, '007', 9007199254740992, 1.5, '2024-02-01 10:00')",
    );
    const values = [
      null,
      7,
      1.5,
      1e30,
      2n ** 63n,
      ...'kx 007 7 1.5 1e0 7x 9007199254740993 2024-02-01 10:00'.split(' '),
      '2024-02-01 10:00:00',
    ];
    const physical = await open('useServerPrepStmts=true');
    for (const sql of ['code = ?', 'big = ?', 'price = ?', 'at = ?', 'big + ? > big'].map(
      (test) => `select id from mixed where ${test}`,
    )) {
      const answer = (value: any) => rows(physical, sql, [value]).catch((error) => error.errno);
      const fresh = new Map();
      for (const value of values) {
        await physical.run(query(`use ${new URL(database.url).pathname.slice(1)}`));
        fresh.set(value, await answer(value));
      }
      for (const value of fc.sample(fc.constantFrom(...values), { seed: 5, numRuns: 100 })) {
        expect([sql, value, await answer(value)]).toEqual([sql, value, fresh.get(value)]);
      }
    }
    expect(await counter(physical, 'Com_stmt_execute')).toBeGreaterThan(500);
    await rows(physical, 'select id from mixed');
    await physical.run(query('use information_schema'));
    await expect(rows(physical, 'select id from mixed')).rejects.toThrow(/mixed/i);
  });

  test('a prepared statement follows an altered column, and none is left on the server for each call', async () => {
    await database.run('create table altered (c varchar(30))', "insert into altered values ('9007199254740992')");
    const physical = await open('useServerPrepStmts=true');
    const sql = 'select count(*) from altered where c in (?, ?)';
    const ids = ['9007199254740993', '9007199254740993'];
    await rows(physical, sql, ids);
    await database.run('alter table altered modify c bigint');
    expect(await rows(physical, sql, ids)).toEqual(await rows(await open('useServerPrepStmts=true'), sql, ids));
    const { outcomes } = await physical.runBatch!(Array.from({ length: 20 }, () => query(sql, ids)));
    expect(outcomes).toHaveLength(20);
    const left = (await counter(physical, 'Com_stmt_prepare')) - (await counter(physical, 'Com_stmt_close'));
    expect(left).toBeLessThanOrEqual(2);
  });

  test('sendFractionalSeconds=false keeps the end of a day from being rounded into the next', async () => {
    const physical = await open('sendFractionalSeconds=false&connectionTimeZone=UTC');
    const select = typed(
      'select ?, ?',
      { type: 'timestamp', value: new Date('2024-02-29T23:59:59.999Z') },
      { type: 'localTime', value: '23:59:59.999' },
    );
    expect((await physical.run(select)).resultSets[0]!.rows).toEqual([['2024-02-29 23:59:59', '23:59:59']]);
  });

  test('a cursor gives the cells of a list, with other statements between its chunks', async () => {
    const physical = await open();
    await physical.run(
      query(
        'create table measure (id int primary key, f float, fixed float(11,2), d double, e double(12,1), z int(5) zerofill, p decimal(8,2) zerofill, y year, b bit(9), t time(2))',
      ),
    );
    const numbers = [
      0.125,
      0.375,
      1234565,
      1234567.89,
      397.9,
      -2.5,
      ...fc.sample(fc.double({ min: -1e6, max: 1e6, noNaN: true }), { seed: 6, numRuns: 40 }),
      ...fc.sample(fc.integer({ min: -1e9, max: 1e9 }), { seed: 7, numRuns: 60 }).map((n) => n / 1024),
    ];
    for (const [id, n] of numbers.entries()) {
      await physical.run(
        query("insert into measure values (?, ?, ?, ?, ?, ?, 1.5, 2024, 257, '-01:02:03.4')", [id, n, n, n, n, id]),
      );
    }
    for (const select of [
      query('select * from measure order by id'),
      query('select p * ?, ?, ?, fixed * 3, e / 4, id / 3, concat(?, id) from measure order by ? desc', [
        3,
        0.1,
        new Date(0),
        5,
        6,
      ]),
      query('select sum(fixed), avg(e), max(f), max(b), count(*) from measure group by id % 7 order by min(id)'),
    ]) {
      expect(await streamed(physical, select)).toEqual((await physical.run(select)).resultSets[0]!.rows);
    }
    const compared = query('select id > ?, ? from measure', [5, 1]);
    const { columns } = (await physical.run(compared)).resultSets[0]!;
    for await (const chunk of physical.stream(compared, 500)) expect(chunk.columns).toEqual(columns);
    let seen = 0;
    for await (const chunk of physical.stream(query('select id from measure where id >= ?', [0]), 50)) {
      seen += chunk.rows.length;
      await physical.run(query('delete from measure'));
    }
    expect(seen).toBe(numbers.length);
  });

  test('what is computed from a BIT is right, or refused where the server leaves it in doubt', async () => {
    await database.run(
      'create table flagged (n int, f bit(8))',
      'insert into flagged values (5, 5), (49, 49), (200, 200)',
    );
    const xml =
      '<mapper namespace="m"><select id="s" resultType="int">select ${item} from flagged where n = #{n}</select></mapper>';
    await using factory = await createSqlSessionFactory({
      dataSource: database.url,
      mappers: [{ xml }],
      settings: { textSubstitution: 'raw' },
    });
    const refused = [];
    for (const item of ['f', 'if(n > 0, f, null)', 'coalesce(f)', 'max(f)', 'coalesce(f + 0)', 'max(f + 0)']) {
      for (const n of [5, 49, 200]) {
        const value = await factory.session.selectOne('s', { item, n }).catch(String);
        if (String(value).includes('Add 0 to the BIT')) refused.push(`${item} ${n}`);
        else expect([item, value]).toEqual([item, n]);
      }
    }
    const since80 = ['if(n > 0, f, null) 49', 'if(n > 0, f, null) 200', 'coalesce(f) 5', 'max(f) 49'];
    const inDoubt = {
      mysql8: since80,
      mysql84: since80,
      mysql80: since80,
      mysql57: ['if(n > 0, f, null) 49', 'coalesce(f) 5', 'max(f) 5'],
    }[database.server as string];
    expect(refused).toEqual(inDoubt ?? []);
  });

  test('columns are read as Connector/J reads them', async () => {
    await database.run(
      'create table forms (y year, z int(5) zerofill, p decimal(6,2) zerofill, f float(11,2), u tinyint(1) unsigned, b bit(9))',
      'insert into forms values (1999, 42, 1.5, 397.9, 2, 258)',
    );
    const cases: [string, string, unknown][] = [
      ['y', 'int', 1999],
      ['y', 'string', '1999-01-01'],
      ['y', 'java.time.LocalDate', '1999-01-01'],
      ['y', 'date', new Date(1999, 0, 1)],
      ['z', 'string', '00042'],
      ['z', 'object', 42],
      ['p', 'string', '0001.50'],
      ['p', 'decimal', '1.50'],
      ['p', 'object', '1.50'],
      ['f', 'decimal', '397.90'],
      ['f', 'double', 397.9],
      ['u', 'object', 2],
      ['b', '_byte[]', Buffer.of(1, 2)],
    ];
    const selects = cases.map(
      ([column, type], at) => `<select id="s${at}" resultType="${type}">select ${column} from forms</select>`,
    );
    const factory = await createSqlSessionFactory({
      dataSource: `jdbc:${database.url}`,
      mappers: [{ xml: `<mapper namespace="m">${selects.join('')}</mapper>` }],
    });
    try {
      for (const [at, [column, type, value]] of cases.entries()) {
        expect([column, type, await factory.session.selectOne(`m.s${at}`)]).toEqual([column, type, value]);
      }
    } finally {
      await factory.close();
    }
  });

  test("JDBC's escapes are translated", async () => {
    const sql = `select 2 * {fn convert({fn concat('1', ?)}, SQL_INTEGER)}, {fn CONVERT(12, varchar)}, {fn convert('7', signed)},
      {fn convert({d '2024-02-29'}, SQL_TIMESTAMP)}, {fn timestampdiff(SQL_TSI_DAY, {d '2024-02-28'}, {ts '2024-03-01 00:00:00'})},
      'a%' like 'a!%' {escape '!'}`;
    expect(await rows(await open(), sql, ['0'])).toEqual([[20, '12', 7, '2024-02-29 00:00:00', 2, 1]]);
  });

  test('describe takes a parameter wherever a literal may stand', async () => {
    const physical = await open();
    const labels = async (sql: string) => (await physical.describe(query(sql, [null, null]))).map(({ label }) => label);
    expect(await labels("select group_concat('a' separator ?) joined limit ?")).toEqual(['joined']);
    expect(await labels('create table never (n decimal(?, ?))')).toEqual([]);
    await expect(labels('selec ?, ?')).rejects.toThrow("near 'selec ?, ?'");
  });

  test('a statement past max_allowed_packet is not sent, and bytes may fill nearly all of it', async () => {
    const physical = await open('useSSL=false&allowPublicKeyRetrieval=true');
    const most = Number((await rows(physical, 'select @@max_allowed_packet'))[0]![0]);
    const sql = 'select length(?)';
    await expect(rows(physical, sql, [Buffer.alloc(most)])).rejects.toThrow(/max_allowed_packet/);
    await expect(rows(physical, `select '${'a'.repeat(most - 10)}'`)).rejects.toMatchObject({ code: 'BATIS_LIMIT' });
    expect(await rows(physical, sql, [Buffer.alloc(most - 100)])).toEqual([[most - 100]]);
    expect(await rows(physical, `select 1 -- ${'a'.repeat(most - 14)}`)).toEqual([[1]]);
  });
});
