import { SessionError } from '../../../base/errors';
import type { ResultSet } from '../../../mapping/types/columns';
import { SpooledRows } from '../../spooled-rows';
import { atomically } from './atomically';
import type { Channel } from './channel';
import { resultSetOf, type Job } from './jobs';
import { runJobs } from './pipeline';

const MAX_FETCH = 2 ** 31 - 1;

/**
 * A select that is read through DECLARE and FETCH, which leave the connection free between two chunks. WITH HOLD lets
 * it outlive its transaction. Behind a pooler, and where it locks rows, that can't be: the rest is spooled instead.
 */
export class ServerCursor {
  readonly #channel: Channel;
  readonly #job: Job;
  readonly #name: string;
  readonly #count: number;
  readonly #holds: boolean;
  #spool: SpooledRows | undefined;
  /** The channel's epoch when it was last seen open. */
  #epoch = 0;
  #ended = false;
  #closed = false;

  constructor(channel: Channel, job: Job, size: number) {
    this.#channel = channel;
    this.#job = job;
    this.#name = channel.session.names.takeCursor();
    this.#count = Math.min(size, MAX_FETCH);
    this.#holds = job.statement.cursor === 'held' && !channel.session.isPooled;
  }

  async *chunks(): AsyncGenerator<ResultSet, void, undefined> {
    const channel = this.#channel;
    try {
      if (this.#holds || channel.status !== 'none') await this.#declare();
      else await atomically(channel, () => this.#declare().then(() => this.#spoolRest()));
      for (let first = true, chunk; (chunk = await this.#next()); first = false) {
        if (first || chunk.rows.length > 0) yield chunk;
        channel.cancelled = false;
      }
    } finally {
      this.#spool?.close();
      await this.#close();
      channel.session.names.freeCursor(this.#name);
    }
  }

  /** Saves the rows that a commit would take away. Those of a locking select go, with their locks. */
  async beforeCommit(): Promise<void> {
    if (this.#holds || this.#ended || this.#job.statement.cursor !== 'held') return;
    if (await this.#isOpen()) await this.#spoolRest();
  }

  async #declare(): Promise<void> {
    const hold = this.#holds ? ' with hold' : '';
    const statement = this.#job.statement.wrap(`declare ${this.#name} no scroll cursor${hold} for `, '');
    await runJobs(this.#channel, [{ ...this.#job, statement }], []);
    this.#epoch = this.#channel.epoch;
  }

  async #next(): Promise<ResultSet | undefined> {
    if (this.#spool) return this.#spool.take();
    if (this.#ended) return undefined;
    if (await this.#isOpen()) return this.#fetch();
    throw new SessionError(
      'The cursor ended with its transaction. Read it to the end before a rollback, or before a commit if it locks rows.',
    );
  }

  async #fetch(): Promise<ResultSet> {
    this.#channel.checkCancelled();
    const chunk = resultSetOf(await this.#channel.ask(`fetch forward ${this.#count} from ${this.#name}`));
    this.#epoch = this.#channel.epoch;
    this.#ended = chunk.rows.length < this.#count;
    return chunk;
  }

  /** A part of the rows is never handed over as if it were all. */
  async #spoolRest(): Promise<void> {
    const spool = new SpooledRows();
    try {
      while (!this.#ended) spool.add(await this.#fetch());
      this.#spool = spool;
    } catch (error) {
      this.#ended = false;
      spool.close();
      throw error;
    } finally {
      await this.#close();
    }
  }

  /** A FETCH from a cursor that is gone would spoil the transaction that is open now. */
  async #isOpen(): Promise<boolean> {
    if (this.#closed || this.#epoch === this.#channel.epoch) return !this.#closed;
    const { rows } = await this.#channel.ask('select from pg_catalog.pg_cursors where name = $1', [this.#name]);
    return rows.length > 0;
  }

  async #close(): Promise<void> {
    if (this.#closed) return;
    this.#closed = true;
    await this.#channel.closePortal(this.#name);
  }
}

/** For what can't be a cursor, and so is read whole. */
export function* chunksOf({ columns, rows }: ResultSet, size: number): Generator<ResultSet, void, undefined> {
  for (let at = 0; at === 0 || at < rows.length; at += size) yield { columns, rows: rows.slice(at, at + size) };
}
