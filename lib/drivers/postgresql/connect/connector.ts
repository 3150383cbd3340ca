import { ConnectionError } from '../../../base/errors';
import type { Address, Connector, PhysicalConnection } from '../../driver';
import { Catalog } from '../catalog';
import { PostgresqlConnection } from '../connection';
import { runnableSqlOf } from '../runnable';
import { ServerSession } from '../server-session';
import { endClient, openClient } from './open-client';
import { readSettings, type Endpoint, type ServerRole, type PostgresqlSettings } from './settings';

const SESSION_MODE = 'set session characteristics as transaction';
const ROLE_QUERY = "select pg_catalog.pg_is_in_recovery(), pg_catalog.current_setting('transaction_read_only') = 'on'";

export function createConnector(address: Address): Connector {
  const settings = readSettings(address);
  const { endpoints, database, behaviour, socketTimeout, cancelTimeout } = settings;
  const credentials = { user: address.user, password: address.password };
  const catalog = new Catalog(behaviour);

  const { isolation, readOnly } = address.sessionMode ?? {};
  const withOwnSession = new WeakSet<PhysicalConnection>();

  async function connect(endpoint: Endpoint, login: PostgresqlSettings): Promise<PhysicalConnection> {
    const client = await openClient(endpoint, credentials, login);
    const ownership = { own: { socketTimeout }, cancelTimeout, leave: () => endClient(client) };
    const session = new ServerSession(client, behaviour, false);
    const physical = new PostgresqlConnection(client, catalog, session, ownership);
    if (!isolation && !readOnly) return physical;
    try {
      // The first query shows whether a pooler is in between, whose other clients would get the mode too.
      await physical.run({ sql: 'select 1', parameters: [], hints: [], type: 'STATEMENT' });
      if (session.isPooled) return physical;
      withOwnSession.add(physical);
      if (isolation) await physical.command(`${SESSION_MODE} isolation level ${isolation.replace('_', ' ')}`);
    } catch (error) {
      await physical.close();
      throw error;
    }
    return physical;
  }

  async function openAt(endpoint: Endpoint, role: ServerRole): Promise<PhysicalConnection> {
    if (role === 'any') return connect(endpoint, settings);
    // A session that the URL makes read-only would pass for a standby's, so the role is asked on another.
    const { default_transaction_read_only: isForced, ...startup } = settings.startup;
    const physical = await connect(endpoint, { ...settings, startup });
    try {
      if (!(await rolesOf(physical)).includes(role)) {
        throw new ConnectionError(`The server at ${endpoint.host}:${endpoint.port} is not ${role}, as the URL asks.`);
      }
    } catch (error) {
      await physical.close();
      throw error;
    }
    return isForced ? physical.close().then(() => connect(endpoint, settings)) : physical;
  }

  return {
    timeZone: behaviour.timeZone,
    address: { ...endpoints[0], database },
    runnableSql: runnableSqlOf(catalog),
    readOnlySql: (physical) => (readOnly && withOwnSession.has(physical) ? `${SESSION_MODE} read only` : undefined),
    async open() {
      const order = settings.shuffle ? shuffled(endpoints) : endpoints;
      let failure: unknown;
      for (const role of settings.roles) {
        for (const endpoint of order) {
          try {
            return await openAt(endpoint, role);
          } catch (error) {
            failure = error;
          }
        }
      }
      throw failure;
    },
  };
}

async function rolesOf(physical: PhysicalConnection): Promise<ServerRole[]> {
  const { resultSets } = await physical.run({ sql: ROLE_QUERY, parameters: [], hints: [], type: 'STATEMENT' });
  const [standby, readOnly] = resultSets[0]?.rows[0] ?? [];
  return [standby ? 'standby' : 'primary', readOnly ? 'read-only' : 'read-write'];
}

function shuffled(endpoints: readonly Endpoint[]): Endpoint[] {
  const ranked = endpoints.map((endpoint) => ({ endpoint, rank: Math.random() }));
  return ranked.sort((a, b) => a.rank - b.rank).map(({ endpoint }) => endpoint);
}
