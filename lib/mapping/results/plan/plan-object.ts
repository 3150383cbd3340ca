import { MappingError } from '../../../base/errors';
import { isCollectionType } from '../../../jvm/types/java-type';
import { isJoin, type ResultMapping } from '../../mapper/result-map';
import { splitList } from '../../mapper/xml/attributes';
import { PropertyTarget } from '../property-target';
import { looseColumns, planAutoMapping, type LooseColumn } from './auto-mapping';
import { createBuilder } from './builders';
import { readCell } from './column-list';
import { planConstructor } from './constructors';
import { planSelect } from './nested-selects';
import type { Field, JoinPlan, ObjectPlan, RelationPlan } from './object-plan';
import { keyReader, textKeyReader } from './row-keys';
import { autoMaps, nestedPrefix, type PlanScope } from './scope';

const isColumn = ({ select, resultMap, resultSet }: ResultMapping): boolean =>
  select === undefined && resultMap === undefined && resultSet === undefined;

export function planObject(scope: PlanScope): ObjectPlan {
  const { map, prefix, joined, columns, environment } = scope;
  if (isOneValue(scope)) return planValue(scope);
  if (isCollectionType(map.type)) {
    const message = `${map.type.name} can't be a result type. Name the type of one row instead.`;
    throw new MappingError(message, { location: map.location });
  }
  const constructor = planConstructor(scope);
  const loose = looseColumns(scope);
  const unused = loose.filter(({ index }) => !constructor?.consumed.includes(index));
  const fields: Field[] = autoMaps(scope, joined) ? planAutoMapping(unused, scope) : [];
  const selects: ObjectPlan['selects'][number][] = [];
  const joins: JoinPlan[] = [];
  const relations: RelationPlan[] = [];

  for (const mapping of map.mappings) {
    const { property, column = '', select, location } = mapping;
    if (mapping.isArgument || property === undefined) continue;
    const target = new PropertyTarget(map.type, property, true, environment);
    const index = columns.find(prefix + column);
    if (isJoin(mapping)) {
      if (joined) joins.push(planJoin(mapping, target, scope));
    } else if (select !== undefined) {
      if (index !== undefined || mapping.composite.length > 0)
        selects.push({ ...planSelect(mapping, select, scope), target });
    } else if (mapping.resultSet !== undefined) {
      const indexes = splitList(column).map(
        (label) => columns.find(prefix + label) ?? columns.require(label, location),
      );
      relations.push({ target, mapping, keyOf: textKeyReader(indexes, true) });
    } else if (index !== undefined) {
      fields.push({ ...columns.mappedSource(index, mapping), target });
    }
  }
  const build = createBuilder(fields, constructor, scope);
  const isLeaf = selects.length + joins.length + relations.length === 0;
  return { map, build, keyOf: planKey(loose, scope), isLeaf, selects, joins, relations };
}

function isOneValue({ map: { type }, columns, environment }: PlanScope): boolean {
  const jdbcType = columns.labels.length === 1 ? columns.jdbcTypeAt(0) : undefined;
  if (type.kind === 'scalar' || (isCollectionType(type) && jdbcType === 'ARRAY')) return true;
  // A handler for Map is meant for JSON columns, and would turn every `resultType="map"` into its first column.
  return type.kind !== 'map' && environment.handlers.forType(type, jdbcType) !== undefined;
}

function planValue(scope: PlanScope): ObjectPlan {
  const { map, prefix, columns } = scope;
  const [first] = map.mappings;
  const index = first ? columns.require(prefix + first.column, first.location) : 0;
  const source = first?.typeHandler
    ? columns.mappedSource(index, { ...first, type: map.type })
    : columns.source(index, map.type);
  const build: ObjectPlan['build'] = (row) => readCell(row, source);
  return { map, build, keyOf: planKey([], scope), isLeaf: true, selects: [], joins: [], relations: [] };
}

/** The `<id>`s; without any, every mapped column; without those, the columns that auto-mapping could take. */
function planKey(loose: readonly LooseColumn[], { map, prefix, columns, environment }: PlanScope): ObjectPlan['keyOf'] {
  if (map.mappings.length === 0) {
    const candidates =
      map.type.kind === 'map' ? columns.under('') : loose.filter(({ property }) => property !== undefined);
    return keyReader(candidates.map(({ index }) => index));
  }
  const ids = map.mappings.filter(({ isId }) => isId);
  const indexes = (ids.length > 0 ? ids : map.mappings)
    .filter(isColumn)
    .flatMap(({ column }) => columns.find(prefix + column) ?? []);
  return keyReader(indexes, environment.settings.returnInstanceForEmptyRow);
}

function planJoin(mapping: ResultMapping & { resultMap: string }, target: PropertyTarget, scope: PlanScope): JoinPlan {
  const { columns, environment } = scope;
  const { into, location } = mapping;
  const nested = environment.catalog.resultMap(mapping.resultMap, location);
  const prefix = nestedPrefix(scope.prefix, mapping);
  const ancestor = mapping.columnPrefix ? undefined : nested;
  // This is where a result map that holds itself under a prefix ends.
  if (columns.under(prefix).length === 0) return { target, into, ancestor, planFor: () => undefined };
  const choose = scope.chooser(nested, prefix, true);
  if (mapping.notNullColumns.length === 0) return { target, into, ancestor, planFor: choose };
  const required = mapping.notNullColumns.map((column) => columns.require(prefix + column, location));
  return {
    target,
    into,
    ancestor,
    planFor: (row) => (required.some((index) => row[index] !== null) ? choose(row) : undefined),
  };
}
