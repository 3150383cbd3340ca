import type { ResultMap } from '../../mapper/result-map';
import type { MappingEnvironment } from '../mapping-environment';
import type { ColumnList } from './column-list';
import type { PlanChooser } from './object-plan';

/** One result map, at one place in one statement's result. */
export interface PlanScope {
  readonly statement: string;
  readonly map: ResultMap;
  /** In upper case. */
  readonly prefix: string;
  /** The statement folds rows into nested objects. */
  readonly joined: boolean;
  readonly columns: ColumnList;
  readonly environment: MappingEnvironment;
  readonly chooser: (map: ResultMap, prefix: string, joined: boolean) => PlanChooser;
}

export function autoMaps({ map, environment }: PlanScope, joined: boolean): boolean {
  const behavior = environment.settings.autoMappingBehavior;
  return map.autoMapping ?? (joined ? behavior === 'FULL' : behavior !== 'NONE');
}

export function nestedPrefix(prefix: string, { columnPrefix = '' }: { columnPrefix: string | undefined }): string {
  return prefix + columnPrefix.toUpperCase();
}
