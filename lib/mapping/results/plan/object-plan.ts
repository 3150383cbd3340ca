import type { ResultMap, ResultMapping } from '../../mapper/result-map';
import type { Cells } from '../../types/columns';
import type { PropertyTarget } from '../property-target';
import type { CellSource } from './column-list';

export interface Field extends CellSource {
  readonly target: PropertyTarget;
}

/** A nested select. `parameterOf` gives null when the row has no key for it. */
export interface SelectPlan {
  readonly mapping: ResultMapping;
  readonly statement: string;
  readonly parameterOf: (row: Cells) => unknown;
  /** Equal for rows whose parameters are. */
  readonly keyOf: (row: Cells) => unknown;
}

export interface JoinPlan {
  readonly target: PropertyTarget;
  readonly into: ResultMapping['into'];
  /** With no prefix of its own, the mapping means the enclosing object of this result map, if there is one. */
  readonly ancestor: ResultMap | undefined;
  /** Undefined when the row holds no such object. */
  readonly planFor: (row: Cells) => ObjectPlan | undefined;
}

/** A property whose objects come in a later result set. */
export interface RelationPlan {
  readonly target: PropertyTarget;
  readonly mapping: ResultMapping;
  readonly keyOf: (row: Cells) => unknown;
}

/** What a constructor's arguments may need beyond the row. */
export interface ArgumentSource {
  /** Arguments are only being listed, so no constructor of the user's may run. */
  readonly isDryRun: boolean;
  selected(select: SelectPlan, row: Cells): unknown;
  nested(plan: ObjectPlan, row: Cells): unknown;
  /** The objects that all the rows of the one being made hold for it. */
  gathered(planFor: JoinPlan['planFor']): unknown[];
}

/** Gives null when the row holds nothing for the object, unless `keepEmpty` is set. */
export type Builder = (row: Cells, keepEmpty: boolean, source: ArgumentSource) => unknown;

/** How one result map, under one column prefix, makes an object from a row of known columns. */
export interface ObjectPlan {
  readonly map: ResultMap;
  readonly build: Builder;
  /** Equal for rows of the same object. Undefined for a row that is never merged with another. */
  readonly keyOf: (row: Cells) => unknown;
  /** `build` makes all of it. */
  readonly isLeaf: boolean;
  readonly selects: readonly (SelectPlan & { readonly target: PropertyTarget })[];
  readonly joins: readonly JoinPlan[];
  readonly relations: readonly RelationPlan[];
}

/** Follows discriminators to the row's plan. */
export type PlanChooser = (row: Cells) => ObjectPlan;
