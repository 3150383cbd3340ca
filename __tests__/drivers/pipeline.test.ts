import { performance as loop } from 'node:perf_hooks';
import { Lease } from '../../lib/drivers/lease/lease';
import { TripSize } from '../../lib/drivers/pool/trip-size';
import { describeOnEach, type TestDatabase } from '../support/databases';
import { connect, failure, load } from '../support/factories';

const MAPPER = `
  <select id="name" resultType="string">select name from item where id = #{id}</select>
  <select id="price" resultType="BigDecimal">select price * #{rate} from item where id = #{id}</select>
  <select id="named" resultType="int">select id from item where name = #{name}</select>
  <select id="broken" resultType="int">select (select id from item where id &lt;= #{last})</select>
  <select id="slow" resultType="int" databaseId="postgresql">select 1 from pg_sleep(#{seconds})</select>
  <select id="slow" resultType="int" databaseId="mysql">select 1 + sleep(#{seconds})</select>
  <select id="locked" resultType="string">select name from item where id = #{id} for update</select>
  <update id="rename">update item set name = #{name} where id = #{id}</update>`;
const IDS = Array.from({ length: 30 }, (_, at) => at + 1);
const NAMES = IDS.map((id) => `item ${id}`);

async function open(database: TestDatabase, max: number, first: [string, number] = ['t.name', 1]) {
  const { factory, session } = await connect(database, MAPPER, {
    dataSource: { url: database.url, pool: { max, pipeline: true } },
  });
  const names = () => Promise.all(IDS.map((id) => session.selectOne('t.name', id)));
  const lent = () => factory.poolStatistics()[0].acquired;
  /** Holds every connection while `start` makes its calls, so that they all wait together. */
  async function queued<T>(start: () => T): Promise<T> {
    const holders = Array.from({ length: max }, () => factory.openSession());
    for (const holder of holders) await holder.selectOne('t.name', 1);
    const calls = start();
    while (factory.poolStatistics()[0].waiting === 0) await new Promise(setImmediate);
    for (const holder of holders) await holder.close();
    return calls;
  }
  await session.selectOne(...first);
  return { factory, session, names, lent, queued };
}

describeOnEach(
  ['mariadb', 'mysql8', 'mysql84', 'mysql80', 'mysql57', 'postgresql', 'postgresql18', 'pgbouncer'],
  'the pipeline',
  (database) => {
    beforeAll(() =>
      database.run(
        'create table item (id int primary key, name varchar(20), price decimal(9, 2))',
        `insert into item values ${IDS.map((id) => `(${id}, 'item ${id}', ${id})`).join()}`,
      ),
    );

    test('gives each caller its own answer, in fewer round trips than calls', async () => {
      // With the clock stopped, no select seems slow, however busy the machine is.
      const clock = jest.spyOn(performance, 'now').mockReturnValue(0);
      const { session, lent } = await open(database, 2);
      const calls = (id: number) => [
        session.selectOne('t.name', id),
        session.selectOne('t.price', { id, rate: 2 }),
        session.selectOne('t.named', `item ${id}`),
      ];
      let fewest = Infinity;
      // A shared trip may still be given up.
      for (let round = 0; round < 50 && fewest > IDS.length; round++) {
        const before = lent();
        expect(await Promise.all(IDS.flatMap(calls))).toEqual(IDS.flatMap((id) => [`item ${id}`, `${2 * id}.00`, id]));
        fewest = Math.min(fewest, lent() - before);
      }
      clock.mockRestore();
      expect(fewest).toBeLessThanOrEqual(IDS.length);
    });

    test("keeps one caller's failure from the others", async () => {
      const { session, names, queued } = await open(database, 1);
      const [before, broken, after] = await queued(() =>
        Promise.all([session.selectOne('t.broken', 1), failure(session.selectOne('t.broken', 2)), names()]),
      );
      expect([before, after]).toEqual([1, NAMES]);
      expect(broken).toMatchObject({
        code: 'BATIS_DATABASE',
        message: expect.stringMatching(/more than (one|1) row[^]*t\.broken/),
      });
    });

    test("keeps one caller's timeout or abort from the others", async () => {
      const { session, names, queued } = await open(database, 1);
      const [timedOut, aborted, others] = await queued(() =>
        Promise.all([
          failure(session.selectOne('t.slow', 30, { timeout: 0.1 })),
          failure(session.selectOne('t.slow', 30, { signal: AbortSignal.timeout(300) })),
          names(),
        ]),
      );
      expect([timedOut.name, aborted.name, others]).toEqual(['StatementTimeoutError', 'AbortError', NAMES]);
    });

    test('takes a slow first select for no slow network', async () => {
      const { session, names, queued } = await open(database, 1, ['t.slow', 0.4]);
      const [timedOut, others] = await queued(() =>
        Promise.all([failure(session.selectOne('t.slow', 0.4, { timeout: 0.05 })), names()]),
      );
      expect([timedOut.name, others]).toEqual(['StatementTimeoutError', NAMES]);
    });

    test("keeps a caller's place in the queue when another fails", async () => {
      const { factory, session, queued } = await open(database, 1);
      const later = factory.openSession();
      const { first, broken, held } = await queued(() => ({
        first: session.selectOne('t.name', 1),
        broken: failure(session.selectOne('t.broken', 2)),
        held: later.selectOne('t.name', 2),
      }));
      // The session keeps the only connection once it has it.
      expect(await Promise.race([first, held])).toBe('item 1');
      await held;
      await later.close();
      await broken;
    });

    test('leaves no quick call behind a slow one while a connection is free', async () => {
      const { session, names, queued } = await open(database, 2);
      const stopper = new AbortController();
      const { slow, quick } = await queued(() => ({
        slow: failure(session.selectOne('t.slow', 120, { signal: stopper.signal })),
        quick: names(),
      }));
      expect(await quick).toEqual(NAMES);
      stopper.abort();
      expect((await slow).name).toBe('AbortError');
    });

    test('reads what the caller has just written, and what its transaction has', async () => {
      const { factory, session } = await open(database, 2);
      const renameAndRead = async (id: number, name: string) => {
        await session.update('t.rename', { id, name });
        return session.selectOne('t.name', id);
      };
      const undone = (id: number) =>
        failure(factory.transaction(async () => Promise.reject(await renameAndRead(id, `draft ${id}`))));
      expect(await Promise.all(IDS.map(undone))).toEqual(IDS.map((id) => `draft ${id}`));
      expect(await Promise.all(IDS.map((id) => renameAndRead(id, `new ${id}`)))).toEqual(IDS.map((id) => `new ${id}`));
      expect(await Promise.all(IDS.map((id) => renameAndRead(id, `item ${id}`)))).toEqual(NAMES);
    });

    describe('in a process that cannot keep up', () => {
      async function overloaded(max: number) {
        const opened = await open(database, max);
        // Leaves every connection open and free.
        await opened.queued(opened.names);
        // With the clock stopped, this select counts as quick, however busy the machine is.
        const clock = jest.spyOn(performance, 'now').mockReturnValue(performance.now());
        await opened.names();
        clock.mockRestore();
        jest.spyOn(TripSize.prototype, 'next').mockReturnValue(16);
        return opened;
      }
      afterEach(() => jest.restoreAllMocks());

      test('fills trips although connections are free', async () => {
        const { session, lent } = await overloaded(4);
        // With the clock stopped, no select seems slow, however busy the machine is.
        jest.spyOn(performance, 'now').mockReturnValue(0);
        let fewest = Infinity;
        for (let round = 0; round < 50 && fewest > 1; round++) {
          const before = lent();
          expect(await Promise.all([1, 2, 3].map((id) => session.selectOne('t.name', id)))).toEqual(NAMES.slice(0, 3));
          fewest = Math.min(fewest, lent() - before);
        }
        expect(fewest).toBe(1);
      });

      test("keeps one caller's failure, abort or slowness from the others", async () => {
        const { session, names } = await overloaded(3);
        const [early, late] = [new AbortController(), new AbortController()];
        const aborted = failure(session.selectOne('t.name', 1, { signal: early.signal }));
        const slow = failure(session.selectOne('t.slow', 120, { signal: late.signal }));
        const broken = failure(session.selectOne('t.broken', 2));
        const quick = names();
        early.abort();
        expect(await quick).toEqual(NAMES);
        late.abort();
        const errors = await Promise.all([aborted, slow, broken]);
        expect(errors.map(({ name }) => name)).toEqual(['AbortError', 'AbortError', 'DatabaseError']);
      });

      test.each([1, 3])('lets no later caller take the last of %i connections from a gathered read', async (max) => {
        const { factory, session } = await overloaded(max);
        const first = session.selectOne('t.name', 1);
        // Each session keeps its connection once it has it.
        const later = Array.from({ length: max }, () => factory.openSession());
        const held = Promise.all(later.map((holder) => holder.selectOne('t.name', 2)));
        const winner = await Promise.race([first, held]);
        for (const holder of later) await holder.close();
        expect(winner).toBe('item 1');
      });

      test('lets no later select that runs alone overtake a gathered read', async () => {
        const { session } = await overloaded(1);
        jest.mocked(TripSize.prototype.next).mockReturnValueOnce(16).mockReturnValueOnce(1);
        const calls = [1, 2].map((id) => session.selectOne('t.name', id));
        expect(await Promise.race(calls)).toBe('item 1');
        await Promise.all(calls);
      });

      test('gives the free connections to the first reads of a trip that was stopped', async () => {
        const { session } = await overloaded(2);
        const execute = jest.spyOn(Lease.prototype, 'execute');
        const broken = failure(session.selectOne('t.broken', 2));
        await Promise.all([broken, ...[3, 4, 5].map((id) => session.selectOne('t.name', id))]);
        expect(execute.mock.calls[0]![0].sql).toContain('id <=');
      });

      test('gives a connection each to selects that take the database some milliseconds', async () => {
        const { session, lent } = await overloaded(3);
        const slow = () => session.selectOne('t.slow', 0.003);
        let trips = 0;
        // The first shared trip that is answered shows what they take. One that is given up makes four trips.
        for (let round = 0; round < 5 && trips !== 3; round++) {
          const before = lent();
          expect(await Promise.all([slow(), slow(), slow()])).toEqual([1, 1, 1]);
          trips = lent() - before;
        }
        expect(trips).toBe(3);
      });

      test("answers under a test's fake timers", async () => {
        const { session } = await overloaded(2);
        jest.useFakeTimers({ doNotFake: ['nextTick', 'performance'] });
        try {
          expect(await session.selectOne('t.name', 1)).toBe('item 1');
        } finally {
          jest.useRealTimers();
        }
      });

      test('answers the gathered reads when the factory closes', async () => {
        const { factory, names } = await overloaded(2);
        expect((await Promise.all([names(), factory.close()]))[0]).toEqual(NAMES);
      });
    });

    test('runs a select that locks by itself', async () => {
      const { session, lent } = await open(database, 1);
      const before = lent();
      expect(await Promise.all(IDS.map((id) => session.selectOne('t.locked', id)))).toEqual(NAMES);
      expect(lent() - before).toBe(IDS.length);
    });

    test('answers the reads that wait when the factory closes', async () => {
      const { factory, session, names, queued } = await open(database, 1);
      const { all, closed } = await queued(() => {
        const all = Promise.all([failure(session.selectOne('t.broken', 2)), names()]);
        return { all, closed: new Promise(setImmediate).then(() => factory.close()) };
      });
      expect(await all).toEqual([expect.objectContaining({ code: 'BATIS_DATABASE' }), NAMES]);
      await closed;
    });
  },
);

test('trips grow only while reads outnumber the connections and the event loop has no rest', () => {
  let [now, idle] = [0, 0];
  jest.spyOn(performance, 'now').mockImplementation(() => now);
  jest.spyOn(loop, 'eventLoopUtilization').mockImplementation(() => ({ idle, active: now - idle, utilization: 0 }));
  const tripSize = new TripSize(10);
  const sizes = (reads: number, idleShare: number) =>
    [1, 2, 3, 4].map(() => ((now += 100), (idle += 100 * idleShare), tripSize.next(reads)));
  expect(sizes(10, 0)).toEqual([1, 1, 1, 1]);
  expect(sizes(64, 0.3)).toEqual([1, 1, 1, 1]);
  expect(sizes(64, 0)).toEqual([8, 16, 32, 32]);
  expect(sizes(64, 0.3)).toEqual([16, 8, 1, 1]);
  expect([sizes(64, 0).at(-1), sizes(64, 0.9)[0]]).toEqual([32, 1]);
  expect([sizes(64, 0).at(-1), sizes(2, 0)[1]]).toEqual([32, 1]);
  jest.restoreAllMocks();
});

test('on SQLite the option gets a warning', async () => {
  const { warnings } = await load({ dataSource: { url: 'sqlite::memory:', pool: { pipeline: true } }, mappers: [] });
  expect(warnings).toEqual([expect.stringContaining('does nothing on SQLite')]);
});
