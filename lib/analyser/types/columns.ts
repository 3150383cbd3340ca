import type { Connection } from '../../drivers/connection';
import type { Column } from '../../types/columns';
import { Describer } from '../study/describe';
import type { Study } from '../study/study';
import { Variants } from '../study/variants';

/** The columns of a select, over all of its branches. */
export interface SelectColumns {
  readonly columns: readonly Column[];
  /** The labels that every branch has. */
  readonly always: ReadonlySet<string>;
  readonly sql: string;
}

/** Undefined when they depend on the call. A string is why the database refused the select. */
export async function describeSelect(
  study: Study,
  connection: Connection,
  databaseId: string | undefined,
): Promise<SelectColumns | string | undefined> {
  const variants = new Variants(study, databaseId);
  const describer = new Describer(study, connection);
  const covering = variants.cover();
  if (covering.some(({ guesses }) => guesses === 'anywhere')) return undefined;
  const lists: (readonly Column[])[] = [];
  const texts: string[] = [];
  for (const variant of [...covering, variants.find(undefined, () => false) ?? []].flat()) {
    const description = await describer.describe(variant);
    if (description?.columns) {
      lists.push(description.columns);
      texts.push(description.sql);
    } else if (description && variant.guesses === 'none' && covering.includes(variant)) return description.refusal;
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
  return columns.length > 0 ? { columns, always, sql: texts.join('\n') } : undefined;
}
