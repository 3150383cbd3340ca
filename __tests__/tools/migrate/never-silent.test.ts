import { createSqlSessionFactory } from '../../../lib';
import { contentsOf, folderOf, importWritten, java, migrate, reported, type Migrated } from './harness';

const IMPORTS = ['annotation', 'core.mapper', 'extension.plugins.inner']
  .map((name) => `import com.baomidou.mybatisplus.${name}.*;`)
  .join(' ');
const withPlus = (classes: Record<string, string>) =>
  java(Object.fromEntries(Object.entries(classes).map(([name, source]) => [`a.${name}`, `${IMPORTS} ${source}`])));
const pom = (...names: string[]) =>
  `<project><dependencies>${names.map((name) => `<dependency><artifactId>${name}</artifactId></dependency>`).join('')}</dependencies></project>`;
const aspect = (name: string, pointcut: string, body = '') =>
  `@Aspect class ${name} { static final String WHERE = "within(a.Crates)"; @Before(${pointcut}) void run(JoinPoint call) { ${body} } }`;
const tenant = (column: string, id: string) => `new TenantLineInnerInterceptor(new TenantLineHandler() {
  public Expression getTenantId() { return new LongValue(${id}); }
  public String getTenantIdColumn() { return "${column}"; } })`;
const CRATES = {
  Crate: '@Data public class Crate { Long id; }',
  Crates: 'public interface Crates extends BaseMapper<Crate> {}',
};

describe('an application whose Java code changes data', () => {
  let migrated: Migrated;
  let db: any;
  let silent: string;
  const open = () =>
    createSqlSessionFactory({
      ...db.options,
      config: undefined,
      onWarning() {},
      dataSource: 'sqlite::memory:',
      dataSources: { archive: { url: 'sqlite::memory:' } },
    });
  beforeAll(() => {
    const project = folderOf({
      'pom.xml': pom('mybatis-plus-boot-starter', 'shardingsphere-jdbc'),
      'src/main/resources/application.yml': `shop.db.auth: SECRET
spring.datasource:
  url: \${URL:jdbc:mysql://localhost/shop?trustCertificateKeyStorePassword=SECRET}
  password: \${shop.db.auth}`,
      ...java({
        'a.Shelf': `import javax.persistence.*; public class Shelf { Long id; @Version Integer version; }`,
        'a.Main': 'class Main { void start() { TimeZone.setDefault(TimeZone.getTimeZone("Asia/Shanghai")); } }',
      }),
      ...withPlus({
        Crate: `@Data public class Crate { Long id; @mybatis.mate.annotation.FieldEncrypt String phone; Own own; Moved moved;
          @TableField(fill = FieldFill.INSERT) Integer state = 1; @TableField(fill = FieldFill.INSERT_UPDATE) Integer touched; }`,
        Own: `@AllArgsConstructor public enum Own implements IEnum<Integer> { A(1) { public Integer getValue() { return 9; } };
          final int value; public Integer getValue() { return value; } }`,
        Moved: 'public enum Moved { A(1); @EnumValue int code; Moved(int n) { n += 10; this.code = n; } }',
        Scoped: '@Retention(RUNTIME) public @interface Scoped {}',
        Archive: `@DS("archive") public interface Archive<T> extends BaseMapper<T> {
          @Scoped @Select("select count(*) from sqlite_master") int tables(); }`,
        Crates: `public interface Crates extends Archive<Crate> {
          @Update("create table crate (id bigint, phone text, own int, moved int, state int, touched int)") void create();
          @com.corp.RowRule @Select("<script>select 1 <if test='depots != null'>where 0</if></script>") int find(Map<String, Object> query); }`,
        Shelves: 'public interface Shelves extends BaseMapper<Shelf> {}',
        Pallet: 'public class Pallet extends com.corp.BaseEntity { Long id; }',
        Pallets: 'public interface Pallets extends BaseMapper<Pallet> {}',
        Stamper: `public class Stamper implements MetaObjectHandler {
          public void insertFill(MetaObject row) { strictInsertFill(row, "state", Integer.class, 0); strictUpdateFill(row, "touched", Integer.class, 7); }
          public void updateFill(MetaObject row) {} }`,
        Watcher: `@Component public class Watcher implements InnerInterceptor {
          public void beforeQuery(Executor e, MappedStatement s) { log.info(s.getId()); } }`,
        Tuning: `class Tuning implements MybatisPlusPropertiesCustomizer {
          public void customize(MybatisPlusProperties p) { p.getGlobalConfig().getDbConfig().setLogicDeleteField("gone"); } }`,
        Dev: '@Profile("dev") class Dev { Object pages() { return new PaginationInnerInterceptor(); } }',
        Live: '@Profile("live") class Live { Object pages() { return new PaginationInnerInterceptor() {{ setMaxLimit(5L); }}; } }',
        First: '@MapperScan("a") class First {}',
        Second: '@MapperScan(basePackages = "a.old", sqlSessionFactoryRef = "oldFactory") class Second {}',
        Replica: '@DS("replica") public @interface Replica {}',
        Reports: 'public interface Reports { @DS("one") void a(); @Replica void b(); }',
        Export: 'class Export { void run() { DynamicDataSourceContextHolder.push("archive"); } }',
        Wild: aspect('Wild', '"execution(* a..*.find*(..))"'),
        Joined: aspect('Joined', 'value = "@annotation(a.X) || " + WHERE, argNames = "call"'),
        Marked: aspect('Marked', '"@annotation(org.apache.ibatis.annotations.Update)"'),
        Inherited: aspect('Inherited', '"execution(* com.baomidou..BaseMapper+.insert(..))"'),
        Narrower: aspect('Narrower', '"@annotation(a.X)"', '((Query) call.getArgs()[0]).setDepots(mine());'),
        Scoper: aspect('Scoper', '"execution(* a..*.*(..)) && @annotation(a.Scoped)"'),
        Web: aspect('Web', '"(@within(a.Controller) || @annotation(a.X)) && execution(* a..*.*(..))"'),
        Logger: aspect(
          'Logger',
          '"execution(* a.web..*(..)) && !within(a.Crates)"',
          'Log row = new Log(); row.setPhone(call.getArgs());',
        ),
      }),
    });
    migrated = migrate(project);
    db = importWritten(migrated.out);
    silent = /no error will show\n([^]*?)\n## /.exec(migrated.read('MIGRATION.md'))![1]!;
  });

  test.each([
    ['pom.xml', 'ShardingSphere'],
    ['Main.java', 'Asia/Shanghai'],
    ['Tuning.java', 'setLogicDeleteField\\("gone"\\)'],
    ['Live.java', 'other limits'],
    ['Pallet.java', 'com.corp.BaseEntity'],
    ['Crate.java', '@FieldEncrypt'],
    ['Archive.java', '@Scoped'],
    ['Crates.java', '@RowRule'],
    ['Crates.java', 'chooses the data source archive'],
    ['Second.java', 'oldFactory'],
    ['Reports.java', '@DS\\("one"\\)`, `@Replica'],
    ['Export.java', 'push\\("archive"\\)'],
    ['Wild.java', 'around the calls of mappers'],
    ['Joined.java', 'around the calls of mappers'],
    ['Scoper.java', 'around the calls of mappers'],
    ['Marked.java', 'around the calls of mappers'],
    ['Inherited.java', 'around the calls of mappers'],
    ['Narrower.java', 'set `depots`'],
  ])('has %s in the report, for %s', (file, what) => {
    expect(silent).toMatch(new RegExp(`${file}:\\d+\`: .*${what}`));
  });

  test('has nothing there that leaves data alone', () => {
    expect(silent).not.toMatch(/(Logger|Web|Replica|First|Watcher)\.java/);
    expect(reported(migrated, 'Watcher.java')).toContain('changes no data');
  });

  test('is given no codes that its enums do not store, and no version that only JPA knows', () => {
    const { types } = db.options;
    expect([types['a.Own'].values, types['a.Moved'].values]).toEqual([undefined, undefined]);
    expect(types['a.Shelf'].table.fields).toBeUndefined();
  });

  test('fills what Java finds null, and not a field that has a first value', async () => {
    await using factory = await open();
    const crates: any = factory.getMapper(db.Crates);
    await crates.create();
    await crates.insert([{ id: 1 }, { id: 2, state: null }]);
    expect(await crates.selectMaps()).toMatchObject([
      { state: 1, touched: 7 },
      { state: 0, touched: 7 },
    ]);
    expect(reported(migrated, 'Stamper.java')).toContain('Nothing was seen to register');
  });

  test("runs an inherited method on its interface's data source", async () => {
    await using factory = await open();
    const crates: any = factory.getMapper(db.Crates);
    await crates.create();
    expect(await crates.tables()).toBe(0);
  });

  test('loses no password to the output', () => {
    expect(Object.values(contentsOf(migrated.out)).join()).not.toContain('SECRET');
    expect(migrated.read('resources/application.yml')).toMatch(/Password=\$\{DB_TRUST\w+\}\}/);
  });
});

test.each([
  ['a second tenant column', [tenant('shop', '1'), tenant('region', '2')], ['TenantLineInnerInterceptor']],
  ['a tenant from a division that may be of doubles', [tenant('shop', '10.0 / 4')], ['The tenantId']],
  ['a tenant past 2^53', [tenant('shop', '1234567890123456789L')], ['The tenantId']],
  [
    "a library's interceptors, and a subclass that is written on the spot",
    ['new RowsInterceptor()', 'given', 'new BlockAttackInnerInterceptor() { public void beforePrepare() { x(); } }'],
    ['corp.RowsInterceptor', 'corp.MaskInterceptor', 'corp.AuditInterceptor', 'BlockAttackInnerInterceptor'],
  ],
])('statements stop for %s', async (_, added, names) => {
  const Setup = `import com.corp.RowsInterceptor; import com.corp.MaskInterceptor; class Setup {
    ${added.includes('given') ? '@Bean Interceptor audit() { return new com.corp.AuditInterceptor(); }' : ''}
    void add(MybatisPlusInterceptor all, MaskInterceptor given) { ${added.map((each) => `all.addInnerInterceptor(${each});`).join('\n')} } }`;
  const migrated = migrate(folderOf(withPlus({ ...CRATES, Setup })));
  for (const name of names) expect(migrated.read('plugins.ts')).toMatch(new RegExp(`notPorted\\(\\s*'.*${name}`));
  const { options, Crates } = importWritten(migrated.out);
  await using factory = await createSqlSessionFactory({ ...options, dataSource: 'sqlite::memory:' });
  await expect(factory.getMapper<any>(Crates).selectList()).rejects.toThrow('is not ported');
});

describe('settings in files', () => {
  const LOGIC = 'mybatis-plus.global-config.db-config.logic-delete-field';
  const URL = 'jdbc:mysql://localhost/shop?serverTimezone=Asia/Shanghai';
  const silentIn = ({ read }: Migrated) => /no error will show\n([^]*?)\n## /.exec(read('MIGRATION.md'))?.[1];

  test("are reported where options does not read them, and filled from Maven's filter files", () => {
    const migrated = migrate(
      folderOf({
        'pom.xml': `<project><properties><stage>dev</stage><prefix>t_</prefix></properties>
          <build><filters><filter>\${basedir}/filters/\${stage}.properties</filter></filters></build></project>`,
        'filters/dev.properties': 'ids=auto\nprefix=loses_',
        'src/main/resources/application.properties': `mybatis-plus.global-config.db-config.id-type=@ids@
mybatis-plus.global-config.db-config.table-prefix=@prefix@\nshop.url=${URL}`,
        'src/main/resources/bootstrap.yml': `${LOGIC}: gone`,
        ...withPlus(CRATES),
      }),
    );
    expect(migrated.read('resources/application.properties')).toMatch(/id-type=auto\n.*table-prefix=t_\n/);
    expect(silentIn(migrated)).toMatch(/application.properties:3`: .*serverTimezone=Asia.Shanghai/);
    expect(migrated.read('resources/bootstrap.yml')).toMatch(/logic-delete-field: gone/);
  });

  test("are taken from a profile's file in a module that the application depends on", async () => {
    const { out } = migrate(
      folderOf({
        'pom.xml': pom('data'),
        'src/main/resources/application.yml': 'spring.profiles.include: data',
        'data/pom.xml': '<project><artifactId>data</artifactId></project>',
        'data/src/main/resources/application-data.yml': `${LOGIC}: gone`,
        ...withPlus({ ...CRATES, Crate: 'public class Crate { Long id; Integer gone; }' }),
      }),
    );
    const { options } = importWritten(out);
    await using factory = await createSqlSessionFactory({ ...options, dataSource: 'sqlite::memory:' });
    expect(factory.render('a.Crates.deleteById', 1).sql).toMatch(/^update crate set gone/i);
  });

  test("are reported where they are a bean's globalConfig", () => {
    const beans = `<beans><bean class="com.baomidou.mybatisplus.extension.spring.MybatisSqlSessionFactoryBean">
      <property name="globalConfig"><bean class="com.baomidou.mybatisplus.core.config.GlobalConfig"/></property></bean></beans>`;
    const migrated = migrate(folderOf({ 'src/main/resources/beans.xml': beans, ...withPlus(CRATES) }));
    expect(silentIn(migrated)).toMatch(/beans.xml:2`: .*globalConfig/);
  });
});
