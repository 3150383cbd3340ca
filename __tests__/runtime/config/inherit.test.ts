import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { createSqlSessionFactory } from '../../../lib';
import { Problems } from '../../../lib/base/errors';
import { Configuration } from '../../../lib/runtime/config/configuration';
import { writeFolder } from '../../support/folders';

const folder = writeFolder({
  'application.properties': `spring.datasource.url=jdbc:mysql://\${DB_HOST_THAT_IS_NOT_SET}/shop?serverTimezone=GMT%2B8&allowMultiQueries=true&useSSL=false
spring.datasource.username=java
spring.datasource.password=\${DB_PASSWORD_THAT_IS_NOT_SET}
spring.datasource.hikari.maximum-pool-size=1`,
});
const config = join(folder, 'application.properties');
afterAll(() => rmSync(folder, { recursive: true, force: true }));

async function zoneUnder(dataSource: object) {
  const problems = new Problems();
  const configuration = new Configuration({ config, dataSource }, problems);
  await configuration.dataSource!.close();
  expect([...problems.errors, ...problems.warnings]).toEqual([]);
  return configuration.dataSource!.timeZone;
}

test("a data source that inherits keeps the file's time zone, unless it names one or is of another kind", async () => {
  const [url, inherit] = ['mysql://127.0.0.1:1/shop', true];
  const local = await zoneUnder({ url });
  expect((await zoneUnder({ url, inherit })).name).toBe('GMT+8');
  expect((await zoneUnder({ url: `${url}?timezone=UTC`, inherit })).name).toBe('UTC');
  expect((await zoneUnder({ url, timeZone: 'Asia/Seoul', inherit })).name).toBe('Asia/Seoul');
  expect(await zoneUnder({ url: 'postgres://127.0.0.1:1/shop', inherit })).toBe(local);
});

(process.env.MYSQL_URL ? test : test.skip)(
  "it keeps allowMultiQueries and the pool, and not the file's login",
  async () => {
    const xml = `<mapper namespace="m"><update id="two">do 1; do 2</update>
    <select id="id" resultType="long">select connection_id()</select>
    <select id="at" resultType="string">select cast(#{at} as char)</select></mapper>`;
    const dataSource = { url: process.env.MYSQL_URL, inherit: true };
    await using factory = await createSqlSessionFactory({ config, dataSource, mappers: [{ xml }] });
    expect(await factory.session.update('m.two')).toBe(0);
    expect(await factory.session.selectOne('m.at', new Date(0))).toMatch(/^1970-01-01 08:00:00/);
    const connectionId = () => factory.transaction(() => factory.session.selectOne('m.id'));
    expect(new Set(await Promise.all([connectionId(), connectionId(), connectionId()])).size).toBe(1);
  },
);
