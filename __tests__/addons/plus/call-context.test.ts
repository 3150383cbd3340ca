import { AsyncLocalStorage } from 'node:async_hooks';
import { loadLazy, Mapper, paginate, paging, type FactoryOptions, type Plugin } from '../../../lib';
import {
  BaseMapper,
  dataPermission,
  dynamicTableName,
  optimisticLocker,
  tenantLine,
  withInterceptorIgnore,
} from '../../../lib/plus';
import { describeOnAll } from '../../support/databases';
import { collect, connect, failure } from '../../support/factories';

const SQL = `
  <resultMap id="lazy" type="map">
    <collection property="toys" javaType="list" column="code" select="toys" fetchType="lazy"/>
  </resultMap>
  <resultMap id="eager" type="map"><collection property="toys" javaType="list" column="code" select="toys"/></resultMap>
  <select id="lazy" resultMap="lazy">select code from shelf</select>
  <select id="eager" resultMap="eager">select code from shelf</select>
  <select id="codes" resultType="string">select code from shelf</select>
  <select id="toys" resultType="string">
    select name from toy where 1 = 1 <if test="_parameter != null">and shelf = #{code}</if> order by name
  </select>
  <select id="pass" resultType="int">select owner from pass where who = #{who}</select>
  <insert id="addPass">insert into pass values (#{who}, #{owner})</insert>
  <update id="mark">update toy set note = #{note}</update>
  <insert id="count"><bind name="size" value="toys.size()"/>insert into pass values ('count', #{size})</insert>
  <insert id="keyAfter">
    insert into pass values ('after', 0)
    <selectKey keyProperty="first" order="AFTER" resultType="string">select min(name) from toy</selectKey>
  </insert>
  <insert id="keyBefore">
    <selectKey keyProperty="first" order="BEFORE" resultType="string">select min(name) from toy</selectKey>
    insert into pass values (#{first}, 0)
  </insert>`;

class Toys extends BaseMapper('t.Toy') {}
Mapper('t.Toys')(Toys);
const types: FactoryOptions['types'] = {
  't.Toy': {
    properties: { id: 'Integer', name: 'String', note: 'String', version: 'Integer' },
    table: {
      id: { property: 'id', type: 'INPUT' },
      fields: { version: { version: true }, note: { fill: 'INSERT_UPDATE' } },
    },
  },
};

const TOYS = [[], ['ant', 'ape'], ['bat', 'bee', 'boa']];
const pause = () => new Promise(setImmediate);
const passing: Plugin = { query: (_, proceed) => proceed(), update: (_, proceed) => proceed() };

describeOnAll("a call's context", (database) => {
  let owner: number | undefined;
  /** Makes the call as this owner, who is gone as soon as it is made. */
  const as = <T>(who: number, call: () => T): T => {
    owner = who;
    try {
      return call();
    } finally {
      owner = 9;
    }
  };
  const byTenant = (tenantId: () => any) =>
    tenantLine({ column: 'owner', tenantId, ignoreTable: (table) => !table.startsWith('toy') });
  const ownToys = (name: string, who: unknown) => (name === 'toy' ? { sql: 'owner = ?', values: [who] } : null);
  const later = async <T>(value: T) => (await pause(), value);

  beforeAll(() => {
    const columns = '(id int, shelf varchar(9), name varchar(9), note varchar(9), version int, owner int)';
    return database.run(
      ...['toy', 'toy_1', 'toy_2'].map((table) => `create table ${table} ${columns}`),
      'create table shelf (code varchar(9))',
      "insert into shelf values ('top')",
      'create table pass (who varchar(9), owner int)',
    );
  });

  beforeEach(() => {
    const rows = (who: number) => TOYS[who]!.map((name, at) => `(${at}, 'top', '${name}', null, 1, ${who})`).join();
    return database.run(
      'begin',
      ...['toy', 'toy_1', 'toy_2', 'pass'].map((table) => `delete from ${table}`),
      ...[1, 2].flatMap((who) => ['toy', `toy_${who}`].map((table) => `insert into ${table} values ${rows(who)}`)),
      "insert into pass values ('ann', 1), ('bob', 2), ('all', 1), ('all', 2)",
      'commit',
    );
  });

  const FILTERS: Record<string, () => Plugin[]> = {
    tenantLine: () => [byTenant(() => owner)],
    'an async tenantId, within other hooks': () => [byTenant(() => later(owner)), passing],
    dataPermission: () => [dataPermission(({ name }) => ownToys(name, owner))],
    dynamicTableName: () => [dynamicTableName(async (table) => (table === 'toy' ? `toy_${owner}` : table))],
    captureContext: () => [
      { captureContext: () => owner, prepare: ({ sql, context }) => sql.replace(/\btoy\b/, `toy_${context}`) },
    ],
  };

  test.each(Object.keys(FILTERS))('is that of the moment when it was made, under %s', async (filter) => {
    const plugins = [...FILTERS[filter]!(), paging(), optimisticLocker()];
    const { factory, session } = await connect(database, SQL, { plugins, types, mappers: [Toys] });
    const toys = factory.getMapper(Toys) as any;
    const forBoth = <T>(call: () => T, options = {}) =>
      factory.transaction(() => Promise.all([1, 2].map((who) => as(who, call))), options);
    const expected = TOYS.slice(1);

    expect(await forBoth(() => session.selectList('toys'))).toEqual(expected);
    expect(await forBoth(() => session.selectOne<any>('eager').then(({ toys }) => toys))).toEqual(expected);
    const pages = await forBoth(() => paginate({ pageNum: 1, pageSize: 1 }, () => session.selectList('toys')));
    expect(pages).toMatchObject(expected.map((all) => ({ total: all.length, list: [all[0]] })));

    const cursors = [1, 2].map((who) => as(who, () => session.selectCursor<any>('eager')));
    for (const [at, cursor] of cursors.entries()) expect(await collect(cursor)).toEqual([{ toys: expected[at] }]);

    const lazies = () => forBoth(() => session.selectOne<any>('lazy'));
    expect(await Promise.all((await lazies()).map((shelf) => shelf.toys))).toEqual(expected);
    expect((await loadLazy(await lazies())).map((shelf) => shelf.toys)).toEqual(expected);
    const [read] = await lazies();
    await withInterceptorIgnore({ tenantLine: true, dataPermission: true }, () =>
      as(2, () => session.insert('count', read)),
    );
    expect(await read.toys).toEqual(TOYS[1]);

    for (const id of ['keyBefore', 'keyAfter']) {
      const keyed = (holder: any = {}) => session.insert(id, holder).then(() => holder);
      expect(await forBoth(keyed, { executorType: 'BATCH' })).toEqual([{ first: 'ant' }, { first: 'bat' }]);
    }

    expect(await forBoth(() => session.update('mark', 'seen'))).toEqual([2, 3]);
    expect(await forBoth(() => toys.updateById({ id: 2, version: 1 }))).toEqual([0, 1]);
  });

  test.each(['tenantLine', 'dataPermission', 'dynamicTableName'])(
    'holds for all the calls of a batch method, under %s',
    async (filter) => {
      const { factory } = await connect(database, SQL, { plugins: FILTERS[filter]!(), types, mappers: [Toys] });
      const toys = factory.getMapper(Toys) as any;
      const changed = [0, 1, 2].map((id) => ({ id, name: 'new' }));
      const [{ updateCounts }] = await as(1, () => toys.updateById(changed));
      expect(updateCounts).toEqual([1, 1, 0]);
      await as(2, () => toys.insertOrUpdate({ id: 2, name: 'newer' }));
      await as(2, () => toys.insertOrUpdate(changed.slice(0, 2).map(({ id }) => ({ id, name: 'newest' }))));
      expect(await as(2, () => toys.selectObjs())).toHaveLength(3);
      expect((await as(2, () => toys.selectById(2))).name).toBe('newer');
    },
  );

  test.each([
    ['a function for each property', { note: () => `by ${owner}` }],
    ['one function', (toy: any) => void (toy.note ??= `by ${owner}`)],
  ])('gives a fill its user, as %s', async (_, fill) => {
    const { factory } = await connect(database, SQL, {
      plugins: [optimisticLocker()],
      plus: { fill: { insert: fill, update: fill } },
      types,
      mappers: [Toys],
    });
    const toys = factory.getMapper(Toys) as any;
    const changed = [1, 2].map((id) => ({ id, version: 1 }));
    await factory.transaction(() => Promise.all(changed.map((toy) => as(toy.id, () => toys.updateById(toy)))));
    await as(3, () => toys.insert([{ id: 7 }, { id: 8 }]));
    await as(4, () =>
      toys.updateById([
        { id: 5, version: 1 },
        { id: 0, version: 1 },
      ]),
    );
    const notes = await database.run('select distinct id, note from toy order by id');
    expect(notes.map(({ note }) => note)).toEqual(['by 4', 'by 1', 'by 2', 'by 3', 'by 3']);
  });

  test('shows a fill the id and version that its entity has by then', async () => {
    const fill = jest.fn((toy: any) => void (toy.note = `v${toy.version}`));
    const options = { plugins: [optimisticLocker()], plus: { fill: { update: fill } }, types, mappers: [Toys] };
    const { factory } = await connect(database, SQL, options);
    await factory.getMapper(Toys).updateById({ id: 2, version: 1 });
    expect(await database.run('select note from toy where id = 2')).toEqual([{ note: 'v2' }]);
  });

  test('covers ignoreTable, and a list of a rule that is changed in place', async () => {
    const mine: number[] = [];
    const plugins = [
      dataPermission(() => ({ sql: 'id in (?)', values: [mine] })),
      tenantLine({ column: 'owner', tenantId: () => 1, ignoreTable: () => owner === 9 }),
    ];
    const { factory, session } = await connect(database, SQL, { plugins });
    const read = (id: number) => ((mine[0] = id), as(1, () => session.selectList('toys')));
    expect(await factory.transaction(() => Promise.all([0, 1, 0].map(read)))).toEqual([['ant'], ['ape'], ['ant']]);
  });

  test("lets a callback read the database in its call's place, on a pool of one", async () => {
    let who = 'new';
    const passOf = async (name: string) => (await pause(), session.selectOne('pass', name));
    const plugins = [
      dataPermission(async ({ name }) => ownToys(name, name === 'toy' && (await passOf(who)))),
      byTenant(() => passOf(who)),
    ];
    const dataSource = { url: database.url, pool: { max: 1 } };
    const { factory, session } = await connect(database, SQL, { plugins, dataSource });
    const read = (name: string, id = 'toys') => ((who = name), session.selectList(id));
    const work = () =>
      Promise.all([
        session.insert('addPass', { who: 'new', owner: 2 }),
        read('new'),
        read('ann'),
        read('bob', 'eager'),
      ]);
    expect(await factory.transaction(work)).toEqual([1, TOYS[2], TOYS[1], [{ toys: TOYS[2] }]]);
    expect(await read('ann', 'eager')).toEqual([{ toys: TOYS[1] }]);
    const [shelf] = (await read('bob', 'lazy')) as any[];
    const cursor = session.selectCursor('toys');
    who = 'ann';
    expect([await shelf.toys, await collect(cursor)]).toEqual([TOYS[2], TOYS[2]]);
  });

  test('asks for no tenant on shared tables, and lets a lazy property of one wait for a login', async () => {
    const tenantId = jest.fn(async () => owner ?? Promise.reject(new Error('Nobody is logged in.')));
    const { factory, session } = await connect(database, SQL, { plugins: [byTenant(tenantId)] });
    owner = undefined;
    expect(await session.selectList('codes')).toEqual(['top']);
    expect(tenantId).not.toHaveBeenCalled();
    const shelf = await session.selectOne<any>('lazy');
    const refused = factory.transaction(() => Promise.all([session.selectList('codes'), session.selectList('toys')]));
    owner = 1;
    expect((await failure(refused)).message).toMatch('Nobody is logged in.');
    expect(await shelf.toys).toEqual(TOYS[1]);
  });

  test('does not wait for a tenant that the call itself is to find', async () => {
    let found: Promise<number> | undefined;
    const find = () => (found ??= pause().then(() => session.selectOne('lazy').then(() => 2)));
    const { session } = await connect(database, SQL, { plugins: [byTenant(find)] });
    expect(await session.selectList('toys')).toEqual(TOYS[2]);
  });

  test("lets a callback that is asked about a lazy property outlive the call's transaction", async () => {
    let committed!: () => void;
    const gate = new Promise<void>((resolve) => (committed = resolve));
    const passOf = (name: string) => gate.then(() => session.selectOne('pass', name));
    const { factory, session, warnings } = await connect(database, SQL, {
      plugins: [byTenant(() => passOf(owner === 2 ? 'bob' : 'ann'))],
    });
    const shelf = await factory.transaction(() => as(2, () => session.selectOne<any>('lazy')));
    committed();
    expect([await shelf.toys, warnings]).toEqual([TOYS[2], []]);
  });

  test('asks a callback again where it reads values that were not known yet', async () => {
    const byCode = dynamicTableName((table, { values }) => (table === 'toy' ? `toy_${values.length + 1}` : table));
    const { session } = await connect(database, SQL, { plugins: [byCode] });
    expect(await session.selectList('toys')).toEqual(TOYS[1]);
    expect(await session.selectList('eager')).toEqual([{ toys: TOYS[2] }]);
  });

  test('is that which a hook chooses around proceed', async () => {
    const tenant = new AsyncLocalStorage<number>();
    const each = (run: (who: number, work: () => any) => any): Plugin => ({
      query: async (_, proceed) => [...(await run(2, proceed)), ...(await run(1, proceed))],
    });
    const stored = await connect(database, SQL, {
      plugins: [byTenant(() => tenant.getStore()), each((who, work) => tenant.run(who, work))],
    });
    const shelves = await tenant.run(1, () => stored.session.selectList<any>('lazy'));
    expect(await Promise.all(shelves.map(({ toys }) => toys))).toEqual([TOYS[2], TOYS[1]]);
    const set = await connect(database, SQL, {
      plugins: [byTenant(() => owner), each((who, work) => ((owner = who), work()))],
    });
    owner = 1;
    expect(await set.session.selectList('toys')).toEqual([...TOYS[2]!, ...TOYS[1]!]);
  });

  test('goes with a batched write to its execute hook', async () => {
    const seen: unknown[] = [];
    const watcher: Plugin = {
      captureContext: () => owner,
      execute: ({ context, batchSize }, proceed) => (seen.push([context, batchSize]), proceed()),
    };
    const { factory, session } = await connect(database, SQL, { plugins: [watcher] });
    const work = () => Promise.all([1, 1, 2].map((who) => as(who, () => session.update('mark', 'seen'))));
    await factory.transaction(work, { executorType: 'BATCH' });
    expect(seen).toEqual([
      [1, 2],
      [2, 1],
    ]);
  });

  test("keeps its page from a hook's select, and from a result handler's", async () => {
    const seen: unknown[] = [];
    const look = async () => void seen.push(await session.selectList('pass', 'all'));
    const plugin: Plugin = {
      async update(_, proceed) {
        await look();
        seen.push((await paginate({ pageNum: 2, pageSize: 1 }, () => session.selectList('toys'))).list);
        return proceed();
      },
      query: async ({ statement }, proceed) => (statement.id === 't.toys' || (await pause()), proceed()),
    };
    const rule = dataPermission(async ({ name }) => (name === 'shelf' && (await look()), null));
    const { session } = await connect(database, SQL, { plugins: [paging(), rule, plugin] });
    const { list } = await paginate({ pageNum: 1, pageSize: 1 }, async () => {
      await session.update('mark', 'seen');
      await session.select('codes', null, look);
      return session.selectList('toys');
    });
    expect(list).toEqual(['ant']);
    expect(seen.slice(0, 2)).toEqual([[1, 2], ['ape']]);
    expect(new Set(seen.slice(2).map(String))).toEqual(new Set(['1,2']));
  });

  test("keeps its batch from a hook's write", async () => {
    const counts: number[] = [];
    const plugin: Plugin = {
      async update({ statement }, proceed) {
        const count = await proceed();
        if (statement.id === 't.addPass') counts.push(await session.update('mark', `n${counts.length}`));
        return count;
      },
    };
    const { factory, session } = await connect(database, SQL, { plugins: [plugin] });
    const work = async () => {
      for (const who of ['cy', 'di']) await session.insert('addPass', { who, owner: 1 });
      return (await session.flushStatements()).flatMap(({ updateCounts }) => updateCounts);
    };
    expect(await factory.transaction(work, { executorType: 'BATCH' })).toEqual([1, 1]);
    expect(counts).toEqual([5, 5]);
  });
});
