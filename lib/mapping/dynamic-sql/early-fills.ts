// Rendering is synchronous, so one variable can hold the current instance.
let current: EarlyFills | undefined;
let isAhead = false;
let originalOf: ((value: unknown) => unknown) | undefined;

/**
 * MyBatis-Plus's fills often read the current user, who may change while a write is queued. So they run as the call is
 * made, and this keeps their results until the write is bound.
 */
export class EarlyFills {
  readonly #notes = new Map<string, Map<unknown, unknown>>();

  /** With `raisesVersions`, an update's entity will have its next version by the time that it is bound. */
  constructor(readonly raisesVersions = false) {}

  static get current(): EarlyFills | undefined {
    return current;
  }

  /** The statement is being rendered ahead of time, and nothing may be set on its parameter. */
  get isAhead(): boolean {
    return isAhead;
  }

  /** `toOriginal` gives the caller's own object for a copy of it. */
  during<T>(ahead: boolean, toOriginal: typeof originalOf, render: () => T): T {
    const outer = [current, isAhead, originalOf] as const;
    [current, isAhead, originalOf] = [this, ahead, toOriginal];
    try {
      return render();
    } finally {
      [current, isAhead, originalOf] = outer;
    }
  }

  /** Keeps a note for this statement and object, unless there is one. */
  note(statement: string, object: object, make: () => unknown): void {
    const key = originalOf?.(object) ?? object;
    const notes = this.#notes.get(statement) ?? new Map<unknown, unknown>();
    if (!notes.has(key)) this.#notes.set(statement, notes.set(key, make()));
  }

  /** Gives the note and removes it. */
  take(statement: string, object: object): unknown {
    const key = originalOf?.(object) ?? object;
    const notes = this.#notes.get(statement);
    const note = notes?.get(key);
    notes?.delete(key);
    return note;
  }
}
