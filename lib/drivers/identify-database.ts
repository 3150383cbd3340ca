import { randomUUID } from 'node:crypto';
import { cellText } from '../mapping/types/read-cells';
import type { Connection, DataSource } from './connection';

/** What tells a data source's rows from those of another with the same address. Empty where nothing does. */
export async function identifyDatabase(
  source: DataSource,
  connection: Connection,
  signal: AbortSignal | undefined,
): Promise<string> {
  const sql = source.dialect?.identityQuery;
  if (sql === undefined) return randomUUID();
  const { resultSets } = await connection.execute({ sql, parameters: [], hints: [], type: 'STATEMENT', signal });
  const [database = '', rest = ''] = resultSets[0]?.rows[0]?.map(cellText) ?? [];
  if (rest === 'memory') return randomUUID();
  const parts = [database === source.address.database ? '' : database, rest, ...source.sessionSetup];
  return parts.some((part) => part !== '') ? JSON.stringify(parts) : '';
}
