import { BatisError } from '../../base/errors';
import { sleep } from '../../base/support/clock';
import type { Awaitable } from '../../base/support/values';
import type { Column, ResultSet } from '../../mapping/types/columns';
import { failedAfter } from '../after-write';
import type { BatchOutcome, Outcome, Query, TransactionMode } from '../connection';
import type { PhysicalConnection, TransactionStatus } from '../driver';
import { whileUnread } from '../while-unread';
import type { Catalog } from './catalog';
import { atomically, withinSavepoint, withSessionSettings } from './run/atomically';
import { callJob, isCall, runCall } from './run/calls';
import { Channel } from './run/channel';
import { chunksOf, ServerCursor } from './run/cursor';
import { jobsOf, outcomeOf, outcomeOfOne, type Job } from './run/jobs';
import { checkKeys } from './run/keys';
import { runJobs } from './run/pipeline';
import { learnTyping } from './run/probe';
import type { ServerSession } from './server-session';
import { changesUnreported, type Script } from './statements/script';
import { requestCancel } from './wire/cancel';
import type { PgClient } from './wire/client';
import type { Answer } from './wire/exchange';
import { Wire } from './wire/wire';

/** Who owns the pg client, and how to give it up. */
export interface Ownership {
  /** Set when the driver opened it, and nobody else uses it. */
  readonly own?: { readonly socketTimeout: number };
  readonly cancelTimeout: number;
  /** Ends it, or gives it back. */
  leave(unusable: boolean): Awaitable<void>;
}

const CANCEL_ATTEMPTS = 3;
const CANCEL_PATIENCE = 200;

export class PostgresqlConnection implements PhysicalConnection {
  tainted = false;
  readonly #client: PgClient;
  readonly #catalog: Catalog;
  readonly #ownership: Ownership;
  readonly #wire: Wire;
  readonly #channel: Channel;
  readonly #cursors = new Set<ServerCursor>();
  #closing: Promise<void> | undefined;

  constructor(client: PgClient, catalog: Catalog, session: ServerSession, ownership: Ownership) {
    this.#client = client;
    this.#catalog = catalog;
    this.#ownership = ownership;
    this.#wire = new Wire(client, catalog.types);
    this.#channel = new Channel(this.#wire, catalog, session);
    if (ownership.own) this.#wire.takeOver(ownership.own.socketTimeout);
  }

  get broken(): boolean {
    return this.#wire.failure !== undefined;
  }

  get isQueued(): boolean {
    return this.#wire.isQueued;
  }

  run(query: Query, begin?: TransactionMode): Promise<Outcome> {
    this.#channel.cancelled = false;
    return this.#run(query, begin);
  }

  async #run(query: Query, begin?: TransactionMode): Promise<Outcome> {
    const channel = this.#channel;
    if (!this.#isReady) await this.#getReady();
    const script = this.#catalog.scriptOf(query);
    this.tainted ||= script.taints;
    channel.keepsZone ||= script.setsZone;
    if (script.changesUnreported) channel.session.isSurveyed = false;
    if (this.#isSimple(script, query)) {
      const jobs = jobsOf(script, query, this.#catalog);
      const answers: Answer[] = [];
      await runJobs(channel, jobs, answers, begin && this.#beginSql(begin));
      return checkKeys(channel, script, query, outcomeOf(jobs, answers));
    }
    if (begin) await channel.begin(this.#beginSql(begin));
    const run = (): Promise<Outcome> =>
      isCall(script, query) ? runCall(channel, script, query) : this.#runScript(script, query);
    return checkKeys(channel, script, query, await this.#surround(script, run));
  }

  #surround(script: Script, run: () => Promise<Outcome>): Promise<Outcome> {
    const channel = this.#channel;
    if (script.controlsTransaction) return run();
    if (channel.status === 'open') return this.#catalog.behaviour.autosave ? withinSavepoint(channel, run) : run();
    return channel.status === 'none' && script.statements[0]!.standsAlone ? withSessionSettings(channel, run) : run();
  }

  get #isReady(): boolean {
    return this.#channel.status !== undefined && this.#channel.session.isSurveyed;
  }

  async #getReady(): Promise<void> {
    const status = await this.transactionStatus();
    if (status !== 'failed' && !this.#channel.session.isSurveyed) await this.#channel.survey();
  }

  #isSimple(script: Script, query: Query): boolean {
    if (script.statements.length > 1 || isCall(script, query) || this.#catalog.behaviour.autosave) return false;
    return !script.statements[0]!.standsAlone || this.#channel.mismatches.length === 0;
  }

  /** As under JDBC, the commands of one text are stored together or not at all. */
  async #runScript(script: Script, query: Query): Promise<Outcome> {
    const jobs = jobsOf(script, query, this.#catalog);
    const answers: Answer[] = [];
    const run = (): Promise<void> => runJobs(this.#channel, jobs, answers);
    await (jobs.length === 1 || script.controlsTransaction ? run() : atomically(this.#channel, run)).catch(
      (error: unknown) => {
        // The commands after the failure have not run.
        throw jobs.length === 1 ? error : failedAfter(undefined, error);
      },
    );
    return outcomeOf(jobs, answers);
  }

  async runBatch(queries: readonly Query[]): Promise<BatchOutcome> {
    this.#channel.cancelled = false;
    const answers: Answer[] = [];
    let outcomes: Outcome[] = [];
    try {
      if (!this.#isReady) await this.#getReady();
      const jobs = this.#leadingJobs(queries);
      try {
        await runJobs(this.#channel, jobs, answers);
      } finally {
        outcomes = answers.map((answer, at) => outcomeOfOne(jobs[at]!, answer));
        if (outcomes[0]?.keys) await this.#checkBatchKeys(queries[0]!, outcomes);
      }
      for (const query of queries.slice(jobs.length)) outcomes.push(await this.#run(query));
      return { outcomes };
    } catch (error) {
      return { outcomes, error: error as Error };
    }
  }

  /** Takes the keys out of all the outcomes, unless they are sure to be keys. */
  async #checkBatchKeys(query: Query, outcomes: Outcome[]): Promise<void> {
    const hasFailed = this.#channel.status === 'failed' || this.broken;
    let first: Outcome | undefined;
    try {
      first = await checkKeys(this.#channel, this.#catalog.scriptOf(query), query, outcomes[0]!);
    } catch (error) {
      // A question that follows the batch's own failure only repeats it.
      if (!hasFailed) throw failedAfter(undefined, error);
    } finally {
      if (!first?.keys)
        outcomes.forEach((each, at) => (outcomes[at] = { ...each, keys: undefined, whyNoKeys: first?.whyNoKeys }));
    }
  }

  /** The jobs of the queries up to the first that needs more care than one plain statement. */
  #leadingJobs(queries: readonly Query[]): Job[] {
    const jobs: Job[] = [];
    try {
      for (const query of queries) {
        const script = this.#catalog.scriptOf(query);
        if (!this.#isSimple(script, query) || script.taints || script.setsZone || script.changesUnreported) break;
        jobs.push(jobsOf(script, query, this.#catalog)[0]!);
      }
    } catch (error) {
      // Nothing was sent. It fails again when its turn comes.
      if (!(error instanceof BatisError)) throw error;
    }
    return jobs;
  }

  async *stream(query: Query, fetchSize: number): AsyncGenerator<ResultSet, void, undefined> {
    this.#channel.cancelled = false;
    await this.#getReady();
    const script = this.#catalog.scriptOf(query);
    const size = Math.max(1, Math.floor(fetchSize));
    if (script.statements.length === 1 && !isCall(script, query) && script.statements[0]!.cursor) {
      const cursor = new ServerCursor(this.#channel, jobsOf(script, query, this.#catalog)[0]!, size);
      this.#cursors.add(cursor);
      try {
        yield* cursor.chunks();
      } finally {
        this.#cursors.delete(cursor);
      }
    } else {
      const [first] = (await this.#run(query)).resultSets;
      if (first) yield* chunksOf(first, size);
    }
  }

  async describe(query: Query): Promise<readonly Column[]> {
    const channel = this.#channel;
    channel.cancelled = false;
    await this.#getReady();
    const script = this.#catalog.scriptOf(query);
    const jobs = isCall(script, query) ? [await callJob(channel, script, query)] : jobsOf(script, query, this.#catalog);
    let columns: readonly Column[] | undefined;
    for (const job of jobs) {
      const { probed } = await learnTyping(channel, job);
      if (probed?.error) throw probed.error;
      if (probed?.shape && !job.givesKeys) columns ??= (await channel.completeShape(probed.shape)).columns;
      // What follows may need the table that this would have made.
      if (!job.statement.handlesData) break;
    }
    return columns ?? [];
  }

  async begin(mode: TransactionMode): Promise<void> {
    if (!this.#isReady) await this.#getReady();
    await this.#channel.begin(this.#beginSql(mode));
  }

  #beginSql({ isolation, readOnly }: TransactionMode): string {
    const begin = isolation ? `begin isolation level ${isolation.replace('_', ' ')}` : 'begin';
    return readOnly || this.#catalog.behaviour.readOnlyTransactions ? `${begin} read only` : begin;
  }

  command(sql: string): Awaitable<void> {
    const channel = this.#channel;
    if (this.#cursors.size > 0 && /^commit$/i.test(sql)) return this.#commitUnderCursors();
    if (changesUnreported(sql)) channel.session.isSurveyed = false;
    return channel.command(sql);
  }

  async #commitUnderCursors(): Promise<void> {
    this.#channel.cancelled = false;
    for (const cursor of this.#cursors) await cursor.beforeCommit();
    await this.#channel.command('commit');
  }

  transactionStatus(): Awaitable<TransactionStatus> {
    const channel = this.#channel;
    return channel.status ?? channel.command('').then(() => channel.status ?? 'none');
  }

  /** The server drops a request that comes between two messages, so it is repeated while the same trip goes on. */
  async cancel(): Promise<void> {
    this.#channel.cancelled = true;
    const running = this.#wire.running;
    for (let attempt = 0; running && running === this.#wire.running && attempt < CANCEL_ATTEMPTS; attempt++) {
      await whileUnread(this.#client.connection.stream, () =>
        requestCancel(this.#client, this.#ownership.cancelTimeout),
      );
      await Promise.race([running, sleep(CANCEL_PATIENCE, false)]);
    }
  }

  setIdle(idle: boolean): void {
    if (!this.#ownership.own) return;
    if (idle) this.#client.connection.stream.unref();
    else this.#client.connection.stream.ref();
  }

  close(): Promise<void> {
    return (this.#closing ??= this.#close());
  }

  async #close(): Promise<void> {
    if (!this.#ownership.own) this.#wire.detach();
    try {
      await this.#ownership.leave(this.broken || this.tainted || this.#wire.running !== undefined);
    } catch (error) {
      this.#wire.destroy(error as Error);
    }
  }

  destroy(): void {
    this.#wire.destroy(new Error('The connection was dropped.'));
  }
}
