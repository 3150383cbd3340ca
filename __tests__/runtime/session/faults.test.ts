import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { CommitUnknownError, ConnectionLostError } from '../../../lib';
import { AUTHORS, useBlog } from '../../support/blog';
import { describeOnServers } from '../../support/databases';
import { connect } from '../../support/factories';
import { TcpProxy } from '../../support/tcp-proxy';

describeOnServers('a cut connection', (database) => {
  const blog = useBlog(database);
  let proxy: TcpProxy;
  beforeEach(async () => void (proxy = await TcpProxy.start(database.url)));
  afterEach(() => proxy.close());
  const setUp = (body = AUTHORS) => connect(database, body, { dataSource: proxy.url });

  test('fails the rest of its transaction, until the session rolls back', async () => {
    const { factory } = await setUp();
    await using session = factory.openSession();
    await session.insert('add', { fullName: 'lost' });
    proxy.cutAll();
    await expect(session.insert('add', { fullName: 'second' })).rejects.toThrow(ConnectionLostError);
    await expect(session.insert('add', { fullName: 'third' })).rejects.toThrow(ConnectionLostError);
    for (let i = 0; i < 2; i++) await expect(session.commit()).rejects.toThrow(ConnectionLostError);
    await session.rollback();
    await session.insert('add', { fullName: 'kept' });
    await session.commit();
    expect((await blog.names()).slice(3)).toEqual(['kept']);
  });

  test('during COMMIT says that the outcome is unknown, is not retried, and clears the cache', async () => {
    const { factory, session } = await setUp(`<cache/>${AUTHORS}`);
    await session.selectList('names');
    const work = jest.fn(async () => {
      await session.insert('add', { fullName: 'once' });
      void proxy.cutOn('commit', 'after');
    });
    await expect(factory.transaction(work, { retry: true })).rejects.toThrow(CommitUnknownError);
    expect(work).toHaveBeenCalledTimes(1);
    expect(await session.selectList('names')).toEqual(['Ann', 'Bob', 'Cy', 'once']);
  });

  test("a transaction's timeout bounds a COMMIT that gets no answer", async () => {
    const { factory, session } = await setUp();
    const work = () => session.insert('add', { fullName: 'unknown' }).then(() => proxy.stall());
    await expect(factory.transaction(work, { timeout: 1 })).rejects.toThrow(CommitUnknownError);
    await proxy.accept();
  });

  test('leaves 10,000 transfers whole and single, and nothing leaked', () => {
    const script = join(__dirname, 'soak-process.ts');
    const output = execFileSync(
      process.execPath,
      ['--import', 'tsx', '--max-old-space-size=96', script, database.url],
      { timeout: 280_000 },
    );
    const report = JSON.parse(output.toString());
    expect(report).toMatchObject({ total: 100_000, lost: 0, unwanted: 0, unbalanced: 0, usable: 5, openAfterClose: 0 });
    expect(report.committed).toBeGreaterThan(9000);
    expect(report.failed + report.unknown).toBeGreaterThan(0);
  }, 300_000);
});
