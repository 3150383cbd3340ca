import { Secrets } from '../../../lib/tools/migrate/config/secrets';

test.each([
  ['spring.datasource.password', 'abc', '${DB_PASSWORD}'],
  ['spring.datasource.druid.slave.password', 'abc', '${DB_SLAVE_PASSWORD}'],
  ['dbPassword', 'abc', '${DB_PASSWORD_VALUE}'],
  ['jdbc.password', '${PW:abc}', '${PW}'],
  ['jdbc.password', '${PW}', '${PW}'],
  ['jdbc.password', '', ''],
  [
    'url',
    'jdbc:mysql://h/db?user=u&password=abc&ssl=true',
    'jdbc:mysql://h/db?user=u&password=${DB_PASSWORD}&ssl=true',
  ],
  ['url', 'postgres://u:abc@h/db', 'postgres://u:${DB_PASSWORD}@h/db'],
  ['url', 'jdbc:oracle:thin:u/abc@h:1521:db', 'jdbc:oracle:thin:u/${DB_PASSWORD}@h:1521:db'],
  ['url', 'jdbc:mysql://h:3306/db', 'jdbc:mysql://h:3306/db'],
])('%s=%s becomes %s', (key, value, expected) => {
  expect(new Secrets().value(key, value)).toBe(expected);
});

test.each([
  '<property name="password" value="SECRET"/>',
  "<property value='SECRET' name='driver.password' />",
  '<property name="password">\n  <value>SECRET</value>\n</property>',
  '<prop key="password">SECRET</prop>',
  '<bean class="a.B" p:password="SECRET" p:username="u"/>',
  '<!-- <property name="password" value="SECRET"/> -->',
  '<property name="url" value="jdbc:mysql://h/db?a=b&amp;password=SECRET&amp;c=d"/>',
])('only the password leaves %s', (xml) => {
  expect(new Secrets().xml(xml).replace(/\$\{DB_\w+\}/, 'SECRET')).toBe(xml);
  expect(new Secrets().xml(xml)).not.toContain('SECRET');
});
