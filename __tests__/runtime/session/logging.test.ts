import { describeOnServers } from '../../support/databases';
import { connect, failure, load, mapper } from '../../support/factories';

const options = {
  dataSource: 'sqlite::memory:',
  mappers: [
    mapper(`<resultMap id="m" type="A"><association property="b" column="a" select="inner"/></resultMap>
      <select id="outer" resultMap="m">select #{n} as a,
        #{s} as s, #{none} as z</select><select id="inner" resultType="int">select #{a} + 1</select>
      <update id="create">create table x (a int)</update>`),
  ],
};
const PARAMETER = { n: 1, s: 'text' };

afterEach(() => jest.restoreAllMocks());

test("STDOUT_LOGGING prints MyBatis's lines, with nested selects indented", async () => {
  const log = jest.spyOn(console, 'log').mockImplementation();
  const { session } = await load({ ...options, logger: undefined, settings: { logImpl: 'STDOUT_LOGGING' } });
  await session.selectOne('outer', PARAMETER);
  await session.update('create');
  expect(log.mock.calls.map(([, line]) => line)).toEqual([
    '==>  Preparing: select ? as a, ? as s, ? as z',
    '==> Parameters: 1(Integer), text(String), null',
    '====>  Preparing: select ? + 1',
    '====> Parameters: 1(Integer)',
    '<====      Total: 1',
    '<==      Total: 1',
    '==>  Preparing: create table x (a int)',
    '==> Parameters: ',
    '<==    Updates: 0',
  ]);
});

test.each([undefined, 'SLF4J', 'NO_LOGGING'])('logImpl %s prints nothing', async (logImpl) => {
  const log = jest.spyOn(console, 'log').mockImplementation();
  const { session } = await load({ ...options, logger: undefined, settings: { logImpl } });
  await session.selectOne('outer', PARAMETER);
  expect(log).not.toHaveBeenCalled();
});

test('a pino-style logger gets its fields first, a console-style one last, and both get durations', async () => {
  const [pino, plain] = [{ debug: jest.fn(), child() {}, bindings() {} }, { debug: jest.fn() }];
  for (const logger of [pino, plain])
    await (await load({ ...options, logger, settings: { logPrefix: 'db.' } })).session.selectOne('inner', 1);
  const fields = { statement: 'db.t.inner', rows: 1, durationMs: expect.any(Number) };
  expect(pino.debug).toHaveBeenLastCalledWith(fields, '<==      Total: 1');
  expect(plain.debug).toHaveBeenLastCalledWith('<==      Total: 1', fields);
});

describe('slowStatementMillis', () => {
  const settings = { slowStatementMillis: 0 };

  test("goes to the logger's warn, with no values", async () => {
    const logger = { debug: jest.fn(), warn: jest.fn() };
    await (await load({ ...options, logger, settings })).session.selectOne('inner', 41);
    expect(logger.warn.mock.calls).toEqual([
      [
        expect.stringMatching(/^Slow statement: t.inner took \d+ ms: select \? \+ 1$/),
        { statement: 't.inner', durationMs: expect.any(Number) },
      ],
    ]);
  });

  test('goes to onWarning with no logger, and shows values or pasted text only under logRunnableSql', async () => {
    const mappers = [mapper('<select id="s" resultType="int">select ${a} + #{b}</select>')];
    for (const [logRunnableSql, ending] of [
      [false, / ms\.$/],
      [true, / ms: select 40 \+ 2$/],
    ] as const) {
      const loaded = await load({ ...options, mappers, logger: undefined, settings: { ...settings, logRunnableSql } });
      await loaded.session.selectOne('s', { a: 40, b: 2 });
      expect(loaded.warnings).toEqual([expect.stringMatching(ending)]);
    }
  });

  test('takes no negative time', async () => {
    const error = await failure(load({ ...options, settings: { slowStatementMillis: -1 } }));
    expect(error.message).toContain('a whole number of milliseconds');
  });
});

describeOnServers('slowStatementMillis', (database) => {
  test('tells of a statement that reaches it, even one that is cut short, and of no other', async () => {
    const sleep = database.name === 'mysql' ? 'sleep' : 'pg_sleep';
    const { session, warnings } = await connect(
      database,
      `<select id="nap" resultType="string">select ${sleep}(#{seconds})</select>`,
      { logger: undefined, settings: { slowStatementMillis: 700 } },
    );
    await session.selectOne('nap', 0);
    expect(warnings).toEqual([]);
    await session.selectOne('nap', 20, { timeout: 1 }).catch(() => undefined);
    expect(warnings).toEqual([expect.stringContaining('Slow statement: t.nap took ')]);
  });
});
