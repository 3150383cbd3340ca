import { SessionError } from '../../base/errors';
import {
  clearInterval,
  clearTimeout,
  MAX_TIMER,
  performance,
  setInterval,
  setTimeout,
  withTicks,
} from '../../base/support/clock';
import type { Awaitable } from '../../base/support/values';
import type { Borrower, Connection, PoolStatistics } from '../connection';
import type { Connector, PhysicalConnection } from '../driver';
import { Lease, type Lender, type LeaseSettings } from '../lease/lease';
import { cannotConnect } from '../lease/translate';
import { abortedEarly } from '../lease/watch';
import { exhausted, waitsForItself } from './exhausted';
import type { PoolSettings } from './settings';
import { Waiters, type AcquireRequest, type Waiter } from './waiters';

/** An open connection. While `busy`, the pool itself waits for it: to be set up, tested, rolled back or closed. */
interface Slot extends Lender {
  readonly physical: PhysicalConnection;
  readonly expires: number;
  state: 'idle' | 'lent' | 'busy';
  since: number;
  borrower: Borrower | undefined;
}

const SWEEP_INTERVAL = 1000;
/** How long a test may take, and how long other work of the pool's, before the connection is dropped. */
const TEST_TIMEOUT = 3000;
const BUSY_TIMEOUT = 20_000;
/**
 * How long every holder of a connection may be waiting for another, before that counts as a deadlock. One that has not
 * awaited its inner work may yet finish.
 */
const DEADLOCK_TIMEOUT = 2000;

/**
 * How often a full pool with callers waiting looks for a holder that can free its connection early, such as a paused
 * cursor.
 */
const STALL_INTERVAL = 50;
/** How long it may lend nothing before it asks such a holder, though the others may yet finish. */
const STALL_TIMEOUT = 1000;

const closed = (): Error => new SessionError('The factory is closed, so it opens no more connections.');

export class Pool {
  /**
   * Set by the pipeline, to send the reads that it is holding back before the last free connection is taken or the pool
   * closes.
   */
  flushDeferred: (() => void) | undefined;
  readonly #connector: Connector;
  readonly #leaseSettings: LeaseSettings;
  readonly #settings: PoolSettings;
  readonly #max: number;
  readonly #slots = new Set<Slot>();
  /** The last is the most recently used. */
  readonly #idle: Slot[] = [];
  readonly #waiters: Waiters;
  readonly #totals = { acquired: 0, waitedMs: 0, timeouts: 0 };
  #opening = 0;
  #testing = 0;
  #lastFailure: Error | undefined;
  #deadlockedSince: number | undefined;
  #sweeper: NodeJS.Timeout | undefined;
  #isStallCheckDue = false;
  #askedAt = -Infinity;
  #closing: Promise<void> | undefined;
  #isClosed = false;
  #onDrained: (() => void) | undefined;

  constructor(connector: Connector, leaseSettings: LeaseSettings, settings: PoolSettings) {
    this.#connector = connector;
    this.#leaseSettings = leaseSettings;
    this.#settings = settings;
    this.#max = Math.min(settings.max, connector.maxConnections || Infinity);
    this.#waiters = new Waiters(settings.acquireTimeout, () => {
      this.#totals.timeouts++;
      const holders = [...this.#slots].filter(({ state }) => state === 'lent');
      return exhausted(settings.acquireTimeout, holders, this.#lastFailure);
    });
  }

  acquire(borrower?: Borrower, signal?: AbortSignal): Connection | Promise<Connection> {
    if (this.#idle.length <= 1) this.flushDeferred?.();
    const ready = signal?.aborted ? undefined : this.lendIdle(borrower);
    return ready ?? new Promise((resolve, reject) => this.request({ borrower, signal, resolve, reject }));
  }

  /** A connection that is ready now, if there is one. */
  lendIdle(borrower: Borrower | undefined): Connection | undefined {
    return this.#closing ? undefined : this.#lendIdle(borrower);
  }

  /** As `acquire`, with no promise. */
  request(request: AcquireRequest): void {
    if (this.#idle.length <= 1) this.flushDeferred?.();
    if (this.#closing) request.reject(closed());
    else this.#admit(request, false);
  }

  /**
   * For requests whose shared round trip failed. They are served before all others, in this order, even while the pool
   * closes.
   */
  requeue(requests: readonly AcquireRequest[]): void {
    let served = 0;
    for (const request of requests) {
      const ready = this.#lendIdle(request.borrower);
      if (!ready) break;
      request.resolve(ready);
      served++;
    }
    for (const request of requests.slice(served).reverse()) this.#admit(request, true);
  }

  #admit(request: AcquireRequest, isRequeued: boolean): void {
    if (this.#isClosed) return request.reject(closed());
    if (request.signal?.aborted) return request.reject(abortedEarly(request.signal));
    const ready = this.#lendIdle(request.borrower);
    if (ready) return request.resolve(ready);
    this.#waiters.add(request, isRequeued);
    this.#supply();
  }

  /** Offers `wants` the next requests that have no connection on its way. Those that it takes leave the queue. */
  takeWaiting(count: number, wants: (request: AcquireRequest) => boolean): void {
    if (this.#waiters.size === 0) return;
    const now = performance.now();
    this.#waiters.take(this.#opening + this.#testing, count, ({ request, since }) => {
      const isTaken = wants(request);
      if (isTaken) this.#totals.waitedMs += now - since;
      return isTaken;
    });
  }

  /** How many requests wait for a connection. */
  get waiting(): number {
    return this.#waiters.size;
  }

  statistics(): PoolStatistics {
    const idle = this.#idle.length;
    return { max: this.#max, idle, used: this.#slots.size - idle, waiting: this.#waiters.size, ...this.#totals };
  }

  /** Callers that already wait are still served. */
  close(waitedAlready = 0): Promise<void> {
    this.flushDeferred?.();
    return (this.#closing ??= this.#drain(waitedAlready));
  }

  async #drain(waitedAlready: number): Promise<void> {
    const { closeTimeout } = this.#settings;
    let timer: NodeJS.Timeout | undefined;
    await new Promise<void>((resolve) => {
      this.#onDrained = resolve;
      // It also keeps the process alive until the promise settles.
      timer = setTimeout(resolve, Math.max(0, Math.min((closeTimeout || Infinity) - waitedAlready, MAX_TIMER)));
      for (const slot of this.#idle.splice(0)) this.#discard(slot);
      this.#supply();
    });
    clearTimeout(timer);
    this.#isClosed = true;
    this.#waiters.rejectAll(closed);
    for (const slot of this.#slots) {
      slot.physical.destroy();
      this.#discard(slot);
    }
    this.#connector.close?.();
  }

  #serve(waiter: Waiter, slot: Slot, now: number): void {
    this.#totals.waitedMs += now - waiter.since;
    waiter.request.resolve(this.#lend(slot, waiter.request.borrower, now));
  }

  /** The connection that was used last, unless it needs a test first. */
  #lendIdle(borrower: Borrower | undefined): Connection | undefined {
    const slot = this.#idle.at(-1);
    if (!slot) return undefined;
    const now = performance.now();
    if (now - slot.since >= this.#settings.testAfter || !isFit(slot, now)) return undefined;
    this.#idle.pop();
    slot.physical.setIdle(false);
    return this.#lend(slot, borrower, now);
  }

  #lend(slot: Slot, borrower: Borrower | undefined, now: number): Connection {
    this.#totals.acquired++;
    this.#deadlockedSince = undefined;
    slot.state = 'lent';
    slot.since = now;
    slot.borrower = borrower;
    return new Lease(slot.physical, this.#leaseSettings, slot);
  }

  /** Opens or tests a connection for each waiter, as far as there is room. */
  #supply(): void {
    while (this.#waiters.size > this.#opening + this.#testing) {
      const slot = this.#idle.pop();
      if (slot && isFit(slot, performance.now())) void this.#test(slot);
      else if (slot) this.#discard(slot);
      else if (this.#slots.size + this.#opening < this.#max) void this.#open();
      else return this.#askForRoom(false);
    }
    if (this.#slots.size + this.#opening > 0) return;
    clearInterval(this.#sweeper);
    this.#sweeper = undefined;
    this.#onDrained?.();
  }

  /**
   * A paused cursor, or a wait for a cache's key, may depend on a caller in the queue. If that goes for every holder,
   * or with `isStalled` for any, one is asked to end its wait.
   */
  #askForRoom(isStalled: boolean): void {
    if (!this.#isStallCheckDue) setTimeout(this.#checkStall, STALL_INTERVAL).unref();
    this.#isStallCheckDue = true;
    let first: (() => void) | undefined;
    for (const { borrower } of this.#slots) {
      const giveWay = borrower?.giveWay;
      if (!giveWay && !isStalled) return;
      first ??= giveWay;
    }
    if (isStalled || this.#opening === 0) first?.();
  }

  readonly #checkStall = (): void => {
    this.#isStallCheckDue = false;
    if (this.#waiters.size <= this.#opening + this.#testing) return;
    const now = performance.now();
    const isStalled =
      [...this.#slots].every(({ since }) => now - since >= STALL_TIMEOUT) && now > this.#askedAt + STALL_TIMEOUT;
    if (isStalled) this.#askedAt = now;
    this.#askForRoom(isStalled);
  };

  async #open(): Promise<void> {
    this.#opening++;
    let physical: PhysicalConnection | undefined;
    try {
      physical = await withTicks(this.#connector.open());
      for (const sql of [...this.#settings.initialSql, this.#connector.readOnlySql?.(physical)])
        if (sql) await runWithin(physical, sql, BUSY_TIMEOUT);
    } catch (cause) {
      if (physical) await withTicks(physical.close());
      this.#lastFailure = cannotConnect(this.#leaseSettings.driver, cause, this.#connector.address);
      // The caller it was for may have been served by a connection that came back.
      if (this.#waiters.size > --this.#opening + this.#testing)
        this.#waiters.shift()?.request.reject(this.#lastFailure);
      return this.#supply();
    }
    this.#opening--;
    this.#lastFailure = undefined;
    const slot = this.#addSlot(physical);
    const waiter = this.#waiters.shift();
    if (waiter) this.#serve(waiter, slot, slot.since);
    else this.#offer(slot);
  }

  #addSlot(physical: PhysicalConnection): Slot {
    const now = performance.now();
    const slot: Slot = {
      physical,
      // Spread a little, so that connections which were opened together don't all end together.
      expires: now + (this.#settings.maxLifetime || Infinity) * (1 - Math.random() / 40),
      state: 'busy',
      since: now,
      borrower: undefined,
      takeBack: (resetting) => this.#takeBack(slot, resetting),
    };
    this.#slots.add(slot);
    this.#sweeper ??= setInterval(() => this.#sweep(), SWEEP_INTERVAL).unref();
    return slot;
  }

  /** A firewall or a failover can end a connection without a word. */
  async #test(slot: Slot): Promise<void> {
    const unusedSince = slot.since;
    this.#testing++;
    markBusy(slot);
    slot.physical.setIdle(false);
    await runWithin(slot.physical, this.#settings.testQuery, TEST_TIMEOUT).catch(() => {
      slot.physical.destroy();
      // Those that have been unused for longer still would each cost the caller another wait.
      while (this.#idle[0] && this.#idle[0].since <= unusedSince) this.#discard(this.#idle.shift()!);
    });
    this.#testing--;
    this.#offer(slot);
  }

  #takeBack(slot: Slot, resetting: Awaitable<void>): void {
    slot.borrower = undefined;
    if (!resetting) return this.#offer(slot);
    markBusy(slot);
    void resetting.then(() => this.#offer(slot));
  }

  /** Gives a clean connection to the first waiter, or keeps it, or closes it. */
  #offer(slot: Slot): void {
    const now = performance.now();
    const { maxIdle } = this.#settings;
    if (!isFit(slot, now) || maxIdle === 0) return this.#discard(slot);
    const waiter = this.#waiters.shift();
    if (waiter) return this.#serve(waiter, slot, now);
    if (this.#closing || this.#idle.length >= maxIdle) return this.#discard(slot);
    slot.state = 'idle';
    slot.since = now;
    slot.physical.setIdle(true);
    this.#idle.push(slot);
  }

  /** The connection counts until it is closed, so that the server never sees more than `max`. */
  #discard(slot: Slot): void {
    if (!this.#slots.has(slot)) return;
    if (slot.state === 'idle') slot.physical.setIdle(false);
    markBusy(slot);
    void withTicks(slot.physical.close()).then(() => {
      this.#slots.delete(slot);
      this.#supply();
    });
  }

  #sweep(): void {
    const now = performance.now();
    const idleTimeout = this.#settings.idleTimeout || Infinity;
    for (const slot of this.#slots) {
      if (slot.state === 'busy' && now - slot.since > BUSY_TIMEOUT) slot.physical.destroy();
      if (slot.state !== 'idle' || (isFit(slot, now) && now - slot.since < idleTimeout)) continue;
      this.#idle.splice(this.#idle.indexOf(slot), 1);
      this.#discard(slot);
    }
    const victim = this.#waiters.size > 0 && this.#slots.size >= this.#max ? this.#deadlocked() : undefined;
    this.#deadlockedSince = victim && (this.#deadlockedSince ?? now);
    if (!victim || now - this.#deadlockedSince! < DEADLOCK_TIMEOUT) return;
    this.#totals.timeouts++;
    this.#waiters.dismiss(victim, waitsForItself(this.#max));
  }

  /**
   * Finds a deadlock in which each connection's holder waits for another one, as under REQUIRES_NEW. Gives the last
   * such waiter.
   */
  #deadlocked(): Waiter | undefined {
    const holders = new Set([...this.#slots].map(({ borrower }) => borrower));
    let last: Waiter | undefined;
    for (const waiter of this.#waiters) {
      for (let outer = waiter.request.borrower?.outer; outer; outer = outer.outer)
        if (holders.delete(outer)) last = waiter;
    }
    return holders.size === 0 ? last : undefined;
  }
}

function isFit({ physical, expires }: Slot, now: number): boolean {
  return !physical.broken && !physical.tainted && now < expires;
}

function markBusy(slot: Slot): void {
  slot.state = 'busy';
  slot.since = performance.now();
}

async function runWithin(physical: PhysicalConnection, sql: string, timeout: number): Promise<void> {
  const timer = setTimeout(() => physical.destroy(), timeout);
  try {
    await physical.command(sql);
  } finally {
    clearTimeout(timer);
  }
}
