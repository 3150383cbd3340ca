import { Problems } from '../../../lib/base/errors';
import { createJavaDataSource } from '../../../lib/drivers/data-source';
import { describeOnEach } from '../../support/databases';
import { cellOf, failureOf, useSources } from '../harness';

describeOnEach(['postgresql', 'postgresql18'], 'targetServerType', (database) => {
  const { connect, keep } = useSources();

  function declare(role: string, properties: Record<string, string> = {}) {
    const url = `jdbc:${database.url.replace('postgres:', 'postgresql:')}?targetServerType=${role}`;
    const entries = new Map(Object.entries({ url, ...properties }));
    return keep(
      createJavaDataSource({ type: 'com.zaxxer.hikari.HikariDataSource', properties: entries }, new Problems()),
    );
  }

  test('refuses a server in another role, and takes it where the role is only preferred', async () => {
    expect((await failureOf(declare('secondary').acquire())).message).toMatch(/is not .*, as the URL asks/);
    expect(await cellOf(await connect(declare('preferSecondary')), 'select 1')).toBe(1);
  });

  test('a read-only pool finds the primary, and runs its initial SQL before it turns read-only', async () => {
    const connectionInitSql = 'create temporary table mark as select 7 as n';
    const connection = await connect(declare('primary', { readOnly: 'true', autoCommit: 'false', connectionInitSql }));
    expect(await cellOf(connection, 'select n from mark')).toBe(7);
    expect(await cellOf(connection, 'show default_transaction_read_only')).toBe('on');
  });
});
