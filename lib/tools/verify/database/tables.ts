import type { Connection, Dialect } from '../../../drivers/connection';
import type { CatalogQuery } from '../../../drivers/schema/flavour';
import { naturalParameter } from '../../../mapping/types/parameter';
import { cellText } from '../../../mapping/types/read-cells';
import { notRun, Undecided, type NamedTable } from './undoable';

// Each gives a row for the table: whether it is a plain one, its engine if that has no rollback, and whether a write to
// it runs code that may reach outside the transaction.

const MYSQL = `select t.table_type = 'BASE TABLE', nullif(t.engine, 'InnoDB'), exists (
  select 1 from information_schema.triggers g
  where g.event_object_schema = coalesce(?, database()) and g.event_object_table = ?)
from information_schema.tables t where t.table_schema = coalesce(?, database()) and t.table_name = ?`;

// A write goes on to the table's partitions and children, and through the foreign keys that cascade or set a value.
const POSTGRESQL = `with recursive links (source, target) as (
  select inhparent, inhrelid from pg_catalog.pg_inherits
  union all select confrelid, conrelid from pg_catalog.pg_constraint
  where contype = 'f' and (confdeltype not in ('a', 'r') or confupdtype not in ('a', 'r'))
), reached (id) as (
  select pg_catalog.to_regclass(?)::oid union select target from links join reached on source = id
)
select bool_and(c.relkind in ('r', 'p')), null, bool_or(c.relhasrules or exists (
  select 1 from pg_catalog.pg_trigger g where g.tgrelid = c.oid and not g.tgisinternal))
from reached join pg_catalog.pg_class c on c.oid = id having count(*) > 0`;

// A trigger of SQLite's can only change other tables of the same transaction.
const SQLITE = `select type = 'table', null, 0 from pragma_table_list
where schema = coalesce(?, 'main') collate nocase and name = ? collate nocase`;

const QUERIES: Record<NonNullable<Dialect['catalog']>, (table: NamedTable) => CatalogQuery> = {
  information_schema: ({ schema = null, name }) => [MYSQL, schema, name, schema, name],
  pg_catalog: ({ sql }) => [POSTGRESQL, sql],
  pragmas: ({ schema = null, name }) => [SQLITE, schema, name],
};

/** Throws unless the catalog shows that a rollback undoes all that a statement can do through this table. */
export async function checkTable(table: NamedTable, connection: Connection, { catalog }: Dialect): Promise<void> {
  if (!catalog) throw notRun("this database's tables can't be looked up");
  const [sql, ...values] = QUERIES[catalog](table);
  const query = { sql, parameters: values.map(naturalParameter), hints: [], type: 'PREPARED' } as const;
  const rows = (await connection.execute(query)).resultSets[0]?.rows ?? [];
  if (rows.length === 0) throw new Undecided(`The database has no table ${table.sql}.`);
  for (const [isPlain, engine, runsCode] of rows) {
    if (Number(isPlain) !== 1) throw notRun(`${table.sql} is a view, or another thing than a plain table`);
    if (!table.isTarget) continue;
    if (engine !== null) throw notRun(`${table.sql} is a ${cellText(engine)} table`);
    if (Number(runsCode) !== 0) throw notRun(`a write to ${table.sql} may run a trigger or a rule`);
  }
}
