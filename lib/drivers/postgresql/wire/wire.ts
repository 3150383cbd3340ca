import { messageOf } from '../../../base/errors';
import type { TransactionStatus } from '../../driver';
import { endsSession, isServerError } from '../errors';
import type { ColumnTypes } from '../values/column-types';
import { unsupportedClient, type PgClient } from './client';
import { Exchange, type Answer, type ExchangeOwner } from './exchange';
import { tapRows } from './row-tap';

const STATUSES: Readonly<Record<string, TransactionStatus>> = { I: 'none', T: 'open', E: 'failed' };
const HANDLERS = [
  'submit',
  'handleRowDescription',
  'handleDataRow',
  'handleCommandComplete',
  'handleEmptyQuery',
  'handleReadyForQuery',
  'handleError',
] as const;

/** Round trips on one pg client, one at a time, and what they tell of its state. */
export class Wire implements ExchangeOwner {
  /** Undefined until the server first says. */
  status: TransactionStatus | undefined;
  /** How often the server has said that no transaction is open. */
  timesIdle = 0;
  /** Why nothing more can be sent. */
  failure: Error | undefined;
  /** The round trip that is under way. */
  running: Promise<Exchange> | undefined;

  readonly #client: PgClient;
  readonly #types: ColumnTypes;
  #exchange: Exchange | undefined;
  /** What pg was handed for it in pipeline mode. */
  #query: object | undefined;
  #resolve: ((exchange: Exchange) => void) | undefined;

  readonly #onError = (error: Error): void => {
    this.failure ??= error;
    if (this.#exchange) this.fail(this.#exchange, error);
  };

  /** The messages that pg does not pass to a Submittable. */
  readonly #listeners = Object.entries({
    readyForQuery: ({ status }: { status: string }): void => {
      this.status = STATUSES[status];
      if (status === 'I') this.timesIdle++;
      // Fake timers hold `queueMicrotask` back.
      if (this.#exchange?.error) void Promise.resolve().then(this.finish.bind(this, this.#exchange));
    },
    bindComplete: (): void => {
      if (this.#exchange?.submitted) this.#exchange.bound++;
    },
    parameterDescription: ({ dataTypeIDs }: { dataTypeIDs: number[] }): void => {
      if (this.#exchange?.submitted) this.#exchange.parameterTypes = dataTypeIDs;
    },
  });

  constructor(client: PgClient, types: ColumnTypes) {
    this.#client = client;
    this.#types = types;
    this.status = STATUSES[client.getTransactionStatus?.() ?? ''];
    client.on('error', this.#onError);
    for (const [event, listener] of this.#listeners) client.connection.prependListener(event, listener);
  }

  /** The round trip waits behind a query of the application's. */
  get isQueued(): boolean {
    if (!this.#exchange) return false;
    return this.#client.pipeline ? this.#client._activeQuery !== this.#query : !this.#exchange.submitted;
  }

  /** For a client that has just connected, and that nobody else uses. */
  takeOver(socketTimeout: number): void {
    const { stream } = this.#client.connection;
    this.status = 'none';
    tapRows(stream, () => this.#exchange?.current);
    if (socketTimeout === 0) return;
    stream.setTimeout(socketTimeout).on('timeout', () => {
      if (this.#exchange) this.destroy(new Error(`The server sent nothing for ${socketTimeout} ms (socketTimeout).`));
    });
  }

  /** Resolves on a failure too, with the exchange's `error` set. */
  send(bytes: Buffer, answers: readonly Answer[]): Promise<Exchange> {
    const exchange = new Exchange(bytes, answers, this.#types, this);
    exchange.error = this.failure;
    if (exchange.error) return Promise.resolve(exchange);
    this.#exchange = exchange;
    const running = (this.running = new Promise<Exchange>((resolve) => (this.#resolve = resolve)));
    try {
      this.#client.query(this.#client.pipeline ? (this.#query = this.#asQuery(exchange)) : exchange);
    } catch (error) {
      this.fail(exchange, unsupportedClient(`it refused the driver's messages (${messageOf(error)})`));
    }
    return running;
  }

  finish(exchange: Exchange): void {
    if (exchange !== this.#exchange) return;
    this.#exchange = this.running = undefined;
    exchange.callback?.();
    this.#resolve?.(exchange);
    this.#resolve = undefined;
  }

  /** After an ordinary error, the exchange goes on until the server is ready again. */
  fail(exchange: Exchange, error: Error): void {
    if (!isServerError(error) || endsSession(error)) this.failure ??= error;
    exchange.error = this.failure ?? error;
    if (this.failure) this.finish(exchange);
  }

  destroy(reason: Error): void {
    this.#onError(reason);
    this.#client.connection.stream.destroy();
  }

  /** A broken client may still emit errors, so it keeps the listener that stops them from ending the process. */
  detach(): void {
    if (!this.failure) this.#client.removeListener('error', this.#onError);
    for (const [event, listener] of this.#listeners) this.#client.connection.removeListener(event, listener);
  }

  /** In pipeline mode pg takes only its own Query class, to keep out those that span several round trips. */
  #asQuery(exchange: Exchange): object {
    const { Query } = this.#client.constructor as unknown as { Query: { prototype: object } };
    const query = Object.create(Query.prototype) as { callback?: () => void } & Record<string, unknown>;
    for (const name of HANDLERS) query[name] = exchange[name].bind(exchange);
    exchange.callback = () => query.callback?.();
    return query;
  }
}
