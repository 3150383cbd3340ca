import { MappingError } from '../../../base/errors';
import { isObject } from '../../../base/support/values';
import { isOut, type Outcome } from '../../../drivers/connection';
import { writePath } from '../../../mapping/dynamic-sql/property-path';
import { qualify } from '../../../mapping/mapper/link/declarations';
import type { LoadArguments, ResultMapper } from '../../../mapping/results/result-mapper';
import { UNBOUNDED } from '../../../mapping/results/row-folder';
import type { ResultSet } from '../../../mapping/types/columns';
import type { MapperSet } from '../../config/mapper-set';
import type { BoundCall } from './bound-call';

export function hasOutParameters({ statement, mappings }: BoundCall): boolean {
  return statement.statementType === 'CALLABLE' && mappings.some(isOut);
}

/** Writes a procedure's OUT and INOUT values into the call's parameter. */
export async function assignOutParameters(
  { statement, parameter, mappings }: BoundCall,
  { out }: Outcome,
  mapper: ResultMapper,
  { catalog, environment: { handlers, conversion } }: MapperSet,
  load: LoadArguments,
): Promise<void> {
  const [row] = out?.rows ?? [];
  if (!out || !row) return;
  for (const [i, { property, codec, type, jdbcType, resultMap }] of mappings
    .filter((mapping) => mapping !== undefined)
    .filter(isOut)
    .entries()) {
    const [cell = null, column] = [row[i], out.columns[i]];
    let value = cell;
    if (isObject(cell) && 'columns' in cell && 'rows' in cell) {
      if (resultMap === undefined) throw new MappingError(`#{${property}} is a cursor, so it needs a resultMap.`);
      const map = catalog.resultMap(qualify(resultMap, statement.namespace));
      value = await mapper.mapWith(map, cell as unknown as ResultSet, UNBOUNDED, load);
    } else if (cell !== null && column) {
      const read = (codec ?? handlers.forColumn(type, column, jdbcType)).reader(column, conversion);
      if (read) value = read(cell);
    }
    writePath(parameter, property, value);
  }
}
