import { UnsupportedError } from '../../base/errors';
import { isObject } from '../../base/support/values';
import type { TimeZone } from '../../jvm/time/time-zone';
import type { Connector, PhysicalConnection } from '../driver';
import { Catalog, defaultBehaviour } from './catalog';
import { DEFAULT_PORT, DEFAULT_TIMEOUT, unknownZone, zoneInOptions, zoneNamed } from './connect/settings';
import { PostgresqlConnection, type Ownership } from './connection';
import { runnableSqlOf } from './runnable';
import { ServerSession } from './server-session';
import { checkClient, checkClientClass } from './wire/client';

/** What is used of a pg Pool. */
interface PgPool {
  readonly Client?: { readonly prototype: unknown };
  readonly options?: {
    readonly max?: number;
    readonly host?: string;
    readonly port?: number;
    readonly database?: string;
    readonly connectionString?: string;
    readonly options?: string;
  };
  connect(): Promise<{ release(destroy?: boolean): void }>;
}

/** The application's clients come back again and again, and keep their prepared statements. By the zone's name. */
const sessionsByClient = new WeakMap<object, Map<string, ServerSession>>();
const catalogsByClient = new WeakMap<object, Catalog>();

const isPool = (own: object): own is PgPool =>
  isObject(own) && typeof own.connect === 'function' && typeof own.totalCount === 'number';

/** Of any version of pg, and of pg-native. */
const isClient = (own: object): boolean =>
  isObject(own) && typeof own.query === 'function' && isObject(own.connectionParameters);

function borrow(client: object, catalog: Catalog, leave: Ownership['leave']): PhysicalConnection {
  checkClient(client);
  const { behaviour } = catalog;
  let sessions = sessionsByClient.get(client);
  if (!sessions) sessionsByClient.set(client, (sessions = new Map<string, ServerSession>()));
  let session = sessions.get(behaviour.timeZone.name);
  if (!session) sessions.set(behaviour.timeZone.name, (session = new ServerSession(client, behaviour, true)));
  return new PostgresqlConnection(client, catalog, session, { cancelTimeout: DEFAULT_TIMEOUT, leave });
}

/** A pool hands out its clients as they were left. A write in a transaction that was left open would never be stored. */
async function withoutTransaction(physical: PhysicalConnection): Promise<PhysicalConnection> {
  try {
    if ((await physical.transactionStatus()) !== 'none') await physical.command('rollback');
    return physical;
  } catch (error) {
    physical.destroy();
    await physical.close();
    throw error;
  }
}

export function adoptPool(own: object, defaultZone: TimeZone): Connector | undefined {
  if (!isPool(own)) return undefined;
  const { connectionString = '', host, port, database, options, max } = own.options ?? {};
  const url = URL.canParse(connectionString) ? new URL(connectionString) : undefined;
  const named = zoneInOptions(url?.searchParams.get('options') || options || process.env.PGOPTIONS);
  const timeZone = named === undefined ? defaultZone : zoneNamed(named);
  if (!timeZone) throw new UnsupportedError(`The pool's options can't be followed. ${unknownZone(named!)}`);
  const catalog = new Catalog(defaultBehaviour(timeZone));
  return {
    timeZone,
    address: {
      host: url?.hostname || host,
      port: Number(url?.port || port || DEFAULT_PORT),
      database: url?.pathname.slice(1) || database,
    },
    maxConnections: max,
    runnableSql: runnableSqlOf(catalog),
    async open() {
      if (own.Client) checkClientClass(own.Client.prototype);
      const client = await own.connect();
      let physical: PhysicalConnection;
      try {
        physical = borrow(client, catalog, (unusable) => client.release(unusable));
      } catch (error) {
        client.release();
        throw error;
      }
      return withoutTransaction(physical);
    },
  };
}

export function adoptConnection(own: object, timeZone: TimeZone): PhysicalConnection | undefined {
  if (!isClient(own)) return undefined;
  let catalog = catalogsByClient.get(own);
  if (catalog?.behaviour.timeZone !== timeZone) {
    catalogsByClient.set(own, (catalog = new Catalog(defaultBehaviour(timeZone))));
  }
  return borrow(own, catalog, () => undefined);
}
