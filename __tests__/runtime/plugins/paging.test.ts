import { join } from 'node:path';
import { paginate, paging, UnsupportedError } from '../../../lib';
import { AUTHORS, useBlog } from '../../support/blog';
import { describeOnAll } from '../../support/databases';
import { connect, folderWith } from '../../support/factories';

describeOnAll('paging', (database) => {
  useBlog(database);
  const setUp = (body: string, options = {}) => connect(database, body, { plugins: [paging(options)] });

  test.each([
    'select title from post where id > #{n} order by title desc',
    'select title from post order by id; -- the end',
    'select distinct kind from post order by kind',
    'select kind, count(*) from post group by kind having count(*) > #{n} order by 1',
    'select max(title) from post',
    'select title from post union select label from tag order by 1',
    ...(database.server === 'mysql57'
      ? []
      : ['with t as (select title from post where id > #{n} order by id) select title from t order by title']),
    'select title from post order by case when id = #{n} + 2 then 0 else 1 end, id',
    'select title from post order by id limit 2',
    "select 'order by' from post /* limit 1 */",
    'select a.full_name, a.id, p.id from author a join post p on p.author_id = a.id order by p.id',
    'select a.full_name, a.id, p.id, upper(p.title) from author a join post p on p.author_id = a.id order by p.id',
    'select distinct a.full_name, a.id, p.id from author a join post p on p.author_id = a.id order by p.id',
    'select p.title, p.*, coalesce(a.mentor_id, (0)) m, (select max(id) from tag) t from author a join post p on p.author_id = a.id order by p.id',
    'select coalesce(max(title), (select min(label) from tag)) from post',
    'select coalesce((select min(label) from tag), max(title)) from post',
    'select title from post where id > 99',
  ])('agrees with the whole result of: %s', async (sql) => {
    const { session, sent } = await setUp(`<select id="s" resultType="string">${sql}</select>`);
    const all = await session.selectList('s', 0);
    const page = await paginate({ pageNum: 2, pageSize: 1 }, () => session.selectList('s', 0));
    expect(page).toEqual({ list: all.slice(1, 2), total: all.length, pages: all.length, pageNum: 2, pageSize: 1 });
    if (all.length > 1) expect(sent.at(-1)).toContain('limit ? offset ?');
  });

  test('takes <id>_COUNT, orderBy and count: false', async () => {
    const { session, sent } = await setUp(`${AUTHORS}<select id="names_COUNT" resultType="long">select 99</select>`);
    const names = () => session.selectList('names');
    expect(await paginate({ pageNum: 1, pageSize: 2, orderBy: 'id desc' }, names)).toMatchObject({
      list: ['Cy', 'Bob'],
      total: 99,
      pages: 50,
    });
    expect(await paginate({ pageNum: 2, pageSize: 2, count: false }, names)).toMatchObject({ list: ['Cy'], total: -1 });
    expect(sent).toHaveLength(3);
    await expect(paginate({ pageNum: 1, pageSize: 2, orderBy: '(select 1)' }, names)).rejects.toThrow('orderBy');
  });

  test("PageHelper's <plugin> needs no stand-in, and its reasonable and pageSizeZero work", async () => {
    const properties = ['reasonable', 'pageSizeZero', 'supportMethodsArguments']
      .map((name) => `<property name="${name}" value="true"/>`)
      .join('');
    const xml = `<configuration><plugins><plugin interceptor="com.github.pagehelper.PageInterceptor">${properties}</plugin></plugins></configuration>`;
    const { session } = await connect(database, AUTHORS, { config: join(folderWith({ 'c.xml': xml }), 'c.xml') });
    const page = (pageNum: number, pageSize: number, more = {}) =>
      paginate({ pageNum, pageSize, ...more }, () => session.selectList('names'));
    expect(await page(9, 2)).toMatchObject({ list: ['Cy'], pageNum: 2 });
    expect(await page(0, 2)).toMatchObject({ list: ['Ann', 'Bob'], pageNum: 1 });
    expect(await page(1, 0)).toMatchObject({ list: ['Ann', 'Bob', 'Cy'], total: 3 });
    expect(await page(9, 2, { reasonable: false })).toMatchObject({ list: [], total: 3 });
    expect(await session.selectList('names', { pageNum: 2, pageSize: 1 })).toEqual(['Bob']);
  });

  test('leaks into no other request, later select or nested select', async () => {
    const { factory } =
      await setUp(`${AUTHORS}<resultMap id="m" type="A"><collection property="names" column="id" select="names"/></resultMap>
      <select id="nested" resultMap="m">select id from author order by id</select>`);
    await using session = factory.openSession();
    let later;
    const [first, unpaged, nested] = await Promise.all([
      paginate({ pageNum: 3, pageSize: 1 }, async () => {
        const page = await session.selectList('names');
        later = await session.selectList('names');
        return page;
      }),
      session.selectList('names'),
      paginate({ pageNum: 1, pageSize: 1 }, () => session.selectList('nested')),
    ]);
    const names = ['Ann', 'Bob', 'Cy'];
    expect([first.list, unpaged, later, nested.list]).toEqual([['Cy'], names, names, [{ names }]]);
  });

  test('applies row bounds in the database, and refuses to cut a joined collection', async () => {
    const { session, sent } = await setUp(`${AUTHORS}<resultMap id="m" type="A"><id property="id" column="author_id"/>
      <collection property="posts" ofType="P"><id property="id" column="id"/></collection></resultMap><select id="joined" resultMap="m">select * from post</select>`);
    expect(await session.selectList('names', null, { offset: 2 })).toEqual(['Cy']);
    expect(sent[0]).toContain('limit');
    await expect(paginate({ pageNum: 1, pageSize: 1 }, () => session.selectList('joined'))).rejects.toThrow(
      UnsupportedError,
    );
  });

  test('pages by a result map with a collection while each object has one row', async () => {
    const { session } = await setUp(`<resultMap id="m" type="A"><id property="id" column="id"/>
      <collection property="posts" ofType="P"><id property="id" column="post_id"/></collection></resultMap>
      <select id="list" resultMap="m">select id from author where id > #{n} order by id</select>
      <select id="noId" resultMap="m">select full_name from author</select>
      <select id="unsure" resultMap="m">select * from post_tag</select>`);
    const page = await paginate({ pageNum: 2, pageSize: 2 }, () => session.selectList('list', 0));
    expect(page).toMatchObject({ list: [{ id: 3, posts: [] }], total: 3 });
    expect(await session.selectList('list', 0, { limit: 1 })).toEqual([{ id: 1, posts: [] }]);
    expect(await session.selectList('noId', null, { limit: 2 })).toHaveLength(2);
    await expect(session.selectList('unsure', null, { limit: 1 })).rejects.toThrow('no <id> column');
  });

  test('pages a STATEMENT, and refuses a procedure call', async () => {
    const { session } = await setUp(`<select id="call" statementType="CALLABLE" resultType="int">{call ids()}</select>
      <select id="plain" statementType="STATEMENT" resultType="int">select id from author order by id</select>`);
    const page = (id: string) => paginate({ pageNum: 2, pageSize: 2 }, () => session.selectList(id));
    expect(await page('plain')).toMatchObject({ list: [3], total: 3 });
    await expect(page('call')).rejects.toThrow("A procedure call can't be paged");
  });

  test('without the plugin, paginate says so', async () => {
    const { session } = await connect(database, AUTHORS);
    await expect(paginate({ pageNum: 1, pageSize: 1 }, () => session.selectList('names'))).rejects.toThrow('paging()');
  });
});
