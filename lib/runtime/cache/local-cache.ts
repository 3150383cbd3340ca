const MAX_ENTRIES = 1024;
const MAX_ROWS = 50_000;

interface Entry {
  readonly rows: unknown[];
  /** The caller may still change the array, so what was added to the total is kept apart. */
  readonly counted: number;
}

/** One session's results. Only `trim` evicts, so that a graph that is being loaded finds all of its parts. */
export class LocalCache {
  #entries: Map<string, Entry> | undefined;
  #rows = 0;

  get(key: string): unknown[] | undefined {
    return this.#entries?.get(key)?.rows;
  }

  set(key: string, rows: unknown[], counted = rows.length): void {
    this.delete(key);
    (this.#entries ??= new Map<string, Entry>()).set(key, { rows, counted });
    this.#rows += counted;
  }

  delete(key: string): void {
    const entry = this.#entries?.get(key);
    if (!entry) return;
    this.#entries?.delete(key);
    this.#rows -= entry.counted;
  }

  /** Evicts the oldest results until the rest are within bounds. */
  trim(): void {
    const entries = this.#entries;
    if (!entries || this.#fits(entries)) return;
    for (const key of entries.keys()) {
      this.delete(key);
      if (this.#fits(entries)) return;
    }
  }

  clear(): void {
    this.#entries = undefined;
    this.#rows = 0;
  }

  #fits(entries: ReadonlyMap<string, Entry>): boolean {
    return entries.size <= MAX_ENTRIES && this.#rows <= MAX_ROWS;
  }
}
