import type { Query } from '../../../lib/drivers/connection';
import type { Address, Link } from '../../../lib/drivers/driver';
import { mysqlDriver } from '../../../lib/drivers/mysql';
import { UrlParameters } from '../../../lib/drivers/url-parameters';
import { Problems } from '../../../lib/errors';
import type { TestDatabase } from '../../support/databases';
import { query } from '../harness';

export const rows = async (link: Link, ...args: Parameters<typeof query>) =>
  (await link.run(query(...args))).resultSets[0]!.rows;

export const counter = async (link: Link, name: string) =>
  Number((await rows(link, `show session status like '${name}'`))[0]![1]);

export async function streamed(link: Link, select: Query) {
  const all = [];
  for await (const chunk of link.stream(select, 2)) all.push(...chunk.rows);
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

/** Opens links under a jdbc:mysql: URL with these parameters, and closes them after each test. */
export function useLinks(database: TestDatabase) {
  const links: Link[] = [];
  afterEach(() => Promise.all(links.splice(0).map((link) => link.close())));
  return async (search = '') => {
    links.push(await mysqlDriver.configure(addressOf(database.url, search)).open());
    return links.at(-1)!;
  };
}
