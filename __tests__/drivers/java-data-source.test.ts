import { inspect } from 'node:util';
import { formatProblem, Problems } from '../../lib/base/errors';
import { createJavaDataSource } from '../../lib/drivers/data-source';
import { readMyBatisPool, readOtherPool } from '../../lib/drivers/sources/java-pools';
import { JavaProperties } from '../../lib/drivers/sources/java-properties';
import { ProblemReporter } from '../../lib/drivers/sources/report';
import { describeOnServers } from '../support/databases';
import { cellOf, useSources } from './harness';

const DRUID = 'com.alibaba.druid.pool.DruidDataSource';
const url = 'jdbc:postgresql://db/shop';

function load(type: string, properties: Record<string, string>) {
  const problems = new Problems();
  const location = { file: 'config.xml', line: 7, column: 3 };
  const source = createJavaDataSource({ type, properties: new Map(Object.entries(properties)), location }, problems);
  return { source, errors: problems.errors.map(formatProblem), warnings: problems.warnings.map(formatProblem) };
}

const propertiesOf = (given: Record<string, string>) =>
  new JavaProperties(new Map(Object.entries(given)), new ProblemReporter(new Problems()));

test("POOLED's properties become the pool's settings", () => {
  const properties = propertiesOf({
    poolMaximumActiveConnections: '20',
    poolMaximumIdleConnections: '0',
    poolTimeToWait: '500',
    poolMaximumCheckoutTime: '900',
    poolPingEnabled: 'true',
    poolPingQuery: 'select 2',
    poolPingConnectionsNotUsedFor: '60',
  });
  expect(readMyBatisPool(properties)).toEqual({
    max: 20,
    maxIdle: 0,
    acquireTimeout: 900,
    testQuery: 'select 2',
    testAfter: 60,
  });
});

test.each([
  [
    { maximumPoolSize: '5', idleTimeout: '2m', maxLifetime: '0' },
    { max: 5, idleTimeout: 120_000, maxLifetime: 0 },
  ],
  [
    { 'druid.maxActive': '8', maxWait: '-1', testOnBorrow: 'true' },
    { max: 8, acquireTimeout: 0, testAfter: 0 },
  ],
  [
    { maxTotal: '-1', connectionInitSqls: 'set a; set b;' },
    { max: Infinity, initialSql: ['set a', ' set b'] },
  ],
  [
    { maxPoolSize: '3', maxIdleTime: '60', checkoutTimeout: '10' },
    { max: 3, idleTimeout: 60_000, acquireTimeout: 10 },
  ],
])("another pool's properties %j become the pool's settings", (given, settings) => {
  expect(readOtherPool(propertiesOf(given), false)).toEqual({ initialSql: [], ...settings });
});

test('a usual Druid data source loads without a word, and shows no password', () => {
  const loaded = load(DRUID, {
    driverClassName: 'org.postgresql.Driver',
    url,
    username: 'shop',
    password: 'hunter2',
    initialSize: '5',
    minIdle: '10',
    maxActive: '20',
    connectTimeout: '30000',
    socketTimeout: '60000',
    timeBetweenEvictionRunsMillis: '60000',
    validationQuery: 'SELECT 1',
    testWhileIdle: 'true',
    filters: 'stat,wall',
    connectionProperties: 'druid.stat.mergeSql=true;TimeZone=Asia/Seoul',
    defaultTransactionIsolation: '8',
  });
  expect(loaded).toMatchObject({
    source: { productName: 'PostgreSQL', defaults: { isolation: 'SERIALIZABLE' }, timeZone: { name: 'Asia/Seoul' } },
    errors: [],
    warnings: [],
  });
  expect(inspect(loaded, { depth: null, showHidden: true })).not.toContain('hunter2');
});

test.each([
  ['POOLED', {}, /has no "url"/],
  ['POOLED', { url, poolMaximumActiveConnection: '1' }, /Did you mean "poolMaximumActiveConnections"/],
  ['UNPOOLED', { url, poolTimeToWait: '1' }, /"poolTimeToWait" is not known/],
  ['POOLED', { url, poolTimeToWait: 'long' }, /must be a whole number/],
  ['POOLED', { url, defaultTransactionIsolationLevel: '3' }, /1, 2, 4, 8/],
  ['POOLED', { url, 'driver.sslmode': 'strong' }, /"sslmode" must be one of/],
  [DRUID, { url, sslmode: 'require' }, /starts with "driver."/],
  [DRUID, { url, connectionProperties: 'config.decrypt=true' }, /encrypted passwords/],
])('%s with %j fails the load, at its place', (type, properties, message) => {
  const { errors } = load(type, properties);
  expect(errors).toEqual([expect.stringMatching(message)]);
  expect(errors[0]).toMatch(/^config\.xml:7:3: /);
});

test('an unknown factory and an unknown property each get a warning', () => {
  expect(load('shop.OwnFactory', { url, colour: 'red' })).toMatchObject({
    errors: [],
    warnings: [expect.stringContaining('built-in pool'), expect.stringContaining('"colour"')],
  });
});

describeOnServers('a Java data source', (database) => {
  const { keep, connect } = useSources();

  test('logs in with its properties, and gives transactions its isolation', async () => {
    const { protocol, host, pathname, username, password } = new URL(database.url);
    const { source, errors } = load('POOLED', {
      url: `jdbc:${protocol === 'mysql:' ? 'mysql' : 'postgresql'}://${host}${pathname}`,
      username: decodeURIComponent(username),
      password: decodeURIComponent(password),
      defaultTransactionIsolationLevel: database.name === 'mysql' ? '2' : '4',
    });
    expect(errors).toEqual([]);
    await database.run('create table seen (n int)');
    const connection = await connect(keep(source));
    connection.begin({});
    await cellOf(connection, 'select count(*) from seen');
    await database.run('insert into seen values (1)');
    expect(await cellOf(connection, 'select count(*) from seen')).toBe(database.name === 'mysql' ? 1 : 0);
  });
});
