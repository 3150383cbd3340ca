import type { Dialect } from '../connection';
import type { Driver } from '../driver';
import { mariadbDialect, mariadbDriver, mysqlDialect, mysqlDriver } from '../mysql';
import { postgresqlDialect, postgresqlDriver } from '../postgresql';
import { sqliteDialect, sqliteDriver } from '../sqlite';

export interface Product {
  /** As JDBC's `getDatabaseProductName` gives it. */
  readonly name: string;
  readonly driver: Driver;
  readonly dialect: Dialect;
}

export const PRODUCTS: Readonly<Record<Dialect['name'], Product>> = {
  postgresql: { name: 'PostgreSQL', driver: postgresqlDriver, dialect: postgresqlDialect },
  mysql: { name: 'MySQL', driver: mysqlDriver, dialect: mysqlDialect },
  mariadb: { name: 'MariaDB', driver: mariadbDriver, dialect: mariadbDialect },
  sqlite: { name: 'SQLite', driver: sqliteDriver, dialect: sqliteDialect },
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
