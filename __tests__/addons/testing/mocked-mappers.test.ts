import { decorate, Mapper, Transactional } from '../../../lib';
import { BaseMapper, Service as PlusService } from '../../../lib/plus';
import { failure, load, mapper } from '../../support/factories';

class Service {
  @Transactional()
  async run<T>(work: () => Promise<T>) {
    return await work();
  }
}

test('with no factory open, a @Transactional method just runs', async () => {
  const error = new Error('no');
  expect(await new Service().run(async () => 7)).toBe(7);
  expect(await failure(new Service().run(() => Promise.reject(error)))).toBe(error);
});

test("it can't write outside a transaction through a factory that is made meanwhile", async () => {
  const mappers = [mapper('<update id="make">create table t (id int)</update>')];
  const work = async () => (await load({ dataSource: 'sqlite::memory:', mappers })).session.update('make');
  expect((await failure(new Service().run(work))).message).toMatch(/began no transaction/);
});

test('it does not take the factory of another copy of batisjs for none', async () => {
  let copy: any;
  await jest.isolateModulesAsync(async () => void (copy = jest.requireActual('../../../lib')));
  const factory = await copy.createSqlSessionFactory({ dataSource: 'sqlite::memory:' });
  const error = await failure(new Service().run(async () => 7)).finally(() => factory.close());
  expect(error.message).toMatch(/another copy of batisjs/);
});

test('a factory with no data source runs transactions, and lends a MyBatis-Plus service a mapper to mock', async () => {
  class Pets extends BaseMapper<{ id?: number; name: string }>('Pet') {}
  decorate(Pets, [Mapper('pets')], {});
  const { factory } = await load({ types: { Pet: { properties: { id: 'long', name: 'string' }, table: {} } } });
  const pets = factory.getMapper(Pets);
  const insert = jest.spyOn(pets, 'insert').mockResolvedValue(1 as never);
  const committed = jest.fn();
  await factory.transaction(async () => {
    expect(await new PlusService(pets).save({ name: 'Rex' })).toBe(true);
    factory.afterCommit(committed);
  });
  expect([insert.mock.calls, committed.mock.calls]).toEqual([[[{ name: 'Rex' }]], [[]]]);
});
