import { randomInt } from 'node:crypto';
import { messageOf } from '../../../base/errors';
import type { PlusOptions } from '../../../runtime/config/plus-options';
import { Claims, WINDOW } from './claims';

/** Where MyBatis-Plus starts counting, so that our ids sort among Java's. */
const EPOCH = 1_288_834_974_657;
/** Java's 12 bits of sequence are split: 4 tell apart the threads that share a node, and 8 count. */
const LANES = 16;
const COUNTS = 256;
/** Java counts from 1 or 2 in each millisecond, so the first lane is left to a Java process that has the same node. */
const JAVA_LANE = 0;

/**
 * Makes ids of 41 bits of milliseconds, 5 of datacenter, 5 of worker and 12 of sequence. They rise within a thread,
 * and are unique on a machine, since each thread claims its identity (datacenter, worker and lane) before it uses it.
 */
export class Snowflake {
  /** The millisecond of the last id. It never goes back, and runs ahead of the clock when a millisecond is used up. */
  #time = 0;
  #count = 0;
  #window = -1;
  #identity = 0;
  /** The last id, less its count. */
  #base = 0n;
  #hasWarned = false;
  /** Machines with no node of their own rarely meet, since each starts somewhere else. */
  readonly #start = randomInt(1024 * LANES);

  constructor(
    private readonly node: NonNullable<PlusOptions['sequence']>,
    private readonly warn: (message: string) => void,
    private readonly claims = new Claims(),
  ) {}

  next(): bigint {
    const now = Date.now() - EPOCH;
    if (now > this.#time || ++this.#count === COUNTS) {
      this.#time = Math.max(now, this.#time + 1);
      // Where two machines do meet, their counts seldom will. It also spreads ids over shards.
      this.#count = Math.floor(Math.random() * (COUNTS / 2));
      if (Math.floor(this.#time / WINDOW) !== this.#window) this.#claim();
      this.#base = (BigInt(this.#time) << 22n) | BigInt(this.#identity * COUNTS);
    }
    return this.#base + BigInt(this.#count);
  }

  #claim(): void {
    for (; ; this.#time = (this.#window + 1) * WINDOW) {
      this.#window = Math.floor(this.#time / WINDOW);
      const identity = this.#take();
      if (identity !== undefined) return void (this.#identity = identity);
    }
  }

  #take(): number | undefined {
    try {
      return this.claims.takeOne(this.#window, this.#identities());
    } catch (error) {
      if (!this.#hasWarned) {
        this.#hasWarned = true;
        this.warn(
          `Snowflake ids can't be claimed in the temporary folder (${messageOf(error)}), so only chance keeps them apart ` +
            'from those of other processes. Make that folder writable, or give each process its own plus.sequence.',
        );
      }
      const [first] = this.#identities();
      return first;
    }
  }

  /** All that the node allows. */
  *#identities(): Generator<number> {
    const { datacenterId, workerId } = this.node;
    const workers = workerId === undefined ? 32 : 1;
    const all = (datacenterId === undefined ? 32 : 1) * workers * LANES;
    for (let tried = 0; tried < all; tried++) {
      const at = (this.#start + tried) % all;
      if (at % LANES === JAVA_LANE) continue;
      const node = Math.floor(at / LANES);
      yield ((datacenterId ?? Math.floor(node / workers)) * 32 + (workerId ?? node % workers)) * LANES + (at % LANES);
    }
  }
}

const shared = new Map<string, Snowflake>();

/** The one that all of this thread's factories use for a node. */
export function snowflakeFor(node: PlusOptions['sequence'] = {}, warn: (message: string) => void): Snowflake {
  const key = `${node.datacenterId}/${node.workerId}`;
  if (!shared.has(key)) shared.set(key, new Snowflake(node, warn));
  return shared.get(key)!;
}
