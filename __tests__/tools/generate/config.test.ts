import { existsSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import type { GenerateOptions } from '../../../lib/tools/generate/options';
import { describeOn, describeOnAll } from '../../support/databases';
import { failure, folderWith, load } from '../../support/factories';
import { cli, compileAndLoad, configXml, contents, run } from './support';

const CONFIG = resolve(__dirname, '../../../fixtures/generate/generatorConfig.xml');

describeOnAll('a generatorConfig.xml', (database) => {
  test('gives the names, classes, keys and statements that it asks for', async () => {
    const blob = database.pick({ sqlite: 'blob', mysql: 'blob', postgresql: 'bytea' });
    await database.run(
      `create table t_member (id ${database.serial}, m_nick_name varchar(9), tags varchar(20), state varchar(5), born date,
        points decimal(9), secret int, old_name int, old_id int)`,
      `create table t_page (book int, number int, title varchar(9), front ${blob}, back ${blob}, primary key (book, number))`,
      'create table ticket (id int primary key, seat int)',
      'create table tax (id int)',
    );
    const out = folderWith({});
    const { tables, notes } = await run({ out, property: [`url=${database.url}`] }, CONFIG);
    expect(tables).toBe(3);
    expect(notes.map((note) => note.slice(CONFIG.length))).toEqual([
      ':6:3: <classPathEntry> is for Java, and is passed over.',
      ':8:5: <plugin> org.mybatis.generator.plugins.SerializablePlugin is for Java, and is passed over.',
      ':11:7: The property trimStrings has no effect here.',
    ]);
    const files = contents(out);
    expect(files['resources/mappers/TicketDao.xml']).toContain('<mapper namespace="com.shop.dao.TicketDao">');
    expect(files['resources/mappers/TicketDao.xml']).not.toContain('Example');

    const made = compileAndLoad(out);
    expect(Object.keys(made.options.types)).toEqual(
      ['Member', 'PageKey', 'Page', 'PageWithBLOBs', 'Ticket'].map((name) => `com.shop.model.${name}`),
    );
    const csv = { toDatabase: (list: string[]) => list.join(), fromDatabase: (text: any) => text.split(',') };
    const { session, warnings } = await load({
      ...made.options,
      dataSource: database.url,
      typeHandlers: { 'shop.CsvHandler': csv },
    });
    const [members, pages, tickets]: any[] = [made.MemberMapper, made.PageMapper, made.TicketDao].map((type) =>
      session.getMapper(type),
    );

    const member = {
      nickName: 'Ann',
      labels: ['a', 'b'],
      state: 'NEW',
      born: new Date(2000, 0, 2),
      points: 7,
      oldId: 3,
    };
    await members.insert(member);
    const example = new made.MemberExample();
    example
      .createCriteria()
      .andLabelsEqualTo(['a', 'b'])
      .andLabelsIn([['a', 'b'], ['c']]);
    example.oredCriteria[0].andBornEqualTo(new Date(2000, 0, 2, 15));
    expect(await members.selectByExample(example)).toEqual([{ ...member, id: 1 }]);
    expect(await members.updateByExampleSelective({ points: 8 }, example)).toBe(1);
    expect(await members.selectByPrimaryKey(1)).toMatchObject({ points: 8 });
    expect(await members.deleteByExample(example)).toBe(1);

    const page = { book: 1, number: 2, title: 'a' };
    const scans = { front: Buffer.from('f'), back: Buffer.from('b') };
    await pages.insert({ ...page, ...scans });
    expect(await pages.selectByExample(new made.PageExample())).toEqual([page]);
    expect(await pages.selectByPrimaryKey({ book: 1, number: 2 })).toEqual({ ...page, ...scans });

    await tickets.insertSelective({ seat: 5 });
    expect(await tickets.selectByPrimaryKey(100)).toEqual({ id: 100, seat: 5 });
    expect(warnings).toEqual([]);
  });
});

describeOn(['sqlite'], 'the configuration', (database) => {
  beforeAll(() =>
    database.run(
      'create table item (id integer primary key, userName text, price decimal(4), sold date)',
      'create table pair (a int, b int, c int, primary key (a, b))',
    ),
  );

  async function from(xml: string, options: Partial<GenerateOptions> = {}) {
    const root = folderWith({ 'c.xml': xml });
    const out = join(root, 'data');
    const { notes } = await run({ database: database.url, out, ...options }, join(root, 'c.xml'));
    return { files: contents(out), notes };
  }
  const item = (inside = '', attributes = '') => `<table tableName="item" ${attributes}>${inside}</table>`;
  const on = (name: string) => `<property name="${name}" value="true"/>`;

  test("names and types are Java's, and the type resolver changes them", async () => {
    const { files } = await from(configXml(item()));
    expect(files['models/Item.ts']).toMatch(/username: string.*price: number.*sold: Date/s);
    const resolver = `<javaTypeResolver>${on('forceBigDecimals')}${on('useJSR310Types')}</javaTypeResolver>`;
    const changed = await from(configXml(item(on('useActualColumnNames')), resolver));
    expect(changed.files['models/Item.ts']).toMatch(/userName: string.*price: string.*sold: string/s);
  });

  test('a model may be flat, hierarchical, or all that is written', async () => {
    const flat = await from(configXml('<table tableName="pair"/>', '', 'defaultModelType="flat"'));
    expect(flat.files['mappers/PairMapper.ts']).toContain('selectByPrimaryKey!: (a: number, b: number)');
    const layered = await from(configXml(item('', 'modelType="hierarchical"')));
    expect(layered.files['models/Item.ts']).toContain('interface Item extends ItemKey');
    const alone = await from(configXml(item(on('modelOnly'))));
    expect(Object.keys(alone.files)).toEqual(['.batisjs-generate.json', 'index.ts', 'models/Item.ts']);
  });

  test('a schema qualifies the table, unless the file says otherwise', async () => {
    const sql = async (inside: string) =>
      /count\(\*\) from (.*)/.exec(
        (await from(configXml(item(inside, 'schema="main"')))).files['resources/xml/ItemMapper.xml']!,
      )![1];
    expect(await sql('')).toBe('"main"."item"');
    expect(await sql(on('ignoreQualifiersAtRuntime'))).toBe('"item"');
    expect(await sql('<property name="runtimeTableName" value="item_1"/>')).toBe('"main"."item_1"');
  });

  test('part of a key never finds rows, and a column that is not there is noted', async () => {
    const { files, notes } = await from(
      configXml('<table tableName="pair"><ignoreColumn column="b"/><ignoreColumn column="z"/></table>'),
    );
    expect(files['resources/xml/PairMapper.xml']).not.toContain('PrimaryKey');
    expect(notes).toEqual([
      expect.stringContaining('no column "z"'),
      expect.stringContaining('no statements by primary key'),
    ]);
  });

  test('--tables and --context narrow the file', async () => {
    const one = configXml('<table tableName="%"/>');
    const two = one.replace('</context>', '</context><context id="other"><table tableName="missing"/></context>');
    const { files } = await from(two, { tables: ['pair'], context: 'shop' });
    expect(Object.keys(files).filter((path) => path.startsWith('mappers/'))).toEqual(['mappers/PairMapper.ts']);
    expect((await failure(from(two, { context: 'x' }))).message).toContain('There are: shop, other.');
    expect((await failure(from(one, { tables: ['x'] }))).message).toContain('--tables x matches none');
  });

  test.each([
    ['<table tableName="itme"/>', 'No table matches "itme". Did you mean "item"?'],
    [item('', 'enableInsrt="false"'), 'Did you mean "enableInsert"?'],
    [item('', 'enableInsert="no"'), 'enableInsert must be one of: true, false.'],
    [item('', 'domainObjectName="../Up"'), 'is not a Java name'],
    [item('', 'domainObjectName="${name}"'), '${name} is not set. Add --property name=VALUE.'],
    [item('<columnOverride column="id" jdbcType="INT"/>'), 'Did you mean "INTEGER"?'],
    [item('<generatedKey column="id" sqlStatement="MySql"/>'), 'is not for this database'],
    [item('<ignoreColumnsByRegex pattern="("/>'), 'is not a regular expression'],
    [item('<ignoreColumnsByRegex pattern=".*"/>'), 'Every column of "item" is ignored.'],
    ['<table tableName="%" domainObjectName="Same"/>', 'would get the same names as another table'],
  ])('%s is refused with its line', async (table, cause) => {
    const { message } = await failure(from(configXml(table)));
    expect(message).toMatch(/c\.xml:6:\d+: /);
    expect(message).toContain(cause);
  });

  test.each<[Partial<GenerateOptions>, string]>([
    [{}, 'Name a generatorConfig.xml'],
    [{ database: 'sqlite:x.db' }, 'Say which tables'],
    [{ database: 'sqlite:x.db', tables: ['%'], package: 'a/b' }, 'not a Java package name'],
    [{ database: 'sqlite:x.db', tables: ['%'], context: 'a' }, 'need a generatorConfig.xml'],
  ])('%j is bad usage', async (options, cause) => {
    const error = await failure(run({ out: folderWith({}), ...options }));
    expect(error).toMatchObject({ code: 'BATIS_USAGE', message: expect.stringContaining(cause) });
  });

  test('a database file that is missing is not made', async () => {
    const out = folderWith({});
    const error = await failure(run({ out, database: `sqlite:${join(out, 'x.db')}`, tables: ['%'] }));
    expect(error.message).toContain('There is no file');
    expect(contents(out)).toEqual({});
  });

  test('with no arguments, the command reads generatorConfig.xml and prints its notes', () => {
    const root = folderWith({});
    const connection = `<plugin type="a.B"/><jdbcConnection driverClass="x" connectionURL="jdbc:${database.url}"/>`;
    writeFileSync(join(root, 'generatorConfig.xml'), configXml(item(), connection));
    expect(cli(['generate'], root)).toMatchObject({
      status: 0,
      stderr: expect.stringMatching(/^note: .* a\.B is for Java/),
    });
    expect(existsSync(join(root, 'generated/index.ts'))).toBe(true);
  });
});
