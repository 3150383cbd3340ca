import { setTimeout as sleep } from 'node:timers/promises';
import Sqlite from 'better-sqlite3';
import fc from 'fast-check';
import type { FactoryOptions, SqlSessionFactory } from '../../../lib';
import { runScript, sandbox } from '../../../lib/testing';
import { describeOn, describeOnAll, describeOnServers, type TestDatabase } from '../../support/databases';
import { collect, connect, failure, load, mapper } from '../../support/factories';

const XML = `
  <insert id="add">insert into item (id) values (#{id})</insert>
  <select id="ids" resultType="int">select id from item order by id</select>
  <update id="bump">update item set id = id + 100 where id = #{id}</update>
  <update id="raw" statementType="STATEMENT">\${sql}</update>`;

const RAW = { settings: { textSubstitution: 'raw' } } as const;
const STOP = new Error('stop');
const NEW = { propagation: 'REQUIRES_NEW' } as const;

function withItems(database: TestDatabase) {
  beforeEach(() => database.run('drop table if exists item', 'create table item (id int primary key)'));
  const stored = async () => (await database.run('select id from item order by id')).map(({ id }) => id);
  async function open(options: FactoryOptions = {}, more = '') {
    const made = await connect(database, XML + more, { ...RAW, ...options });
    const { factory, session } = made;
    return {
      ...made,
      undo: await sandbox(factory),
      add: (id: number) => session.insert('add', id),
      ids: () => session.selectList('ids'),
      raw: (sql: string) => session.update('raw', { sql }),
      /** Runs the work in a transaction that then fails. */
      async failing(work: () => Promise<unknown>) {
        expect(await failure(factory.transaction(() => work().then(() => Promise.reject(STOP))))).toBe(STOP);
      },
    };
  }
  return { stored, open };
}

describeOnAll('a sandbox', (database) => {
  const { stored, open } = withItems(database);

  test('shows each kind of write to the test, and stores none', async () => {
    const { factory, session, undo, add, ids } = await open();
    await add(1);
    await factory.transaction(() => add(2));
    await factory.transaction(() => Promise.all([add(3), add(4)]), { executorType: 'BATCH' });
    for (const [id, autoCommit] of [
      [5, false],
      [6, true],
    ] as const) {
      const own = factory.openSession({ autoCommit });
      await own.insert('add', id);
      await own.commit();
      await own.close();
    }
    expect(await collect(session.selectCursor('ids'))).toEqual([1, 2, 3, 4, 5, 6]);
    expect(await stored()).toEqual([]);
    await undo();
    await undo();
    expect(await ids()).toEqual([]);
    await add(7);
    expect(await stored()).toEqual([7]);
  });

  test('a failed transaction or statement takes only its own work along', async () => {
    const { factory, add, ids, failing } = await open();
    await add(1);
    await failing(() => add(2));
    expect((await failure(add(1))).name).toBe('DuplicateKeyError');
    await factory.transaction(async () => {
      await add(3);
      await failure(factory.transaction(() => add(4).then(() => add(3)), { propagation: 'NESTED' }));
      await add(5);
    });
    const unsaved = factory.openSession();
    await unsaved.insert('add', 6);
    await unsaved.close();
    expect(await ids()).toEqual([1, 3, 5]);
  });

  test('the code sees no transaction around it, and afterCommit runs', async () => {
    const { factory, add, ids, failing } = await open();
    await factory.transaction(() => add(1), { propagation: 'NEVER' });
    expect((await failure(factory.transaction(() => add(2), { propagation: 'MANDATORY' }))).message).toMatch(/none/);
    await factory.transaction(() => factory.afterCommit(() => add(3)), { isolation: 'SERIALIZABLE' });
    await failing(async () => factory.afterCommit(() => add(4)));
    expect((await failure(factory.transaction(() => add(5), { readOnly: true }))).message).toMatch(/read-only/);
    expect(await ids()).toEqual([1, 3]);
  });

  test("REQUIRES_NEW and NOT_SUPPORTED outlive their caller's failure", async () => {
    const { factory, add, ids, failing, warnings } = await open();
    await failing(async () => {
      await add(1);
      await factory.transaction(() => add(2), NEW);
      await failure(add(1));
      await factory.transaction(() => add(3), { propagation: 'NOT_SUPPORTED' });
    });
    expect([await ids(), warnings]).toEqual([[2, 3], []]);
  });

  test('a write that depended on undone work stops the sandbox', async () => {
    const { factory, session, add, ids, failing, undo } = await open();
    await failing(() => add(1).then(() => factory.transaction(() => session.update('bump', 1), NEW)));
    expect((await failure(ids())).message).toMatch(/changes other rows without it/);
    await failure(undo());
    expect(await stored()).toEqual([]);
  });

  test('transactions that run at once are kept or undone apart', async () => {
    const { factory, add, ids, failing } = await open();
    const pair = (id: number) => () => add(id).then(() => sleep(5).then(() => add(id + 10)));
    await Promise.all([
      factory.transaction(pair(1)),
      failing(pair(2)),
      add(3),
      failing(pair(4)),
      factory.transaction(pair(5)),
    ]);
    expect(await ids()).toEqual([1, 3, 5, 11, 15]);
  });

  test('a session that is left open holds nobody up, even under fake timers, and ends with the sandbox', async () => {
    const { factory, add, ids, undo } = await open();
    const [first, second] = [factory.openSession(), factory.openSession()];
    await first.insert('add', 1);
    jest.useFakeTimers({ doNotFake: ['nextTick', 'setImmediate'] });
    await add(2).finally(() => jest.useRealTimers());
    await second.insert('add', 3);
    await first.close();
    expect(await ids()).toEqual([2, 3]);
    await undo();
    await failure(second.commit());
    await second.close();
    expect(await stored()).toEqual([]);
  });

  test('a transaction or batch that began in it stores nothing after it', async () => {
    const { factory, add, undo } = await open();
    const batch = factory.openSession({ executorType: 'BATCH', autoCommit: true });
    await batch.insert('add', 1);
    let resume!: () => void;
    const paused = new Promise<void>((resolve) => (resume = resolve));
    const late = [() => add(2), () => factory.transaction(() => add(3), NEW)].map((write) =>
      failure(factory.transaction(() => paused.then(write))),
    );
    await undo();
    resume();
    for (const error of await Promise.all([...late, failure(batch.close())])) expect(error.message).toMatch(/undone/);
    expect(await stored()).toEqual([]);
  });

  test("SQL's own BEGIN and COMMIT stay inside", async () => {
    const { factory, raw, ids } = await open();
    const sql = `begin; insert into item values (1); savepoint a; insert into item values (2); rollback to a; commit;
      begin; insert into item values (3); rollback;`;
    await runScript(factory, { sql });
    expect((await failure(raw('insert into item values (4); commit'))).message).toMatch(/statement of its own/);
    expect([await ids(), await stored()]).toEqual([[1], []]);
  });

  test('a session from before it comes inside, unless its transaction has begun', async () => {
    const { factory } = await connect(database, XML, RAW);
    const [between, begun] = [factory.openSession(), factory.openSession()];
    await between.insert('add', 1);
    await between.commit();
    await begun.insert('add', 2);
    const undo = await sandbox(factory);
    expect((await failure(begun.insert('add', 3))).message).toMatch(/began before it/);
    await begun.close();
    await between.insert('add', 4);
    await between.commit();
    await undo();
    expect(await between.selectList('ids')).toEqual([1]);
    await between.close();
  });

  test('one runs within another', async () => {
    const { factory, add, ids, undo, failing } = await open();
    await add(1);
    const undoInner = await sandbox(factory);
    await add(2);
    await failing(() => add(3));
    await failure(add(2));
    expect(await ids()).toEqual([1, 2]);
    await undoInner();
    expect(await ids()).toEqual([1]);
    await sandbox(factory);
    expect((await failure(undo())).message).toMatch(/later sandbox/);
    expect(await ids()).toEqual([]);
  });

  test('the second-level cache neither gives nor keeps its rows', async () => {
    const cached = mapper('<cache/><select id="count" resultType="int">select count(*) from item</select>', 'c');
    const { factory, session, add, undo } = await open({ mappers: [cached] });
    await add(1);
    expect(await session.selectOne('c.count')).toBe(1);
    await undo();
    expect(await session.selectOne('c.count')).toBe(0);
    await sandbox(factory);
    await add(1);
    expect(await session.selectOne('c.count')).toBe(1);
  });

  test('each data source has its own, and closing the factory ends them', async () => {
    const { factory, add, ids } = await open({ dataSource: 'sqlite::memory:', dataSources: { other: database.url } });
    await runScript(factory, { sql: 'create table item (id int)' });
    await add(1);
    await factory.using('other', () => add(2));
    expect([await ids(), await factory.using('other', ids)]).toEqual([[1], [2]]);
    await factory.close();
    expect(await stored()).toEqual([]);
  });
});

type Step = { id: 'next' | 'none' } | { propagation: string; fails: boolean; steps: Step[] };

const { steps } = fc.letrec<{ steps: Step[]; step: Step }>((tie) => ({
  steps: fc.array(tie('step'), { minLength: 1, maxLength: 3 }),
  step: fc.oneof(
    { maxDepth: 3 },
    fc.record({ id: fc.constantFrom('next' as const, 'next' as const, 'none' as const) }),
    fc.record({
      propagation: fc.constantFrom('REQUIRED', 'REQUIRES_NEW', 'NESTED', 'NOT_SUPPORTED', 'SUPPORTS'),
      fails: fc.boolean(),
      steps: tie('steps'),
    }),
  ),
}));

/**
 * Gives what each step answered, and the rows at the end. A step fails by its null id, which locks nothing. A duplicate
 * would lock its row, for which an inner transaction could wait.
 */
async function play(factory: SqlSessionFactory, program: Step[], lastId: number) {
  const answers: unknown[] = [];
  let id = lastId;
  const run = async (list: Step[]) => {
    for (const step of list) {
      const work =
        'id' in step
          ? factory.session.insert('add', step.id === 'next' ? ++id : null)
          : factory.transaction(() => run(step.steps).then(() => step.fails && Promise.reject(STOP)), {
              propagation: step.propagation as any,
            });
      answers.push(await work.catch((error) => error.name));
    }
  };
  await run(program);
  return { answers, rows: await factory.session.selectList('ids') };
}

describeOnServers('a sandbox on a server', (database) => {
  const { stored, open } = withItems(database);

  test('random nests of transactions end as they do without it', async () => {
    const { factory, session } = await connect(database, XML, RAW);
    // No id comes twice. Until InnoDB has purged a deleted row, inserting its id locks a gap, which an inner transaction waits for.
    let lastId = 0;
    const property = fc.asyncProperty(steps, async (program) => {
      lastId += 1000;
      const undo = await sandbox(factory);
      const inside = await play(factory, program, lastId).finally(undo);
      expect(inside).toEqual(await play(factory, program, lastId));
      await session.update('raw', { sql: 'delete from item' });
    });
    await fc.assert(property, { seed: 15, numRuns: 60 });
  });

  test("a transaction's timeout stops its statement, and the sandbox goes on", async () => {
    const pause = database.name === 'mysql' ? 'sleep(20)' : 'pg_sleep(20)';
    const slow = `<select id="slow" resultType="string">select ${pause}</select>`;
    const { factory, session, add, ids } = await open({}, slow);
    await add(1);
    await failure(factory.transaction(() => add(2).then(() => session.selectOne('slow')), { timeout: 0.5 }));
    expect(await ids()).toEqual([1]);
  });

  test('a pool of one is enough, and its pipeline is not used', async () => {
    const { factory, add, ids } = await open({ dataSource: { url: database.url, pool: { max: 1, pipeline: true } } });
    await factory.transaction(() => add(1).then(() => factory.transaction(() => add(2), NEW)));
    expect(await Promise.all([ids(), ids()])).toEqual([
      [1, 2],
      [1, 2],
    ]);
    expect(await stored()).toEqual([]);
  });

  test("a script's settings end with the script", async () => {
    const [set, ask] = database.pick({
      mysql: [
        "set foreign_key_checks = 0, sql_mode = '', timestamp = 5; /*!40101 set names utf8mb4 collate utf8mb4_bin */; set time_zone = '+03:00'",
        "concat_ws(' ', @@foreign_key_checks, @@sql_mode, @@collation_connection, @@time_zone, year(now()) > 2000, '猫')",
      ],
      postgresql: [
        "set session_replication_role = replica; set app.tenant = 7; select pg_catalog.set_config('search_path', '', false); set role pg_monitor",
        "concat(current_setting('session_replication_role'), current_setting('app.tenant', true), current_schema, current_user)",
      ],
      sqlite: [],
    });
    const { factory, session } = await open({}, `<select id="ask" resultType="string">select ${ask}</select>`);
    const before = await session.selectOne('ask');
    await runScript(factory, { sql: set! });
    expect(await session.selectOne('ask')).toBe(before);
  });

  test('a read-only transaction locks no rows for an update, as without it', async () => {
    const lock = '<select id="lock" resultType="int">select id from item for update</select>';
    const { factory, session, undo } = await open({}, lock);
    const attempt = () => failure(factory.transaction(() => session.selectList('lock'), { readOnly: true }));
    expect((await attempt()).message).toMatch(/read.only/i);
    await undo();
    expect((await attempt()).message).toMatch(/read.only/i);
  });

  test("a test's named locks end with it", async () => {
    const [take, free] = database.pick({
      mysql: ['get_lock(database(), 0)', 'coalesce(release_lock(database()), 0)'],
      postgresql: ['pg_try_advisory_lock(pg_backend_pid())::int', 'pg_advisory_unlock(pg_backend_pid())::int'],
      sqlite: [],
    });
    const { session, undo } = await open(
      { dataSource: { url: database.url, pool: { max: 1 } } },
      `<select id="take" resultType="int">select ${take}</select><select id="free" resultType="int">select ${free}</select>`,
    );
    expect(await session.selectOne('take')).toBe(1);
    await undo();
    expect(await session.selectOne('free')).toBe(0);
  });

  test('a kept write whose generated key changes is a warning', async () => {
    await database.run(`create table audit (id ${database.serial}, what int)`);
    const note =
      '<insert id="note" useGeneratedKeys="true" keyProperty="id">insert into audit (what) values (1)</insert>';
    const { factory, session, add, failing, warnings } = await open({}, note);
    await failing(() => add(1).then(() => factory.transaction(() => session.insert('note', {}), NEW)));
    expect(warnings).toEqual([expect.stringContaining('new generated keys')]);
  });
});

describeOn(['mysql'], "a sandbox and MySQL's commits", (database) => {
  const { stored, open } = withItems(database);

  test('DDL is refused before it is sent', async () => {
    const { add, raw, ids } = await open();
    await add(1);
    expect((await failure(raw('truncate table item'))).message).toMatch(/this statement commits/);
    expect([await ids(), await stored()]).toEqual([[1], []]);
  });

  test("a procedure's commit stops the sandbox, and undo tells of it", async () => {
    await database.run('create procedure save() begin commit; start transaction; end');
    const { add, raw, undo } = await open();
    await add(1);
    await failure(raw('call save()'));
    await failure(add(2));
    expect((await failure(undo())).message).toMatch(/may be stored/);
    expect(await stored()).toEqual([1]);
  });

  test('what a test sets on its connection ends with it', async () => {
    const { session, raw, undo } = await open({}, '<select id="v" resultType="string">select @v</select>');
    await raw("set @v = 'left'");
    await undo();
    expect(await session.selectOne('v')).toBeNull();
  });

  test('so does its temporary table', async () => {
    const { raw, undo } = await open({ dataSource: { url: database.url, pool: { max: 1 } } });
    await raw('create temporary table scratch (n int)');
    await undo();
    expect((await failure(raw('delete from scratch'))).message).toMatch(/exist/);
  });
});

describeOn(['postgresql'], 'a sandbox on PostgreSQL', (database) => {
  test("a function can't write in a read-only transaction, and can after it", async () => {
    await database.run('create sequence counter');
    const next = `<select id="next" resultType="int">select nextval('counter')</select>`;
    const { factory, session } = await connect(database, next);
    await sandbox(factory);
    const readOnly = (work: () => Promise<unknown>) => factory.transaction(work, { readOnly: true });
    expect((await failure(readOnly(() => session.selectOne('next')))).message).toMatch(/read-only/);
    await readOnly(() => runScript(factory, { sql: 'select version()' }));
    expect(await session.selectOne('next')).toBe(1);
  });

  test('a kept write that returns another key is a warning', async () => {
    await database.run('create table ticket (id serial)');
    const issue = `<select id="issue" resultType="int" affectData="true" flushCache="true">
      insert into ticket default values returning id</select>`;
    const { factory, session, warnings } = await connect(database, issue);
    await sandbox(factory);
    const both = () =>
      session.selectOne('issue').then(() => factory.transaction(() => session.selectOne('issue'), NEW));
    await failure(factory.transaction(() => both().then(() => Promise.reject(STOP))));
    expect(warnings).toEqual([expect.stringContaining('new generated keys')]);
  });

  test('a deferred constraint fails the commit', async () => {
    await database.run('create table item (id int unique deferrable initially deferred)');
    const { factory, session } = await connect(database, XML);
    await sandbox(factory);
    await session.insert('add', 1);
    expect((await failure(session.insert('add', 1))).name).toBe('DuplicateKeyError');
    const work = jest.fn(() => session.insert('add', 1));
    expect((await failure(factory.transaction(work))).name).toBe('DuplicateKeyError');
    expect(await work.mock.results[0]!.value).toBe(1);
    expect(await session.selectList('ids')).toEqual([1]);
  });
});

test('it refuses what it could not undo', async () => {
  const { factory } = await load({ dataSource: 'sqlite::memory:', mappers: [mapper(XML)] });
  expect((await failure(sandbox(Promise.resolve(factory) as any))).message).toMatch(/Await it first/);
  await sandbox(factory);
  const connection = new Sqlite();
  const own = factory.openSession({ connection });
  expect((await failure(own.selectList('ids').finally(() => own.close()))).message).toMatch(/connection is your own/);
  connection.close();
  await factory.close();
  expect((await failure(sandbox(factory))).message).toMatch(/closed/);
});
