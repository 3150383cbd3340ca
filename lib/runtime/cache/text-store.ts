import { messageOf } from '../../base/errors';
import { performance } from '../../base/support/clock';
import { waitFor } from '../../base/support/signals';
import { isThenable } from '../../base/support/values';
import type { Cache } from './cache';
import { digest } from './cache-key';
import { formatEntry, parseEntry } from './copy/entry-format';
import { takeSnapshot } from './copy/take-snapshot';
import type { CacheEnvironment } from './spec';
import type { CacheEntry, Store } from './store';
import type { CacheWarnings } from './warnings';

/** For how many milliseconds reads skip a store that timed out, unless it answers meanwhile. */
const REST = 5000;
/** How many milliseconds a commit waits for a store that reads are skipping. */
const BRIEFLY = 100;

/** What a method of the store gave. Undefined if it failed, or did not answer in time. */
type Answer = { readonly value: unknown } | undefined;

/** Keeps entries as text in the application's own `Cache`. A failure or timeout of that cache never fails a call. */
export class TextStore implements Store {
  readonly holdsObjects = false;
  readonly #writes = new Set<Promise<unknown>>();
  /** The keys of writes that were not answered in time. Each may yet land, even after a clear. */
  readonly #overdue = new Set<{ readonly key: string; readonly clears: number }>();
  /** A clear failed, so the entries are stale until one succeeds. */
  #stale = false;
  #clears = 0;
  #clearsFailed = 0;
  #restsUntil = 0;
  #isClosed = false;

  /** `timeout` is how many milliseconds each method of `cache` may take. */
  constructor(
    private readonly cache: Cache,
    private readonly environment: Pick<CacheEnvironment, 'classes' | 'database'>,
    private readonly warnings: CacheWarnings,
    private readonly timeout: number,
  ) {}

  async get(call: string): Promise<CacheEntry | undefined> {
    if (this.#rests) return undefined;
    if (this.#stale) {
      await this.#clearAgain();
      return undefined;
    }
    const key = this.#digest(call);
    if (this.#isOverdue(key)) return undefined;
    const text = (await this.#attempt('get', () => this.cache.get(key)))?.value;
    return typeof text === 'string' ? parseEntry(text, this.environment.classes) : undefined;
  }

  async set(call: string, entry: CacheEntry, readSince: number): Promise<void> {
    const key = this.#digest(call);
    if (this.#stale || this.#rests || this.#isOverdue(key)) return;
    let text: string;
    try {
      text = formatEntry(Array.isArray(entry) ? takeSnapshot(entry) : entry, this.environment.classes);
    } catch (error) {
      return this.warnings.notCached(error);
    }
    const overdue = { key, clears: this.#clears };
    const watch = (late: Promise<unknown>): void => {
      this.#overdue.add(overdue);
      void late.then(() => {
        this.#overdue.delete(overdue);
        return this.#clears === overdue.clears || this.#isClosed ? undefined : (this.#distrust(), this.#clearAgain());
      });
    };
    const write = this.#attempt('set', () => this.cache.set(key, text, readSince), watch);
    this.#writes.add(write);
    await write;
    this.#writes.delete(write);
  }

  async beforeCommit(): Promise<void> {
    await this.#attempt('beforeCommit', () => this.cache.beforeCommit?.());
  }

  async clear(): Promise<void> {
    // A write that is under way must not land after the clear.
    await Promise.all(this.#writes);
    this.#clears++;
    const failedBefore = this.#clearsFailed;
    if (!(await this.#attempt('clear', () => this.cache.clear()))) this.#distrust();
    else if (this.#clearsFailed === failedBefore) this.#stale = false;
  }

  async close(): Promise<void> {
    await Promise.all(this.#writes);
    // The entries may outlive this process.
    if (this.#stale) await this.#clearAgain();
    this.#isClosed = true;
    await this.#attempt('close', () => this.cache.close?.());
  }

  get #rests(): boolean {
    return this.#restsUntil > 0 && performance.now() < this.#restsUntil;
  }

  #isOverdue(key: string): boolean {
    return this.#overdue.size > 0 && [...this.#overdue].some((write) => write.key === key);
  }

  #distrust(): void {
    this.#stale = true;
    this.#clearsFailed++;
  }

  async #clearAgain(): Promise<void> {
    await this.beforeCommit();
    await this.clear();
  }

  /** Short, and free of parameter values. */
  #digest(key: string): string {
    const { database } = this.environment;
    return digest(`${database.length}:${database}${key}`);
  }

  /** If there is no answer in time, `onOverdue` gets a promise that resolves when the method has ended after all. */
  async #attempt(
    method: keyof Cache,
    call: () => unknown,
    onOverdue?: (late: Promise<unknown>) => void,
  ): Promise<Answer> {
    const milliseconds = this.#rests ? Math.min(BRIEFLY, this.timeout) : this.timeout;
    try {
      const value = call();
      if (!isThenable(value)) return { value };
      const answer = Promise.resolve(value).then((value) => ((this.#restsUntil = 0), { value }));
      const answered = await (milliseconds === Infinity ? answer : waitFor(answer, { milliseconds }));
      if (answered) return answered;
      onOverdue?.(answer.catch(() => undefined));
      if (!this.#rests) this.#restsUntil = performance.now() + REST;
      this.#report(method, `it gave no answer within ${milliseconds} ms`);
    } catch (error) {
      this.#report(method, error);
    }
    return undefined;
  }

  #report(method: keyof Cache, error: unknown): void {
    this.warnings.once(method, `${method}() failed, so reads may go to the database: ${messageOf(error)}`);
  }
}
