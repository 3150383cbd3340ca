import { POSTGRESQL_SYNTAX } from '../../sql/reader/syntax';
import type { Dialect } from '../connection';

export const postgresqlDialect: Dialect = {
  name: 'postgresql',
  syntax: POSTGRESQL_SYNTAX,
  foldsAliases: true,
  maxParameters: 65_535,
  explain: 'explain',
  quoteName: (name) => `"${name.replaceAll('"', '""')}"`,
};
