import { defineMapper, Mapper, Params, Select, Transactional, type Plugin } from '../../../lib';
import {
  BaseMapper,
  EntityMapper,
  LambdaQueryWrapper,
  LambdaUpdateWrapper,
  Page,
  QueryWrapper,
  Service,
} from '../../../lib/plus';
import { describeOnAll } from '../../support/databases';
import { failure } from '../../support/factories';
import { column, names, types, UserMapper, withShop, type User } from './shop';

const byId = () => new LambdaQueryWrapper<User>().orderByAsc('id');
const named = (...userNames: string[]): Partial<User>[] => userNames.map((userName) => ({ userName }));

describeOnAll('BaseMapper and Service', (database) => {
  const open = withShop(database);

  test('an insert leaves out nulls, and sets the key and the fills', async () => {
    const { users } = await open();
    const user = { userName: 'Eve', age: null, state: 'ACTIVE' as const, balance: '10.25', tags: ['a', 'b"'] };
    expect(await users.insert(user)).toBe(1);
    expect(user).toMatchObject({ id: 5, madeBy: 'maker' });
    expect(await users.selectById(5)).toEqual({ ...user, version: 1, gone: 0, changedBy: null });
    expect(await column(database, 'state')).toEqual([20, 10, 10, 20, 20]);
  });

  test('each way to read passes deleted rows by', async () => {
    const { users, service } = await open();
    expect(await users.selectById(4)).toBeNull();
    expect(names(await users.selectList(byId()))).toEqual(['Ann', 'Bob', 'Cy']);
    expect(names(await users.selectByIds(new Set([2, 4])))).toEqual(['Bob']);
    expect(names(await users.selectBatchIds([2, 4]))).toEqual(['Bob']);
    expect(await users.selectByIds([])).toEqual([]);
    expect(names(await users.selectByMap({ state: 20 }))).toEqual(['Ann']);
    expect(await users.selectObjs(byId().select('userName'))).toEqual(['Ann', 'Bob', 'Cy']);
    expect(await users.selectMaps(byId().select('age').gt('age', 30))).toEqual([{ age: 31 }, { age: 31 }]);
    expect([
      await users.selectCount(),
      await service.count(),
      await users.exists(new QueryWrapper<User>().eq('id', 4)),
    ]).toEqual([3, 3, false]);
    expect(names(await users.selectList(new QueryWrapper<User>().eq('id', 1).or().eq('id', 4)))).toEqual(['Ann']);
    expect(await service.listObjs(byId().select('age'), (age) => `${age}y`)).toEqual(['31y', '17y', '31y']);
    const seen: string[] = [];
    await users.selectList(byId(), (user) => void seen.push(user.userName));
    expect(seen).toEqual(['Ann', 'Bob', 'Cy']);
  });

  test('selectOne refuses several rows unless it is told to take the first', async () => {
    const { users } = await open();
    expect((await failure(users.selectOne(byId().eq('age', 31)))).name).toBe('TooManyResultsError');
    expect(await users.selectOne(byId().eq('age', 31), false)).toMatchObject({ userName: 'Ann' });
    expect(await users.selectOne(byId().eq('age', 1))).toBeNull();
  });

  test('a delete marks the row where the entity is logical, and removes it elsewhere', async () => {
    const { users, notes, service } = await open();
    expect([await users.deleteById(1), await users.deleteById(1), await users.deleteBatchIds([2, 4])]).toEqual([
      1, 0, 1,
    ]);
    expect(await service.removeByMap({ user_name: 'Cy' })).toBe(true);
    expect(await column(database, 'gone')).toEqual([1, 1, 1, 1]);
    expect(await column(database, 'changed_by')).toEqual(['changer', 'changer', null, null]);
    expect(await notes.deleteByIds([{ id: 1 }])).toBe(1);
    expect(await column(database, 'body', 'note')).toEqual(['second']);
  });

  test('what is no wrapper never means all rows', async () => {
    const { users, service } = await open();
    const calls = [
      () => users.delete(undefined as any),
      () => users.delete({ id: 1 } as any),
      () => users.update({ age: 1 } as any),
      () => users.update({ age: 1 }, undefined as any),
      () => users.deleteByMap(undefined as any),
      () => users.delete(new QueryWrapper({ user_name: 'Ann' } as any)),
      () => users.deleteById(2 ** 53 + 2),
      () => users.deleteByIds('12' as any),
      () => service.removeByMap({}),
      () => service.save([{ userName: 'x' }] as any),
    ];
    for (const call of calls) expect((await failure(call)).code).toBe('BATIS_BINDING');
    expect(await column(database, 'gone')).toEqual([0, 0, 0, 1]);
    expect(await users.delete(null)).toBe(3);
  });

  test('a batch gives each entity its key, also where their columns differ', async () => {
    const { users } = await open();
    const batch = [...named('E', 'F', 'G'), { userName: 'H', age: 1 }, ...named('I')];
    const results = await users.insert(batch, 2);
    expect(results.flatMap(({ updateCounts }) => updateCounts)).toEqual([1, 1, 1, 1, 1]);
    expect(batch.map(({ id, madeBy }) => [id, madeBy])).toEqual([5, 6, 7, 8, 9].map((id) => [id, 'maker']));
  });

  test('a batch is stored whole or not at all, and joins the surrounding transaction', async () => {
    const { factory, service, users } = await open();
    expect((await failure(service.saveBatch(named('E', 'F', 'Ann'), 1))).name).toBe('DuplicateKeyError');
    const undone = factory.transaction(async () => {
      await service.saveBatch(named('E', 'F'));
      // The transaction itself does not batch, so this gives its real count.
      expect(await users.insert({ userName: 'G' })).toBe(1);
      expect(await service.count()).toBe(6);
      throw new Error('undo');
    });
    expect((await failure(undone)).message).toBe('undo');
    expect(await column(database, 'user_name')).toEqual(['Ann', 'Bob', 'Cy', 'Di']);
  });

  test('a batch on a session of its own waits for that commit', async () => {
    const { factory } = await open();
    await using session = factory.openSession();
    await session.getMapper(UserMapper).insert(named('E', 'F'));
    await session.rollback();
    await session.getMapper(UserMapper).insert(named('G'));
    await session.commit();
    expect((await column(database, 'user_name')).slice(4)).toEqual(['G']);
  });

  test('saveOrUpdate tells by the row, and sees what its batch has just inserted', async () => {
    const { notes } = await open();
    const service = new Service(notes);
    await service.saveOrUpdate({ id: 1, body: 'changed' });
    await service.saveOrUpdateBatch([
      { id: 2, body: 'too' },
      { id: 7, body: 'new' },
      { id: 7, body: 'newer' },
    ]);
    await service.updateBatchById([{ id: 1, userId: 9 }]);
    expect(await column(database, 'body', 'note')).toEqual(['changed', 'too', 'newer']);
    expect(await column(database, 'user_id', 'note')).toEqual([9, 1, null]);
  });

  test('chains run themselves', async () => {
    const { service } = await open();
    expect(await service.lambdaUpdate().setIncrBy('age', 1).set('state', 'ACTIVE').lt('age', 18).update()).toBe(true);
    expect(await service.update().eq('user_name', 'Cy').remove()).toBe(true);
    expect(await service.lambdaQuery().eq('state', 'ACTIVE').count()).toBe(2);
    expect(await service.query().eq('age', 18).one()).toMatchObject({ userName: 'Bob' });
    expect(await service.lambdaQuery({ userName: 'Cy' }).exists()).toBe(false);
    expect(names((await service.lambdaQuery().orderByDesc('id').page(new Page(1, 1))).records)).toEqual(['Bob']);
  });

  test('a service of your own can be @Transactional', async () => {
    class UserService extends Service<User> {
      @Transactional()
      async addTwice(userName: string) {
        await this.save({ userName });
        await this.save({ userName });
      }
    }
    const { users } = await open();
    expect((await failure(new UserService(users).addTwice('E'))).name).toBe('DuplicateKeyError');
    expect(await users.selectCount()).toBe(3);
  });

  test("a mapper's own statement wins, and of a repeated id the first is kept", async () => {
    const select = (id: string, name: string) =>
      `<select id="${id}" resultType="shop.User">select '${name}' as user_name from users where id = #{id}</select>`;
    const { users, service, warnings } = await open({}, select('selectById', 'own') + select('selectById', 'second'));
    expect([await users.selectById(4), await service.getById(1)]).toMatchObject([
      { userName: 'own' },
      { userName: 'own' },
    ]);
    expect(warnings).toEqual([expect.stringContaining('That one is kept')]);
  });

  test('hand-written writes get ids, fills and enum codes', async () => {
    const { session } = await open(
      {},
      `<insert id="add" parameterType="shop.User">insert into users (user_name, state, made_by) values (#{userName}, #{state}, #{madeBy})</insert>
       <insert id="note" parameterType="shop.Note">insert into note (id, body) values <foreach collection="list" item="n" separator=",">(#{n.id}, #{n.body})</foreach></insert>`,
    );
    await session.insert('shop.Users.add', { userName: 'E', state: 'NEW' });
    expect(await database.run('select state, made_by from users where id = 5')).toEqual([
      { state: 10, made_by: 'maker' },
    ]);
    const notes: any[] = [{ body: 'a' }, { body: 'b' }];
    await session.insert('shop.Users.note', notes);
    expect(notes[1].id).toBeGreaterThan(notes[0].id);
  });

  test('a base class of your own adds methods and statements', async () => {
    class ShopMapper<T> extends EntityMapper<T> {
      @Select('select user_name from users where gone = #{gone}')
      @Params('gone')
      withGone!: (gone: number) => Promise<T[]>;

      by(name: string, value: unknown) {
        return this.selectOne(new QueryWrapper<T>().eq(name, value));
      }
    }
    @Mapper('shop.Extended')
    class Extended extends BaseMapper('shop.User', ShopMapper<User>) {}
    const users = (await open()).factory.getMapper(Extended);
    expect(await users.by('age', 17)).toMatchObject({ userName: 'Bob' });
    expect(await users.withGone(1)).toHaveLength(1);
  });

  test('built-in statements are cached, cleared, logged and seen by plugins', async () => {
    const seen: string[] = [];
    const spy: Plugin = { prepare: ({ statement }) => void seen.push(statement.id) };
    const { users, sent } = await open({ plugins: [spy] }, '<cache/>');
    await users.selectById(1);
    await users.selectById(1);
    expect(sent).toHaveLength(1);
    await users.update(new LambdaUpdateWrapper<User>().set('age', 32).eq('id', 1));
    expect(await users.selectById(1)).toMatchObject({ age: 32 });
    expect(new Set(seen)).toEqual(new Set(['shop.Users.selectById', 'shop.Users.update']));
  });

  test('an entity with no id has no methods by id', async () => {
    const Plain = defineMapper(Mapper('shop.Plain'), {}, BaseMapper('Line'));
    const Line = { properties: { id: 'Long', body: 'String' }, table: { name: 'note', id: false as const } };
    const { factory } = await open({ types: { Line, ...types } });
    const lines: any = factory.getMapper(Plain);
    expect(await lines.selectCount()).toBe(2);
    expect((await failure(lines.updateById({ id: 1, body: 'x' }))).message).toContain('Line has no id');
  });
});
