import { paginate, paging } from '../../lib';
import { describeOnAll } from '../support/databases';
import { connect } from '../support/factories';
import { randomSelects, SHOP } from '../support/random-selects';

const SELECTS = Number(process.env.PAGING_SELECTS ?? 80);
const NUMBERS = { one: 1, two: 2, five: 5 };

describeOnAll('paging', (database) => {
  beforeAll(() => database.run(...SHOP));

  test('counts, pages and orders random selects as their unpaged rows say', async () => {
    const selects = Array.from({ length: SELECTS }, randomSelects(database.server, 12));
    const body = selects.map(({ sql }, i) => `<select id="s${i}" resultType="map"><![CDATA[${sql}]]></select>`);
    const { session } = await connect(database, body.join(''), { plugins: [paging()] });
    const wrong = [];
    for (const [i, { sql, orderBy, property }] of selects.entries()) {
      const run = () => session.selectList<any>(`s${i}`, NUMBERS);
      try {
        const all = await run();
        const [pageNum, pageSize] = [1 + (i % 3), 2];
        const slice = (rows: unknown[]) => rows.slice((pageNum - 1) * pageSize, pageNum * pageSize);
        const figures = { total: all.length, pages: Math.ceil(all.length / pageSize), pageNum, pageSize };
        const sorted = all.toSorted((a, b) => b[property] - a[property]);
        expect(await paginate({ pageNum, pageSize }, run)).toEqual({ list: slice(all), ...figures });
        expect(await paginate({ pageNum, pageSize, orderBy }, run)).toEqual({ list: slice(sorted), ...figures });
        expect(await session.selectList(`s${i}`, NUMBERS, { offset: 3 })).toEqual(all.slice(3));
      } catch (error: any) {
        wrong.push(`${sql}\n${error.message}`);
      }
    }
    expect(wrong).toEqual([]);
  }, 120_000);

  test('counts and pages in the database, with the values of a dropped list or order left out', async () => {
    const sql =
      'select b.*, s.*, b.id + #{five} as k from book b, shelf s where s.id = #{one} order by b.id = #{two}, b.id';
    const { session, sent } = await connect(database, `<select id="s" resultType="map">${sql}</select>`, {
      plugins: [paging()],
    });
    const page = await paginate({ pageNum: 4, pageSize: 2 }, () => session.selectList('s', NUMBERS));
    expect(page).toMatchObject({ total: 7, list: [{ id: 2 }] });
    expect(sent).toEqual([
      'select count(0) from book b, shelf s where s.id = ?',
      `${sql.replace(/#\{\w+\}/g, '?')} limit ? offset ?`,
    ]);
  });

  test('runs once what is not a plain select, and refuses to order it', async () => {
    await database.run('create table visit (n int)');
    const sql = database.pick({
      sqlite: 'insert into visit select id from shelf order by id returning n',
      postgresql: 'with added as (insert into visit select id from shelf returning n) select n from added order by n',
      mysql: 'select id from shelf /*!99999 where 1 = 0 */ order by id',
    });
    const { session } = await connect(database, `<select id="s" resultType="int" affectData="true">${sql}</select>`, {
      plugins: [paging()],
    });
    const run = () => session.selectList('s');
    expect(await paginate({ pageNum: 2, pageSize: 2 }, run)).toMatchObject({ list: [3], total: 3 });
    await expect(paginate({ pageNum: 1, pageSize: 2, orderBy: 'n' }, run)).rejects.toThrow("orderBy can't be applied");
    expect(await database.run('select * from visit')).toHaveLength(database.name === 'mysql' ? 0 : 3);
  });

  test('orders the rows of its own limit where stars repeat a name, or says why it cannot', async () => {
    const sql = 'select b.*, s.* from book b join shelf s on s.id = b.shelf_id order by b.id limit 4';
    const { session } = await connect(database, `<select id="s" resultType="int">${sql}</select>`, {
      plugins: [paging()],
    });
    const page = paginate({ pageNum: 1, pageSize: 1, orderBy: 'price desc' }, () => session.selectList('s'));
    if (database.server === 'mariadb') await expect(page).rejects.toThrow('List its columns');
    else expect(await page).toMatchObject({ list: [3], total: 4 });
  });

  if (database.name === 'mysql') {
    test('counts a limit after parentheses, in which MySQL 5.7 finds no rows as a subquery', async () => {
      const sql = '(select id from book order by id limit 4) order by id desc limit 3';
      const { session } = await connect(database, `<select id="s" resultType="int">${sql}</select>`, {
        plugins: [paging()],
      });
      const page = (orderBy?: string) => paginate({ pageNum: 2, pageSize: 2, orderBy }, () => session.selectList('s'));
      expect(await page()).toMatchObject({ list: [2], total: 3 });
      await expect(page('id')).rejects.toThrow("orderBy can't be applied");
    });
  }

  test('counts a distinct select whose stars repeat a name, inside a transaction too', async () => {
    const { factory, session } = await connect(
      database,
      '<select id="s" resultType="int">select distinct b.*, s.* from book b join shelf s on s.id = b.shelf_id order by b.id</select>',
      { plugins: [paging()] },
    );
    const page = await factory.transaction(() => paginate({ pageNum: 2, pageSize: 4 }, () => session.selectList('s')));
    expect(page).toMatchObject({ list: [5, 6], total: 6 });
  });
});
