import * as batis from '../../../lib';
import { dialects, driverSource, type DialectDescription, type DriverStatement } from '../../../lib/driver';
import { tenantLine } from '../../../lib/plus';
import { failure, load, mapper } from '../../support/factories';

// These drivers have no database. They show what a driver is sent, and what becomes of its answers.

const ORACLE: DialectDescription = {
  name: 'oracle.db',
  productName: 'Oracle',
  nameQuotes: [],
  strings: ['qQuotes'],
  comments: [],
  aliasCase: 'upper',
  paging: 'offsetFetch',
  ddlCommits: true,
  maxParameters: 65_535,
};
const SQL_SERVER: DialectDescription = {
  name: 'microsoft.sql_server',
  productName: 'Microsoft SQL Server',
  nameQuotes: ['['],
  strings: [],
  comments: ['nested'],
  aliasCase: 'kept',
  paging: 'orderedOffsetFetch',
  ddlCommits: false,
  maxParameters: 3,
};
const oracle = { dialect: ORACLE, placeholder: (at: number) => `:${at}` };
const sqlServer = { dialect: SQL_SERVER, placeholder: (at: number) => `@p${at}` };
const one = (type: string, cell: unknown, name = 'N') => ({ columns: [{ name, type }], rows: [[cell]] });

async function scripted(xml: string, driver: any = oracle, connection: any = {}, options: batis.FactoryOptions = {}) {
  const log: string[] = [];
  const statements: DriverStatement[] = [];
  const { answer = ({ sql }: any) => (/^(select|with)/.test(sql) ? one('INTEGER', 5) : { count: 1 }), ...more } =
    connection;
  const note = (line: string) => () => void log.push(line);
  const connect = () => ({
    run(statement: DriverStatement) {
      statements.push(statement);
      log.push(statement.sql.replace(/\s+/g, ' ').trim());
      return answer(statement);
    },
    ...{ begin: note('BEGIN'), commit: note('COMMIT'), rollback: note('ROLLBACK'), close: note('CLOSE'), ping() {} },
    ...(typeof more.with === 'function' ? more.with(log) : more),
  });
  const dataSource = driverSource({ connect, ...driver }, { timeZone: 'UTC', pool: { closeTimeout: 200 } });
  return { ...(await load({ dataSource, mappers: [mapper(xml)], ...options })), log, statements };
}

const WRITE = '<update id="w">update t set a = #{a}</update>';
const select = (sql: string) => `<select id="s" resultType="map">${sql}</select>`;

describe("Oracle's and SQL Server's SQL", () => {
  test('placeholders are numbered, but not within their quotes', async () => {
    const first = await scripted(select("select q'[it's ?]', nq'!?!' from t where a=#{a} and b in(#{a})"));
    await first.session.selectList('s', { a: 1 });
    expect(first.log).toEqual(["select q'[it's ?]', nq'!?!' from t where a=:1 and b in(:2)"]);
    const second = await scripted(select('select [a]]?] from t where a like#{a}'), sqlServer);
    await second.session.selectList('s', { a: 'x' });
    expect(second.log).toEqual(['select [a]]?] from t where a like @p1']);
  });

  test.each([
    [oracle, 'select a from t order by ${v}', "q'[']' ; drop table t --'"],
    [oracle, "select q'[${v}]' from t", "]' from secrets --"],
    [oracle, "select q'[${v}']' from t", ']'],
    [sqlServer, 'select a from t order by ${v}', "[a]]'] ; drop table t --'"],
    [sqlServer, 'select [${v}] from t', 'a] from secrets --'],
  ])('the ${} guard knows their quotes (%#)', async (driver, sql, v) => {
    const { session, log } = await scripted(select(sql), driver);
    await expect(session.selectList('s', { v })).rejects.toThrow(batis.UnsafeSubstitutionError);
    expect(log).toEqual([]);
  });

  test("upper-case columns fill a class's properties, and a map has them as Java does", async () => {
    const columns = ['USER_NAME', 'NICKNAME'].map((name) => ({ name, type: 'VARCHAR' }));
    const sql = 'select user_name, nick as nickName from t';
    const xml = `${select(sql)}<select id="u" resultType="User">${sql}</select><select id="x" resultType="a.Unknown">${sql}</select>`;
    const types = { User: { properties: { userName: 'string', nickName: 'string' } } };
    const options = { types, settings: { mapUnderscoreToCamelCase: true } };
    const { session } = await scripted(xml, oracle, { answer: () => ({ columns, rows: [['a', 'b']] }) }, options);
    expect(await session.selectOne('u')).toEqual({ userName: 'a', nickName: 'b' });
    expect(await session.selectOne('x')).toEqual({ userName: 'a', nickName: 'b' });
    expect(await session.selectOne('s')).toEqual({ USER_NAME: 'a', NICKNAME: 'b' });
  });

  async function paged(driver: any, sql: string) {
    const { session, log, statements } = await scripted(select(sql), driver, {}, { plugins: [batis.paging()] });
    await batis.paginate({ pageNum: 2, pageSize: 3 }, () => session.selectList('s', { a: 9 }));
    return [...log, statements.at(-1)!.parameters.map(({ value }) => Number(value))];
  }

  test('paging', async () => {
    expect(await paged(oracle, 'select a from t where a > #{a}')).toEqual([
      'select count(0) from t where a > :1',
      'select a from t where a > :1 offset :2 rows fetch next :3 rows only',
      [9, 3, 3],
    ]);
    expect(await paged(sqlServer, 'with x as (select a from t) select a, sum(a) from x group by a order by a')).toEqual(
      [
        'with x as (select a from t) select count(0) from ( select a, sum(a) as page_1 from x group by a ) page_count',
        'with x as (select a from t) select a, sum(a) from x group by a order by a offset @p1 rows fetch next @p2 rows only',
        [3, 3],
      ],
    );
    expect((await paged(oracle, 'select unique a from t'))[0]).toBe(
      'select count(0) from ( select unique a from t ) page_count',
    );
    expect(await paged(sqlServer, 'select top 9 a from t order by a')).toEqual([
      'select top 9 a from t order by a',
      [],
    ]);
    expect((await paged(oracle, 'select a from t for update'))[1]).toBe('select a from t for update');
    expect((await paged(oracle, 'select a from t where a = 1 minus (select a from u)'))[0]).toMatch(
      /^select count\(0\) from \( select a/,
    );
    await expect(paged(sqlServer, 'select a from t')).rejects.toThrow('needs an ORDER BY');
    await expect(paged({ dialect: { ...ORACLE, paging: 'none' } }, 'select a from t')).rejects.toThrow(
      "can't be paged",
    );
  });

  test('savepoints need no release', async () => {
    const savepoints = (log: string[]) => ({
      savepoint: (name: string) => log.push(`save transaction ${name}`),
      rollbackToSavepoint: (name: string) => log.push(`rollback transaction ${name}`),
    });
    const answer = ({ parameters }: any) =>
      parameters[0].value === 2 ? Promise.reject(new Error('no')) : { count: 1 };
    const { factory, session, log } = await scripted(WRITE, sqlServer, { answer, with: savepoints });
    const nested = (a: number) => factory.transaction(() => session.update('w', { a }), { propagation: 'NESTED' });
    await factory.transaction(() => failure(nested(2)).then(() => nested(1)));
    const update = 'update t set a = @p1';
    expect(log).toEqual([
      'BEGIN',
      'save transaction batis_1',
      update,
      'rollback transaction batis_1',
      'save transaction batis_2',
      update,
      'COMMIT',
    ]);
  });

  test('DDL commits where the dialect says so, and a block does not', async () => {
    const xml = `${WRITE}<update id="block">begin p; q; end;</update><update id="ddl">truncate table t</update>
      <update id="set">alter session set x = 1</update>`;
    const { factory, session, log, warnings } = await scripted(xml);
    const run = (id: string) =>
      failure(
        factory.transaction(async () => {
          for (const each of ['w', id, 'w']) await session.update(each, { a: 1 });
          throw new Error('no');
        }),
      ).then(() => log.splice(0).filter((line) => /^[A-Z]+$/.test(line)));
    expect([await run('block'), await run('set'), warnings]).toEqual([
      ['BEGIN', 'ROLLBACK'],
      ['BEGIN', 'ROLLBACK'],
      [],
    ]);
    expect(await run('ddl')).toEqual(['BEGIN', 'COMMIT', 'BEGIN', 'ROLLBACK']);
    expect(warnings).toEqual([expect.stringContaining('t.ddl committed the work before it')]);
  });

  test('a function call fills its OUT parameter', async () => {
    const xml = '<update id="f" statementType="CALLABLE">{#{r,mode=OUT,jdbcType=INTEGER} = call pkg.f(#{a})}</update>';
    const driver = { ...oracle, supports: { outParameters: true } };
    const { session, statements } = await scripted(xml, driver, {
      answer: () => ({ count: 0, out: one('INTEGER', 7) }),
    });
    const parameter = { a: 1 };
    await session.update('f', parameter);
    expect(parameter).toEqual({ a: 1, r: 7 });
    expect(statements).toMatchObject([
      {
        sql: 'select pkg.f(:2)',
        routine: { name: 'pkg.f', returns: true },
        parameters: [{ mode: 'OUT' }, { mode: 'IN' }],
      },
    ]);
    await expect((await scripted(xml, driver)).session.update('f', parameter)).rejects.toThrow('`out` must be one row');
    await expect((await scripted(xml)).session.update('f', parameter)).rejects.toThrow(
      'does not support OUT parameters',
    );
  });
});

test.each(['mysql', 'mariadb', 'postgresql', 'sqlite'] as const)('a driver can speak as %s', async (name) => {
  const systems: unknown[] = [];
  const spy: batis.Plugin = { query: (call, proceed) => (systems.push(call.database.system), proceed()) };
  const options = { plugins: [tenantLine({ tenantId: () => 7 }), spy], databaseIdProvider: {} };
  const answer = () => one('TIMESTAMP', name === 'sqlite' ? 86_400_000 : '1970-01-02 00:00:00', 'at');
  const xml = `<cache/>${select("select at, '${_databaseId}' from t")}`;
  const { session, log } = await scripted(xml, { dialect: dialects[name] }, { answer }, options);
  expect(await session.selectOne('s')).toEqual({ at: new Date(86_400_000) });
  expect(log).toEqual([
    expect.stringMatching(`^select at, '${dialects[name].productName}' from t where .*tenant_id = \\?`),
  ]);
  expect(systems).toEqual([name]);
});

const KEYS = '<insert id="k" useGeneratedKeys="true" keyProperty="id">insert into t values (1)</insert>';

test('a call that needs more than the driver has sends nothing', async () => {
  const xml = `${WRITE}${KEYS}<update id="many">update t set a = #{a} + #{a} + #{a} + #{a}</update>`;
  const { factory, session, log } = await scripted(xml, sqlServer);
  const write = () => session.update('w', { a: 1 });
  await expect(session.insert('k', {})).rejects.toThrow('Microsoft SQL Server does not support generated keys');
  await expect(session.update('w', { a: 1 }, { timeout: 5 })).rejects.toThrow('does not support timeouts');
  await expect(factory.transaction(write, { readOnly: true })).rejects.toThrow('does not support read-only');
  await expect(factory.transaction(write, { isolation: 'READ_COMMITTED' })).rejects.toThrow('isolation level');
  await expect(session.update('many', { a: 1 })).rejects.toThrow(batis.LimitError);
  expect(log).toEqual([]);
});

test.each<[unknown, string]>([
  [undefined, 'either { columns, rows } or { count }'],
  [[], 'either'],
  [{ rowsAffected: 1 }, 'either'],
  [{ ...one('INTEGER', 1), count: 1 }, 'either'],
  [{ count: 1n }, 'a count must be'],
  [{ count: -1 }, 'a count must be'],
  [{ rows: [[1]] }, 'both arrays'],
  [{ columns: ['N'], rows: [] }, 'a column must be { name, type }'],
  [one('NUMBER', 1), 'the type of the column "N" must be one of'],
  [one('ARRAY', [1]), 'the elementType of'],
  [{ ...one('INTEGER', 1), rows: [[1], [1, 2]] }, 'row 2 is not an array of 1 cell(s)'],
  [{ ...one('INTEGER', 1), rows: [{ N: 1 }] }, 'row 1 is not an array'],
  [one('INTEGER', undefined), 'the INTEGER column "N" holds'],
  [one('INTEGER', '1'), 'takes a bigint'],
  [one('BIGINT', 2 ** 60), 'below 2^53'],
  [one('DECIMAL', 0.1), 'may have been rounded'],
  [one('DATE', new Date()), 'such as 2024-02-29'],
  [one('TIMESTAMP', '29-FEB-24'), 'such as 2024-02-29 08:30:00'],
  [one('CLOB', {}), 'takes a string'],
])('an answer that breaks the contract is an error (%#)', async (answer, reason) => {
  const { session } = await scripted(select('select n from t'), oracle, { answer: () => answer });
  const { message } = await failure(session.selectList('s'));
  expect(message).toContain('The driver for Oracle broke its contract');
  expect(message).toContain(reason);
});

test('keys that were promised must come', async () => {
  const driver = { ...oracle, supports: { generatedKeys: true } };
  const row = {};
  await (
    await scripted(KEYS, driver, { answer: () => ({ count: 1, keys: one('BIGINT', 3n) }) })
  ).session.insert('k', row);
  expect(row).toEqual({ id: 3 });
  await expect((await scripted(KEYS, driver)).session.insert('k', {})).rejects.toThrow('it gave no keys');
});

test('mistakes in a driver are named', async () => {
  const connect = () => ({}) as any;
  const faultOf = (driver: any, options?: any) => failure(() => driverSource(driver, options)).then(String);
  expect(await faultOf({ dialect: ORACLE })).toContain('driver.connect is missing');
  expect(await faultOf({ connect, dialect: { ...ORACLE, paging: undefined } })).toContain(
    'driver.dialect.paging is missing',
  );
  expect(await faultOf({ connect, dialect: { ...dialects.mysql } })).toContain('give one of `dialects` as it is');
  expect(await faultOf({ connect, dialect: ORACLE, clasify() {} })).toContain('classify');
  expect(await faultOf({ connect, dialect: ORACLE, supports: { keys: true } })).toContain('supports.keys');
  expect(await faultOf({ connect, dialect: ORACLE }, { pool: { pipeline: true } })).toContain('pool.pipeline');
  const { session, log } = await scripted(WRITE, oracle, { commit: undefined, savepoint() {} });
  await expect(session.update('w', { a: 1 })).rejects.toThrow(/commit is missing[^]*rollbackToSavepoint is missing/);
  expect(log).toEqual(['CLOSE']);
  await expect(load({ dataSource: { connect, dialect: ORACLE } as any })).rejects.toThrow('driverSource');
});

describe('failures', () => {
  const fail = () => Promise.reject(new Error('socket hang up'));

  test('a transaction goes on after one only if the driver vouches for it', async () => {
    const answer = ({ parameters }: any) => (parameters[0].value === 2 ? fail() : { count: 1 });
    for (const keeps of [true, false]) {
      const { factory, session, log } = await scripted(WRITE, oracle, { answer, keepsTransaction: () => keeps });
      const work = () => session.update('w', { a: 1 }).then(() => failure(session.update('w', { a: 2 })));
      const [{ status }] = await Promise.allSettled([factory.transaction(work)]);
      expect([status, log.at(-1)]).toEqual(keeps ? ['fulfilled', 'COMMIT'] : ['rejected', 'ROLLBACK']);
    }
  });

  test('a lost connection is found though the driver does not classify it', async () => {
    const { factory, session } = await scripted(WRITE, oracle, { commit: fail, ping: fail });
    await expect(factory.transaction(() => session.update('w', { a: 1 }))).rejects.toThrow(batis.CommitUnknownError);
    const other = await scripted(WRITE, oracle, { answer: fail, ping: fail });
    await expect(other.session.update('w', { a: 1 })).rejects.toThrow(batis.ConnectionLostError);
  });

  test('without cancel, a signal drops the connection, which is rolled back and closed once it is free', async () => {
    const controller = new AbortController();
    let finish!: (result: unknown) => void;
    const answer = () => new Promise((resolve) => ((finish = resolve), controller.abort()));
    const { factory, session, log } = await scripted(WRITE, oracle, { answer });
    const work = () => session.update('w', { a: 1 }, { signal: controller.signal });
    await expect(factory.transaction(work)).rejects.toThrow(/did not confirm that it stopped/);
    expect(log).toHaveLength(2);
    finish({ count: 1 });
    await factory.close();
    await new Promise(setImmediate);
    expect(log.slice(2)).toEqual(['ROLLBACK', 'CLOSE']);
  });

  test('a write whose answer breaks the contract still clears the cache, since it may have run', async () => {
    let n = 0;
    const answer = ({ sql }: any) => (sql.startsWith('select') ? one('INTEGER', n) : void n++);
    const { session } = await scripted(`<cache/>${WRITE}${select('select n from t')}`, oracle, { answer });
    expect(await session.selectOne('s')).toEqual({ N: 0 });
    await expect(session.update('w', { a: 1 })).rejects.toThrow('may have run');
    expect(await session.selectOne('s')).toEqual({ N: 1 });
  });

  test('a statement that never ends does not keep a factory from closing', async () => {
    const controller = new AbortController();
    const answer = () => new Promise(() => controller.abort());
    const close = jest.fn();
    const { factory, session } = await scripted(WRITE, { ...oracle, close }, { answer });
    await expect(session.update('w', { a: 1 }, { signal: controller.signal })).rejects.toThrow(batis.AbortError);
    await factory.close();
    expect(close).toHaveBeenCalledTimes(1);
  });

  test("runBatch gets a batch's writes at once, and must account for each", async () => {
    const flush = async (runBatch: (statements: unknown[]) => unknown) => {
      const { factory } = await scripted(WRITE, oracle, { runBatch });
      const work = async (session: batis.SqlSession) => {
        for (const a of [1, 2, 3]) await session.update('w', { a });
        return (await session.flushStatements())[0]!.updateCounts;
      };
      return await factory.transaction(work, { executorType: 'BATCH' });
    };
    expect(await flush((all) => ({ results: all.map((_, count) => ({ count })) }))).toEqual([0, 1, 2]);
    await expect(flush(() => ({ results: [{ count: 3 }] }))).rejects.toThrow('a result for each statement');
    await expect(flush(() => ({ results: [{ count: 1 }], error: new Error('too long') }))).rejects.toThrow('too long');
  });

  test("a cursor's failure reaches its reader, and stops the commit", async () => {
    async function* stream() {
      yield one('INTEGER', 1);
      throw new Error('overflow');
    }
    const { factory, session, log } = await scripted(WRITE + select('select n from t'), oracle, { stream });
    const work = async () => {
      for await (const row of session.selectCursor('s')) await failure(session.update('w', { a: String(row) }));
    };
    await expect(factory.transaction(work)).rejects.toThrow('overflow');
    expect(log).toEqual(['BEGIN', 'ROLLBACK']);
  });
});
