import { Transactional } from '../../lib';
import { failure, load, mapper } from '../support/factories';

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
  await jest.isolateModulesAsync(async () => void (copy = jest.requireActual('../../lib')));
  const factory = await copy.createSqlSessionFactory({ dataSource: 'sqlite::memory:' });
  const error = await failure(new Service().run(async () => 7)).finally(() => factory.close());
  expect(error.message).toMatch(/another copy of batisjs/);
});
