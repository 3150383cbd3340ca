// `batisjs/plus`: MyBatis-Plus's entities, mappers, wrappers and plugins. Importing it gives the `plus` option its meaning.
import { plusAddOn } from './addons/plus/extension';
import { installAddOn } from './runtime/config/add-on';

installAddOn(plusAddOn);

export type { DbConfig, Fill, FillContext, PlusOptions } from './runtime/config/plus-options';
export { BaseMapper } from './addons/plus/mappers/base-mapper';
export type { BatchSession } from './addons/plus/mappers/batch';
export {
  ChainWrappers,
  LambdaQueryChainWrapper,
  LambdaUpdateChainWrapper,
  QueryChainWrapper,
  UpdateChainWrapper,
} from './addons/plus/mappers/chains';
export { EntityMapper, type Id, type Some } from './addons/plus/mappers/entity-mapper';
export { Service } from './addons/plus/mappers/service';
export { OrderItem, Page } from './addons/plus/page';
export { InterceptorIgnore, withInterceptorIgnore } from './addons/plus/plugins/interceptor-ignore';
export type { IgnoreStrategy } from './addons/plus/plus-statement';
export { optimisticLocker, type OptimisticLockerOptions } from './addons/plus/plugins/optimistic-locker';
export { pagination, type PaginationOptions } from './addons/plus/plugins/pagination';
export { blockAttack } from './addons/plus/rewriting/block-attack';
export {
  dataPermission,
  type PermissionCondition,
  type PermissionRule,
  type PermissionTable,
} from './addons/plus/rewriting/data-permission';
export { dynamicTableName, type TableNamer } from './addons/plus/rewriting/dynamic-table-name';
export type { TenantId } from './addons/plus/rewriting/tenant-id';
export { tenantLine, type TenantLineOptions } from './addons/plus/rewriting/tenant-line';
export { AbstractWrapper } from './addons/plus/wrappers/abstract-wrapper';
export type { ColumnOf, ValueOf } from './addons/plus/wrappers/comparisons';
export { LambdaQueryWrapper, QueryWrapper, type FieldInfo } from './addons/plus/wrappers/query-wrappers';
export { rawSql, type RawSql } from './addons/plus/wrappers/raw-sql';
export { LambdaUpdateWrapper, UpdateWrapper } from './addons/plus/wrappers/update-wrappers';
export { Wrapper } from './addons/plus/wrappers/wrapper';
export { Wrappers } from './addons/plus/wrappers/wrappers';
export type { FieldFill, FieldStrategy, IdType, Table, TableField, TableId } from './jvm/types/table';
