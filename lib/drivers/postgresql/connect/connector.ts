import { ConnectionError } from '../../../errors';
import type { TransactionMode } from '../../connection';
import type { Address, Connector, PhysicalConnection } from '../../driver';
import { Catalog } from '../catalog';
import { PostgresqlConnection } from '../connection';
import { runnableSqlOf } from '../runnable';
import { ServerSession } from '../server-session';
import { endClient, openClient } from './open-client';
import { readSettings, type Endpoint, type ServerRole, type Settings } from './settings';

const ROLE_QUERY = "select pg_catalog.pg_is_in_recovery(), pg_catalog.current_setting('transaction_read_only') = 'on'";

export function createConnector(address: Address): Connector {
  const settings = readSettings(address);
  const { endpoints, database, behaviour, socketTimeout, cancelTimeout } = settings;
  const credentials = { user: address.user, password: address.password };
  const catalog = new Catalog(behaviour);

  const sessionSql = sessionSqlOf(address.sessionMode);
  const isReadOnly = address.sessionMode?.readOnly === true;

  async function connect(endpoint: Endpoint, login: Settings, setup = sessionSql): Promise<PhysicalConnection> {
    const client = await openClient(endpoint, credentials, login);
    const ownership = { own: { socketTimeout }, cancelTimeout, leave: () => endClient(client) };
    const session = new ServerSession(client, behaviour, false);
    const physical = new PostgresqlConnection(client, catalog, session, ownership);
    if (setup.length === 0) return physical;
    try {
      // The first query shows whether a pooler is in between, whose other clients would get the mode too.
      await physical.run({ sql: 'select 1', parameters: [], hints: [], type: 'STATEMENT' });
      for (const sql of session.isPooled ? [] : setup) await physical.command(sql);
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
    const physical = await connect(endpoint, { ...settings, startup }, isReadOnly ? [] : sessionSql);
    try {
      if (!(await rolesOf(physical)).includes(role)) {
        throw new ConnectionError(`The server at ${endpoint.host}:${endpoint.port} is not ${role}, as the URL asks.`);
      }
    } catch (error) {
      await physical.close();
      throw error;
    }
    return isForced || isReadOnly ? physical.close().then(() => connect(endpoint, settings)) : physical;
  }

  return {
    timeZone: behaviour.timeZone,
    address: { ...endpoints[0], database },
    runnableSql: runnableSqlOf(catalog),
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

function sessionSqlOf({ isolation, readOnly }: TransactionMode = {}): string[] {
  const modes = [isolation && `isolation level ${isolation.replace('_', ' ')}`, readOnly && 'read only'];
  return modes.flatMap((mode) => (mode ? [`set session characteristics as transaction ${mode}`] : []));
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
