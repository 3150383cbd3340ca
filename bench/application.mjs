// What applications do all day, with shapes and decimals, against hand-written code. Usage: node bench/application.mjs URL
import assert from 'node:assert/strict';
import { AsyncLocalStorage } from 'node:async_hooks';
import { createSqlSessionFactory, defineMapper, Mapper, paginate, paging } from 'batisjs';
import { BaseMapper, LambdaQueryWrapper, Page, pagination, Service, tenantLine } from 'batisjs/plus';
import { bareSocket } from './contenders/floor.mjs';
import { connect } from './contenders/hand.mjs';
import { execute } from './database.mjs';
import { distantServer } from './distance.mjs';
import { race, report } from './measure.mjs';

const url = process.argv[2];
const name = url.startsWith('postgres') ? 'postgresql' : 'mysql';
const [PRODUCTS, TENANTS] = [10_000, 4];
const COLUMNS = 'id, title, category, price, stock, created_at';
const xml = `<mapper namespace="shop">
  <select id="search" resultType="Product" parameterType="Search">select ${COLUMNS} from product
    <where>
      <if test="category != null">and category = #{category}</if>
      <if test="title != null and title != ''">and title like #{title}</if>
      <if test="minPrice != null">and price >= #{minPrice}</if>
    </where> order by id desc</select>
  <select id="lock" resultType="BigDecimal">select balance from account where id = #{id} for update</select>
  <update id="add" parameterType="Change">update account set balance = balance + #{amount} where id = #{id}</update>
</mapper>`;
const properties = {
  id: 'Long',
  title: 'String',
  category: 'Integer',
  price: 'BigDecimal',
  stock: 'Integer',
  createdAt: 'Date',
};
const types = {
  Product: { properties, table: {} },
  Draft: { properties, table: { id: { property: 'id', type: 'INPUT' } } },
  Search: { properties: { category: 'Integer', title: 'String', minPrice: 'BigDecimal' } },
  Change: { properties: { id: 'Integer', amount: 'BigDecimal' } },
};
const range = (length) => Array.from({ length }, (_, i) => i + 1);
const productOf = (row) => ({
  id: Number(row[0]),
  title: row[1],
  category: row[2],
  price: row[3],
  stock: row[4],
  createdAt: row[5],
});

const definition = `(id bigint primary key, title varchar(50), category int, price decimal(10, 2), stock int,
  created_at ${name === 'mysql' ? 'datetime' : 'timestamp'}, tenant_id int)`;
const product = (id) =>
  `(${id}, 'product ${id}', ${(id >> 2) % 25}, ${id % 100}.95, ${id % 9}, '2024-02-10 08:30:00', ${id % TENANTS})`;
await execute(
  url,
  `create table product ${definition}`,
  `create table draft ${definition}`,
  'create table account (id int primary key, balance decimal(14, 2))',
  'insert into account values (1, 1000000), (2, 0)',
  `insert into product values ${range(PRODUCTS).map(product)}`,
  'create index product_category on product (category, tenant_id)',
  name === 'mysql' ? 'analyze table product' : 'analyze product',
);

async function compare(title, contenders) {
  for (const call of [5, 6]) assert.deepEqual(await contenders.batisjs(call), await contenders.hand(call));
  // V8 optimises a function only after thousands of calls, and batisjs has more functions on its way than hand.
  report(`${title}, young`, await race(contenders, { warmUp: 500 }));
  report(title, await race(contenders, { warmUp: 5000 }));
}

const { pool, prepare, acquire } = connect(name, url);
const statements = new Map();
const run = (sql, values, on) => (statements.get(sql) ?? statements.set(sql, prepare(sql)).get(sql))(values, on);

async function pageByHand(where, values) {
  const total = Number((await run(`select count(*) from product where ${where}`, values))[0][0]);
  // MySQL takes a prepared LIMIT only as text.
  const rows = await run(`select ${COLUMNS} from product where ${where} order by id desc limit ? offset ?`, [
    ...values,
    '20',
    '20',
  ]);
  return { total, rows: rows.map(productOf) };
}

async function benchSearch() {
  const factory = await createSqlSessionFactory({ dataSource: url, mappers: [{ xml }], types, plugins: [paging()] });
  const searchOf = (call) => ({ category: call % 25, title: call % 2 ? 'product%' : '', minPrice: '10.50' });
  await compare('a search, its page and its count', {
    hand(call) {
      const { category, title, minPrice } = searchOf(call);
      const tests = [['category = ?', category], title && ['title like ?', title], ['price >= ?', minPrice]].filter(
        Boolean,
      );
      return pageByHand(
        tests.map(([sql]) => sql).join(' and '),
        tests.map(([, value]) => value),
      );
    },
    async batisjs(call) {
      const search = () => factory.session.selectList('shop.search', searchOf(call));
      const { total, list } = await paginate({ pageNum: 2, pageSize: 20 }, search);
      return { total, rows: list };
    },
  });
  await factory.close();
}

/** Both read the tenant from the same async context. */
async function benchTenant(tenant) {
  const mappers = ['Product', 'Draft'].map((entity) => defineMapper(Mapper(`${entity}Mapper`), {}, BaseMapper(entity)));
  const plugins = [tenantLine({ tenantId: () => tenant.getStore() }), pagination()];
  const factory = await createSqlSessionFactory({ dataSource: url, mappers, types, plugins });
  const [products, drafts] = mappers.map((mapper) => new Service(factory.getMapper(mapper)));
  const idOf = (call) => 1 + TENANTS * ((call * 7919) % (PRODUCTS / TENANTS));
  const server = await bareSocket(name, url, {
    one: `select ${COLUMNS} from product where id = ? and tenant_id = ?`,
    count: 'select count(0) from product where category = ? and tenant_id = ?',
    page: `select ${COLUMNS} from product where category = ? and tenant_id = ? order by id desc limit ? offset ?`,
  });
  await compare('selectById, for a tenant', {
    hand: async (call) =>
      productOf(
        (
          await run(`select ${COLUMNS} from product where id = ? and tenant_id = ?`, [idOf(call), tenant.getStore()])
        )[0],
      ),
    batisjs: (call) => products.getById(idOf(call)),
    'server alone': (call) => server.run([['one', idOf(call), 1]]),
  });
  await compare('selectPage, for a tenant', {
    hand: (call) => pageByHand('category = ? and tenant_id = ?', [call % 25, tenant.getStore()]),
    async batisjs(call) {
      const wrapper = new LambdaQueryWrapper().eq('category', call % 25).orderByDesc('id');
      const { total, records } = await products.page(new Page(2, 20), wrapper);
      return { total, rows: records };
    },
    async 'server alone'(call) {
      await server.run([['count', call % 25, 1]]);
      await server.run([['page', call % 25, 1, 20, 20]]);
    },
  });
  server.close();

  let lastId = 0;
  const createdAt = new Date(2024, 1, 10);
  const thousand = () =>
    range(1000).map((i) => ({ id: ++lastId, title: `draft ${i}`, category: i, price: '9.95', stock: 1, createdAt }));
  const valuesOf = (draft) => [...Object.values(draft), tenant.getStore()];
  const insert = (count) =>
    `insert into draft (${COLUMNS}, tenant_id) values ${range(count).map(() => '(?,?,?,?,?,?,?)')}`;
  const [one, all] = [insert(1), insert(1000)];
  const savers = {
    async hand() {
      const connection = await acquire();
      await connection.query('begin');
      for (const draft of thousand()) await run(one, valuesOf(draft), connection);
      await connection.query('commit');
      connection.release();
    },
    'hand, as one statement': () => run(all, thousand().flatMap(valuesOf)),
    batisjs: () => drafts.saveBatch(thousand()),
  };
  for (const save of Object.values(savers)) await save();
  assert.equal(await drafts.count(), 3000);
  report(
    'saveBatch of 1,000, for a tenant',
    await race(savers, { between: () => execute(url, 'truncate table draft') }),
  );
  await factory.close();
}

async function benchTransfer() {
  const server = await distantServer(url, 2);
  const byHand = connect(name, server.url);
  const lock = byHand.prepare('select balance from account where id = ? for update');
  const add = byHand.prepare('update account set balance = balance + ? where id = ?');
  const factory = await createSqlSessionFactory({ dataSource: server.url, mappers: [{ xml }], types });
  const { session } = factory;
  const transfers = {
    async hand() {
      const connection = await byHand.acquire();
      await connection.query('begin');
      assert.ok((await lock([1], connection))[0][0] > 0);
      await add(['-0.25', 1], connection);
      await add(['0.25', 2], connection);
      await connection.query('commit');
      connection.release();
    },
    batisjs: () =>
      factory.transaction(async () => {
        assert.ok((await session.selectOne('shop.lock', 1)) > 0);
        await session.update('shop.add', { id: 1, amount: '-0.25' });
        await session.update('shop.add', { id: 2, amount: '0.25' });
      }),
  };
  report('a transfer, 2 ms away', await race(transfers));
  const trips = [];
  for (const [who, transfer] of Object.entries(transfers)) trips.push(`${who} ${await server.roundTripsOf(transfer)}`);
  console.log(`${'its round trips'.padEnd(42)}${trips.join(', ')}`);
  assert.equal((await run('select sum(balance) from account', []))[0][0], '1000000.00');
  await Promise.all([factory.close(), byHand.pool.end()]);
  server.close();
}

await benchSearch();
const tenant = new AsyncLocalStorage();
await tenant.run(1, benchTenant, tenant);
await benchTransfer();
await pool.end();
await execute(url, 'drop table product, draft, account');
