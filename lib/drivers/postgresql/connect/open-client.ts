import { ConnectionError } from '../../../base/errors';
import { clearTimeout, setTimeout } from '../../../base/support/clock';
import { pg } from '../../../base/support/packages';
import { declinesTls, isServerError, refusesZone } from '../errors';
import { offsetName, zoneName } from '../server-session';
import { checkClientClass, type PgClient } from '../wire/client';
import type { Endpoint, PostgresqlSettings } from './settings';

interface Credentials {
  readonly user: string | undefined;
  readonly password: string | undefined;
}

interface PgPackage {
  readonly Client: new (config: object) => PgClient;
}

/** How long the server gets to answer a goodbye. */
const END_TIMEOUT = 2000;

export async function openClient(
  endpoint: Endpoint,
  credentials: Credentials,
  settings: PostgresqlSettings,
): Promise<PgClient> {
  const { attempts } = settings.tls;
  // A Unix socket has no TLS, so it is tried only where it is demanded.
  const [first = true, second] = endpoint.host.startsWith('/') && attempts.length > 1 ? [false] : attempts;
  const attempt = async (secure: boolean): Promise<PgClient> => {
    const { timeZone } = settings.behaviour;
    try {
      return await connect(endpoint, credentials, settings, secure, zoneName(timeZone));
    } catch (error) {
      // The server's list of zones may lack a name that Node has.
      if (!refusesZone(error)) throw error;
      return connect(endpoint, credentials, settings, secure, offsetName(timeZone));
    }
  };
  try {
    return await attempt(first);
  } catch (error) {
    const noTls = declinesTls(error);
    if (second === undefined || !(noTls || (isServerError(error) && error.code === '28000'))) throw error;
    return attempt(second).catch((other: unknown) => {
      throw noTls ? other : error;
    });
  }
}

async function connect(
  { host, port }: Endpoint,
  credentials: Credentials,
  settings: PostgresqlSettings,
  secure: boolean,
  zone: string,
): Promise<PgClient> {
  const { Client } = pg() as PgPackage;
  checkClientClass(Client.prototype);
  const { tls, startup } = settings;
  const client = new Client({
    host,
    port,
    ...credentials,
    database: settings.database,
    ssl: secure && tls.options(),
    sslnegotiation: tls.direct ? 'direct' : 'postgres',
    enableChannelBinding: secure && tls.channelBinding !== 'disable',
    connectionTimeoutMillis: settings.connectTimeout,
    keepAlive: settings.keepAlive,
    keepAliveInitialDelayMillis: settings.keepAliveDelay,
  });
  // As in Java, `now()` in a column with no zone must read back as now.
  const conf = { ...client.getStartupConf(), ...startup, ...(!settings.zoneIsSet && { TimeZone: zone }) };
  client.getStartupConf = () => conf;
  try {
    await new Promise((resolve, reject) => {
      // It also stays, for an error that comes before the connection listens.
      client.on('error', reject);
      if (tls.channelBinding === 'require') demandChannelBinding(client, reject);
      client.connect().then(resolve, reject);
    });
    return client;
  } catch (error) {
    client.connection.stream.destroy();
    throw error;
  }
}

/** pg only prefers it. The socket is closed before pg can answer a weaker challenge with the password. */
function demandChannelBinding({ connection }: PgClient, reject: (error: Error) => void): void {
  let bound = false;
  const refuse = (): void => {
    reject(new ConnectionError('The URL requires channel binding, but the server did not offer SCRAM-SHA-256-PLUS.'));
    connection.stream.destroy();
  };
  connection.on('authenticationCleartextPassword', refuse).on('authenticationMD5Password', refuse);
  connection.on('authenticationSASL', ({ mechanisms }: { mechanisms: string[] }) => {
    if (!mechanisms.includes('SCRAM-SHA-256-PLUS')) refuse();
  });
  connection.on('authenticationSASLFinal', () => (bound = true));
  connection.on('authenticationOk', () => bound || refuse());
}

export async function endClient(client: PgClient): Promise<void> {
  const { stream } = client.connection;
  const timer = setTimeout(() => stream.destroy(), END_TIMEOUT);
  await client.end();
  clearTimeout(timer);
}
