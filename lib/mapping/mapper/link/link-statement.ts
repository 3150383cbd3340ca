import { BindingError, type Problems } from '../../../base/errors';
import type { XmlElement } from '../../../base/xml';
import type { JavaType } from '../../../jvm/types/java-type';
import type { ParameterTypes } from '../../dynamic-sql/declared-types';
import { linkParameter, type ParameterMapping } from '../../dynamic-sql/parameter-mapping';
import { keyNameCheck, readsPath } from '../../dynamic-sql/settable-names';
import type { SqlSource } from '../../dynamic-sql/template';
import { missing } from '../catalog';
import type { ParameterMapDefinition, Signature, StatementDefinition } from '../definitions';
import type { ResultMap } from '../result-map';
import type { Keys, Statement } from '../statement';
import { splitList } from '../xml/attributes';
import { qualify, type Declarations, type Declared } from './declarations';
import type { LinkEnvironment } from './link-environment';
import { linkSource } from './link-source';
import { firstNameOf } from './placeholders';
import type { ResultMapLinker } from './result-map-linker';
import { generatedArguments, typeOfRowProperty } from './row-types';

export interface StatementContext {
  readonly environment: LinkEnvironment;
  readonly fragments: Declarations<XmlElement>;
  readonly parameterMaps: Declarations<ParameterMapDefinition>;
  readonly resultMaps: ResultMapLinker;
  readonly resultMapIds: () => Iterable<string>;
  readonly cache: string | undefined;
  readonly signature: Signature | undefined;
  readonly problems: Problems;
}

export function linkStatement(declared: Declared<StatementDefinition>, context: StatementContext): Statement {
  const { id, namespace, definition } = declared;
  const { kind, location, lang } = definition;
  const { environment, fragments, signature, problems } = context;
  const { types, settings } = environment;
  const parameterMap = linkParameterMap(declared, context);
  const declaredType = definition.parameterType ?? (parameterMap ? undefined : signature?.parameterType);
  const parameterType = declaredType === undefined ? parameterMap?.type : types.resolve(declaredType);
  const rows = context.resultMaps.named(`${namespace}.BaseResultMap`);
  const byName = new Map([
    ...(rows && parameterType?.kind === 'map' ? generatedArguments(id, rows, types) : []),
    ...Object.entries(signature?.parameterTypes ?? {}).map(([name, type]) => [name, types.resolve(type)] as const),
  ]);
  const argument = signature?.parameterType === undefined ? undefined : types.resolve(signature.parameterType);
  const ofRowProperty = (name: string): JavaType | undefined => rows && typeOfRowProperty(rows, name, types);
  const parameterTypes = { whole: parameterType, argument, byName, ofRowProperty };
  const keys = linkKeys(declared, parameterTypes, context);
  const extension = environment.extension?.ofStatement(declared);
  const owner = {
    id,
    namespace,
    location,
    lang,
    parameterTypes,
    keyTypes: keys && selectedKeyTypes(keys),
    parameterMap: parameterMap?.parameters,
    fragments,
    extension,
  };
  const source = linkSource(definition.body, owner, environment, problems);
  return {
    id,
    namespace,
    kind,
    location,
    source,
    statementType: definition.statementType ?? 'PREPARED',
    parameterType,
    resultMaps: kind === 'select' ? linkResultMaps(declared, context) : [],
    resultSets: splitList(definition.resultSets),
    resultOrdered: definition.resultOrdered ?? false,
    fetchSize: definition.fetchSize ?? settings.defaultFetchSize,
    timeout: definition.timeout ?? settings.defaultStatementTimeout,
    flushCache: definition.flushCache ?? kind !== 'select',
    useCache: definition.useCache ?? kind === 'select',
    affectData: definition.affectData ?? false,
    cache: context.cache,
    keys: keys && withReadKeysUnchecked(keys, source),
    isBuiltIn: definition.isBuiltIn === true,
    extension,
  };
}

function withReadKeysUnchecked(keys: Keys, source: SqlSource): Keys {
  const read = keys.before ? keys.properties.filter((property) => readsPath(source, property)) : [];
  if (read.length === 0) return keys;
  const checkName: Keys['checkName'] = (parameter, property, objects, path) => {
    if (!read.includes(property)) keys.checkName(parameter, property, objects, path);
  };
  return { ...keys, checkName };
}

/** A key that is selected before the statement has the `resultType` of its `<selectKey>`. */
function selectedKeyTypes({ before, properties, select }: Keys): Map<string, JavaType> | undefined {
  const type = before && properties.length === 1 ? select?.resultMaps[0]?.type : undefined;
  return type?.kind === 'scalar' ? new Map([[properties[0]!, type]]) : undefined;
}

function linkResultMaps(
  { id, namespace, definition }: Declared<StatementDefinition>,
  context: StatementContext,
): ResultMap[] {
  const { resultMaps, signature, problems } = context;
  const { location } = definition;
  const type = definition.resultType ?? signature?.resultType;
  const named = definition.resultMaps?.length || definition.resultType ? definition.resultMaps : signature?.resultMaps;
  const references = named?.length ? named : [{ id, type, mappings: [], location }];
  return references.flatMap((reference, i) => {
    if (typeof reference !== 'string') {
      return resultMaps.link(`${id}[result ${i + 1}]`, namespace, { ...reference, type: reference.type ?? type });
    }
    const mapId = qualify(reference, namespace);
    const map = resultMaps.named(mapId);
    if (!map) problems.error('unresolved-result-map', missing('result map', mapId, context.resultMapIds()), location);
    return map ?? [];
  });
}

function linkParameterMap(
  { namespace, definition: { parameterMap, location } }: Declared<StatementDefinition>,
  { parameterMaps, environment, problems }: StatementContext,
): { type: JavaType; parameters: ParameterMapping[] } | undefined {
  if (parameterMap === undefined) return undefined;
  const id = qualify(parameterMap, namespace);
  const found = parameterMaps.get(id);
  if (!found)
    return void problems.error(
      'unresolved-parameter-map',
      missing('parameter map', id, parameterMaps.keys()),
      location,
    );
  const { types, handlers } = environment;
  const type = types.resolve(found.definition.type);
  const parameters = found.definition.parameters.flatMap((declared) => {
    if (declared.typeHandler !== undefined) handlers.warnIfMissing(declared.typeHandler, problems, declared.location);
    const resultMap = declared.resultMap && qualify(declared.resultMap, found.namespace);
    try {
      return linkParameter(
        { ...declared, resultMap },
        (steps) =>
          types.typeAt(
            type,
            steps.map(({ name }) => name),
          ),
        environment,
      );
    } catch (error) {
      if (!(error instanceof BindingError)) throw error;
      problems.error('bad-placeholder', error.message, declared.location);
      return [];
    }
  });
  return { type, parameters };
}

function linkKeys(
  declared: Declared<StatementDefinition>,
  parameterTypes: ParameterTypes,
  context: StatementContext,
): Keys | undefined {
  const { definition } = declared;
  const { databaseId, settings, propertyNames } = context.environment;
  const candidates = (wanted: string | undefined) =>
    definition.selectKeys?.filter((key) => key.databaseId === wanted) ?? [];
  const [selectKey, second] = candidates(databaseId).length > 0 ? candidates(databaseId) : candidates(undefined);
  if (second)
    context.problems.error('duplicate-id', 'A statement takes one <selectKey> for each databaseId.', second.location);

  const properties = splitList((selectKey ?? definition).keyProperty);
  const columns = splitList((selectKey ?? definition).keyColumn);
  for (const property of properties) propertyNames.learn(parameterTypes.whole, firstNameOf(property));
  if (properties.length === 0) return undefined;
  const checkName = keyNameCheck(parameterTypes, (selectKey ?? definition).location, context.environment);
  if (!selectKey) {
    const wanted = definition.useGeneratedKeys ?? (settings.useGeneratedKeys && definition.kind === 'insert');
    return wanted ? { properties, columns, select: undefined, before: false, checkName } : undefined;
  }
  const { body, statementType, location, before, resultType = properties.length > 1 ? 'map' : 'object' } = selectKey;
  const { lang, parameterType: declaredType } = definition;
  const id = `${declared.id}!selectKey`;
  const keyDefinition = {
    kind: 'select',
    id,
    body,
    lang,
    parameterType: declaredType,
    resultType,
    statementType,
    location,
  } as const;
  const select = linkStatement({ ...declared, id, definition: keyDefinition }, { ...context, cache: undefined });
  return { properties, columns, select, before, checkName };
}
