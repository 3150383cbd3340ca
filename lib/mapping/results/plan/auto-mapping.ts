import { formatLocation, MappingError } from '../../../base/errors';
import { isInheritedName } from '../../../base/support/properties';
import type { Class } from '../../../base/support/values';
import { hasExactShape, type JavaType } from '../../../jvm/types/java-type';
import { isJoin, type ResultMap } from '../../mapper/result-map';
import { PropertyTarget } from '../property-target';
import type { ListedColumn } from './column-list';
import { guessPropertyName, isPropertyPath } from './column-names';
import type { Field } from './object-plan';
import { nestedPrefix, type PlanScope } from './scope';

/** A column that no mapping names, and the property that it would fill. */
export interface LooseColumn extends ListedColumn {
  /** Undefined when the class has no such property. */
  readonly property: string | undefined;
}

export function looseColumns(scope: PlanScope): LooseColumn[] {
  const { map, prefix, columns } = scope;
  const mapped = new Set(map.mappings.map(({ column }) => column?.toUpperCase()));
  const claimed = claimedByJoins(map, prefix, scope, new Set([map]));
  return columns
    .under(prefix)
    .filter(({ label }) => !mapped.has(label.toUpperCase()))
    .flatMap((column) => {
      const { property, isKnown } = propertyFor(map.type, column, scope);
      return claimed.has(column.index) && !isKnown && property !== undefined ? [] : { ...column, property };
    });
}

export function propertyFor(
  owner: JavaType,
  { label, spelling }: Omit<ListedColumn, 'index'>,
  { environment: { types, propertyNames, settings } }: PlanScope,
): { property: string | undefined; isKnown: boolean } {
  if (owner.kind === 'map') return { property: label, isKnown: true };
  if (owner.kind !== 'bean') return { property: undefined, isKnown: false };
  const names: string[] = [];
  let holder: JavaType | undefined = owner;
  let isKnown = true;
  for (const part of isPropertyPath(spelling) ? spelling.split('.') : [spelling]) {
    const bean = holder?.kind === 'bean' ? holder : undefined;
    const known: string | undefined = bean && propertyNames.match(bean, part, settings.mapUnderscoreToCamelCase);
    if (known === undefined && hasExactShape(holder)) return { property: undefined, isKnown: false };
    const name: string =
      known ?? (holder?.kind === 'map' ? part : guessPropertyName(part, settings.mapUnderscoreToCamelCase));
    if (bean?.class && isReadOnly(bean.class, name)) return { property: undefined, isKnown: false };
    isKnown &&= known !== undefined;
    names.push(name);
    holder = types.propertyType(holder, name);
  }
  return { property: names.join('.'), isKnown };
}

/** A getter with no setter, or a method. */
function isReadOnly(type: Class, name: string): boolean {
  for (let owner: unknown = type.prototype; owner; owner = Object.getPrototypeOf(owner)) {
    const found = Object.getOwnPropertyDescriptor(owner, name);
    if (found)
      return (
        isInheritedName(name) || (found.set === undefined && (!('value' in found) || typeof found.value === 'function'))
      );
  }
  return false;
}

/**
 * Java drops columns that the parent's class lacks. With no class known, a joined object's would be mapped to the
 * parent too.
 */
function claimedByJoins(map: ResultMap, prefix: string, scope: PlanScope, seen: Set<ResultMap>): Set<number> {
  const { columns, environment } = scope;
  const claimed = new Set<number>();
  const visit = (id: string): void => {
    const nested = environment.catalog.resultMaps.get(id);
    if (!nested || seen.has(nested)) return;
    seen.add(nested);
    for (const { column } of nested.mappings) {
      const index = column === undefined ? undefined : columns.find(prefix + column);
      if (index !== undefined) claimed.add(index);
    }
    for (const index of claimedByJoins(nested, prefix, scope, seen)) claimed.add(index);
    for (const caseId of nested.discriminator?.cases.values() ?? []) visit(caseId);
  };
  for (const mapping of map.mappings.filter(isJoin)) {
    if (!mapping.columnPrefix) visit(mapping.resultMap);
    else for (const { index } of columns.under(nestedPrefix(prefix, mapping))) claimed.add(index);
  }
  return claimed;
}

export function planAutoMapping(loose: readonly LooseColumn[], scope: PlanScope): Field[] {
  const { map, columns, environment } = scope;
  const mapped = new Set(map.mappings.map(({ property }) => property));
  return loose.flatMap(({ index, property }) => {
    if (property === undefined) return reportUnknown(index, `${map.type.name} has no property for it`, scope);
    if (mapped.has(property)) return [];
    const isPath = isPropertyPath(property);
    const type = environment.types.typeAt(map.type, isPath ? property.split('.') : [property]);
    if (type && !fitsOneColumn(type, index, scope)) {
      return reportUnknown(index, `no type handler reads it as the ${type.name} of "${property}"`, scope);
    }
    return { ...columns.source(index, type), target: new PropertyTarget(map.type, property, isPath, environment) };
  });
}

export function fitsOneColumn(type: JavaType, index: number, { columns, environment }: PlanScope): boolean {
  // A class that nothing is known about may well be an enum.
  if (type.kind === 'scalar' || (type.kind === 'bean' && !type.shape && !type.class)) return true;
  return environment.handlers.forType(type, columns.jdbcTypeAt(index)) !== undefined;
}

function reportUnknown(index: number, reason: string, { statement, map, columns, environment }: PlanScope): [] {
  const behavior = environment.settings.autoMappingUnknownColumnBehavior;
  const message = `The column "${columns.labels[index]}" is not mapped: ${reason}. Map it, or leave it out of the select.`;
  if (behavior === 'FAILING') throw new MappingError(message);
  if (behavior === 'WARNING') environment.warn(`${formatLocation(map.location)}: in ${statement}: ${message}`);
  return [];
}
