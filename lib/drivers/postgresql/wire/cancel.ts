import { clearTimeout, setTimeout } from '../../../base/support/clock';
import { CancelNotSent } from '../../lease/watch';
import type { PgClient, PgConnection } from './client';

type ConnectionClass = new (config: { ssl: unknown; sslNegotiation: string | undefined }) => PgConnection;

/**
 * Sends a CancelRequest on a connection of its own, with the client's TLS. The server hangs up once it has signalled
 * the backend, so after that the request can't hit a later statement.
 */
export function requestCancel(client: PgClient, timeout: number): Promise<void> {
  const { ssl, sslNegotiation, stream, constructor } = client.connection;
  const connection = new (constructor as ConnectionClass)({ ssl, sslNegotiation });
  return new Promise((resolve, reject) => {
    let sent = false;
    const send = (): void => {
      sent = true;
      connection.cancel(client.processID, client.secretKey);
    };
    const end = (error?: Error): void => {
      clearTimeout(timer);
      connection.stream.destroy();
      if (error) reject(sent ? error : new CancelNotSent(error.message, { cause: error }));
      else resolve();
    };
    const timer = timeout > 0 ? setTimeout(end, timeout, new Error('The cancel request got no answer.')) : undefined;
    connection.on('connect', () => {
      if (!ssl) send();
      else if (sslNegotiation !== 'direct') connection.requestSsl();
    });
    connection.on('sslconnect', send);
    connection.on('error', (error: Error) => end(sent ? undefined : error));
    connection.on('end', () => end(sent ? undefined : new Error('The server hung up before the cancel request.')));
    if (client.host.startsWith('/')) connection.connect(`${client.host}/.s.PGSQL.${client.port}`);
    // A name may stand for several servers. TLS needs it all the same, to check the certificate.
    else connection.connect(client.port, ssl ? client.host : (stream.remoteAddress ?? client.host));
  });
}
