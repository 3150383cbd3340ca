import { describeOn, describeOnAll, type TestDatabase } from '../../support/databases';
import { collect, connect, failure } from '../../support/factories';
import { TcpProxy } from '../../support/tcp-proxy';

const STATEMENTS = `
  <insert id="add">insert into stamp values (#{n})</insert>
  ${['begin', 'commit', 'rollback'].map((sql) => `<update id="${sql}">${sql}</update>`).join('')}
  <update id="opens">begin; insert into stamp values (#{n})</update>`;

function useStamps(database: TestDatabase) {
  beforeEach(() => database.run('drop table if exists stamp', 'create table stamp (n int primary key)'));
  const search = database.name === 'mysql' ? '?allowMultiQueries=true' : '';
  return {
    open: (more = '', url = database.url) => connect(database, STATEMENTS + more, { dataSource: url + search }),
    stored: async () => (await database.run('select n from stamp order by n')).map(({ n }) => n),
  };
}

describeOnAll("a mapper's own BEGIN, COMMIT or ROLLBACK", (database) => {
  const { open, stored } = useStamps(database);

  test('a call of the shared session commits what it leaves open, and says so once', async () => {
    const { session, warnings } = await open();
    await session.update('opens', 1);
    await session.update('opens', 2);
    expect(await stored()).toEqual([1, 2]);
    expect(warnings).toEqual([expect.stringContaining('t.opens left a transaction open')]);
  });

  test('an auto-commit session leaves its transactions to them, and warns of one that is open at its end', async () => {
    const { factory, warnings } = await open();
    const session = factory.openSession({ autoCommit: true });
    for (const [n, ending] of ['commit', 'rollback'].entries()) {
      await session.update('opens', n);
      await session.update(ending);
    }
    expect(warnings).toEqual([]);
    await session.update('begin');
    await session.insert('add', 5);
    await session.close();
    expect(await stored()).toEqual([0]);
    expect(warnings).toEqual([expect.stringContaining('still open after t.begin')]);
  });

  test('a rollback after a COMMIT says what stays stored', async () => {
    const { factory, session, warnings } = await open();
    const work = async () => {
      await session.insert('add', 1);
      await session.update('commit');
      await session.insert('add', 2);
      throw new Error('Undo it.');
    };
    await failure(factory.transaction(work));
    expect(await stored()).toEqual([1]);
    expect(warnings).toEqual(['t.commit committed the work before it, which stays stored.']);
  });

  test('a ROLLBACK within a transaction says what is lost', async () => {
    const { factory, session, warnings } = await open();
    await factory.transaction(async () => {
      await session.insert('add', 1);
      await session.update('rollback');
      await session.insert('add', 2);
    });
    expect(await stored()).toEqual([2]);
    expect(warnings).toEqual([expect.stringContaining('t.rollback rolled back the work before it')]);
  });
});

describeOn(['mysql', 'postgresql'], "a mapper's own transaction", (database) => {
  const { open, stored } = useStamps(database);

  test('does not go on with another connection', async () => {
    const proxy = await TcpProxy.start(database.url);
    try {
      const { factory } = await open('', proxy.url);
      const session = factory.openSession({ autoCommit: true });
      await session.update('opens', 1);
      proxy.cutAll();
      await database.run('select 1');
      expect((await failure(session.update('commit'))).code).toBe('BATIS_CONNECTION_LOST');
      await session.close();
      expect(await stored()).toEqual([]);
    } finally {
      await proxy.close();
    }
  });
});

describeOn(['mysql'], 'a statement that steers the session', (database) => {
  const { open, stored } = useStamps(database);
  const LOCKING = `<update id="lock">lock tables stamp write</update>
    <insert id="two">insert into stamp values (1); insert into stamp values (2)</insert>
    <select id="other" resultType="int">select count(*) from stamp as unlocked</select>`;

  test.each(['set autocommit = 1', 'check table stamp'])('%s is named as having committed', async (sql) => {
    const { factory, session, warnings } = await open(`<update id="it">${sql}</update>`);
    const work = async () => {
      await session.insert('add', 1);
      await session.update('it');
      await session.insert('add', 2);
      throw new Error('Undo it.');
    };
    await failure(factory.transaction(work));
    expect([await stored(), warnings]).toEqual([[1], ['t.it committed the work before it, which stays stored.']]);
  });

  test("a session's table locks outlast a write that needs a transaction, and the shared session warns", async () => {
    const { factory, warnings } = await open(LOCKING);
    await factory.session.update('lock');
    await using session = factory.openSession({ autoCommit: true });
    await session.update('lock');
    await session.insert('two');
    expect((await failure(session.selectOne('other'))).message).toContain('LOCK TABLES');
    expect(warnings).toEqual([expect.stringContaining('The table locks of t.lock end with its call')]);
  });
});

describeOn(['mysql'], 'a procedure', (database) => {
  const { open, stored } = useStamps(database);
  async function withProcedure(body: string) {
    await database.run('drop procedure if exists work', `create procedure work(out done int) begin ${body}; end`);
    const opened = await open(
      `<update id="work" statementType="CALLABLE">{call work(#{done,mode=OUT,jdbcType=INTEGER})}</update>
       <select id="rows" resultType="int">call work(@done)</select>
       <update id="plain">call work(@done)</update>`,
    );
    const amid = (id: string, onError?: () => void) =>
      opened.factory.transaction(async () => {
        await opened.session.insert('add', 1);
        await opened.session.update(id, {}).catch(onError);
        await opened.session.insert('add', 3);
      });
    return { ...opened, amid };
  }

  test('that a cursor reads is held to the same rules', async () => {
    const opening = await withProcedure('start transaction; insert into stamp values (2); select 7');
    expect(await collect(opening.session.selectCursor('rows'))).toEqual([7]);
    const { factory, session } = await withProcedure('rollback; select 7');
    const work = async () => {
      await session.insert('add', 1);
      await failure(collect(session.selectCursor('rows')));
    };
    expect((await failure(factory.transaction(work))).code).toBe('BATIS_TRANSACTION');
    expect(await stored()).toEqual([2]);
  });

  describe.each(['work', 'plain'])('called as %s', (id) => {
    test.each(['set autocommit = 0', 'start transaction'])('has its write stored after %s', async (opening) => {
      const { factory, session, warnings } = await withProcedure(`${opening}; insert into stamp values (2)`);
      await session.update(id, {});
      await session.insert('add', 3);
      await using own = factory.openSession({ autoCommit: true });
      await database.run('delete from stamp where n = 2');
      await own.update(id, {});
      expect(await stored()).toEqual([2, 3]);
      expect(warnings).toEqual([expect.stringContaining('left a transaction open')]);
    });

    test('that fails with its transaction open leaves nothing for a later call to commit', async () => {
      const { factory } = await withProcedure(
        "start transaction; insert into stamp values (2); signal sqlstate '45000'",
      );
      await using session = factory.openSession({ autoCommit: true });
      await failure(session.update(id, {}));
      await session.insert('add', 3);
      expect(await stored()).toEqual([3]);
    });

    test.each([
      'rollback',
      'rollback; insert into stamp values (2)',
      "rollback; insert into stamp values (2); signal sqlstate '45000'",
    ])("fails its caller's transaction by %s", async (body) => {
      const { amid } = await withProcedure(body);
      expect((await failure(amid(id, () => undefined))).code).toBe('BATIS_TRANSACTION');
      expect(await stored()).toEqual([]);
    });

    test.each([
      ['insert into stamp values (2)', [1, 2, 3]],
      ['start transaction; insert into stamp values (2); commit', [1, 2, 3]],
      ['start transaction; insert into stamp values (2); rollback', [1, 3]],
      ['savepoint own; insert into stamp values (2); rollback to own', [1, 3]],
      ['drop table if exists nothing', [1, 3]],
    ])("leaves its caller's writes stored after %s", async (body, expected) => {
      const { amid, warnings } = await withProcedure(body);
      await amid(id);
      expect([await stored(), warnings]).toEqual([expected, []]);
    });

    test('that fails halfway in a transaction says what it leaves there', async () => {
      const { amid } = await withProcedure("insert into stamp values (2); signal sqlstate '45000'");
      const onError = jest.fn();
      await amid(id, onError);
      expect(onError.mock.calls[0][0].message).toContain('stays in the transaction');
      expect(await stored()).toEqual([1, 2, 3]);
    });

    test('that commits is named when its caller rolls back', async () => {
      const { factory, session, warnings } = await withProcedure('commit; insert into stamp values (2)');
      const work = async () => {
        await session.insert('add', 1);
        await session.update(id, {});
        throw new Error('Undo it.');
      };
      await failure(factory.transaction(work));
      expect([await stored(), warnings]).toEqual([[1], [`t.${id} committed the work before it, which stays stored.`]]);
    });
  });
});
