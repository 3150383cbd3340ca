import { join } from 'node:path';
import { defineMapper, Mapper, type FactoryOptions, type Shape, type Table } from '../../../lib';
import { BaseMapper } from '../../../lib/plus';
import { describeOnAll, describeOnEach } from '../../support/databases';
import { failure, folderWith, load } from '../../support/factories';

const Items = defineMapper(Mapper('m'), {}, BaseMapper('shop.OrderItem'));
const PROPERTIES = { id: 'Long', itemName: 'String', deleted: 'Integer' };

const open = async (table: Table, options: FactoryOptions = {}, properties: Shape['properties'] = PROPERTIES) => {
  const loaded = await load({
    ...options,
    mappers: [Items],
    types: { ...options.types, 'shop.OrderItem': { properties, table } },
  });
  const sql = (id: string, parameter: unknown = 1) =>
    loaded.factory.render(`m.${id}`, parameter).sql.replace(/\s+/g, ' ').trim();
  return { ...loaded, sql, items: loaded.factory.getMapper(Items) as any };
};

describe('an entity', () => {
  test.each<[Table, FactoryOptions['plus'], string]>([
    [{}, {}, 'id,item_name,deleted FROM order_item WHERE id=?'],
    [
      {},
      { dbConfig: { tablePrefix: 't_', schema: 's', capitalMode: true } },
      'ID,ITEM_NAME,DELETED FROM s.t_ORDER_ITEM WHERE ID=?',
    ],
    [
      { name: 'x', excludeProperty: ['deleted'] },
      { dbConfig: { tablePrefix: 't_', columnFormat: '`%s`' } },
      '`id`,`item_name` FROM x WHERE `id`=?',
    ],
    [
      { id: { property: 'itemName', column: 'code' }, fields: { id: { exist: false }, deleted: { select: false } } },
      {},
      'code AS itemName FROM order_item WHERE code=?',
    ],
    [
      {},
      { dbConfig: { logicDeleteField: 'deleted', logicNotDeleteValue: 'null' } },
      'id,item_name,deleted FROM order_item WHERE id=? AND deleted IS NULL',
    ],
  ])('names its table and columns %#', async (table, plus, expected) => {
    expect((await open(table, { plus })).sql('selectById')).toBe(`SELECT ${expected}`);
  });

  test('follows its strategies, its own SQL and its order', async () => {
    const { sql } = await open({
      fields: {
        itemName: {
          insertStrategy: 'NOT_EMPTY',
          updateStrategy: 'ALWAYS',
          condition: '%s&lt;&gt;#{%s}',
          orderBy: { asc: true },
        },
        deleted: { insertStrategy: 'NEVER', update: '%s+1' },
      },
    });
    expect(sql('insert', { id: 1, itemName: '', deleted: 1 })).toBe('INSERT INTO order_item ( id ) VALUES ( ? )');
    expect(sql('updateById', { et: { id: 1, deleted: 1 } })).toBe(
      'UPDATE order_item SET item_name=?, deleted=deleted+1 WHERE id=?',
    );
    expect(sql('selectList', { ew: null })).toMatch(/ORDER BY item_name ASC$/);
  });

  test('render gives no id and no fill', async () => {
    const item = { itemName: 'a' };
    (await open({})).sql('insert', item);
    expect(item).toEqual({ itemName: 'a' });
  });

  test.each<[unknown, unknown, string]>([
    [{ nmae: 'x' }, {}, 'Did you mean "name"?'],
    [{ fields: { itemname: {} } }, {}, 'Did you mean "itemName"?'],
    [{ id: { property: 'id', type: 'SERIAL' } }, {}, 'takes one of AUTO'],
    [{ id: { property: 'id', type: 'ASSIGN_UUID' } }, {}, 'must be a String'],
    [{ fields: { itemName: { version: true } } }, {}, 'a whole number or a timestamp'],
    [{}, { dbConfig: { tablePrefx: 't' } }, 'Did you mean "tablePrefix"?'],
    [{}, { sequence: { workerId: 32 } }, 'from 0 to 31'],
    [undefined, {}, 'is not an entity'],
  ])('is refused at load: %j %j', async (table, plus, message) => {
    expect((await failure(open(table as any, { plus: plus as any }))).message).toContain(message);
  });

  test("takes its defaults from Spring Boot's files, under the option", async () => {
    const folder = folderWith({
      'application.yml': `
mybatis-plus:
  global-config:
    banner: false
    db-config: { table-prefix: t_, id-type: auto, logic-delete-field: deleted, logic-delete-value: 2, logicNotDeleteValue: 5, table-prefx: x }`,
    });
    const { sql, warnings } = await open(
      {},
      { config: join(folder, 'application.yml'), plus: { dbConfig: { logicNotDeleteValue: 0 } } },
    );
    expect(sql('deleteById')).toBe('UPDATE t_order_item SET deleted=2 WHERE id=? AND deleted=0');
    expect(sql('insert', { itemName: 'a' })).toBe('INSERT INTO t_order_item ( item_name ) VALUES ( ? )');
    expect(warnings).toEqual([expect.stringMatching(/application\.yml:5.*table-prefx has no effect/)]);
  });

  test("YAML's null is not taken for the default logic value", async () => {
    const folder = folderWith({
      'application.yml': 'mybatis-plus.global-config.db-config.logic-not-delete-value: null',
    });
    await expect(open({}, { config: join(folder, 'application.yml') })).rejects.toThrow("write 'null' in quotes");
  });
});

describeOnAll('values of entities', (database) => {
  beforeEach(() =>
    database.run(
      'drop table if exists order_item',
      'create table order_item (id bigint primary key, item_name varchar(200), deleted int)',
    ),
  );
  const connect = (table: Table, options: FactoryOptions = {}, properties?: Shape['properties']) =>
    open(table, { dataSource: database.url, ...options }, properties);

  test.each([
    ['auto', 'bigint'],
    ['string', 'string'],
  ] as const)('a snowflake id keeps every digit under bigIntegers %s', async (bigIntegers, kind) => {
    const { items } = await connect({}, { settings: { bigIntegers } });
    const batch: any[] = Array.from({ length: 300 }, (_, i) => ({ itemName: `n${i}` }));
    await items.insert(batch);
    const { id } = batch[7];
    expect(typeof id).toBe(kind);
    expect(await items.selectById(String(id))).toEqual({ id, itemName: 'n7', deleted: null });
    expect([await items.updateById({ id: String(id), deleted: 1 }), await items.deleteByIds([String(id)])]).toEqual([
      1, 1,
    ]);
    expect((await failure(items.selectById(Number(id)))).message).toContain('may have been rounded');
  });

  test('ASSIGN_UUID and idGenerator give an id only where there is none', async () => {
    const uuid = await connect({ id: { property: 'itemName', column: 'item_name', type: 'ASSIGN_UUID' } });
    const item: any = { id: 1 };
    await uuid.items.insert(item);
    expect(item.itemName).toMatch(/^[0-9a-f]{32}$/);
    const { items } = await connect({}, { plus: { idGenerator: () => 42 } });
    await items.insert([{ id: 7 }, {}]);
    expect((await items.selectObjs()).sort((a: number, b: number) => a - b)).toEqual([1, 7, 42]);
    const rounded = await connect({}, { plus: { idGenerator: () => 2 ** 60 } });
    expect((await failure(rounded.items.insert({}))).message).toContain('give a bigint');
  });

  test('JSON follows the shape, and loses no digit', async () => {
    const types = { Detail: { properties: { ref: 'Long', price: 'BigDecimal', at: 'Date', note: 'String' } } };
    const table = { autoResultMap: true, fields: { itemName: { typeHandler: 'JacksonTypeHandler' } } };
    const { items } = await connect(table, { types }, { id: 'Long', itemName: 'List<Detail>' });
    const itemName = [{ ref: 2n ** 60n + 1n, price: '0.10', at: new Date(5000), note: null }];
    await items.insert({ id: 1, itemName });
    expect(await database.run('select item_name from order_item')).toEqual([
      { item_name: '[{"ref":1152921504606846977,"price":0.10,"at":5000,"note":null}]' },
    ]);
    expect(await items.selectById(1)).toEqual({ id: 1, itemName });
    await database.run("update order_item set item_name = 'secret'");
    const { message } = await failure(items.selectById(1));
    expect([message.includes('does not hold JSON'), message.includes('secret')]).toEqual([true, false]);
  });

  test('a fill as one function may overwrite, and may not be async', async () => {
    const table: Table = { fields: { itemName: { fill: 'INSERT_UPDATE' } } };
    const fill = (entity: any, { statement }: any) => void (entity.itemName = statement);
    const { items } = await connect(table, { plus: { fill: { insert: fill, update: fill } } });
    await items.insert({ id: 1, itemName: 'given' });
    await items.updateById({ id: 1 });
    expect((await items.selectById(1)).itemName).toBe('m.updateById');
    const late = await connect(table, { plus: { fill: { insert: { itemName: async () => 'x' } } } });
    expect((await failure(late.items.insert({ id: 2 }))).message).toContain("can't be async");
  });
});

describeOnEach(['postgresql', 'mariadb'], 'keySequence', (database) => {
  test('gives each entity of a batch its id', async () => {
    await database.run(
      'create sequence item_ids start with 50',
      'create table order_item (id bigint, item_name varchar(9), deleted int)',
    );
    const keyGenerator = database.server as 'postgresql' | 'mariadb';
    const { items } = await open(
      { keySequence: 'item_ids', id: { property: 'id', type: 'INPUT' } },
      { dataSource: database.url, plus: { dbConfig: { keyGenerator } } },
    );
    const batch = [{ itemName: 'a' }, { itemName: 'b' }];
    await items.insert(batch);
    expect(batch).toMatchObject([{ id: 50 }, { id: 51 }]);
    expect(await items.selectById(51)).toMatchObject({ itemName: 'b' });
  });
});
