import { AsyncLocalStorage } from 'node:async_hooks';
import { Mapper, Select, type FactoryOptions } from '../../../../lib';
import {
  BaseMapper,
  InterceptorIgnore,
  Page,
  pagination,
  Service,
  tenantLine,
  withInterceptorIgnore,
} from '../../../../lib/plus';
import { describeOnAll } from '../../../support/databases';
import { collect, load, mapper } from '../../../support/factories';

const tenant = new AsyncLocalStorage<number>();

@Mapper('vet.PetMapper')
class PetMapper extends BaseMapper<any>('vet.Pet') {
  @InterceptorIgnore({ tenantLine: true })
  @Select('select * from pet order by id')
  everyone!: (page?: Page<any>) => Promise<any>;
}

@Mapper('vet.AdminMapper')
@InterceptorIgnore({ tenantLine: true })
class AdminMapper extends BaseMapper<any>('vet.Pet') {
  @InterceptorIgnore({ tenantLine: false })
  @Select('select * from pet order by id')
  own!: () => Promise<any>;
}

class PetService extends Service<any, PetMapper> {
  @InterceptorIgnore({ tenantLine: true })
  countAll() {
    return this.count();
  }

  @InterceptorIgnore({ tenantLine: true })
  async *countAllTwice() {
    yield await this.count();
    yield await this.count();
  }
}

describeOnAll('the tenant filter under mappers and services', (database) => {
  beforeEach(() =>
    database.run(
      'drop table if exists pet',
      'create table pet (id int primary key, name varchar(20), tenant_id int)',
      "insert into pet values (1, 'Rex', 1), (2, 'Tib', 1), (3, 'Moss', 2)",
    ),
  );
  const stored = async () =>
    (await database.run('select * from pet order by id')).map((row) => Object.values(row).join(' '));

  async function open(options: FactoryOptions = {}) {
    const { factory } = await load({
      dataSource: database.url,
      mappers: [PetMapper, AdminMapper, mapper('<cache/>', 'vet.PetMapper')],
      settings: { mapUnderscoreToCamelCase: true },
      types: {
        'vet.Pet': {
          properties: { id: 'Integer', name: 'String', tenantId: 'Integer' },
          table: { id: { property: 'id', type: 'INPUT' }, fields: { tenantId: { fill: 'INSERT_UPDATE' } } },
        },
      },
      plugins: [tenantLine({ tenantId: () => tenant.getStore() }), pagination()],
      ...options,
    });
    const pets = factory.getMapper(PetMapper);
    return { factory, pets, admin: factory.getMapper(AdminMapper), service: new PetService(pets) };
  }

  test('a tenant property that nothing fills leaves the row with its tenant', async () => {
    const { pets, service } = await open();
    await tenant.run(1, async () => {
      await pets.insert({ id: 4, name: 'one' });
      await service.saveOrUpdateBatch([
        { id: 1, name: 'Max' },
        { id: 5, name: 'many' },
      ]);
      expect(await pets.updateById({ id: 3, name: 'stolen' })).toBe(0);
      expect(await pets.deleteByIds([2, 3])).toBe(1);
    });
    expect(await stored()).toEqual(['1 Max 1', '3 Moss 2', '4 one 1', '5 many 1']);
  });

  test('cached pages keep tenants apart on each data source', async () => {
    const { factory, pets } = await open({ dataSources: { replica: database.url } });
    const page = async () => {
      const { total, records } = await pets.selectPage(new Page(1, 1), null);
      return `${total} ${records[0].tenantId}`;
    };
    for (const read of [page, () => factory.using('replica', page), page]) {
      expect(await Promise.all([1, 2].map((id) => tenant.run(id, read)))).toEqual(['2 1', '1 2']);
      expect(await withInterceptorIgnore({ tenantLine: true }, read)).toMatch(/^3 /);
    }
  });

  test('the decorator reaches what it stands on, and no more', async () => {
    const { pets, admin, service } = await open();
    await tenant.run(2, async () => {
      const page = new Page<any>(1, 2);
      await pets.everyone(page);
      expect([page.total, await admin.selectCount(null), await service.countAll()]).toEqual([3, 3, 3]);
      expect([await pets.selectCount(null), await service.count()]).toEqual([1, 1]);
      expect(await admin.own()).toMatchObject([{ name: 'Moss' }]);
    });
  });

  test("the decorator reaches a generator's body, and not its reader", async () => {
    const { service } = await open();
    await tenant.run(2, async () => {
      expect(await collect(service.countAllTwice())).toEqual([3, 3]);
      for await (const all of service.countAllTwice()) expect([all, await service.count()]).toEqual([3, 1]);
    });
  });
});
