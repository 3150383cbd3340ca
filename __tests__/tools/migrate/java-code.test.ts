import { join } from 'node:path';
import { createSqlSessionFactory } from '../../../lib';
import { compileErrors, filesIn, folderOf, importWritten, java, migrate, reported, type Migrated } from './harness';

const mapper = (namespace: string, body: string) => `<mapper namespace="${namespace}">${body}</mapper>`;

describe('Java code that has no translation', () => {
  let migrated: Migrated;
  let db: any;
  beforeAll(() => {
    const project = folderOf({
      'build.gradle': "implementation 'com.baomidou:mybatis-plus-boot-starter:3.5.0'",
      ...java({
        'a.Audit': `import org.apache.ibatis.plugin.*;
          @Intercepts(@Signature(type = Executor.class, method = "update", args = {}))
          public class Audit implements Interceptor {}`,
        'a.Spare': 'import org.apache.ibatis.plugin.Interceptor; public class Spare implements Interceptor {}',
        'a.Setup': `import com.baomidou.mybatisplus.extension.plugins.inner.*;
          class Setup {
            void plugins() { add(new PaginationInnerInterceptor()); }
            ConfigurationCustomizer more() { return (c) -> c.setCallSettersOnNulls(true); }
          }`,
        'a.Money': 'public class Money { long cents; }',
        'a.handlers.MoneyHandler': `import a.Money; import org.apache.ibatis.type.*;
          public class MoneyHandler extends BaseTypeHandler<Money> {}`,
        'a.Bill': 'public class Bill extends org.library.Model { Long id; Money total; }',
        'a.BillMapper': `import com.baomidou.mybatisplus.core.mapper.BaseMapper;
          public interface BillMapper extends BaseMapper<Bill> {
            @Select("select 1 as id, 2 as other_column") Bill plain();
            @Select("select 1 as id, 2 as total") Bill withMoney();
            @Select("select " + org.library.Sql.NOW) String foreign();
            @Update("create table t (id int)") void write();
            List<Bill> unwritten();
            int twice(int a);
            int twice(String a, String b);
          }`,
        'a.Broken': 'public class Broken {\n void f( {\n}',
      }),
      'src/main/resources/mybatis-config.xml': `<configuration>
        <typeHandlers><package name="a.handlers"/></typeHandlers>
        <plugins><plugin interceptor="a.Audit"/></plugins>
        <environments default="d"><environment id="d"><transactionManager type="JDBC"/>
          <dataSource type="JNDI"><property name="data_source" value="jdbc/bills"/></dataSource>
        </environment></environments>
        <mappers><mapper resource="sqlite/Notes.xml"/></mappers>
      </configuration>`,
      'src/main/resources/oracle/Notes.xml': mapper(
        'notes',
        '<select id="one" resultType="int">select 1 from dual</select>',
      ),
      'src/main/resources/sqlite/Notes.xml': mapper('notes', '<select id="one" resultType="int">select 1</select>'),
      'src/main/resources/Torn.xml': '<mapper namespace="torn">\n<select>',
      'src/test/resources/Test.xml': mapper('test', ''),
      'target/classes/sqlite/Notes.xml': mapper('built', ''),
    });
    migrated = migrate(project);
    db = importWritten(migrated.out);
  });

  test('does not stop the run, the compiler or the load', async () => {
    expect(migrated.status).toBe(0);
    expect(compileErrors(join(migrated.out, 'index.ts'))).toEqual([]);
    const factory = await createSqlSessionFactory({ ...db.options, dataSource: undefined });
    expect(factory.render('notes.one').sql).toBe('select 1');
    expect(filesIn(migrated.out).filter((path) => path.endsWith('.xml'))).toEqual([
      'not-loaded/Torn.xml',
      'not-loaded/oracle/Notes.xml',
      'resources/mybatis-config.xml',
      'resources/sqlite/Notes.xml',
    ]);
  });

  test.each([
    ['a/Audit.java:3', 'writes fail until you decide'],
    ['a/Spare.java:1', 'nothing was seen to register'],
    ['a/Setup.java:4', 'callSettersOnNulls'],
    ['a/handlers/MoneyHandler.java:2', 'converts a.Money'],
    ['a/Bill.java:1', 'extends org.library.Model'],
    ['a/BillMapper.java:5', 'org.library.Sql.NOW'],
    ['a/BillMapper.java:7', 'has no statement'],
    ['a/BillMapper.java:8', 'This overload'],
    ['a/Broken.java:2', "Can't parse"],
    ['mybatis-config.xml:5', 'JNDI'],
    ['oracle/Notes.xml:1', 'notes.one'],
    ['sqlite/Notes.xml:1', 'no Java interface'],
    ['Torn.xml:2', 'select'],
  ])('is reported at %s', (place, text) => {
    expect(reported(migrated, `${place}\``)).toContain(text);
  });

  test('fails the calls that need it, and only those', async () => {
    await using factory = await createSqlSessionFactory({ ...db.options, dataSource: 'sqlite::memory:' });
    const bills: any = factory.getMapper(db.BillMapper);
    expect(await bills.plain()).toEqual({ id: 1, otherColumn: 2 });
    await expect(bills.withMoney()).rejects.toThrow('a.handlers.MoneyHandler');
    await expect(bills.foreign()).rejects.toThrow('The SQL of BillMapper.foreign is not ported');
    await expect(bills.write()).rejects.toThrow('The interceptor a.Audit is not ported');
  });
});

describe('domain classes', () => {
  let migrated: Migrated;
  let types: any;
  beforeAll(() => {
    const classes = {
      'a.Value': '@lombok.Value public class Value { int id; String name; String kind = "v"; }',
      'a.Built': '@Data @Builder @NoArgsConstructor @AllArgsConstructor public class Built { int id; boolean isOn; }',
      'a.Chosen': `public class Chosen { int id; String name; Chosen() {}
        @AutomapConstructor Chosen(int key, String text) { this.id = key; setName(text); } }`,
      'a.Node':
        'public class Node<T extends Number> { T value; List<? extends Node<T>> children; byte[][] blobs; Object tag; }',
      'a.Leaf': 'public class Leaf extends Node<Long> { public String getTag() { return null; } }',
      'a.Row': '@org.apache.ibatis.type.Alias("pd") public class Row extends HashMap<String, Row> {}',
      'a.Date': 'public class Date { java.util.Date at; a.domain.User owner; a.web.User visitor; }',
      'a.Odd': '@Data public class Odd { String Title; String Code; String aName; }',
      'a.domain.User': 'public class User { String name; }',
      'a.web.User': 'public class User { String session; }',
      'a.Mapper': `public interface Mapper {
        @Select("select #{odd.Code}") Value value(Built built, Chosen chosen, Leaf leaf, Row row, Date function, Odd odd); }`,
    };
    migrated = migrate(
      folderOf({
        ...java(classes),
        'src/main/resources/application.properties': 'mybatis.type-aliases-package=a.web',
        'src/main/java/a/Mapper.xml': mapper('a.Mapper', '<select id="user" resultType="user">select 1</select>'),
      }),
    );
    ({ types } = importWritten(migrated.out).options);
  });

  test('compile, whatever they are named', () => {
    expect(compileErrors(join(migrated.out, 'index.ts'))).toEqual([]);
  });

  test('have the constructors that Lombok writes, or the one that is chosen', () => {
    expect(types['a.Value'].constructors).toEqual([['id', 'name']]);
    expect(types['a.Built']).toEqual({
      properties: { id: 'int', isOn: 'boolean', on: 'boolean' },
      constructors: [[], ['id', 'isOn']],
      complete: true,
      defaults: { id: 0 },
    });
    expect(types['a.Chosen'].constructors).toEqual([['id', 'name']]);
  });

  test('inherit with their type arguments filled in', () => {
    expect(types['a.Leaf'].properties).toEqual({
      value: 'java.lang.Long',
      children: 'java.util.List<a.Node<java.lang.Long>>',
      blobs: 'byte[][]',
      tag: 'java.lang.String',
    });
    expect(types.pd).toBe('java.util.HashMap<java.lang.String, a.Row>');
  });

  test('name an oddly spelt field as the mappers do, or else in lower case', () => {
    expect(Object.keys(types['a.Odd'].properties)).toEqual(['title', 'Code', 'aName']);
  });

  test('give a shared simple name to the class in the alias package', () => {
    expect([types['a.web.User'].alias, types['a.domain.User'].alias]).toEqual(['User', undefined]);
  });
});

test('a Spring beans file is copied with its imports and properties, without passwords', async () => {
  const migrated = migrate(
    folderOf({
      'src/main/webapp/WEB-INF/root.xml': `<beans><property-placeholder location="classpath:jdbc.properties"/>
        <import resource="classpath:spring/dao.xml"/></beans>`,
      'src/main/resources/spring/dao.xml': `<beans>
        <bean id="source" class="com.zaxxer.hikari.HikariDataSource">
          <property name="jdbcUrl" value="\${jdbc.url}"/><property name="password" value="\${jdbc.password}"/>
        </bean>
        <bean class="org.mybatis.spring.SqlSessionFactoryBean"><property name="dataSource" ref="source"/></bean>
      </beans>`,
      'src/main/resources/jdbc.properties': 'jdbc.url=jdbc:sqlite::memory:\njdbc.password=fixture-secret',
      'src/main/resources/mail.properties': 'mail.password=fixture-secret',
      'src/main/resources/m.xml': mapper('m', '<select id="one" resultType="int">select 1</select>'),
    }),
  );
  expect(filesIn(join(migrated.out, 'resources'))).toEqual([
    'WEB-INF/root.xml',
    'jdbc.properties',
    'm.xml',
    'spring/dao.xml',
  ]);
  expect(migrated.read('resources/jdbc.properties')).toContain('jdbc.password=${DB_PASSWORD}');
  const { options } = importWritten(migrated.out);
  await using factory = await createSqlSessionFactory({ ...options, dataSource: undefined, onWarning: () => {} });
  expect(await factory.session.selectOne('m.one')).toBe(1);
});

test('a mapper that would fail the load is reported, and the exit code is 1', () => {
  const xml = mapper('m', '\n<select id="one" resultMap="gone">select 1</select>');
  const migrated = migrate(folderOf({ 'src/main/resources/m.xml': xml }));
  expect(migrated.status).toBe(1);
  expect(reported(migrated, 'src/main/resources/m.xml:2')).toContain('m.gone');
});

test("a folder with no mapper, and an output among the project's sources, are refused", () => {
  const empty = migrate(folderOf(java({ 'a.Main': 'class Main {}' })));
  expect(empty).toMatchObject({ status: 2, stderr: expect.stringContaining('has no MyBatis mapper') });
  const project = folderOf({ 'src/main/resources/m.xml': mapper('m', '') });
  expect(migrate(project, join(project, 'src/main'), '--force').status).toBe(2);
  expect(filesIn(project)).toEqual(['src/main/resources/m.xml']);
});
