import { paginate, paging, type PagingOptions } from '../../../lib';
import { describeOnAll } from '../../support/databases';
import { connect } from '../../support/factories';

test.each([0, -1, 1.5, '500', Infinity, NaN, null])('paging refuses a maxPageSize of %p', (maxPageSize) => {
  expect(() => paging({ maxPageSize } as any)).toThrow(/maxPageSize must be a whole number/);
});

describeOnAll('maxPageSize', (database) => {
  beforeAll(() => database.run('create table step (n int)', 'insert into step values (1), (2), (3), (4), (5)'));
  async function open(options: PagingOptions = {}) {
    const { session } = await connect(
      database,
      '<select id="all" resultType="int">select n from step order by n</select>',
      {
        plugins: [paging({ maxPageSize: 2, ...options })],
      },
    );
    return (parameter?: unknown, bounds?: object) => session.selectList('t.all', parameter, bounds);
  }

  test('lowers the size of a page, and says so in it', async () => {
    const select = await open();
    const page = (request: any) => paginate(request, () => select());
    expect(await page({ pageNum: 2, pageSize: '900' })).toEqual({
      list: [3, 4],
      total: 5,
      pages: 3,
      pageNum: 2,
      pageSize: 2,
    });
    expect(await page({ pageNum: 9, pageSize: 0, pageSizeZero: true })).toEqual({
      list: [1, 2],
      total: 5,
      pages: 3,
      pageNum: 1,
      pageSize: 2,
    });
    expect((await page({ pageNum: 2, pageSize: 1 })).list).toEqual([2]);
    for (const pageSize of [0, -1]) expect((await page({ pageNum: 1, pageSize })).list).toEqual([]);
    expect(await select()).toHaveLength(5);
  });

  test('bounds row bounds', async () => {
    const select = await open({ pageSizeZero: true });
    expect(await select(null, { limit: 4 })).toEqual([1, 2]);
    expect(await select(null, { limit: 0 })).toEqual([1, 2]);
    expect(await select(null, { offset: 1 })).toEqual([2, 3]);
    expect(await (await open({ offsetAsPageNum: true }))(null, { offset: 2, limit: 4 })).toEqual([3, 4]);
  });

  test("bounds a parameter's page, even one that lacks a number", async () => {
    const select = await open({ supportMethodsArguments: true });
    expect(await select({ pageNum: '1', pageSize: ['99', '1'] })).toEqual([1, 2]);
    expect(await select({ pageNum: 1, pageSize: 0, pageSizeZero: 'true' })).toEqual([1, 2]);
    expect(await select({ pageNum: 1 })).toEqual([1, 2]);
    expect(await select({ pageSize: 99, orderBy: 'n desc' })).toEqual([5, 4]);
    expect(await select({ pageNum: null, orderBy: 'n desc' })).toHaveLength(5);
  });
});
