import { splitTokens } from '../../../base/support/tokens';
import { layOut } from '../../../mapping/dynamic-sql/layout';
import { readScript, type DataStatement } from '../../../sql/reader/script';
import { within, type Span } from '../../../sql/reader/words';
import type { Use } from '../study/parameter-uses';
import { PASTED } from '../study/sql-words';
import type { Study } from '../study/study';
import type { Variant } from '../study/variants';
import type { KnownTables } from './known-tables';
import { PlaceholderTargets, type PlaceholderTarget } from './placeholder-targets';
import { Scopes, type Output } from './scopes';

interface Reading {
  readonly variant: Variant;
  readonly statements: readonly DataStatement[];
}

/** What the schema says of one statement's values and columns. Where its SQL can't be read, it says nothing. */
export class SchemaFit {
  /** For each `#{}`, its place in each variant that has it. Undefined is a place that says nothing. */
  readonly #targets = new Map<Use['placeholder'], (PlaceholderTarget | undefined)[]>();
  readonly #outputs = new Map<Variant, readonly Output[]>();

  /** `covering` take every branch between them. `others` are further variants that will be asked about. */
  static async of(
    study: Study,
    covering: readonly Variant[],
    others: readonly Variant[],
    tables: KnownTables,
  ): Promise<SchemaFit> {
    const readings = [...covering, ...others].map((variant) => ({ variant, statements: statementsOf(study, variant) }));
    await tables.load(readings.flatMap(({ statements }) => statements.flatMap((statement) => statement.tables)));
    return new SchemaFit(study, readings, hasUnseenPairings(readings.slice(0, covering.length)), tables);
  }

  private constructor(study: Study, readings: readonly Reading[], hasUnseenPairings: boolean, tables: KnownTables) {
    const optional = new Set<string | undefined>();
    // The first round finds every outer join, and the second is told of them all.
    for (const { variant, statements } of [...readings, ...readings]) {
      const outputs = statements.length === 1 ? new Scopes(statements[0]!, tables, optional).outputs : undefined;
      this.#outputs.set(
        variant,
        (outputs ?? []).map((output) => (hasUnseenPairings ? { ...output, isNeverNull: false } : output)),
      );
    }
    for (const { variant, statements } of readings) {
      const uses = variant.texts.flatMap((node) => study.parameter.placeholdersIn(node));
      const targets = statements.flatMap((statement) =>
        new PlaceholderTargets(statement, new Scopes(statement, tables, optional), tables).all(),
      );
      for (const [at, use] of uses.entries()) {
        const target = targets.length === uses.length ? targets[at] : undefined;
        if (use && !this.#targets.get(use.placeholder)?.push(target)) this.#targets.set(use.placeholder, [target]);
      }
    }
  }

  /** Undefined unless every place of this `#{}` says something. */
  targetsOf(use: Use): readonly PlaceholderTarget[] | undefined {
    const targets = this.#targets.get(use.placeholder);
    return targets?.every((target) => target !== undefined) ? targets : undefined;
  }

  /** What is known of each of a variant's `count` columns. Empty if nothing is. */
  outputsOf(variant: Variant, count: number): readonly Output[] {
    const known = this.#outputs.get(variant);
    return known?.length === count ? known : [];
  }
}

/** A `${}` that may be any SQL stands as a name that no table or column has. */
function statementsOf({ nodes, environment }: Study, { decisions, guesses }: Variant): DataStatement[] {
  const named = decisions.map((decision) =>
    guesses === 'anywhere' && typeof decision === 'string' ? PASTED : decision,
  );
  const script = readScript(splitTokens(layOut(nodes, named), '#{').texts.join('?'), environment.syntax);
  return script.isRead ? script.statements.filter((statement) => statement.kind === 'data') : [];
}

/** Whether both what is selected and what it is selected from vary, so that a call may pair them as no variant does. */
function hasUnseenPairings(readings: readonly Reading[]): boolean {
  const parts = readings.map(({ statements }) => {
    const selects = statements.flatMap(({ words, queries }) =>
      queries.flatMap(({ terms }) => terms.flatMap((term) => (term.kind === 'select' ? { ...term, words } : []))),
    );
    const spell = (pick: (select: (typeof selects)[number]) => readonly (Span | undefined)[]): string =>
      selects
        .flatMap((select) => pick(select).flatMap((span) => (span ? within(select.words, span) : [])))
        .map(({ text }) => text)
        .join(' ');
    return { items: spell(({ items }) => items), rows: spell(({ from, groupBy }) => [from, groupBy]) };
  });
  return new Set(parts.map(({ items }) => items)).size > 1 && new Set(parts.map(({ rows }) => rows)).size > 1;
}
