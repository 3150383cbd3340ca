import type { Problems } from '../../base/errors';
import { getProperty } from '../../base/support/properties';
import { isObject, isPlainObject, type Class } from '../../base/support/values';
import { NamedArguments } from '../dynamic-sql/named-arguments';
import type { MapperDefinition, Signature, SqlProvider, StatementDefinition } from '../mapper/definitions';
import { ownDeclarationOf, type ClassDeclaration, type MethodDeclaration, type Provider } from './declarations';
import { isMapperClass, mapperClassOf, type MapperClass } from './mapper-class';
import { readResultMaps } from './read-results';
import { SQL } from './sql-builder';
import { joinSql } from './statement-decorators';

/** Gives what the same mapper would say as XML. */
export function readMapperClass(type: Class, databaseId: string | undefined, problems: Problems): MapperDefinition {
  const { owner, methods } = mapperClassOf(mapperClassOf(type).owner);
  const { mapper, cache, cacheRef } = ownDeclarationOf(owner);
  const { namespace, location } = mapper!;
  const read = [...methods].map(([name, method]) => {
    checkMethod(name, method, problems);
    const resultMaps = readResultMaps(name, method);
    const used = method.resultMaps ?? resultMaps.slice(0, 1).map(({ id }) => id);
    return {
      resultMaps,
      statements: readStatements(name, method, used, databaseId),
      signature: signatureOf(name, method, used),
    };
  });
  const { implementation, readWrite = true, blocking = false, properties = {}, ...limits } = cache ?? {};
  return {
    namespace,
    location,
    caches: cache ? [{ ...limits, type: implementation, readOnly: !readWrite, blocking, properties, location }] : [],
    cacheRef: cacheRef === undefined ? undefined : { namespace: namespaceOf(cacheRef), location },
    fragments: [],
    parameterMaps: [],
    resultMaps: read.flatMap(({ resultMaps }) => resultMaps),
    statements: read.flatMap(({ statements }) => statements),
    signatures: read.map(({ signature }) => signature),
  };
}

function namespaceOf(reference: NonNullable<ClassDeclaration['cacheRef']>): string {
  return typeof reference === 'string' ? reference : referredTo(reference).namespaces[0];
}

/** The mapper class whose cache this one shares, if it is named by its class. */
export function cacheOwnerOf(type: Class): MapperClass | undefined {
  const { cacheRef } = ownDeclarationOf(mapperClassOf(type).owner);
  return typeof cacheRef === 'function' ? referredTo(cacheRef) : undefined;
}

function referredTo(reference: Class | (() => Class)): MapperClass {
  const isClass = isMapperClass(reference) || reference.prototype !== undefined;
  return mapperClassOf(isClass ? (reference as Class) : (reference as () => Class)());
}

function checkMethod(name: string, method: MethodDeclaration, problems: Problems): void {
  const { statements, options, selectKeys, location } = method;
  const refuse = (message: string): void => problems.error('invalid-decorator', `${name}: ${message}`, location);
  if (statements.length === 0 && options.length + selectKeys.length > 0) {
    refuse('@Options and @SelectKey need a statement decorator. For SQL in XML, write them there.');
  }
  if (method.flushes && statements.length > 0) refuse('@Flush takes no statement.');
  if (method.returns === 'map' && method.mapKey === undefined) refuse("@Returns('map') needs @MapKey.");
  if (new Set(options.map(({ databaseId }) => databaseId)).size < options.length)
    refuse('It takes one @Options for each databaseId.');
  if (
    statements.some(({ kind }) => kind === 'select') &&
    (selectKeys.length > 0 || options.some((each) => each.useGeneratedKeys))
  ) {
    refuse('A select gets no generated keys.');
  }
}

function readStatements(
  id: string,
  method: MethodDeclaration,
  resultMaps: readonly string[],
  databaseId: string | undefined,
): StatementDefinition[] {
  const optionsFor = (wanted: string | undefined) => method.options.find((each) => each.databaseId === wanted);
  return method.statements.map(({ body, location, ...statement }) => ({
    ...(optionsFor(databaseId) ?? optionsFor(undefined)),
    ...statement,
    databaseId: statement.databaseId,
    id,
    body: typeof body === 'string' ? body : adaptProvider(body, method),
    resultType: method.resultType,
    resultMaps,
    selectKeys: method.selectKeys.map(({ statement: sql, ...key }) => ({
      ...key,
      body: joinSql(sql, location),
      location,
    })),
    location,
  }));
}

function signatureOf(
  id: string,
  { resultType, params = [] }: MethodDeclaration,
  resultMaps: readonly string[],
): Signature {
  const typed = params.flatMap((param, i) =>
    isObject(param) ? [[param.name ?? `param${i + 1}`, param.type] as const] : [],
  );
  const [only] = params;
  const parameterType = params.length === 1 && isObject(only) && only.name === undefined ? only.type : undefined;
  return { id, resultType, resultMaps, parameterType, parameterTypes: Object.fromEntries(typed) };
}

/** A provider takes the method's own arguments, not the one parameter that they were packed into. */
function adaptProvider(provider: Provider, { params = [] }: MethodDeclaration): SqlProvider {
  const argumentsOf = (parameter: unknown): unknown[] => {
    if (parameter instanceof NamedArguments) return parameter.positional;
    const names = params.map((param) => (isObject(param) ? param.name : param));
    if ((names.length <= 1 && !names[0]) || !isPlainObject(parameter)) return [parameter];
    return names.map((name, i) => getProperty(parameter, name ?? `param${i + 1}`));
  };
  return (parameter, context) => {
    const sql: unknown = Reflect.apply(provider, context, argumentsOf(parameter));
    return sql instanceof SQL ? sql.toString() : (sql as string);
  };
}
