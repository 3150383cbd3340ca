import { poolMetrics } from '../../../lib/otel';
import { describeOnAll } from '../../support/databases';
import { connect, failure } from '../../support/factories';

const ONE = '<select id="one" resultType="int">select 1</select>';

describeOnAll('pool statistics', (database) => {
  test('count what is open, who waits and who gave up', async () => {
    const dataSource = { url: database.url, pool: { max: 1, acquireTimeout: 1500 } };
    const { factory, session } = await connect(database, ONE, { dataSource });
    const now = () => factory.poolStatistics()[0];
    expect(now()).toMatchObject({ name: undefined, max: 1, idle: 0, used: 0, waiting: 0, acquired: 0, waitedMs: 0 });
    const holder = factory.openSession();
    await holder.selectOne('one');
    expect((await failure(session.selectOne('one'))).name).toBe('PoolTimeoutError');
    const { waitedMs } = now();
    const served = session.selectOne('one');
    await new Promise((resolve) => setTimeout(resolve, 30));
    expect(now()).toMatchObject({ idle: 0, used: 1, waiting: 1, acquired: 1, timeouts: 1 });
    await holder.close();
    await served;
    expect(now()).toMatchObject({ idle: 1, used: 0, waiting: 0, acquired: 2, timeouts: 1 });
    expect(now().waitedMs - waitedMs).toBeGreaterThan(20);
  });

  test('are metrics, for each data source in use, until they are stopped', async () => {
    const dataSources = { reports: { url: database.url, pool: { max: 3 } }, unused: database.url };
    const { factory, session } = await connect(database, ONE, { dataSource: 'sqlite::memory:', dataSources });
    const callbacks = new Set<any>();
    const meter: any = {
      createObservableCounter: (name: string) => name,
      createObservableUpDownCounter: (name: string) => name,
      addBatchObservableCallback: (callback: unknown) => callbacks.add(callback),
      removeBatchObservableCallback: (callback: unknown) => callbacks.delete(callback),
    };
    const stop = poolMetrics(factory, { meter, prefix: 'shop/' });
    await factory.using('reports', () => session.selectOne('one'));
    const seen: Record<string, number> = {};
    const observe = (name: string, value: number, attributes: object) =>
      (seen[[name, ...Object.values(attributes)].join(' ')] = value);
    for (const callback of callbacks) callback({ observe });
    expect(seen).toMatchObject({
      'db.client.connection.count shop/:memory: idle': 0,
      'db.client.connection.count shop/reports idle': 1,
      'db.client.connection.count shop/reports used': 0,
      'db.client.connection.max shop/reports': 3,
      'db.client.connection.pending_requests shop/reports': 0,
      'db.client.connection.timeouts shop/reports': 0,
      'batisjs.pool.acquired shop/reports': 1,
    });
    expect(Object.keys(seen).join()).not.toContain('unused');
    stop();
    expect(callbacks.size).toBe(0);
  });
});
