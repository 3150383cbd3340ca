import type { Cells } from '../types/columns';
import type { ObjectPlan } from './plan/object-plan';

/** All the rows of one object. */
export interface RowGroup {
  readonly plan: ObjectPlan;
  readonly rows: Cells[];
}

/** Groups rows by their object, in the order of each one's first row. With `ordered`, only neighbours are grouped. */
export function groupRows(
  rows: readonly Cells[],
  planFor: (row: Cells) => ObjectPlan | undefined,
  ordered = false,
): RowGroup[] {
  const groups: RowGroup[] = [];
  const known = new Map<ObjectPlan, Map<unknown, RowGroup>>();
  for (const row of rows) {
    const plan = planFor(row);
    if (!plan) continue;
    const key = plan.keyOf(row);
    const group = key === undefined ? undefined : known.get(plan)?.get(key);
    if (group && (!ordered || group === groups.at(-1))) group.rows.push(row);
    else {
      groups.push({ plan, rows: [row] });
      known.set(plan, (known.get(plan) ?? new Map<unknown, RowGroup>()).set(key, groups.at(-1)!));
    }
  }
  return groups;
}
