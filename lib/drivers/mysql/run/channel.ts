import { AbortError, CommitUnknownError, LimitError, messageOf } from '../../../base/errors';
import { setImmediate } from '../../../base/support/clock';
import type { TransactionMode } from '../../connection';
import type { RunOptions } from '../catalog';
import { classify, noteLoss } from '../errors';
import { STATUS } from '../wire/client';
import type { ResultColumns } from '../wire/columns';
import { Exchange, type Answer, type Rows } from '../wire/exchange';
import { closePacket, payloadSize, pingPacket, queryPacket } from '../wire/requests';
import type { Wire } from '../wire/wire';
import { STATE_QUERY, type ServerState } from './server-state';

/** The statements that go before and after another, in its round trip. */
interface SurroundingStatements {
  readonly before: readonly string[];
  readonly after: readonly string[];
}

const NOTHING: SurroundingStatements = { before: [], after: [] };
const COMMITS_ONCE: SurroundingStatements = { before: ['set autocommit = 1'], after: ['set autocommit = 0'] };
const MAX_ASKS = 3;

/**
 * Keeps the server's session in step with what was asked for, at no round trip of its own: what starts a
 * transaction goes ahead of the next statement. The application's connection gets its settings back after each.
 */
export class Channel {
  /** Set from a transaction's start until the commit or rollback. The server opens its transaction only when a table is used. */
  mode: TransactionMode | undefined;
  /** A mapper's statement has set auto-commit, so it is left as it is. */
  leavesAutoCommit = false;
  /** A mapper's statement has locked tables, which START TRANSACTION would unlock. */
  mayHoldTableLocks = false;
  cancelled = false;
  /** Commands to send with the next round trip. Nobody waits for their answers. */
  #owed: Exchange[] = [];
  #flushPlanned = false;

  constructor(
    readonly wire: Wire,
    readonly server: ServerState,
    readonly behaviour: RunOptions,
  ) {}

  /** Whether `server` still holds. If not, `refresh` comes before the next statement is written. */
  get isCurrent(): boolean {
    return this.server.known && !this.wire.mayBeTouched;
  }

  /** A transaction has been asked for, or the server has one open. */
  get isInTransaction(): boolean {
    return this.mode !== undefined || this.server.inTransaction;
  }

  /** Asks the server for its settings if need be, and again if the application got a command in meanwhile. */
  async refresh(): Promise<void> {
    if (this.isCurrent) return;
    if (!this.wire.isLoggedIn) await this.#ping();
    for (let asks = 0; asks === 0 || (asks < MAX_ASKS && this.wire.isTouched); asks++) {
      const ask = this.text(STATE_QUERY);
      this.server.known = false;
      await this.#travel([...this.#owed.splice(0), ask], [ask], true);
      if (ask.error) throw ask.error;
      this.server.read((ask.results[0] as Rows).rows[0]!);
    }
  }

  exchange(packet: Buffer, answer: Answer, shapes?: ResultColumns[]): Exchange {
    return new Exchange(packet, answer, this.behaviour, this.server.isMariadb, shapes);
  }

  text(sql: string, shapes?: ResultColumns[]): Exchange {
    return this.exchange(queryPacket(sql, this.wire.attributes), 'text', shapes);
  }

  /** The server would end the connection for a larger command. */
  fits({ packet }: Exchange): boolean {
    return payloadSize(packet) < this.server.maxPacket;
  }

  /** The refusal of a command of this many bytes. */
  tooLarge(size: number): LimitError {
    return new LimitError(
      `The statement takes ${size} bytes, and the server's max_allowed_packet is ${this.server.maxPacket}. ` +
        'It was not sent. Send less at once, or raise that setting.',
    );
  }

  /** Starts the transaction that `mode` asks for, without waiting for a statement. */
  async start(): Promise<void> {
    const trip = this.#forTransaction().before.map((sql) => this.text(sql));
    if (trip.length > 0) await this.#travel(trip, []);
  }

  /** Runs `commit` or `rollback`. Left to `completion_type`, it might open another transaction or end the connection. */
  async end(sql: string): Promise<void> {
    const exchange = this.text(`${sql} and no chain no release`);
    await this.#travel([...this.#owed.splice(0), exchange], [exchange]);
    if (exchange.error) await this.#fail(exchange.error, false);
    this.mode = undefined;
  }

  /** Sends a statement, to run in the transaction or else to commit by itself. Throws its error. */
  run(exchange: Exchange, commitsFirst = false): Promise<Exchange> {
    return this.send(exchange, this.#forTransaction(), commitsFirst);
  }

  /** Sends a command that needs no transaction. Throws its error. */
  async send(exchange: Exchange, around = NOTHING, commitsFirst = false): Promise<Exchange> {
    const wanted = [exchange];
    const trip = this.#tripOf(wanted, around);
    await this.wire.send(trip);
    this.#arrive(trip, wanted);
    if (!exchange.error) return exchange;
    return this.#fail(exchange.error, commitsFirst);
  }

  /** Sends reads in one round trip. The server runs them all, so the first error is for the caller to find. */
  async runTogether(reads: readonly Exchange[]): Promise<void> {
    const heldWork = this.server.inTransaction;
    // A read's error may roll the transaction back, and the next read open another. Only a ping between them shows it.
    const pings = heldWork ? reads.slice(1).map(() => this.exchange(pingPacket(), 'text')) : [];
    const trip = pings.length > 0 ? reads.flatMap((read, at) => [read, ...pings.slice(at, at + 1)]) : reads;
    await this.#travel(this.#tripOf(trip, this.#forTransaction()), trip);
    const error = trip.findLast((each) => each.error)?.error;
    if (!error) return;
    const endsWork = (each: Exchange, at: number): boolean => {
      if (!each.error) return false;
      const ping = pings.length > 0 && at < trip.length - 1 ? trip[at + 1] : undefined;
      return (
        classify(each.error) === 'deadlock' || (ping !== undefined && !((ping.status ?? 0) & STATUS.inTransaction))
      );
    };
    const fatal = (pings.find((ping) => ping.error) ?? trip.find(endsWork))?.error;
    if (fatal) {
      noteLoss(fatal);
      await this.end('rollback');
      throw fatal;
    }
    const wasOpen = this.isInTransaction;
    await this.#learnOutcome(error, false);
    if (wasOpen && !this.isInTransaction) throw error;
  }

  /** Runs what must follow a statement that has run. A cancel then stops only the statement after that. */
  async followUp<T>(work: () => Promise<T>): Promise<T> {
    const { cancelled } = this;
    this.cancelled = false;
    try {
      return await work();
    } finally {
      this.cancelled ||= cancelled;
    }
  }

  closeStatement(id: number): void {
    this.#owe(this.exchange(closePacket(id), 'nothing'));
  }

  flush(): void {
    const owed = this.#owed.splice(0);
    if (owed.length === 0) return;
    const check = (): void => owed.forEach(({ error }) => error && this.wire.fail(error));
    this.wire.send(owed).then(check, this.wire.fail);
  }

  /** On our own connection auto-commit stays switched, which is cheaper than starting each transaction. */
  #forTransaction(): SurroundingStatements {
    const { mode } = this;
    const { inTransaction, autoCommit } = this.server;
    if (inTransaction) return NOTHING;
    const switches = this.wire.isOwn && !this.leavesAutoCommit;
    if (!mode) {
      if (autoCommit || this.leavesAutoCommit) return NOTHING;
      return switches ? { ...COMMITS_ONCE, after: [] } : COMMITS_ONCE;
    }
    const before = switches && autoCommit ? ['set autocommit = 0'] : [];
    if (mode.isolation) before.push(`set transaction isolation level ${mode.isolation.replace('_', ' ')}`);
    // The server would go on after a failed switch, and commit the statement by itself.
    const backsUpSwitch = before.length > 0 && !this.mayHoldTableLocks;
    if (backsUpSwitch || mode.isolation || mode.readOnly || !switches) {
      before.push(mode.readOnly ? 'start transaction read only' : 'start transaction');
    }
    return { before, after: [] };
  }

  #tripOf(wanted: readonly Exchange[], { before, after }: SurroundingStatements): readonly Exchange[] {
    if (this.cancelled) throw new AbortError('The statement was stopped.');
    for (const exchange of wanted) if (!this.fits(exchange)) throw this.tooLarge(payloadSize(exchange.packet));
    const { otherCharsets } = this.server;
    if (otherCharsets)
      [before, after] = [
        [...before, 'set names utf8mb4'],
        [`set ${otherCharsets}`, ...after],
      ];
    if (this.#owed.length + before.length === 0) return wanted;
    const text = (sql: string): Exchange => this.text(sql);
    return [...this.#owed.splice(0), ...before.map(text), ...wanted, ...after.map(text)];
  }

  async #travel(trip: readonly Exchange[], wanted: readonly Exchange[], looksAfresh = false): Promise<void> {
    await this.wire.send(trip, looksAfresh);
    this.#arrive(trip, wanted);
  }

  /** After an error in any but `wanted`, the session is not as it was asked to be. Dropping it rolls back. */
  #arrive(trip: readonly Exchange[], wanted: readonly Exchange[]): void {
    let failed = false;
    for (const each of trip) {
      if (each.error && !wanted.includes(each)) {
        this.wire.fail(each.error);
        throw this.mode && wanted.some(hasCommitted) ? ranOutsideTransaction(each.error) : each.error;
      }
      // The flags from before a failure tell what it may have rolled back.
      failed ||= each.error !== undefined;
      if (!failed) this.server.status = each.status ?? this.server.status;
    }
    this.wire.tellStatus(this.server.status);
  }

  #ping(): Promise<void> {
    return this.#travel([this.exchange(pingPacket(), 'text')], []);
  }

  #owe(exchange: Exchange): void {
    this.#owed.push(exchange);
    if (this.#flushPlanned) return;
    this.#flushPlanned = true;
    setImmediate(() => {
      this.#flushPlanned = false;
      this.flush();
    });
  }

  async #fail(error: Error, commitsFirst: boolean): Promise<never> {
    await this.#learnOutcome(error, commitsFirst);
    throw error;
  }

  /** An error carries no flags, and some roll the whole transaction back. Failed DDL has committed it instead. */
  async #learnOutcome(error: Error, commitsFirst: boolean): Promise<void> {
    if (this.wire.failure) return;
    const heldWork = this.server.inTransaction && !commitsFirst;
    await this.#ping();
    const endedWork = heldWork || classify(error) === 'deadlock';
    if (!endedWork || this.server.inTransaction) return;
    this.mode = undefined;
    noteLoss(error);
  }
}

const hasCommitted = ({ status, results }: Exchange): boolean =>
  status !== undefined && !(status & STATUS.inTransaction) && results.length > 0;

/** The server runs all of a round trip, even when the statement that was to start the transaction has failed. */
function ranOutsideTransaction(cause: Error): CommitUnknownError {
  return new CommitUnknownError(
    `The transaction failed (${messageOf(cause)}), and the server ran this statement outside it. ` +
      'If it was a write, it may or may not be stored. The rest is rolled back.',
    { cause },
  );
}
