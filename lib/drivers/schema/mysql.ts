import type { SchemaQueries } from './flavour';

const TABLES = `select table_schema, table_name, table_type like '%VIEW', if(table_type like '%VIEW', '', table_comment),
  table_schema <=> database() from information_schema.tables where table_type not in ('SEQUENCE', 'TEMPORARY')`;

// DEFAULT_GENERATED in `extra` is only a default that is an expression.
const COLUMNS = `select c.column_name, c.column_type, c.is_nullable = 'YES', c.column_default is not null,
  c.extra like '%auto_increment%', c.extra regexp '(VIRTUAL|STORED|PERSISTENT) GENERATED', k.seq_in_index, c.column_comment
from information_schema.columns c left join (
  select column_name, seq_in_index from information_schema.statistics
  where table_schema = ? and table_name = ? and index_name = 'PRIMARY'
) k on cast(k.column_name as binary) = cast(c.column_name as binary)
where c.table_schema = ? and c.table_name = ? order by c.ordinal_position`;

export const mysqlFlavour: SchemaQueries = {
  tables: (schemaLike) =>
    schemaLike === undefined
      ? [`${TABLES} and table_schema = database()`]
      : [`${TABLES} and lower(table_schema) like lower(?)`, schemaLike],
  columns: (schema, table) => [COLUMNS, schema, table, schema, table],
  schemasAreCatalogs: true,
  defaultRow: '() values ()',
  deletesByAlias: true,
  keyQueries: new Map([['mysql', 'SELECT LAST_INSERT_ID()']]),
  jdbcTypes: new Map([['tinytext', 'VARCHAR']]),
};
