// Objects are made while the rest of a large result is still arriving.
import { AsyncLocalStorage } from 'node:async_hooks';
import type { FactoryOptions } from '../../lib';
import { describeOnAll } from '../support/databases';
import { connect, failure } from '../support/factories';

const IDS = Array.from({ length: 640 }, (_, at) => at + 1);
const MAPPER = `
  <select id="ids" resultType="int">select id from line where id &lt;= #{last} order by id</select>
  <resultMap id="order" type="map"><id property="id" column="order_id"/>
    <association property="first" column="order_id" javaType="int" select="first"/>
    <collection property="lines" javaType="list" ofType="map"><id property="id" column="id"/></collection></resultMap>
  <select id="orders" resultMap="order">select order_id, id from line order by id</select>
  <select id="first" resultType="int">select min(id) from line where order_id = #{id}</select>
  <resultMap id="handled" type="map"><result property="id" column="id" typeHandler="Probe"/></resultMap>
  <select id="handled" resultMap="handled">select id from line order by id</select>`;

describeOnAll('a large result', (database) => {
  beforeAll(() =>
    database.run(
      'create table line (id int primary key, order_id int)',
      `insert into line values ${IDS.map((id) => `(${id}, ${id % 3})`).join()}`,
    ),
  );
  const open = (fromDatabase = (id: any): unknown => id, options: FactoryOptions = {}) =>
    connect(database, MAPPER, { typeHandlers: { Probe: { toDatabase: (id: any) => id, fromDatabase } }, ...options });

  test('is whole at any length, and within any bounds', async () => {
    const { session } = await open();
    for (const last of [127, 128, 129, 256, 640])
      expect(await session.selectList('t.ids', last)).toEqual(IDS.slice(0, last));
    expect(await session.selectList('t.ids', 640, { offset: 200, limit: 100 })).toEqual(IDS.slice(200, 300));
  });

  test('folds rows that lie far apart, and runs their nested selects', async () => {
    const { session } = await open();
    const linesOf = (order: number) => IDS.filter((id) => id % 3 === order).map((id) => ({ id }));
    expect(await session.selectList('t.orders')).toEqual(
      [1, 2, 0].map((id) => ({ id, first: id || 3, lines: linesOf(id) })),
    );
  });

  test("runs type handlers in their caller's context", async () => {
    const context = new AsyncLocalStorage<string>();
    const { session } = await open(() => context.getStore());
    for (const caller of ['one', 'two'])
      expect(await context.run(caller, () => session.selectList('t.handled'))).toEqual(IDS.map(() => ({ id: caller })));
  });

  test('fails for an early row, and leaves its connection fit', async () => {
    const { factory, session } = await open((id) => {
      if (id === 5) throw new Error('no five');
      return id;
    });
    await factory.transaction(async () => {
      expect((await failure(session.selectList('t.handled'))).message).toContain('t.handled');
      expect(await session.selectList('t.ids', 2)).toEqual([1, 2]);
    });
  });

  test('starts afresh when a plugin runs it again', async () => {
    const twice = { execute: (_: unknown, proceed: () => Promise<any>) => proceed().then(proceed) };
    const { session } = await open(undefined, { plugins: [twice] });
    expect(await session.selectList('t.ids', 640)).toEqual(IDS);
  });
});
