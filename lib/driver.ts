export type {
  Driver,
  DriverColumn,
  DriverColumnType,
  DriverConnection,
  DriverCount,
  DriverFeatures,
  DriverParameter,
  DriverResult,
  DriverRows,
  DriverSourceOptions,
  DriverStatement,
} from './drivers/custom/contract';
export type { TransactionMode } from './drivers/connection';
export { dialects, driverSource } from './drivers/custom/source';
export type { ErrorKind } from './drivers/driver';
export type { DriverSource } from './drivers/options';
export type { BuiltInDialect, DialectDescription } from './sql/dialects/description';
