/// <reference lib="esnext.disposable" preserve="true" />
export * from './annotations';
export type { Cache, CacheContext, CacheFactory } from './cache/cache';
export type { FactoryOptions, Logger, MapperSource } from './config/options';
export type { Condition } from './config/sources/spring/condition';
export type { DbConfig, Fill, FillContext, PlusOptions } from './config/plus-options';
export type { Isolation, PoolStatistics } from './drivers/connection';
export type { ApplicationPool, ConnectionOptions, DataSourceOption, PoolOptions, TlsOptions } from './drivers/options';
export {
  BatisError,
  ConfigurationError,
  type BatchPosition,
  type ErrorCode,
  type Problem,
  type SourceLocation,
} from './errors';
export * from './errors/call-errors';
export * from './errors/database-errors';
export * from './by-example';
export type { ProviderContext } from './mapper/definitions';
export type { LanguageDriver } from './mapper/language-driver';
export { paginate, type Page, type PageRequest } from './plugins/paging/page-request';
export type { PagingOptions } from './plugins/paging/options';
export { paging } from './plugins/paging/paging';
export type {
  DatabaseInfo,
  ExecuteCall,
  Plugin,
  PluginFactory,
  QueryCall,
  QueryChanges,
  RewrittenSql,
  SqlCall,
  SqlChanges,
  StatementInfo,
  UpdateCall,
} from './plugins/plugin';
export type { ObjectFactory, ObjectRequest } from './results/mapping-environment';
export { loadLazy } from './results/load-lazy';
export { RowBounds } from './session/call-options';
export { createSqlSessionFactory } from './session/create-factory';
export { DataSource, type DataSourceDecorator } from './session/data-source-decorator';
export type { MapperMethod, MapperMethods, NamespaceMapper } from './session/mappers/method-plan';
export type * from './session/sql-session';
export type * from './session/sql-session-factory';
export { Transactional, type TransactionalDecorator, type TransactionalOptions } from './session/transactional';
export type { Propagation, TransactionOptions } from './session/transactions/options';
export type { ExecutorType, Settings } from './settings/settings';
export type { TypeHandler, TypeHandlerContext } from './types/codecs';
export type { Shape, TypeReference, TypeStandIn } from './types/java-type';
export type { FieldFill, FieldStrategy, IdType, Table, TableField, TableId } from './types/table';
export type { ParameterType } from './types/parameter';
