import { randomUUID } from 'node:crypto';
import { clearTimeout, performance, setTimeout } from '../../../base/support/clock';
import type { Cache } from '../cache';
import {
  ALWAYS_TAKEN_BYTES,
  PROBE_INTERVAL,
  CommandRefusal,
  type GuardedClient,
  type OutageListener,
} from './guarded-client';
import { CLEAR, ENROL, FENCE, GET, LEAVE, SET, type LuaScript } from './scripts';

/**
 * A writer sets a fence in Redis, which stops hits and puts during its commit. It expires after this many milliseconds,
 * in case the writer dies.
 */
const FENCE_LEASE = 30_000;

export interface RedisStoreOptions {
  /** What the namespace's keys start with. */
  readonly base: string;
  readonly size: number;
  readonly flushInterval: number | undefined;
  readonly firstInFirstOut: boolean;
  readonly warn: (message: string) => void;
}

/**
 * One namespace on Redis. Each clear starts a new generation, and an entry is stored only if the generation has not
 * changed since before its rows were read. So no two machines' clocks are ever compared.
 */
export class RedisStore implements Cache, OutageListener {
  readonly #guarded: GuardedClient;
  readonly #options: RedisStoreOptions;
  readonly #keys: readonly string[];
  #known: { readonly generation: string; readonly since: number } | undefined;
  /** This process's fences whose commit is under way. */
  readonly #fences: (string | undefined)[] = [];
  /** The fields of writers and processes that the next clear removes. */
  readonly #finished = new Set<string>();
  /** The field that says on Redis that this process is connected. */
  #enrolment: string | undefined;
  /** The entries are trusted only when a clear has followed the last outage. */
  #outages = 0;
  #outagesCleared = 0;
  #recovery: Promise<void> | undefined;
  #owesClear = false;
  #retry: NodeJS.Timeout | undefined;
  /** The warnings already given about commands that Redis refused. */
  readonly #warned = new Set<string>();

  constructor(guarded: GuardedClient, options: RedisStoreOptions) {
    this.#guarded = guarded;
    this.#options = options;
    this.#keys = ['state', 'entries', 'order'].map((part) => `${options.base}:${part}`);
  }

  async get(key: string): Promise<string | undefined> {
    this.#guarded.join(this);
    if (!this.#trusted) await this.#recover();
    if (!this.#trusted) return undefined;
    const reply = await this.#run(GET, [key, this.#options.firstInFirstOut ? 0 : 1]);
    if (!reply) return undefined;
    this.#guarded.reported = false;
    this.#learn(reply[0]);
    return reply[1];
  }

  async set(key: string, value: string, readSince: number): Promise<void> {
    const known = this.#known;
    if (!known || known.since >= readSince || !this.#trusted) return;
    const { size, flushInterval = -1 } = this.#options;
    const isLarge = Buffer.byteLength(value) > ALWAYS_TAKEN_BYTES;
    this.#learn((await this.#run(SET, [key, value, known.generation, size, flushInterval], isLarge))?.[0]);
  }

  async beforeCommit(): Promise<void> {
    this.#guarded.join(this);
    const fence = this.#guarded.failure === undefined ? `writer:${randomUUID()}` : undefined;
    this.#fences.push(fence);
    if (fence) await this.#run(FENCE, [fence, FENCE_LEASE]);
    if (!this.#trusted) await this.#recover();
  }

  async clear(): Promise<void> {
    this.#guarded.join(this);
    const fence = this.#fences.shift();
    if (fence) this.#finished.add(fence);
    if (!(await this.#clear())) this.#owesClear = true;
  }

  async close(): Promise<void> {
    await this.#recovery;
    if (this.#owesClear) await this.#clear();
    clearTimeout(this.#retry);
    if (this.#owesClear) {
      this.#options.warn(
        `a commit could not clear it on Redis. Unless a running process sees Redis return, ` +
          `delete the keys ${this.#options.base}:* before it is used again.`,
      );
    } else if (this.#enrolment) {
      await this.#guarded.run(LEAVE, this.#keys, [this.#enrolment]);
    }
    this.#guarded.leave(this);
  }

  onOutage(): void {
    this.#outages++;
    if (this.#enrolment) this.#finished.add(this.#enrolment);
    this.#known = this.#enrolment = undefined;
  }

  onReturn(): void {
    void this.#recover();
  }

  get #trusted(): boolean {
    return this.#outagesCleared === this.#outages && this.#enrolment !== undefined;
  }

  #recover(): Promise<void> {
    return (this.#recovery ??= this.#enrol().finally(() => (this.#recovery = undefined)));
  }

  /**
   * A process can't clear Redis during an outage, and one that starts later would trust the stale entries. So each
   * registers its connection, and looks for others that were cut off without leaving.
   */
  async #enrol(): Promise<void> {
    const outages = this.#outages;
    if ((this.#owesClear || outages !== this.#outagesCleared) && !(await this.#clear())) return;
    const field = `process:${randomUUID()}`;
    const others = await this.#run(ENROL, [field, await this.#guarded.connectionId()]);
    if (!others) return;
    const open = await this.#guarded.stillOpen(others.filter((_, i) => i % 2 === 1));
    const lost = others.filter((_, i) => i % 2 === 0 && !open.has(others[i + 1]!));
    for (const other of lost) this.#finished.add(other);
    if (lost.length > 0 && !(await this.#clear())) return;
    if (outages === this.#outages) this.#enrolment = field;
  }

  async #clear(): Promise<boolean> {
    const outages = this.#outages;
    const finished = [...this.#finished];
    const [generation, before] = (await this.#run(CLEAR, finished)) ?? [];
    if (generation === undefined || outages !== this.#outages) return false;
    for (const field of finished) this.#finished.delete(field);
    this.#outagesCleared = outages;
    this.#owesClear = false;
    // No other process cleared in between, and reads from before this process's own clear never get here.
    if (this.#known && this.#known.generation === before) this.#known = { generation, since: this.#known.since };
    else this.#learn(generation);
    return true;
  }

  #learn(generation: string | undefined): void {
    if (generation === undefined || generation === this.#known?.generation) return;
    this.#known = { generation, since: performance.now() };
  }

  async #run(script: LuaScript, values: readonly (string | number)[], isLarge = false): Promise<string[] | undefined> {
    const guarded = this.#guarded;
    const reply = await (isLarge
      ? guarded.runApart(script, this.#keys, values)
      : guarded.run(script, this.#keys, values));
    if (reply instanceof CommandRefusal) return this.#noteRefusal(script, reply);
    if (guarded.failure !== undefined && !guarded.reported) {
      guarded.reported = true;
      this.#options.warn(`Redis is not available (${guarded.failure}). Reads go to the database until it is.`);
    }
    return reply;
  }

  /** A refused read or result leaves the entries right. A refused clear concerns this namespace alone. */
  #noteRefusal(script: LuaScript, { reason }: CommandRefusal): undefined {
    if (script === CLEAR) {
      this.onOutage();
      clearTimeout(this.#retry);
      this.#retry = setTimeout(() => this.onReturn(), PROBE_INTERVAL).unref();
    }
    const consequence = script === SET ? 'a result is not cached' : 'reads go to the database';
    if (this.#warned.has(consequence)) return undefined;
    this.#warned.add(consequence);
    this.#options.warn(`${consequence}, because Redis refused a command (${reason}).`);
    return undefined;
  }
}
