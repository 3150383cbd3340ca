import type { SchemaQueries } from './flavour';

const TABLES = `select schema, name, type = 'view', null, 1 from pragma_table_list
where schema = 'main' and type <> 'shadow' and substr(name, 1, 7) <> 'sqlite_'`;

// A primary key with no index of its own is the rowid. `hidden` is 1 for a virtual table's inner column, and 2 or 3
// for a computed one.
const COLUMNS = `select name, type, not "notnull", dflt_value is not null,
  pk = 1 and not exists (select 1 from pragma_index_list(?) where origin = 'pk'), hidden > 1, pk, null
from pragma_table_xinfo(?) where hidden <> 1 order by cid`;

export const sqliteFlavour: SchemaQueries = {
  tables: () => [TABLES],
  columns: (_schema, table) => [COLUMNS, table, table],
  isFile: true,
  defaultRow: 'default values',
  keyQueries: new Map([['sqlite', 'SELECT last_insert_rowid()']]),
};
