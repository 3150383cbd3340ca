import type { SourceLocation } from '../../base/errors';
import type { TypeReference } from '../../jvm/types/java-type';
import { checkKeys, fieldDecorator, locate, refuse } from './declarations';
import type { MapperFieldDecorator } from './field-types';
import type { ArgSpec, DiscriminatorSpec, ResultSpec, ResultsSpec } from './specs';

const COLUMN_KEYS = 'column javaType jdbcType typeHandler';

function checkResults(results: readonly ResultSpec[], location: SourceLocation): void {
  for (const result of results) {
    checkKeys('A result', result, `${COLUMN_KEYS} id property one many`, location);
    const nested = result.one ?? result.many;
    if (!nested) continue;
    if (result.one && result.many) refuse('A result takes one or many, not both.', location);
    checkKeys('one or many', nested, 'select resultMap columnPrefix notNullColumn fetchType', location);
    if (!nested.select && !nested.resultMap) refuse('one and many need a select or a resultMap.', location);
    if (![undefined, 'lazy', 'eager'].includes(nested.fetchType)) refuse("fetchType is 'lazy' or 'eager'.", location);
  }
}

function checkArgs(args: readonly ArgSpec[], location: SourceLocation): void {
  for (const arg of args)
    checkKeys('An argument', arg, `${COLUMN_KEYS} id name select resultMap columnPrefix`, location);
}

/**
 * Maps a select's columns to properties, as `<resultMap>` does.
 *
 * @example
 * ```ts
 * class UserMapper {
 *   @Select('select user_id, name from users')
 *   @Results([{ id: true, property: 'id', column: 'user_id' }])
 *   all!: () => Promise<User[]>;
 * }
 * ```
 */
export function Results(mappings: readonly ResultSpec[], spec: ResultsSpec = {}): MapperFieldDecorator {
  const location = locate(Results);
  checkResults(mappings, location);
  checkKeys("@Results' second argument", spec, 'id autoMapping', location);
  return fieldDecorator(location, (method) => (method.results = { ...spec, mappings }));
}

/**
 * Result maps by id, from XML or from `@Results`: one for each result set.
 *
 * @example
 * ```ts
 * class UserMapper {
 *   @Select('select * from users') @ResultMap('shop.UserMapper.user') all!: () => Promise<User[]>;
 * }
 * ```
 */
export function ResultMap(...ids: string[]): MapperFieldDecorator {
  return fieldDecorator(locate(ResultMap), (method) => (method.resultMaps = ids));
}

/**
 * The type of one row: a Java name, an alias such as `long`, or a class. Without it, rows are plain objects.
 *
 * @example
 * ```ts
 * class UserMapper {
 *   @SelectOne('select count(*) from users') @ResultType('long') count!: () => Promise<number>;
 * }
 * ```
 */
export function ResultType(type: TypeReference): MapperFieldDecorator {
  return fieldDecorator(locate(ResultType), (method) => (method.resultType = type));
}

/** Passes columns to the result's constructor, as `<constructor>` does. */
export function ConstructorArgs(args: readonly ArgSpec[]): MapperFieldDecorator {
  const location = locate(ConstructorArgs);
  checkArgs(args, location);
  return fieldDecorator(location, (method) => (method.constructorArgs = args));
}

/** Chooses each row's type by a column's value, as `<discriminator>` does. */
export function TypeDiscriminator(spec: DiscriminatorSpec): MapperFieldDecorator {
  const location = locate(TypeDiscriminator);
  checkKeys('@TypeDiscriminator', spec, `${COLUMN_KEYS} cases`, location);
  for (const each of spec.cases) {
    checkKeys('A case', each, 'value type results constructArgs', location);
    checkResults(each.results ?? [], location);
    checkArgs(each.constructArgs ?? [], location);
  }
  return fieldDecorator(location, (method) => (method.discriminator = spec));
}
