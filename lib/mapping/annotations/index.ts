export { Alias, CacheNamespace, CacheNamespaceRef, decorate, defineMapper, Mapper } from './class-decorators';
export type { Provider } from './declarations';
export type { MapperClassDecorator, MapperFieldDecorator } from './field-types';
export { ConstructorArgs, ResultMap, Results, ResultType, TypeDiscriminator } from './result-decorators';
export type * from './specs';
export { SQL } from './sql-builder';
export {
  Delete,
  DeleteProvider,
  Flush,
  Insert,
  InsertProvider,
  MapKey,
  Options,
  Params,
  Returns,
  Select,
  SelectKey,
  SelectOne,
  SelectProvider,
  Update,
  UpdateProvider,
} from './statement-decorators';
