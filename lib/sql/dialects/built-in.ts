import type { Dialect } from './dialect';
import { mariadbDialect, mysqlDialect } from './mysql';
import { postgresqlDialect } from './postgresql';
import { sqliteDialect } from './sqlite';

export type BuiltInName = 'mysql' | 'mariadb' | 'postgresql' | 'sqlite';

/** The databases that batisjs has drivers for. */
export const BUILT_IN_DIALECTS: Readonly<Record<BuiltInName, Dialect>> = {
  postgresql: postgresqlDialect,
  mysql: mysqlDialect,
  mariadb: mariadbDialect,
  sqlite: sqliteDialect,
};

export const isBuiltIn = (name: string | undefined): name is BuiltInName =>
  name !== undefined && Object.hasOwn(BUILT_IN_DIALECTS, name);
