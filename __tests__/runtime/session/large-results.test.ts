// Objects are made while the rest of a large result is still arriving.
import { AsyncLocalStorage } from 'node:async_hooks';
import type { FactoryOptions } from '../../../lib';
import { describeOn, describeOnAll } from '../../support/databases';
import { collect, connect, failure } from '../../support/factories';

const IDS = Array.from({ length: 640 }, (_, at) => at + 1);
const MAPPER = `
  <select id="ids" resultType="int">select id from line where id &lt;= #{last} order by id</select>
  <resultMap id="order" type="map"><id property="id" column="order_id"/>
    <association property="first" column="order_id" javaType="int" select="first"/>
    <collection property="lines" javaType="list" ofType="map"><id property="id" column="id"/></collection></resultMap>
  <select id="orders" resultMap="order">select order_id, id from line order by id</select>
  <select id="first" resultType="int">select min(id) from line where order_id = #{id}</select>
  <resultMap id="handled" type="map"><result property="id" column="id" typeHandler="Probe"/></resultMap>
  <select id="handled" resultMap="handled">select id from line order by id</select>
  <select id="failsLate" resultMap="handled">
    select (select id from line where id = o.id or o.id = 600) as id from line o order by o.id</select>`;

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

  test('is whole for each call that a plugin gives it to', async () => {
    let first: Promise<any> | undefined;
    const remembering = { execute: (_: unknown, proceed: () => Promise<any>) => (first ??= proceed()) };
    const { session } = await open(undefined, { plugins: [remembering] });
    const ids = await session.selectList('t.ids', 200);
    expect([ids, await session.selectList('t.ids', 200)]).toEqual([IDS.slice(0, 200), IDS.slice(0, 200)]);
  });

  if (database.name !== 'sqlite') {
    test('is mapped as it arrives, unless its statement is timed', async () => {
      const mappedBeforeFailure = async (settings: FactoryOptions['settings']) => {
        let count = 0;
        const { session } = await open(() => count++, { settings });
        expect((await failure(session.selectList('t.failsLate'))).message).toMatch(/more than (one|1) row/);
        return count;
      };
      expect(await mappedBeforeFailure({})).toBeGreaterThan(0);
      expect(await mappedBeforeFailure({ defaultStatementTimeout: 50 })).toBe(0);
      expect(await mappedBeforeFailure({ slowStatementMillis: 50_000 })).toBe(0);
    });
  }
});

describeOn(['mysql'], 'a prepared select that goes stale in mid-result', (database) => {
  beforeAll(() =>
    database.run(
      'create table line (id int primary key)',
      `insert into line values ${IDS.map((id) => `(${id})`).join()}`,
      `create function stale_once(id int) returns int no sql begin
        if id = 200 and @has_failed is null then set @has_failed = 1; signal sqlstate 'HY000' set mysql_errno = 1615; end if;
        return id; end`,
      'create view stale as select stale_once(id) as id from line',
    ),
  );

  test.each(['list', 'cursor'])('fails as a %s, and gives no row twice', async (form) => {
    const { session } = await connect(database, '<select id="all" resultType="int">select id from stale</select>', {
      dataSource: `${database.url}?useServerPrepStmts=true`,
    });
    const read = () => (form === 'list' ? session.selectList('t.all') : collect(session.selectCursor('t.all')));
    expect((await failure(read())).message).toContain('error 1615');
    expect(await read()).toEqual(IDS);
  });
});
