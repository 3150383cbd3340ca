import 'reflect-metadata';
import { DataSource, decorate, Insert, Mapper, Params, Select, Transactional, Update } from '../../../lib';
import {
  BaseMapper,
  InterceptorIgnore,
  Page,
  pagination,
  QueryWrapper,
  Service,
  tenantLine,
  UpdateWrapper,
} from '../../../lib/plus';
import { describeOnAll, TestDatabase } from '../../support/databases';
import { load } from '../../support/factories';

const WRAPPING = {
  DataSource: () => DataSource('other'),
  Transactional: () => Transactional(),
  InterceptorIgnore: () => InterceptorIgnore({ tenantLine: true }),
} as Record<string, () => any>;

describe.each(Object.keys(WRAPPING))('the method that @%s makes', (name) => {
  const guarded = () => {
    const method = Object.assign(
      async function pay(from: number, to: number) {
        return to - from;
      },
      { roles: ['admin'] },
    );
    Reflect.defineMetadata('guards', ['staff'], method);
    return method;
  };
  const looks = (method: any) => [method.name, method.length, method.roles, Reflect.getMetadata('guards', method)];

  test('looks like the original, in both kinds of decorator', () => {
    const descriptor = { value: guarded() };
    WRAPPING[name]!()({}, 'pay', descriptor);
    for (const method of [descriptor.value, WRAPPING[name]!()(guarded(), { kind: 'method', name: 'pay' })])
      expect(looks(method)).toEqual(['pay', 2, ['admin'], ['staff']]);
  });

  test('keeps those looks under a class with @DataSource, and in its subclass', () => {
    class Till {}
    class Kiosk extends Till {}
    Object.defineProperty(Till.prototype, 'pay', { value: guarded(), configurable: true, writable: true });
    decorate(Till, DataSource('a') as any, { pay: WRAPPING[name]!() });
    decorate(Kiosk, DataSource('b') as any);
    expect(looks((new Kiosk() as any).pay)).toEqual(['pay', 2, ['admin'], ['staff']]);
  });
});

describeOnAll('a BaseMapper with decorators', (main) => {
  const other = new TestDatabase(main.server);
  beforeAll(() => other.create());
  afterAll(() => other.drop());
  beforeEach(async () => {
    for (const database of [main, other])
      await database.run(
        'drop table if exists coin',
        'create table coin (id int primary key, name varchar(20), tenant_id int)',
        "insert into coin values (1, 'penny', 1), (2, 'dime', 1), (3, 'euro', 2)",
      );
  });
  const names = async (database: TestDatabase) =>
    (await database.run('select name from coin order by id')).map(({ name }) => name).join(' ');

  async function open(ofClass: any[], members: Record<string, any> = {}, Base: any = BaseMapper('Coin')) {
    class Coins extends Base {}
    decorate(Coins, [Mapper('Coins'), ...ofClass], members);
    const { factory } = await load({
      dataSource: main.url,
      dataSources: { other: other.url },
      mappers: [Coins],
      types: {
        Coin: { properties: { id: 'Integer', name: 'String' }, table: { id: { property: 'id', type: 'INPUT' } } },
      },
      plugins: [pagination(), tenantLine({ tenantId: () => 1 })],
    });
    const coins: any = factory.getMapper(Coins);
    return { factory, coins, service: new Service<any>(coins) };
  }

  test("takes a service's batches and chains to its data source, past the plugins that it ignores", async () => {
    const { service, factory } = await open([DataSource('other'), InterceptorIgnore({ tenantLine: true })]);
    await service.saveBatch([{ id: 4, name: 'yen' }]);
    await service.updateBatchById([{ id: 3, name: 'franc' }]);
    await service.saveOrUpdateBatch([
      { id: 1, name: 'cent' },
      { id: 5, name: 'won' },
    ]);
    await service.lambdaUpdate().set('name', 'peso').eq('id', 2).update();
    expect([await names(main), await names(other)]).toEqual(['penny dime euro', 'cent peso franc yen won']);
    await expect(factory.transaction(() => service.saveBatch([{ id: 6 }]))).rejects.toThrow(/is on the main/);
  });

  test('batches under the decorators of the one method', async () => {
    class Base extends BaseMapper<any>('Coin') {
      @InterceptorIgnore({ tenantLine: true })
      override updateById(given: any): any {
        return super.updateById(given);
      }
    }
    const insert = [DataSource('other'), Insert('insert into coin (id, name) values (#{id}, upper(#{name}))')];
    const { service, coins } = await open([], { insert }, Base);
    await service.saveBatch([{ id: 4, name: 'yen' }]);
    await coins.insert([{ id: 5, name: 'won' }]);
    await service.updateBatchById([{ id: 3, name: 'franc' }]);
    await expect(service.saveOrUpdateBatch([{ id: 6, name: 'rand' }])).rejects.toThrow(/is on the main/);
    expect([await names(main), await names(other)]).toEqual(['penny dime franc', 'penny dime euro YEN WON']);
  });

  test('keeps the built-in method of a field that has only such a decorator', async () => {
    const everyone = () => InterceptorIgnore({ tenantLine: true });
    const { coins, service } = await open([], {
      selectList: everyone(),
      selectById: everyone(),
      delete: DataSource('other'),
    });
    expect(await service.page(new Page(1, 5), new QueryWrapper().gt('id', 1))).toMatchObject({ total: 2 });
    expect(await coins.selectById(3)).toMatchObject({ name: 'euro' });
    expect(await coins.deleteByMap({ id: 1 })).toBe(1);
    expect([await names(main), await names(other)]).toEqual(['penny dime euro', 'dime euro']);
  });

  test('begins a transaction on the data source of a decorator further down', async () => {
    const { coins } = await open([]);
    class Bank {
      @Transactional()
      @InterceptorIgnore({ tenantLine: true })
      @DataSource('other')
      async empty() {
        return await coins.delete(null);
      }
    }
    expect(await new Bank().empty()).toBe(3);
    expect([await names(main), await names(other)]).toEqual(['penny dime euro', '']);
  });

  test.each([[['ew']], [['page', 'ew']]])('pages its own selectList of %j by every way in', async (params) => {
    const sql = 'select id, upper(name) as name from coin ${ew.customSqlSegment}';
    const { coins, service } = await open([], { selectList: [Select(sql), Params(...params)] });
    const [second, byId] = [() => new Page(2, 1), () => new QueryWrapper().gt('id', 0).orderByAsc('id')];
    const dime = [{ id: 2, name: 'DIME' }];
    expect(await coins.selectPage(second(), byId())).toMatchObject({ total: 2, records: dime });
    expect((await service.page(second(), byId())).records).toEqual(dime);
    expect(await service.list(second(), byId())).toEqual(dime);
    expect(await service.query().orderByAsc('id').list(second())).toEqual(dime);
    expect(await service.list(new QueryWrapper().eq('id', 2))).toEqual(dime);
    expect(await service.getOne(byId().gt('id', 1), false)).toEqual(dime[0]);
  });

  test('keeps the other overloads of a write that it declares again', async () => {
    const { coins } = await open([], {
      update: [Update("update coin set name = 'own' ${ew.customSqlSegment}"), Params('et', 'ew')],
      updateById: [Update('update coin set name = upper(#{et.name}) where id = #{et.id}'), Params('et')],
      insert: Insert(
        '<script>insert into coin (id, name) values <foreach collection="list" item="c" separator=",">(#{c.id}, #{c.name})</foreach></script>',
      ),
    });
    expect(await coins.update(new UpdateWrapper().eq('id', 1))).toBe(1);
    expect(await coins.updateById([{ id: 2, name: 'peso' }])).toMatchObject([{ updateCounts: [1] }]);
    expect(await coins.insert([{ id: 4, name: 'yen' }])).toBe(1);
    expect(await names(main)).toBe('own PESO euro yen');
  });
});
