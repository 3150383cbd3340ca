import { isCollectionType, type JavaType } from '../../../jvm/types/java-type';
import { isJoin, type ResultMap, type ResultMapping } from '../../../mapping/mapper/result-map';
import type { Statement } from '../../../mapping/mapper/statement';
import { looseColumns } from '../../../mapping/results/plan/auto-mapping';
import type { ColumnList } from '../../../mapping/results/plan/column-list';
import { isPropertyPath } from '../../../mapping/results/plan/column-names';
import { hasJoins, reachableFrom } from '../../../mapping/results/plan/reachable';
import { autoMaps, nestedPrefix, type PlanScope } from '../../../mapping/results/plan/scope';
import type { Column } from '../../../mapping/types/columns';
import type { MapperSet } from '../../../runtime/config/mapper-set';
import { arrayOf, orNull, pascalCase, stringLiteral } from '../../codegen';
import type { SelectColumns } from './columns';
import { nameFor, objectType, unionOf, type Member, type ModelTypes } from './models';

/** Where a result map is applied to columns that the database has described. */
interface Place extends SelectColumns {
  readonly list: ColumnList;
  readonly prefix: string;
  readonly joined: boolean;
  readonly enclosing: readonly ResultMap[];
}

/** The TypeScript for the objects that selects give. */
export class ResultWriter {
  constructor(
    private readonly mappers: MapperSet,
    private readonly models: ModelTypes,
  ) {}

  write({ id, resultMaps, resultSets }: Statement, described: SelectColumns | undefined): string {
    const [map, second] = resultMaps;
    if (!map) return 'unknown';
    if (second && resultSets.length === 0) return 'unknown[]';
    if (!described) return this.#named(map);
    const { plans } = this.mappers;
    const list = plans.get(id, map, described.columns, described.sql).columns;
    const joined = hasJoins(map, plans.environment);
    const type = this.#cases(map, { ...described, list, prefix: '', joined, enclosing: [] });
    return this.#mayBeEmpty(map, described) ? orNull(type) : type;
  }

  /** As in Java, a row that has only NULLs gives null in place of an object. */
  #mayBeEmpty(map: ResultMap, { columns, always, nullable }: SelectColumns): boolean {
    const isFilled = ({ label }: Column): boolean => always.has(label) && !nullable.has(label.toLowerCase());
    if (this.#isValue(map.type)) return !(map.mappings.length === 0 ? isFilled(columns[0]!) : columns.every(isFilled));
    return !this.mappers.environment.settings.returnInstanceForEmptyRow && !columns.some(isFilled);
  }

  /** It is read from one column. */
  #isValue(type: JavaType): boolean {
    return (
      type.kind !== 'map' && (type.kind !== 'bean' || !!this.mappers.environment.handlers.forType(type, undefined))
    );
  }

  /** What the result map gives for any columns. */
  #named(map: ResultMap): string {
    const [namespace = '', id = ''] = map.id
      .replace(/\[result \d+\]/, '')
      .split('.')
      .slice(-2);
    const isValue = map.type.kind === 'scalar' || map.type.kind === 'enum';
    const isPlain = !map.discriminator && (isValue || map.mappings.every((mapping) => this.#addsNothing(mapping, map)));
    if (isPlain) return this.#object(map, undefined);
    const owner = namespace.replace(/(Mapper|Dao)$/, '');
    const own = pascalCase(id.startsWith(owner) ? id : `${owner} ${id}`);
    return this.models.named(
      map,
      hasShape(map.type) || map.type.kind !== 'bean' ? [own] : [nameFor(map.type), own],
      () => this.#cases(map, undefined),
    );
  }

  #addsNothing({ property = '', select, resultMap }: ResultMapping, { type }: ResultMap): boolean {
    return (
      select === undefined && resultMap === undefined && !!this.mappers.environment.types.propertyType(type, property)
    );
  }

  #cases(map: ResultMap, place: Place | undefined): string {
    return unionOf(reachableFrom(map, false, this.mappers).map((each) => this.#object(each, place)));
  }

  #object(map: ResultMap, place: Place | undefined): string {
    const { type } = map;
    if (this.#isValue(type)) {
      return this.#value(type, map.mappings[0], place, place && map.mappings.length === 0 ? 0 : undefined);
    }
    const members = new Map<string, Member>();
    const add = (property: string, member: Member): void => {
      const [first = property, second] = isPropertyPath(property) ? property.split('.') : [property];
      if (second === undefined) members.set(first, member);
      else if (!hasShape(type)) members.set(first, { type: 'Record<string, unknown> | null', optional: true });
    };
    for (const mapping of map.mappings) {
      const member = place || !this.#addsNothing(mapping, map) ? this.#mapped(mapping, map, place) : undefined;
      if (member && mapping.property !== undefined) add(mapping.property, member);
    }
    for (const { property, index } of place ? this.#autoMapped(map, place) : []) {
      if (property === undefined || members.has(property)) continue;
      const declared = this.mappers.environment.types.propertyType(type, property);
      add(property, this.#column(declared, undefined, map, place, index));
    }
    if (hasShape(type)) {
      const model = this.models.ofType(type);
      if (members.size === 0) return model;
      const open = type.kind === 'bean' && type.shape?.open;
      return `${open ? model : `Omit<${model}, ${[...members.keys()].map(stringLiteral).join(' | ')}>`} & ${objectType(members)}`;
    }
    const hasUnknown =
      map.mappings.some(({ property }) => property === undefined) || (type.kind === 'bean' && !!type.class);
    return members.size === 0
      ? 'Record<string, unknown>'
      : objectType(members, hasUnknown || (!place && this.#mayAutoMap(map)));
  }

  #mayAutoMap(map: ResultMap): boolean {
    const { environment } = this.mappers.plans;
    return autoMaps({ map, environment } as PlanScope, hasJoins(map, environment));
  }

  #autoMapped(map: ResultMap, { list: columns, prefix, joined }: Place): ReturnType<typeof looseColumns> {
    // Only planning, which is not done here, needs the rest of a scope.
    const scope = { map, prefix, joined, columns, environment: this.mappers.plans.environment } as PlanScope;
    return autoMaps(scope, joined) ? looseColumns(scope) : [];
  }

  /** Undefined when the select has no column for it. */
  #mapped(mapping: ResultMapping, map: ResultMap, place: Place | undefined): Member | undefined {
    const { catalog } = this.mappers;
    const { into, select, resultMap, column } = mapping;
    const index = column === undefined ? undefined : place?.list.find(place.prefix + column);
    if (select === undefined && resultMap === undefined) {
      if (place && index === undefined) return undefined;
      return this.#column(mapping.type, mapping, map, place, index);
    }
    const nested =
      select === undefined ? catalog.resultMaps.get(resultMap!) : catalog.statements.get(select)?.resultMaps[0];
    const inner = place &&
      isJoin(mapping) && {
        ...place,
        prefix: nestedPrefix(place.prefix, mapping),
        enclosing: [...place.enclosing, map],
      };
    const item = !nested
      ? 'unknown'
      : inner && !inner.enclosing.includes(nested)
        ? this.#cases(nested, inner)
        : this.#named(nested);
    const gathered = into === 'one' ? item : into === 'set' ? `Set<${item}>` : arrayOf(item);
    const type = into !== 'one' && isJoin(mapping) ? gathered : orNull(gathered);
    const mayLackColumn = select !== undefined && mapping.composite.length === 0 && index === undefined;
    return {
      type: select !== undefined && mapping.lazy ? unionOf([type, `Promise<${type}>`]) : type,
      optional: mayLackColumn || (map.type.kind === 'map' && type !== gathered),
    };
  }

  #column(
    target: JavaType | undefined,
    mapping: ResultMapping | undefined,
    map: ResultMap,
    place: Place | undefined,
    index: number | undefined,
  ): Member {
    const type = this.#value(target, mapping, place, index);
    const column = index === undefined ? undefined : place?.columns[index];
    const isSure = column !== undefined && place!.always.has(column.label);
    const isFilled = column && !place!.nullable.has(column.label.toLowerCase()) && mapping?.typeHandler === undefined;
    const hasSetters = map.type.kind === 'bean' && map.type.shape?.setters !== undefined;
    if (isFilled && !hasSetters && this.#keepsValue(target, column)) return { type, optional: !isSure };
    const dropsNull = map.type.kind === 'map' && !this.mappers.environment.settings.callSettersOnNulls;
    return { type: dropsNull ? type : orNull(type), optional: dropsNull || !isSure };
  }

  /** A type handler may give null for any value, and so may reading an empty text as anything but a string. */
  #keepsValue(target: JavaType | undefined, { kind }: Column): boolean {
    if (this.mappers.environment.handlers.mayHandle(target, kind)) return false;
    return !target || (target.kind === 'scalar' && (kind !== 'text' || /^(string|any)$/.test(target.scalar)));
  }

  #value(
    type: JavaType | undefined,
    mapping: ResultMapping | undefined,
    place: Place | undefined,
    index: number | undefined,
  ): string {
    const isOpen = !type || (type.kind === 'scalar' && type.scalar === 'any');
    if (!isOpen) return isCollectionType(type) && !type.element ? 'unknown' : this.models.ofType(type);
    if (mapping?.typeHandler !== undefined) return 'unknown';
    const column = index === undefined ? undefined : place?.columns[index];
    if (column && column.kind !== 'unknown') return this.models.ofColumn(column);
    return this.models.ofJdbcType(mapping?.jdbcType);
  }
}

function hasShape(type: JavaType): boolean {
  return type.kind === 'bean' && type.shape?.properties !== undefined;
}
