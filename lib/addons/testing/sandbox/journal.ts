import { isDeepStrictEqual } from 'node:util';
import type { Connection, Outcome, Query } from '../../../drivers/connection';

/** A real savepoint, set just before a write of the transaction `owner`. */
export interface Mark {
  readonly owner: object;
  readonly savepoint: string;
}

interface Write {
  /** Undefined outside a transaction. */
  readonly owner: object | undefined;
  readonly query: Query;
  readonly outcome: Outcome;
  /** The rows that it gives are rows that it wrote, as with RETURNING. */
  readonly givesOwnRows: boolean;
}

export type Spoil = (reason: string, cause: unknown) => Error;

const ENDED = 'a statement committed or rolled back its transaction. What the test wrote may be stored.';
const NO_SANDBOX = 'Test this without a sandbox.';

/**
 * Lets transactions that share one connection roll back apart. A rollback to a savepoint undoes everybody's writes, so
 * those of the others are run again. That is how a REQUIRES_NEW function outlives the failure of its caller.
 */
export class Journal {
  /** What has happened since the oldest mark that is still needed. */
  #entries: (Mark | Write)[] = [];
  /** The oldest real savepoint. Releasing one ends all later ones, so none is released while any is needed. */
  #oldest: string | undefined;
  #made = 0;
  readonly #spoil: Spoil;
  readonly #warn: (message: string) => void;

  constructor(spoil: Spoil, warn: (message: string) => void) {
    this.#spoil = spoil;
    this.#warn = warn;
  }

  /** Whether a transaction other than this one has writes that it has not committed. */
  hasOtherThan(owner: object | undefined): boolean {
    return this.#entries.some((entry) => isMark(entry) && entry.owner !== owner);
  }

  /** Runs `work` so that its failure leaves nothing behind. With `isTrial`, nor does its success. */
  async atomically<T>(connection: Connection, work: () => Promise<T>, isTrial = false): Promise<T> {
    const savepoint = this.#nextName();
    await connection.command(`savepoint ${savepoint}`);
    const [outcome] = await Promise.allSettled([work()]);
    try {
      if (outcome.status === 'rejected' || isTrial) await connection.command(`rollback to savepoint ${savepoint}`);
      await connection.command(`release savepoint ${savepoint}`);
    } catch (cause) {
      const spoilt = this.#spoil(ENDED, cause);
      if (outcome.status === 'fulfilled') throw spoilt;
    }
    if (outcome.status === 'rejected') throw outcome.reason;
    return outcome.value;
  }

  async mark(connection: Connection, owner: object): Promise<Mark> {
    const mark = { owner, savepoint: this.#nextName() };
    await connection.command(`savepoint ${mark.savepoint}`);
    this.#oldest ??= mark.savepoint;
    this.#entries.push(mark);
    return mark;
  }

  note(owner: object | undefined, query: Query, outcome: Outcome, givesOwnRows: boolean): void {
    if (this.#oldest) this.#entries.push({ owner, query: { ...query, signal: undefined }, outcome, givesOwnRows });
  }

  /** Undoes what the mark's owner has written since, and forgets the mark. */
  async undo(connection: Connection, mark: Mark): Promise<void> {
    const later = this.#entries.splice(this.#entries.indexOf(mark));
    await connection.command(`rollback to savepoint ${mark.savepoint}`);
    for (const entry of later.filter(({ owner }) => owner !== mark.owner)) {
      if (isMark(entry)) await connection.command(`savepoint ${entry.savepoint}`);
      this.#entries.push(isMark(entry) ? entry : await this.#redo(connection, entry));
    }
    await this.forget(connection, []);
  }

  async forget(connection: Connection, marks: readonly Mark[]): Promise<void> {
    this.#entries = this.#entries.filter((entry) => !isMark(entry) || !marks.includes(entry));
    if (!this.#oldest || this.#entries.some(isMark)) return;
    const savepoint = this.#oldest;
    [this.#entries, this.#oldest] = [[], undefined];
    await connection.command(`release savepoint ${savepoint}`);
  }

  async #redo(connection: Connection, write: Write): Promise<Write> {
    const what = 'a transaction was rolled back, and a write that had run beside it';
    const outcome = await connection.execute(write.query).catch((cause: unknown) => {
      throw this.#spoil(`${what} fails without it. ${NO_SANDBOX}`, cause);
    });
    if (outcome.updateCount !== write.outcome.updateCount)
      throw this.#spoil(`${what} changes other rows without it. ${NO_SANDBOX}`, undefined);
    const given = ({ keys, resultSets }: Outcome): unknown[] => [
      keys?.rows,
      write.givesOwnRows && resultSets.map(({ rows }) => rows),
    ];
    if (!isDeepStrictEqual(given(outcome), given(write.outcome)))
      this.#warn(`In a sandbox, ${what} was run again to keep it. Its rows have new generated keys.`);
    return { ...write, outcome };
  }

  #nextName(): string {
    return `batis_sandbox_${++this.#made}`;
  }
}

function isMark(entry: Mark | Write): entry is Mark {
  return 'savepoint' in entry;
}
