import { isObject } from '../../base/support/values';
import { TimeZone } from '../../jvm/time/time-zone';
import { mysqlDialect } from '../../sql/dialects/mysql';
import type { Connector, PhysicalConnection } from '../driver';
import { Catalog } from './catalog';
import { killQuery, openTwin } from './connect/open-client';
import { MysqlConnection, type Ownership } from './connection';
import { runnableSqlOf } from './runnable';
import { checkClient, type Client } from './wire/client';

/** What is used of a mysql2 pool. */
interface MysqlPool {
  readonly config: {
    readonly connectionLimit?: number;
    readonly connectionConfig: Client['config'];
  };
  getConnection(done: (error: Error | null, client: PoolClient) => void): void;
}

type PoolClient = Client & { release(): void };

/** The application's connections come back again and again. */
const catalogsByClient = new WeakMap<object, Catalog>();

const isPool = (own: unknown): own is MysqlPool =>
  isObject(own) && typeof own.getConnection === 'function' && isObject(own.config) && 'connectionConfig' in own.config;

const isClient = (own: unknown): own is Client =>
  isObject(own) && 'threadId' in own && typeof own.unprepare === 'function' && !('connection' in own);

/** The promise API wraps the callback one. */
const wrapped = (own: object, name: string): unknown => (isObject(own) ? own[name] : undefined);

function catalogFor({ multipleStatements = false }: Client['config'], timeZone: TimeZone): Catalog {
  return new Catalog({
    timeZone,
    multipleStatements,
    pipelines: true,
    prepares: false,
    sendsFractions: true,
    tinyInt1isBit: true,
    yearIsDateType: false,
    zeroDates: undefined,
  });
}

function borrow(client: Client, catalog: Catalog, kind: Ownership['kind'], leave: Ownership['leave']): MysqlConnection {
  try {
    checkClient(client);
  } catch (error) {
    void leave(false);
    throw error;
  }
  return new MysqlConnection(client, catalog, {
    kind,
    leave,
    killQuery: () => killQuery(client, () => openTwin(client)),
  });
}

export function adoptPool(own: object, defaultZone: TimeZone): Connector | undefined {
  const pool = [own, wrapped(own, 'pool')].find(isPool);
  if (!pool) return undefined;
  const { connectionConfig, connectionLimit } = pool.config;
  const { host, socketPath, port, database, timezone = 'local' } = connectionConfig;
  const timeZone = (timezone !== 'local' && TimeZone.named(timezone)) || defaultZone;
  const catalog = catalogFor(connectionConfig, timeZone);
  return {
    timeZone,
    address: { host: socketPath ?? host, port, database },
    maxConnections: connectionLimit || undefined,
    runnableSql: runnableSqlOf(catalog, mysqlDialect.syntax),
    async open() {
      const client = await new Promise<PoolClient>((resolve, reject) => {
        pool.getConnection((error, taken) => (error ? reject(error) : resolve(taken)));
      });
      const physical = borrow(client, catalog, 'pooled', (unusable) =>
        unusable ? client.destroy() : client.release(),
      );
      try {
        await physical.settle();
        return physical;
      } catch (error) {
        physical.destroy();
        throw error;
      }
    },
  };
}

export function adoptConnection(own: object, timeZone: TimeZone): PhysicalConnection | undefined {
  const client = [own, wrapped(own, 'connection')].find(isClient);
  if (!client) return undefined;
  let catalog = catalogsByClient.get(client);
  if (catalog?.behaviour.timeZone !== timeZone) {
    catalogsByClient.set(client, (catalog = catalogFor(client.config, timeZone)));
  }
  return borrow(client, catalog, 'shared', () => undefined);
}
