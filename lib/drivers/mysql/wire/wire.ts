import { classify } from '../errors';
import { dropClient, speaksAttributes, type Client, type QueuedCommand, type Packet } from './client';
import type { Exchange } from './exchange';
import { countFrames } from './requests';

/**
 * For each connection of the application's: the bytes written on it by the end of our last command, or NaN if others
 * have written since the server was last asked for its settings.
 */
const marks = new WeakMap<Client, number>();

/** Sends commands on a mysql2 connection, several to a round trip, and knows when the connection has failed. */
export class Wire {
  failure: Error | undefined;
  /** The newest trip, until it is answered. */
  running: Promise<void> | undefined;
  readonly #client: Client;
  readonly #pipelines: boolean;
  /** A command of ours is written, and its answer has not ended. */
  #isAnswering = false;
  readonly #waiting = new Set<(error: Error) => void>();

  constructor(
    client: Client,
    pipelines: boolean,
    /** Nobody else has the connection. */
    readonly isOwn: boolean,
  ) {
    this.#client = client;
    this.#pipelines = pipelines && !client.config.compress;
    client.on('error', this.fail).on('end', this.#closed).stream.on('close', this.#closed);
    if (client.stream.destroyed) this.#closed();
  }

  /** The trip waits behind a command of the application's. */
  get isQueued(): boolean {
    return !this.isOwn && this.running !== undefined && !this.#isAnswering;
  }

  get isLoggedIn(): boolean {
    return this.#client.threadId !== null;
  }

  get attributes(): boolean {
    return speaksAttributes(this.#client);
  }

  /** The application has sent a command since our last. */
  get isTouched(): boolean {
    return this.#client.stream.bytesWritten > (marks.get(this.#client) ?? NaN);
  }

  /** It may have sent one since the last trip that looked afresh. Always so on a stream that counts no bytes. */
  get mayBeTouched(): boolean {
    return !this.isOwn && this.#client.stream.bytesWritten !== (marks.get(this.#client) ?? NaN);
  }

  /** mysql2 escapes the application's own values by these flags. */
  tellStatus(status: number): void {
    if (this.#client.serverStatus !== undefined) this.#client.serverStatus = status;
  }

  /**
   * Rejects only when the connection fails. The server's errors are in the exchanges.
   * `looksAfresh` marks a trip that learns whatever the application has changed.
   */
  send(exchanges: readonly Exchange[], looksAfresh = false): Promise<void> {
    if (this.failure) return Promise.reject(this.failure);
    const trip: Promise<void> = new Promise((resolve, reject) => {
      let left = this.#pipelines ? 1 : exchanges.length;
      const done = (): void => {
        if (--left > 0) return;
        this.#waiting.delete(reject);
        if (this.#waiting.size === 0) this.running = undefined;
        resolve();
      };
      this.#waiting.add(reject);
      if (this.#pipelines) this.#client.addCommand(this.#command(exchanges, looksAfresh, done));
      else for (const exchange of exchanges) this.#client.addCommand(this.#command([exchange], looksAfresh, done));
    });
    if (this.#waiting.size > 0) this.running = trip;
    return trip;
  }

  readonly fail = (error: Error): void => {
    if (this.failure) return;
    this.failure = error;
    this.running = undefined;
    dropClient(this.#client);
    for (const reject of this.#waiting) reject(error);
    this.#waiting.clear();
  };

  /** Leaves the connection to the application. A failed one keeps its listener, as more errors may follow. */
  detach(): void {
    if (!this.failure) this.#client.off('error', this.fail).off('end', this.#closed).stream.off('close', this.#closed);
  }

  readonly #closed = (): void => this.fail(new Error('The server closed the connection.'));

  #command(exchanges: readonly Exchange[], looksAfresh: boolean, done: () => void): QueuedCommand {
    const client = this.#client;
    let at = -1;
    let written = NaN;
    const execute = (packet: Packet | undefined): boolean => {
      if (packet) {
        const exchange = exchanges[at]!;
        if (!exchange.read(packet)) return false;
        if (exchange.error && classify(exchange.error) === 'connectionLost') this.fail(exchange.error);
      } else {
        if (!this.isOwn && (looksAfresh || !this.mayBeTouched)) written = client.stream.bytesWritten;
        client.compressedSequenceId = 0;
        client.write(
          exchanges.length === 1 ? exchanges[0]!.packet : Buffer.concat(exchanges.map((each) => each.packet)),
        );
      }
      do at++;
      while (exchanges[at]?.answer === 'nothing');
      this.#isAnswering = at < exchanges.length;
      if (this.#isAnswering) client.sequenceId = countFrames(exchanges[at]!.packet) % 256;
      else {
        if (!this.isOwn) marks.set(client, client.stream.bytesWritten > written ? client.stream.bytesWritten : NaN);
        done();
      }
      return at === exchanges.length;
    };
    return { execute, onResult: this.fail };
  }
}
