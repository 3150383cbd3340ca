import { setTimeout as delay } from 'node:timers/promises';
import { Problems } from '../../lib/base/errors';
import type { DataSource, Query, SqlValue } from '../../lib/drivers/connection';
import { createDataSource } from '../../lib/drivers/data-source';
import type { DataSourceOption } from '../../lib/drivers/options';
import type { TimeZone } from '../../lib/jvm/time/time-zone';
import { naturalParameter } from '../../lib/mapping/types/parameter';
import { naturalReader } from '../../lib/mapping/types/read-cells';
import { inUnits, type InUnit as Connection, type TestSource } from './in-unit';

export type { Connection };

export const query = (sql: string, values: SqlValue[] = [], more: Partial<Query> = {}): Query => ({
  sql,
  parameters: values.map(naturalParameter),
  hints: [],
  type: 'PREPARED',
  ...more,
});

export async function rowsOf(connection: Connection, sql: string, ...values: SqlValue[]) {
  return (await connection.execute(query(sql, values))).resultSets[0]?.rows.map((cells) => [...cells]) ?? [];
}

export const cellOf = async (connection: Connection, sql: string, ...values: SqlValue[]) =>
  (await rowsOf(connection, sql, ...values))[0]?.[0];

/** The first row, as a mapper with no declared types would get it. */
export async function valuesOf(connection: Connection, timeZone: TimeZone, sql: string, ...values: SqlValue[]) {
  const { columns, rows } = (await connection.execute(query(sql, values))).resultSets[0]!;
  return rows[0]!.map((cell, at) => {
    const read = naturalReader(columns[at]!, { timeZone, bigIntegers: 'auto' });
    return cell === null || !read ? cell : read(cell);
  });
}

export async function failureOf(work: unknown): Promise<Error & { code: string; cause?: any }> {
  return Promise.resolve(work).then(
    () => Promise.reject(new Error('It was expected to fail.')),
    (error) => error,
  );
}

export async function until(condition: () => unknown) {
  while (!(await condition())) await delay(5);
}

/** Data sources and connections that are let go after each test. */
export function useSources() {
  const sources: DataSource[] = [];
  const connections: Connection[] = [];
  afterEach(async () => {
    for (const connection of connections.splice(0)) void connection.release();
    for (const source of sources.splice(0)) await source.close();
  });
  const keep = (source: DataSource) => (sources.push(source), inUnits(source));
  const open = (option: DataSourceOption) => {
    const problems = new Problems();
    const source = createDataSource(option, problems);
    problems.throwIfAny();
    return keep(source);
  };
  const connect = async (from: TestSource | string) => {
    const connection = await (typeof from === 'string' ? open(from) : from).acquire();
    connections.push(connection);
    return connection;
  };
  return { open, keep, connect };
}
