// `batisjs/plus`: MyBatis-Plus's entities, mappers, wrappers and plugins. Importing it gives the `plus` option its meaning.
import { installAddOn } from './config/add-on';
import { plusAddOn } from './plus/extension';

installAddOn(plusAddOn);

export type { DbConfig, Fill, FillContext, PlusOptions } from './config/plus-options';
export { BaseMapper } from './plus/mappers/base-mapper';
export type { BatchSession } from './plus/mappers/batch';
export {
  ChainWrappers,
  LambdaQueryChainWrapper,
  LambdaUpdateChainWrapper,
  QueryChainWrapper,
  UpdateChainWrapper,
} from './plus/mappers/chains';
export { EntityMapper, type Id, type Some } from './plus/mappers/entity-mapper';
export { Service } from './plus/mappers/service';
export { OrderItem, Page } from './plus/page';
export { InterceptorIgnore, withInterceptorIgnore } from './plus/plugins/interceptor-ignore';
export type { IgnoreStrategy } from './plus/plus-statement';
export { optimisticLocker, type OptimisticLockerOptions } from './plus/plugins/optimistic-locker';
export { pagination, type PaginationOptions } from './plus/plugins/pagination';
export { blockAttack } from './plus/rewriting/block-attack';
export {
  dataPermission,
  type PermissionCondition,
  type PermissionRule,
  type PermissionTable,
} from './plus/rewriting/data-permission';
export { dynamicTableName, type TableNamer } from './plus/rewriting/dynamic-table-name';
export type { TenantId } from './plus/rewriting/tenant-id';
export { tenantLine, type TenantLineOptions } from './plus/rewriting/tenant-line';
export { AbstractWrapper } from './plus/wrappers/abstract-wrapper';
export type { ColumnOf, ValueOf } from './plus/wrappers/comparisons';
export { LambdaQueryWrapper, QueryWrapper, type FieldInfo } from './plus/wrappers/query-wrappers';
export { rawSql, type RawSql } from './plus/wrappers/raw-sql';
export { LambdaUpdateWrapper, UpdateWrapper } from './plus/wrappers/update-wrappers';
export { Wrapper } from './plus/wrappers/wrapper';
export { Wrappers } from './plus/wrappers/wrappers';
export type { FieldFill, FieldStrategy, IdType, Table, TableField, TableId } from './types/table';
