import { Mapper, OptimisticLockError } from '../../../lib';
import { BaseMapper, LambdaUpdateWrapper, optimisticLocker, UpdateWrapper } from '../../../lib/plus';
import { describeOnAll } from '../../support/databases';
import { failure, load } from '../../support/factories';
import { column, UserMapper, withShop, type User } from './shop';

test('optimisticLocker takes only true or false for throwOnConflict', () => {
  expect(() => optimisticLocker({ throwOnConflict: 1 as any })).toThrow(/throwOnConflict takes true or false/);
});

describeOnAll('a conflict of versions', (database) => {
  const open = withShop(database);
  const throwing = () => open({ plugins: [optimisticLocker({ throwOnConflict: true, wrapperMode: true })] });
  const byId = (id: number) => new LambdaUpdateWrapper<User>().eq('id', id);
  const versions = () => column(database, 'version');

  test('throws from each kind of update, and the entity keeps its version', async () => {
    const { users, service, warnings } = await throwing();
    const [stale, reused] = [{ id: 1, age: 9, version: 0 }, byId(1)];
    for (const update of [
      () => users.updateById(stale),
      () => users.update(stale, reused),
      () => users.insertOrUpdate(stale),
      () => service.saveOrUpdate(stale, reused),
      () => service.lambdaUpdate().eq('id', 1).update(stale),
      () => service.updateBatchById([stale]),
      () => users.update(byId(1).eq('version', 0).set('age', 9)),
    ]) {
      const error = await failure(update);
      expect(error).toBeInstanceOf(OptimisticLockError);
      expect(error).toMatchObject({ code: 'BATIS_OPTIMISTIC_LOCK', statement: expect.stringMatching(/Users.update/) });
      expect(stale.version).toBe(0);
    }
    expect([await versions(), warnings]).toEqual([[1, 1, 1, 1], []]);
    expect(await users.update({ age: 9, version: 1 }, reused)).toBe(1);
  });

  test('is not what a write with no version meets', async () => {
    const { users, service } = await throwing();
    expect(await users.updateById({ id: 99, age: 1 })).toBe(0);
    expect(await users.update(byId(99).set('age', 1))).toBe(0);
    const gone = { id: 4, version: 7 };
    expect([await users.deleteById(gone), gone.version]).toEqual([0, 7]);
    expect(await service.saveOrUpdate({ userName: 'Ed', version: 1 }, byId(99))).toBe(true);
    expect(await versions()).toEqual([1, 1, 1, 1, 1]);
  });

  test('can be caught in a transaction, which goes on', async () => {
    const { users, factory } = await throwing();
    await factory.transaction(async () => {
      await failure(users.updateById({ id: 1, age: 9, version: 0 }));
      await users.updateById({ id: 2, age: 9, version: 1 });
    });
    expect(await versions()).toEqual([1, 2, 1, 1]);
  });

  test('fails a whole batch, and says which call met it', async () => {
    const { users, service, factory } = await throwing();
    const all = [1, 0, 1].map((version, at) => ({ id: at + 1, age: 9, version }));
    const inBatch = async () => void (await Promise.all(all.map((user) => users.updateById(user))));
    for (const update of [
      () => service.updateBatchById(all),
      () => factory.transaction(inBatch, { executorType: 'BATCH' }),
    ])
      expect(await failure(update)).toMatchObject({ code: 'BATIS_OPTIMISTIC_LOCK', batch: { index: 0, position: 1 } });
    expect(await failure(service.saveOrUpdateBatch(all))).toBeInstanceOf(OptimisticLockError);
    await failure(factory.transaction(() => service.updateBatchById(all).catch(() => {})));
    expect([all.map(({ version }) => version), await versions()]).toEqual([
      [1, 0, 1],
      [1, 1, 1, 1],
    ]);
  });

  test('leaves the versions of what a batch with no transaction has stored', async () => {
    const { factory } = await throwing();
    const session = await factory.openSession({ executorType: 'BATCH', autoCommit: true });
    const all = [1, 0, 1].map((version, at) => ({ id: at + 1, age: 9, version }));
    expect((await failure(session.getMapper(UserMapper).updateById(all))).message).toMatch(/call 2 of 3/);
    await session.close();
    expect([all.map(({ version }) => version), await versions()]).toEqual([
      [2, 0, 2],
      [2, 1, 2, 1],
    ]);
  });

  test.each(['SIMPLE', 'BATCH'] as const)(
    'is not passed by the second try of saveOrUpdate, under %s',
    async (executorType) => {
      const { service, factory } = await open();
      const fresh = { age: 8, version: 1 };
      await factory.transaction(
        async () => {
          await service.saveOrUpdate({ id: 1, age: 9, version: 0 }, byId(1));
          await service.saveOrUpdate(fresh, byId(2));
          await service.saveOrUpdate({ id: 3, age: 7, version: 1 }, byId(99));
        },
        { executorType },
      );
      expect([await column(database, 'age'), await versions(), fresh.version]).toEqual([
        [31, 8, 7, 50],
        [1, 2, 2, 1],
        2,
      ]);
    },
  );
});

@Mapper('Memos')
class Memos extends BaseMapper<any>('Memo') {}

describeOnAll('a version that is a time', (database) => {
  const STORED = { 0: '', 2: '.120', 3: '.123', 6: '.999999' };
  test.each(Object.entries(STORED))('works in a column with %s decimals', async (decimals, fraction) => {
    const type = database.pick({
      sqlite: 'text',
      mysql: `datetime(${decimals})`,
      postgresql: `timestamp(${decimals})`,
    });
    await database.run(
      'drop table if exists memo',
      `create table memo (id int primary key, n int, touched ${type})`,
      `insert into memo values (1, 0, '2024-05-01 10:00:00${fraction}'), (2, 0, '2024-05-01 10:00:00${fraction}')`,
    );
    const properties = { id: 'Integer', n: 'Integer', touched: 'LocalDateTime' };
    const { factory } = await load({
      dataSource: database.url,
      mappers: [Memos],
      types: { Memo: { properties, table: { fields: { touched: { version: true } } } } },
      plugins: [optimisticLocker()],
    });
    const memos = factory.getMapper(Memos);
    const updates = [
      (memo: any) => memos.updateById(memo),
      (memo: any) => memos.update(memo, new UpdateWrapper().eq('id', 2)),
    ];
    for (const [at, update] of updates.entries()) {
      // As it comes back from a browser.
      const memo = JSON.parse(JSON.stringify(await memos.selectById(at + 1)));
      for (let round = 0; round < 3; round++) {
        const other = await memos.selectById(at + 1);
        expect(other.touched).toEqual(new Date(memo.touched));
        expect([await update(memo), await update(other)]).toEqual([1, 0]);
      }
    }
  });
});
