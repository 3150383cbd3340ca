import { Problems } from '../../../lib/base/errors';
import { readSources } from '../../../lib/runtime/config/sources';
import { filesIn, folderOf, importWritten, migrate } from './harness';

test("the copy has every file that Spring may read, and comes to Spring's values", () => {
  const url = (name: string) => `spring.datasource.url: jdbc:sqlite:${name}.db\n`;
  const resources = {
    'application.yml': `${url('plain')}spring.config.import: parts/store.yml,optional:classpath:more/\nspring.transaction.default-timeout: 20s`,
    'bootstrap.yml': 'spring.profiles.active: eu\nspring.application.name: shop',
    'config/application-eu.yml': url('eu'),
    'parts/store.yml': 'spring.config.import: pool.properties[encoding=utf-8]',
    'parts/store-us.yml': url('us'),
    'parts/pool.properties': 'mybatis.configuration.database-id=pool',
    'more/application-asia.yml': url('asia'),
    'Items.xml': '<mapper namespace="a.Items"><select id="one" resultType="int">select 1</select></mapper>',
  };
  const files = Object.entries(resources).map(([name, text]) => [`src/main/resources/${name}`, text]);
  const { out } = migrate(folderOf({ 'pom.xml': '<project/>', ...Object.fromEntries(files) }));
  expect(filesIn(`${out}/resources`)).toEqual(Object.keys(resources).sort());

  const { config, classpath } = importWritten(out).options;
  const under = (...profiles: string[]) => {
    const problems = new Problems();
    const { dataSource, databaseId, settings } = readSources(
      { config, classpath, profiles, hasDataSource: false },
      problems,
    );
    expect([databaseId, settings.defaultTransactionTimeout, problems.errors, problems.warnings]).toEqual([
      'pool',
      20,
      [],
      [],
    ]);
    return dataSource!.properties.get('url');
  };
  expect([under(), under('us'), under('asia')]).toEqual(['eu', 'us', 'asia'].map((name) => `jdbc:sqlite:${name}.db`));
});
