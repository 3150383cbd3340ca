import type { SchemaQueries } from './flavour';

// A partition is reached through its parent.
const TABLES = `select n.nspname, c.relname, c.relkind in ('v', 'm'), pg_catalog.obj_description(c.oid, 'pg_class'),
  pg_catalog.pg_table_is_visible(c.oid)
from pg_catalog.pg_class c join pg_catalog.pg_namespace n on n.oid = c.relnamespace
where c.relkind in ('r', 'p', 'f', 'v', 'm') and not c.relispartition
  and n.nspname <> 'information_schema' and n.nspname !~ '^pg_'`;

// Past indnkeyatts, an index's columns are only INCLUDEd.
const COLUMNS = `select a.attname, pg_catalog.format_type(a.atttypid, a.atttypmod), not (a.attnotnull or t.typnotnull),
  a.atthasdef or a.attidentity <> '' or t.typdefault is not null,
  a.attidentity <> '' or pg_catalog.pg_get_expr(d.adbin, d.adrelid) like 'nextval(%',
  a.attidentity = 'a' or a.attgenerated <> '',
  (select k.place from pg_catalog.pg_index i, pg_catalog.unnest(i.indkey) with ordinality k (attnum, place)
   where i.indrelid = c.oid and i.indisprimary and k.attnum = a.attnum and k.place <= i.indnkeyatts),
  pg_catalog.col_description(c.oid, a.attnum)
from pg_catalog.pg_class c
join pg_catalog.pg_namespace n on n.oid = c.relnamespace
join pg_catalog.pg_attribute a on a.attrelid = c.oid and a.attnum > 0 and not a.attisdropped
join pg_catalog.pg_type t on t.oid = a.atttypid
left join pg_catalog.pg_attrdef d on d.adrelid = c.oid and d.adnum = a.attnum
where n.nspname = ? and c.relname = ? order by a.attnum`;

export const postgresqlFlavour: SchemaQueries = {
  tables: (schemaLike) =>
    schemaLike === undefined
      ? [`${TABLES} and pg_catalog.pg_table_is_visible(c.oid)`]
      : [`${TABLES} and n.nspname ilike ?`, schemaLike],
  columns: (schema, table) => [COLUMNS, schema, table],
  defaultRow: 'default values',
};
