import { mariadbDialect, mysqlDialect } from '../../sql/dialects/mysql';
import type { Dialect } from '../connection';
import type { Driver } from '../driver';
import { adoptConnection, adoptPool } from './adopt';
import { createConnector } from './connect/connector';
import { classify, explain } from './errors';

export { mariadbDialect, mysqlDialect };

const driverFor = (dialect: Dialect): Driver => ({
  configure: (address) => createConnector(address, dialect),
  adoptPool,
  adoptConnection,
  classify,
  explain,
});

export const mysqlDriver = driverFor(mysqlDialect);

/** Differs only in how it reads a JDBC URL: to MariaDB's connector, `useSSL=true` also checks the certificate. */
export const mariadbDriver = driverFor(mariadbDialect);
