import { setTimeout as sleep } from 'node:timers/promises';
import { AbortError, DuplicateKeyError, PoolTimeoutError, TransactionError, type Plugin } from '../../../lib';
import { AUTHORS, useBlog } from '../../support/blog';
import { describeOn, describeOnAll, describeOnServers } from '../../support/databases';
import { connect, failure, mapper } from '../../support/factories';

const fail = () => Promise.reject(new Error('undo'));
const ignore = () => undefined;
const passOn: Plugin = { update: (_, proceed) => proceed(), query: (_, proceed) => proceed() };

describeOnAll('ordinary JavaScript', (database) => {
  const blog = useBlog(database);
  const added = async () => (await blog.names()).slice(3);
  async function setUp(more = '', options = {}) {
    const loaded = await connect(database, AUTHORS + more, options);
    return { ...loaded, add: (fullName: string) => loaded.session.insert('add', { fullName }) };
  }

  test.each([[[]], [[passOn]]])('a call takes its values when it is made, with the plugins %j', async (plugins) => {
    const among = `<select id="among" resultType="int">select id from author where id in
      <foreach collection="ids" item="id" open="(" separator="," close=")">#{id}</foreach></select>`;
    const { factory, session } = await setUp(among, { plugins });
    const [author, ids] = [{ fullName: 'first' } as any, [1]];
    const results = await factory.transaction(() => {
      const calls = [session.selectList('names'), session.insert('add', author), session.selectList('among', { ids })];
      author.fullName = 'changed';
      ids.push(2);
      return Promise.all(calls);
    });
    expect(results[2]).toEqual([1]);
    expect(author).toEqual({ fullName: 'changed', id: 4 });
    expect(await added()).toEqual(['first']);
  });

  test('a Date and a Buffer are taken too', async () => {
    const bytes = database.pick({ sqlite: 'blob', mysql: 'blob', postgresql: 'bytea' });
    await database.run(`create table kept (at timestamp null, body ${bytes})`);
    const { factory, session } = await setUp(`<insert id="keep">insert into kept values (#{at}, #{body})</insert>
      <resultMap id="m" type="K"><result property="at" column="at" javaType="date"/></resultMap>
      <select id="kept" resultMap="m">select * from kept</select>`);
    const row = { at: new Date(2024, 1, 29), body: Buffer.from('ab') };
    await factory.transaction(() => {
      const calls = [session.selectList('names'), session.insert('keep', row)];
      row.at.setFullYear(2000);
      row.body.fill(0);
      return Promise.all(calls);
    });
    expect(await session.selectOne('kept')).toEqual({ at: new Date(2024, 1, 29), body: Buffer.from('ab') });
  });

  test('forEach(async …) stores all of its steps, or none', async () => {
    const { factory, add } = await setUp();
    const run = (...pairs: string[][]) =>
      factory.transaction(() =>
        pairs.forEach(
          ([one, two]) =>
            void add(one!)
              .then(() => add(two!))
              .catch(ignore),
        ),
      );
    await run(['a', 'b'], ['c', 'd']);
    await expect(run(['e', 'f'], ['g', 'Ann'])).rejects.toThrow(TransactionError);
    expect((await added()).sort()).toEqual(['a', 'b', 'c', 'd']);
  });

  test('the loser of Promise.race is waited for, and its failure undoes all', async () => {
    const { factory, add } = await setUp();
    const error = await failure(factory.transaction(() => Promise.race([add('a'), add('Ann')])));
    expect(error.cause).toBeInstanceOf(DuplicateKeyError);
    expect(await added()).toEqual([]);
  });

  test('one forgotten write commits, and so does a step that follows it after a pause', async () => {
    const { factory, add } = await setUp();
    await factory.transaction(() => void add('a'));
    const twoSteps = () => add('b').then(() => sleep(20).then(() => add('c')));
    await factory.transaction(() => void twoSteps());
    expect(await added()).toEqual(['a', 'b', 'c']);
  });

  test('a forgotten result handler that fails half way undoes all', async () => {
    const { factory, session, add } = await setUp();
    const copy = (name: string) => (name === 'Bob' ? fail() : add(`${name} 2`));
    const error = await failure(factory.transaction(() => void session.select('names', null, copy).catch(ignore)));
    expect(error.cause.message).toBe('undo');
    expect(await added()).toEqual([]);
  });

  test("the rest of work that a session rolled back does not reach the session's next commit", async () => {
    const { factory } = await setUp();
    await using own = factory.openSession();
    const add = (fullName: string) => own.insert('add', { fullName });
    const transfer = add('debit').then(() => add('credit'));
    await failure(Promise.all([transfer, fail()]));
    await own.rollback();
    await expect(transfer).rejects.toThrow(TransactionError);
    await add('next');
    await own.commit();
    expect(await added()).toEqual(['next']);
  });

  test('a query object that runs when it is awaited runs in the transaction that returned it', async () => {
    const { factory, add } = await setUp();
    const lazily = { then: (...ends: any[]) => add('a').then(fail).then(ends[0], ends[1]) };
    await expect(factory.transaction(() => lazily as any)).rejects.toThrow('undo');
    expect(await added()).toEqual([]);
  });

  test('a forgotten function that is refused undoes the transaction', async () => {
    const { factory, add } = await setUp();
    const refused = () => factory.transaction(() => add('b'), { propagation: 'NEVER' }).catch(ignore);
    await expect(factory.transaction(() => add('a').then(() => void refused()))).rejects.toThrow(/nobody had awaited/);
    await factory.transaction(() => add('c').then(refused));
    expect(await added()).toEqual(['c']);
  });

  test("a setter that refuses the key on the caller's own object does not fail a stored write", async () => {
    const { session, warnings } = await setUp('', { plugins: [passOn] });
    class Author {
      #id = 0;
      fullName = 'a';
      get id() {
        return this.#id;
      }
      set id(id) {
        if (this.#id !== 0) throw new Error('It has an id.');
        this.#id = id;
      }
    }
    const author = new Author();
    const adding = session.insert('add', author);
    author.id = 99;
    expect(await adding).toBe(1);
    expect(warnings).toEqual([expect.stringMatching(/is stored.*It has an id/s)]);
  });

  test('an object that has no true copy is refused if it changes while its call waits', async () => {
    const { factory, session } = await setUp('', { plugins: [passOn] });
    class Draft {
      #name = 'first';
      id?: number;
      get fullName() {
        return this.#name;
      }
      rename(name: string) {
        this.#name = name;
      }
    }
    const draft = new Draft();
    const watched = new Proxy({ fullName: 'second' }, {});
    const addBusily = (author: object, change: () => void) =>
      factory.transaction(() => {
        const calls = [session.selectList('names'), session.insert('add', author)];
        change();
        return Promise.all(calls);
      });
    await expect(addBusily(draft, () => draft.rename('changed'))).rejects.toThrow(/"fullName".*changed/);
    await expect(addBusily(watched, () => (watched.fullName = 'third'))).rejects.toThrow(/"fullName".*changed/);
    for (const author of [draft, watched]) await addBusily(author, ignore);
    expect(await added()).toEqual(['changed', 'third']);
  });

  test('a function with no transaction makes no more calls once its timeout has passed', async () => {
    const { factory, add } = await setUp();
    let late!: Promise<unknown>;
    const work = () => (late = sleep(80).then(() => add('late')));
    await expect(factory.transaction(work, { propagation: 'SUPPORTS', timeout: 0.02 })).rejects.toThrow(/timeout/);
    await expect(late).rejects.toThrow(/timeout/);
    expect(await added()).toEqual([]);
  });

  test('a NESTED function ends with the one around it', async () => {
    const { factory, add } = await setUp();
    let inner!: Promise<unknown>;
    const slowly = () => add('a').then(() => sleep(30).then(() => add('b')));
    const outer = () => (
      (inner = failure(factory.transaction(slowly, { propagation: 'NESTED' }))),
      sleep(10).then(fail)
    );
    await failure(factory.transaction(outer));
    expect(await inner).toBeInstanceOf(TransactionError);
    expect(await added()).toEqual([]);
  });

  test('an object that can take no key is refused before its row is stored', async () => {
    const { session } = await setUp();
    await expect(session.insert('add', Object.freeze({ fullName: 'a' }))).rejects.toThrow(/"id"/);
    expect(await added()).toEqual([]);
  });

  test('a key that fails to be selected afterwards takes its row along', async () => {
    const { session } = await setUp(`<insert id="keyed">insert into author (full_name) values ('a')
      <selectKey keyProperty="id" order="AFTER" resultType="int">select id from nowhere</selectKey></insert>`);
    await failure(session.insert('keyed', {}));
    expect(await added()).toEqual([]);
  });

  test('a hook that fails after a write is a warning outside a transaction, and undoes all inside one', async () => {
    const plugins: Plugin[] = [{ update: (_, proceed) => proceed().then(fail) }];
    const { factory, add, warnings } = await setUp('', { plugins });
    expect(await add('kept')).toBe(1);
    expect(warnings).toEqual([expect.stringMatching(/t.add is stored.*undo/)]);
    await expect(factory.transaction(() => add('lost').catch(ignore))).rejects.toThrow(TransactionError);
    expect(await added()).toEqual(['kept']);
  });

  test('several statements in one text are stored together or not at all', async () => {
    const dataSource = database.name === 'mysql' ? `${database.url}?allowMultiQueries=true` : database.url;
    const two = "insert into author (full_name) values ('a'); insert into author (full_name) values (#{name})";
    const { session } = await setUp(`<insert id="two">${two}</insert>`, { dataSource });
    await expect(session.insert('two', { name: 'Ann' })).rejects.toThrow(DuplicateKeyError);
    await session.insert('two', { name: 'b' });
    expect(await added()).toEqual(['a', 'b']);
  });

  test('hooks that use the session need no second connection', async () => {
    const seen: unknown[] = [];
    const audit: Plugin = {
      update: async (_, proceed) => [await proceed(), seen.push(await session.selectList('names'))][0]!,
    };
    const { session, add } = await setUp('', { plugins: [audit], dataSource: { url: database.url, pool: { max: 1 } } });
    await Promise.all([add('a'), add('b')]);
    expect(seen).toHaveLength(2);
  });

  test('afterCommit runs after the commit, and never for work that was undone', async () => {
    const { factory, session, add, warnings } = await setUp();
    const ran: unknown[] = [];
    const note = (what: string) =>
      factory.afterCommit(async () => ran.push([what, (await session.selectList('names')).length]));
    await factory.transaction(async () => {
      note('outer');
      factory.afterCommit(fail);
      await factory.transaction(() => (note('undone'), fail()), { propagation: 'NESTED' }).catch(ignore);
      await factory.transaction(() => (note('joined'), add('a')));
      expect(ran).toEqual([]);
    });
    await failure(factory.transaction(() => (note('rolled back'), fail())));
    expect(ran).toEqual([
      ['outer', 4],
      ['joined', 4],
    ]);
    expect(warnings).toEqual([expect.stringMatching(/is committed.*undo/)]);
  });

  test('a timeout rolls back a function that never ends', async () => {
    const { factory, add } = await setUp();
    const stuck = factory.transaction(() => add('a').then(() => new Promise(ignore)), { timeout: 0.2 });
    await expect(stuck).rejects.toThrow(/timeout of 0.2 s/);
    expect(await added()).toEqual([]);
  });

  test('a batch joins a plain transaction, and has run when its function returns', async () => {
    const { factory, session } = await setUp();
    const authors: any[] = [{ fullName: 'a' }, { fullName: 'b' }];
    const batch = () => Promise.all(authors.map((author) => session.insert('add', author)));
    const work = async () => {
      await factory.transaction(batch, { executorType: 'BATCH' });
      expect(authors.map(({ id }) => id)).toEqual([4, 5]);
      expect(await session.update('rename', { id: 4, fullName: 'c' })).toBe(1);
      await fail();
    };
    await expect(factory.transaction(work)).rejects.toThrow('undo');
    expect(await added()).toEqual([]);
  });
});

describeOn(['mysql'], 'a statement that commits by itself', (database) => {
  const blog = useBlog(database);
  const WIPE = '<update id="wipe">truncate table post_tag</update>';

  test('is named in a warning when the transaction around it is rolled back', async () => {
    const { factory, session, warnings } = await connect(database, AUTHORS + WIPE);
    const work = (fullName: string) => session.insert('add', { fullName }).then(() => session.update('wipe'));
    await factory.transaction(() => work('a'));
    expect(warnings).toEqual([]);
    await failure(factory.transaction(() => work('b').then(fail)));
    expect(warnings).toEqual([expect.stringMatching(/committed.*stays stored/s)]);
    expect((await blog.names()).slice(3)).toEqual(['a', 'b']);
  });

  test('clears the cache of the writes that it commits', async () => {
    const other = mapper(WIPE, 'other');
    const { factory, session } = await connect(database, `<cache/>${AUTHORS}`, { mappers: [other] });
    expect(await session.selectList('names')).toHaveLength(3);
    const work = () => session.insert('add', { fullName: 'a' }).then(() => session.update('wipe'));
    await failure(factory.transaction(() => work().then(fail)));
    expect(await session.selectList('names')).toHaveLength(4);
  });

  test('leaves a NESTED function no way to go on after a failure', async () => {
    const { factory, session } = await connect(database, AUTHORS + WIPE);
    const part = () => session.update('wipe').then(() => session.insert('add', { fullName: 'Ann' }));
    const partly = () => session.insert('add', { fullName: 'a' }).then(part);
    const work = () => factory.transaction(partly, { propagation: 'NESTED' }).catch(ignore);
    await expect(factory.transaction(work)).rejects.toThrow(/savepoint could not be restored/);
  });
});

describeOn(['postgresql'], 'a function that writes, called by a plain select', (database) => {
  beforeAll(() =>
    database.run(
      'create table paid (id int)',
      "create function pay() returns setof int as 'insert into paid values (1), (2) returning id' language sql",
    ),
  );

  test("outdates what its session's own cache holds", async () => {
    const { factory, session } = await connect(
      database,
      `<select id="pay" resultType="int">select pay()</select>
       <select id="count" resultType="int">select count(*) from paid</select>`,
    );
    await factory.transaction(async () => {
      const before = await session.selectOne<number>('count');
      await session.selectList('pay');
      expect(await session.selectOne('count')).toBe(before! + 2);
    });
  });

  test('may be stored when its rows are refused, and the error says so', async () => {
    const { session } = await connect(database, '<select id="pay" resultType="int">select pay()</select>');
    await expect(session.selectOne('pay')).rejects.toThrow(/found 2 rows.*whatever it wrote is stored/s);
  });
});

describeOnServers('connections', (database) => {
  useBlog(database);
  const pause = database.pick({ sqlite: '', mysql: 'sleep', postgresql: 'pg_sleep' });
  const statements = `${AUTHORS}<select id="pause" resultType="string">select ${pause}(30)</select>
    <select id="connection" resultType="int" flushCache="true">select ${database.name === 'mysql' ? 'connection_id' : 'pg_backend_pid'}()</select>`;

  test.each(['SUPPORTS', 'NOT_SUPPORTED', 'NEVER'] as const)('%s keeps one', async (propagation) => {
    const { factory, session } = await connect(database, statements);
    const threeAtOnce = () => Promise.all([1, 2, 3].map(() => session.selectOne('connection')));
    const opened = [1, 2, 3].map(() => factory.openSession());
    await Promise.all(opened.map((each) => each.selectOne('connection')));
    await Promise.all(opened.map((each) => each.close()));
    expect(new Set(await factory.transaction(threeAtOnce, { propagation })).size).toBe(1);
    expect(new Set(await threeAtOnce()).size).toBe(3);
  });

  test('a transaction that needs a second one from a pool of one is refused, long before the pool would time out', async () => {
    const { factory, session } = await connect(database, statements, {
      dataSource: { url: database.url, pool: { max: 1, acquireTimeout: 600_000 } },
    });
    const read = () => session.selectList('names');
    const work = () => read().then(() => factory.transaction(read, { propagation: 'REQUIRES_NEW' }));
    await expect(factory.transaction(work)).rejects.toThrow(PoolTimeoutError);
  });

  test("a transaction's timeout stops its running statement", async () => {
    const { factory, session } = await connect(database, statements);
    let stopped!: Promise<unknown>;
    const work = () => (stopped = failure(session.selectOne('pause'))).then(() => sleep(1));
    await expect(factory.transaction(work, { timeout: 0.3 })).rejects.toThrow(/timeout of 0.3 s/);
    expect(await stopped).toBeInstanceOf(AbortError);
  });
});
