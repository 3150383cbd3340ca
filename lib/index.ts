/// <reference lib="esnext.disposable" preserve="true" />
export * from './mapping/annotations';
export type { Cache, CacheContext, CacheFactory } from './runtime/cache/cache';
export type { FactoryOptions, Logger, MapperSource } from './runtime/config/options';
export type { Condition } from './runtime/config/sources/spring/condition';
export type { DbConfig, Fill, FillContext, PlusOptions } from './runtime/config/plus-options';
export type { Isolation, PoolStatistics } from './drivers/connection';
export type { ApplicationPool, ConnectionOptions, DataSourceOption, PoolOptions, TlsOptions } from './drivers/options';
export {
  BatisError,
  ConfigurationError,
  type BatchPosition,
  type ErrorCode,
  type Problem,
  type SourceLocation,
} from './base/errors';
export * from './base/errors/call-errors';
export * from './base/errors/database-errors';
export * from './mapping/by-example';
export type { ProviderContext } from './mapping/mapper/definitions';
export type { LanguageDriver } from './mapping/mapper/language-driver';
export { paginate, type Page, type PageRequest } from './runtime/plugins/paging/page-request';
export type { PagingOptions } from './runtime/plugins/paging/options';
export { paging } from './runtime/plugins/paging/paging';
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
} from './runtime/plugins/plugin';
export type { ObjectFactory, ObjectRequest } from './mapping/results/mapping-environment';
export { loadLazy } from './mapping/results/load-lazy';
export { RowBounds } from './runtime/session/call-options';
export { createSqlSessionFactory } from './runtime/session/create-factory';
export { DataSource, type DataSourceDecorator } from './runtime/session/data-source-decorator';
export type { MapperMethod, MapperMethods, NamespaceMapper } from './runtime/session/mappers/method-plan';
export type * from './runtime/session/sql-session';
export type * from './runtime/session/sql-session-factory';
export { Transactional, type TransactionalDecorator, type TransactionalOptions } from './runtime/session/transactional';
export type { Propagation, TransactionOptions } from './runtime/session/transactions/options';
export type { ExecutorType, Settings } from './base/settings/settings';
export type { TypeHandler, TypeHandlerContext } from './mapping/types/codecs';
export type { Shape, TypeReference, TypeStandIn } from './jvm/types/java-type';
export type { FieldFill, FieldStrategy, IdType, Table, TableField, TableId } from './jvm/types/table';
export type { ParameterType } from './mapping/types/parameter';
