import { AbortError } from '../../base/errors';
import { clearTimeout, performance, setImmediate, setTimeout } from '../../base/support/clock';
import { Memo } from '../../base/support/memo';
import type { Borrower, Connection, Outcome, Query, ReadPipeline } from '../connection';
import type { Pool } from './pool';
import { TripSize } from './trip-size';
import type { AcquireRequest } from './waiters';

/** How many milliseconds the reads that join a round trip are expected to add to it. A slower read runs alone. */
const BUDGET = 10;
/** How much longer than the quickest round trip a shared one may take before it is given up. */
const PATIENCE = 50;
const UNKNOWN_COST = BUDGET / 8;
/** A read that never took the database fewer milliseconds gains more from a free connection than from a shared trip. */
const QUICK = 0.5;
const MAX_READS = 64;
const PROBE: Query = { sql: 'select 1', parameters: [], hints: [], type: 'STATEMENT', timeout: 3 };

/** A read on its way through the pool. */
class Read implements AcquireRequest {
  /** A shared round trip failed it once. */
  isAlone = false;
  isOver = false;

  constructor(
    readonly query: Query,
    readonly borrower: Borrower | undefined,
    readonly cost: Cost,
    private readonly onAnswer: (outcome: Outcome) => void,
    private readonly onFailure: (error: Error) => void,
    private readonly depart: (first: Read, connection: Connection) => void,
  ) {}

  get signal(): AbortSignal | undefined {
    return this.query.signal;
  }

  resolve(connection: Connection): void {
    this.depart(this, connection);
  }

  answer(outcome: Outcome): void {
    this.isOver = true;
    this.onAnswer(outcome);
  }

  reject(error: Error): void {
    this.isOver = true;
    this.onFailure(error);
  }

  /** Fails it if its caller has given up while it was in a shared round trip. */
  endsIfAborted(): boolean {
    const { signal } = this;
    if (signal?.aborted) this.reject(new AbortError('The statement was aborted.', { cause: signal.reason }));
    return signal?.aborted === true;
  }
}

/** The milliseconds that one SQL text has lately added to a round trip. */
interface Cost {
  time: number;
  /** The least that it added to a shared trip. Unlike `time`, it does not grow while this process is slow to read. */
  least: number | undefined;
}

/**
 * Lets reads that wait for a connection share its next round trip, and gathers them into fuller trips while the process
 * can't keep up. A shared trip is all or nothing: if anything in it fails or is slow, it is stopped, and each of its
 * reads runs alone, with its own timeout, signal and error.
 */
export class Pipeline implements ReadPipeline {
  readonly #pool: Pool;
  readonly #costs = new Memo<Cost>();
  /** The shortest round trip so far, which stands for the network's part of each. */
  #quickest = Infinity;
  /** The round trips that are under way, and the reads in them. */
  #trips = 0;
  #travelling = 0;
  /** Those that never fired are used again, since Node is slow to make one. */
  readonly #stoppers: AbortController[] = [];
  readonly #tripSize: TripSize;
  /** The reads that wait for a full trip, or else for the end of this turn of the event loop. */
  #gathered: Read[] = [];

  constructor(pool: Pool) {
    this.#pool = pool;
    this.#tripSize = new TripSize(pool.statistics().max);
    pool.flushDeferred = this.#sendGathered;
  }

  read(query: Query, borrower?: Borrower): Promise<Outcome> {
    const { sql } = query;
    const cost = this.#costs.get(sql) ?? this.#costs.set(sql, { time: UNKNOWN_COST, least: undefined }, 2 * sql.length);
    return new Promise((answer, reject) => {
      const read = new Read(query, borrower, cost, answer, reject, this.#depart);
      const size = this.#tripSize.next(this.#travelling + this.#gathered.length + this.#pool.waiting);
      if (size === 1 || (cost.least ?? 0) > QUICK || !this.#mayShare(read)) this.#pool.request(read);
      else if (this.#gathered.push(read) === 1) setImmediate(this.#sendGathered);
      else if (this.#gathered.length >= size) this.#sendGathered();
    });
  }

  /** Sends the gathered reads on free connections. Those that find none wait in the pool, as any other. */
  readonly #sendGathered = (): void => {
    if (this.#gathered.length === 0) return;
    const waiting = this.#gathered.filter((read) => !read.endsIfAborted());
    this.#gathered = [];
    while (waiting.length > 0) {
      const connection = this.#pool.lendIdle(waiting[0]!.borrower);
      if (!connection) break;
      let left = BUDGET;
      const count = waiting.findIndex(({ cost }, at) => at > 0 && (left -= cost.time) < 0);
      this.#travel(waiting.splice(0, count < 0 ? waiting.length : count), connection);
    }
    for (const read of waiting) this.#pool.request(read);
  };

  #mayShare(read: Read): boolean {
    return !read.isAlone && read.cost.time <= BUDGET && this.#quickest < Infinity;
  }

  readonly #depart = (first: Read, connection: Connection): void => {
    const reads = [first];
    let left = BUDGET;
    if (this.#mayShare(first)) {
      // Trips of like size keep every connection at work. One long trip would leave the others to single reads.
      const share = Math.ceil((this.#travelling + 1 + this.#pool.waiting) / (this.#trips + 1));
      this.#pool.takeWaiting(Math.min(share, MAX_READS) - 1, (request) => {
        if (!(request instanceof Read) || request.isAlone || request.cost.time > left) return false;
        left -= request.cost.time;
        return reads.push(request) > 0;
      });
    }
    this.#travel(reads, connection);
  };

  #travel(reads: readonly Read[], connection: Connection): void {
    this.#trips++;
    this.#travelling += reads.length;
    void (reads.length === 1 ? this.#runAlone(reads[0]!, connection) : this.#runTogether(reads, connection));
  }

  async #runAlone(read: Read, connection: Connection): Promise<void> {
    const start = performance.now();
    let outcome: Outcome | undefined;
    try {
      read.answer((outcome = await connection.execute(read.query)));
    } catch (error) {
      read.reject(error as Error);
    }
    const time = performance.now() - start;
    if (outcome && this.#quickest === Infinity) await this.#measureNetwork(connection);
    else if (outcome) this.#quickest = Math.min(this.#quickest, time);
    this.#learn([read], time);
    this.#arrive(1, connection);
  }

  /** An application's first select may be a slow one, so it does not show what the network takes. */
  async #measureNetwork(connection: Connection): Promise<void> {
    const start = performance.now();
    // It runs outside any transaction, and a broken connection is not lent again.
    const outcome = await connection.execute(PROBE).catch(() => undefined);
    if (outcome) this.#quickest = Math.min(this.#quickest, performance.now() - start);
  }

  async #runTogether(reads: readonly Read[], connection: Connection): Promise<void> {
    const start = performance.now();
    const stopper = this.#stoppers.pop() ?? new AbortController();
    let isOver = false;
    const giveUp = (): void => {
      if (isOver) return;
      isOver = true;
      this.#learn(reads, performance.now() - start, 1);
      stopper.abort();
      for (const read of reads) read.isAlone = true;
      this.#pool.requeue(reads.filter((read) => !read.endsIfAborted()));
    };
    // The answer may have come while the process was busy. It is read before an immediate runs.
    const timer = setTimeout(setImmediate, 2 * this.#quickest + PATIENCE, giveUp);
    const queries = reads.map(({ query }) => query);
    // A server that is too full to take the request to stop would not replace a dropped connection either.
    const mayRunOn = (): boolean => reads.some((read) => !read.isOver);
    // After a failure each runs again alone, and the one at fault gets its error there.
    const outcomes = await connection.executeReads(queries, stopper.signal, mayRunOn).catch(() => undefined);
    clearTimeout(timer);
    if (!outcomes) giveUp();
    else if (!isOver) {
      isOver = true;
      const time = performance.now() - start;
      this.#quickest = Math.min(this.#quickest, time);
      this.#learn(reads, time);
      reads.forEach((read, at) => read.endsIfAborted() || read.answer(outcomes[at]!));
      this.#stoppers.push(stopper);
    }
    this.#arrive(reads.length, connection);
  }

  #arrive(readCount: number, connection: Connection): void {
    this.#trips--;
    void connection.release();
    // They still count for the trip that has just left, since a busy server's callers soon come back.
    this.#travelling -= readCount;
  }

  #learn(reads: readonly Read[], tripTime: number, sharers = reads.length): void {
    const time = Math.max(0, tripTime - this.#quickest) / sharers;
    for (const { cost } of reads) {
      cost.time += (time - cost.time) / 8;
      // A lone read may itself be the quickest trip so far, and would then seem to cost nothing.
      if (sharers > 1) cost.least = Math.min(cost.least ?? time, time);
    }
  }
}
