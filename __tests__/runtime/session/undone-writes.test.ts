import { CommitUnknownError, ConnectionLostError, DeadlockError, Mapper, type FactoryOptions } from '../../../lib';
import { BaseMapper, optimisticLocker } from '../../../lib/plus';
import { describeOn, describeOnAll, describeOnServers, type TestDatabase } from '../../support/databases';
import { connect, failure } from '../../support/factories';
import { TcpProxy } from '../../support/tcp-proxy';

const SQL = `
  <insert id="add" useGeneratedKeys="true" keyProperty="id">insert into crate (label) values (#{label})</insert>
  <insert id="addAll" useGeneratedKeys="true" keyProperty="id">
    insert into crate (label) values <foreach collection="list" item="c" separator=",">(#{c.label})</foreach>
  </insert>
  <insert id="addBefore">
    <selectKey keyProperty="id" order="BEFORE" resultType="int">select max(id) + 100 from crate</selectKey>
    insert into crate (id, label) values (#{id}, #{label})
  </insert>
  <insert id="addAfter">
    insert into crate (label) values (#{label})
    <selectKey keyProperty="key.id" order="AFTER" resultType="int">select max(id) from crate</selectKey>
  </insert>
  <update id="ddl">create table if not exists spare (id int)</update>`;

class Crates extends BaseMapper('t.Crate') {}
Mapper('t.Crates')(Crates);
class Slips extends BaseMapper('t.Slip') {}
Mapper('t.Slips')(Slips);

const types: FactoryOptions['types'] = {
  't.Crate': {
    properties: { id: 'Integer', label: 'String', version: 'Integer' },
    table: { id: { property: 'id', type: 'AUTO' }, fields: { version: { version: true } } },
  },
  't.Slip': { properties: { id: 'String', label: 'String' }, table: { id: { property: 'id', type: 'ASSIGN_UUID' } } },
};

const NO = new Error('Not today.');

function useCrates(database: TestDatabase) {
  beforeEach(() =>
    database.run(
      'drop table if exists crate',
      'drop table if exists slip',
      `create table crate (id ${database.serial}, label varchar(20) unique, version int)`,
      'create table slip (id varchar(32) primary key, label varchar(20) unique)',
      "insert into crate (label, version) values ('taken', 1)",
      "insert into slip values ('a', 'taken')",
    ),
  );
  return async (options: FactoryOptions = {}) => {
    const made = await connect(database, SQL, {
      types,
      mappers: [Crates, Slips],
      plugins: [optimisticLocker()],
      ...options,
    });
    const { factory } = made;
    const undone = (work: () => unknown, terms = {}) =>
      expect(factory.transaction(async () => Promise.reject((await work(), NO)), terms)).rejects.toBe(NO);
    return { ...made, undone, crates: factory.getMapper(Crates) as any, slips: factory.getMapper(Slips) as any };
  };
}

describeOnAll('a write that is not stored', (database) => {
  const setUp = useCrates(database);

  test.each([
    ['SIMPLE', false],
    ['SIMPLE', true],
    ['BATCH', false],
    ['BATCH', true],
  ])('leaves no key or version behind under %s, on a copied parameter: %s', async (executorType, isCopied) => {
    const watcher = isCopied ? [{ update: (_: unknown, proceed: any) => proceed() }] : [];
    const { session, crates, slips, undone } = await setUp({ plugins: [optimisticLocker(), ...watcher] });
    const make = (): any[] => [
      { label: 'a' },
      { id: null, label: 'b' },
      [{ label: 'c' }, { label: 'd' }],
      new Map([['label', 'e']]),
      { label: 'f' },
      { id: -1, label: 'g' },
      { label: 'h' },
      { id: 1, version: 1 },
    ];
    const given = make();
    const [absent, empty, list, map, after, before, slip, old] = given;
    await undone(
      async () => {
        for (const one of [absent, empty, map]) await session.insert('add', one);
        await session.insert('addAll', list);
        await session.insert('addAfter', after);
        await session.insert('addBefore', before);
        await slips.insert(slip);
        await crates.updateById(old);
        await crates.updateById(old);
        await session.flushStatements();
        const keys = [absent.id, empty.id, list[1].id, map.get('id'), after.key.id, before.id];
        expect(keys.filter((key) => key > 1)).toHaveLength(6);
        expect([slip.id.length, old.version]).toEqual([32, 3]);
      },
      { executorType },
    );
    expect(given).toStrictEqual(make());
  });

  test('takes back only what its savepoint covers, and the rest with the transaction', async () => {
    const { factory, crates, undone } = await setUp();
    const [outer, inner, kept, old]: any[] = [{ label: 'a' }, { label: 'b' }, { label: 'c' }, { id: 1, version: 1 }];
    const nested = { propagation: 'NESTED' } as const;
    await undone(async () => {
      await crates.insert(outer);
      await crates.updateById(old);
      await undone(() => Promise.all([crates.insert(inner), crates.updateById(old)]), nested);
      await factory.transaction(() => crates.insert(kept), nested);
      expect([outer.id, inner.id, kept.id > 2, old.version]).toEqual([2, undefined, true, 2]);
    });
    expect([outer.id, kept.id, old.version]).toEqual([undefined, undefined, 1]);
  });

  test('does not take along what another transaction has committed', async () => {
    const { factory, crates, undone } = await setUp();
    const [own, alone]: any[] = [{ label: 'a' }, { label: 'b' }];
    await undone(async () => {
      await factory.transaction(() => crates.insert(own), { propagation: 'REQUIRES_NEW' });
      await factory.transaction(() => crates.insert(alone), { propagation: 'NOT_SUPPORTED' });
    });
    expect([own.id, alone.id]).toEqual([2, 3]);
  });

  test('meets the version check afresh when its transaction runs again', async () => {
    const { factory, crates } = await setUp();
    const old = { id: 1, label: 'mine', version: 1 };
    const counts: number[] = [];
    const work = async () => {
      if (counts.length === 1) await database.run("update crate set label = 'theirs', version = 2");
      if (counts.push(await crates.updateById(old)) === 1) throw new DeadlockError('Chosen as the victim.');
    };
    await factory.transaction(work, { retry: 1 });
    expect(counts).toEqual([1, 0]);
  });

  test("is undone by an own session's rollback and close, back to its last commit", async () => {
    const { factory } = await setUp();
    const [first, second, third]: any[] = [{ label: 'a' }, { label: 'b' }, { label: 'c' }];
    const own = factory.openSession();
    await own.insert('add', first);
    await own.commit();
    await own.insert('add', second);
    await own.rollback();
    expect(second).toStrictEqual({ label: 'b' });
    await own.insert('add', third);
    await own.close();
    expect([first.id, third.id]).toEqual([2, undefined]);
  });

  test('gives its key back when it fails, or is stopped before its turn', async () => {
    const { factory, session, slips } = await setUp();
    const [selected, assigned, stopped] = [{ label: 'taken' }, { label: 'taken' }, { label: 'a' }];
    await failure(session.insert('addBefore', selected));
    await failure(slips.insert(assigned));
    await using own = factory.openSession();
    const first = own.insert('add', { label: 'b' });
    await failure(own.insert('t.Slips.insert', stopped, { signal: AbortSignal.abort() }));
    await first;
    expect([selected, assigned, stopped]).toStrictEqual([{ label: 'taken' }, { label: 'taken' }, { label: 'a' }]);
  });

  test('is undone in a batch that never ran, while the stored part of one keeps its keys', async () => {
    const { factory, crates, undone } = await setUp();
    const old = { id: 1, version: 1 };
    await undone(() => crates.updateById(old).then(() => crates.updateById(old)), { executorType: 'BATCH' });
    expect(old.version).toBe(1);

    const slips: any[] = ['b', 'taken', 'c'].map((label) => ({ label }));
    await using own = factory.openSession({ autoCommit: true, executorType: 'BATCH' });
    for (const slip of slips) await own.insert('t.Slips.insert', slip);
    await failure(own.flushStatements());
    const stored = await database.run("select id, label from slip where id <> 'a' order by label");
    expect(slips.filter(({ id }) => id)).toEqual(stored);
  });

  test('leaves a property that was changed since, and warns of one that it cannot set', async () => {
    const { crates, undone, warnings } = await setUp();
    const [changed, frozen]: any[] = [{ label: 'a' }, { label: 'b' }];
    await undone(async () => {
      await crates.insert(changed);
      await crates.insert(frozen);
      changed.id = 77;
      Object.freeze(frozen);
    });
    expect([changed.id, frozen.id]).toEqual([77, 3]);
    expect(warnings).toEqual([expect.stringContaining('keeps the "id" of a write that is not stored')]);
  });

  test('is undone among thousands', async () => {
    const { crates, undone } = await setUp();
    const all = Array.from({ length: 1100 }, (_, at): any => ({ label: `n${at}` }));
    await undone(() => crates.insert(all));
    expect(all.filter((crate) => 'id' in crate)).toEqual([]);
  });
});

describeOnServers('a write that may be stored', (database) => {
  const setUp = useCrates(database);
  let proxy: TcpProxy;
  beforeEach(async () => void (proxy = await TcpProxy.start(database.url)));
  afterEach(() => proxy.close());

  test('keeps its key and loses its version', async () => {
    const { factory, crates, slips } = await setUp({ dataSource: proxy.url });
    const [added, old, slip]: any[] = [{ label: 'a' }, { id: 1, version: 1 }, { label: 'in doubt' }];
    const work = async () => {
      await Promise.all([crates.insert(added), crates.updateById(old)]);
      void proxy.cutOn('commit', 'after');
    };
    await expect(factory.transaction(work)).rejects.toThrow(CommitUnknownError);
    expect([added.id, old.version]).toEqual([2, 1]);

    void proxy.cutOn('in doubt', 'after');
    await expect(slips.insert(slip)).rejects.toThrow(ConnectionLostError);
    expect(await database.run("select id, label from slip where id <> 'a'")).toEqual([slip]);
  });
});

describeOn(['mysql'], 'a write that DDL has committed', (database) => {
  const setUp = useCrates(database);

  test('keeps its key', async () => {
    const { session, undone } = await setUp();
    const [before, after]: any[] = [{ label: 'a' }, { label: 'b' }];
    await undone(async () => {
      await session.insert('add', before);
      await session.update('ddl');
      await session.insert('add', after);
    });
    expect(await database.run('select id, label from crate where id > 1')).toEqual([before]);
    expect(after).toStrictEqual({ label: 'b' });
  });
});
