import type { Connection } from '../../../drivers/connection';
import type { Column } from '../../../mapping/types/columns';
import type { SchemaFit } from '../schema/schema-fit';
import { Describer } from '../study/describe';
import type { Study } from '../study/study';
import type { Variant } from '../study/variants';

/** The columns of a select, over all of its branches. */
export interface SelectColumns {
  readonly columns: readonly Column[];
  /** The labels that every branch has. */
  readonly always: ReadonlySet<string>;
  /** The labels, in lower case, that some branch may give NULL for. */
  readonly nullable: ReadonlySet<string>;
  readonly sql: string;
}

/** Undefined when they depend on the call. A string is why the database refused the select. */
export async function describeSelect(
  study: Study,
  connection: Connection,
  covering: readonly Variant[],
  others: readonly Variant[],
  fit: SchemaFit,
): Promise<SelectColumns | string | undefined> {
  const describer = new Describer(study, connection);
  if (covering.some(({ guesses }) => guesses === 'anywhere')) return undefined;
  const lists: (readonly Column[])[] = [];
  const texts: string[] = [];
  let isPartial = false;
  const nullable = new Set<string>();
  for (const variant of [...covering, ...others]) {
    const description = await describer.describe(variant);
    if (description?.columns) {
      const outputs = fit.outputsOf(variant, description.columns.length);
      lists.push(
        description.columns.map((column, at) => (outputs[at]?.isTypedByCall ? { ...column, kind: 'unknown' } : column)),
      );
      texts.push(description.sql);
      for (const [at, { label, hidesValues }] of description.columns.entries()) {
        if (!outputs[at]?.isNeverNull || hidesValues) nullable.add(label.toLowerCase());
      }
    } else if (covering.includes(variant)) {
      if (description && variant.guesses === 'none') return description.refusal;
      isPartial = true;
    }
  }
  const all = lists.flat();
  const columns = all
    .filter((column, i) => all.findIndex(({ label }) => label === column.label) === i)
    .map((column): Column => {
      const differs = lists.some(
        (list) => (list.find(({ label }) => label === column.label) ?? column).kind !== column.kind,
      );
      return differs ? { ...column, kind: 'unknown' } : column;
    });
  const labels = columns.map(({ label }) => label);
  const always = new Set(labels.filter((label) => lists.every((list) => list.some((each) => each.label === label))));
  for (const label of isPartial ? labels : []) nullable.add(label.toLowerCase());
  return columns.length > 0 ? { columns, always, nullable, sql: texts.join('\n') } : undefined;
}
