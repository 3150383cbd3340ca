import type { EventEmitter } from 'node:events';
import type { Socket } from 'node:net';
import { UnsupportedError } from '../../../base/errors';
import { isObject } from '../../../base/support/values';

/** pg's Connection, which a Submittable is handed. Its typings leave most of this out. */
export interface PgConnection extends EventEmitter {
  readonly stream: Socket;
  readonly ssl: unknown;
  readonly sslNegotiation?: string;
  connect(portOrPath: number | string, host?: string): void;
  requestSsl(): void;
  cancel(processID: number, secretKey: number): void;
}

/** What is used of a pg Client, ours or the application's. */
export interface PgClient extends EventEmitter {
  readonly connection: PgConnection;
  readonly host: string;
  readonly port: number;
  readonly processID: number;
  readonly secretKey: number;
  readonly pipeline?: boolean;
  /** In pipeline mode, the query whose answer comes next. */
  readonly _activeQuery?: object | null;
  connect(): Promise<unknown>;
  query(submittable: object): unknown;
  end(): Promise<void>;
  /** Older versions of pg lack it. */
  getTransactionStatus?(): string | null;
  getStartupConf(): Record<string, string>;
}

/** The Connection's events that pg must be passing on to a Submittable. */
const EVENTS = ['rowDescription', 'dataRow', 'commandComplete', 'errorMessage', 'readyForQuery'];

const has = (holder: unknown, ...methods: string[]): holder is Record<string, unknown> =>
  isObject(holder) && methods.every((name) => typeof holder[name] === 'function');

export function unsupportedClient(reason: string): UnsupportedError {
  return new UnsupportedError(
    `This pg client can't be used: ${reason}. Use pg's own JavaScript Client or Pool, from 8.5 to 8.23, ` +
      'or give the dataSource option a URL.',
  );
}

/** Refuses a class of clients before one is opened, since the oldest never finish connecting on today's Node. */
export function checkClientClass(prototype: unknown): void {
  if (!has(prototype, 'getStartupConf')) throw unsupportedClient("it is pg-native's, or of an unknown version");
  if (!has(prototype, '_handleRowDescription')) throw unsupportedClient('its version is too old, or unknown');
}

/** Refuses a client on which the driver's own messages might hang or be misread. */
export function checkClient(client: object): asserts client is PgClient {
  checkClientClass(client);
  const { connection } = client as { connection?: unknown };
  if (!has(connection, 'prependListener', 'listenerCount', 'cancel') || !has(connection.stream, 'write', 'destroy')) {
    throw unsupportedClient('its connection is of an unknown kind');
  }
  if (EVENTS.some((event) => (connection as unknown as EventEmitter).listenerCount(event) === 0)) {
    throw unsupportedClient('connect() was not called on it, or it reads the server in an unknown way');
  }
}
