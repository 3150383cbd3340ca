import { describeOn } from '../../support/databases';
import { query } from '../harness';
import { rows, streamed, useConnections } from './connections';

describeOn(['mysql'], 'a cursor', (database) => {
  const open = useConnections(database);
  beforeAll(() =>
    database.run(
      "set sql_mode = ''",
      'create table line (id int, price decimal(12,2), d double, born date, flags bit(8), z int(5) zerofill)',
      "insert into line values (1, 10.10, 1e22, '2024-02-29', 49, 42), (2, 1, 0.1, '2024-02-00', 48, 0), (3, 3, 0, null, 100, 1)",
    ),
  );

  test.each([
    'born',
    'case when id = 1 then price else id end',
    'round(d, 2)',
    '@third := price / 3',
    'ifnull(flags, flags)',
    'coalesce(z, 0)',
  ])('gives what a list does for %s, which a temporary table would change', async (expression) => {
    for (const search of ['', 'useServerPrepStmts=true']) {
      const physical = await open(search);
      const select = query(`select ${expression} from line where id > ? order by id`, [0]);
      expect(await streamed(physical, select)).toEqual((await physical.run(select)).resultSets[0]!.rows);
    }
  });

  test('keeps a date whose day is unknown, and leaves found_rows() as a list does', async () => {
    const physical = await open();
    const select = query('select sql_calc_found_rows born from line order by id limit 2');
    expect(await streamed(physical, select)).toEqual([['2024-02-29'], ['2024-02-00']]);
    expect(await rows(physical, 'select found_rows()')).toEqual([[3]]);
  });

  test('gives all of a result that is too large for memory, beside another cursor', async () => {
    const physical = await open();
    const sql = `select concat(a.id, b.id, c.id, d.id) n, repeat(?, if(d.id = 1, 100000, 10000))
      from line a, line b, line c, line d order by n`;
    const [first, second] = ['茶', 'é'].map((letter) => physical.stream(query(sql, [letter]), 7));
    const seen: unknown[][] = [[], []];
    for await (const chunk of first!) {
      seen[0]!.push(...chunk.rows);
      seen[1]!.push(...(await second!.next()).value!.rows);
    }
    await second!.return();
    expect(seen[0]).toHaveLength(81);
    expect(seen).toEqual([await rows(physical, sql, ['茶']), await rows(physical, sql, ['é'])]);
  });

  test('gives no row of a select that fails part of the way', async () => {
    const physical = await open();
    const select = query('select (select id from line l where l.id <= line.id) from line');
    await expect(physical.stream(select, 1).next()).rejects.toThrow(/more than 1 row/);
    expect(await rows(physical, 'select 1')).toEqual([[1]]);
  });
});
