import type { Statement } from '../../../mapping/mapper/statement';
import type { NestedLoad } from '../../../mapping/results/lazy';
import { reachableFrom } from '../../../mapping/results/plan/reachable';
import type { MapperSet } from '../../config/mapper-set';

const verdicts = new WeakMap<Statement, boolean>();

/** The loads in groups that may go to the database together. Without `batchNestedSelects`, each is its own. */
export function groupForBatching<T extends NestedLoad>(
  loads: readonly T[],
  mappers: MapperSet,
  areArguments: boolean,
): T[][] {
  const { catalog, environment } = mappers;
  const batches = environment.settings.batchNestedSelects && !areArguments;
  if (!batches || !loads.every(({ statement }) => orderIsFree(catalog.statement(statement), mappers)))
    return loads.map((load) => [load]);
  const groups = new Map<string, T[]>();
  for (const load of loads) {
    const group = groups.get(load.statement);
    if (group) group.push(load);
    else groups.set(load.statement, [load]);
  }
  return [...groups.values()];
}

/**
 * Batching changes the order of the selects, which matters if one writes, or if a constructor needs another's result.
 */
function orderIsFree(statement: Statement, mappers: MapperSet): boolean {
  let verdict = verdicts.get(statement);
  if (verdict === undefined) {
    verdict = true;
    const reached = new Set([statement]);
    for (const { kind, affectData, statementType, resultMaps } of reached) {
      const mappings = resultMaps.flatMap((map) => reachableFrom(map, true, mappers)).flatMap((map) => map.mappings);
      const selects = mappings.filter(({ select, lazy }) => select !== undefined && !lazy);
      verdict &&=
        kind === 'select' &&
        !affectData &&
        statementType === 'PREPARED' &&
        !selects.some(({ isArgument }) => isArgument);
      for (const { select } of selects) reached.add(mappers.catalog.statements.get(select!) ?? statement);
    }
    verdicts.set(statement, verdict);
  }
  return verdict;
}
