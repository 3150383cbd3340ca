import { join } from 'node:path';
import { createSqlSessionFactory, type SqlSessionFactory } from '../../../lib';
import { Page, QueryWrapper } from '../../../lib/plus';
import { describeOnAll } from '../../support/databases';
import { compileErrors, folderOf, importWritten, java, migrate, reported, type Migrated } from './harness';

const IMPORTS = [
  'annotation',
  'core.mapper',
  'core.metadata',
  'core.toolkit',
  'core.conditions',
  'extension.plugins.inner',
]
  .map((name) => `import com.baomidou.mybatisplus.${name}.*;`)
  .join(' ');
const plusProject = (classes: Record<string, string>, files: Record<string, string> = {}) =>
  folderOf({
    'pom.xml':
      '<project><dependencies><dependency><artifactId>mybatis-plus-boot-starter</artifactId></dependency></dependencies></project>',
    ...java(Object.fromEntries(Object.entries(classes).map(([name, source]) => [`a.${name}`, `${IMPORTS} ${source}`]))),
    ...files,
  });

describe('a MyBatis-Plus application', () => {
  let migrated: Migrated;
  let db: any;
  beforeAll(() => {
    const classes = {
      State: `public enum State { OPEN("o", 3), SHUT("s", Codes.SHUT); String letter; @EnumValue int code;
        State(String letter, int number) { this.letter = letter; this.code = number; } }`,
      Codes: 'interface Codes { int SHUT = 3 + 4; }',
      Size: `@AllArgsConstructor public enum Size implements IEnum<String> { BIG("b"), SMALL("s"); final String mark;
        public String getValue() { return mark; } }`,
      Shifted: 'public enum Shifted { ONE(1); @EnumValue int code; Shifted(int n) { this.code = n + 1; } }',
      Base: `@Data public class Base { @TableField(fill = FieldFill.INSERT) String packer; @TableLogic Integer gone; }`,
      Crate: `@Data @TableName("mp_crates") public class Crate extends Base {
        @TableId(value = "crate_id", type = IdType.INPUT) Long id; @TableField("title") String label; State state;
        @TableField(fill = FieldFill.UPDATE) Integer touched; @Version Integer version;
        @TableField(exist = false) Size size; transient Shifted shifted;
        public String getUpper() { return label; } }`,
      CrateMapper: `public interface CrateMapper extends BaseMapper<Crate> {
        Crate selectById(long id);
        @Select("select title as label from mp_crates \${ew.customSqlSegment}")
        IPage<Crate> paged(IPage<Crate> page, @Param(Constants.WRAPPER) Wrapper<Crate> filter);
        @Select("select title from mp_crates where state = #{state} order by 1") List<String> titles(IPage<?> page, State state);
        @Select("select count(*) from mp_crates where title = #{title}") int selectCount(@Param("title") String title);
        @InterceptorIgnore(tenantLine = "true") @Select("select count(*) from mp_crates") int everyones();
        @Select("select #{shifted}") int shifted(Shifted shifted);
        @DS("#name") @Select("select 1") int elsewhere(String name); }`,
      Stamper: `import com.baomidou.mybatisplus.core.handlers.MetaObjectHandler;
        @Component public class Stamper implements MetaObjectHandler {
          public void insertFill(MetaObject row) { log.info("fill"); this.strictInsertFill(row, "packer", () -> "night", String.class);
            strictInsertFill(row, "label", String.class, "not marked"); }
          public void updateFill(MetaObject row) { setFieldValByName("touched", 1, row); } }`,
      Setup: `@Configuration class Setup {
        static final List<String> SHARED = Arrays.asList("countries");
        PaginationInnerInterceptor pages() { PaginationInnerInterceptor p = new PaginationInnerInterceptor(); p.setMaxLimit(2L); return p; }
        @Bean MybatisPlusInterceptor all() {
          MybatisPlusInterceptor all = new MybatisPlusInterceptor();
          BlockAttackInnerInterceptor block = new BlockAttackInnerInterceptor();
          all.addInnerInterceptor(new TenantLineInnerInterceptor(new TenantLineHandler() {
            public Expression getTenantId() { return new LongValue(4); }
            public String getTenantIdColumn() { return "shop"; }
            public boolean ignoreTable(String table) { return SHARED.contains(table); } }));
          all.addInnerInterceptor(pages());
          all.addInnerInterceptor(new OptimisticLockerInnerInterceptor());
          all.addInnerInterceptor(block);
          return all; } }`,
    };
    migrated = migrate(plusProject(classes));
    db = importWritten(migrated.out);
  });

  test('compiles, and has the interceptors in the order in which they are added', () => {
    expect(compileErrors(join(migrated.out, 'index.ts'))).toEqual([]);
    expect(Object.keys(db.options.plugins).map((name) => /(\w+)InnerInterceptor$/.exec(name)![1])).toEqual([
      'TenantLine',
      'Pagination',
      'OptimisticLocker',
      'BlockAttack',
    ]);
  });

  test("has each enum's codes, or none where a constructor works them out", () => {
    const { types } = db.options;
    expect([types['a.State'].values, types['a.Size'].values, types['a.Shifted'].values]).toEqual([
      [3, 7],
      ['b', 's'],
      undefined,
    ]);
    expect(reported(migrated, 'Shifted.java:1')).toContain('no plain constants');
  });

  describeOnAll('migrated', (database) => {
    let factory: SqlSessionFactory;
    let crates: any;
    beforeAll(async () => {
      await database.run(
        `create table mp_crates (crate_id bigint primary key, title varchar(20), state int, packer varchar(20),
          touched int, version int default 0, gone int default 0, shop int)`,
        "insert into mp_crates (crate_id, title, state, shop) values (9, 'theirs', 7, 5)",
      );
      factory = await createSqlSessionFactory({ ...db.options, dataSource: database.url });
      crates = factory.getMapper(db.CrateMapper);
      for (const id of [1, 2, 3]) await crates.insert({ id, label: `c${id}`, state: 'SHUT', size: 'BIG' });
    });
    afterAll(() => factory.close());

    test('stores codes, fills and the tenant, and reads them back', async () => {
      await crates.insert({ id: 4 });
      expect(await crates.updateById({ id: 4, state: 'OPEN', touched: 5, version: 0 })).toBe(1);
      expect(await crates.selectById(4)).toMatchObject({ id: 4, state: 'OPEN', packer: 'night' });
      await crates.deleteById(4);
      expect(
        await database.run(
          'select title, state, packer, touched, version, gone, shop from mp_crates where crate_id = 4',
        ),
      ).toEqual([{ title: null, state: 3, packer: 'night', touched: 1, version: 1, gone: 1, shop: 4 }]);
      await database.run('delete from mp_crates where crate_id = 4');
    });

    test('gives a page or its rows, as the method says', async () => {
      const page = await crates.paged(new Page(1, 50), new QueryWrapper().ne('title', 'c0').orderByDesc('title'));
      expect([page.total, page.records.map(({ label }: any) => label)]).toEqual([3, ['c3', 'c2']]);
      expect(await crates.titles(new Page(2, 2), 'SHUT')).toEqual(['c3']);
    });

    test("runs a method that takes a built-in one's name, and one that ignores the tenant", async () => {
      expect([await crates.selectCount('c1'), await crates.selectCount('theirs'), await crates.everyones()]).toEqual([
        1, 0, 4,
      ]);
    });

    test('fails where a code or a data source is not known', async () => {
      await expect(crates.shifted('ONE')).rejects.toThrow('The type handler a.Shifted');
      await expect(crates.elsewhere('x')).rejects.toThrow('not ported: #name');
    });
  });
});

test('a tenant and a fill that come from the running request stop statements until they are written', async () => {
  const migrated = migrate(
    plusProject({
      Crate: '@Data public class Crate { Long id; @TableField(fill = FieldFill.INSERT) String packer; }',
      CrateMapper: 'public interface CrateMapper extends org.library.RichMapper<Marked> {}',
      Marked: '@TableName("crate") public class Marked extends Crate {}',
      Tenants: `public class Tenants implements TenantLineHandler {
        public Expression getTenantId() { return new LongValue(Context.tenant()); } }`,
      Stamper: `@Component public class Stamper implements MetaObjectHandler {
        public void insertFill(MetaObject row) { setFieldValByName("packer", Context.user(), row); }
        public void updateFill(MetaObject row) {} }`,
      Setup: 'class Setup { Object tenants() { return new TenantLineInnerInterceptor(new Tenants()); } }',
    }),
  );
  expect(migrated.read('plugins.ts')).toMatch(/Context\.tenant\(\)[^]*Context\.user\(\)/);
  expect(migrated.read('MIGRATION.md')).toContain('Until then all statements fail.');
  const { options, CrateMapper } = importWritten(migrated.out);
  await using factory = await createSqlSessionFactory({ ...options, dataSource: 'sqlite::memory:' });
  const crates: any = factory.getMapper(CrateMapper);
  await expect(crates.selectList()).rejects.toThrow('The tenantId of the interceptor');
  await expect(crates.insert({})).rejects.toThrow('The fill of a.Stamper is not ported');
});
