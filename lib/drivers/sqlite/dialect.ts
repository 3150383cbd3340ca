import { SQLITE_SYNTAX } from '../../sql/reader/syntax';
import type { Dialect } from '../connection';

export const sqliteDialect: Dialect = {
  name: 'sqlite',
  syntax: SQLITE_SYNTAX,
  foldsAliases: false,
  maxParameters: 32_766,
  explain: 'explain query plan',
  quoteName: (name) => `"${name.replaceAll('"', '""')}"`,
};
