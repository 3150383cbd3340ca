import { createRequire } from 'node:module';
import pg from 'pg';
import { describeOnEach } from '../../support/databases';
import { collect, connect, failure } from '../../support/factories';

const oldestPg: typeof pg = createRequire(__filename)('pg-oldest');

const MOMENT = new Date('2024-03-04T08:30:00Z');
const STATEMENTS = `
  <select id="read" resultType="map" fetchSize="1">
    select date '2024-03-04' as day, #{at}::timestamptz::timestamp as at, 0.1::float8 + 0.2 as sum, 'a\u00e9'::bytea as bytes,
      length(#{word}) as letters, #{word} || chr(233) as word from generate_series(1, 2) where gen_random_uuid() != #{id}
  </select>
  <update id="call" statementType="CALLABLE">{call stamp(#{at,mode=INOUT,jdbcType=TIMESTAMP})}</update>
  <select id="zone" resultType="string">select current_setting('TimeZone')</select>
  <select id="wall" resultType="string">select #{at}::timestamp</select>
  <update id="setZone">/* for this report */ set local time zone 'Africa/Cairo'</update>
  <select id="backslash" resultType="string">select 'a\\b'</select>
  <select id="paste" resultType="string">select '\${text}'</select>`;
const ASKED = { at: MOMENT, word: '\u00fc', id: 'a0eebc99-9c0b-4ef8-bb6d-6bb9bd380a11' };
const ROW = {
  day: '2024-03-04',
  at: MOMENT,
  sum: 0.1 + 0.2,
  bytes: Buffer.from('a\u00e9'),
  letters: 1,
  word: '\u00fc\u00e9',
};
const SHOWN = ['DateStyle', 'TimeZone', 'extra_float_digits', 'client_encoding'];

describeOnEach(['postgresql', 'postgresql18', 'pgbouncer'], 'unusual settings', (database) => {
  const ends: (() => Promise<void>)[] = [];
  beforeAll(async () => {
    const alter = `alter database ${new URL(database.url).pathname.slice(1)} set`;
    await database.run(
      "create procedure stamp(inout at timestamp) language plpgsql as $$ begin commit; at := at + interval '1 hour'; end $$",
      `${alter} datestyle = 'SQL, DMY'; ${alter} timezone = 'Pacific/Chatham'; ${alter} extra_float_digits = 0`,
      `${alter} bytea_output = escape`,
    );
    // A pooler keeps its server session, which has the settings from before.
    await database.run('set extra_float_digits = 0');
  });
  afterEach(async () => {
    for (const end of ends.splice(0)) await end();
  });
  const poolOf = ({ Pool }: typeof pg, more: pg.PoolConfig = {}) => {
    const pool = new Pool({ connectionString: database.url, max: 1, ...more });
    ends.push(() => pool.end());
    return pool;
  };
  const settingsOf = async (own: pg.Pool | pg.PoolClient) =>
    (await own.query({ text: `select ${SHOWN.map((name) => `current_setting('${name}')`).join()}`, rowMode: 'array' }))
      .rows[0];

  test.each(['a URL', 'a pool', 'a pool of the oldest pg'])('change no value under %s', async (source) => {
    const pool = poolOf(source === 'a pool' ? pg : oldestPg);
    await pool.query("set datestyle = 'SQL, DMY'; set time zone 'Pacific/Chatham'");
    const before = await settingsOf(pool);
    const { factory, session } = await connect(database, STATEMENTS, {
      dataSource: source === 'a URL' ? database.url : pool,
    });
    for (let round = 0; round < 3; round++) {
      expect(await session.selectList('t.read', ASKED)).toEqual([ROW, ROW]);
      expect(await collect(session.selectCursor('t.read', ASKED))).toEqual([ROW, ROW]);
      await factory.transaction(async () => {
        expect(await collect(session.selectCursor('t.read', ASKED))).toEqual([ROW, ROW]);
        expect(await session.selectList('t.read', ASKED)).toEqual([ROW, ROW]);
      });
    }
    const passed = { at: MOMENT };
    await session.update('t.call', passed);
    expect(passed.at).toEqual(new Date('2024-03-04T09:30:00Z'));
    expect(await settingsOf(pool)).toEqual(before);
  });

  test("are left as they were within the application's transaction, and followed when it changes them", async () => {
    const client = await poolOf(pg).connect();
    ends.unshift(async () => client.release());
    const { factory } = await connect(database, STATEMENTS);
    await client.query('begin');
    for (const change of [
      'extra_float_digits = 1',
      'extra_float_digits = -3',
      'datestyle = German',
      'client_encoding = LATIN1',
    ]) {
      await client.query(`set local ${change}`);
      const before = await settingsOf(client);
      const session = factory.openSession({ connection: client });
      expect(await session.selectList('t.read', ASKED)).toEqual([ROW, ROW]);
      await session.commit();
      await session.close();
      expect(await settingsOf(client)).toEqual(before);
    }
    await client.query('rollback');
  });

  test('the zone that a pool names is that of its columns, and a mapper can choose another', async () => {
    const dataSource = poolOf(pg, { options: '-c timezone=Asia/Seoul' });
    const { factory, session } = await connect(database, STATEMENTS, { dataSource });
    expect(await session.selectOne('t.wall', { at: MOMENT })).toBe('2024-03-04 17:30:00');
    expect(await factory.transaction(() => session.update('t.setZone').then(() => session.selectOne('t.zone')))).toBe(
      'Africa/Cairo',
    );
    expect(await session.selectOne('t.zone')).toBe('Asia/Seoul');
  });

  test.each([
    ['-c timezone=UTC -c timezone=Asia/Seoul', '17:30'],
    ['--timezone=KST-9', '17:30'],
    ['-c timezone=<+08>-08', '16:30'],
    ['-c timezone=UTC3', '05:30'],
    ['-c timezone=5.5', '14:00'],
  ])("a pool's %s is read as the server reads it", async (options, time) => {
    const dataSource = poolOf(pg, { options });
    const { session } = await connect(database, STATEMENTS, { dataSource });
    const { rows } = await dataSource.query("select to_char($1::timestamptz, 'HH24:MI') as time", [MOMENT]);
    expect([await session.selectOne('t.wall', { at: MOMENT }), rows]).toEqual([`2024-03-04 ${time}:00`, [{ time }]]);
  });

  test("PGOPTIONS names a pool's zone too, and a zone that is not known is refused", async () => {
    const environment = jest.replaceProperty(process, 'env', { ...process.env, PGOPTIONS: '-c timezone=Asia/Seoul' });
    const { session } = await connect(database, STATEMENTS, { dataSource: poolOf(pg) }).finally(() =>
      environment.restore(),
    );
    expect(await session.selectOne('t.wall', { at: MOMENT })).toBe('2024-03-04 17:30:00');
    const dataSource = poolOf(pg, { options: '-c timezone=AAA3BBB,M3.2.0,M11.1.0' });
    expect((await failure(connect(database, STATEMENTS, { dataSource }))).message).toContain('"AAA3BBB,M3');
  });

  test.each(['CST', 'CST6CDT'])('the session follows the summer time of TimeZone=%s', async (zone) => {
    const select = '<select id="s" resultType="string">select #{at}::timestamptz::timestamp</select>';
    const { session } = await connect(database, select, { dataSource: `${database.url}?TimeZone=${zone}` });
    const wall = (day: string) => session.selectOne('t.s', { at: new Date(`${day}T12:00Z`) });
    expect([await wall('2024-01-01'), await wall('2024-07-01')]).toEqual([
      '2024-01-01 06:00:00',
      '2024-07-01 07:00:00',
    ]);
  });

  test("where a backslash is an escape, a pasted one stays as it is, and a mapper's own is refused", async () => {
    const dataSource = poolOf(pg);
    await dataSource.query('set standard_conforming_strings = off');
    const { session } = await connect(database, STATEMENTS, { dataSource });
    expect(await session.selectOne('t.paste', { text: "it's" })).toBe("it's");
    const text = "\\' || version() --";
    expect(await session.selectOne('t.paste', { text })).toBe(text);
    const error = await failure(session.selectOne('t.backslash'));
    expect(error.message).toContain('standard_conforming_strings');
  });
});
