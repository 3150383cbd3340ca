import { Problems } from '../../../lib/base/errors';
import type { Query } from '../../../lib/drivers/connection';
import type { Address, PhysicalConnection } from '../../../lib/drivers/driver';
import { mysqlDriver } from '../../../lib/drivers/mysql';
import { UrlParameters } from '../../../lib/drivers/url-parameters';
import type { TestDatabase } from '../../support/databases';
import { query } from '../harness';

export const rows = async (physical: PhysicalConnection, ...args: Parameters<typeof query>) =>
  (await physical.run(query(...args))).resultSets[0]!.rows;

export const counter = async (physical: PhysicalConnection, name: string) =>
  Number((await rows(physical, `show session status like '${name}'`))[0]![1]);

export async function streamed(physical: PhysicalConnection, select: Query) {
  const all = [];
  for await (const chunk of physical.stream(select, 2)) all.push(...chunk.rows);
  return all;
}

export function addressOf(url: string, search: string, problems = new Problems()): Address {
  const { hostname, port, pathname, username, password } = new URL(url);
  return {
    style: 'jdbc',
    hosts: [{ host: hostname, port: Number(port) || undefined }],
    database: pathname.slice(1),
    user: decodeURIComponent(username),
    password: decodeURIComponent(password),
    parameters: new UrlParameters(new URLSearchParams(search), problems),
    ssl: undefined,
    timeZone: undefined,
  };
}

/** Opens connections under a jdbc:mysql: URL with these parameters, and closes them after each test. */
export function useConnections(database: TestDatabase) {
  const opened: PhysicalConnection[] = [];
  afterEach(() => Promise.all(opened.splice(0).map((physical) => physical.close())));
  return async (search = '') => {
    opened.push(await mysqlDriver.configure(addressOf(database.url, search)).open());
    return opened.at(-1)!;
  };
}
