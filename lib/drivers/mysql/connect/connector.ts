import type { Dialect } from '../../connection';
import type { Address, Connector, PhysicalConnection } from '../../driver';
import { Catalog } from '../catalog';
import { syntaxUnder } from '../sql-mode';
import { MysqlConnection } from '../connection';
import { runnableSqlOf } from '../runnable';
import { endClient, killQuery, openClient } from './open-client';
import { readSettings, type Endpoint } from './settings';

const READ_ONLY = 'set session transaction read only';

export function createConnector(address: Address, dialect: Dialect): Connector {
  const settings = readSettings(
    address,
    address.style === 'native' ? 'mysql2' : dialect.name === 'mariadb' ? 'mariadb' : 'mysql',
  );
  const { endpoints, behaviour, socketTimeout, sqlMode, readOnlyFailover } = settings;
  const catalog = new Catalog(behaviour);

  async function openAt(endpoint: Endpoint): Promise<PhysicalConnection> {
    const lifetime = endpoint === endpoints[0] ? undefined : readOnlyFailover;
    const setup = lifetime ? [...settings.setup, READ_ONLY] : settings.setup;
    const client = await openClient(endpoint, settings, setup);
    // A name may stand for several servers, and a thread's id means something on one only.
    const { remoteAddress } = client.stream;
    return new MysqlConnection(client, catalog, {
      kind: 'own',
      socketTimeout,
      keptUntil: lifetime && Date.now() + lifetime,
      killQuery: () => killQuery(client, () => openClient(endpoint, settings, [], remoteAddress)),
      leave: () => endClient(client),
    });
  }

  return {
    timeZone: behaviour.timeZone,
    address: { ...endpoints[0], database: address.database },
    dialect: sqlMode ? { ...dialect, syntax: syntaxUnder(sqlMode) } : undefined,
    runnableSql: runnableSqlOf(catalog, syntaxUnder(sqlMode ?? '')),
    readOnlySql: () => (address.sessionMode?.readOnly ? READ_ONLY : undefined),
    async open() {
      let failure: unknown;
      for (const endpoint of endpoints) {
        try {
          return await openAt(endpoint);
        } catch (error) {
          // As under Connector/J, any failure is a reason to try the next host.
          failure = error;
        }
      }
      throw failure;
    },
  };
}
