import type { ResultMap, ResultMapping } from '../mapper/result-map';
import type { Cells } from '../types/columns';
import { defineLazy, type LazyOptions, type NestedLoad } from './lazy';
import type { ArgumentSource, JoinPlan, ObjectPlan, RelationPlan, SelectPlan } from './plan/object-plan';
import { groupRows, type RowGroup } from './row-groups';

/** A nested select that must run before the results are handed over. */
export interface PendingLoad extends NestedLoad {
  readonly assign: (value: unknown) => void;
}

/** The objects that wait for the rows of a later result set, by their key. */
export interface Relation {
  readonly plan: RelationPlan;
  readonly parents: Map<unknown, object[]>;
}

/** An object that later rows may add to. */
export interface Merged {
  readonly value: unknown;
  readonly children: KnownObjects | undefined;
}

/** Shared by all children that have no joins of their own, since later rows only need to know that the child exists. */
const FINISHED: Merged = { value: undefined, children: undefined };

export type KnownObjects = Map<ObjectPlan, Map<unknown, Merged>>;

export function knownOf(known: KnownObjects, plan: ObjectPlan): Map<unknown, Merged> {
  let byKey = known.get(plan);
  if (!byKey) known.set(plan, (byKey = new Map<unknown, Merged>()));
  return byKey;
}

interface Ancestor {
  readonly map: ResultMap;
  readonly object: object;
  readonly parent: Ancestor | undefined;
}

/** The results of the nested selects that constructors take. */
export type SelectedArguments = Map<SelectPlan, Map<unknown, unknown>>;

/** Makes the objects of one call's rows, and notes what they still need. */
export class ObjectMaker implements ArgumentSource {
  readonly isDryRun: boolean = false;
  pending: PendingLoad[] = [];
  relations: Map<ResultMapping, Relation> | undefined = undefined;
  selectedArguments: SelectedArguments | undefined = undefined;
  /** All the rows of the object that is being made, where some constructor takes a list of joined objects. */
  #rows: readonly Cells[] | undefined = undefined;

  constructor(
    readonly keepsEmptyRows: boolean,
    private readonly lazy: LazyOptions,
  ) {}

  selected(select: SelectPlan, row: Cells): unknown {
    return this.selectedArguments?.get(select)?.get(select.keyOf(row)) ?? null;
  }

  nested(plan: ObjectPlan, row: Cells): unknown {
    return this.make(plan, row, undefined, undefined);
  }

  gathered(planFor: JoinPlan['planFor'], parent?: Ancestor): unknown[] {
    const objects = groupRows(this.#rows!, planFor).map((group) => this.makeWhole(group, parent));
    return objects.filter((object) => object !== null);
  }

  /** Makes an object from all its rows at once. */
  makeWhole({ plan, rows }: RowGroup, parent?: Ancestor): unknown {
    const outer = this.#rows;
    this.#rows = rows;
    const object = this.make(plan, rows[0]!, undefined, parent);
    this.#rows = outer;
    return object;
  }

  /** Null when the row holds nothing for it. The objects that it joins are noted in `children`. */
  make(plan: ObjectPlan, row: Cells, children: KnownObjects | undefined, parent: Ancestor | undefined): unknown {
    if (plan.isLeaf) return plan.build(row, this.keepsEmptyRows, this);
    const filled = plan.build(row, false, this);
    const object = (filled ?? plan.build(row, true, this)) as object | null;
    if (object === null) return null;
    let found = filled !== null;
    for (const select of plan.selects) found = this.#select(select, object, row) || found;
    for (const relation of plan.relations) found = this.#relate(relation, object, row);
    if (plan.joins.length > 0)
      found = this.#join({ map: plan.map, object, parent }, plan, row, children, true) || found;
    return found || this.keepsEmptyRows ? object : null;
  }

  /** Adds what another row holds to an object that is already made. */
  extend({ value, children }: Merged, plan: ObjectPlan, row: Cells, parent: Ancestor | undefined): void {
    if (children) this.#join({ map: plan.map, object: value as object, parent }, plan, row, children, false);
  }

  #join(self: Ancestor, plan: ObjectPlan, row: Cells, children: KnownObjects | undefined, isNew: boolean): boolean {
    const { object } = self;
    let found = false;
    for (let i = 0; i < plan.joins.length; i++) {
      const { target, into, ancestor, planFor } = plan.joins[i]!;
      let enclosing: Ancestor | undefined = ancestor && self;
      while (enclosing && enclosing.map !== ancestor) enclosing = enclosing.parent;
      if (enclosing) {
        if (isNew) target.attach(object, into, enclosing.object);
        continue;
      }
      if (isNew && into !== 'one') target.collectionIn(object, into);
      if (this.#rows) {
        const all = this.gathered(planFor, self);
        for (const child of all) target.attach(object, into, child);
        if (all.length === 0 && into === 'one') target.setNull(object);
        found ||= all.length > 0;
        continue;
      }
      const nested = planFor(row);
      const child = nested ? this.#newChild(nested, row, children, self) : null;
      if (child !== null) target.attach(object, into, child);
      else if (isNew && into === 'one') target.setNull(object);
      found ||= child !== null;
    }
    return found;
  }

  /** Null too when an earlier row has made the child. */
  #newChild(plan: ObjectPlan, row: Cells, siblings: KnownObjects | undefined, parent: Ancestor): unknown {
    const key = siblings && plan.keyOf(row);
    if (!siblings || key === undefined) return this.make(plan, row, undefined, parent);
    const byKey = knownOf(siblings, plan);
    const known = byKey.get(key);
    if (known) {
      this.extend(known, plan, row, parent);
      return null;
    }
    const children: KnownObjects | undefined = plan.joins.length > 0 ? new Map() : undefined;
    const value = this.make(plan, row, children, parent);
    if (value !== null) byKey.set(key, children ? { value, children } : FINISHED);
    return value;
  }

  #select(
    { mapping, statement, parameterOf, target }: ObjectPlan['selects'][number],
    object: object,
    row: Cells,
  ): boolean {
    const parameter = parameterOf(row);
    const { into } = mapping;
    if (parameter === null) {
      target.setNull(object);
      return false;
    }
    if (mapping.lazy) {
      defineLazy(target.holderIn(object), target.name, { statement, parameter, into }, this.lazy);
    } else {
      const assign = (value: unknown): void => (value === null ? target.setNull(object) : target.set(object, value));
      this.pending.push({ statement, parameter, into, assign });
    }
    return true;
  }

  #relate(plan: RelationPlan, object: object, row: Cells): true {
    const relation = this.relations?.get(plan.mapping) ?? { plan, parents: new Map<unknown, object[]>() };
    (this.relations ??= new Map()).set(plan.mapping, relation);
    const key = plan.keyOf(row);
    const parents = relation.parents.get(key);
    if (parents) parents.push(object);
    else relation.parents.set(key, [object]);
    plan.target.setNull(object);
    return true;
  }
}

/** A constructor can't await a nested select, so a first pass over the rows lists the selects that it will need. */
export class DryRunMaker extends ObjectMaker {
  override readonly isDryRun = true;
  readonly needed: PendingLoad[] = [];

  constructor(
    private readonly results: SelectedArguments,
    lazy: LazyOptions,
  ) {
    super(true, lazy);
  }

  override selected(select: SelectPlan, row: Cells): unknown {
    const parameter = select.parameterOf(row);
    const byKey = this.results.get(select) ?? new Map<unknown, unknown>();
    const key = select.keyOf(row);
    if (parameter !== null && !byKey.has(key)) {
      this.results.set(select, byKey.set(key, null));
      const { statement, mapping } = select;
      this.needed.push({ statement, parameter, into: mapping.into, assign: (value) => void byKey.set(key, value) });
    }
    return parameter;
  }
}
