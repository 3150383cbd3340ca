import { describeOn, describeOnAll, describeOnServers, type TestDatabase } from '../support/databases';
import { cellOf, failureOf, query, rowsOf, until, useSources, type Connection } from './harness';

function useAccounts(database: TestDatabase) {
  beforeAll(() => database.run('create table account (id int primary key, balance int)'));
  beforeEach(() => database.run('delete from account', 'insert into account values (1, 0), (2, 0)'));
  return async () => (await database.run('select balance from account order by id')).map(({ balance }) => balance);
}

const raise = (id: number) => query('update account set balance = balance + 1 where id = ?', [id]);
const duplicate = query('insert into account values (1, 0)');

describeOnAll('transactions', (database) => {
  const { open, connect } = useSources();
  const balances = useAccounts(database);

  test('work is hidden until its commit, and statements outside commit by themselves', async () => {
    const source = open(database.url);
    const [writer, reader] = [await connect(source), await connect(source)];
    writer.begin({});
    await writer.execute(raise(1));
    expect(await cellOf(reader, 'select sum(balance) > 0 from account')).toBeFalsy();
    await writer.commit();
    await writer.execute(raise(2));
    expect(await balances()).toEqual([1, 1]);
    writer.begin({});
    await writer.execute(raise(1));
    await writer.rollback();
    expect(await rowsOf(writer, 'select balance from account')).toEqual([[1], [1]]);
  });

  test('a session that has only read holds up no writer', async () => {
    const source = open(database.url);
    const [reader, writer] = [await connect(source), await connect(source)];
    reader.begin({});
    await rowsOf(reader, 'select * from account');
    writer.begin({});
    await writer.execute(raise(1));
    await writer.commit();
    expect(await balances()).toEqual([1, 0]);
  });

  test('a savepoint undoes a part, and mends a failure', async () => {
    const connection = await connect(database.url);
    connection.begin({});
    await connection.command('savepoint outer_one');
    await connection.execute(raise(1));
    await connection.command('savepoint inner_one');
    await connection.execute(raise(2));
    await failureOf(connection.execute(duplicate));
    await connection.command('rollback to savepoint inner_one');
    await connection.command('release savepoint outer_one');
    expect(await balances()).toEqual([0, 0]);
    await connection.commit();
    expect(await balances()).toEqual([1, 0]);
  });

  test('after a failed statement, commit stores the rest or says that it did not', async () => {
    const connection = await connect(database.url);
    connection.begin({});
    await connection.execute(raise(1));
    const cause = await failureOf(connection.execute(duplicate));
    if (database.name !== 'postgresql') {
      await connection.commit();
      return expect(await balances()).toEqual([1, 0]);
    }
    expect(await failureOf(connection.execute(raise(2)))).toMatchObject({ code: 'BATIS_TRANSACTION', cause });
    expect(await failureOf(connection.commit())).toMatchObject({ code: 'BATIS_TRANSACTION', cause });
    await failureOf(connection.commit());
    await failureOf(connection.execute(raise(1)));
    connection.begin({});
    await connection.execute(raise(2));
    await connection.commit();
    expect(await balances()).toEqual([0, 1]);
  });

  test('a first statement that is never sent leaves the transaction to come', async () => {
    const connection = await connect(database.url);
    connection.begin({});
    await failureOf(connection.execute(query('select ?, ?', [1])));
    await connection.execute(raise(1));
    await connection.rollback();
    expect(await balances()).toEqual([0, 0]);
  });

  test('what follows DDL is still in a transaction', async () => {
    const connection = await connect(database.url);
    connection.begin({});
    await connection.execute(query('create table made (n int)'));
    await connection.execute(raise(1));
    await connection.rollback();
    expect(await balances()).toEqual([0, 0]);
  });

  test('read-only mode refuses writes, and ends with its transaction', async () => {
    const source = open({ url: database.url, pool: { max: 1 } });
    const first = await connect(source);
    first.begin({ readOnly: true });
    expect(await cellOf(first, 'select count(*) from account')).toBe(2);
    expect((await failureOf(first.execute(raise(1)))).message).toMatch(/read.only/i);
    first.release();
    await (await connect(source)).execute(raise(2));
    expect(await balances()).toEqual([0, 1]);
  });

  test.each([
    ['begin()', (connection: Connection) => connection.begin({})],
    ['its own SQL', (connection: Connection) => connection.execute(query('begin', [], { type: 'STATEMENT' }))],
  ])('release rolls back a transaction begun by %s', async (_, begin) => {
    const source = open({ url: database.url, pool: { max: 1 } });
    const first = await connect(source);
    await begin(first);
    await first.execute(raise(1));
    first.release();
    expect((await failureOf(first.execute(raise(1)))).code).toBe('BATIS_SESSION');
    await (await connect(source)).execute(raise(2));
    expect(await balances()).toEqual([0, 1]);
  });

  test('a write after a session that only read is not caught in its transaction', async () => {
    const source = open({ url: database.url, pool: { max: 1 } });
    for (let round = 0; round < 5; round++) {
      const reader = await source.acquire();
      reader.begin({});
      await rowsOf(reader, 'select * from account where id = ?', 1);
      reader.release();
      const writer = await source.acquire();
      await writer.execute(raise(1));
      writer.release();
    }
    expect(await balances()).toEqual([5, 0]);
  });

  test('many writers at once lose nothing', async () => {
    const source = open({ url: database.url, pool: { max: 4 } });
    const write = async () => {
      const connection = await source.acquire();
      connection.begin({});
      await connection.execute(raise(1));
      await connection.execute(raise(2));
      await connection.commit();
      connection.release();
    };
    await Promise.all(Array.from({ length: 40 }, write));
    expect(await balances()).toEqual([40, 40]);
  });

  test('a timeout and a signal each end a wait for a lock', async () => {
    const source = open(database.url);
    const [holder, waiter] = [await connect(source), await connect(source)];
    holder.begin({});
    await holder.execute(raise(1));
    expect((await failureOf(waiter.execute({ ...raise(1), timeout: 0.1 }))).code).toBe('BATIS_STATEMENT_TIMEOUT');
    const signal = AbortSignal.timeout(50);
    expect((await failureOf(waiter.execute({ ...raise(1), signal }))).code).toBe('BATIS_ABORTED');
    await holder.rollback();
    // Had they been left running, they would now get the lock.
    await waiter.execute({ ...raise(2), timeout: 30 });
    expect(await balances()).toEqual([0, 1]);
  });
});

describeOnServers('transactions', (database) => {
  const { open, connect } = useSources();
  const balances = useAccounts(database);

  test("a deadlock's victim can neither go on nor commit", async () => {
    const source = open(database.url);
    const pair = [await connect(source), await connect(source)];
    for (const [at, connection] of pair.entries()) {
      connection.begin({});
      await connection.execute(raise(at + 1));
    }
    const results = await Promise.allSettled(pair.map((connection, at) => connection.execute(raise(2 - at))));
    const lost = results.findIndex(({ status }) => status === 'rejected');
    expect(results[lost]).toMatchObject({ reason: { code: 'BATIS_DEADLOCK' } });
    await pair[1 - lost]!.commit();
    expect((await failureOf(pair[lost]!.execute(raise(1)))).code).toBe('BATIS_TRANSACTION');
    expect((await failureOf(pair[lost]!.commit())).code).toBe('BATIS_TRANSACTION');
    expect(await balances()).toEqual([1, 1]);
  });

  test('a lock that is not got has its own error', async () => {
    const source = open(database.url);
    const [holder, waiter] = [await connect(source), await connect(source)];
    holder.begin({});
    await holder.execute(raise(1));
    const hasNoWait = database.server !== 'mysql57';
    if (!hasNoWait) await waiter.execute(query('set innodb_lock_wait_timeout = 1'));
    const error = await failureOf(rowsOf(waiter, `select * from account for update ${hasNoWait ? 'nowait' : ''}`));
    expect(error.code).toBe('BATIS_LOCK_TIMEOUT');
  });

  test('no changed isolation reaches the next session', async () => {
    const source = open({ url: database.url, pool: { max: 1 } });
    const [usual, other] =
      database.name === 'mysql'
        ? (['REPEATABLE_READ', 'READ_COMMITTED'] as const)
        : (['READ_COMMITTED', 'REPEATABLE_READ'] as const);
    const observe = async (isolation?: typeof other) => {
      const connection = await connect(source);
      connection.begin({ isolation });
      const before = await cellOf(connection, 'select balance from account where id = 1');
      await database.run('update account set balance = balance + 1');
      const after = await cellOf(connection, 'select balance from account where id = 1');
      connection.release();
      return before === after ? 'REPEATABLE_READ' : 'READ_COMMITTED';
    };
    expect([await observe(other), await observe()]).toEqual([other, usual]);

    const connection = await connect(source);
    const session = database.name === 'mysql' ? 'session' : 'session characteristics as';
    await connection.execute(query(`set ${session} transaction isolation level ${other.replace('_', ' ')}`));
    connection.release();
    expect(await observe()).toBe(usual);
  });

  test('a timeout stops the statement on the server, and keeps the connection', async () => {
    const connection = await connect(database.url);
    const sql = `select ${database.name === 'mysql' ? '' : 'pg_'}sleep(50) as slow_one`;
    const running =
      database.name === 'mysql'
        ? "select 1 from information_schema.processlist where db = database() and info like 'select sleep%'"
        : "select 1 from pg_stat_activity where datname = current_database() and wait_event = 'PgSleep'";
    expect((await failureOf(connection.execute(query(sql, [], { timeout: 0.1 })))).code).toBe(
      'BATIS_STATEMENT_TIMEOUT',
    );
    expect(await database.run(running)).toEqual([]);

    const controller = new AbortController();
    const failure = failureOf(connection.stream(query(sql, [], { signal: controller.signal }), 10).next());
    await until(async () => (await database.run(running)).length > 0);
    controller.abort();
    expect((await failure).code).toBe('BATIS_ABORTED');
    expect(await database.run(running)).toEqual([]);
    expect(await cellOf(connection, 'select 1')).toBe(1);
  });
});

describeOn(['sqlite', 'postgresql'], 'a constraint that is checked at commit', (database) => {
  const { connect } = useSources();

  test('fails the commit with its own kind, and leaves no transaction', async () => {
    await database.run('create table node (id int primary key, up int references node deferrable initially deferred)');
    const connection = await connect(database.url);
    connection.begin({});
    await connection.execute(query('insert into node values (1, 2)'));
    expect((await failureOf(connection.commit())).code).toBe('BATIS_FOREIGN_KEY');
    await connection.rollback();
    expect(await cellOf(connection, 'select count(*) from node')).toBe(0);
  });
});
