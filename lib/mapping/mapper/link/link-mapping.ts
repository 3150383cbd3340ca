import type { Problems } from '../../../base/errors';
import { didYouMean } from '../../../base/support/suggest';
import { hasExactShape, isCollectionType, type JavaType } from '../../../jvm/types/java-type';
import { parsePath } from '../../dynamic-sql/property-path';
import type { MappingDefinition, ResultMapDefinition } from '../definitions';
import type { ResultMapping } from '../result-map';
import { splitList } from '../xml/attributes';
import { qualify } from './declarations';
import type { LinkEnvironment } from './link-environment';

export interface MappingOwner {
  readonly namespace: string;
  readonly type: JavaType;
  /** Links a result map that is written in place, and gives its id. */
  readonly linkInline: (definition: ResultMapDefinition, name: string, fallbackType: JavaType | undefined) => string;
}

export function linkMapping(
  definition: MappingDefinition,
  owner: MappingOwner,
  environment: LinkEnvironment,
  problems: Problems,
): ResultMapping {
  const { kind, property, column, javaType, typeHandler, select, resultMap, location } = definition;
  const { types, handlers, propertyNames, settings } = environment;
  const path = parsePath(property ?? '').map(({ name }) => name);
  if (path.length > 0) propertyNames.learnMapped(owner.type, path[0]!);
  if (typeHandler !== undefined) handlers.warnIfMissing(typeHandler, problems, location);
  checkMapping(definition, problems);
  if (kind !== 'argument') checkProperty(definition, path, owner.type, environment, problems);

  const propertyType = path.length > 0 ? types.typeAt(owner.type, path) : undefined;
  const type = javaType === undefined ? propertyType : types.resolve(javaType);
  const itemType = isCollectionType(propertyType) ? propertyType.element : propertyType;
  const hasComposite = select !== undefined && column !== undefined && /[=,]/.test(column);
  return {
    property,
    column,
    type,
    jdbcType: definition.jdbcType,
    typeHandler,
    isId: definition.isId === true,
    isArgument: kind === 'argument',
    into: gatheredIn(definition, owner.type, type, propertyType),
    select: select ? qualify(select, owner.namespace) : undefined,
    resultMap:
      typeof resultMap === 'object'
        ? owner.linkInline(resultMap, property ?? kind, itemType)
        : resultMap && qualify(resultMap, owner.namespace),
    composite: hasComposite ? readComposite(column, definition, problems) : [],
    notNullColumns: splitList(definition.notNullColumn?.replace(/[{}]/g, '')),
    columnPrefix: definition.columnPrefix,
    resultSet: definition.resultSet,
    foreignColumns: splitList(definition.foreignColumn),
    lazy: kind !== 'argument' && (definition.fetchType ? definition.fetchType === 'lazy' : settings.lazyLoadingEnabled),
    location,
  };
}

function gatheredIn(
  { kind, select }: MappingDefinition,
  ownerType: JavaType,
  type: JavaType | undefined,
  propertyType: JavaType | undefined,
): ResultMapping['into'] {
  if (isCollectionType(type)) return type.kind;
  if (isCollectionType(propertyType)) return propertyType.kind;
  // Java hands a nested select's whole list to a target that takes any object.
  const takesAnything = type ? type.kind === 'scalar' && type.scalar === 'any' : ownerType.kind === 'map';
  if (select !== undefined && takesAnything) return 'list';
  return kind === 'collection' && !hasExactShape(propertyType) ? 'list' : 'one';
}

function readComposite(column: string, { location }: MappingDefinition, problems: Problems): [string, string][] {
  const names = column.match(/[^{}=,\s]+/g) ?? [];
  if (names.length % 2 !== 0)
    problems.error('invalid-mapping', `column="${column}" must be pairs, as in {id=user_id}.`, location);
  return names.flatMap((name, i): [string, string][] => (i % 2 === 1 ? [[names[i - 1]!, name]] : []));
}

function checkMapping(
  { select, resultMap, column, resultSet, foreignColumn, location }: MappingDefinition,
  problems: Problems,
): void {
  const refuse = (message: string): void => problems.error('invalid-mapping', message, location);
  if (select !== undefined && resultMap !== undefined) refuse('A mapping takes select or resultMap, not both.');
  else if (resultMap === undefined && column === undefined) refuse('This mapping needs a column.');
  if (resultSet !== undefined && splitList(column).length !== splitList(foreignColumn).length) {
    refuse('column and foreignColumn must name as many columns as each other.');
  }
}

function checkProperty(
  { property, location }: MappingDefinition,
  path: readonly string[],
  ownerType: JavaType,
  { types }: LinkEnvironment,
  problems: Problems,
): void {
  let holder: JavaType | undefined = ownerType;
  for (const name of path) {
    const next: JavaType | undefined = types.typeAt(holder, [name]);
    if (!next && holder?.kind === 'bean' && hasExactShape(holder)) {
      const hint = didYouMean(name, Object.keys(holder.shape?.properties ?? {}));
      return problems.warn(
        'unknown-property',
        `${holder.name} has no property "${name}"${name === property ? '' : `, in "${property}"`}.${hint}`,
        location,
      );
    }
    holder = next;
  }
}
