import { Mapper } from '../../../lib';
import { BaseMapper, optimisticLocker, Service } from '../../../lib/plus';
import { failure, load } from '../../support/factories';

@Mapper('Slips')
class Slips extends BaseMapper<any>('Slip') {}

const Slip = {
  properties: { id: 'Long', serial: 'String', memo: 'String', version: 'Integer' },
  table: { fields: { version: { version: true }, serial: { fill: 'INSERT_UPDATE' } } },
};
const xml = `<mapper namespace="setup">
  <update id="create">create table slip (id integer primary key, serial text, memo text, version int)</update>
</mapper>`;

async function open(fill: any, plugins: any[] = []) {
  let id = 0;
  const { factory } = await load({
    dataSource: 'sqlite::memory:',
    types: { Slip } as any,
    mappers: [Slips, { xml }],
    plugins: [...plugins, optimisticLocker()],
    plus: { fill, idGenerator: () => ++id },
  });
  await factory.session.update('setup.create');
  const service = new Service<any>(factory.getMapper(Slips));
  return { service, stored: async (name: string) => (await service.list()).map((slip) => slip[name]) };
}

test.each([
  ['no hook', []],
  ['a hook', [{ update: (_: unknown, proceed: any) => proceed() }]],
])('a fill runs once for each write of its own kind, with %s', async (_, plugins) => {
  let count = 0;
  const fillAs = (kind: string) => (slip: any) => {
    count++;
    const { id, version } = JSON.parse(JSON.stringify(slip));
    slip.serial = `${kind} ${id} ${version}`;
  };
  const { service, stored } = await open({ insert: fillAs('new'), update: fillAs('changed') }, plugins);
  await service.saveBatch([1, 2, 3, 4].map(() => ({ version: 1 })));
  await service.updateById({ id: 1, version: 1 });
  await service.updateBatchById([{ id: 2, version: 1 }]);
  await service.saveOrUpdate({ id: 3, version: 1 });
  await service.saveOrUpdateBatch([{ version: 1 }, { id: 4, version: 1 }, { id: 9, version: 1 }]);
  expect(await stored('serial')).toEqual([1, 2, 3, 4].map((id) => `changed ${id} 2`).concat('new 5 1', 'new 9 1'));
  expect(count).toBe(10);
});

test('a fill of a batch method is given the entity itself', async () => {
  const slip = {};
  const owners = new WeakMap([[slip, 'ann']]);
  const { service, stored } = await open({ insert: { serial: (each: object) => owners.get(each) } });
  await service.saveBatch([slip]);
  expect(await stored('serial')).toEqual(['ann']);
});

test('a fill of a batch method comes after the tests that choose the columns, as for one row', async () => {
  const { service, stored } = await open({ insert: (slip: any) => void (slip.memo = 'late') });
  await service.save({});
  await service.saveBatch([{}]);
  expect(await stored('memo')).toEqual([null, null]);
});

test("a fill that fails as its call is made is not tried again as someone else's", async () => {
  const request: { user?: string } = {};
  const { service, stored } = await open({ insert: { serial: () => request.user!.trim() } });
  const slips = [{}, {}];
  const saving = failure(service.saveBatch(slips));
  request.user = 'bob';
  await saving;
  expect([slips, await stored('id')]).toEqual([[{}, {}], []]);
});
