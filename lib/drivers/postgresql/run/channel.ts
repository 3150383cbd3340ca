import { AbortError } from '../../../base/errors';
import type { TransactionStatus } from '../../driver';
import type { Catalog } from '../catalog';
import { settingSql, type Mismatch, type ServerSession } from '../server-session';
import type { Typing } from '../statements/typings';
import { TYPE_LOOKUP, type RowShape } from '../values/column-types';
import { Answer, type Exchange } from '../wire/exchange';
import { MessageWriter } from '../wire/message-writer';
import type { Wire } from '../wire/wire';

/** A round trip that is being written, with an answer for each Execute in it. */
export class Trip {
  readonly writer = new MessageWriter();
  readonly answers: Answer[] = [];
  /** It starts a transaction. */
  begins = false;
  /** What the unnamed statement is by now, where that is a mapper's. */
  unnamed: Typing | undefined;
  /** The SQL that ends it by putting the session's settings back. */
  restore: string | undefined;

  /** Adds SQL that has no parameters, and drops its rows. */
  command(sql: string): this {
    this.writer.command(sql);
    this.answers.push(new Answer());
    this.unnamed = undefined;
    return this;
  }

  /** Sets a savepoint before a Parse and Bind that the server may refuse. Nothing is written within it. */
  guard(): this {
    return this.command('savepoint batis_guard');
  }

  unguard(): this {
    return this.command('release batis_guard');
  }
}

/** The round trips of one connection, and the housekeeping that rides along with them. */
export class Channel {
  /**
   * PostgreSQL keeps a used table from being altered until the transaction ends. This changes whenever one may have
   * ended.
   */
  epoch = 1;
  /** The running call is to send no further statement. */
  cancelled = false;
  /** A mapper has chosen the session's zone, which then stands. */
  keepsZone = false;
  /** The typings that the server has taken in this epoch, and so will take again. */
  readonly #taken = new Set<Typing>();
  /** The wire's `timesIdle` when the driver last began a transaction. */
  #begunAt = -1;

  constructor(
    readonly wire: Wire,
    readonly catalog: Catalog,
    readonly session: ServerSession,
  ) {}

  get status(): TransactionStatus | undefined {
    return this.wire.status;
  }

  nextEpoch(): void {
    this.epoch++;
    if (this.#taken.size > 0) this.#taken.clear();
  }

  hasTaken(typing: Typing): boolean {
    return this.#taken.has(typing);
  }

  noteTaken(typing: Typing): void {
    this.#taken.add(typing);
  }

  get mismatches(): readonly Mismatch[] {
    const { mismatches } = this.session;
    return this.keepsZone ? mismatches.filter(({ name }) => name !== 'TimeZone') : mismatches;
  }

  checkCancelled(): void {
    if (this.cancelled) throw new AbortError('The statement was cancelled.');
  }

  /** It must be sent, and before anything is awaited. `begin` is the SQL that starts a transaction. */
  trip(begin?: string): Trip {
    const trip = new Trip();
    const { unwanted } = this.session.names;
    while (unwanted.length > 0) trip.writer.close('S', unwanted.pop()!);
    if (begin === undefined) return trip;
    this.#begunAt = this.wire.timesIdle;
    trip.begins = true;
    return trip.command(begin);
  }

  /**
   * Has the rest of the trip run under the settings that the driver needs. They end with the transaction, which leaves
   * the application's client and a pooler's server session as they were. In another's transaction, they end with the trip.
   */
  settle(trip: Trip): Trip {
    const { mismatches } = this;
    if (mismatches.length === 0) return trip;
    if (this.status === 'open' && trip.answers.length === 0 && this.#begunAt !== this.wire.timesIdle) {
      trip.restore = settingSql(mismatches, 'found', 'transaction');
    }
    return trip.command(settingSql(mismatches, 'wanted', 'transaction'));
  }

  /** Mends the transaction after the server has refused a guarded statement. */
  undoGuard({ restore = '' }: Trip): Promise<void> {
    return this.command(`rollback to batis_guard; release batis_guard; ${restore}`);
  }

  async begin(sql: string): Promise<void> {
    await this.command(sql);
    this.#begunAt = this.wire.timesIdle;
  }

  /** Learns the session's settings, and whether a pooler stands before it. */
  survey(): Promise<void> {
    return this.session.survey((sql, values) => this.#ask(this.trip(), sql, values));
  }

  /** Resolves on a failure too, with the exchange's `error` set. */
  send(trip: Trip): Promise<Exchange> {
    const { writer, answers } = trip.restore ? trip.command(trip.restore) : trip;
    return this.wire.send(writer.finish(), answers);
  }

  /** Runs any number of statements that have no parameters, and drops their rows. */
  async command(sql: string): Promise<void> {
    this.nextEpoch();
    const { error } = await this.wire.send(new MessageWriter().query(sql), []);
    if (error) throw error;
  }

  /** Closes a cursor, even in a failed transaction. One that is gone is no error. */
  async closePortal(name: string): Promise<void> {
    const trip = this.trip();
    trip.writer.close('P', name);
    const { error } = await this.send(trip);
    // A lost connection has closed it. Any other error has failed the open transaction.
    if (error && !this.wire.failure) throw error;
  }

  /** Runs one of the driver's own queries. */
  ask(sql: string, values?: readonly string[]): Promise<Answer> {
    return this.#ask(this.settle(this.trip()), sql, values);
  }

  async #ask(trip: Trip, sql: string, values?: readonly string[]): Promise<Answer> {
    const answer = new Answer();
    trip.writer.parse('', sql).bind('', '', values).describe('P', '').execute('');
    trip.answers.push(answer);
    const { error } = await this.send(trip);
    if (error) throw error;
    if (answer.shape?.unknownTypes.length) await this.completeRows(answer);
    return answer;
  }

  /** Looks up the types that a shape lacks. */
  async completeShape(shape: RowShape): Promise<RowShape> {
    const { types } = this.catalog;
    const { unknownTypes } = types.shapeOf(shape.fields);
    if (unknownTypes.length > 0) {
      const { rows } = await this.ask(TYPE_LOOKUP, [`{${unknownTypes.join()}}`]);
      types.learn(unknownTypes, rows);
    }
    return types.shapeOf(shape.fields);
  }

  /** Reads the cells that were left as text for want of their type. */
  async completeRows(answer: Answer): Promise<void> {
    const before = answer.shape!;
    answer.shape = await this.completeShape(before);
    answer.shape.parsers.forEach((parse, column) => {
      if (!before.unknownTypes.includes(before.fields[column]!.dataTypeID)) return;
      for (const cells of answer.rows as unknown[][]) {
        if (cells[column] !== null) cells[column] = parse(cells[column] as string);
      }
    });
  }
}
