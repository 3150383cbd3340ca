import { paginate, paging } from '../../../lib';
import { describeOnAll } from '../../support/databases';
import { connect } from '../../support/factories';
import { randomSelects, SHOP } from '../../support/random-selects';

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

  if (database.name === 'postgresql') {
    test.each(['count', 'json_agg::text'])('counts one row for the aggregate that is written b.%s', async (item) => {
      const body = `<select id="s" resultType="string">select b.${item} from book b</select>`;
      const { session } = await connect(database, body, { plugins: [paging()] });
      const page = await paginate({ pageNum: 1, pageSize: 2 }, () => session.selectList('s'));
      expect([page.total, page.list.length]).toEqual([1, 1]);
    });
  }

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

  async function firstPage(sql: string, orderBy?: string) {
    const { session, sent } = await connect(database, `<select id="s" resultType="int">${sql}</select>`, {
      plugins: [paging()],
    });
    return { ...(await paginate({ pageNum: 1, pageSize: 3, orderBy }, () => session.selectList('s'))), sent };
  }
  const JOINED = 'from book b join shelf s on s.id = b.shelf_id';

  test.each([
    `select * ${JOINED} order by b.id limit 4`,
    `select b.*, s.* ${JOINED} order by b.id limit 4`,
    `select b.*, s.name ${JOINED} order by b.id limit 4`,
    `select b.*, s.name ${JOINED} union select *, 'x' from book where id = 7`,
  ])("never sorts by the book's name when the shelf's is asked for: %s", async (sql) => {
    await expect(firstPage(sql, 's.name')).rejects.toThrow(/List its columns|is ambiguous/);
  });

  test("never sorts by a star's column where an alias has the same name", async () => {
    const sql = `select b.*, s.name as name ${JOINED} order by b.id limit 4`;
    await expect(firstPage(sql, 'name')).rejects.toThrow(/List its columns|ambiguous/);
  });

  test("tells a star's column from one under an alias, and takes a name in double quotes", async () => {
    const sql = `select b.*, s.name as place ${JOINED} order by b.id limit 4`;
    expect((await firstPage(sql, 's.name, b.id desc')).list).toEqual([4, 3, 2]);
    expect((await firstPage(sql, '"name"')).list).toEqual([4, 2, 3]);
    expect((await firstPage('select id from book', '"name" desc')).list).toEqual([1, 5, 3]);
  });

  test.each([
    'select max(price) from shelf limit 1',
    'select 1 from shelf order by max(b.id) limit 1',
    'select (select max(b.id)) from shelf limit 1',
  ])('counts one row where a subquery folds the outer rows: %s', async (subquery) => {
    expect((await firstPage(`select (${subquery}) from book b`)).total).toBe(1);
  });

  test('leaves a subquery that folds its own rows out of the count, and keeps a hint before the select', async () => {
    const sum = 'select sum(l.days) + count(*) from loan l where (l.book_id = b.id)';
    const { sent } = await firstPage(`/*+ hint */ select id, (${sum}) from book b`);
    expect(sent).toEqual(['/*+ hint */ select count(0) from book b', expect.stringMatching(/^\/\*\+ hint .* limit/)]);
  });

  test('refuses an order that is a list, as a query with the name twice gives', async () => {
    await expect(firstPage('select id from book', ['id', 'name'] as any)).rejects.toThrow('orderBy must be text');
  });

  if (database.server === 'mariadb') {
    test('heeds an offset with no count, and UNIQUE for DISTINCT', async () => {
      const sql = 'select id from book order by id offset 2 rows';
      expect(await firstPage(sql, 'id')).toMatchObject({ list: [3, 4, 5], total: 5 });
      expect((await firstPage('select unique price from book')).total).toBe(5);
    });
  }

  if (database.name === 'mysql') {
    test("keeps the label of a string's column, and reads a string after `n` as its alias", async () => {
      const sql = "select distinct n 'k', name, name, 'a?' from (select id n, name from book) t order by 1 limit 2";
      const { session } = await connect(database, `<select id="s" resultType="map">${sql}</select>`, {
        plugins: [paging()],
      });
      const page = await paginate({ pageNum: 1, pageSize: 1, orderBy: 'k desc' }, () => session.selectList('s'));
      expect(page).toMatchObject({ list: [{ k: 2, name: 'c', 'a?': 'a?' }], total: 2 });
    });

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
