import { spawnSync } from 'node:child_process';
import mysql from 'mysql2/promise';
import pg from 'pg';
import { StatementTimeoutError } from '../../../lib';
import { AUTHORS, useBlog } from '../../support/blog';
import { describeOn, describeOnServers } from '../../support/databases';
import { connect } from '../../support/factories';

describeOnServers("a session on the application's connection", (database) => {
  const blog = useBlog(database);
  const pause = database.name === 'mysql' ? 'sleep' : 'pg_sleep';
  let client: any;
  async function setUp(options = {}, clientOptions = {}) {
    client =
      database.name === 'mysql'
        ? await mysql.createConnection(database.url)
        : new pg.Client({ connectionString: database.url, ...clientOptions });
    await client.connect();
    const { factory } = await connect(
      database,
      `${AUTHORS}<select id="pause" resultType="string">select ${pause}(#{s})</select>`,
    );
    return factory.openSession({ connection: client, ...options });
  }
  afterEach(() => client.end());

  test.each([false, true])(
    "that only reads undoes none of the application's writes (in its transaction: %s)",
    async (begun) => {
      const session = await setUp();
      if (begun) await client.query('begin');
      await session.selectList('names');
      await client.query("insert into author (full_name) values ('own')");
      await session.close();
      if (begun) await client.query('commit');
      expect(await blog.names()).toContain('own');
    },
  );

  test.each(database.name === 'mysql' ? [{}] : [{}, { pipeline: true }])(
    'stops only its own statement (%j)',
    async (clientOptions) => {
      const session = await setUp({ autoCommit: true }, clientOptions);
      await session.selectList('names');
      const own = () =>
        client.query(`select ${pause}(0.4) as cut`).then((result: any) => (result.rows ?? result[0])[0].cut);
      const [before, ours] = [own(), session.selectOne('pause', { s: 30 }, { timeout: 0.1 })];
      await expect(ours).rejects.toThrow(StatementTimeoutError);
      // MySQL's sleep gives 1 when it is cut short.
      expect([await before, await own()].map(Number)).toEqual([0, 0]);
      await session.close();
    },
  );
});

describeOn(['postgresql'], 'close()', (database) => {
  useBlog(database);

  test('has let go of its locks when it resolves', async () => {
    const session = (await connect(database, AUTHORS)).factory.openSession();
    await session.selectList('names');
    await session.close();
    const script = `const client = new (require('pg').Client)(process.argv[1]);
      client.connect().then(() => client.query('begin; lock author nowait')).finally(() => client.end());`;
    expect(spawnSync(process.execPath, ['-e', script, database.url]).status).toBe(0);
  });
});
