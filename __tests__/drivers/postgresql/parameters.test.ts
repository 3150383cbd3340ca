import type { SqlValue } from '../../../lib/drivers/connection';
import { describeOnEach } from '../../support/databases';
import { cellOf, failureOf, query, rowsOf, useSources, valuesOf } from '../harness';

const UUID = 'a0eebc99-9c0b-4ef8-bb6d-6bb9bd380a11';

const CONDITIONS: [string, ...SqlValue[]][] = [
  ['id = ?', UUID],
  ['id in (?, ?)', UUID, UUID],
  ['id = any(?)', [UUID]],
  ['doc @> ?', '{"a":1}'],
  ['doc ->> ? = ?', 'a', '1'],
  ['doc ?? ?', 'a'],
  ['mood = ?', 'glad'],
  ['price = ?', '12.50'],
  ['price > ?', 12.25],
  ['quantity * ? = 4.5', '1.5'],
  ['made = ?', '2024-02-29 08:30:00'],
  ["made > ? - interval '9 day'", new Date('2024-03-01T00:00:00Z')],
  ['made::date = ?', '2024-02-29'],
  ["name like concat('%', ?, '%')", 'nn'],
  ["name like '%' || ? || '%'", 'nn'],
  ["id = ? and name like concat('%', ?, '%') and mood = ? and doc = ?", UUID, 'nn', 'glad', '{"a":1}'],
  ['(? is null or name = ?)', null, null],
  ['(? is null or id = ?)', UUID, UUID],
  ['(? is null or made < ?)', new Date('2030-01-01'), new Date('2030-01-01')],
  ['quantity = ?', '3'],
  ['code = ?', 42],
  ['quantity = coalesce(?, quantity)', null],
  ['substring(name, ?, ?) = ?', 1, 2, 'An'],
  ["to_char(made, ?) = '2024'", 'YYYY'],
  ['json_build_object(?, ?)::jsonb = doc', 'a', 1],
  ['case when ? then 1 else ? end = 1', true, 2],
  ['quantity / ? = 1.5', '2'],
  ['quantity / (?) = 1.5', '2'],
  ['quantity / nullif(?, 0) = 1.5', '2'],
  ['coalesce(nullif(?, 0), 1) / quantity > 0', '2'],
  ['quantity / case when quantity > 0 then ? else 1 end = 1.5', '2'],
  ['round(?) = quantity', '2.5'],
  ["abs(?)::text = '12345678901234567.89'", '-12345678901234567.89'],
  ["(price - abs(coalesce(?, 0.0)))::text = '12.40'", '0.1'],
  ["floor(?)::text = '9007199254740993'", '9007199254740993.5'],
  ["substring(name, coalesce(?, 0) + 1) = 'nna'", '1'],
  ['quantity > ?', '2.5'],
  ["made < ? + interval '1 day'", '2024-02-29'],
  ['made < made + ?', '1 day'],
  ['extract(year from ?) = 2024', '2024-02-29'],
  ["tsrange(made, made + interval '1 year') @> ?", new Date('2024-06-01')],
  ['? - ? = 0.5', '2.5', '2'],
  ["to_char(?, 'YYYY') = '2024'", '2024-02-29'],
  ["made::time + ? = '09:30'", '1 hour'],
  ['? * ? = price', '2.5', '5'],
  ['round(price * ?, 2) = 1.25', 0.1],
  ["substring(name, ?) = 'nna'", 2n],
  ["substring(name, ?, ?) = 'nn'", 2n, 2n],
  ['(quantity - 2)::smallint = ?', true],
  ['true::text = ?', true],
  ['not quantity = any(?)', []],
  ['array[name::text] && ?', ['Anna']],
  ["id = ? and concat(?, '') = '007.50'", UUID, '007.50'],
];

describeOnEach(['postgresql', 'postgresql18', 'pgbouncer'], 'parameters', (database) => {
  const { open, connect } = useSources();
  beforeAll(() =>
    database.run(
      "create type mood as enum ('glad', 'sad')",
      `create table thing (id uuid, doc jsonb, mood mood, price numeric(8,2), made timestamp, name varchar(20),
        quantity int, code varchar(5))`,
      `insert into thing values ('${UUID}', '{"a":1}', 'glad', 12.5, '2024-02-29 08:30', 'Anna', 3, '42')`,
      'create table mark (n int)',
    ),
  );

  test.each(CONDITIONS.map(([sql, ...values]) => [sql, values] as const))('%s', async (condition, values) => {
    for (const inTransaction of [false, true]) {
      const connection = await connect(database.url);
      if (inTransaction) connection.begin({});
      await connection.execute(query('insert into mark values (1)'));
      // Often enough to be named, and then to be found.
      for (let round = 0; round < 3; round++) {
        expect(await cellOf(connection, `select count(*) from thing where ${condition}`, ...values)).toBe(1);
      }
      await connection.commit();
      expect((await connection.execute(query('delete from mark'))).updateCount).toBe(1);
    }
  });

  test('what a select gives can be stored again', async () => {
    const connection = await connect(database.url);
    const [row] = await rowsOf(connection, 'select * from thing');
    connection.begin({});
    const insert = (values: unknown[]) =>
      query('insert into thing values (?, ?, ?, ?, ?, ?, ?, ?)', values as SqlValue[]);
    const nulls = Array(8).fill(null);
    expect((await connection.executeBatch([nulls, row!, nulls, row!].map(insert))).error).toBeUndefined();
    expect(await rowsOf(connection, 'select count(*) from thing group by thing order by 1')).toEqual([[2], [3]]);
  });

  test('more than 32,767 strings have their types found too', async () => {
    const connection = await connect(database.url);
    connection.begin({});
    const sql = `select name from thing where id in (${'?,'.repeat(40_000)}?) and name like concat('%', ?)`;
    const { resultSets } = await connection.execute(query(sql, [...Array(40_001).fill(UUID), 'na']));
    expect(resultSets[0]!.rows).toEqual([['Anna']]);
  });

  test('arrays go both ways', async () => {
    const source = open(database.url);
    const arrays = [[1, null], ['a"\\', 'NULL'], [new Date(5)], ['glad']];
    const sql = 'select ?::int[], ?::text[], ?::timestamptz[], ?::mood[]';
    expect(await valuesOf(await connect(source), source.timeZone, sql, ...arrays)).toEqual(arrays);
  });

  test('a value that does not fit is not quoted', async () => {
    const connection = await connect(database.url);
    for (const column of ['id', 'mood', 'doc', 'made']) {
      const error = await failureOf(rowsOf(connection, `select * from thing where ${column} = ?`, 'top "secret'));
      expect([error.code, error.message]).toEqual(['BATIS_DATABASE', expect.not.stringContaining('secret')]);
    }
  });
});
