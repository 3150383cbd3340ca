import { Mapper, Params, Returns, Select, type Plugin } from '../../../lib';
import {
  InterceptorIgnore,
  LambdaQueryWrapper,
  LambdaUpdateWrapper,
  optimisticLocker,
  OrderItem,
  Page,
  pagination,
  BaseMapper,
  blockAttack,
  withInterceptorIgnore,
} from '../../../lib/plus';
import { describeOnAll } from '../../support/databases';
import { failure } from '../../support/factories';
import { column, names, types, withShop, type User } from './shop';

const byId = () => new LambdaQueryWrapper<User>().orderByAsc('id');

describeOnAll('pagination', (database) => {
  const open = withShop(database);

  test("a page holds its rows and the total, and is written as Java's is", async () => {
    const { users, sent } = await open();
    const page = new Page(2, 2);
    expect(await users.selectPage(page, byId())).toBe(page);
    expect(JSON.parse(JSON.stringify(page.convert((user: any) => user.userName)))).toEqual({
      records: ['Cy'],
      total: 3,
      size: 2,
      current: 2,
      pages: 2,
    });
    expect(sent).toEqual([expect.stringContaining('count('), expect.stringContaining('limit')]);
  });

  test('the same SQL with other values is counted and cut afresh', async () => {
    const { users } = await open();
    for (const [age, total, first] of [
      [1, 3, 'Ann'],
      [20, 2, 'Ann'],
      [40, 0, undefined],
    ] as const) {
      const page = await users.selectPage(new Page(1, 1), byId().gt('age', age));
      expect([page.total, page.records[0]?.userName]).toEqual([total, first]);
    }
  });

  test("a page's orders go before the select's own, and carry no SQL", async () => {
    const { users } = await open();
    const ordered = (name: string) =>
      users.selectPage(new Page(1, 5).addOrder(OrderItem.desc(name)), new LambdaQueryWrapper<User>().orderByDesc('id'));
    expect(names((await ordered('age')).records)).toEqual(['Cy', 'Ann', 'Bob']);
    expect((await failure(ordered('(select 1)'))).name).toBe('UnsafeSubstitutionError');
  });

  test('maxLimit, overflow, searchCount and a size below 0', async () => {
    const { users, sent } = await open({ plugins: [pagination({ maxLimit: 2, overflow: true })] });
    const read = async (page: Page) => ({
      ...(await users.selectPage(page, byId())),
      records: names(page.records as User[]),
    });
    expect(await read(new Page(1, 100))).toMatchObject({ records: ['Ann', 'Bob'], size: 2, total: 3 });
    expect(await read(new Page(9, 1))).toMatchObject({ records: ['Ann'], current: 1 });
    expect(await read(new Page(1, -1))).toMatchObject({ records: ['Ann', 'Bob'] });
    sent.length = 0;
    expect(await read(new Page(2, 1, false))).toMatchObject({ records: ['Bob'], total: 0 });
    expect(sent).toHaveLength(1);
    expect(await read(Object.assign(new Page(), { current: '2', size: '1' }))).toMatchObject({
      records: ['Bob'],
      size: 1,
    });
    expect((await failure(read(new Page(1, NaN)))).message).toContain('whole number');
  });

  test('any select takes a page, and a join is counted as it is', async () => {
    const sql = 'select user_name from users u left join note n on n.user_id = u.id where u.age > #{age} order by u.id';
    @Mapper('shop.Report')
    class Report {
      @Select(sql) @Params('page', 'age') paged!: (page: Page, age: number) => Promise<Page<unknown>>;
      @Returns('list') @Select(sql) @Params('page', 'age') listed!: (page: Page, age: number) => Promise<unknown[]>;
      @Select('select 77') own!: () => Promise<number[]>;
    }
    const report = (await open()).factory.getMapper(Report);
    expect(await report.paged(new Page(1, 3), 20)).toMatchObject({ total: 4, records: { length: 3 } });
    const page = Object.assign(new Page(2, 3), { countId: 'own' });
    expect([(await report.listed(page, 20)).length, page.total]).toEqual([1, 77]);
  });

  test('with no plugin, all rows come with a warning', async () => {
    const { users, warnings } = await open({ plugins: [] });
    expect((await users.selectPage(new Page(1, 1))).records).toHaveLength(3);
    expect(warnings).toEqual([expect.stringContaining('pagination()')]);
  });

  test('a page that another plugin adds is read, and a copy of the plugin keeps its new hooks', async () => {
    const adding: Plugin = { query: (_call, proceed) => proceed({ parameter: { ew: byId(), page: new Page(2, 1) } }) };
    expect(names(await (await open({ plugins: [pagination(), adding] })).users.selectList())).toEqual(['Bob']);
    const emptying = { ...pagination(), query: () => [] };
    expect(await (await open({ plugins: [emptying] })).users.selectList()).toEqual([]);
  });
});

describeOnAll('optimisticLocker', (database) => {
  const open = withShop(database);

  test('of two updates from one version, one wins', async () => {
    const { users } = await open();
    const [first, second] = [(await users.selectById(1))!, (await users.selectById(1))!];
    const counts = await Promise.all([
      users.updateById(Object.assign(first, { age: 1 })),
      users.updateById(Object.assign(second, { age: 2 })),
    ]);
    expect(counts.toSorted()).toEqual([0, 1]);
    expect(first).toMatchObject({ version: 2, changedBy: 'changer' });
    expect(await users.selectById(1)).toMatchObject({ version: 2, age: counts[0] ? 1 : 2 });
  });

  test('an OR does not escape the check, and the wrapper can be used again', async () => {
    const { users } = await open();
    const either = new LambdaQueryWrapper<User>().eq('id', 1).or().eq('id', 2);
    expect(await users.update({ age: 1, version: 7 }, either)).toBe(0);
    expect(await users.update({ age: 1, version: 1 }, either)).toBe(2);
    expect(await users.update({ age: 2, version: 2 }, either)).toBe(2);
    expect(await column(database, 'version')).toEqual([3, 3, 1, 1]);
  });

  test('a batch checks each row', async () => {
    const { users } = await open();
    const batch = [
      { id: 1, age: 1, version: 1 },
      { id: 2, age: 1, version: 5 },
      { id: 3, age: 1 },
    ];
    expect((await users.updateById(batch)).flatMap(({ updateCounts }) => updateCounts)).toEqual([1, 0, 1]);
    expect(await column(database, 'version')).toEqual([2, 1, 1, 1]);
  });

  test("wrapperMode raises the version of a wrapper's eq", async () => {
    const { users } = await open({ plugins: [optimisticLocker({ wrapperMode: true })] });
    const change = new LambdaUpdateWrapper<User>().set('age', 1).eq('id', 1).eq('version', 1);
    expect([await users.update(change), await users.update(change)]).toEqual([1, 0]);
  });

  test("a shape's defaults count as the entity's values", async () => {
    const User = { ...types['shop.User'], defaults: { version: 1, changedBy: 'default' } };
    const { users } = await open({ types: { ...types, 'shop.User': User } });
    expect([await users.updateById({ id: 1, age: 1 }), await users.updateById({ id: 1, age: 2 })]).toEqual([1, 0]);
    expect(await users.selectById(1)).toMatchObject({ age: 1, version: 2, changedBy: 'default' });
  });

  test('with no plugin, an updateById with a version is refused', async () => {
    const { users } = await open({ plugins: [] });
    expect((await failure(users.updateById({ id: 1, age: 1, version: 1 }))).message).toContain(
      'Add optimisticLocker()',
    );
    expect(await users.updateById({ id: 1, age: 1 })).toBe(1);
  });
});

describeOnAll('InterceptorIgnore', (database) => {
  const open = withShop(database);

  test('holds for a mapper, a method and a function, the innermost last', async () => {
    @Mapper('shop.Admin')
    @InterceptorIgnore({ blockAttack: true })
    class Admin extends BaseMapper('shop.Note') {}
    const { factory, notes } = await open({ plugins: [blockAttack()] });
    class Cleaner {
      @InterceptorIgnore({ blockAttack: true })
      async clean() {
        await Promise.resolve();
        return notes.update({ body: 'x' }, null);
      }
    }
    const admin = factory.getMapper(Admin);
    expect(await admin.update({ body: 'x' }, null)).toBe(2);
    expect(await new Cleaner().clean()).toBe(2);
    expect((await failure(notes.delete(null))).code).toMatch(/^BATIS_/);
    expect((await failure(withInterceptorIgnore({ blockAttack: false }, () => admin.delete(null)))).code).toMatch(
      /^BATIS_/,
    );
    expect(await withInterceptorIgnore({ blockAttack: true }, () => notes.delete(null))).toBe(2);
    expect(() => InterceptorIgnore({ tenantline: true } as any)).toThrow('Did you mean "tenantLine"?');
  });
});
