import { LRUCache } from 'lru-cache';

/** Roughly the bytes that all memos of the process hold together. docs/limits-and-security.md gives it to users. */
export const MEMO_BYTES = 32_000_000;
/** The overhead of an entry, in its memo and in the ledger: the one LRU list that all memos share. */
const ENTRY_BYTES = 250;

/** An entry in the ledger. It refers to its memo weakly, so that the ledger keeps no closed factory alive. */
interface Ticket {
  readonly entries: WeakRef<Map<unknown, unknown>>;
  readonly key: string | number;
}

interface Entry<Value> {
  readonly value: Value;
  readonly ticket: Ticket;
  /** How many entries had been added when it was last moved to the front. */
  usedAt: number;
}

const ledger = new LRUCache<Ticket, true>({
  maxSize: MEMO_BYTES,
  dispose: (_, { entries, key }, reason) => void (reason === 'evict' && entries.deref()?.delete(key)),
});
let additions = 0;

/**
 * Keeps what was worked out for one call, such as a statement's text or plan, for later calls. All memos share one
 * bound: the entry that was used longest ago makes room, whichever memo it is in.
 */
export class Memo<Value, Key extends string | number = string> {
  readonly #entries = new Map<Key, Entry<Value>>();
  #reference: Ticket['entries'] | undefined;

  get(key: Key): Value | undefined {
    const entry = this.#entries.get(key);
    if (entry === undefined) return undefined;
    // Only an addition evicts, so the LRU order needs no update if nothing was added since this entry's last use.
    if (entry.usedAt !== additions) {
      entry.usedAt = additions;
      ledger.get(entry.ticket);
    }
    return entry.value;
  }

  /** `bytes` is an estimate of the key and the value. However large that is, the entry is kept, and leaves room for others. */
  set(key: Key, value: Value, bytes: number): Value {
    const old = this.#entries.get(key);
    if (old) ledger.delete(old.ticket);
    const ticket = old?.ticket ?? { entries: (this.#reference ??= new WeakRef(this.#entries)), key };
    this.#entries.set(key, { value, ticket, usedAt: ++additions });
    ledger.set(ticket, true, { size: Math.min(ENTRY_BYTES + Math.ceil(bytes), MEMO_BYTES / 4) });
    return value;
  }
}

/** A memo for each of several objects, which goes when its object does. */
export class Memos<Owner extends object, Value, Key extends string | number = string> {
  readonly #memos = new WeakMap<Owner, Memo<Value, Key>>();

  of(owner: Owner): Memo<Value, Key> {
    let memo = this.#memos.get(owner);
    if (!memo) this.#memos.set(owner, (memo = new Memo()));
    return memo;
  }
}
