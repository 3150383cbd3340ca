import { createSqlSessionFactory } from '../../../lib';
import { filesIn, folderOf, importWritten, java, migrate, reported, type Migrated } from './harness';

const mapper = (namespace: string, body: string) => `<mapper namespace="${namespace}">${body}</mapper>`;
const pom = (name: string, more = '') =>
  `<project><parent><artifactId>root</artifactId></parent><artifactId>${name}</artifactId>${more}</project>`;
const inModule = (module: string, files: Record<string, string>) =>
  Object.fromEntries(Object.entries(files).map(([path, text]) => [`${module}/${path}`, text]));
const interceptor = (name: string, body: string) => `import org.apache.ibatis.plugin.*;
  @Intercepts(@Signature(type = Executor.class, method = "query", args = {}))
  public class ${name} implements Interceptor { public Object intercept(Invocation call) { ${body} } }`;

describe('a Maven project with two applications', () => {
  let migrated: Migrated;
  let db: any;
  const open = (more = {}) => createSqlSessionFactory({ ...db.options, onWarning() {}, ...more });
  beforeAll(() => {
    const project = folderOf({
      'pom.xml': `<project><artifactId>root</artifactId><profiles>
        <profile><activation><activeByDefault>true</activeByDefault></activation><properties><stage>dev</stage><file>:memory:</file></properties></profile>
        <profile><properties><stage>live</stage></properties></profile></profiles></project>`,
      ...inModule('shop', {
        'pom.xml': pom(
          'shop',
          `<dependencies><dependency><artifactId>data</artifactId></dependency></dependencies>
          <build><resources><resource><directory>src/main/resources</directory></resource>
          <resource><directory>src/main/stages/\${stage}</directory></resource></resources></build>`,
        ),
        'src/main/resources/application.yml':
          'spring:\n  profiles.active: @stage@\n  config.import: db.yml\nrows.filter: off\nserver.port: 8080',
        'src/main/resources/application-dev.yml': 'spring.datasource.hikari.maximum-pool-size: 1',
        'src/main/resources/application-live.yml': 'mybatis.type-handlers-package: a.live',
        'src/main/stages/dev/db.yml': 'spring.datasource.url: jdbc:sqlite:@file@\nmail.host: not-for-the-data-layer',
        'src/main/stages/live/db.yml': 'spring.datasource.url: jdbc:sqlite:live.db',
        ...java({
          'a.Setup': `@Configuration @PropertySource("classpath:shared.properties") class Setup {
            @Bean @Profile("!dev & !live") Quoter quoter() { return new Quoter(); }
            @Bean @ConditionalOnProperty(prefix = "rows", name = "filter", havingValue = "on") Filter filter() { return new Filter(); }
            @Bean Timer timer() { return new Timer(); }
            @Bean DatabaseIdProvider ids() { VendorDatabaseIdProvider ids = new VendorDatabaseIdProvider();
              Properties names = new Properties(); names.setProperty("SQLite", "lite"); ids.setProperties(names); return ids; } }`,
          'a.Quoter': interceptor('Quoter', 'log.info("x"); call.getArgs()[0] = null; return call.proceed();'),
          'a.Filter': interceptor(
            'Filter',
            'Object rows = call.proceed(); log.info("x"); Masks.hide(rows); return rows;',
          ),
          'a.Timer': interceptor(
            'Timer',
            'try { return call.proceed(); } finally { log.info("took {}", System.nanoTime()); }',
          ),
          'a.live.MoneyHandler': `import org.apache.ibatis.type.*; @MappedTypes(Boolean.class) public class MoneyHandler extends BaseTypeHandler<Boolean> {}`,
          'a.Scope': '@Aspect public class Scope { void before(Map<String, Object> map) { map.put("scope", sql()); } }',
        }),
      }),
      ...inModule('data', {
        'pom.xml': pom('data'),
        'src/main/resources/shared.properties': 'mybatis.configuration.map-underscore-to-camel-case=true',
        'src/main/resources/Items.xml': mapper(
          'a.Items',
          `<select id="first" resultType="a.Item">select 'top' as shelf_name \${scope}</select>
          <select id="where" resultType="string" databaseId="lite">select 'lite'</select>
          <select id="flag" resultType="string">select #{on}</select>
          <resultMap id="bad" type="a.Item" extends="gone"/>
          <select id="needsBad" resultMap="bad">select 1</select>
          <select id="twice" resultType="int">select 1</select><select id="twice" resultType="int">select 2</select>`,
        ),
        ...java({
          'a.Item': 'public class Item { String shelfName; }',
          'a.Items': `public interface Items { Item first(Map<String, Object> map); String where(); String flag(@Param("on") Boolean on);
            Item needsBad(); int twice();
            @Select("<script>select 1 <unless/></script>") int torn();
            @Select("<script>select 1 <when test='n == 1'>+ 1</when><otherwise> + 10</otherwise></script>") int lone(@Param("n") int n); }`,
        }),
      }),
      ...inModule('timer', {
        'pom.xml': pom('timer'),
        'src/main/resources/application.properties':
          'spring.datasource.url=jdbc:sqlite:timer.db\nmybatis.mapper-locations=classpath*:*.xml',
        'src/main/resources/application-other.properties': 'mybatis.configuration.map-underscore-to-camel-case=false',
        'src/main/resources/Ticks.xml': mapper('ticks', ''),
      }),
    });
    migrated = migrate(project);
    db = importWritten(migrated.out);
  });

  test("takes the one with the most mappers, and the files and values of Maven's default profile", async () => {
    expect(db.options.config).toMatch(/shop.application\.yml$/);
    expect(migrated.read('resources/shop/db.yml')).toBe('spring:\n  datasource:\n    url: "jdbc:sqlite::memory:"\n');
    expect(reported(migrated, 'timer/src/main/resources/application.properties')).toContain('1 mapper file of its own');
    await using factory = await open();
    const items: any = factory.getMapper(db.Items);
    expect([await items.first({}), await items.where()]).toEqual([{ shelfName: 'top' }, 'lite']);
  });

  test.each([
    [{ profiles: ['other'] }, 'a.Quoter'],
    [{ properties: { 'rows.filter': 'ON' } }, 'a.Filter'],
    [{ profiles: ['live'] }, 'a.live.MoneyHandler'],
  ])('under %j, runs with %s', async (options, name) => {
    await using plain = await open();
    await using other = await open(options);
    expect(await plain.getMapper<any>(db.Items).flag(true)).toBe('1');
    await expect(other.getMapper<any>(db.Items).flag(true)).rejects.toThrow(name);
  });

  test("reads no profile's file of the other application", async () => {
    await using factory = await open({ profiles: ['dev', 'other'] });
    expect(await factory.getMapper<any>(db.Items).first({})).toEqual({ shelfName: 'top' });
  });

  test('sets aside only what would fail the load', async () => {
    expect(migrated.status).toBe(1);
    expect(filesIn(migrated.out)).toContain('not-loaded/data/Items.xml');
    expect(reported(migrated, 'Items.xml:5')).toContain('The <select> needsBad was set aside');
    expect(reported(migrated, 'Items.java:3')).toContain('<unless>');
    await using factory = await open();
    const items: any = factory.getMapper(db.Items);
    expect([await items.twice(), await items.lone(1), await items.lone(2)]).toEqual([1, 12, 11]);
    await expect(items.needsBad()).rejects.toThrow('setAside');
    await expect(items.torn()).rejects.toThrow('The SQL of Items.torn is not ported');
  });

  test('reports the count first, and then what no error will show', () => {
    const [, headline, , title, first] = migrated.read('MIGRATION.md').split('\n\n');
    expect(headline).toBe('5 of the 7 methods that the mappers declare run.');
    expect(title).toContain('no error will show');
    expect(first).toContain('a.Scope seems to fill `${scope}`');
    expect(reported(migrated, 'Timer.java')).toContain('changes no data');
  });
});
