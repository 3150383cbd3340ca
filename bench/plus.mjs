// BaseMapper with its usual plugins, against the same statements by hand. Usage: node bench/plus.mjs URL
import assert from 'node:assert/strict';
import { createSqlSessionFactory, defineMapper, Mapper } from 'batisjs';
import { BaseMapper, LambdaQueryWrapper, optimisticLocker, Page, pagination, Service } from 'batisjs/plus';
import { connect, hand, itemOf } from './contenders/hand.mjs';
import { execute, ITEMS, OWNERS } from './database.mjs';
import { race, report } from './measure.mjs';

const properties = {
  ...{ id: 'Integer', ownerId: 'Integer', itemName: 'String', stockCode: 'String', categoryName: 'String' },
  ...{ stockCount: 'Integer', starRating: 'Integer', unitPrice: 'Double', netWeight: 'Double', createdAt: 'Date' },
};
const types = {
  Item: { properties, table: {} },
  Entry: {
    properties: { ownerId: 'Integer', text: 'String', amount: 'Double' },
    table: { fields: { text: { column: 'entry_text' } } },
  },
};
const ENTRIES = Array.from({ length: 3000 }, (_, i) => ({ ownerId: i, text: `entry ${i}`, amount: i / 4 }));

const url = process.argv[2];
const name = url.startsWith('postgres') ? 'postgresql' : 'mysql';
const mappers = Object.keys(types).map((entity) => defineMapper(Mapper(`${entity}Mapper`), {}, BaseMapper(entity)));
const plugins = [pagination(), optimisticLocker()];
const factory = await createSqlSessionFactory({ dataSource: url, mappers, types, plugins });
const [items, entries] = mappers.map((mapper) => new Service(factory.getMapper(mapper)));
const byHand = hand(name, url);
const { pool, prepare } = connect(name, url);
const from = 'from item where owner_id between ? and ?';
const [count, rows] = [
  prepare(`select count(*) ${from}`),
  prepare(`select * ${from} order by id desc limit ? offset ?`),
];

const idOf = (call) => 1 + ((call * 7919) % ITEMS);
const ownersOf = (call) => [1 + (call % (OWNERS - 10)), 10 + (call % (OWNERS - 10))];
const reads = {
  selectById: { hand: (call) => byHand.one(idOf(call)), plus: (call) => items.getById(idOf(call)) },
  'selectPage, 20 of 100 rows': {
    hand: async (call) => ({
      total: Number((await count(ownersOf(call)))[0][0]),
      // MySQL takes a prepared LIMIT only as text.
      records: (await rows([...ownersOf(call), '20', '20'])).map((row) => itemOf(row)),
    }),
    async plus(call) {
      const wrapper = new LambdaQueryWrapper().between('ownerId', ...ownersOf(call)).orderByDesc('id');
      const { total, records } = await items.page(new Page(2, 20), wrapper);
      return { total, records };
    },
  },
};
for (const [title, contenders] of Object.entries(reads)) {
  assert.deepEqual(await contenders.plus(5), await contenders.hand(5));
  report(title, await race(contenders));
}
const empty = () => execute(url, 'truncate table entry');
const inserts = { hand: () => byHand.insert(ENTRIES), plus: () => entries.saveBatch(ENTRIES) };
await empty();
await inserts.plus();
assert.equal(await entries.count(), ENTRIES.length);
report('saveBatch, 3,000 rows', await race(inserts, { between: empty }));
await empty();
await Promise.all([factory.close(), byHand.close(), pool.end()]);
