import { setTimeout as sleep } from 'node:timers/promises';
import {
  DeadlockError,
  LockTimeoutError,
  PoolTimeoutError,
  SessionError,
  Transactional,
  TransactionError,
} from '../../../lib';
import { AUTHORS, useBlog } from '../../support/blog';
import { describeOnAll, describeOnServers } from '../../support/databases';
import { connect, failure } from '../../support/factories';

const fail = () => Promise.reject(new Error('undo'));

function gate() {
  let open!: () => void;
  return { passed: new Promise<void>((resolve) => (open = resolve)), open };
}

describeOnAll('factory.transaction', (database) => {
  const blog = useBlog(database);
  const added = async () => (await blog.names()).slice(3);
  async function setUp() {
    const { factory, session } = await connect(database, AUTHORS);
    return { factory, session, add: (fullName: string) => session.insert('add', { fullName }) };
  }

  test('commits on return, and rolls back on a throw', async () => {
    const { factory, add } = await setUp();
    expect(await factory.transaction(() => add('kept'))).toBe(1);
    await expect(factory.transaction(() => add('lost').then(fail))).rejects.toThrow('undo');
    expect(await added()).toEqual(['kept']);
  });

  test('a joined call that failed dooms the whole, even when it is caught', async () => {
    const { factory, add } = await setUp();
    const outer = factory.transaction(() => add('a').then(() => factory.transaction(fail).catch(() => 'caught')));
    await expect(outer).rejects.toThrow(TransactionError);
    expect(await added()).toEqual([]);
  });

  test('NESTED undoes only its own work, even beside other calls', async () => {
    const { factory, add } = await setUp();
    const nested = (work: () => Promise<unknown>) => factory.transaction(work, { propagation: 'NESTED' });
    await factory.transaction((outer) =>
      Promise.allSettled([
        nested(() =>
          add('lost')
            .then(() => sleep(20))
            .then(fail),
        ),
        add('beside'),
        nested(() => add('Ann')),
        nested(() => outer.insert('add', { fullName: 'kept' })),
      ]),
    );
    expect((await added()).sort()).toEqual(['beside', 'kept']);
  });

  test.each(['REQUIRES_NEW', 'NOT_SUPPORTED'] as const)('%s outlasts the rollback around it', async (propagation) => {
    const { factory, add } = await setUp();
    await failure(
      factory.transaction(() =>
        factory
          .transaction(() => add('kept'), { propagation })
          .then(() => add('lost'))
          .then(fail),
      ),
    );
    expect(await added()).toEqual(['kept']);
  });

  test('MANDATORY, NEVER and SUPPORTS go by what surrounds them', async () => {
    const { factory, add } = await setUp();
    await expect(factory.transaction(() => 1, { propagation: 'MANDATORY' })).rejects.toThrow(TransactionError);
    await expect(factory.transaction(() => factory.transaction(() => 1, { propagation: 'NEVER' }))).rejects.toThrow(
      TransactionError,
    );
    await failure(factory.transaction(() => add('kept').then(fail), { propagation: 'SUPPORTS' }));
    await failure(
      factory.transaction(() => factory.transaction(() => add('lost'), { propagation: 'SUPPORTS' }).then(fail)),
    );
    expect(await added()).toEqual(['kept']);
  });

  test("refuses a write when read-only, another isolation when joining, and the shared session's commit", async () => {
    const { factory, session, add } = await setUp();
    await expect(factory.transaction(() => add('x'), { readOnly: true })).rejects.toMatchObject({
      code: 'BATIS_DATABASE',
    });
    await expect(
      factory.transaction(() => factory.transaction(() => 1, { isolation: 'SERIALIZABLE' })),
    ).rejects.toThrow('isolation');
    await expect(session.commit()).rejects.toThrow(SessionError);
  });

  test('refuses the options of a transaction where none can run', async () => {
    const { factory } = await connect(database, AUTHORS);
    for (const options of [{ isolation: 'SERIALIZABLE' }, { executorType: 'BATCH' }, { retry: true }] as const) {
      const running = factory.transaction(() => 1, { propagation: 'NOT_SUPPORTED', ...options });
      await expect(running).rejects.toThrow('need a transaction');
    }
  });

  test('does not commit half of a joined call that nobody awaited', async () => {
    const { factory, session } = await connect(database, AUTHORS);
    let goOn!: () => void;
    const gate = new Promise<void>((resolve) => (goOn = resolve));
    let joined!: Promise<unknown>;
    const whole = factory.transaction(async () => {
      joined = factory.transaction(async () => {
        await session.insert('add', { fullName: 'first half' });
        await gate;
        await session.insert('add', { fullName: 'second half' });
      });
      await session.selectList('names');
    });
    await expect(whole).rejects.toThrow('half done');
    goOn();
    await expect(joined).rejects.toThrow('has ended');
    expect(await session.selectList('names')).toEqual(['Ann', 'Bob', 'Cy']);
  });

  test('the session that it hands out works anywhere within its own savepoint', async () => {
    const { factory } = await connect(database, AUTHORS);
    const names = await factory.transaction((session) => {
      const outside = () => factory.transaction(() => session.selectList('names'), { propagation: 'NOT_SUPPORTED' });
      return factory.transaction(outside, { propagation: 'NESTED' });
    });
    expect(names).toHaveLength(3);
  });

  test('a call that outlives it fails', async () => {
    const { factory, add } = await setUp();
    const ended = gate();
    const { late } = await factory.transaction(() => ({ late: ended.passed.then(() => add('late')) }));
    ended.open();
    await expect(late).rejects.toThrow('has ended');
    expect(await added()).toEqual([]);
  });

  test("two factories don't share one", async () => {
    const [a, b] = [await setUp(), await setUp()];
    await failure(
      a.factory.transaction(() =>
        b
          .add('kept')
          .then(() => a.add('lost'))
          .then(fail),
      ),
    );
    expect(await added()).toEqual(['kept']);
  });

  test('@Transactional finds the factory on its object, or the only one', async () => {
    const { factory, add } = await setUp();
    class Service {
      constructor(readonly own?: unknown) {}

      @Transactional()
      async register(name: string, fails: boolean) {
        await add(name);
        if (fails) await fail();
      }
    }
    await new Service().register('kept', false);
    await setUp();
    await failure(new Service(factory).register('lost', true));
    await failure(new Service(factory.getMapper('t')).register('lost too', true));
    await expect(new Service().register('unknown', false)).rejects.toThrow('found 2 factories');
    const both = new Service({ ours: factory.getMapper('t'), theirs: (await setUp()).factory.getMapper('t') });
    await expect(both.register('unknown', false)).rejects.toThrow('found 2 factories');
    expect(await added()).toEqual(['kept']);
  });

  test('@Transactional refuses to let the only write of its method commit by itself on another factory', async () => {
    const [{ factory }, reports] = [await setUp(), await setUp()];
    class Service {
      readonly reports = reports.factory;
      readonly repository = { authors: factory.getMapper('t') };

      @Transactional()
      async run(work: () => Promise<unknown>) {
        await work();
      }
    }
    const service = new Service();
    const add = (fullName: string) => service.repository.authors.add!({ fullName });
    await expect(service.run(() => add('lost'))).rejects.toThrow(/mapper of another.*Name one/s);
    await service.run(() => service.repository.authors.names!());
    await service.run(() => factory.transaction(() => add('kept')));
    expect(await added()).toEqual(['kept']);
  });

  test("200 at once on a pool of 5 never see each other's work", async () => {
    const { factory, session } = await connect(
      database,
      `<insert id="mark">insert into post_tag values (#{n}, -1)</insert><update id="settle">delete from post_tag where post_id = #{n} and tag_id = -1</update>
       <select id="marks" resultType="int">select post_id from post_tag where tag_id = -1</select>`,
      { dataSource: { url: database.url, pool: { max: 5 } } },
    );
    const run = async (n: number) => {
      await session.insert('mark', n);
      await sleep(n % 3);
      throw await session.selectList('marks');
    };
    const numbers = Array.from({ length: 200 }, (_, n) => n);
    expect(await Promise.all(numbers.map((n) => failure(factory.transaction(() => run(n)))))).toEqual(
      numbers.map((n) => [n]),
    );
    expect(await session.selectList('marks')).toEqual([]);
  });

  test('an exhausted pool says where the sessions were opened', async () => {
    const { factory, session } = await connect(database, AUTHORS, {
      dataSource: { url: database.url, pool: { max: 1, acquireTimeout: 300 } },
    });
    function forgetfulCaller() {
      return factory.openSession();
    }
    await using held = forgetfulCaller();
    await held.selectList('names');
    const error = await failure(session.selectList('names'));
    expect(error).toBeInstanceOf(PoolTimeoutError);
    expect(error.message).toMatch(/forgetfulCaller.*transactions\.test\.ts/);
  });

  test('factory.close waits for it', async () => {
    const { factory, add } = await setUp();
    const started = gate();
    const running = factory.transaction(() =>
      add('a')
        .then(started.open)
        .then(() => sleep(30))
        .then(() => add('b')),
    );
    await started.passed;
    await Promise.all([factory.close(), running]);
    expect(await added()).toEqual(['a', 'b']);
  });
});

describeOnServers('locks', (database) => {
  useBlog(database);
  const BUMP = `<update id="bump">update author set mentor_id = mentor_id + 10 where id = #{id}</update>
    <update id="impatient">${database.name === 'mysql' ? 'set innodb_lock_wait_timeout = 1' : "set local lock_timeout = '50ms'"}</update>`;

  async function crossOver(retry: boolean) {
    const { factory, session } = await connect(database, BUMP);
    const gates = [gate(), gate()];
    let runs = 0;
    const side = (own: number) => async () => {
      runs++;
      await session.update('bump', own + 1);
      gates[own]!.open();
      await gates[1 - own]!.passed;
      await session.update('bump', 2 - own);
    };
    const outcomes = await Promise.allSettled([0, 1].map((own) => factory.transaction(side(own), { retry })));
    const mentors = (await database.run('select mentor_id from author where id < 3 order by id')).map(
      (row) => row.mentor_id,
    );
    return {
      runs,
      mentors,
      errors: outcomes.flatMap((outcome) => (outcome.status === 'rejected' ? [outcome.reason] : [])),
    };
  }

  test('a deadlock has its own error', async () => {
    expect(await crossOver(false)).toEqual({ runs: 2, mentors: [12, 11], errors: [expect.any(DeadlockError)] });
  });

  test('with retry, its victim runs again', async () => {
    expect(await crossOver(true)).toEqual({ runs: 3, mentors: [22, 21], errors: [] });
  });

  test('a lock wait timeout has its own error, and is not retried', async () => {
    const { factory, session } = await connect(database, BUMP);
    await using holder = factory.openSession();
    await holder.update('bump', 1);
    const waiter = jest.fn(() => session.update('impatient').then(() => session.update('bump', 1)));
    await expect(factory.transaction(waiter, { retry: true })).rejects.toThrow(LockTimeoutError);
    expect(waiter).toHaveBeenCalledTimes(1);
  });

  test.each([
    ['READ_COMMITTED', 'Anne'],
    ['REPEATABLE_READ', 'Ann'],
  ] as const)('%s sees %s', async (isolation, seen) => {
    const { factory, session } = await connect(database, AUTHORS);
    await using reader = factory.openSession({ isolation });
    await reader.selectOne('author', 2);
    await session.update('rename', { id: 1, fullName: 'Anne' });
    expect(await reader.selectOne('author', 1)).toMatchObject({ fullName: seen });
  });
});
