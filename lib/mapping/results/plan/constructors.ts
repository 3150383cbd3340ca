import { MappingError } from '../../../base/errors';
import { isCollectionType, type JavaType } from '../../../jvm/types/java-type';
import type { ResultMapping } from '../../mapper/result-map';
import type { Cells } from '../../types/columns';
import { fitsOneColumn, propertyFor } from './auto-mapping';
import { readCell, type CellSource } from './column-list';
import { planSelect } from './nested-selects';
import type { ArgumentSource } from './object-plan';
import { gathersArguments } from './reachable';
import { autoMaps, nestedPrefix, type PlanScope } from './scope';

export interface Argument {
  /** The property that takes the value where there is no class to construct. */
  readonly name: string;
  readonly valueOf: (row: Cells, source: ArgumentSource) => unknown;
  /** It is a list of joined objects, so that an empty one says no more than a null. */
  readonly isGathered?: boolean;
}

export interface ConstructorPlan {
  readonly parameters: readonly Argument[];
  /** Whether an object is made when every argument is null. */
  readonly takesAllNull: boolean;
  /** The columns that auto-mapping must not use again. */
  readonly consumed: readonly number[];
}

/** Undefined when the object is made with no arguments. */
export function planConstructor(scope: PlanScope): ConstructorPlan | undefined {
  const { type, mappings, location } = scope.map;
  const constructors = (type.kind === 'bean' && type.shape?.constructors) || [];
  const declared = mappings.filter(({ isArgument }) => isArgument);
  if (declared.length > 0) {
    return { parameters: declaredArguments(declared, constructors, scope), takesAllNull: false, consumed: [] };
  }
  if (constructors.length === 0 || constructors.some(({ length }) => length === 0)) return undefined;
  if (!autoMaps(scope, false)) {
    throw new MappingError(`${type.name} has no empty constructor. Give its result map a <constructor>.`, { location });
  }
  const names = chooseForColumns(constructors, scope);
  const { settings, types } = scope.environment;
  const byName = settings.argNameBasedConstructorAutoMapping;
  const indexes = byName ? columnsByName(names, scope) : columnsByOrder(names, scope);
  const parameters = names.map((name, i) => {
    const index = indexes[i];
    if (index === undefined) return { name, valueOf: () => null };
    return columnArgument(name, scope.columns.source(index, types.propertyType(type, name)));
  });
  const consumed = byName ? indexes.filter((index) => index !== undefined) : [];
  return { parameters, takesAllNull: settings.returnInstanceForEmptyRow, consumed };
}

function columnArgument(name: string, cell: CellSource): Argument {
  return { name, valueOf: (row) => readCell(row, cell) };
}

type Constructors = readonly (readonly string[])[];

function declaredArguments(
  declared: readonly ResultMapping[],
  constructors: Constructors,
  scope: PlanScope,
): Argument[] {
  const { type } = scope.map;
  const candidates = constructors.filter(({ length }) => length === declared.length);
  if (declared[0]!.property !== undefined) {
    const written = declared.map(({ property }) => property!);
    const names = candidates.find((each) => each.every((name) => written.includes(name))) ?? written;
    return names.map((name) => planArgument(declared[written.indexOf(name)]!, name, scope));
  }
  const fits = (name: string, i: number): boolean => {
    const [wanted, offered] = [declared[i]!.type, scope.environment.types.propertyType(type, name)];
    return !wanted || !offered || wanted.name === offered.name;
  };
  const guesses = declared.map((mapping, i) => guessName(mapping, i, scope));
  const fitting = candidates.filter((each) => each.every(fits));
  const names = fitting.find((each) => each.every((name, i) => name === guesses[i])) ?? fitting[0] ?? candidates[0];
  return declared.map((mapping, i) => planArgument(mapping, (names ?? guesses)[i]!, scope));
}

function guessName({ column, composite }: ResultMapping, position: number, scope: PlanScope): string {
  if (column === undefined || composite.length > 0) return `arg${position}`;
  return propertyFor(scope.map.type, { label: column, spelling: column }, scope).property ?? column;
}

function planArgument(mapping: ResultMapping, name: string, scope: PlanScope): Argument {
  const { map, prefix, columns, environment } = scope;
  const type: JavaType | undefined = mapping.type ?? environment.types.propertyType(map.type, name);
  if (mapping.select !== undefined) {
    const into = isCollectionType(type) ? type.kind : mapping.into;
    const select = planSelect({ ...mapping, into }, mapping.select, scope);
    return { name, valueOf: (row, source) => source.selected(select, row) };
  }
  if (mapping.resultMap !== undefined) {
    return { name, valueOf: planJoined(mapping, mapping.resultMap, type, scope), isGathered: mapping.into !== 'one' };
  }
  const index = columns.require(prefix + mapping.column, mapping.location);
  return columnArgument(name, columns.mappedSource(index, { ...mapping, type }));
}

/** An argument that is an object, or a list of them, from joined columns. */
function planJoined(
  mapping: ResultMapping,
  resultMap: string,
  type: JavaType | undefined,
  scope: PlanScope,
): Argument['valueOf'] {
  const { columns, environment } = scope;
  const { into, location } = mapping;
  if (into === 'one' && isCollectionType(type)) {
    throw new MappingError(`This argument is a ${type.name}. Say so with javaType="${type.kind}".`, { location });
  }
  const nested = environment.catalog.resultMap(resultMap, location);
  const prefix = nestedPrefix(scope.prefix, mapping);
  const gathers = into !== 'one' || gathersArguments(nested, environment);
  const choose = columns.under(prefix).length === 0 ? undefined : scope.chooser(nested, prefix, gathers);
  if (choose && !gathers) return (row, source) => source.nested(choose(row), row);
  return (_row, source) => {
    const objects = choose ? source.gathered(choose) : [];
    return into === 'one' ? (objects[0] ?? null) : into === 'set' ? new Set(objects) : objects;
  };
}

function chooseForColumns(constructors: Constructors, scope: PlanScope): readonly string[] {
  if (constructors.length === 1) return constructors[0]!;
  const { map, columns, environment } = scope;
  const takes = (name: string, index: number): boolean => {
    const type = environment.types.propertyType(map.type, name);
    return !type || fitsOneColumn(type, index, scope);
  };
  const found = constructors.find((names) => names.length === columns.labels.length && names.every(takes));
  if (found && !environment.settings.argNameBasedConstructorAutoMapping) return found;
  throw new MappingError(
    `None of the constructors of ${map.type.name} can be chosen for the columns ${columns.labels.join(', ')}. ` +
      'List only the one to use in its shape, or write a <constructor>.',
    { location: map.location },
  );
}

function columnsByOrder(names: readonly string[], { map, columns }: PlanScope): number[] {
  if (names.length <= columns.labels.length) return names.map((_, index) => index);
  const message = `The constructor of ${map.type.name} takes ${names.length} arguments, but there are only ${columns.labels.length} columns.`;
  throw new MappingError(message, { location: map.location });
}

function columnsByName(
  names: readonly string[],
  { map, prefix, columns, environment }: PlanScope,
): (number | undefined)[] {
  const plain = (label: string): string =>
    (environment.settings.mapUnderscoreToCamelCase ? label.replaceAll('_', '') : label).toUpperCase();
  const indexes = names.map(
    (name) => columns.under(prefix).find(({ label }) => plain(label) === name.toUpperCase())?.index,
  );
  const absent = names.filter((_, i) => indexes[i] === undefined);
  if (absent.length === 0 || absent.length === names.length) return indexes;
  const message = `The constructor of ${map.type.name} has no column for ${absent.join(', ')}. The result has: ${columns.labels.join(', ')}.`;
  throw new MappingError(message, { location: map.location });
}
