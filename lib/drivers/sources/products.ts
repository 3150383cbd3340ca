import type { Dialect, TransactionMode } from '../connection';
import type { Driver } from '../driver';
import { mariadbDialect, mariadbDriver, mysqlDialect, mysqlDriver } from '../mysql';
import { postgresqlDialect, postgresqlDriver } from '../postgresql';
import { sqliteDialect, sqliteDriver } from '../sqlite';

export interface Product {
  /** As JDBC's `getDatabaseProductName` gives it. */
  readonly name: string;
  readonly driver: Driver;
  readonly dialect: Dialect;
  /** The statements that give a connection this mode for good, outside transactions too. */
  readonly sessionSql: (mode: TransactionMode) => string[];
}

const sessionSqlOf =
  (start: string): Product['sessionSql'] =>
  ({ isolation, readOnly }) => [
    ...(isolation ? [`${start} isolation level ${isolation.replace('_', ' ').toLowerCase()}`] : []),
    ...(readOnly ? [`${start} read only`] : []),
  ];

const SESSION_SQL = {
  postgresql: sessionSqlOf('set session characteristics as transaction'),
  mysql: sessionSqlOf('set session transaction'),
  sqlite: ({ readOnly }: TransactionMode) => (readOnly ? ['pragma query_only = on'] : []),
};

export const PRODUCTS: Readonly<Record<Dialect['name'], Product>> = {
  postgresql: {
    name: 'PostgreSQL',
    driver: postgresqlDriver,
    dialect: postgresqlDialect,
    sessionSql: SESSION_SQL.postgresql,
  },
  mysql: { name: 'MySQL', driver: mysqlDriver, dialect: mysqlDialect, sessionSql: SESSION_SQL.mysql },
  mariadb: { name: 'MariaDB', driver: mariadbDriver, dialect: mariadbDialect, sessionSql: SESSION_SQL.mysql },
  sqlite: { name: 'SQLite', driver: sqliteDriver, dialect: sqliteDialect, sessionSql: SESSION_SQL.sqlite },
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
