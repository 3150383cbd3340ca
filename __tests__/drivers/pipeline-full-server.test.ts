import { until } from '../runtime/cache/harness';
import { describeOnServers } from '../support/databases';
import { connect } from '../support/factories';
import { TcpProxy } from '../support/tcp-proxy';

const MAPPER = `
  <select id="quick" resultType="int">select 1</select>
  <select id="slow" resultType="int" databaseId="postgresql">select 1 from pg_sleep(0.3)</select>
  <select id="slow" resultType="int" databaseId="mysql">select 1 + sleep(0.3)</select>`;

describeOnServers("a shared round trip that can't be stopped, as on a full server", (database) => {
  test('keeps its connection, so that each of its selects is answered', async () => {
    const proxy = await TcpProxy.start(database.url);
    const dataSource = { url: proxy.url, pool: { max: 1, pipeline: true } };
    const { factory, session } = await connect(database, MAPPER, { dataSource });
    await session.selectOne('quick');
    const holder = factory.openSession();
    await holder.selectOne('quick');
    proxy.refuse();
    const calls = Promise.all(['quick', 'slow', 'quick'].map((id) => session.selectOne(id)));
    await until(() => factory.poolStatistics()[0].waiting === 3);
    await holder.close();
    expect([await calls, proxy.accepted]).toEqual([[1, 1, 1], 1]);
    await factory.close();
    await proxy.close();
  });
});
