import { join } from 'node:path';
import '../../../lib/plus';
import { Claims } from '../../../lib/addons/plus/ids/claims';
import { Snowflake } from '../../../lib/addons/plus/ids/snowflake';
import { describeOnAll, describeOnEach, type TestDatabase } from '../../support/databases';
import { folderWith, load, mapper } from '../../support/factories';
import { address, readSpring, url } from './spring-harness';

const APP = 'application.yml';
const DS = 'spring.datasource';
const DYNAMIC = `${DS}.dynamic`;
const source = (name: string, database = name) => `${DYNAMIC}.datasource.${name}.url: ${address(database)}\n`;

describe('a key that is not carried out', () => {
  test.each([
    [
      `${DS}.hikari.conection-init-sql: x`,
      /"spring.datasource.hikari.conection-init-sql" is not known.*connectionInitSql/,
    ],
    [`${DS}.hikari.data-source-properties.colour: red`, /"colour" is not known/],
    [`${DS}.password: ENC(abc)`, /"spring.datasource.password" is encrypted, as ENC\(…\)/],
    [`${DS}.username: "{cipher}abc"`, /username" is encrypted/],
    [`${DS}.password: mpw:abc`, /is encrypted/],
    [`${DS}.password: SECRET@abc\njasypt.encryptor.property.prefix: SECRET@`, /only jasypt/],
    ['mybatis.configuration-properties.prefix: ENC(abc)', /prefix is encrypted/],
    [`${DS}.driver-class-name: shop.TenantDriver`, /names shop.TenantDriver/],
    [`${DS}.druid.filters: stat,encoding`, /names encoding/],
    [`${DS}.druid.query-timeout: 5`, /defaultStatementTimeout/],
    [`${DS}.druid.filter.wall.config.delete-allow: false`, /delete-allow has no effect/],
    [`${DS}.druid.filter.encoding.enabled: true`, /encoding.enabled has no effect/],
    [`${DS}.druid.connection-properties: config.file=db.properties`, /"config.file" has no effect/],
    [`${DS}.tomcat.jdbc-interceptors: ConnectionState;shop.Tenant(a=1)`, /names shop.Tenant/],
    [
      `${DS}.hikari.read-only: true\n${DS}.druid.max-active: 3`,
      /read-only has no effect. The pool is taken to be druid/,
    ],
    [`${DS}.xa.properties.a: b`, /xa.properties.a has no effect/],
    [`${DS}.orders.jdbc-url: x`, /own Java code. Its mappers use the main data source/],
    [`${DS}.hikari.data-source-properties.serverTimeZone: UTC`, /not in Java, which knows only "serverTimezone"/],
    [`${DS}.read-only: true`, /Move it under spring.datasource.hikari/],
    [
      'mybatis.configuration.cache-enabled: false\nmybatis-plus.global-config.banner: off',
      /Move it under mybatis-plus/,
    ],
    ['spring.config.use-legacy-processing: true', /rules of Spring Boot 2.4/],
    ['spring.sql.init.mode: always', /scripts are not run/],
    ['spring.transaction.default-timout: 5', /Did you mean "default-timeout"/],
    ['spring.shardingsphere.rules.a: 1\nspring.shardingsphere.props.b: 2', /ShardingSphere/],
    ['seata.tx-service-group: shop', /Seata/],
    ['spring.liquibase.change-log: a.xml', /Liquibase/],
    ['spring.cloud.config.uri: x', /configuration server/],
    ['mybatis-flex.global-config.tenant-column: t', /mybatis-flex has no effect/],
    ['mapper.not-empty: true', /tk.mybatis/],
  ])('gets one warning, at its line: %j', (line, message) => {
    const { warnings, errors } = readSpring({ [APP]: url('shop') + line });
    expect({ warnings, errors }).toEqual({ warnings: [expect.stringMatching(message)], errors: [] });
    expect(warnings[0]).toMatch(/^application\.yml:2:/);
    expect(warnings[0]).not.toContain('abc');
  });

  test("the JVM's time zone gets a warning, unless the URL names one", () => {
    const env = { JAVA_OPTS: '-Duser.timezone=GMT+11:11' };
    expect(readSpring({ [APP]: url('shop') }, { env }).warnings).toEqual([expect.stringContaining('-Duser.timezone')]);
    expect(readSpring({ [APP]: url('shop?serverTimezone=UTC') }, { env }).warnings).toEqual([]);
  });

  test('an encrypted URL fails the load', () => {
    expect(readSpring({ [APP]: `${DS}.url: ENC(abc)` }).errors).toEqual([expect.stringContaining('URL is encrypted')]);
  });

  test('keys that change nothing get none', () => {
    const yaml = `${url('shop')}${DS}:
  name: shop
  driver-class-name: com.p6spy.engine.spy.P6SpyDriver
  hikari: { maximum-pool-size: 3, auto-commit: off }
  druid:
    filters: stat,wall,slf4j
    max-wait: PT2S
    use-unfair-lock: true
    aop-patterns: [a, b]
    connection-properties: druid.stat.mergeSql=true
    stat-view-servlet: { enabled: true, login-password: x }
    filter: { stat.merge-sql: true, wall.config.multi-statement-allow: true, encoding.enabled: false }
spring.sql.init.mode: never
spring.transaction.rollback-on-commit-failure: true
spring.flyway: { enabled: false, table: t }
spring.cloud.kubernetes: { enabled: false, config.enable-api: false }
mybatis-encryptor.enable: false
mapper.colour: red`;
    const env = { SEATA_HOME: '/', MYBATIS_HOME: '/' };
    expect(readSpring({ [APP]: yaml }, { env })).toMatchObject({ errors: [], warnings: [] });
  });
});

describe('dynamic-datasource', () => {
  test.each([`${DYNAMIC}.enabled: false`, 'spring.autoconfigure.exclude: [a.B, c.DynamicDataSourceAutoConfiguration]'])(
    'is off under %s',
    (line) => {
      const { database, named, warnings } = readSpring({ [APP]: url('own') + source('master') + line });
      expect({ database, named, warnings }).toEqual({ database: 'own', named: {}, warnings: [] });
    },
  );

  test('its primary may be a group', () => {
    const yaml = `${url('own') + source('read_a') + source('write_a')}${DYNAMIC}.primary: write`;
    expect(readSpring({ [APP]: yaml })).toMatchObject({ database: 'write_a', warnings: [] });
  });

  test('a primary that it lacks gets a warning', () => {
    expect(readSpring({ [APP]: url('own') + source('one') })).toMatchObject({
      database: 'own',
      named: { one: { url: address('one') } },
      warnings: [expect.stringContaining('has no "master"')],
    });
  });

  test('a data source may be in variables alone, or in brackets', () => {
    const yaml = `${source('master')}${DYNAMIC}.datasource:\n  slave_1.username: one\n  "[eu-west]": { url: x }`;
    const prefix = 'SPRING_DATASOURCE_DYNAMIC_DATASOURCE';
    const env = { [`${prefix}_AUDIT_URL`]: 'a', [`${prefix}_AUDIT_USERNAME`]: 'b', [`${prefix}_SLAVE1_URL`]: 'c' };
    expect(readSpring({ [APP]: yaml }, { env }).named).toEqual({
      master: undefined,
      'eu-west': { url: 'x' },
      audit: { url: 'a', username: 'b' },
      slave_1: { url: 'c', username: 'one' },
    });
  });

  test("each data source has its own pool, and none has the behaviour of Spring's", () => {
    const yaml = `${DS}.hikari.read-only: true\n${source('master') + source('other')}${DYNAMIC}:
  hikari: { max-pool-size: 4, catalog: all }
  datasource.master.hikari.catalog: own
  datasource.other.druid.default-read-only: true`;
    const { properties, named, warnings } = readSpring({ [APP]: yaml });
    expect(properties).toEqual({ url: address('master'), maxPoolSize: '4', catalog: 'own' });
    expect(named.other).toEqual({ url: address('other'), defaultReadOnly: 'true' });
    expect(warnings).toEqual([expect.stringMatching(/^application\.yml:1:.*read-only has no effect/)]);
  });

  test.each([
    'seata: true',
    'strategy: shop.ByWeight',
    'aop.enabled: false',
    'primry: a',
    'datasource.master.init.schema: a.sql',
  ])('%s gets a warning', (line) => {
    const { warnings } = readSpring({ [APP]: `${source('master')}${DYNAMIC}.${line}` });
    expect(warnings).toEqual([expect.stringContaining(`:2:1: ${DYNAMIC}.${line.split(':')[0]} has no effect`)]);
  });
});

test('a list from variables takes the place of the whole list in the file', () => {
  const yaml = `${url('shop')}${DS}.druid.connection-init-sqls: [do 1, do 2]`;
  const env = { SPRING_DATASOURCE_DRUID_CONNECTIONINITSQLS_0: 'do 3' };
  const { properties, warnings } = readSpring({ [APP]: yaml }, { env });
  expect({ values: Object.values(properties), warnings }).toEqual({ values: [address('shop'), 'do 3'], warnings: [] });
});

test.each([
  ['30', 30],
  ['2m', 120],
  ['PT1M30S', 90],
  ['2500ms', 2],
  ['-1', undefined],
])('spring.transaction.default-timeout of %s is %s seconds', (text, seconds) => {
  const { sources, errors } = readSpring({ [APP]: `spring.transaction.default-timeout: ${text}` });
  expect([sources.settings.defaultTransactionTimeout, errors]).toEqual([seconds, []]);
});

test("YAML's on and off are true and false to a condition, unless they are quoted", () => {
  const conditions = {
    a: { property: 'a', havingValue: 'true' },
    b: { property: 'b' },
    c: { property: 'c' },
    d: { property: 'a', havingValue: 'on' },
  };
  const { sources } = readSpring({ [APP]: 'a: on\nb: off\nc: "off"' }, { options: { conditions } });
  expect([...sources.switchedOff]).toEqual(['b']);
});

describe('a beans file', () => {
  const beans = (properties: string, more = '', ref = 'pool') => ({
    'beans.xml': `<beans><bean id="pool" class="com.alibaba.druid.pool.DruidDataSource"><property name="url" value="${address('shop')}"/>
${properties}</bean>${more}<bean class="org.mybatis.spring.SqlSessionFactoryBean"><property name="dataSource" ref="${ref}"/></bean></beans>`,
  });

  test("gives lists, and its transaction manager's timeout", () => {
    const { properties, sources, warnings } = readSpring(
      beans(
        `<property name="connectionInitSqls"><list><value>do 1</value><value>do 2</value></list></property>
        <property name="proxyFilters"><list><bean class="com.alibaba.druid.filter.stat.StatFilter"/></list></property>`,
        `<bean class="org.springframework.jdbc.datasource.DataSourceTransactionManager">
        <property name="dataSource" ref="pool"/><property name="defaultTimeout" value="9"/></bean>`,
      ),
    );
    expect([Object.values(properties).slice(1), sources.settings.defaultTransactionTimeout, warnings]).toEqual([
      ['do 1', 'do 2'],
      9,
      [],
    ]);
  });

  test.each([
    [beans('<property name="password" ref="vault"/>'), /"password-ref" is not known/],
    [beans('<property name="proxyFilters"><list><bean class="shop.Tenant"/></list></property>'), /proxyFilters/],
    [
      beans(
        '',
        '<bean id="r" class="shop.Router" p:defaultTargetDataSource-ref="pool" p:targetDataSources-ref="all"/>',
        'r',
      ),
      /All calls go to its default/,
    ],
    [beans('', '<sharding:data-source id="a"/><sharding:rule id="b"/>'), /ShardingSphere/],
    [beans('', '<context:property-override location="a.properties"/>'), /property-override> has no effect/],
  ])('warns of Java code around the data source (%#)', (files, message) => {
    expect(readSpring(files).warnings).toEqual([expect.stringMatching(new RegExp(`^beans.xml:2:.*${message.source}`))]);
  });
});

describe('the snowflake', () => {
  const warningsOf = async (node: string, plus = {}) => {
    const yaml = `mybatis-plus.global-config.sequence:\n  worker-id: ${node}\n  datacenter-id: 2`;
    return (await load({ config: join(folderWith({ [APP]: yaml }), APP), plus })).warnings;
  };

  test('warns of a node that Java has too', async () => {
    expect(await warningsOf('7')).toEqual([expect.stringMatching(/application\.yml:2:.*plus\.sequence/)]);
    expect(await warningsOf('7', { sequence: { workerId: 8 } })).toEqual([]);
    expect(await warningsOf('${random.int(1,31)}')).toEqual([]);
  });

  test("never uses Java's first counts", () => {
    const claims = new Claims(folderWith({}));
    const ids = Array.from({ length: 32 }, () =>
      new Snowflake({ datacenterId: 2, workerId: 7 }, () => {}, claims).next(),
    );
    expect(ids.filter((id) => (id & 4095n) < 256n)).toEqual([]);
  });
});

test('in the dataSources option, only a number makes a group', async () => {
  const memory = 'sqlite::memory:';
  const { factory, session } = await load({
    dataSource: memory,
    dataSources: { red_fox: memory, eu_west_1: memory, Acme: memory, ACME: memory },
    mappers: [mapper('<select id="one" resultType="int">select 1</select>')],
  });
  const ask = async (name: string) => factory.using(name, () => session.selectOne('one'));
  expect(await ask('eu_west')).toBe(1);
  for (const name of ['red', 'eu', 'acme']) await expect(ask(name)).rejects.toThrow('There is no data source');
});

const MAPPER = mapper(`<insert id="add">insert into memo values (1)</insert>
    <select id="ask" resultType="string">\${sql}</select>`);

const openOn = (database: TestDatabase, lines: string, query = '', options = {}) => {
  const { host, pathname, username, password } = new URL(database.url);
  const login =
    database.name === 'sqlite'
      ? `url: jdbc:${database.url}`
      : `url: jdbc:${database.name}://${host}${pathname}${query}\n  username: "${username}"\n  password: "${password}"`;
  const config = join(folderWith({ [APP]: `${DS}:\n  ${login}\n  ${lines}` }), APP);
  return load({ config, mappers: [MAPPER], settings: { textSubstitution: 'raw' }, ...options });
};

describeOnAll("a Java pool's keys", (database) => {
  const open = (lines: string, query?: string, options?: object) => openOn(database, lines, query, options);
  const stored = async () => (await database.run('select * from memo')).length;
  beforeEach(() => database.run('drop table if exists memo', 'create table memo (id int)'));

  test.each([false, true])('a read-only pool stores nothing (inherited: %s)', async (inherit) => {
    const options = inherit && database.name !== 'sqlite' ? { dataSource: { url: database.url, inherit } } : {};
    const { factory, session } = await open('hikari: { read-only: true, auto-commit: false }', '', options);
    const add = () => session.insert('add');
    for (const write of [
      add,
      () => factory.transaction(add),
      () => factory.transaction(add, { readOnly: false }),
      add,
    ]) {
      await expect(write()).rejects.toThrow(/read.?only/i);
    }
    expect(await session.selectOne('ask', { sql: "select 'read'" })).toBe('read');
    expect(await stored()).toBe(0);
  });

  test('the default timeout ends a transaction, unless it names its own', async () => {
    const { factory, session } = await open('name: shop\nspring.transaction.default-timeout: 1');
    const late = async () => {
      await new Promise((resolve) => setTimeout(resolve, 1100));
      await session.insert('add');
    };
    const outcomes = await Promise.allSettled([factory.transaction(late), factory.transaction(late, { timeout: 0 })]);
    expect(outcomes).toMatchObject([
      { reason: { message: expect.stringContaining('timeout of 1 s') } },
      { status: 'fulfilled' },
    ]);
    expect(await stored()).toBe(1);
  });

  test.each([
    '["insert into memo values (1)", "insert into memo values (2), (3)"]',
    '"insert into memo values (1), (2); insert into memo values (3)"',
  ])('each connection runs %s', async (statements) => {
    const { session } = await open(`dbcp2.connection-init-sqls: ${statements}`);
    await session.selectOne('ask', { sql: 'select 1' });
    expect(await stored()).toBe(3);
  });

  if (database.name !== 'sqlite') {
    test('the isolation holds outside transactions too', async () => {
      const { session } = await open('hikari.transaction-isolation: TRANSACTION_SERIALIZABLE');
      const variable = ['mariadb', 'mysql57'].includes(database.server) ? '@@tx_isolation' : '@@transaction_isolation';
      const sql = `select ${database.name === 'mysql' ? variable : "current_setting('transaction_isolation')"}`;
      expect(await session.selectOne('ask', { sql })).toMatch(/^serializable$/i);
    });
  }

  if (database.name === 'postgresql') {
    test.each([false, true])("the pool's schema wins over the URL's (inherited: %s)", async (inherit) => {
      await database.run('create schema if not exists "South"');
      const options = inherit ? { dataSource: { url: database.url, inherit } } : {};
      const { session } = await open('hikari.schema: South', '?currentSchema=public', options);
      expect(await session.selectOne('ask', { sql: 'select current_schema()' })).toBe('South');
    });

    test.each([
      ['', 'off', 'on'],
      ['?readOnlyMode=always', 'on', 'on'],
      ['?readOnlyMode=ignore', 'off', 'off'],
    ])("a read-only pool follows Java's driver under %j", async (query, outside, inside) => {
      const { factory, session } = await open('hikari.read-only: true', query);
      const ask = () => session.selectOne('ask', { sql: "select current_setting('transaction_read_only')" });
      expect([await ask(), await factory.transaction(ask)]).toEqual([outside, inside]);
    });
  }
});

describeOnEach(['pgbouncer'], "a Java pool's keys", (database) => {
  test("a pooler's other clients don't get the pool's modes", async () => {
    const { factory, session } = await openOn(
      database,
      'hikari: { read-only: true, auto-commit: false, transaction-isolation: 8 }',
    );
    const sql = "select current_setting('transaction_read_only') || ' ' || current_setting('transaction_isolation')";
    const ask = () => session.selectOne('ask', { sql });
    expect([await factory.transaction(ask), await ask()]).toEqual(['on serializable', 'off read committed']);
  });
});
