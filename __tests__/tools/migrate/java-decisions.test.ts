import { folderOf, java, migrate, type Migrated } from './harness';

const PLUS = `import com.baomidou.mybatisplus.extension.plugins.*; import com.baomidou.mybatisplus.extension.plugins.inner.*;
  import com.baomidou.mybatisplus.extension.plugins.handler.*; import com.baomidou.mybatisplus.annotation.*;`;

let migrated: Migrated;
beforeAll(() => {
  const project = java({
    'farm.Hen': `${PLUS} @lombok.Data public class Hen { @TableId Long id; @TableField(fill = FieldFill.INSERT) Date hatched; }`,
    'farm.HenMapper': `public interface HenMapper extends com.baomidou.mybatisplus.core.mapper.BaseMapper<Hen> {
      double DOZEN = 12; @Select("select eggs / " + DOZEN + " from hen") double dozens(); }`,
    'farm.Setup': `${PLUS} public class Setup {
      static final boolean LEGACY = false;
      MybatisPlusInterceptor plugins() {
        MybatisPlusInterceptor all = new MybatisPlusInterceptor();
        String help = "new BlockAttackInnerInterceptor() and TimeZone.setDefault(zone) and @DS(other)";
        if (LEGACY) all.addInnerInterceptor(new OptimisticLockerInnerInterceptor());
        PaginationInnerInterceptor pages = new PaginationInnerInterceptor();
        long most = 1 << 6;
        log.info("pages.setMaxLimit(5L);");
        pages.setMaxLimit(most);
        all.addInnerInterceptor(new TenantLineInnerInterceptor(new TenantLineHandler() {
          public Expression getTenantId() { return new LongValue(7); }
          public String getTenantIdColumn() { return "farm" + '_' + "id"; }
          public boolean ignoreTable(String table) { return List.of("a,b", "c").contains(table); }
        }));
        all.addInnerInterceptor(pages);
        engine.getConfiguration().addInterceptor(new org.mill.TimingPlugin());
        return all;
      } }`,
    'farm.Filler': `@Component public class Filler implements com.baomidou.mybatisplus.core.handlers.MetaObjectHandler {
      public void insertFill(MetaObject hen) { setFieldValByName("hatched", Instant.now(), hen); }
      public void updateFill(MetaObject hen) { } }`,
    'farm.Instant': 'public class Instant { static Date now() { return new Date(0); } }',
    'farm.Mask': `import org.apache.ibatis.plugin.*; @Component public class Mask implements Interceptor {
      public Object intercept(Invocation call) throws Throwable { return call.proceed(); }
      public Object plugin(Object target) { Rings.hide(target); return target; } }`,
  });
  migrated = migrate(folderOf(project));
});

test('a double keeps its point in an annotation', () => {
  expect(migrated.read('mappers/HenMapper.ts')).toContain('select eggs / 12.0 from hen');
});

test('strings and dead code make no plugin and no line of the report', () => {
  expect(migrated.read('plugins.ts')).not.toMatch(/blockAttack|optimisticLocker/);
  expect(migrated.read('MIGRATION.md')).not.toMatch(/time zone:|chooses a data source/);
});

test('settings are followed through variables and constant expressions', () => {
  const plugins = migrated.read('plugins.ts');
  expect(plugins).toContain('maxLimit: 64');
  expect(plugins).toContain("column: 'farm_id'");
  expect(plugins).toContain("['a,b', 'c'].includes(table)");
});

test('a class of the project is not taken for the JDK’s of the same name', () => {
  expect(migrated.read('plugins.ts')).toContain('The fill of farm.Filler');
});

test('a placeholder shows all the methods of its interceptor', () => {
  expect(migrated.read('plugins.ts')).toContain('Rings.hide(target)');
});

test('a library’s plugin that may serve another factory is reported', () => {
  expect(migrated.read('MIGRATION.md')).toContain('gives org.mill.TimingPlugin to a session factory');
});
