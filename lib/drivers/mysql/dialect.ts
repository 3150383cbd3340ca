import { MYSQL_SYNTAX } from '../../sql/reader/syntax';
import type { Dialect } from '../connection';

export const mysqlDialect: Dialect = {
  name: 'mysql',
  syntax: MYSQL_SYNTAX,
  foldsAliases: false,
  maxParameters: 65_535,
  quoteName: (name) => `\`${name.replaceAll('`', '``')}\``,
};

export const mariadbDialect: Dialect = { ...mysqlDialect, name: 'mariadb' };
