import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { AbortError, ConnectionLostError, TransactionError } from '../../../lib';
import { describeOnAll, describeOnServers, type TestDatabase } from '../../support/databases';
import { collect, connect, failure } from '../../support/factories';
import { TcpProxy } from '../../support/tcp-proxy';
import { gate, until } from '../cache/harness';

const MAPPER = `
  <select id="seats" resultType="int" fetchSize="2">select id from seat order by id</select>
  <select id="rows" resultType="map" fetchSize="2">select * from seat order by id</select>
  <select id="label" resultType="string">select label from seat where id = #{id}</select>
  <resultMap id="nested" type="map"><id property="id" column="id"/>
    <association property="label" column="id" select="label" javaType="string"/></resultMap>
  <select id="nested" resultMap="nested" fetchSize="2">select id from seat order by id</select>`;
const SEATS = [1, 2, 3, 4, 5, 6, 7];
const never = () => new Promise<void>(() => {});

function useSeats(database: TestDatabase) {
  const [time, bytes] = database.name === 'postgresql' ? ['timestamp', 'bytea'] : ['datetime', 'blob'];
  beforeAll(() =>
    database.run(
      `create table seat (id int, label varchar(9), price decimal(6, 2), big bigint, sold ${time}, mark ${bytes})`,
      `insert into seat values ${SEATS.map((id) => `(${id}, 's${id}', 1.50, 900719925474099${id}1, '2024-02-0${id} 10:00:00', 'x')`)}`,
    ),
  );
  return async (pool = {}, url = database.url) => {
    const opened = await connect(database, MAPPER, { dataSource: { url, pool: { max: 1, ...pool } } });
    return { ...opened, used: () => opened.factory.poolStatistics()[0].used };
  };
}

describeOnAll('a cursor that waits for its reader', (database) => {
  const open = useSeats(database);

  test('gives its connection back when its signal fires, and hands over no further row', async () => {
    const { session, used } = await open();
    const request = new AbortController();
    const cursor = session.selectCursor('seats', null, { signal: request.signal });
    await cursor.next();
    expect(used()).toBe(1);
    request.abort('gone');
    await until(() => used() === 0);
    expect(await failure(cursor.next())).toMatchObject({ name: 'AbortError', cause: 'gone' });
  });

  test('sends nothing if it is aborted before its first read', async () => {
    const { session, sent } = await open();
    const request = new AbortController();
    const cursor = session.selectCursor('seats', null, { signal: request.signal });
    request.abort();
    await expect(cursor.next()).rejects.toThrow(AbortError);
    expect(sent).toEqual([]);
  });

  test('leaves its transaction usable when it is aborted', async () => {
    const { factory, session } = await open();
    const label = await factory.transaction(async () => {
      const request = new AbortController();
      const cursor = session.selectCursor('seats', null, { signal: request.signal });
      await cursor.next();
      request.abort();
      await expect(cursor.next()).rejects.toThrow(AbortError);
      return session.selectOne('label', 2);
    });
    expect(label).toBe('s2');
  });

  test.each(['REQUIRED', 'NOT_SUPPORTED'] as const)('ends with the timeout of a %s function', async (propagation) => {
    const { factory, session, used } = await open();
    let handling: Promise<unknown> | undefined;
    const work = () => (handling = failure(session.select('seats', null, never))).then(never);
    await expect(factory.transaction(work, { propagation, timeout: 0.2 })).rejects.toThrow(TransactionError);
    await handling;
    await until(() => used() === 0);
  });

  test('does not wait for a result handler that never ends, once its signal fires or the factory closes', async () => {
    const { factory, session, used } = await open({ closeTimeout: 10 });
    const request = new AbortController();
    const aborting = () => (request.abort(), never());
    await expect(session.select('seats', null, aborting, { signal: request.signal })).rejects.toThrow(AbortError);
    expect(used()).toBe(0);
    const closing = () => (void factory.close(), never());
    await expect(session.select('seats', null, closing)).rejects.toThrow('factory was closed');
  });

  test('is closed, with a warning, when the application drops it', async () => {
    const { session, used, warnings } = await open();
    setFlagsFromString('--expose-gc');
    await session.selectCursor('seats').next();
    await until(() => (runInNewContext('gc')(), used() === 0));
    expect(warnings).toEqual([expect.stringContaining('A cursor of seats was dropped while open')]);
  });

  test('makes room for the calls in its loop, however many such loops there are', async () => {
    const { session, used } = await open({ max: 2 });
    const job = async () => {
      const labels = [];
      for await (const id of session.selectCursor('seats')) labels.push(await session.selectOne('label', id));
      return labels;
    };
    expect(await Promise.all(SEATS.map(job))).toEqual(SEATS.map(() => SEATS.map((id) => `s${id}`)));
    expect(used()).toBe(0);
  });

  test.each(['rows', 'nested'])('gives the same %s objects after it has made room', async (id) => {
    const { factory, session } = await open();
    const seen: unknown[] = [];
    await session.select(id, null, (row) => factory.transaction(() => session.selectOne('label', seen.push(row))));
    expect(JSON.stringify(seen, showTypes)).toBe(JSON.stringify(await collect(session.selectCursor(id)), showTypes));
    expect(seen).toHaveLength(SEATS.length);
  });

  test('makes room when the other connection is held by an idle session', async () => {
    const { factory, session } = await open({ max: 2 });
    await using idle = factory.openSession();
    await idle.selectOne('label', 1);
    const labels = [];
    for await (const id of session.selectCursor('seats')) labels.push(await session.selectOne('label', id));
    expect(labels).toHaveLength(SEATS.length);
  });
});

const showTypes = (_: string, value: unknown) => (typeof value === 'bigint' ? `${value}n` : value);

describeOnServers('a cursor whose network fails', (database) => {
  const open = useSeats(database);
  let proxy: TcpProxy;
  beforeEach(async () => void (proxy = await TcpProxy.start(database.url)));
  afterEach(() => proxy.close());

  test.each(['shared', 'autoCommit', 'transaction'])('gives a ConnectionLostError in a %s session', async (kind) => {
    const { factory } = await open({}, proxy.url);
    await using own = factory.openSession({ autoCommit: kind === 'autoCommit' });
    const cursor = (kind === 'shared' ? factory.session : own).selectCursor('seats');
    await cursor.next();
    proxy.cutAll();
    // The session finds the cut, and may take a new connection.
    if (kind !== 'shared') await own.selectOne('label', 1).catch(() => own.selectOne('label', 1).catch(() => null));
    else await factory.session.selectOne('label', 1).catch(() => null);
    const rest = await collect(cursor).catch((error) => error);
    // MySQL has sent all rows, so a cursor that made room in time has them.
    if (kind === 'shared' && Array.isArray(rest)) expect(rest).toEqual(SEATS.slice(1));
    else expect(rest).toBeInstanceOf(ConnectionLostError);
  });

  test('ends after its signal, though the server does not answer', async () => {
    const { session, used } = await open({}, proxy.url);
    const [request, paused] = [new AbortController(), gate()];
    const handling = session.select('seats', null, () => (paused.open(), never()), { signal: request.signal });
    await paused.opened;
    proxy.stall();
    request.abort();
    await expect(handling).rejects.toThrow(AbortError);
    await until(() => used() === 0);
  });
});
