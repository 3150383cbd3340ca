import { LambdaUpdateWrapper } from '../../../lib/plus';
import { describeOnAll } from '../../support/databases';
import { failure } from '../../support/factories';
import { column, withShop, type User } from './shop';

describeOnAll('an entity whose update has met a conflict', (database) => {
  const open = withShop(database);
  const byId = (id: number) => new LambdaUpdateWrapper<User>().eq('id', id);
  const first = async () => [(await column(database, 'age'))[0], (await column(database, 'version'))[0]];

  test.each(['SIMPLE', 'BATCH'] as const)('meets it again at each later save, under %s', async (executorType) => {
    const { users, service, factory, warnings } = await open();
    const saves: ((user: any) => Promise<unknown>)[] = [
      (user) => users.updateById(user),
      (user) => users.update(user, byId(1)),
      (user) => service.saveOrUpdate(user),
      (user) => service.saveOrUpdate(user, byId(1)),
      (user) => service.updateBatchById([user, user]),
      (user) => service.saveOrUpdateBatch([user]),
      (user) => Promise.all([users.selectById(1), users.updateById(user)]),
      (user) =>
        failure(
          factory.transaction(() => users.updateById(user).then(() => Promise.reject(new Error('No.'))), {
            propagation: 'NESTED',
          }),
        ),
    ];
    await factory.transaction(
      async () => {
        for (const save of saves) {
          const stale = { id: 1, age: 9, version: 0 };
          for (const next of [save, save, saves[0]!, save]) await next(stale);
        }
      },
      { executorType },
    );
    expect([await first(), warnings]).toEqual([[31, 1], []]);
  });

  test('shows the raised version, as in Java, and is saved once it is given that version again', async () => {
    const { users } = await open();
    const stale = { id: 1, age: 9, version: 0 };
    expect([await users.updateById(stale), await users.updateById(stale)]).toEqual([0, 0]);
    expect(stale).toMatchObject({ id: 1, age: 9, version: 1 });
    stale.version = (await users.selectById(1))!.version!;
    expect([await users.updateById(stale), stale.version, await first()]).toEqual([1, 2, [9, 2]]);
  });

  test('can be inserted, and then updated', async () => {
    const { users } = await open();
    const user = { id: 50, userName: 'Ed', age: 9, version: 0 };
    expect([await users.updateById(user), await users.insert(user), await users.updateById(user)]).toEqual([0, 1, 1]);
    expect((await users.selectById(user.id))!.version).toBe(user.version);
  });

  test('gets its version back at once if it is a Proxy, or sealed', async () => {
    const { users } = await open();
    for (const stale of [
      new Proxy({ id: 1, age: 9, version: 0 }, {}),
      Object.seal({ id: 1, age: 9, changedBy: '', version: 0 }),
    ])
      expect([await users.updateById(stale), stale.version, await users.updateById(stale)]).toEqual([0, 0, 0]);
  });

  test('is not one that a batch updates twice with success', async () => {
    const { users } = await open();
    const user = { id: 1, age: 9, version: 1 };
    const counts = (await users.updateById([user, user])).flatMap(({ updateCounts }) => updateCounts);
    expect([counts, user.version, await first()]).toEqual([[1, 1], 3, [9, 3]]);
  });
});
