import { performance } from '../../base/support/clock';

/** How many milliseconds lie between two looks at the event loop. */
const PERIOD = 20;
const [SMALLEST, LARGEST] = [8, 32];

/**
 * Tells how many reads should share a round trip although connections are free. That pays only while there are more
 * reads than connections, and this process, which spends much of its time on each trip, is what holds them up.
 */
export class TripSize {
  readonly #connections: number;
  #size = 1;
  /** The most reads that were under way at once, since the last look. */
  #peak = 0;
  #lookedAt = performance.now();
  #idleTime = 0;

  constructor(connections: number) {
    this.#connections = connections;
  }

  /** To be asked for each new read. 1 means that it should take a free connection by itself. */
  next(readsUnderWay: number): number {
    this.#peak = Math.max(this.#peak, readsUnderWay);
    const now = performance.now();
    if (now - this.#lookedAt >= PERIOD) this.#look(now, readsUnderWay);
    return this.#size;
  }

  #look(now: number, readsUnderWay: number): void {
    // Bun gives zeros.
    const { idle, active } = performance.eventLoopUtilization();
    const idleShare = active > 0 ? (idle - this.#idleTime) / (now - this.#lookedAt) : 1;
    if (this.#peak <= this.#connections || idleShare > 0.5) this.#size = 1;
    else if (idleShare > 0.2) this.#size = this.#size > SMALLEST ? this.#size / 2 : 1;
    else if (idleShare < 0.1) this.#size = Math.min(Math.max(2 * this.#size, SMALLEST), LARGEST);
    this.#peak = readsUnderWay;
    this.#lookedAt = now;
    this.#idleTime = idle;
  }
}
