import { replaceTokens } from '../../../base/support/tokens';
import { allNodes, type SqlNode } from '../../../mapping/dynamic-sql/nodes';
import type { SqlSyntax } from '../../../sql/reader/syntax';
import { unquoted, wordsOf, type Word } from '../../../sql/reader/words';
import type { Column, Entity } from '../entities/entity';
import type { PlusStatement } from '../plus-statement';

/** The entity's column that a name stands for. */
export interface NamedColumn {
  readonly column: Column;
  /** False where the statement may read a column of the same name in another table. */
  readonly isProven: boolean;
}

const BEFORE_TABLE: ReadonlySet<string> = new Set(['from', 'join', 'straight_join', 'update']);
const NAME_PART = /`([^`]*)`|"([^"]*)"|([^\s.`"]+)/g;

const known = new WeakMap<readonly SqlNode[], StatementTables>();
const NO_NODES: readonly SqlNode[] = [];

/**
 * The tables that a statement's text names, in any of its branches. That text is no whole statement until the wrapper has
 * given its part, so this reads only the words around each table.
 */
export class StatementTables {
  /** By alias and by name, in lower case. A table that is no entity's has none, and a name in two uses may have several. */
  readonly #byQualifier = new Map<string, Set<Entity | undefined>>();
  readonly #entities = new Set<Entity | undefined>();

  private constructor(nodes: readonly SqlNode[], { entities, environment: { syntax } }: PlusStatement) {
    const words = wordsOf(textOf(nodes), syntax);
    if (words.length === 0) return;
    const byTable = new Map<string, Entity[]>();
    for (const entity of entities.all) {
      const name = tableNameOf(entity, syntax);
      byTable.set(name, [...(byTable.get(name) ?? []), entity]);
    }
    // `with recent as (…)` names a subquery, whose own tables are found where they stand.
    const subqueries = words.flatMap((word, at) =>
      words[at + 1]?.key === 'as' && words[at + 2]?.key === '(' ? (nameOf(word) ?? []) : [],
    );
    for (const [before, { key }] of words.entries()) {
      if (key !== ',' && !BEFORE_TABLE.has(key)) continue;
      let at = before + 1;
      while (words[at + 1]?.key === '.') at += 2;
      const [table, alias] = [nameOf(words[at]), nameOf(words[words[at + 1]?.key === 'as' ? at + 2 : at + 1])];
      if (table === undefined || (subqueries.includes(table) && !byTable.has(table))) continue;
      // After a comma, a name that is no entity's table is most often a column.
      for (const entity of byTable.get(table) ?? (key === ',' ? [] : [undefined])) {
        this.#entities.add(entity);
        for (const qualifier of alias === undefined ? [table] : [table, alias])
          this.#byQualifier.set(qualifier, (this.#byQualifier.get(qualifier) ?? new Set()).add(entity));
      }
    }
  }

  /** A provider's text is not known while the provider runs, so it has no nodes. */
  static of(statement: PlusStatement, nodes = NO_NODES): StatementTables {
    let tables = known.get(nodes);
    if (!tables) known.set(nodes, (tables = new StatementTables(nodes, statement)));
    return tables;
  }

  /** `name` may have a table or an alias before it, quotes and any capitals. `own` is the wrapper's entity. */
  column(name: string, own: Entity | undefined): NamedColumn | undefined {
    const [last = '', qualifier] = partsOf(name);
    const tables = qualifier === undefined ? undefined : this.#byQualifier.get(qualifier);
    const readsOwn = own !== undefined && this.#entities.has(own);
    const ofOwn = own?.byColumnName.get(last);
    if (ofOwn && readsOwn && (tables?.has(own) ?? true)) {
      // A subquery's alias may stand for any of the statement's tables.
      const isProven = tables ? !tables.has(undefined) : qualifier === undefined || this.#entities.size === 1;
      return { column: ofOwn, isProven };
    }
    const candidates = [...(tables ?? this.#entities)];
    const [other, ...rivals] = candidates.flatMap((entity) => entity?.byColumnName.get(last) ?? []);
    if (other && rivals.every(({ type }) => type === other.type))
      return { column: other, isProven: tables !== undefined && !tables.has(undefined) };
    // A statement that does not name the entity's table may read it through a view.
    const mayBeOwn = !readsOwn && (!tables || tables.has(undefined));
    return ofOwn && mayBeOwn ? { column: ofOwn, isProven: this.#entities.size === 0 } : undefined;
  }
}

function textOf(nodes: readonly SqlNode[]): string {
  const texts = allNodes(nodes).map((node) =>
    node.kind === 'text' ? node.text : node.kind === 'substitution' ? node.texts.join('?') : '',
  );
  return replaceTokens(texts.join(' '), '#{', () => '?');
}

function nameOf(word: Word | undefined): string | undefined {
  return word?.kind === 'name' || word?.kind === 'quotedName' ? unquoted(word).toLowerCase() : undefined;
}

function tableNameOf({ table }: Entity, syntax: SqlSyntax): string {
  return nameOf(wordsOf(table, syntax).at(-1)) ?? table;
}

/** From the last to the first. */
function partsOf(name: string): string[] {
  const lower = name.toLowerCase();
  if (/^\w+$/.test(lower)) return [lower];
  return Array.from(lower.matchAll(NAME_PART), (match) => match[1] ?? match[2] ?? match[0]).reverse();
}
