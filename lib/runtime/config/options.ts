import { types } from 'node:util';
import type { Problems } from '../../base/errors';
import type { Settings } from '../../base/settings/settings';
import {
  callback,
  check,
  faultsOf,
  flag,
  plainObject,
  text,
  texts,
  type Check,
} from '../../base/support/option-checks';
import { describeValue, isArray, isObject, isPlainObject, type Class } from '../../base/support/values';
import type { DataSourceOption } from '../../drivers/options';
import type { TypeStandIn } from '../../jvm/types/java-type';
import type { AllowedSubstitutions } from '../../mapping/dynamic-sql/sql-environment';
import type { Statics } from '../../mapping/expression';
import type { LanguageDriver } from '../../mapping/mapper/language-driver';
import type { ObjectFactory } from '../../mapping/results/mapping-environment';
import type { TypeHandler } from '../../mapping/types/codecs';
import type { CacheFactory } from '../cache/cache';
import type { Plugin, PluginFactory } from '../plugins/plugin';
import type { PlusOptions } from './plus-options';
import type { Condition } from './sources/spring/condition';

/** A path, a folder or a glob; XML as text; or a decorated class. */
export type MapperSource = string | { readonly xml: string; readonly file?: string } | Class;

/** A pino or bunyan logger gets `(fields, message)`. Any other, such as `console`, gets `(message, fields)`. */
export interface Logger {
  debug(...args: never[]): unknown;
  /** Gets the statements that reach `slowStatementMillis`. Without it, `debug` does. */
  warn?(...args: never[]): unknown;
}

/** Options win over files. Stand-ins are keyed by the Java name or alias that the XML uses. */
export interface FactoryOptions {
  /**
   * The path of `mybatis-config.xml`, a Spring Boot `application.yml` or `.properties`, or a Spring beans file.
   *
   * @example
   * await createSqlSessionFactory({ config: 'config/mybatis-config.xml' });
   */
  readonly config?: string | undefined;
  /**
   * The mappers to load: paths, folders and globs, XML as text, and decorated classes.
   *
   * @example
   * await createSqlSessionFactory({ mappers: ['mappers/*.xml', UserMapper] });
   */
  readonly mappers?: readonly MapperSource[] | undefined;
  /** The folders that resources, classes and packages are looked for in. */
  readonly classpath?: string | readonly string[] | undefined;
  /** Files that are read as if they were at these paths from the working folder. `batisjs embed` writes them. */
  readonly files?: Readonly<Record<string, string | Uint8Array>> | undefined;
  /** The id of an `<environment>`. */
  readonly environment?: string | undefined;
  /**
   * The active profiles of Spring files.
   *
   * @example
   * await createSqlSessionFactory({ config: 'config/application.yml', profiles: ['prod'] });
   */
  readonly profiles?: readonly string[] | undefined;
  /** Files that Spring's `@PropertySource` names. The config file wins over them, and a later one over an earlier. */
  readonly propertySources?: readonly string[] | undefined;
  /** When a plugin or a type handler applies, by its name, and when `plus.fill` does. All of a list must hold. */
  readonly conditions?: Readonly<Record<string, Condition | readonly Condition[]>> | undefined;
  readonly databaseId?: string | undefined;
  /** As `DB_VENDOR`'s properties: the `databaseId` for each product's name. With none, the name is the id. */
  readonly databaseIdProvider?: Readonly<Record<string, string>> | undefined;
  /**
   * Values for the `${}` in the files, as `<properties>` gives them.
   *
   * @example
   * await createSqlSessionFactory({ config, properties: { schema: 'shop' } });
   */
  readonly properties?: Readonly<Record<string, string | number | boolean>> | undefined;
  /**
   * MyBatis's `<settings>`, and those that batisjs adds.
   *
   * @example
   * await createSqlSessionFactory({ config, settings: { mapUnderscoreToCamelCase: true } });
   */
  readonly settings?: Partial<Settings> | undefined;
  /**
   * A URL, connection options or the application's own pool. It takes the place of the file's data source.
   *
   * @example
   * await createSqlSessionFactory({ config, dataSource: 'mysql://shop@localhost/shop' });
   */
  readonly dataSource?: DataSourceOption | undefined;
  /**
   * Further data sources, for `factory.using` and `@DataSource`, or by JNDI name for the config file. With no other, the
   * one named `master`, `primary` or `default` is the main one.
   *
   * @example
   * await createSqlSessionFactory({ config, dataSources: { replica: 'mysql://shop@replica/shop' } });
   */
  readonly dataSources?: Readonly<Record<string, DataSourceOption>> | undefined;
  /**
   * Stand-ins for the Java classes that the mappers name: their properties' types, an enum's names, or a class.
   *
   * @example
   * await createSqlSessionFactory({
   *   types: { 'shop.User': { properties: { id: 'long', status: 'shop.Status' } }, 'shop.Status': { enum: ['NEW'] } },
   * });
   */
  readonly types?: Readonly<Record<string, TypeStandIn>> | undefined;
  /**
   * Stand-ins for Java's type handlers.
   *
   * @example
   * await createSqlSessionFactory({
   *   typeHandlers: { 'shop.JsonTypeHandler': { toDatabase: (value) => JSON.stringify(value) } },
   * });
   */
  readonly typeHandlers?: Readonly<Record<string, TypeHandler>> | undefined;
  /**
   * Stand-ins for the static members that expressions use, as in `@shop.Util@isSet(name)`.
   *
   * @example
   * await createSqlSessionFactory({ statics: { 'shop.Util': { isSet: (value: unknown) => value !== null } } });
   */
  readonly statics?: Statics | undefined;
  /**
   * Those that a `<plugin>` names are registered in the file's order, and the rest after them.
   *
   * @example
   * await createSqlSessionFactory({ config, plugins: [paging()] });
   */
  readonly plugins?: readonly Plugin[] | Readonly<Record<string, Plugin | PluginFactory>> | undefined;
  /**
   * Stand-ins for the cache classes that `<cache type>` names.
   *
   * @example
   * await createSqlSessionFactory({ config, caches: { 'shop.MapCache': () => new Map<string, string>() } });
   */
  readonly caches?: Readonly<Record<string, CacheFactory>> | undefined;
  readonly languages?: Readonly<Record<string, LanguageDriver>> | undefined;
  readonly objectFactory?: ObjectFactory | undefined;
  /**
   * MyBatis-Plus's global configuration. It needs `batisjs/plus`.
   *
   * @example
   * await createSqlSessionFactory({ config, plus: { dbConfig: { idType: 'AUTO', logicDeleteField: 'deleted' } } });
   */
  readonly plus?: PlusOptions | undefined;
  /**
   * What `${}` may paste unchecked, by statement id.
   *
   * @example
   * await createSqlSessionFactory({ config, allowedSubstitutions: { 'shop.ReportMapper.totals': ['count(*)'] } });
   */
  readonly allowedSubstitutions?: AllowedSubstitutions | undefined;
  /**
   * Gets each statement, its values and its duration.
   *
   * @example
   * await createSqlSessionFactory({ config, logger: console, settings: { slowStatementMillis: 200 } });
   */
  readonly logger?: Logger | undefined;
  /** Default: `process.emitWarning`. */
  readonly onWarning?: ((message: string) => void) | undefined;
  /** Reloads the mapper files when they change. */
  readonly watch?: boolean | undefined;
}

const isText = (value: unknown): boolean => typeof value === 'string';
const isFunction = (value: unknown): boolean => typeof value === 'function';
const listOf = (test: (item: unknown) => boolean) => (value: unknown) => isArray(value) && value.every(test);
const recordOf = (test: (item: unknown) => boolean) => (value: unknown) =>
  isPlainObject(value) && Object.values(value).every(test);
const isHolder = (value: unknown): boolean => isObject(value) || isFunction(value);
const hasMethod =
  (...names: string[]) =>
  (value: unknown) =>
    isObject(value) && names.some((name) => isFunction(value[name]));

const CONDITION: Record<keyof Condition, (value: unknown) => boolean> = {
  profile: (value) => [value].flat().every(isText),
  property: isText,
  havingValue: isText,
  matchIfMissing: (value) => typeof value === 'boolean',
};
const isCondition = (value: unknown): boolean =>
  isPlainObject(value) &&
  (value.profile ?? value.property) !== undefined &&
  Object.entries(value).every(
    ([key, item]) => Object.hasOwn(CONDITION, key) && CONDITION[key as keyof Condition](item),
  );

const CHECKS: Record<keyof FactoryOptions, Check> = {
  config: check('a path', isText),
  mappers: check(
    'an array of paths, globs, { xml } texts and classes',
    listOf((item) => isText(item) || isFunction(item) || (isObject(item) && isText(item.xml))),
  ),
  classpath: check('a folder or an array of folders', (value) => isText(value) || listOf(isText)(value)),
  files: check(
    'an object of texts and bytes by path',
    recordOf((item) => isText(item) || types.isUint8Array(item)),
  ),
  environment: text,
  profiles: texts,
  propertySources: check('an array of paths', listOf(isText)),
  conditions: check(
    'an object of conditions, each with a profile or a property, and perhaps havingValue and matchIfMissing',
    recordOf((item) => [item].flat().every(isCondition)),
  ),
  databaseId: text,
  databaseIdProvider: check('an object of strings', recordOf(isText)),
  properties: check(
    'an object of strings, numbers and booleans',
    recordOf((item) => ['string', 'number', 'boolean'].includes(typeof item)),
  ),
  settings: plainObject,
  dataSource: check('a URL, connection options or a pool', (value) => isText(value) || isObject(value)),
  dataSources: check(
    'an object of data sources',
    recordOf((item) => isText(item) || isObject(item)),
  ),
  types: check('an object of shapes and classes', isPlainObject),
  typeHandlers: check(
    'an object of handlers, each with toDatabase or fromDatabase',
    recordOf(hasMethod('toDatabase', 'fromDatabase')),
  ),
  statics: check('an object of objects and classes', recordOf(isHolder)),
  plugins: check(
    'an array of plugins, or an object of them by Java name',
    (value) => listOf(isObject)(value) || recordOf(isHolder)(value),
  ),
  caches: check('an object of functions that make a cache', recordOf(isFunction)),
  languages: check('an object of drivers, each with compile', recordOf(hasMethod('compile'))),
  objectFactory: callback,
  plus: plainObject,
  allowedSubstitutions: check('an object of arrays', recordOf(isArray)),
  logger: check('an object with a debug method', hasMethod('debug')),
  onWarning: callback,
  watch: flag,
};

export function checkOptions(options: unknown, problems: Problems): void {
  if (!isPlainObject(options)) {
    return problems.error(
      'invalid-option',
      `createSqlSessionFactory takes a path or options, not ${describeValue(options)}.`,
    );
  }
  for (const fault of faultsOf(options, CHECKS, 'the factory', (name) => `The option ${name}`))
    problems.error('invalid-option', fault);
  if (options.watch && options.files)
    problems.error('invalid-option', 'The files option never changes, so watch has no use with it. Leave one out.');
}
