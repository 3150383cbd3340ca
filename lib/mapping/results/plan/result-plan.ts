import { Memos } from '../../../base/support/memo';
import type { ResultMap } from '../../mapper/result-map';
import type { Cells, Column } from '../../types/columns';
import type { MappingEnvironment } from '../mapping-environment';
import { ColumnList, readCell } from './column-list';
import { spellLabels } from './column-names';
import type { ObjectPlan, PlanChooser } from './object-plan';
import { planObject } from './plan-object';
import { gathersArguments, hasJoins, reachableFrom } from './reachable';

/** How the rows of one column list are mapped by one result map. Each part is planned when a row first needs it. */
export class ResultPlan {
  readonly joined: boolean;
  /** Some constructor takes a list of joined objects. */
  readonly gathers: boolean;
  readonly choose: PlanChooser;
  /** Some constructor takes the result of a nested select. */
  readonly selectsArguments: boolean;
  readonly #plans = new Map<ResultMap, Map<string, ObjectPlan>>();

  constructor(
    private readonly statement: string,
    map: ResultMap,
    readonly columns: ColumnList,
    private readonly environment: MappingEnvironment,
  ) {
    this.joined = hasJoins(map, environment);
    this.gathers = gathersArguments(map, environment);
    this.choose = this.#chooser(map, '', this.joined);
    this.selectsArguments = reachableFrom(map, true, environment).some(({ mappings }) =>
      mappings.some(({ isArgument, select }) => isArgument && select !== undefined),
    );
  }

  /** `passed` holds the cases that led here. A loop ends at the first case that is chosen twice. */
  #chooser(map: ResultMap, prefix: string, joined: boolean, passed?: readonly ResultMap[]): PlanChooser {
    let own: ObjectPlan | undefined;
    const ownPlan = (): ObjectPlan => (own ??= this.#plan(map, prefix, joined));
    const { discriminator } = map;
    if (!discriminator || passed?.includes(map)) return ownPlan;

    const { column, cases, location } = discriminator;
    const source = this.columns.mappedSource(this.columns.require(prefix + column, location), discriminator);
    const choosers = new Map<string, PlanChooser>();
    return (row: Cells) => {
      const value = String(readCell(row, source));
      let choose = choosers.get(value);
      if (!choose) {
        const chosen = this.environment.catalog.resultMaps.get(cases.get(value) ?? '');
        if (!chosen) return ownPlan();
        choosers.set(value, (choose = this.#chooser(chosen, prefix, joined, passed ? [...passed, map] : [])));
      }
      return choose(row);
    };
  }

  #plan(map: ResultMap, prefix: string, joined: boolean): ObjectPlan {
    const plans = this.#plans.get(map) ?? new Map<string, ObjectPlan>();
    const key = `${joined}:${prefix}`;
    if (!plans.has(key)) {
      const { statement, columns, environment } = this;
      const chooser = this.#chooser.bind(this);
      this.#plans.set(
        map,
        plans.set(key, planObject({ statement, map, prefix, joined, columns, environment, chooser })),
      );
    }
    return plans.get(key)!;
  }
}

const PLAN_BYTES = 3000;
const COLUMN_BYTES = 700;

/** Remembers plans by result map and column list. */
export class ResultPlans {
  readonly #byIdentity = new WeakMap<readonly Column[], Map<ResultMap, ResultPlan>>();
  readonly #byContent = new Memos<ResultMap, ResultPlan>();

  constructor(readonly environment: MappingEnvironment) {}

  get(statement: string, map: ResultMap, columns: readonly Column[], sql: string): ResultPlan {
    let plans = this.#byIdentity.get(columns);
    if (!plans) this.#byIdentity.set(columns, (plans = new Map<ResultMap, ResultPlan>()));
    let plan = plans.get(map);
    if (!plan) plans.set(map, (plan = this.#find(statement, map, columns, sql)));
    return plan;
  }

  #find(statement: string, map: ResultMap, columns: readonly Column[], sql: string): ResultPlan {
    const { environment } = this;
    const labels = columns.map(({ label, name }) => (environment.settings.useColumnLabel ? label : name || label));
    const spellings = spellLabels(labels, sql, environment);
    const signature = JSON.stringify([spellings, columns]);
    const plans = this.#byContent.of(map);
    let plan = plans.get(signature);
    if (!plan) {
      plan = new ResultPlan(statement, map, new ColumnList(columns, labels, spellings, environment), environment);
      plans.set(signature, plan, PLAN_BYTES + COLUMN_BYTES * columns.length + 2 * signature.length);
    }
    return plan;
  }
}
