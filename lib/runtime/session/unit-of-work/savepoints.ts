import { UndoLog } from '../../../base/support/undo-log';
import type { SavepointStep } from '../../../sql/reader/effects';
import type { Scope } from './scope';

export interface Savepoint {
  readonly scope: Scope;
  readonly name: string;
  /** The position in the transaction's undo log when the savepoint was set. */
  readonly mark: number;
  /** A call from outside its scope has run since, so a rollback to it would undo that too. */
  isShared: boolean;
}

/** A savepoint that a mapper's own SQL has made. */
interface MappersSavepoint extends Pick<Savepoint, 'name' | 'mark'> {
  /** How many functions were waiting for the commit. */
  readonly callbacks: number;
}

/** The savepoints of a transaction's nested scopes, oldest first. A scope gets its own with its first statement. */
export class Savepoints {
  #open: Savepoint[] = [];
  #made = 0;
  #ofMappers: MappersSavepoint[] = [];

  /** Whether a call of this scope can run now without landing under another scope's savepoint. */
  admits(scope: Scope): boolean {
    return this.#open.every((savepoint) => savepoint.isShared || covers(savepoint, scope));
  }

  /** Notes that a call of this scope is about to run. Gives the scopes around it that lack a savepoint, outermost first. */
  enter(scope: Scope): Scope[] {
    for (const savepoint of this.#open) savepoint.isShared ||= !covers(savepoint, scope);
    const missing: Scope[] = [];
    for (let each: Scope | undefined = scope.failure ?? scope; each; each = each.parent) {
      if (each.options.kind === 'nested' && !this.of(each)) missing.unshift(each);
    }
    return missing;
  }

  of(scope: Scope): Savepoint | undefined {
    return this.#open.find((savepoint) => savepoint.scope === scope);
  }

  async add(scope: Scope, send: (name: string) => Promise<void>): Promise<void> {
    const name = `batis_${++this.#made}`;
    await send(name);
    this.#open.push({ scope, name, mark: UndoLog.mark(), isShared: false });
  }

  /** Forgets it and those within it. Gives whether no other is newer, since releasing it would end that one too. */
  remove(savepoint: Savepoint): boolean {
    const at = this.#open.indexOf(savepoint);
    this.#open = this.#open.filter(({ scope }) => !scope.isWithin(savepoint.scope));
    return this.#open.length <= at;
  }

  /** Follows a mapper's command. Gives the savepoint that it has rolled back to. */
  follow({ verb, name }: SavepointStep, callbacks: number): MappersSavepoint | undefined {
    if (verb === 'savepoint') return void this.#ofMappers.push({ name, mark: UndoLog.mark(), callbacks });
    const at = this.#ofMappers.findLastIndex((savepoint) => savepoint.name === name);
    if (at >= 0) this.#ofMappers.length = verb === 'release' ? at : at + 1;
    return this.#ofMappers[at];
  }

  clear(): void {
    this.#ofMappers = [];
    this.#open = [];
  }
}

/** Whether the savepoint's rollback may take the scope's work with it. */
function covers(savepoint: Savepoint, scope: Scope): boolean {
  const { failure } = scope;
  return scope.isWithin(savepoint.scope) || (failure !== undefined && savepoint.scope.isWithin(failure));
}
