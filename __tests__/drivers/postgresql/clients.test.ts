import { createRequire } from 'node:module';
import pg from 'pg';
import { borrowConnection } from '../../../lib/drivers/data-source';
import { describeOn } from '../../support/databases';
import { cellOf, failureOf, query, useSources } from '../harness';

const oldestPg: typeof pg = createRequire(__filename)('pg-oldest');
const REFUSAL = { code: 'BATIS_UNSUPPORTED', message: expect.stringContaining('from 8.5 to 8.23') };

describeOn(['postgresql'], "the application's pg", (database) => {
  const { open, connect } = useSources();

  test('may be the oldest that the docs promise', async () => {
    await database.run('create table token (id uuid primary key)');
    const pool = new oldestPg.Pool({ connectionString: database.url, max: 1 });
    const source = open(pool);
    const connection = await connect(source);
    const add = query('insert into token values (?)', ['a0eebc99-9c0b-4ef8-bb6d-6bb9bd380a11']);
    connection.begin({});
    expect((await connection.executeBatch([add, add])).error).toMatchObject({ code: 'BATIS_DUPLICATE_KEY' });
    await connection.rollback();
    const slow = query('select pg_sleep(30)', [], { timeout: 0.05 });
    expect((await failureOf(connection.execute(slow))).code).toBe('BATIS_STATEMENT_TIMEOUT');
    expect(await cellOf(connection, 'select count(*) from token')).toBe(0);
    connection.release();
    await source.close();
    await pool.end();
  });

  test.each(['getStartupConf', '_handleRowDescription'])(
    'is refused before it connects if it lacks %s',
    async (method) => {
      class Client extends pg.Client {}
      Object.assign(Client.prototype, { [method]: undefined });
      const pool = new pg.Pool({ connectionString: database.url, Client });
      expect(await failureOf(connect(open(pool)))).toMatchObject(REFUSAL);
      expect(pool.totalCount).toBe(0);
      expect(() => borrowConnection(new Client(), undefined)).toThrow('from 8.5 to 8.23');
    },
  );

  test('is refused if it was never connected', () => {
    expect(() => borrowConnection(new pg.Client(database.url), undefined)).toThrow('connect() was not called');
  });

  test("is refused if it does not take the driver's messages", async () => {
    const client = new pg.Client(database.url);
    await client.connect();
    client.query = () => {
      throw new TypeError('Submittables are gone.');
    };
    const connection = borrowConnection(client, undefined);
    expect((await failureOf(cellOf(connection, 'select 1'))).message).toContain('from 8.5 to 8.23');
    connection.release();
    await client.end();
  });
});
