import mysql from 'mysql2/promise';
import { readSettings } from '../../../lib/drivers/mysql/connect/settings';
import { UrlParameters } from '../../../lib/drivers/url-parameters';
import { describeOn } from '../../support/databases';
import { connect } from '../../support/factories';

const NAMES = 'select @@character_set_client a, @@character_set_results b, @@collation_connection c';

describeOn(['mysql'], "a connection's collation", (database) => {
  const usual = async () => (await database.run('set names utf8mb4', NAMES))[0];

  test("is the server's own default for utf8mb4, or the URL's", async () => {
    const namesUnder = async (search: string) => {
      const body = `<select id="names" resultType="map">${NAMES}</select>`;
      return (await connect(database, body, { dataSource: database.url + search })).session.selectOne('names');
    };
    expect(await namesUnder('')).toEqual(await usual());
    expect(await namesUnder('?connectionCollation=utf8mb4_bin')).toMatchObject({ c: 'utf8mb4_bin' });
  });

  // init_connect is a setting of the whole server, so the test runs its statement itself.
  test.each([
    ['utf8mb4 collate utf8mb4_unicode_ci', 'utf8mb4_unicode_ci'],
    ['latin1', undefined],
    ['utf8mb3', undefined],
  ])('after an init_connect that sets names %s', async (names, kept) => {
    const parameters = new UrlParameters([], { error: jest.fn(), warn: jest.fn() } as any);
    const { setup } = readSettings({ hosts: [], parameters } as any, 'mysql');
    const client = await mysql.createConnection(database.url);
    try {
      for (const sql of [`set names ${names}`, ...setup]) await client.query(sql);
      expect((await client.query(NAMES))[0]).toEqual([{ ...(await usual()), ...(kept && { c: kept }) }]);
    } finally {
      await client.end();
    }
  });
});
