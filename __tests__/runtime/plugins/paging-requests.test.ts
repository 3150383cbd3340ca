import { join } from 'node:path';
import { BindingError, DeadlockError, paginate, paging, type PagingOptions } from '../../../lib';
import { describeOnAll } from '../../support/databases';
import { connect, folderWith } from '../../support/factories';

const SELECTS = `
  <select id="all" resultType="int">select id from player order by id</select>
  <select id="top" resultType="int">select id from player order by id limit 2</select>
  <select id="sorted" resultType="int">select id from player order by \${orderBy}</select>`;

describeOnAll('asking for a page', (database) => {
  beforeAll(() =>
    database.run(
      'create table player (id int, team int)',
      'insert into player values (1, 1), (2, 1), (3, 2), (4, null), (5, 2)',
    ),
  );
  async function setUp(options: PagingOptions = {}) {
    const connected = await connect(database, SELECTS, { plugins: [paging(options)] });
    return { ...connected, all: (parameter?: unknown) => connected.session.selectList<number>('all', parameter) };
  }

  test("takes the strings of a URL's query, and nothing but whole numbers", async () => {
    const { all } = await setUp();
    const page = await paginate({ pageNum: '2', pageSize: '2' }, all);
    expect(page).toEqual({ list: [3, 4], total: 5, pages: 3, pageNum: 2, pageSize: 2 });
    for (const pageNum of ['', '1.5', '1e1', '0x1', '2; drop', '9'.repeat(20), NaN, undefined, ['1']] as any[])
      await expect(paginate({ pageNum, pageSize: 2 }, all)).rejects.toThrow('pageNum must be a whole number');
  });

  test.each([
    [{ pageNum: '2', pageSize: ['2', '9'] }, [3, 4]],
    [{ pageNum: 2 }, [1, 2, 3, 4, 5]],
    [{ orderBy: 'id desc' }, [5, 4, 3, 2, 1]],
    [{ pageNum: 1, pageSize: 2, orderBy: 'id desc' }, [5, 4]],
    [{ pageNum: 1, pageSize: 0, pageSizeZero: 'true' }, [1, 2, 3, 4, 5]],
    [{ pageNum: 9, pageSize: 2, reasonable: true }, [5]],
    [{ pageNum: 9, pageSize: 2, reasonable: true, countSql: false }, []],
  ])('reads the arguments %j', async (parameter, expected) => {
    const { all } = await setUp({ supportMethodsArguments: true });
    expect(await all(parameter)).toEqual(expected);
    expect(await all(new Map(Object.entries(parameter)))).toEqual(expected);
  });

  test("an orderBy alone decides what a limit leaves, and may be the mapper's own", async () => {
    const { session, all } = await setUp({ supportMethodsArguments: true });
    expect(await session.selectList('top', { orderBy: 'id desc' })).toEqual([5, 4]);
    expect(await session.selectList('sorted', { orderBy: 'abs(id - 2), id' })).toEqual([2, 1, 3, 4, 5]);
    await expect(all({ orderBy: 'abs(id - 2), id' })).rejects.toThrow(BindingError);
  });

  test("PageHelper's params renames the arguments", async () => {
    const xml = `<configuration><plugins><plugin interceptor="com.github.pagehelper.PageInterceptor">
      <property name="supportMethodsArguments" value="true"/>
      <property name="params" value="pageNum=query.page;pageSize:rows,orderBy=sort;start=first;"/>
    </plugin></plugins></configuration>`;
    const config = join(folderWith({ 'c.xml': xml }), 'c.xml');
    const { session, warnings } = await connect(database, SELECTS, { config });
    expect(await session.selectList('all', { query: { page: 2 }, rows: 2, sort: 'id desc' })).toEqual([3, 2]);
    expect(await session.selectList('all', { pageNum: 2, pageSize: 2 })).toHaveLength(5);
    expect(warnings).toEqual([expect.stringContaining('"start=first" has no effect')]);
    expect(() => paging({ params: 'start=first' })).toThrow('renames none of');
  });

  test('counts as countColumn, defaultCount and rowBoundsWithCount say', async () => {
    const total = async (options: PagingOptions, count?: boolean) =>
      (await paginate({ pageNum: 1, pageSize: 1, count }, (await setUp(options)).all)).total;
    expect(await total({ countColumn: 'team' })).toBe(4);
    expect(await total({ countColumn: 'distinct team' })).toBe(2);
    expect(await total({ defaultCount: false })).toBe(-1);
    expect(await total({ defaultCount: false }, true)).toBe(5);
    expect(() => paging({ countColumn: '0), (1' })).toThrow('countColumn');
    const { session } = await setUp({ offsetAsPageNum: true, rowBoundsWithCount: true, reasonable: true });
    expect(await session.selectList('all', {}, { offset: 9, limit: 2 })).toEqual([5]);
  });

  test('pages the attempt of a retried transaction that succeeds', async () => {
    const { factory, all } = await setUp();
    let attempts = 0;
    const work = async () => {
      const ids = await all();
      if (attempts++ < 2) throw new DeadlockError('Try again.');
      expect(await all()).toHaveLength(5);
      return ids;
    };
    const page = await paginate({ pageNum: 2, pageSize: 2 }, () => factory.transaction(work, { retry: true }));
    expect([page.list, page.total, attempts]).toEqual([[3, 4], 5, 3]);
  });

  test("refuses the unpaged rows of the application's own retry", async () => {
    const { all } = await setUp();
    await expect(paginate({ pageNum: 2, pageSize: 9 }, () => all().then(() => all()))).rejects.toThrow('ran again');
  });
});
