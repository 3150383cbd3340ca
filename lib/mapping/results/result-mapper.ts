import { BatisError, MappingError } from '../../base/errors';
import type { ResultMap } from '../mapper/result-map';
import type { Statement } from '../mapper/statement';
import type { ResultSet } from '../types/columns';
import type { LazyOptions } from './lazy';
import { ObjectMaker, DryRunMaker, type PendingLoad, type Relation } from './object-maker';
import type { ResultPlan, ResultPlans } from './plan/result-plan';
import { textKeyReader } from './plan/row-keys';
import { RowFolder, UNBOUNDED, type Bounds } from './row-folder';

/** Runs the nested selects that constructors take, and assigns their results. */
export type LoadArguments = (loads: readonly PendingLoad[]) => Promise<void>;

/** Maps the result sets of one execution of a statement. */
export class ResultMapper {
  readonly #maker: ObjectMaker;

  constructor(
    private readonly statement: Statement,
    private readonly sql: string,
    private readonly plans: ResultPlans,
    private readonly lazy: LazyOptions,
  ) {
    this.#maker = new ObjectMaker(plans.environment.settings.returnInstanceForEmptyRow, lazy);
  }

  /** The eager nested selects of the objects that were made since the last time. */
  takePending(): PendingLoad[] {
    const { pending } = this.#maker;
    if (pending.length > 0) this.#maker.pending = [];
    return pending;
  }

  /** The usual case, with no promise. Undefined when it takes `mapAll`. */
  mapSimple(resultSets: readonly ResultSet[], bounds: Bounds): unknown[] | undefined {
    const { resultMaps } = this.statement;
    if (resultSets.length !== 1 || resultMaps.length === 0) return undefined;
    const { rows } = resultSets[0]!;
    if (rows.length === 0) return [];
    const plan = this.#plan(resultMaps[0]!, resultSets[0]!);
    if (plan.selectsArguments) return undefined;
    const folder = this.folder(bounds);
    fold(folder, plan, rows);
    folder.end();
    return folder.objects;
  }

  /** Folds some of the rows of the only result set. False, with nothing done, where all are needed at once. */
  foldPart(folder: RowFolder, part: ResultSet): boolean {
    const [map] = this.statement.resultMaps;
    const plan = map && this.#plan(map, part);
    if (!plan || plan.selectsArguments || plan.gathers) return false;
    fold(folder, plan, part.rows);
    return true;
  }

  /** One list, or with several result maps, a list for each. */
  async mapAll(resultSets: readonly ResultSet[], bounds: Bounds, load: LoadArguments): Promise<unknown[]> {
    const { resultMaps, resultSets: names } = this.statement;
    if (resultSets.length > 0 && resultMaps.length === 0) {
      throw new MappingError('The statement returned rows, but only a <select> has a result type for them.');
    }
    const lists: unknown[][] = [];
    for (const [i, resultSet] of resultSets.entries()) {
      const map = resultMaps[i];
      if (map) lists.push(await this.mapWith(map, resultSet, bounds, load));
      else {
        const waiting = [...(this.#maker.relations?.values() ?? [])].filter(
          ({ plan }) => plan.mapping.resultSet === names[i],
        );
        for (const relation of waiting) await this.#relate(relation, resultSet, load);
      }
    }
    return lists.length === 1 ? lists[0]! : lists;
  }

  async mapWith(map: ResultMap, resultSet: ResultSet, bounds: Bounds, load: LoadArguments): Promise<unknown[]> {
    const folder = this.folder(bounds);
    await this.feed(folder, map, resultSet, load, bounds);
    folder.end();
    return folder.objects;
  }

  folder(bounds: Bounds): RowFolder {
    return new RowFolder(this.#maker, bounds, this.statement.resultOrdered);
  }

  async feed(
    folder: RowFolder,
    map: ResultMap,
    resultSet: ResultSet,
    load: LoadArguments,
    bounds = UNBOUNDED,
  ): Promise<void> {
    if (resultSet.rows.length === 0) return;
    const plan = this.#plan(map, resultSet);
    if (plan.selectsArguments) {
      this.#maker.selectedArguments = new Map();
      const dryRun = new DryRunMaker(this.#maker.selectedArguments, this.lazy);
      fold(new RowFolder(dryRun, plan.joined ? UNBOUNDED : bounds, false), plan, resultSet.rows);
      await load(dryRun.needed);
    }
    fold(folder, plan, resultSet.rows);
  }

  async #relate(
    { plan: { mapping, target }, parents }: Relation,
    resultSet: ResultSet,
    load: LoadArguments,
  ): Promise<void> {
    const { location } = mapping;
    const map = this.plans.environment.catalog.resultMap(mapping.resultMap ?? '', location);
    const folder = new RowFolder(this.#maker, UNBOUNDED, false);
    folder.firstRows = [];
    await this.feed(folder, map, resultSet, load);
    const { columns } = this.#plan(map, resultSet);
    const keyOf = textKeyReader(
      mapping.foreignColumns.map((label) => columns.require(label, location)),
      true,
    );
    folder.firstRows.forEach((row, i) => {
      const child = folder.objects[i];
      if (child !== null)
        for (const parent of parents.get(keyOf(row)) ?? []) target.attach(parent, mapping.into, child);
    });
  }

  #plan(map: ResultMap, { columns }: ResultSet): ResultPlan {
    return this.plans.get(this.statement.id, map, columns, this.sql);
  }
}

function fold(folder: RowFolder, plan: ResultPlan, rows: ResultSet['rows']): void {
  try {
    folder.add(plan, rows);
  } catch (cause) {
    if (cause instanceof BatisError) throw cause;
    // The message of a constructor or setter may quote a value.
    throw new MappingError("A result object could not be made or filled; see this error's cause.", { cause });
  }
}
