import type { PoolSettings } from '../pool/settings';
import type { JavaProperties } from './java-properties';

type Settings = { [Name in keyof PoolSettings]?: PoolSettings[Name] | undefined };

/** They tune a Java pool's threads, warm-up, tests, monitoring or statement cache. */
const WITHOUT_MEANING = `abandonWhenPercentageFull abandonedUsageTracking accessToUnderlyingConnectionAllowed
  acquireIncrement acquireRetryAttempts acquireRetryDelay allowPoolSuspension alternateUsernameAllowed
  asyncCloseConnectionEnable asyncInit attemptResurrectOnCheckin autoCommitOnClose autoCommitOnReturn
  automaticTestTable breakAfterAcquireFailure cacheState checkExecuteTime clearFiltersEnable
  clearStatementPoolOnReturn commitOnReturn connectionErrorRetryAttempts connectionIsValidTimeout
  connectionTesterClassName contextClassLoaderSource createScheduler createSchedulerCorePoolSize dataSourceName dbType
  debugUnreturnedConnectionStackTraces description destroyScheduler destroySchedulerCorePoolSize dupCloseLogEnable
  durationBetweenEvictionRuns enableAutoCommitOnReturn evictionPolicyClassName exceptionOverrideClassName
  exceptionSorter exceptionSorterClassName failFast fairQueue fastFailValidation forceIgnoreUnresolvedTransactions
  forceSynchronousCheckins forceUseNamedDriverClass healthCheckRegistry idleConnectionTestPeriod
  ignoreExceptionOnPreLoad initExceptionThrow initGlobalVariants initVariants initialPoolSize initialSize
  initializationFailTimeout isAllowPoolSuspension isIsolateInternalQueries isRegisterMbeans isolateInternalQueries
  jmxEnabled jmxName keepAlive keepAliveBetweenTimeMillis keepConnectionUnderlyingTransactionIsolation keepaliveTime
  killWhenSocketReadTimeout leakDetectionThreshold lifo logAbandoned logDifferentThread logExpiredConnections
  logValidationErrors maxAdministrativeTaskTime maxCreateTaskCount maxEvictableIdleTimeMillis
  maxIdleTimeExcessConnections maxOpenPreparedStatements maxPoolPreparedStatementPerConnectionSize maxStatements
  maxStatementsPerConnection maxWaitThreadCount metricRegistry metricsTrackerFactory minIdle minPoolSize minimumIdle
  name notFullTimeoutRetryCount numHelperThreads numTestsPerEvictionRun onFatalErrorMaxActive phyMaxUseCount poolName
  poolPreparedStatements privilegeSpawnedThreads propagateInterruptState propertyCycle registerConnectionMBean
  registerMbeans removeAbandoned removeAbandonedOnBorrow removeAbandonedOnMaintenance removeAbandonedTimeout
  removeAbandonedTimeoutMillis resetStatEnable rollbackOnReturn scheduledExecutor sharePreparedStatements
  softMinEvictableIdle softMinEvictableIdleTimeMillis statLogger statLoggerClassName statSqlMaxSize
  statementCacheNumDeferredCloseThreads suspectTimeout testConnectionOnCheckin testOnConnect testOnCreate testOnReturn
  testWhileIdle threadFactory timeBetweenConnectErrorMillis timeBetweenEvictionRunsMillis timeBetweenLogStatsMillis
  transactionThresholdMillis unreturnedConnectionTimeout useDisposableConnectionFacade useEquals
  useGlobalDataSourceStat useLocalSessionState useLock useOracleImplicitCache usePingMethod useStatementFacade
  useUnfairLock validConnectionChecker validConnectionCheckerClassName validationInterval validationQueryTimeout
  validationTimeout validatorClassName`.split(/\s+/);

/** The pools part one text at its semicolons, and Spring Boot at its commas. */
const BETWEEN_STATEMENTS = /;|,(?=\s*(?:set|select|use|call|pragma)\s)/i;

function given(settings: Settings): Partial<PoolSettings> {
  return Object.fromEntries(Object.entries(settings).filter(([, value]) => value !== undefined));
}

/** MyBatis's own POOLED. */
export function readMyBatisPool(properties: JavaProperties): Partial<PoolSettings> {
  properties.accept(['poolMaximumLocalBadConnectionTolerance']);
  // Java waits until it can take an overdue connection from its session. Here the one who waits fails instead.
  const waits = ['poolTimeToWait', 'poolMaximumCheckoutTime'].flatMap((name) => properties.duration('ms', name) ?? []);
  const pings = properties.boolean('poolPingEnabled');
  const testQuery = properties.text('poolPingQuery');
  const testAfter = properties.duration('ms', 'poolPingConnectionsNotUsedFor') ?? 0;
  return given({
    max: properties.count('poolMaximumActiveConnections') || undefined,
    maxIdle: properties.count('poolMaximumIdleConnections'),
    acquireTimeout: waits.length > 0 ? Math.max(...waits) : undefined,
    ...(pings && { testQuery: testQuery || undefined, testAfter }),
  });
}

/** HikariCP, Druid, DBCP, Tomcat's pool and c3p0. No name means different things in two of them. */
export function readOtherPool(properties: JavaProperties, isDruid: boolean): Partial<PoolSettings> {
  properties.accept(WITHOUT_MEANING);
  properties.acceptLists(['disconnectionSqlCodes', 'disconnectionIgnoreSqlCodes']);
  for (const name of ['queryTimeout', 'transactionQueryTimeout', 'defaultQueryTimeout']) {
    if (properties.duration('s', name))
      properties.warn(name, 'has no effect. Use the setting defaultStatementTimeout.');
  }
  const maxIdle = properties.count('maxIdle');
  const [idleSeconds, ageSeconds] = ['maxIdleTime', 'maxConnectionAge'].map((name) => properties.duration('s', name));
  const initialSql = properties.text('connectionInitSql', 'initSQL');
  const initialList = properties.list(BETWEEN_STATEMENTS, 'connectionInitSqls', 'initConnectionSqls');
  return given({
    max: properties.count('maximumPoolSize', 'maxActive', 'maxTotal', 'maxPoolSize') || undefined,
    // Druid takes maxIdle, and does nothing with it.
    maxIdle: isDruid ? undefined : maxIdle,
    acquireTimeout: properties.duration('ms', 'connectionTimeout', 'maxWait', 'maxWaitMillis', 'checkoutTimeout'),
    idleTimeout:
      properties.duration('ms', 'idleTimeout', 'minEvictableIdleTimeMillis', 'minEvictableIdle') ?? idleSeconds,
    maxLifetime:
      properties.duration('ms', 'maxLifetime', 'phyTimeoutMillis', 'maxConnLifetimeMillis', 'maxConn', 'maxAge') ??
      ageSeconds,
    testQuery: properties.text('connectionTestQuery', 'validationQuery', 'preferredTestQuery') || undefined,
    testAfter: properties.boolean('testOnBorrow', 'testConnectionOnCheckout') ? 0 : undefined,
    initialSql: [initialSql, ...initialList].flatMap((sql) => (sql?.trim() ? [sql] : [])),
  });
}
