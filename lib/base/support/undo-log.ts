import { types } from 'node:util';
import { nextTurn } from './clock';
import { showUnstored, versionBeforeMiss } from './missed-versions';
import { setProperty } from './properties';
import type { Row } from './values';

/** A value that a write has put on one of its caller's objects. */
export interface Assignment {
  /** Puts the earlier value back, unless the property has been changed since. Only the first call counts. */
  undo(): void;
}

/** Gives the caller's own object for a copy of it, and any other value as it is. */
type OriginalOf = (value: unknown) => unknown;

const ABSENT = Symbol('absent');
const FIRST_SWEEP = 1024;

let recording: UndoLog | undefined;
let assignments = 0;
/** By entity, the version that an update which waits in a batch has given it. */
const unsent = new WeakMap<object, Change>();

/**
 * Sets a key or a version on a caller's object. Within `UndoLog.record`, it is taken back if the write is not stored.
 * Where nobody can tell whether it is, a key stays, since the row is looked up by it. A version goes back even then: one
 * that is too old only causes a conflict, and one that is too new would pass for someone else's.
 */
export function assign(holder: object, name: string, value: unknown, kind: 'key' | 'version' = 'key'): Assignment {
  const before = read(holder, name);
  setProperty(holder, name, value);
  const change = new Change(holder, name, before, read(holder, name), kind, recording?.originalOf);
  recording?.add(change);
  return change;
}

/** The keys and versions that one write, or one transaction, has put on its callers' objects. */
export class UndoLog {
  /** Set where the write works on a copy of its parameter. */
  originalOf: OriginalOf | undefined = undefined;
  #changes: Change[] = [];
  /** The version that this write has raised. */
  #version: Change | undefined;
  #sweepAt = FIRST_SWEEP;
  /** How many changes it has absorbed since it last let the event loop run. */
  #fresh = 0;

  /** A point that `undo` can go back to. */
  static mark(): number {
    return assignments;
  }

  get isEmpty(): boolean {
    return this.#changes.length === 0;
  }

  /** Notes what `work` assigns before its first `await`. */
  record<T>(work: () => T): T {
    const outer = recording;
    // eslint-disable-next-line @typescript-eslint/no-this-alias
    recording = this;
    try {
      return work();
    } finally {
      recording = outer;
    }
  }

  add(change: Change): void {
    this.#changes.push(change);
    if (change.kind === 'version') this.#version = change;
  }

  get raisesVersion(): boolean {
    return this.#version !== undefined;
  }

  /** Call it when the write joins a batch. */
  noteUnsent(): void {
    const entity = this.#version?.callersObject;
    if (entity) unsent.set(entity, this.#version!);
  }

  /** The update that gave the entity the version which this write checks, unless that is known to be stored. */
  get restsOn(): { readonly hasMissed: boolean } | undefined {
    const version = this.#version;
    const entity = version?.callersObject;
    if (!entity) return undefined;
    const earlier = unsent.get(entity);
    if (earlier?.matters && earlier !== version && areSame(earlier.after, version.before)) return earlier;
    const showsUnstored = versionBeforeMiss(entity, version.name) !== undefined;
    return showsUnstored && areSame(read(entity, version.name), version.before) ? { hasMissed: true } : undefined;
  }

  /** Call it once the write's count is known, and what was set on the parameter's copy is on the caller's object. */
  noteCount(count: number): void {
    const version = this.#version;
    const entity = version?.callersObject;
    if (!entity) return;
    if (unsent.get(entity) === version) unsent.delete(entity);
    if (count === 0) version.miss();
  }

  /** Takes over a write's log. An import may run millions of writes in a transaction, so their objects are held weakly. */
  absorb(write: UndoLog): void {
    for (const change of write.#changes) this.#changes.push(change.loosen(++assignments));
    this.#fresh += write.#changes.length;
    write.keep();
    if (this.#changes.length < this.#sweepAt) return;
    this.#changes = this.#changes.filter((change) => change.matters);
    this.#sweepAt = Math.max(FIRST_SWEEP, this.#changes.length * 2);
  }

  /** A WeakRef holds its object until the event loop has run, which a loop of calls to SQLite never lets it. */
  letGo(): Promise<void> | undefined {
    if (this.#fresh < FIRST_SWEEP) return undefined;
    this.#fresh = 0;
    return nextTurn();
  }

  /** Call it when the work is committed. */
  keep(): void {
    if (this.#changes.length > 0) this.#changes = [];
  }

  /** Call it when the work may have been committed. Keys then stay, though versions can still be undone. */
  keepKeys(): void {
    this.#changes = this.#changes.filter(({ kind }) => kind === 'version');
  }

  /** Goes from the newest change back to `mark`. An object may be frozen by now, or its setter may throw. */
  undo(onFailure: (property: string, error: unknown) => void, mark = -1): void {
    for (let last = this.#changes.at(-1); last && last.position > mark; last = this.#changes.at(-1)) {
      this.#changes.pop();
      try {
        last.undo();
      } catch (error) {
        onFailure(last.name, error);
      }
    }
  }
}

class Change implements Assignment {
  position = 0;
  hasMissed = false;
  #holder: object | WeakRef<object> | undefined;
  #isWeak = false;
  /** The same change on the caller's object, where this one is on a copy. */
  readonly #original: Change | undefined;

  constructor(
    holder: object,
    readonly name: string,
    readonly before: unknown,
    readonly after: unknown,
    readonly kind: 'key' | 'version',
    originalOf?: OriginalOf,
  ) {
    this.#holder = holder;
    const original = originalOf?.(holder) as object | undefined;
    if (original && original !== holder) this.#original = new Change(original, name, originalOf!(before), after, kind);
  }

  get matters(): boolean {
    return (this.#original ?? this).#target !== undefined;
  }

  get callersObject(): object | undefined {
    return (this.#original ?? this).#target;
  }

  /** For a version whose update found no row. Only a copy can stand in for an object that shows it still. */
  miss(): void {
    this.hasMissed = true;
    const original = this.#original;
    const entity = this.callersObject!;
    if (!areSame(read(entity, this.name), this.after)) return;
    if (!original || original.before === ABSENT || !showUnstored(entity, this.name, original.before)) this.undo();
  }

  loosen(position: number): this {
    this.position = position;
    this.#holder &&= new WeakRef(this.#holder);
    this.#isWeak = true;
    this.#original?.loosen(position);
    return this;
  }

  undo(): void {
    const { name, before } = this;
    const holder = this.#target;
    this.#holder = undefined;
    if (holder && areSame(read(holder, name), this.after)) {
      if (before !== ABSENT) setProperty(holder, name, before);
      else if (types.isMap(holder)) holder.delete(name);
      else delete (holder as Row)[name];
    }
    this.#original?.undo();
  }

  get #target(): object | undefined {
    return this.#isWeak ? (this.#holder as WeakRef<object> | undefined)?.deref() : this.#holder;
  }
}

function read(holder: object, name: string): unknown {
  if (types.isMap(holder)) return holder.has(name) ? holder.get(name) : ABSENT;
  return name in holder ? (holder as Row)[name] : ABSENT;
}

/** A getter may give a new Date each time. */
function areSame(a: unknown, b: unknown): boolean {
  return Object.is(a, b) || (types.isDate(a) && types.isDate(b) && a.getTime() === b.getTime());
}
