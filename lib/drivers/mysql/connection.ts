import { sleep } from '../../base/support/clock';
import type { Awaitable } from '../../base/support/values';
import type { Column, ResultSet } from '../../mapping/types/columns';
import type { BatchOutcome, Outcome, Query, TransactionMode } from '../connection';
import type { PhysicalConnection, TransactionStatus } from '../driver';
import { whileUnread } from '../while-unread';
import type { Catalog } from './catalog';
import { runBatch } from './run/batch';
import { Channel } from './run/channel';
import { readCursor } from './run/cursor';
import { describeQuery } from './run/describe';
import { runQuery } from './run/query';
import { runReads } from './run/reads';
import { ServerState } from './run/server-state';
import { StatementRunner } from './run/statements';
import type { Client } from './wire/client';
import { Wire } from './wire/wire';

/** Who owns the mysql2 connection: the driver, the application's pool, or the application itself. */
export interface Ownership {
  /** `shared` is a connection that the application may use between two of our calls. */
  readonly kind: 'own' | 'pooled' | 'shared';
  readonly socketTimeout?: number;
  /** The time after which it is not pooled again, so that the first host gets another try. */
  readonly keptUntil?: number | undefined;
  /** Runs KILL QUERY on another connection to the same server. */
  killQuery(): Promise<void>;
  /** Ends it, or gives it back. */
  leave(unusable: boolean): Awaitable<void>;
}

const CANCEL_ATTEMPTS = 3;
const CANCEL_PATIENCE = 200;

export class MysqlConnection implements PhysicalConnection {
  readonly #client: Client;
  readonly #ownership: Ownership;
  readonly #wire: Wire;
  readonly #channel: Channel;
  readonly #statements: StatementRunner;
  #closing: Promise<void> | undefined;

  constructor(client: Client, catalog: Catalog, ownership: Ownership) {
    this.#client = client;
    this.#ownership = ownership;
    this.#wire = new Wire(client, catalog.behaviour.pipelines, ownership.kind === 'own');
    this.#channel = new Channel(this.#wire, ServerState.of(client), catalog.behaviour);
    this.#statements = new StatementRunner(this.#channel, catalog);
    if (!ownership.socketTimeout) return;
    client.stream.setTimeout(ownership.socketTimeout).on('timeout', () => {
      if (this.#wire.running) this.#wire.fail(new Error('The server sent nothing within socketTimeout.'));
    });
  }

  get broken(): boolean {
    return this.#wire.failure !== undefined;
  }

  get isQueued(): boolean {
    return this.#wire.isQueued;
  }

  get tainted(): boolean {
    const { keptUntil } = this.#ownership;
    return this.#statements.tainted || (keptUntil !== undefined && Date.now() > keptUntil);
  }

  /** Readies a connection from the application's pool, which hands them out as they were left. */
  async settle(): Promise<void> {
    await this.#channel.refresh();
    if (this.#channel.server.inTransaction) await this.command('rollback');
  }

  run(query: Query, begin?: TransactionMode): Promise<Outcome> {
    this.#channel.cancelled = false;
    if (begin) this.#channel.mode = begin;
    return runQuery(this.#statements, query);
  }

  async runBatch(queries: readonly Query[]): Promise<BatchOutcome> {
    const outcomes: Outcome[] = [];
    try {
      await this.#startCall();
      const first = queries[0]!;
      const plan = this.#statements.admit(first);
      if (plan.onlyReads || queries.some(({ sql }) => sql !== first.sql))
        await runReads(this.#statements, queries, outcomes);
      else await runBatch(this.#statements, plan, queries, outcomes);
      return { outcomes };
    } catch (error) {
      return { outcomes, error: error as Error };
    }
  }

  async *stream(query: Query, fetchSize: number): AsyncGenerator<ResultSet, void, undefined> {
    await this.#startCall();
    yield* readCursor(this.#statements, query, Math.max(1, Math.floor(fetchSize)));
  }

  async describe(query: Query): Promise<readonly Column[]> {
    await this.#startCall();
    return describeQuery(this.#statements, query);
  }

  async begin(mode: TransactionMode): Promise<void> {
    await this.#startCall();
    this.#channel.mode = mode;
    // Elsewhere nobody can tell that it waits for the next statement.
    if (this.#ownership.kind === 'shared') await this.#channel.start();
  }

  command(sql: string): Awaitable<void> {
    const channel = this.#channel;
    channel.cancelled = false;
    return /^(?:commit|rollback)$/i.test(sql) ? channel.end(sql) : this.#runCommand(sql);
  }

  async #runCommand(sql: string): Promise<void> {
    await this.#startCall();
    await this.#statements.run(this.#statements.planOf(sql, 'STATEMENT'), [], 'STATEMENT');
  }

  transactionStatus(): Awaitable<TransactionStatus> {
    const channel = this.#channel;
    const status = (): TransactionStatus => (channel.isInTransaction ? 'open' : 'none');
    return this.#wire.mayBeTouched ? channel.refresh().then(status) : status();
  }

  /** The server drops a request that comes before the statement starts, so it is repeated while the trip goes on. */
  async cancel(): Promise<void> {
    this.#channel.cancelled = true;
    const { running } = this.#wire;
    for (let attempt = 0; running && running === this.#wire.running && attempt < CANCEL_ATTEMPTS; attempt++) {
      if (!this.isQueued) await whileUnread(this.#client.stream, () => this.#ownership.killQuery());
      // The call that waits for this trip gets its error.
      await Promise.race([running.catch(() => undefined), sleep(CANCEL_PATIENCE, false)]);
    }
  }

  setIdle(idle: boolean): void {
    if (this.#ownership.kind !== 'own') return;
    if (idle) this.#client.stream.unref();
    else this.#client.stream.ref();
  }

  close(): Promise<void> {
    return (this.#closing ??= this.#close().catch(this.#wire.fail));
  }

  destroy(): void {
    this.#wire.fail(new Error('The connection was dropped.'));
  }

  async #close(): Promise<void> {
    this.#statements.closePrepared();
    this.#channel.flush();
    if (this.#ownership.kind !== 'own') this.#wire.detach();
    await this.#ownership.leave(this.broken || this.tainted);
  }

  #startCall(): Promise<void> {
    this.#channel.cancelled = false;
    return this.#channel.refresh();
  }
}
