import { once } from 'node:events';
import { connect, type Socket } from 'node:net';
import type * as Mysql from 'mysql2';
import { ConnectionError } from '../../../base/errors';
import { clearTimeout, setTimeout } from '../../../base/support/clock';
import { mysql2 } from '../../../base/support/packages';
import { CancelNotSent } from '../../lease/watch';
import { checkClient, dropClient, type Client } from '../wire/client';
import { DEFAULT_TIMEOUT, type Endpoint, type MysqlSettings } from './settings';

const TLS_CAPABILITY = 0x800;
const KEEP_ALIVE_DELAY = 60_000;
const QUIT_PATIENCE = 1000;

const LOGIN_OPTIONS = `host port socketPath localAddress user password password2 password3 passwordSha1 ssl authPlugins
  authSwitchHandler insecureAuth enableCleartextPlugin allowPublicKeyRetrieval serverPublicKey`.split(/\s+/);

/** Connects and logs in, then runs `setup`, all within the connect timeout. `address` is the host's, if known. */
export async function openClient(
  endpoint: Endpoint,
  settings: MysqlSettings,
  setup: readonly string[],
  address?: string,
): Promise<Client> {
  const { host, port } = endpoint;
  const isLocal = /^[/\\]/.test(host);
  const socket = isLocal ? connect(host) : connect({ host: address ?? host, port, noDelay: true });
  if (!isLocal) socket.setKeepAlive(settings.keepAlive, KEEP_ALIVE_DELAY);
  const timeout = new ConnectionError(`The server at ${host}:${port} did not answer within connectTimeout.`);
  const timer = settings.connectTimeout
    ? setTimeout(() => socket.destroy(timeout), settings.connectTimeout)
    : undefined;
  try {
    const { offersTls, version = '' } = (await peekGreeting(socket)) ?? {};
    if (settings.tls.demand === 'required' && offersTls === false) {
      throw new ConnectionError(
        `The server at ${host}:${port} offers no TLS, which the configuration asks for. ` +
          'Turn it on in the server, or set sslMode=PREFERRED to do without it there.',
      );
    }
    const usesTls = settings.tls.demand === 'required' || (settings.tls.demand === 'preferred' && offersTls !== false);
    // mysql2 names no host to Node for an IP address, and the certificate would be checked against "localhost".
    Object.assign(socket, { _host: host });
    const client = createClient({
      ...settings.login(),
      // Each server's own default for utf8mb4.
      charset: /^5\.|mariadb/i.test(version) ? 'UTF8MB4_GENERAL_CI' : 'UTF8MB4_0900_AI_CI',
      ...(isLocal ? { socketPath: host } : { host, port }),
      ...(usesTls && { ssl: settings.tls.options() }),
      stream: socket,
      connectTimeout: 0,
    });
    socket.resume();
    await connected(client);
    checkClient(client);
    for (const sql of setup) await query(client, sql);
    return client;
  } catch (error) {
    socket.destroy();
    throw error;
  } finally {
    clearTimeout(timer);
  }
}

/** Reads the server's greeting before mysql2 has to be told what follows from it. Undefined when it is an error. */
function peekGreeting(socket: Socket): Promise<{ offersTls: boolean; version: string } | undefined> {
  return new Promise((resolve, reject) => {
    let greeting = Buffer.alloc(0);
    const read = (chunk: Buffer): void => {
      greeting = Buffer.concat([greeting, chunk]);
      if (greeting.length < 4 || greeting.length < 4 + greeting.readUIntLE(0, 3)) return;
      socket.off('data', read).pause().unshift(greeting);
      const versionEnd = greeting.indexOf(0, 5);
      const capabilities = versionEnd + 14;
      if (greeting[4] !== 10 || capabilities + 2 > greeting.length) return resolve(undefined);
      const offersTls = (greeting.readUInt16LE(capabilities) & TLS_CAPABILITY) !== 0;
      resolve({ offersTls, version: greeting.toString('latin1', 5, versionEnd) });
    };
    socket.on('data', read).on('error', reject);
    socket.once('close', () => reject(new ConnectionError('The server closed the connection before its greeting.')));
  });
}

function createClient(options: Mysql.ConnectionOptions): Client {
  const client = (mysql2() as typeof Mysql).createConnection(options) as unknown as Client;
  // With no listener, a late error would end the process.
  return client.on('error', () => undefined);
}

const connected = (client: Client): Promise<void> =>
  new Promise((resolve, reject) => client.connect((error) => (error ? reject(error) : resolve())));

const query = (client: Client, sql: string): Promise<void> =>
  new Promise((resolve, reject) => client.query(sql, (error) => (error ? reject(error) : resolve())));

/** Another connection like one of the application's. */
export async function openTwin({ config }: Client): Promise<Client> {
  const login = Object.entries(config).filter(([name, value]) => value && LOGIN_OPTIONS.includes(name));
  const client = createClient({
    ...Object.fromEntries(login),
    ...(typeof config.stream === 'function' && { stream: config.stream as unknown }),
    connectTimeout: DEFAULT_TIMEOUT,
  });
  await connected(client);
  return client;
}

export async function killQuery({ threadId }: Client, open: () => Promise<Client>): Promise<void> {
  const killer = await open().catch((cause: unknown) => {
    throw new CancelNotSent('No connection could be opened to stop the statement.', { cause });
  });
  const timer = setTimeout(() => killer.stream.destroy(), DEFAULT_TIMEOUT);
  try {
    await query(killer, `kill query ${threadId}`);
  } finally {
    clearTimeout(timer);
    await endClient(killer);
  }
}

/** Says goodbye, so that the server does not log an aborted connection. */
export async function endClient(client: Client): Promise<void> {
  if (!client.stream.destroyed) {
    client.end(() => undefined);
    // No statement is running, and the socket is dropped either way.
    await once(client.stream.ref(), 'close', { signal: AbortSignal.timeout(QUIT_PATIENCE) }).catch(() => undefined);
  }
  dropClient(client);
}
