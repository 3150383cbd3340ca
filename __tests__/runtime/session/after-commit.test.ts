import { DeadlockError, paginate, paging, TransactionError, type FactoryOptions, type Plugin } from '../../../lib';
import { describeOnAll, describeOnServers, type TestDatabase } from '../../support/databases';
import { connect, failure } from '../../support/factories';

const SQL = `
  <insert id="add">insert into event (kind) values (#{kind})</insert>
  <insert id="addThenFail">
    insert into event (kind) values (#{kind})
    <selectKey keyProperty="id" order="AFTER" resultType="int">select id from missing</selectKey>
  </insert>
  <update id="undo">rollback</update>
  <select id="kinds" resultType="string">select kind from event order by kind</select>`;

const NO = new Error('Not today.');
const refuse = () => Promise.reject(NO);

function gate() {
  let open!: () => void;
  return { opened: new Promise<void>((resolve) => (open = resolve)), open };
}

function useEvents(database: TestDatabase) {
  beforeAll(() => database.run('create table event (kind varchar(20) unique)'));
  beforeEach(() => database.run('delete from event'));
  const kinds = async () => (await database.run('select kind from event order by kind')).map(({ kind }) => kind);
  const setUp = async (options: FactoryOptions = {}) => {
    const made = await connect(database, SQL, options);
    return { ...made, add: (kind: string) => made.session.insert('add', kind) };
  };
  /** Its plugin notes what another connection sees as each write is announced. */
  const announcing = async (hook: 'update' | 'execute') => {
    const seen: string[][] = [];
    const plugin: Plugin = {
      [hook](call: any, proceed: any) {
        if (call.statement.kind === 'insert') made.factory.afterCommit(async () => seen.push(await kinds()));
        return proceed();
      },
    };
    const made = await setUp({ plugins: [plugin] });
    return { ...made, seen };
  };
  return { kinds, setUp, announcing };
}

describeOnAll('afterCommit', (database) => {
  const { kinds, setUp, announcing } = useEvents(database);

  test.each(['update', 'execute'] as const)("in an %s hook waits for an own session's commit", async (hook) => {
    const { factory, seen } = await announcing(hook);
    const own = factory.openSession();
    await own.insert('add', 'undone');
    await own.rollback();
    await own.insert('add', 'kept');
    expect(seen).toEqual([]);
    await own.commit();
    expect(seen).toEqual([['kept']]);
    await own.insert('add', 'closed');
    await own.close();
    expect(seen).toEqual([['kept']]);
  });

  test("in a hook follows its own session, not the transaction that the session's code is in", async () => {
    const { factory, seen } = await announcing('update');
    const work = async () => {
      await using own = factory.openSession();
      await own.insert('add', 'kept');
      await own.commit();
      await refuse();
    };
    await failure(factory.transaction(work));
    expect(seen).toEqual([['kept']]);
  });

  test.each(['update', 'execute'] as const)('in an %s hook waits for a call that commits by itself', async (hook) => {
    const { session, add, seen } = await announcing(hook);
    await add('first');
    expect(seen).toEqual([['first']]);
    await failure(add('first'));
    await failure(session.insert('addThenFail', { kind: 'undone' }));
    expect(seen).toEqual([['first']]);
  });

  test('in a hook waits for the batch of a session that commits by itself', async () => {
    const { factory, seen } = await announcing('update');
    const own = factory.openSession({ autoCommit: true, executorType: 'BATCH' });
    await own.insert('add', 'dropped');
    await own.rollback();
    await own.insert('add', 'a');
    expect(seen).toEqual([]);
    await own.flushStatements();
    await own.insert('add', 'b');
    await own.close();
    expect(seen).toEqual([['a'], ['a', 'b']]);
  });

  test("in a hook can write though its session holds the pool's only connection", async () => {
    let noted: Promise<unknown> | undefined;
    const plugin: Plugin = {
      update({ parameter }, proceed) {
        if (parameter === 'sale') factory.afterCommit(() => (noted = add('notice')));
        return proceed();
      },
    };
    const { factory, add } = await setUp({ plugins: [plugin], dataSource: { url: database.url, pool: { max: 1 } } });
    const own = factory.openSession();
    await own.insert('add', 'sale');
    await own.commit();
    await own.close();
    await noted;
    expect(await kinds()).toEqual(['notice', 'sale']);
  });

  test('runs once, for the attempt that commits, and not for a NESTED function that was undone', async () => {
    const { factory, add } = await setUp();
    const ran: string[] = [];
    let attempts = 0;
    const work = async () => {
      const attempt = ++attempts;
      await add('a');
      factory.afterCommit(() => ran.push(`attempt ${attempt}`));
      const part = (name: string, end: () => unknown) =>
        factory.transaction(() => (factory.afterCommit(() => ran.push(name)), end()), { propagation: 'NESTED' });
      await failure(part('undone', refuse));
      await part('kept', () => add('b'));
      if (attempt === 1) throw new DeadlockError('Chosen as the victim.');
    };
    await factory.transaction(work, { retry: true });
    expect(ran).toEqual(['attempt 2', 'kept']);
  });

  test("does not run for work that a mapper's ROLLBACK has undone", async () => {
    const { factory, session, add } = await setUp();
    const ran: string[] = [];
    const note = (kind: string) => add(kind).then(() => factory.afterCommit(() => ran.push(kind)));
    await factory.transaction(async () => {
      await note('undone');
      await session.update('undo');
      await note('kept');
    });
    expect([ran, await kinds()]).toEqual([['kept'], ['kept']]);
  });

  test('does not take the page of the select that follows its transaction', async () => {
    const { factory, session, add } = await setUp({ plugins: [paging()] });
    let all: unknown;
    const work = async () => {
      await Promise.all(['a', 'b'].map(add));
      factory.afterCommit(async () => (all = await session.selectList('kinds')));
    };
    const read = () => factory.transaction(work).then(() => session.selectList('kinds'));
    expect((await paginate({ pageNum: 1, pageSize: 1 }, read)).list).toEqual(['a']);
    expect(all).toEqual(['a', 'b']);
  });

  test('is waited for by close(), which lets nothing else begin', async () => {
    const { factory, add } = await setUp();
    const [begun, closing, announced] = [gate(), gate(), gate()];
    const idle = failure(factory.transaction(() => closing.opened.then(() => add('never'))));
    const running = factory.transaction(async () => {
      await add('refund');
      begun.open();
      await closing.opened;
      factory.afterCommit(async () => {
        await announced.opened;
        await factory.transaction(() => add('notice'));
      });
    });
    await begun.opened;
    const closed = factory.close();
    closing.open();
    expect((await idle).message).toMatch('closed');
    await expect(add('new')).rejects.toThrow('The factory is closed.');
    announced.open();
    await closed;
    expect(await kinds()).toEqual(['notice', 'refund']);
    await running;
  });

  test('may close the factory itself', async () => {
    const { factory, add, warnings } = await setUp({ dataSource: { url: database.url, pool: { closeTimeout: 0 } } });
    await factory.transaction(() => add('last').then(() => factory.afterCommit(() => factory.close())));
    expect(warnings).toEqual([]);
  });

  test('that never ends holds close() up no longer than closeTimeout', async () => {
    const { factory, add } = await setUp({ dataSource: { url: database.url, pool: { closeTimeout: 50 } } });
    const [begun, end] = [gate(), gate()];
    const late = () => (begun.open(), end.opened.then(() => add('late')));
    const running = factory.transaction(() => add('a').then(() => factory.afterCommit(late)));
    await begun.opened;
    await factory.close();
    end.open();
    await running;
    expect(await kinds()).toEqual(['a']);
  });
});

describeOnServers('afterCommit within another transaction', (database) => {
  const { kinds, setUp } = useEvents(database);

  test.each(['REQUIRES_NEW', 'NOT_SUPPORTED'] as const)('stays out of it under %s', async (propagation) => {
    const { factory, add } = await setUp();
    let stored: Promise<unknown> | undefined;
    const pay = async () => {
      await add('payment');
      factory.afterCommit(() => (stored = factory.transaction(() => add('receipt'))));
    };
    const order = async () => {
      await add('order');
      await factory.transaction(pay, { propagation });
      await stored;
      await refuse();
    };
    await expect(factory.transaction(order)).rejects.toBe(NO);
    expect(await kinds()).toEqual(['payment', 'receipt']);
  });

  test('keeps its data source, and stays out of the transactions of the others and of other factories', async () => {
    const { factory, add, warnings } = await setUp({ dataSources: { other: database.url } });
    const second = await setUp();
    const pay = async () => {
      await add('payment');
      factory.afterCommit(() => Promise.all([add('receipt'), second.add('copy')]));
    };
    const order = async () => {
      await add('order');
      await factory.using('other', () => factory.transaction(pay, { propagation: 'REQUIRES_NEW' }));
      await refuse();
    };
    await expect(second.factory.transaction(() => factory.transaction(order))).rejects.toBe(NO);
    expect([await kinds(), warnings]).toEqual([['copy', 'payment', 'receipt'], []]);
  });
});

describeOnAll('a call that comes too late for its transaction', (database) => {
  const { kinds, setUp } = useEvents(database);
  const LATE = expect.stringContaining('too late for its transaction, which is committed without it');

  test('is refused with a warning, by whichever way it comes', async () => {
    const { factory, session, add, warnings } = await setUp();
    const { opened, open } = gate();
    let late: Promise<any>[] = [];
    await factory.transaction(async (given) => {
      await add('stored');
      const cursor = session.selectCursor('kinds');
      late = [
        () => add('lost'),
        () => given.insert('add', 'lost'),
        () => factory.transaction(() => add('lost')),
        () => factory.afterCommit(() => add('lost')),
        () => cursor.next(),
      ].map((call) => failure(opened.then(call as any)));
    });
    open();
    for (const error of await Promise.all(late)) expect(error).toBeInstanceOf(TransactionError);
    expect(warnings).toEqual(late.map(() => LATE));
    expect(warnings[0]).toContain('after-commit.test.ts');
    expect(await kinds()).toEqual(['stored']);
  });

  test('is warned of at the commit if only its NESTED function had ended', async () => {
    const { factory, add, warnings } = await setUp();
    await factory.transaction(async () => {
      const { opened, open } = gate();
      let late: Promise<unknown> | undefined;
      await factory.transaction(() => void (late = opened.then(() => add('lost'))), { propagation: 'NESTED' });
      open();
      await failure(late!);
      expect(warnings).toEqual([]);
    });
    expect(warnings).toEqual([LATE]);
  });

  test('is warned of on an own session that has committed and closed', async () => {
    const { factory, warnings } = await setUp();
    const own = factory.openSession();
    await own.insert('add', 'stored');
    await own.commit();
    await own.close();
    await failure(own.insert('add', 'lost'));
    expect(warnings).toEqual([LATE]);
  });

  test('gives no warning after a rollback, nor where it asks for no part in the transaction', async () => {
    const { factory, add, warnings } = await setUp();
    const { opened, open } = gate();
    const late: Promise<unknown>[] = [];
    await failure(factory.transaction(() => (late.push(failure(opened.then(() => add('lost')))), refuse())));
    await factory.transaction(() => {
      late.push(opened.then(() => factory.transaction(() => add('own'), { propagation: 'REQUIRES_NEW' })));
      factory.afterCommit(() => void late.push(opened.then(() => add('after'))));
    });
    open();
    await Promise.all(late);
    expect([await kinds(), warnings]).toEqual([['after', 'own'], []]);
  });
});
