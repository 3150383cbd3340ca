import { BUILT_IN_DIALECTS, type BuiltInName } from '../../sql/dialects/built-in';
import type { Dialect } from '../connection';
import type { Driver } from '../driver';
import { mariadbDriver, mysqlDriver } from '../mysql';
import { postgresqlDriver } from '../postgresql';
import { sqliteDriver } from '../sqlite';

export interface Product {
  readonly driver: Driver;
  readonly dialect: Dialect;
}

export const PRODUCTS: Readonly<Record<BuiltInName, Product>> = {
  postgresql: { driver: postgresqlDriver, dialect: BUILT_IN_DIALECTS.postgresql },
  mysql: { driver: mysqlDriver, dialect: BUILT_IN_DIALECTS.mysql },
  mariadb: { driver: mariadbDriver, dialect: BUILT_IN_DIALECTS.mariadb },
  sqlite: { driver: sqliteDriver, dialect: BUILT_IN_DIALECTS.sqlite },
};

/** MySQL and MariaDB take each other's URLs and connections. */
export function areAlike(a: Dialect['name'], b: Dialect['name']): boolean {
  return a.replace('mariadb', 'mysql') === b.replace('mariadb', 'mysql');
}

/** Asks each driver whether one of the application's objects is from its package. */
export function adopt<T>(ask: (driver: Driver) => T | undefined): { product: Product; adopted: T } | undefined {
  for (const product of [PRODUCTS.postgresql, PRODUCTS.mysql, PRODUCTS.sqlite]) {
    const adopted = ask(product.driver);
    if (adopted) return { product, adopted };
  }
  return undefined;
}
