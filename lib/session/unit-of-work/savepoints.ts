import { UndoLog } from '../../support/undo-log';
import type { Scope } from './scope';

export interface Savepoint {
  readonly scope: Scope;
  readonly name: string;
  /** Where the transaction's undo log stood. */
  readonly mark: number;
  /** A call from outside its scope has run since, so a rollback to it would undo that too. */
  isShared: boolean;
}

/** The savepoints of a transaction's nested scopes, oldest first. A scope gets its own with its first statement. */
export class Savepoints {
  #open: Savepoint[] = [];
  #made = 0;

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

  clear(): void {
    this.#open = [];
  }
}

/** Whether the savepoint's rollback may take the scope's work with it. */
function covers(savepoint: Savepoint, scope: Scope): boolean {
  const { failure } = scope;
  return scope.isWithin(savepoint.scope) || (failure !== undefined && savepoint.scope.isWithin(failure));
}
