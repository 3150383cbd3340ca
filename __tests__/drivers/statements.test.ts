import { describeOnAll } from '../support/databases';
import { cellOf, failureOf, query, rowsOf, useSources, valuesOf } from './harness';

describeOnAll('statements', (database) => {
  const { open, connect } = useSources();
  beforeAll(() =>
    database.run(
      `create table note (id ${database.serial}, body varchar(60) unique)`,
      'create table child (id int primary key, note_id int, foreign key (note_id) references note (id))',
      'create table numbers (n int primary key)',
      `insert into numbers values ${Array.from({ length: 25 }, (_, n) => `(${n})`).join()}`,
    ),
  );
  beforeEach(() => database.run('delete from child', 'delete from note'));
  const add = (body: string, keyColumns?: string[]) =>
    query('insert into note (body) values (?)', [body], { keyColumns });

  test('binds values as data, and counts the rows that a write matched', async () => {
    const connection = await connect(database.url);
    const body = `'; ? $1 \\ "x" -- 😀`;
    expect((await connection.execute(add(body))).updateCount).toBe(1);
    expect(await rowsOf(connection, "select body, '?' from note where body = ? limit ?", body, 5)).toEqual([
      [body, '?'],
    ]);
    expect((await connection.execute(query('update note set body = body'))).updateCount).toBe(1);
    expect((await connection.execute(query('select 1'))).updateCount).toBe(-1);
  });

  test.each(['UTC', 'Asia/Seoul', '-03:30'])('stores values of every type in the zone %s', async (timeZone) => {
    const [moment, bytes] = database.pick({
      sqlite: ['timestamp', 'blob'],
      mysql: ['datetime(3)', 'blob'],
      postgresql: ['timestamp(3)', 'bytea'],
    });
    await database.run(
      'drop table if exists sample',
      `create table sample (a int, b bigint, c decimal(10,2), d double precision, e boolean, f ${moment}, g date,
        h time, i ${bytes}, j varchar(9), k int)`,
    );
    const source = open({ url: database.url, timeZone });
    const connection = await connect(source);
    const date = new Date('2024-03-31T02:30:00.123Z');
    const values = [
      -7,
      2n ** 53n + 1n,
      '12.34',
      0.1,
      true,
      date,
      '2024-02-29',
      '08:30:00',
      Buffer.from([0, 255]),
      '名',
      null,
    ];
    await connection.execute(query(`insert into sample values (${values.map(() => '?').join()})`, values));
    expect(await valuesOf(connection, source.timeZone, 'select * from sample where f = ?', date)).toEqual(values);
  });

  test.each([[[]], [['id']]])(
    'gives the generated keys of one row and of many, for the columns %j',
    async (keyColumns) => {
      const connection = await connect(database.url);
      const one = await connection.execute(add('a', keyColumns));
      const many = await connection.execute(
        query('insert into note (body) values (?), (?);', ['b', 'c'], { keyColumns }),
      );
      const keys = [...one.keys!.rows, ...many.keys!.rows].map((cells) => [cells[0]]);
      expect(keys).toEqual(await rowsOf(connection, 'select id from note order by body'));
      expect([one.updateCount, many.updateCount]).toEqual([1, 2]);
    },
  );

  test('names errors by kind, and keeps values out of them', async () => {
    const connection = await connect(database.url);
    await connection.execute(add('secret-body'));
    const duplicate = await failureOf(connection.execute(add('secret-body')));
    const orphan = await failureOf(connection.execute(query('insert into child values (1, ?)', [987654])));
    const other = await failureOf(connection.execute(query('select nothing from note')));
    expect([duplicate, orphan, other].map(({ code }) => code)).toEqual([
      'BATIS_DUPLICATE_KEY',
      'BATIS_FOREIGN_KEY',
      'BATIS_DATABASE',
    ]);
    expect(duplicate.message + orphan.message).not.toMatch(/secret|987654/);
    expect(other.message).toContain('nothing');
    expect(duplicate.cause.code).toEqual(expect.any(String));
  });

  test('takes as many parameters as the database does, and refuses more', async () => {
    const source = open(database.url);
    const connection = await connect(source);
    const run = (count: number) =>
      connection.execute(
        query(`select count(*) from numbers where n in (${'?,'.repeat(count - 1)}?)`, Array(count).fill(1)),
      );
    const { maxParameters } = source.dialect!;
    expect((await run(Math.min(maxParameters, 70_000))).resultSets[0]!.rows).toEqual([[1]]);
    if (database.name !== 'mysql') expect((await failureOf(run(maxParameters + 1))).code).toBe('BATIS_LIMIT');
  });

  test('refuses a value that has no placeholder', async () => {
    const connection = await connect(database.url);
    expect((await failureOf(rowsOf(connection, "select '%?%'", 'x'))).code).toBe('BATIS_BINDING');
  });

  test.each([false, true])('runs a batch up to its first failure (in a transaction: %s)', async (inTransaction) => {
    const connection = await connect(database.url);
    if (inTransaction) connection.begin({});
    const good = await connection.executeBatch(['a', 'b', 'c'].map((body) => add(body, ['id'])));
    expect(good.error).toBeUndefined();
    expect(good.outcomes.map(({ keys }) => [keys!.rows[0]![0]])).toEqual(
      await rowsOf(connection, 'select id from note order by body'),
    );
    const bad = await connection.executeBatch(['d', 'e', 'b', 'f'].map((body) => add(body)));
    expect(bad.outcomes.map(({ updateCount }) => updateCount)).toEqual([1, 1]);
    expect(bad.error).toMatchObject({ code: 'BATIS_DUPLICATE_KEY' });
    await connection.rollback();
    expect(await cellOf(connection, 'select count(*) from note')).toBe(inTransaction ? 0 : 5);
  });

  test.each([false, true])('streams with other calls between chunks (in a transaction: %s)', async (inTransaction) => {
    const connection = await connect(database.url);
    if (inTransaction) connection.begin({});
    const sql = 'select n from numbers where n >= ? order by n';
    const seen: unknown[] = [];
    for await (const { rows } of connection.stream(query(sql, [0]), 10)) {
      expect(rows.length).toBeLessThanOrEqual(10);
      seen.push(...rows.flat());
      expect(await rowsOf(connection, sql, 24)).toEqual([[24]]);
      await connection.execute(add(`after ${seen.length}`));
      await connection.commit();
      if (inTransaction) connection.begin({});
    }
    expect(seen).toEqual(Array.from({ length: 25 }, (_, n) => n));
    expect(await database.run('select body from note order by body')).toContainEqual({ body: 'after 25' });
  });

  test('a stream that is left early, or left open, does not spoil its connection', async () => {
    const source = open({ url: database.url, pool: { max: 1 } });
    const first = await connect(source);
    for await (const { rows } of first.stream(query('select n from numbers'), 2)) if (rows.length > 0) break;
    const abandoned = first.stream(query('select n from numbers'), 2);
    await abandoned.next();
    first.release();
    const second = await connect(source);
    await second.execute(query('create table after_stream (n int)'));
    await second.execute(query('drop table after_stream'));
    expect((await failureOf(abandoned.next())).code).toBe('BATIS_SESSION');
    expect(await cellOf(second, 'select count(*) from numbers')).toBe(25);
  });

  test('describes a statement and runs nothing', async () => {
    const connection = await connect(database.url);
    const columns = await connection.describe(query('select id, body as title from note where id = ?', [null]));
    expect(columns.map(({ label, kind }) => `${label} ${kind}`)).toEqual(['id integer', 'title text']);
    expect(await connection.describe(add('x'))).toEqual([]);
    expect(await cellOf(connection, 'select count(*) from note')).toBe(0);
  });

  test.each([false, true])('follows a table that is altered (in a transaction: %s)', async (inTransaction) => {
    await database.run(
      'drop table if exists shifting',
      'create table shifting (a int)',
      'insert into shifting values (1)',
    );
    const connection = await connect(database.url);
    const select = () => connection.execute(query('select * from shifting where a = ?', [1]));
    for (let round = 0; round < 4; round++) await select();
    await database.run("alter table shifting add b varchar(5) default 'x'");
    if (inTransaction) {
      connection.begin({});
      await connection.execute(add('kept'));
    }
    const { columns, rows } = (await select()).resultSets[0]!;
    expect([columns.map(({ label }) => label), ...rows]).toEqual([
      ['a', 'b'],
      [1, 'x'],
    ]);
    await connection.commit();
    expect(await cellOf(connection, 'select count(*) from note')).toBe(inTransaction ? 1 : 0);
  });

  test('sends nothing under a signal that has fired', async () => {
    const connection = await connect(database.url);
    const error = await failureOf(connection.execute({ ...add('x'), signal: AbortSignal.abort('why') }));
    expect(error).toMatchObject({ code: 'BATIS_ABORTED', cause: 'why' });
    expect(await cellOf(connection, 'select count(*) from note')).toBe(0);
  });
});
