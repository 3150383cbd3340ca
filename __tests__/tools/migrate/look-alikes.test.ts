import { join } from 'node:path';
import { annotationOf } from '../../../lib/tools/java-reader/annotations';
import { Classes } from '../../../lib/tools/java-reader/classes';
import {
  assignsField,
  isIdle,
  isTrimming,
  makesMapLazily,
  onlyNarrows,
  plainFieldOf,
} from '../../../lib/tools/java-reader/idioms';
import { JavaFile } from '../../../lib/tools/java-reader/java-file';
import { compileErrors, contentsOf, folderOf, java, migrate, reported, type Migrated } from './harness';

const fileOf = (source: string) => new JavaFile('A.java', Buffer.from(source), undefined);
const methodOf = (source: string) => fileOf(`class A { ${source} }`).outline.classes[0]!.methods[0]!;

describe('what a small method does', () => {
  test.each([
    ['String get() { return (this . name); }', 'name'],
    ['String get() { returnname(); }', undefined],
    ['void set(String v) { name = (v);; }', 'name'],
    ['A set(String name) { this\n.name = name; return (this); }', 'name'],
    ['void set(String name) { name = name; }', undefined],
    ['void set(String v) { String name = v; }', undefined],
  ])('%s holds the field %s', (source, field) => expect(plainFieldOf(methodOf(source))).toBe(field));

  test.each([
    ['this.name = null == name ? null : name.trim();', true],
    ['this.name = (name != null) ? name.trim() : null;', true],
    ['name = name == null ? null : name.trim();', false],
    ['this.name = name == null ? null : name.trim;', false],
  ])('%s trims: %s', (body, trims) => {
    expect(isTrimming(methodOf(`void setName(String name) { ${body} }`), 'name')).toBe(trims);
  });

  test.each([
    ['if (null == tags) tags = new java.util.HashMap<>(4); return this.tags;', true],
    ['if (tags == null) { tags = new HashMap<>(); } return others;', false],
  ])('%s makes its map lazily: %s', (body, does) => {
    expect(makesMapLazily(methodOf(`Map getTags() { ${body} }`))).toBe(does);
  });

  test.each([
    ['size++;', true],
    ['size += 2;', true],
    ['new Thread() { public void run() { size = 1; } }.start();', true],
    ['log("this.size = " + size);', false],
    ['int size = 0; size = 1; this.sizes = 2;', false],
  ])('%s assigns to the field: %s', (body, does) => {
    expect(assignsField(methodOf(`void grow() { ${body} }`), 'size')).toBe(does);
  });

  test('an override that only hands on is known however it is spelt', () => {
    expect(onlyNarrows(methodOf('W eq(int a) { return (my.W<T, U[]>) (super.eq(true, a)); }'))).toBe(true);
    expect(onlyNarrows(methodOf('W eq(int a) { super.eq(false, a); return this; }'))).toBe(false);
    expect(isIdle(methodOf('void setA(int a) { ; super.setA((a)); }'))).toBe(true);
    expect(isIdle(methodOf('void setA(int a) { super.setB(a); }'))).toBe(false);
  });
});

test.each([
  ['', '@Data', true],
  ['import lombok.*;', '@Data', true],
  ['import lombok.Data;', '@Data', true],
  ['import own.Data;', '@lombok.Data', true],
  ['import own.Data;', '@Data', false],
  ['import own.*;', '@Data', false],
  ['import org.mill.Data;', '@Data', false],
  ['', '@org.mill.Data', false],
])('after `%s`, %s is Lombok’s: %s', (imports, annotation, is) => {
  const files = [`package a; ${imports} ${annotation} class A { }`, 'package own; public @interface Data { }'];
  const classes = new Classes(files.map(fileOf), { add: () => {} });
  expect(annotationOf(classes.entry('a.A')!.syntax, 'Data') !== undefined).toBe(is);
});

test('a class named Data does not hide the annotation on the class around it', () => {
  const classes = new Classes([fileOf('package a; import lombok.Data; @Data class A { class Data { } }')], {
    add: () => {},
  });
  expect(annotationOf(classes.entry('a.A')!.syntax, 'Data')).toBeDefined();
});

describe('a project with look-alikes', () => {
  let migrated: Migrated;
  let written: string;
  beforeAll(() => {
    const project = java({
      'mill.TableField': 'public @interface TableField { String value(); }',
      'mill.Sack': `import cn.hutool.core.annotation.Alias; @Alias("bag") @lombok.Data public class Sack {
        @com.baomidou.mybatisplus.annotation.TableId Long id; @TableField("not_a_column") String grain;
        int tare = 3; String seal = "none"; String label = "plain"; int least = -2147483648;
        public Sack() { log("tare"); stare(); setLabel("wax"); }
        void log(String text) { System.out.println("tare = 4"); }
        void stare() { }
        public void setLabel(String label) { this.label = label; this.seal = label; }
        public String getWeight() { return "1 kg"; } }`,
      'mill.Grade': `public enum Grade { FINE(1) { String help() { return "see toString and getRank"; } };
        int rank; Grade(int rank) { this.rank = rank; } int getRank() { return rank; }
        String help() { return "this.rank = " + rank; } }`,
      'mill.Wear': `public enum Wear { NEW(0); int uses; Wear(int uses) { this.uses = uses; }
        int getUses() { return uses; } void use() { uses++; } }`,
      'mill.Words': 'public class Words { static final String WEIGHT = "#{wei" + "ght}"; }',
      'mill.SackSql': 'public class SackSql { public String heavy() { return "select " + Words.WEIGHT; } }',
      'mill.SackMapper': `import org.seasar.doma.Delete;
        public interface SackMapper extends com.baomidou.mybatisplus.core.mapper.BaseMapper<Sack> {
        @SelectProvider(type = SackSql.class, method = "heavy") String heavy(Sack sack);
        @Delete("delete from sack") int purge();
        default String describe(Grade grade) { return grade + ":" + grade.getRank(); }
        default int worn(Wear wear) { return wear.getUses(); } }`,
      'mill.Papers': `public class Papers { String help = "DbConfig";
        void file(Passport passport) { passport.setIdType(2); } }`,
      'mill.Passport': 'public class Passport { void setIdType(int type) { } }',
      'mill.Setup': `import com.baomidou.mybatisplus.core.config.GlobalConfig; public class Setup {
        void tune(GlobalConfig config) { config.getDbConfig().setTablePrefix("m_"); }
        private void zone() { TimeZone.setDefault(null); }
        void zones() { } }`,
      'mill.Clock': 'public class Clock { void start() { System.setProperty(Keys.ZONE, "UTC"); } }',
      'mill.Keys': 'public class Keys { static final String ZONE = "user." + "timezone"; }',
      'mill.Mail': `import cn.hutool.extra.mail.GlobalConfig; public class Mail {
        Object make() { return new GlobalConfig("mybatis"); } }`,
    });
    migrated = migrate(folderOf(project));
    written = Object.entries(contentsOf(migrated.out))
      .flatMap(([path, text]) => (path.endsWith('.ts') ? text : []))
      .join('\n');
  });

  test('it compiles', () =>
    expect(compileErrors(join(migrated.out, 'index.ts'), { allowImportingTsExtensions: true })).toEqual([]));

  test('annotations of other libraries and of the project have no effect', () => {
    expect(written).not.toMatch(/not_a_column|\bbag\b|delete from sack/);
    expect(migrated.read('MIGRATION.md')).toContain('purge');
  });

  test('a field keeps its initial value unless code that runs sets it', () => {
    expect(written).toMatch(/tare: 3\b/);
    expect(written).toMatch(/least: -2147483648\b/);
    expect(written).not.toMatch(/seal: 'none'/);
  });

  test('an enum is judged by its code, and not by its strings', () => {
    expect(migrated.read('MIGRATION.md')).not.toContain('describe');
    expect(migrated.read('MIGRATION.md')).toContain('the field uses, which a method changes');
  });

  test('a getter is translated for the #{} in a provider’s constant', () => expect(written).toContain("'1 kg'"));

  test('only settings that code makes are reported', () => {
    expect(reported(migrated, 'Papers.java') + reported(migrated, 'Mail.java')).toBe('');
    expect(reported(migrated, 'Setup.java')).toContain('setTablePrefix("m_")');
    expect(reported(migrated, 'Setup.java')).not.toContain('time zone');
    expect(reported(migrated, 'Clock.java')).toContain('time zone');
  });
});

test('a fault in a class’s own decorator is reported at that class, whatever its message names', () => {
  const migrated = migrate(
    folderOf(
      java({
        'mill.Bin': 'public interface Bin { @Select("select 1") int one(); }',
        'mill.Tub': '@CacheNamespaceRef(name = "mill.Binder") public interface Tub { @Select("select 1") int one(); }',
      }),
    ),
  );
  expect(reported(migrated, 'Tub.java')).toContain('mill.Binder');
  expect(reported(migrated, 'Bin.java')).toBe('');
});
