import { randomUUID } from 'node:crypto';
import type { Redis } from 'ioredis';
import { messageOf } from '../../../base/errors';
import { clearTimeout, setImmediate, setTimeout, withTicks } from '../../../base/support/clock';
import { waitFor } from '../../../base/support/signals';
import type { LuaScript } from './scripts';

/** Milliseconds between tries while Redis does not answer. */
export const PROBE_INTERVAL = 250;

/**
 * Redis closes a connection that sends more than `proto-max-bulk-len` or `client-query-buffer-limit`. Neither can be set
 * below 1 MB, and neither can be read without CONFIG, so a larger command gets a connection of its own.
 */
export const ALWAYS_TAKEN_BYTES = 1_000_000;
const MAX_SIDE_CONNECTIONS = 4;

/** The codes of errors that concern one command. The others, such as LOADING and READONLY, concern the whole server. */
const REFUSAL = /^(?:OOM|NOPERM|WRONGTYPE|ERR) /;

/** Redis is there, but would not run this command. */
export class CommandRefusal {
  readonly reason: string;

  constructor(error: unknown) {
    this.reason = reasonOf(error);
  }
}

export type Reply = string[] | CommandRefusal | undefined;

export interface OutageListener {
  /** Redis is out of reach, or was: commits may have gone by without clearing it. */
  onOutage(): void;
  onReturn(): void;
}

export interface ClientSource {
  open(): Redis;
  /** Whether the client is ours to close. */
  readonly owned: boolean;
}

/** The connection that a factory's namespaces share. While Redis is out of reach, no call waits for it. */
export class GuardedClient {
  /** Why Redis is out of reach, if it is. */
  failure: string | undefined;
  /** Whether the present outage has been warned of. */
  reported = false;
  readonly #users = new Set<OutageListener>();
  readonly #waiting = new Set<() => void>();
  #client: Redis | undefined;
  #probe: NodeJS.Timeout | undefined;
  #hadOutage = false;
  #sideConnections = 0;

  constructor(
    private readonly source: ClientSource,
    private readonly timeout: number,
  ) {}

  /** The first user opens the connection. */
  join(user: OutageListener): void {
    if (this.#users.has(user)) return;
    this.#users.add(user);
    if (this.#hadOutage) user.onOutage();
    if (this.#client) return;
    this.#client = this.source.open().on('close', this.#onClose).on('ready', this.#onReady);
    if (this.source.owned) this.#client.on('error', this.#fail);
  }

  /** The last user closes it. */
  leave(user: OutageListener): void {
    const client = this.#client;
    if (!this.#users.delete(user) || this.#users.size > 0 || !client) return;
    client.off('close', this.#onClose).off('ready', this.#onReady);
    clearTimeout(this.#probe);
    this.#client = this.#probe = this.failure = undefined;
    this.#hadOutage = this.reported = false;
    for (const giveUp of this.#waiting) giveUp();
    if (!this.source.owned) return;
    client.off('error', this.#fail).on('error', () => undefined);
    client.disconnect();
  }

  /** Gives nothing when Redis is out of reach. The script may have run all the same. */
  run(script: LuaScript, keys: readonly string[], values: readonly (string | number)[]): Promise<Reply> {
    const client = this.#client;
    if (!client || this.failure !== undefined) return Promise.resolve(undefined);
    const reply = evaluate(client, script, keys, values).catch((error: unknown) => {
      // A failed login also ends the commands that wait, but leaves the client unready.
      if (client.status !== 'ready' || !REFUSAL.test(messageOf(error))) throw error;
      return new CommandRefusal(error);
    });
    return this.#bounded(reply);
  }

  /** The same on a connection of its own, whose loss is no outage. It may overtake the commands before it. */
  async runApart(script: LuaScript, keys: readonly string[], values: readonly (string | number)[]): Promise<Reply> {
    if (!this.#client || this.failure !== undefined || this.#sideConnections >= MAX_SIDE_CONNECTIONS) return undefined;
    const once = { enableOfflineQueue: true, retryStrategy: null, reconnectOnError: null };
    const client = this.#client.duplicate(once).on('error', () => undefined);
    this.#sideConnections++;
    const reply = evaluate(client, script, keys, values).catch((error: unknown) => new CommandRefusal(error));
    const answer = await withTicks(waitFor(reply, { milliseconds: this.timeout }));
    this.#sideConnections--;
    client.disconnect();
    return answer ?? new CommandRefusal(`no answer within ${this.timeout} ms`);
  }

  /** Redis's id for this connection; empty if Redis does not tell. */
  connectionId(): Promise<string> {
    return this.#askClient('ID');
  }

  /** Those of the connections that Redis says are open. */
  async stillOpen(ids: readonly string[]): Promise<Set<string>> {
    const known = ids.filter((id) => id !== '');
    const list = known.length === 0 ? '' : await this.#askClient('LIST', 'ID', ...known);
    return new Set(list.match(/(?<=^id=)\d+/gm));
  }

  /** Access rules and proxies may refuse CLIENT, which is no outage. */
  async #askClient(...words: string[]): Promise<string> {
    const client = this.#client;
    if (!client || this.failure !== undefined) return '';
    return (await this.#bounded(client.call('CLIENT', ...words).then(String, () => ''))) ?? '';
  }

  /** The application's client may queue a command for as long as Redis is away, so the wait is bounded here. */
  #bounded<T>(reply: Promise<T>): Promise<T | undefined> {
    const bounded = new Promise<T | undefined>((resolve) => {
      const finish = (value?: T): void => {
        clearTimeout(timer);
        this.#waiting.delete(finish);
        resolve(value);
      };
      const fail = (error: unknown): void => {
        if (this.#waiting.has(finish)) this.#fail(error);
      };
      const giveUp = (): void => {
        if (!this.#waiting.has(finish)) return;
        fail(`no answer within ${this.timeout} ms`);
        // Replies come in order, so one that never comes would hold up all that follow.
        if (this.source.owned) this.#client?.disconnect(true);
      };
      // After a stall of this process, timers fire before the reply that has long arrived is read.
      const timer = setTimeout(() => setImmediate(giveUp), this.timeout);
      this.#waiting.add(finish);
      reply.then(finish, fail);
    });
    return withTicks(bounded);
  }

  readonly #fail = (error: unknown): void => {
    this.failure ??= reasonOf(error);
    this.#hadOutage = true;
    for (const user of this.#users) user.onOutage();
    for (const giveUp of this.#waiting) giveUp();
    this.#scheduleProbe();
  };

  readonly #onClose = (): void => this.#fail('the connection closed');

  readonly #onReady = (): void => {
    if (this.failure === undefined) return;
    this.failure = undefined;
    for (const user of this.#users) user.onReturn();
  };

  /** An open connection has no event for Redis answering again, so it is polled. */
  #scheduleProbe(): void {
    this.#probe ??= setTimeout(() => {
      this.#probe = undefined;
      if (this.failure === undefined) return;
      if (this.#client?.status !== 'ready') return this.#scheduleProbe();
      void this.#bounded(this.#client.ping()).then((answer) => answer && this.#onReady());
    }, PROBE_INTERVAL).unref();
  }
}

async function evaluate(
  client: Redis,
  script: LuaScript,
  keys: readonly string[],
  values: readonly (string | number)[],
): Promise<string[]> {
  const parameters = [...keys, randomUUID(), ...values];
  try {
    return (await client.evalsha(script.sha, keys.length, ...parameters)) as string[];
  } catch (error) {
    if (!messageOf(error).startsWith('NOSCRIPT')) throw error;
    return (await client.eval(script.source, keys.length, ...parameters)) as string[];
  }
}

/** Redis quotes the arguments of a command that it does not know, and they may hold the password. */
function reasonOf(error: unknown): string {
  return messageOf(error).split(', with args')[0] || 'the connection failed';
}
