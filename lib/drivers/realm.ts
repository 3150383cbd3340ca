import { randomUUID } from 'node:crypto';
import { cellText } from '../types/read-cells';
import type { Connection, DataSource, Dialect } from './connection';

/** Each gives the database, and what else decides which rows a name leads to. That is empty in the usual case. */
const QUESTIONS: Readonly<Record<Dialect['name'], string>> = {
  mysql: "select coalesce(database(), ''), ''",
  mariadb: "select coalesce(database(), ''), ''",
  postgresql: `select current_database()::text,
    case when current_schemas(false) = '{public}' then '' else current_schemas(false)::text end ||
    case when exists (select from pg_class where relrowsecurity) then ' as ' || current_user else '' end`,
  sqlite:
    "select '', case when file = '' or file like '%batisjs-memory-%' then 'memory' else '' end from pragma_database_list where seq = 0",
};

/** What tells a data source's rows from those of another with the same address. Empty where nothing does. */
export async function realmOf(
  source: DataSource,
  connection: Connection,
  signal: AbortSignal | undefined,
): Promise<string> {
  const sql = QUESTIONS[source.dialect!.name];
  const { resultSets } = await connection.execute({ sql, parameters: [], hints: [], type: 'STATEMENT', signal });
  const [database = '', rest = ''] = resultSets[0]?.rows[0]?.map(cellText) ?? [];
  if (rest === 'memory') return randomUUID();
  const parts = [database === source.address.database ? '' : database, rest, ...source.sessionSetup];
  return parts.some((part) => part !== '') ? JSON.stringify(parts) : '';
}
