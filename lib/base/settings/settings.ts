/** How a session sends its writes. Under `BATCH` they wait for a flush. */
export type ExecutorType = 'SIMPLE' | 'REUSE' | 'BATCH';
export type TextSubstitution = 'guarded' | 'strict' | 'raw';
export type BigIntegers = 'auto' | 'bigint' | 'string';

/** MyBatis's `<settings>`, and a few of batisjs's own. docs/compatibility.md says what each does in Node. */
export interface Settings {
  aggressiveLazyLoading: boolean;
  argNameBasedConstructorAutoMapping: boolean;
  autoMappingBehavior: 'NONE' | 'PARTIAL' | 'FULL';
  autoMappingUnknownColumnBehavior: 'NONE' | 'WARNING' | 'FAILING';
  cacheEnabled: boolean;
  callSettersOnNulls: boolean;
  defaultEnumTypeHandler: string | undefined;
  defaultExecutorType: ExecutorType;
  defaultFetchSize: number | undefined;
  defaultScriptingLanguage: string | undefined;
  /** In seconds. */
  defaultStatementTimeout: number | undefined;
  jdbcTypeForNull: string;
  lazyLoadingEnabled: boolean;
  localCacheScope: 'SESSION' | 'STATEMENT';
  logImpl: string | undefined;
  logPrefix: string | undefined;
  mapUnderscoreToCamelCase: boolean;
  nullableOnForEach: boolean;
  returnInstanceForEmptyRow: boolean;
  safeResultHandlerEnabled: boolean;
  safeRowBoundsEnabled: boolean;
  shrinkWhitespacesInSql: boolean;
  useActualParamName: boolean;
  useColumnLabel: boolean;
  useGeneratedKeys: boolean;

  // Accepted so that Java's files load; they have no meaning in Node.
  configurationFactory: string | undefined;
  defaultResultSetType: 'FORWARD_ONLY' | 'SCROLL_SENSITIVE' | 'SCROLL_INSENSITIVE' | 'DEFAULT' | undefined;
  defaultSqlProviderType: string | undefined;
  lazyLoadTriggerMethods: string | undefined;
  multipleResultSetsEnabled: boolean;
  proxyFactory: string | undefined;
  vfsImpl: string | undefined;

  /** Load each level of nested selects in a few round trips. */
  batchNestedSelects: boolean;
  /** What BIGINT and `Long` become. `'auto'`: a number, or a bigint past 2^53. */
  bigIntegers: BigIntegers;
  /** In seconds, for each `transaction` that names no `timeout`. */
  defaultTransactionTimeout?: number | undefined;
  /** The log also gives each statement with its values written in, ready to run. */
  logRunnableSql?: boolean | undefined;
  /** A statement that takes the database this long is logged as a warning. */
  slowStatementMillis?: number | undefined;
  /** How far `${}` trusts its value. */
  textSubstitution: TextSubstitution;
}

export const DEFAULT_SETTINGS: Readonly<Settings> = {
  aggressiveLazyLoading: false,
  argNameBasedConstructorAutoMapping: false,
  autoMappingBehavior: 'PARTIAL',
  autoMappingUnknownColumnBehavior: 'NONE',
  cacheEnabled: true,
  callSettersOnNulls: false,
  defaultEnumTypeHandler: undefined,
  defaultExecutorType: 'SIMPLE',
  defaultFetchSize: undefined,
  defaultScriptingLanguage: undefined,
  defaultStatementTimeout: undefined,
  jdbcTypeForNull: 'OTHER',
  lazyLoadingEnabled: false,
  localCacheScope: 'SESSION',
  logImpl: undefined,
  logPrefix: undefined,
  mapUnderscoreToCamelCase: false,
  nullableOnForEach: false,
  returnInstanceForEmptyRow: false,
  safeResultHandlerEnabled: true,
  safeRowBoundsEnabled: false,
  shrinkWhitespacesInSql: false,
  useActualParamName: true,
  useColumnLabel: true,
  useGeneratedKeys: false,
  configurationFactory: undefined,
  defaultResultSetType: undefined,
  defaultSqlProviderType: undefined,
  lazyLoadTriggerMethods: undefined,
  multipleResultSetsEnabled: true,
  proxyFactory: undefined,
  vfsImpl: undefined,
  batchNestedSelects: false,
  bigIntegers: 'auto',
  defaultTransactionTimeout: undefined,
  logRunnableSql: false,
  slowStatementMillis: undefined,
  textSubstitution: 'guarded',
};
