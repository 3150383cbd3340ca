import type { Cells } from '../types/columns';
import { knownOf, type KnownObjects, type ObjectMaker } from './object-maker';
import type { ResultPlan } from './plan/result-plan';
import { groupRows } from './row-groups';

export interface Bounds {
  /** Rows to pass over. */
  readonly offset: number;
  /** The most objects to make. */
  readonly limit: number;
}

export const UNBOUNDED: Bounds = { offset: 0, limit: Infinity };

/** Turns the rows of one result set, which may come in several parts, into objects. */
export class RowFolder {
  /** Finished objects, or with an unordered join, objects that later rows may still add to. */
  objects: unknown[] = [];
  /** When set, it gets the first row of each object. */
  firstRows: Cells[] | undefined = undefined;
  #toSkip: number;
  #toMake: number;
  #known: KnownObjects | undefined = undefined;
  /** With `ordered`, the object whose rows have not ended yet. */
  #open: unknown = null;

  constructor(
    private readonly maker: ObjectMaker,
    { offset, limit }: Bounds,
    private readonly ordered: boolean,
  ) {
    this.#toSkip = offset;
    this.#toMake = limit;
  }

  get isFull(): boolean {
    return this.#toMake <= 0;
  }

  add(plan: ResultPlan, rows: readonly Cells[]): void {
    const start = Math.min(this.#toSkip, rows.length);
    this.#toSkip -= start;
    if (plan.gathers) return this.#addWhole(plan, rows.slice(start));
    if (plan.joined) {
      for (let i = start; i < rows.length && this.#toMake > 0; i++) this.#fold(plan, rows[i]!);
      return;
    }
    const { maker, objects, firstRows } = this;
    const { choose } = plan;
    const end = Math.min(rows.length, start + this.#toMake);
    this.#toMake -= end - start;
    for (let i = start; i < end; i++) {
      const row = rows[i]!;
      objects.push(maker.make(choose(row), row, undefined, undefined));
      firstRows?.push(row);
    }
  }

  /** No more rows will come. */
  end(): void {
    if (this.#open !== null && !this.isFull) this.#emit(this.#open);
    this.#open = null;
  }

  /** A constructor needs its whole list, so such rows never come in parts. */
  #addWhole({ choose }: ResultPlan, rows: readonly Cells[]): void {
    for (const group of groupRows(rows, choose, this.ordered).slice(0, this.#toMake)) {
      this.#emit(this.maker.makeWhole(group));
      this.firstRows?.push(group.rows[0]!);
    }
  }

  #fold({ choose }: ResultPlan, row: Cells): void {
    const plan = choose(row);
    const key = plan.keyOf(row);
    const known = key === undefined ? undefined : this.#known?.get(plan)?.get(key);
    if (known) return this.maker.extend(known, plan, row, undefined);
    if (this.ordered) {
      this.end();
      this.#known = undefined;
      if (this.isFull) return;
    }
    const children: KnownObjects | undefined = key !== undefined && plan.joins.length > 0 ? new Map() : undefined;
    const value = this.maker.make(plan, row, children, undefined);
    this.#known ??= new Map();
    if (key !== undefined && value !== null) knownOf(this.#known, plan).set(key, { value, children });
    if (this.ordered) this.#open = value;
    else this.#emit(value);
    this.firstRows?.push(row);
  }

  #emit(value: unknown): void {
    this.objects.push(value);
    this.#toMake--;
  }
}
