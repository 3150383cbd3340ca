import type { Problems } from '../../../base/errors';
import { childElements, type XmlElement } from '../../../base/xml';
import type { DiscriminatorDefinition, MappingDefinition, ResultMapDefinition } from '../definitions';
import { flagOf } from './attributes';

/** Reads a `<resultMap>`, or an `<association>`, `<collection>` or `<case>` that holds its own mappings. */
export function readResultMap(element: XmlElement, problems: Problems): ResultMapDefinition {
  const { id, type, ofType, resultType, javaType } = element.attributes;
  const [discriminator, second] = childElements(element, 'discriminator');
  if (second) problems.error('misplaced-element', `<${element.name}> takes one <discriminator>.`, second.location);
  return {
    id,
    type: type ?? ofType ?? resultType ?? javaType,
    extends: element.attributes.extends,
    autoMapping: flagOf(element, 'autoMapping'),
    mappings: childElements(element, 'constructor', 'id', 'result', 'association', 'collection')
      .flatMap((child) => (child.name === 'constructor' ? childElements(child) : child))
      .map((child) => readMapping(child, problems)),
    discriminator: discriminator && readDiscriminator(discriminator, problems),
    location: element.location,
  };
}

function readMapping(element: XmlElement, problems: Problems): MappingDefinition {
  const { name, attributes, location } = element;
  const isNested = name === 'association' || name === 'collection';
  return {
    kind: isNested ? name : name === 'arg' || name === 'idArg' ? 'argument' : 'result',
    isId: name === 'id' || name === 'idArg',
    property: attributes.property ?? attributes.name,
    column: attributes.column,
    javaType: attributes.javaType,
    jdbcType: attributes.jdbcType,
    typeHandler: attributes.typeHandler,
    select: attributes.select,
    resultMap: isNested ? readTarget(element, problems) : attributes.resultMap,
    notNullColumn: attributes.notNullColumn,
    columnPrefix: attributes.columnPrefix,
    resultSet: attributes.resultSet,
    foreignColumn: attributes.foreignColumn,
    fetchType: attributes.fetchType === undefined ? undefined : attributes.fetchType === 'lazy' ? 'lazy' : 'eager',
    location,
  };
}

function readTarget(element: XmlElement, problems: Problems): string | ResultMapDefinition | undefined {
  const { select, resultMap, autoMapping } = element.attributes;
  if (select === undefined && resultMap === undefined) return readResultMap(element, problems);
  if (childElements(element).length > 0 || autoMapping !== undefined) {
    const [attribute, ignored] = [select ? 'select' : 'resultMap', autoMapping ? 'autoMapping' : 'mappings'];
    const message = `<${element.name}> has ${attribute}="…", so as in Java its own ${ignored} can have no effect.`;
    problems.warn('ignored-mapping', message, element.location);
  }
  return resultMap;
}

function readDiscriminator(element: XmlElement, problems: Problems): DiscriminatorDefinition {
  const { column, javaType, jdbcType, typeHandler } = element.attributes;
  const cases = childElements(element, 'case').map((option) => ({
    value: option.attributes.value ?? '',
    resultMap: readTarget(option, problems) ?? '',
    location: option.location,
  }));
  return { column, javaType, jdbcType, typeHandler, cases, location: element.location };
}
