import { Mapper, Params, Select } from '../../../lib';
import {
  BaseMapper,
  LambdaQueryWrapper,
  LambdaUpdateWrapper,
  optimisticLocker,
  OrderItem,
  Page,
  QueryWrapper,
  UpdateWrapper,
} from '../../../lib/plus';
import { describeOnAll } from '../../support/databases';
import { failure, load } from '../../support/factories';
import { column, names, types, withShop, type Note, type User } from './shop';

const messageOf = async (call: Promise<unknown>) => (await failure(call)).message;
const byId = () => new LambdaQueryWrapper<User>().orderByAsc('id');

describeOnAll('values that would reach the wrong rows', (database) => {
  const open = withShop(database);

  test('a rounded id is refused wherever a wrapper binds it', async () => {
    const { notes } = await open();
    await notes.insert({ id: 2n ** 53n, body: 'neighbour' });
    const rounded = Number('9007199254740993');
    for (const wrapper of [
      new QueryWrapper<Note>().eq('id', rounded),
      new QueryWrapper<Note>().in('note.id', [1, rounded]),
      new QueryWrapper<Note>().apply('id = {0}', rounded),
    ])
      expect(await messageOf(notes.delete(wrapper))).toContain('2^53');
    expect(await messageOf(notes.deleteByMap({ id: rounded }))).toContain('2^53');
    expect(await notes.selectCount()).toBe(3);
  });

  test('an id or a text is not read as another number', async () => {
    const { users } = await open();
    for (const id of ['1,2', '1 2', '1abc', true, false] as any[]) {
      expect(await messageOf(users.deleteById(id))).toContain('as an id');
      expect(await messageOf(users.selectByIds([id]))).toContain('as an id');
    }
    expect(await users.selectById('2')).toMatchObject({ userName: 'Bob' });
    expect(await messageOf(users.selectList(byId().eq('userName', false as any)))).toContain('is a String');
  });

  test("a constant's name stands for its code beside a column too, and a misspelt one is refused", async () => {
    const { users } = await open();
    expect(names(await users.selectByMap({ state: 'ACTIVE' }))).toEqual(['Ann']);
    await users.update(new UpdateWrapper<User>().set('state', 'ACTIVE').eq('id', 2));
    const misspelt = new LambdaUpdateWrapper<User>().set('state', 'ACTIV' as any).eq('id', 3);
    expect(await messageOf(users.update(misspelt))).toContain('no constant');
    expect(await column(database, 'state')).toEqual([20, 20, 10, 20]);
    expect(names(await users.selectList(byId().eq('state', 10 as any)))).toEqual(['Cy']);
  });

  test("a write refuses a wrapper's entity that has lost a condition", async () => {
    const { users, service } = await open();
    const like = (example: any) => new LambdaQueryWrapper<User>(example);
    for (const example of [{ usrName: 'Ann' }, { age: 31, userName: undefined }]) {
      await failure(users.delete(like(example)));
      await failure(users.update({ age: 1 }, like(example)));
    }
    for (const example of [Promise.resolve({ id: 1 }), byId(), new Map([['id', 1]]), new Set([1])])
      expect(() => like(example)).toThrow('must be an object');
    expect(() => byId().notIn('id', undefined)).toThrow('not undefined');
    expect(await messageOf(users.selectByMap(undefined as any))).toContain('not undefined');
    expect(await messageOf(service.saveOrUpdate({ userName: 'Eve' }, { id: 1 } as any))).toContain('takes a wrapper');
    expect(await column(database, 'age')).toEqual([31, 17, 31, 50]);
    expect(await users.selectCount(like({ age: 31, userName: undefined, pageSize: 10 }))).toBe(2);
    expect(await users.delete(like({ id: 1, userName: null }))).toBe(1);
  });

  test("a column's name in an entity is not dropped", async () => {
    const { notes } = await open();
    const row: any = { id: 1, user_id: 2, body: 'x' };
    for (const write of [() => notes.insert(row), () => notes.updateById([row]), () => notes.update(row, null)])
      expect(await messageOf(write())).toContain('Write "userId"');
    expect(await notes.updateById({ ...row, userId: 2, extra: 1 })).toBe(1);
  });

  test("logicDeleteField warns of a column's name", async () => {
    const { warnings } = await open({ plus: { dbConfig: { logicDeleteField: 'user_id' } } });
    expect(warnings).toEqual([expect.stringContaining('Write "userId"')]);
  });
});

describeOnAll('batch methods beside other calls of their transaction', (database) => {
  const open = withShop(database);

  test('each gives its own counts', async () => {
    const { factory, users, service } = await open();
    const versions = [1, 9, 1].map((version, at) => ({ id: at + 1, age: 5, version }));
    const [saved, updated, inserted] = await factory.transaction(() =>
      Promise.all([
        service.saveBatch([{ userName: 'Eve' }, { userName: 'Fay' }]),
        users.updateById(versions),
        users.insert([{ userName: 'Gil' }]),
        users.selectCount().then(() => users.selectCount()),
      ]),
    );
    expect(saved).toBe(true);
    expect(updated.flatMap(({ updateCounts }) => updateCounts)).toEqual([1, 0, 1]);
    expect(inserted).toMatchObject([{ statement: 'shop.Users.insert', updateCounts: [1] }]);
  });

  test('none reports writes that the failure of another has dropped', async () => {
    const { factory, service } = await open();
    let states: string[] = [];
    await failure(
      factory.transaction(async () => {
        const calls = [service.saveBatch([{ userName: 'Ann' }]), service.saveBatch([{ userName: 'Eve' }])];
        states = (await Promise.allSettled(calls)).map(({ status }) => status);
      }),
    );
    expect(states).toEqual(['rejected', 'rejected']);
    expect(await service.count()).toBe(3);
  });

  test('an update that throws can be tried again', async () => {
    const { users } = await open();
    const user = { id: 1, userName: 'Bob', version: 1 };
    await failure(users.updateById(user));
    expect(user.version).toBe(1);
    expect(await users.updateById(Object.assign(user, { userName: 'Eve' }))).toBe(1);
  });
});

describeOnAll("pages and wrappers with Java's other members", (database) => {
  const open = withShop(database);

  test('a page from a query string', async () => {
    const { users } = await open();
    const read = (query: object) => users.selectPage(Object.assign(new Page(), query), byId());
    const page = await read({ size: '2', pages: '7', searchCount: 'false', orders: [{ column: 'id', asc: '0' }] });
    expect([names(page.records), page.total]).toEqual([['Cy', 'Bob'], 0]);
    expect((await read({ total: undefined })).total).toBe(3);
    for (const query of [{ orders: 'age' }, { orders: ['age'] }, { orders: [{ column: 'age', asc: 'desc' }] }])
      expect(await messageOf(read(query))).toContain("A Page's");
  });

  test("a page's accessors", async () => {
    const { users } = await open();
    const page = new Page<User>().setCurrent(2).setSize(9).setMaxLimit(2).setOrders(OrderItem.descs('id'));
    await users.selectPage(page);
    const read = [names(page.getRecords()), page.getTotal(), page.getSize(), page.getCurrent(), page.getPages()];
    expect(read).toEqual([['Ann'], 3, 2, 2, 2]);
  });

  test('a stream refuses a page, which it would pass over', async () => {
    const { factory } = await open();
    const [id, parameter] = ['shop.Users.selectList', { page: new Page(1, 1) }];
    expect(await messageOf(factory.session.select(id, parameter, () => undefined))).toContain("can't take a Page");
    expect(await messageOf(factory.session.selectCursor(id, parameter).next())).toContain("can't take a Page");
  });

  test("XML reads a wrapper's clauses one by one", async () => {
    const { factory } = await open(
      { settings: { textSubstitution: 'strict' } },
      `<select id="parts" resultType="int">select id from users where gone = 0
        <if test="ew.expression.normal.size() > 0">and \${ew.expression.normal.sqlSegment}</if>
        <if test="ew.expression.orderBy.size > 0">\${ew.expression.orderBy.sqlSegment}</if>
        <if test="ew.expression.orderBy.isEmpty()">order by id</if></select>`,
    );
    const ids = (ew: unknown) => factory.session.selectList('shop.Users.parts', { ew });
    expect(await ids(new LambdaQueryWrapper<User>().eq('age', 31).orderByDesc('id'))).toEqual([3, 1]);
    expect(await ids(new QueryWrapper())).toEqual([1, 2, 3]);
  });

  test("QueryWrapper's constructor takes the columns to select", async () => {
    const { users } = await open();
    expect(await users.selectMaps(new QueryWrapper<User>({ id: 2 }, 'id', 'age'))).toEqual([{ id: 2, age: 17 }]);
  });
});

test('a timestamp version never comes back, and JSON takes no rounded Long', async () => {
  @Mapper('shop.Docs')
  class Docs extends BaseMapper<any>('shop.Doc') {
    @Select('create table doc (id int, at text, ids text)') @Params() create!: () => Promise<unknown>;
  }
  const fields = { at: { version: true }, ids: { typeHandler: 'JacksonTypeHandler' } };
  const Doc = { properties: { id: 'Integer', at: 'Date', ids: 'List<Long>' }, table: { fields } };
  const { factory } = await load({
    dataSource: 'sqlite::memory:',
    types: { ...types, 'shop.Doc': Doc },
    mappers: [Docs],
    plugins: [optimisticLocker()],
  });
  const docs = factory.getMapper(Docs);
  await docs.create();
  // The next version is as fine as this one, whose last digit is in milliseconds.
  const ahead = Math.ceil(Date.now() / 1000) * 1000 + 60_001;
  const doc = { id: 1, at: new Date(ahead) };
  await docs.insert(doc);
  expect([await docs.updateById(doc), doc.at.getTime()]).toEqual([1, ahead + 1]);
  expect(await messageOf(docs.insert({ id: 2, ids: [2 ** 60] }))).toContain('2^53');
});
