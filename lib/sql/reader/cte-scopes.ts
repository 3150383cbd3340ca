import type { SqlSyntax } from './syntax';
import type { CommonTable, Name, Table } from './tree';
import { Unreadable } from './unreadable';

/** The CTEs of one WITH, by their folded names. */
interface Definitions {
  readonly isRecursive: boolean;
  readonly byName: Map<string, { readonly cte: CommonTable; readonly index: number }>;
}

/** A place within a WITH. */
interface WithPosition {
  readonly definitions: Definitions;
  /** How many of its CTEs are complete there. */
  readonly complete: number;
  readonly outer: WithPosition | undefined;
}

type Unresolved = Omit<Table, 'cte'> & { cte: CommonTable | undefined };

/** Collects a statement's table names, and tells which of them mean a CTE by each database's rules. */
export class CteScopes {
  #scope: WithPosition | undefined;
  /** How many CTEs of the whole statement have each folded name. */
  readonly #counts = new Map<string, number>();
  readonly #found: { readonly table: Unresolved; readonly scope: WithPosition | undefined }[] = [];

  constructor(private readonly grammar: SqlSyntax['grammar']) {}

  enter(isRecursive: boolean): void {
    this.#scope = { definitions: { isRecursive, byName: new Map() }, complete: 0, outer: this.#scope };
  }

  define(cte: CommonTable): void {
    const scope = this.#scope!;
    const key = this.#fold(cte.name);
    if (scope.definitions.byName.has(key)) throw new Unreadable('two CTEs have one name', cte.start);
    scope.definitions.byName.set(key, { cte, index: scope.complete });
    this.#counts.set(key, (this.#counts.get(key) ?? 0) + 1);
    this.#scope = { ...scope, complete: scope.complete + 1 };
  }

  leave(): void {
    this.#scope = this.#scope!.outer;
  }

  /** Notes a table. Its `cte` is set by `resolve`, since a CTE can be used before it is defined. */
  add(written: Omit<Table, 'cte'>): Table {
    const table = { ...written, cte: undefined };
    this.#found.push({ table, scope: this.#scope });
    return table;
  }

  /** All tables, in the order of the text. */
  resolve(): Table[] {
    for (const { table, scope } of this.#found) {
      if (table.qualifiers.length > 0 || table.place === 'target') continue;
      table.cte =
        this.grammar.cteScope === 'disputed' ? this.#findUndisputed(table.name, scope) : this.#find(table.name, scope);
    }
    return this.#found.map(({ table }) => table).sort((a, b) => a.start - b.start);
  }

  #find(name: Name, innermost: WithPosition | undefined): CommonTable | undefined {
    const key = this.#fold(name);
    for (let scope = innermost; scope; scope = scope.outer) {
      const { byName, isRecursive } = scope.definitions;
      const found = byName.get(key);
      if (found && (found.index < scope.complete || isRecursive || this.grammar.cteScope === 'all')) return found.cte;
    }
    return undefined;
  }

  /**
   * MySQL and MariaDB agree only within the nearest WITH. Past it, each takes some names of an outer CTE for a table,
   * and some names of a table for a CTE that is out of scope.
   */
  #findUndisputed(name: Name, scope: WithPosition | undefined): CommonTable | undefined {
    const refuse = (how: string): never => {
      throw new Unreadable(`a CTE is named ${how}, which some servers take for a table`, name.start);
    };
    const key = this.#fold(name);
    const found = scope?.definitions.byName.get(key);
    if (!scope || !found || (found.index >= scope.complete && !scope.definitions.isRecursive))
      return (this.#counts.get(key) ?? 0) > (found ? 1 : 0) ? refuse('outside its own WITH') : undefined;
    if (found.index > scope.complete) refuse('before it is defined');
    return found.cte.name.text === name.text ? found.cte : refuse('in other capitals');
  }

  #fold({ text, isQuoted }: Name): string {
    if (isQuoted && this.grammar.cteNameCase === 'ignoresUnlessQuoted') return text;
    if (this.grammar.cteNameCase === 'ignoresAll') return text.toLowerCase();
    return text.replace(/[A-Z]+/g, (capitals) => capitals.toLowerCase());
  }
}
