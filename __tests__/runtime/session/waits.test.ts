import { AbortError, TransactionError, type Cache, type FactoryOptions, type Plugin } from '../../../lib';
import { describeOnAll, describeOnEach, describeOnServers, type TestDatabase } from '../../support/databases';
import { connect, failure } from '../../support/factories';
import { gate, until } from '../cache/harness';

const STATEMENTS = `
  <select id="stock" resultType="int">select stock from shelf where id = 1</select>
  <select id="all" resultType="map">select id from shelf order by id</select>
  <select id="touch" resultType="int" useCache="false">select 1</select>
  <update id="restock">update shelf set stock = #{stock} where id = 1</update>`;
const BLOCKING = `<cache blocking="true"><property name="blockingTimeout" value="600000"/></cache>${STATEMENTS}`;
const never = <T>() => new Promise<T>(() => {});

function useShelf(database: TestDatabase) {
  beforeAll(() => database.run('create table shelf (id int primary key, stock int)'));
  beforeEach(() => database.run('delete from shelf', 'insert into shelf values (1, 10), (2, 20), (3, 30)'));
  return async () => (await database.run('select stock from shelf where id = 1'))[0].stock;
}

/** A store whose methods each wait, before they act, while `held` names them. */
class SlowStore implements Cache {
  readonly entries = new Map<string, string>();
  readonly held = new Set<string>();
  readonly waiting: (() => void)[] = [];
  get = (key: string) => this.#act('get', () => this.entries.get(key));
  set = (key: string, value: string) => this.#act('set', () => this.entries.set(key, value));
  clear = () => this.#act('clear', () => this.entries.clear());
  beforeCommit = () => this.#act('beforeCommit', () => undefined);
  close = () => this.#act('close', () => undefined);

  wake() {
    this.held.clear();
    for (const wake of this.waiting.splice(0)) wake();
  }

  async #act<T>(method: string, act: () => T) {
    if (this.held.has(method)) await new Promise<void>((resolve) => this.waiting.push(resolve));
    return act();
  }
}

describeOnAll('a cache store that does not answer', (database) => {
  const stored = useShelf(database);
  let store: SlowStore;
  afterEach(() => store.wake());

  async function open(storeTimeout: number) {
    store = new SlowStore();
    const cache = `<cache type="Slow"><property name="storeTimeout" value="${storeTimeout}"/></cache>`;
    const opened = await connect(database, cache + STATEMENTS, { caches: { Slow: () => store } });
    await until(async () => (await opened.session.selectOne('stock'), store.entries.size > 0));
    /** Makes the call, and aborts it once it waits for `method`. */
    const abortIn = async (method: string, call: (options: { signal: AbortSignal }) => Promise<unknown>) => {
      const request = new AbortController();
      store.held.add(method);
      const outcome = call({ signal: request.signal }).catch((error) => error);
      await until(() => store.waiting.length > 0);
      request.abort();
      return outcome;
    };
    return { ...opened, abortIn };
  }

  test('holds a read until its signal fires, or its timeout sends it to the database', async () => {
    const { session, abortIn } = await open(0);
    expect(await abortIn('get', (options) => session.selectOne('stock', null, options))).toBeInstanceOf(AbortError);
    await database.run('update shelf set stock = 11');
    expect(await session.selectOne('stock', null, { timeout: 1 })).toBe(11);
    store.wake();
  });

  test('stores no write that is aborted before its commit, and reports one that is aborted after it', async () => {
    const { session, abortIn } = await open(0);
    const restock = (stock: number) => (options: object) => session.update('restock', { stock }, options);
    expect(await abortIn('beforeCommit', restock(11))).toBeInstanceOf(AbortError);
    expect(await stored()).toBe(10);
    store.wake();
    await until(() => store.entries.size === 0);
    await until(async () => (await session.selectOne('stock'), store.entries.size > 0));
    expect(await abortIn('clear', restock(12))).toBe(1);
    expect([await stored(), await session.selectOne('stock')]).toEqual([12, 12]);
    store.wake();
  });

  test("keeps no connection past a transaction's timeout", async () => {
    const { factory, session } = await open(0);
    store.held.add('beforeCommit');
    const writing = factory.transaction(() => session.update('restock', { stock: 11 }), { timeout: 0.2 });
    await expect(writing).rejects.toThrow(TransactionError);
    await until(() => factory.poolStatistics()[0].used === 0);
    expect(await stored()).toBe(10);
    store.wake();
  });

  test('fails no commit, serves no stale row, and is used again once it answers', async () => {
    const { factory, session, warnings, sent } = await open(30);
    store.held.add('beforeCommit').add('clear');
    expect(await factory.transaction(() => session.update('restock', { stock: 11 }))).toBe(1);
    expect(await session.selectOne('stock')).toBe(11);
    expect(warnings).toContainEqual(expect.stringMatching(/clear\(\) failed.*no answer within 30 ms/));
    store.wake();
    await until(async () => (sent.splice(0), expect(await session.selectOne('stock')).toBe(11), sent.length === 0));
  });

  test('does not serve a result that it stores only after the clear', async () => {
    const { session } = await open(30);
    store.entries.clear();
    store.held.add('set');
    await session.selectOne('stock');
    await session.update('restock', { stock: 11 });
    expect(await session.selectOne('stock')).toBe(11);
    store.wake();
    for (let reads = 0; reads < 3; reads++) expect(await session.selectOne('stock')).toBe(11);
  });

  test('lets the factory close', async () => {
    const { factory, warnings } = await open(30);
    store.held.add('close');
    await factory.close();
    expect(warnings).toEqual([expect.stringContaining('close() failed')]);
  });
});

describeOnAll('a key of a blocking cache', (database) => {
  useShelf(database);

  test("holds a read until its signal, its timeout, its transaction's timeout or the factory's end", async () => {
    const dataSource = { url: database.url, pool: { closeTimeout: 10 } };
    const { factory, session } = await connect(database, BLOCKING, { dataSource });
    const [holder, other] = [factory.openSession(), factory.openSession()];
    await holder.selectOne('stock');
    await expect(session.selectOne('stock', null, { signal: AbortSignal.timeout(20) })).rejects.toThrow(AbortError);
    await expect(factory.transaction(() => session.selectOne('stock'), { timeout: 0.05 })).rejects.toThrow('timeout');
    expect(await other.selectOne('stock', null, { timeout: 1 })).toBe(10);
    const waiting = failure(session.selectOne('stock'));
    await factory.close();
    expect((await waiting).message).toMatch('factory was closed');
  });

  test('is not waited for by a transaction inside the one that holds it', async () => {
    const { factory, session } = await connect(database, BLOCKING);
    const inner = () => factory.transaction(() => session.selectOne('stock'), { propagation: 'REQUIRES_NEW' });
    expect(await factory.transaction(() => session.selectOne('stock').then(inner))).toBe(10);
  });

  test('is not waited for with the connection that its holder needs', async () => {
    const { factory, session } = await connect(database, BLOCKING, {
      dataSource: { url: database.url, pool: { max: 1 } },
    });
    const begun = gate();
    const first = begun.opened.then(() => session.selectOne('stock'));
    const second = factory.transaction(async () => {
      await session.selectOne('touch');
      begun.open();
      await until(() => factory.poolStatistics()[0].waiting === 1);
      return session.selectOne('stock');
    });
    expect(await Promise.all([first, second])).toEqual([10, 10]);
  });
});

describeOnEach(['sqlite'], 'a list that a cache gave', (database) => {
  useShelf(database);
  const ALL = [{ id: 1 }, { id: 2 }, { id: 3 }];

  test('can be changed with no effect on other callers, though its objects are shared', async () => {
    const { factory, session, sent } = await connect(database, `<cache readOnly="true"/>${STATEMENTS}`);
    const [first] = await factory.transaction(async () => (await session.selectList('all')).splice(0));
    (await session.selectList('all')).reverse().pop();
    const last = await session.selectList('all');
    expect([last, sent.length]).toEqual([ALL, 1]);
    expect(last[0]).toBe(first);
  });

  test('is not the list that a nested select or the local cache gives', async () => {
    const rack = `<resultMap id="rack" type="map"><collection property="shelves" column="id" select="all" javaType="list"/></resultMap>
      <select id="rack" resultMap="rack">select 1 as id</select>`;
    const { factory, sent } = await connect(database, rack + STATEMENTS);
    await using session = factory.openSession();
    (await session.selectOne<any>('rack')).shelves.pop();
    (await session.selectList('all')).pop();
    expect([await session.selectList('all'), sent.length]).toEqual([ALL, 2]);
  });
});

describeOnEach(['sqlite'], "a plugin's hook that never ends", (database) => {
  const stored = useShelf(database);
  const open = (plugin: Plugin, options: FactoryOptions = {}) =>
    connect(database, STATEMENTS, { plugins: [plugin], ...options });

  test('is left when the signal fires, or the factory closes', async () => {
    const { factory, session } = await open({ prepare: never });
    await expect(session.selectOne('stock', null, { signal: AbortSignal.timeout(10) })).rejects.toThrow(AbortError);
    const waiting = failure(session.selectOne('stock'));
    await factory.close();
    expect((await waiting).message).toMatch('factory was closed');
  });

  test('does not make a stored write look failed', async () => {
    const request = new AbortController();
    const { session, warnings } = await open({
      update: (_, proceed) => proceed().then(() => (request.abort(), never<number>())),
    });
    expect(await session.update('restock', { stock: 11 }, { signal: request.signal })).toBe(1);
    expect([await stored(), warnings]).toEqual([11, [expect.stringContaining('is stored')]]);
  });
});

describeOnServers('a statement that waits for a lock on behalf of a call', (database) => {
  const stored = useShelf(database);

  test("is stopped by the signal of the select that flushes it, or of its hook's call", async () => {
    const plugin: Plugin = {
      query: async (call, proceed) =>
        call.statement.id === 't.all' ? session.update('restock', { stock: 13 }).then(() => proceed()) : proceed(),
    };
    const { factory, session } = await connect(database, STATEMENTS, { plugins: [plugin] });
    await using holder = factory.openSession();
    await holder.update('restock', { stock: 11 });
    await using batch = factory.openSession({ executorType: 'BATCH' });
    await batch.update('restock', { stock: 12 });
    await expect(batch.selectOne('stock', null, { signal: AbortSignal.timeout(100) })).rejects.toThrow(AbortError);
    await expect(session.selectList('all', null, { signal: AbortSignal.timeout(100) })).rejects.toThrow(AbortError);
    await holder.rollback();
    expect(await stored()).toBe(10);
  });
});
