import { execFileSync } from 'node:child_process';
import { mkdirSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { pathToFileURL } from 'node:url';
import type { FactoryOptions } from '../../../lib';
import { describeOnAll } from '../../support/databases';
import { failure, folderWith, load, mapper } from '../../support/factories';

const file = (body: string, namespace = 't') => mapper(body, namespace).xml;
const SELECT = file('<select id="s" resultType="string">select \'${a} ${_databaseId}\'</select>');
const MAPPERS = '<mappers><mapper resource="m.xml"/></mappers>';
const environment = (dataSource: string, manager = 'JDBC') =>
  `<environments default="e"><environment id="e"><transactionManager type="${manager}"/>${dataSource}</environment></environments>`;
const pooled = (url: string) => `<dataSource type="POOLED"><property name="url" value="${url}"/></dataSource>`;

function loadConfig(body: string, files: Record<string, string> = {}, options: FactoryOptions = {}) {
  const folder = folderWith({ 'config.xml': `<configuration>${body}</configuration>`, 'm.xml': SELECT, ...files });
  return load({ config: join(folder, 'config.xml'), ...options });
}

test('the option wins over the properties file, and that over inline properties', async () => {
  const body = `<properties resource="p.properties"><property name="a" value="inline"/></properties>${MAPPERS}`;
  const valueOf = async (text: string, properties = {}) =>
    (await loadConfig(body, { 'p.properties': text }, { properties })).factory.render('s').sql;
  expect([await valueOf(''), await valueOf('a=file'), await valueOf('a=file', { a: 1 })]).toEqual([
    "select 'inline '",
    "select 'file '",
    "select '1 '",
  ]);
});

test('an environment variable fills the config file as a last resort, and never a mapper', async () => {
  Object.assign(process.env, { BATIS_TEST_URL: 'jdbc:sqlite::memory:', a: 'leaked' });
  try {
    const { session } = await loadConfig(environment(pooled('${BATIS_TEST_URL}')) + MAPPERS);
    expect(await session.selectOne('s', { a: 'own' })).toBe('own ');
  } finally {
    delete process.env.BATIS_TEST_URL;
    delete process.env.a;
  }
});

test('mappers come by resource, file URL, class and package', async () => {
  const far = join(folderWith({ 'far.xml': file('<update id="s">x</update>', 'far') }), 'far.xml');
  const files = {
    'a/One.xml': file('<update id="s">x</update>', 'a.One'),
    'b/c/Two.xml': file('<update id="s">x</update>', 'b.c.Two'),
  };
  const list = `<mapper resource="m.xml"/><mapper url="${pathToFileURL(far)}"/><mapper class="a.One"/><mapper class="a.Annotated"/><package name="b"/>`;
  const { factory, warnings } = await loadConfig(`<mappers>${list}</mappers>`, files);
  for (const namespace of ['far', 'a.One', 'b.c.Two']) expect(factory.render(`${namespace}.s`).sql).toBe('x');
  expect(() => factory.render('s')).toThrow('is the id of 4 statements');
  expect(warnings).toEqual([expect.stringContaining("@Mapper('a.Annotated')")]);
});

test('JNDI takes a stand-in, and DB_VENDOR names the database', async () => {
  const jndi = '<dataSource type="JNDI"><property name="data_source" value="java:comp/env/jdbc/shop"/></dataSource>';
  const body = `${environment(jndi)}<databaseIdProvider type="DB_VENDOR"><property name="SQLite" value="lite"/></databaseIdProvider>${MAPPERS}`;
  const { session } = await loadConfig(body, {}, { dataSources: { 'jdbc/shop': 'sqlite::memory:' } });
  expect(await session.selectOne('s', { a: 'on' })).toBe('on lite');
  await expect(loadConfig(body)).rejects.toThrow('"dataSources"');
});

test('every problem is in one error, each with its place', async () => {
  const broken = file(
    '\n<update id="a">x</update>\n<update id="a">y</update>\n<select id="b" resultMap="none"><include refid="gone"/></select>',
  );
  const error = await failure(
    loadConfig(`<settings>\n<setting name="cacheEnabld" value="true"/></settings>${MAPPERS}`, { 'm.xml': broken }),
  );
  expect(error.problems.map(({ rule, location }: any) => `${rule} ${location.line}`).sort()).toEqual([
    'duplicate-id 3',
    'unknown-setting 2',
    'unresolved-include 4',
    'unresolved-result-map 4',
  ]);
  expect(error.message).toContain('Did you mean "cacheEnabled"?');
});

test('Java code with no stand-in is a warning', async () => {
  const { warnings } = await loadConfig(
    '<typeHandlers><typeHandler handler="a.JsonHandler" javaType="a.Json"/></typeHandlers><objectFactory type="a.Factory"/>',
  );
  expect(warnings).toEqual([expect.stringContaining('a.JsonHandler'), expect.stringContaining('a.Factory')]);
});

test.each([
  [{ datasource: 'x' }, 'Did you mean "dataSource"?'],
  [{ mappers: 'a.xml' }, 'takes an array'],
  [{ settings: { bigIntegers: 'big' } }, 'one of auto, bigint, string'],
  [{ mappers: ['nowhere/*.xml'] }, 'nowhere'],
])('the options %j are refused', async (options, message) => {
  await expect(load(options as FactoryOptions)).rejects.toThrow(message);
});

describeOnAll('a config file', (database) => {
  test('under MANAGED, a session begins no transaction, and factory.transaction does', async () => {
    await database.run('create table t (n int)');
    const { factory } = await loadConfig(environment(pooled(database.url), 'MANAGED') + MAPPERS, {
      'm.xml': file('<insert id="s">insert into t values (#{n})</insert>'),
    });
    await using session = factory.openSession();
    await session.insert('s', 1);
    await session.rollback();
    await failure(factory.transaction((joined) => joined.insert('s', 2).then(() => Promise.reject(new Error()))));
    expect(await database.run('select n from t')).toEqual([{ n: 1 }]);
  });

  test('the sample application runs', () => {
    const env = { ...process.env, MYSQL_URL: database.url, POSTGRES_URL: database.url };
    const output = execFileSync(process.execPath, ['examples/shop.mjs', database.name], {
      cwd: join(__dirname, '../../..'),
      env,
    }).toString();
    expect(output).toContain("{ product: 'Green tea', quantity: 2 }");
  });
});

test('watch swaps in a changed mapper and clears its cache, and keeps the last good one', async () => {
  const version = (result: string) =>
    file(
      `<cache/><resultMap id="m" type="A"><result property="${result}" column="a"/></resultMap><select id="s" resultMap="m">select 1 as a</select>`,
    );
  const path = join(folderWith({ 'm.xml': version('old') }), 'm.xml');
  const { factory, session, warnings } = await load({ dataSource: 'sqlite::memory:', mappers: [path], watch: true });
  await using open = factory.openSession();
  expect([await session.selectOne('s'), await open.selectOne('s')]).toEqual([{ old: 1 }, { old: 1 }]);

  writeFileSync(`${path}.tmp`, version('fresh'));
  renameSync(`${path}.tmp`, path);
  while ('old' in (await session.selectOne('s'))!) await sleep(20);
  expect(await open.selectOne('s')).toEqual({ fresh: 1 });

  writeFileSync(path, '<mapper namespace="t"><select');
  while (warnings.length === 0) await sleep(20);
  expect(warnings[0]).toMatch(/last good version.*m\.xml:1/);
  expect(await session.selectOne('s')).toEqual({ fresh: 1 });
});

test('watch goes on after the folder was removed and made again', async () => {
  const version = (n: number) => file(`<select id="s" resultType="int">select ${n}</select>`);
  const folder = join(folderWith({ 'mappers/m.xml': version(1) }), 'mappers');
  const path = join(folder, 'm.xml');
  const { session, warnings } = await load({ dataSource: 'sqlite::memory:', mappers: [path], watch: true });
  rmSync(folder, { recursive: true });
  while (warnings.length === 0) await sleep(20);
  mkdirSync(folder);
  for (const n of [2, 3]) {
    writeFileSync(path, version(n));
    while ((await session.selectOne<number>('s')) !== n) await sleep(20);
  }
  expect(warnings).toEqual([expect.stringContaining('last good version')]);
});
