import type { Problems } from '../../../base/errors';
import { fillVariables, type Variables } from '../../../base/support/variables';
import { childElements, fillElement, validate, type XmlElement } from '../../../base/xml';
import type {
  CacheDefinition,
  MapperDefinition,
  ParameterMapDefinition,
  SelectKeyDefinition,
  StatementDefinition,
  StatementKind,
  StatementType,
} from '../definitions';
import { flagOf, integerOf, propertiesOf, splitList } from './attributes';
import { MAPPER_GRAMMAR } from './grammar';
import { readResultMap } from './read-result-map';

/** Undefined when the file has no namespace to put anything in. */
export function readMapper(
  unfilled: XmlElement,
  variables: Variables,
  problems: Problems,
): MapperDefinition | undefined {
  const root = variables.size === 0 ? unfilled : fillElement(unfilled, variables);
  validate(root, MAPPER_GRAMMAR, problems);
  const { namespace } = root.attributes;
  if (namespace === '') problems.error('missing-attribute', "A mapper's namespace can't be empty.", root.location);
  if (!namespace) return undefined;

  const named = (...names: string[]): XmlElement[] =>
    childElements(root, ...names).filter(({ attributes }) => attributes.id !== undefined);
  const [cacheRef] = childElements(root, 'cache-ref');
  return {
    namespace,
    location: root.location,
    caches: childElements(root, 'cache').map((cache) => readCache(cache, problems)),
    cacheRef: cacheRef && { namespace: cacheRef.attributes.namespace ?? '', location: cacheRef.location },
    // A fragment is filled where it is included, since the include's properties win over the configuration's.
    fragments: childElements(unfilled, 'sql').map((fragment) => withAttributesFilled(fragment, variables)),
    parameterMaps: named('parameterMap').map(readParameterMap),
    resultMaps: named('resultMap').map((map) => ({ ...readResultMap(map, problems), id: map.attributes.id! })),
    statements: named('select', 'insert', 'update', 'delete').map((statement) => readStatement(statement, problems)),
  };
}

function withAttributesFilled(element: XmlElement, variables: Variables): XmlElement {
  const filled = Object.entries(element.attributes).map(
    ([name, value]) => [name, fillVariables(value, variables)] as const,
  );
  return { ...element, attributes: Object.fromEntries(filled) };
}

function readCache(element: XmlElement, problems: Problems): CacheDefinition {
  for (const name of ['readOnly', 'blocking']) {
    const value = element.attributes[name];
    if (value === undefined || /^(true|false)$/i.test(value)) continue;
    problems.warn(
      'invalid-value',
      `<cache ${name}="${value}"> counts as false. Write true or false.`,
      element.location,
    );
  }
  return {
    type: element.attributes.type,
    eviction: element.attributes.eviction,
    flushInterval: integerOf(element, 'flushInterval', problems),
    size: integerOf(element, 'size', problems),
    readOnly: flagOf(element, 'readOnly') ?? false,
    blocking: flagOf(element, 'blocking') ?? false,
    properties: Object.fromEntries(propertiesOf(element)),
    location: element.location,
  };
}

function readParameterMap(element: XmlElement): ParameterMapDefinition {
  const { id = '', type = 'map' } = element.attributes;
  const parameters = childElements(element, 'parameter').map(({ attributes, location }) => ({
    ...attributes,
    property: attributes.property ?? '',
    location,
  }));
  return { id, type, parameters, location: element.location };
}

function readStatement(element: XmlElement, problems: Problems): StatementDefinition {
  const { attributes } = element;
  const selectKeys = childElements(element, 'selectKey').map(readSelectKey);
  return {
    kind: element.name as StatementKind,
    id: attributes.id ?? '',
    body:
      selectKeys.length === 0
        ? element.children
        : element.children.filter((node) => node.type === 'text' || node.name !== 'selectKey'),
    databaseId: attributes.databaseId,
    lang: attributes.lang,
    parameterType: attributes.parameterType,
    parameterMap: attributes.parameterMap,
    resultType: attributes.resultType,
    resultMaps: splitList(attributes.resultMap),
    statementType: attributes.statementType as StatementType | undefined,
    fetchSize: integerOf(element, 'fetchSize', problems),
    timeout: integerOf(element, 'timeout', problems),
    flushCache: flagOf(element, 'flushCache'),
    useCache: flagOf(element, 'useCache'),
    resultOrdered: flagOf(element, 'resultOrdered'),
    resultSets: attributes.resultSets,
    keyProperty: attributes.keyProperty,
    keyColumn: attributes.keyColumn,
    affectData: flagOf(element, 'affectData'),
    useGeneratedKeys: flagOf(element, 'useGeneratedKeys'),
    selectKeys,
    location: element.location,
  };
}

function readSelectKey({ attributes, children, location }: XmlElement): SelectKeyDefinition {
  const { keyProperty, keyColumn, resultType, databaseId } = attributes;
  const statementType = attributes.statementType as StatementType | undefined;
  const before = attributes.order === 'BEFORE';
  return { body: children, before, keyProperty, keyColumn, resultType, statementType, databaseId, location };
}
