import type { SqlSyntax } from './syntax';
import type { CommonTable, Name, Table } from './tree';
import { Unreadable } from './unreadable';

/** The CTEs of one WITH, by their folded names. */
interface Definitions {
  readonly isRecursive: boolean;
  readonly byName: Map<string, { readonly cte: CommonTable; readonly index: number }>;
}

/** A place within a WITH. */
interface Scope {
  readonly definitions: Definitions;
  /** How many of its CTEs are complete there. */
  readonly complete: number;
  readonly outer: Scope | undefined;
}

type Unresolved = Omit<Table, 'cte'> & { cte: CommonTable | undefined };

/** Collects a statement's table names, and tells which of them mean a CTE by each database's rules. */
export class CteScopes {
  #scope: Scope | undefined;
  readonly #found: { readonly table: Unresolved; readonly scope: Scope | undefined }[] = [];

  constructor(private readonly grammar: SqlSyntax['grammar']) {}

  enter(isRecursive: boolean): void {
    this.#scope = { definitions: { isRecursive, byName: new Map() }, complete: 0, outer: this.#scope };
  }

  define(cte: CommonTable): void {
    const scope = this.#scope!;
    const key = this.#fold(cte.name);
    if (scope.definitions.byName.has(key)) throw new Unreadable('two CTEs have one name', cte.start);
    scope.definitions.byName.set(key, { cte, index: scope.complete });
    this.#scope = { ...scope, complete: scope.complete + 1 };
  }

  leave(): void {
    this.#scope = this.#scope!.outer;
  }

  /** Notes a table. Its `cte` is set by `resolve`, since a CTE can be used before it is defined. */
  add(written: Omit<Table, 'cte'>): Table {
    const table = { ...written, cte: undefined };
    const mayBeCte = table.qualifiers.length === 0 && table.place !== 'target';
    this.#found.push({ table, scope: mayBeCte ? this.#scope : undefined });
    return table;
  }

  /** All tables, in the order of the text. */
  resolve(): Table[] {
    for (const { table, scope } of this.#found) table.cte = this.#find(table.name, scope);
    return this.#found.map(({ table }) => table).sort((a, b) => a.start - b.start);
  }

  #find(name: Name, innermost: Scope | undefined): CommonTable | undefined {
    const key = this.#fold(name);
    for (let scope = innermost; scope; scope = scope.outer) {
      const { byName, isRecursive } = scope.definitions;
      const found = byName.get(key);
      if (!found || (found.index >= scope.complete && !isRecursive && this.grammar !== 'sqlite')) continue;
      // MySQL takes these two for a table, where MariaDB takes them for the CTE.
      if (this.grammar === 'mysql' && (found.index > scope.complete || found.cte.name.text !== name.text)) {
        const how = found.index > scope.complete ? 'before it is defined' : 'in other capitals';
        throw new Unreadable(`a CTE is named ${how}, which some servers take for a table`, name.start);
      }
      return found.cte;
    }
    return undefined;
  }

  #fold({ text, isQuoted }: Name): string {
    if (isQuoted && this.grammar === 'postgresql') return text;
    return text.replace(/[A-Z]+/g, (capitals) => capitals.toLowerCase());
  }
}
