import { join } from 'node:path';
import { paginate, type FactoryOptions } from '../../../lib';
import { describeOnAll } from '../../support/databases';
import { folderWith, load, mapper } from '../../support/factories';

const MAPPER = mapper('<select id="s" resultType="User">select 1 as user_id</select>').xml;

function loadSpring(files: Record<string, string>, options: FactoryOptions = {}) {
  const folder = folderWith({ 'mapper/shop/UserMapper.xml': MAPPER, ...files });
  return load({ config: join(folder, Object.keys(files)[0]!), ...options });
}

describeOnAll('Spring files', (database) => {
  const login = () => {
    if (database.name === 'sqlite') return { url: `jdbc:${database.url}`, user: '', password: '' };
    const { host, pathname, username, password } = new URL(database.url);
    return { url: `jdbc:${database.name}://${host}${pathname}`, user: username, password };
  };

  test('application.yml gives the data source, through a profile and Druid, with relaxed keys and paging', async () => {
    const { url, user, password } = login();
    const { session, warnings } = await loadSpring({
      'application.yml': `spring.profiles.active: \${BATIS_NO_SUCH_VARIABLE:dev}
mybatis:
  mapperLocations: classpath*:mapper/**/*Mapper.xml
  type-aliases-package: shop.**.domain
  configuration:
    map-underscore-to-camel-case: true
pagehelper:
  helperDialect: mysql`,
      'application-dev.yml': `spring:
  datasource:
    type: com.alibaba.druid.pool.DruidDataSource
    druid:
      master: { url: "${url}", username: "${user}", password: "${password}" }
      maxActive: 2`,
    });
    expect(await paginate({ pageNum: 1, pageSize: 5 }, () => session.selectList('s'))).toMatchObject({
      list: [{ userId: 1 }],
      total: 1,
    });
    expect(warnings).toEqual([]);
  });

  test("application.properties takes MyBatis-Plus's keys, Hikari's, and the profiles option", async () => {
    const { url, user, password } = login();
    const { session } = await loadSpring(
      {
        'application.properties':
          'mybatis-plus.mapper-locations=classpath:mapper/*/*.xml\nspring.datasource.url=jdbc:h2:mem:x',
        'application-prod.properties': `spring.datasource.url=${url}\nspring.datasource.username=${user}\nspring.datasource.password=${password}\nspring.datasource.hikari.maximum-pool-size=2`,
      },
      { profiles: ['prod'] },
    );
    expect(await session.selectOne('s')).toEqual({ userId: 1 });
  });

  test('a beans file gives its SqlSessionFactoryBean', async () => {
    const { url, user, password } = login();
    const { session } = await loadSpring({
      'beans.xml': `<beans xmlns="http://www.springframework.org/schema/beans" xmlns:context="http://www.springframework.org/schema/context">
        <context:property-placeholder location="classpath:jdbc.properties"/>
        <bean id="source" class="org.apache.commons.dbcp2.BasicDataSource">
          <property name="url" value="\${jdbc.url}"/><property name="username" value="${user}"/><property name="password" value="${password}"/>
        </bean>
        <bean class="org.mybatis.spring.SqlSessionFactoryBean">
          <property name="dataSource" ref="source"/><property name="configLocation" value="classpath:mybatis-config.xml"/>
          <property name="mapperLocations" value="classpath*:mapper/**/*.xml"/>
        </bean></beans>`,
      'jdbc.properties': `jdbc.url=${url}`,
      'mybatis-config.xml':
        '<configuration><settings><setting name="mapUnderscoreToCamelCase" value="true"/></settings></configuration>',
    });
    expect(await session.selectOne('s')).toEqual({ userId: 1 });
  });
});

test.each([
  ['mybatis:\n  configuration:\n    map-underscore-to-camel-cas: true', /application\.yml:3/],
  ['mybatis:\n\tbad: [', /application\.yml:2/],
  ['mybatis:\n  mapper-locations:\u00a0mapper/*.xml', /application\.yml:2:20.*no-break space \(U\+00A0\)/],
  ['a: 1\n---\nb: 2\nmybatis:\u3000\n  c: 3', /application\.yml:4:9.*full-width space/],
])('a mistake in YAML is reported with its line: %j', async (yaml, place) => {
  const reported = await loadSpring({ 'application.yml': yaml }).then(
    ({ warnings }) => warnings.join(),
    (error) => error.message,
  );
  expect(reported).toMatch(place);
});

test("a no-break space within a YAML value is the value's own", async () => {
  const yaml =
    'a: "x\n  y:\u00a0z"\nb: |\n  note:\u00a0text\nc: note:\u00a0text\nmybatis.mapper-locations: mapper/**/*.xml';
  const { factory } = await loadSpring({ 'application.yml': yaml });
  expect(factory.render('s').sql).toContain('user_id');
});
