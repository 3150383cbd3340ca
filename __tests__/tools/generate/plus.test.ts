import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { LambdaQueryWrapper } from '../../../lib/plus';
import { describeOn, describeOnAll } from '../../support/databases';
import { failure, folderWith, load } from '../../support/factories';
import { Workspace } from '../cli/workspace';
import { createAwkwardSchema, ODD_COLUMNS } from './awkward-schema';
import { compileAndLoad, configXml, contents, run } from './support';

describeOnAll('generate --plus', (database) => {
  const out = mkdtempSync(join(tmpdir(), 'batisjs-'));
  const usableColumns = ODD_COLUMNS.filter((name) => !/[#$]\{/.test(name));
  let notes: string[];
  let generated: any;

  beforeAll(async () => {
    await createAwkwardSchema(database);
    const mark = database.name === 'mysql' ? '`' : '"';
    const columns = usableColumns.map((name) => `${mark}${name.replaceAll(mark, mark + mark)}${mark} varchar(20)`);
    await database.run(
      `create table odd (id bigint primary key, ${columns})`,
      'create table pair (id int, part int, note varchar(9), primary key (id, part))',
    );
    ({ notes } = await run({ database: database.url, tables: ['%'], out, plus: true }));
    generated = compileAndLoad(out);
  });
  afterAll(() => rmSync(out, { recursive: true }));

  const mapperOf = async (name: string): Promise<any> =>
    (await load({ ...generated.options, dataSource: database.url })).factory.getMapper(generated[`${name}Mapper`]);

  test('writes no XML, and leaves out a table that it can not name', async () => {
    expect(Object.keys(contents(out)).filter((path) => path.startsWith('resource'))).toEqual([]);
    expect(notes.filter((note) => note.includes('left out'))).toEqual([expect.stringContaining('A name holds #{')]);
    const named = run({ database: database.url, tables: [`it's "odd" <&>`], out: folderWith({}), plus: true });
    expect((await failure(named)).message).toContain("can't be an entity");
  });

  test('each type goes in and comes back, and a computed column is never written', async () => {
    const orders = await mapperOf('Order');
    const order = {
      ...{ group: 'a', quantity: 2, total: '10.25', paid: true, due: '2024-02-29', opens: '08:30:00', twice: 99 },
      ...{ placedAt: new Date(2024, 1, 29, 8, 30, 0, 123), big: 2n ** 60n + 1n, scan: Buffer.from([0, 255]) },
    };
    await orders.insert(order);
    const read = await orders.selectById(1);
    expect(read).toEqual({ ...order, id: 1, state: 'new', twice: 4 });
    expect(await orders.updateById({ ...read, quantity: 3 })).toBe(1);
    expect(await orders.selectOne(new LambdaQueryWrapper<any>().eq('due', order.due))).toMatchObject({ twice: 6 });
    expect(await (await mapperOf('OrderExample2')).selectList()).toEqual([{ id: 1, group: 'a' }]);
  });

  test('any column works, and a bigint key is assigned', async () => {
    const odds = await mapperOf('Odd');
    const row: any = Object.fromEntries(
      Object.keys(generated.oddShape.properties)
        .slice(1)
        .map((name, i) => [name, `v${i}`]),
    );
    expect(Object.keys(row)).toHaveLength(usableColumns.length);
    await odds.insert(row);
    expect(typeof row.id).toBe('bigint');
    expect(await odds.updateById(row)).toBe(1);
    expect(await odds.selectList(new LambdaQueryWrapper(row))).toEqual([row]);
  });

  test('a part of a key is not taken for the id', async () => {
    const pairs = await mapperOf('Pair');
    await pairs.insert([
      { id: 1, part: 1 },
      { id: 1, part: 2 },
    ]);
    expect((await failure(pairs.deleteById(1))).message).toContain('has no id');
  });
});

describeOn(['sqlite', 'postgresql'], 'the command on entities', (database) => {
  test('generate, check, render and types know the built-in statements', async () => {
    await database.run(
      `create table users (id ${database.serial}, user_name varchar(9), age int)`,
      'create view seen as select distinct age from users',
    );
    const workspace = new Workspace();
    const flags = ['--database', database.url];
    expect(workspace.batisjs('generate', '--plus', '--tables', '%', ...flags).stdout).toContain('2 tables');
    expect(workspace.findings('generated', ...flags)).toEqual([]);
    expect(
      workspace.batisjs('render', 'app.mapper.UsersMapper.deleteById', 'generated', '--params', '7').stdout,
    ).toMatch(/DELETE FROM "users"\s+WHERE "id"=\?/);
    workspace.batisjs('types', 'generated');
    expect(workspace.read('batisjs-statements.d.ts')).toContain('app.mapper.UsersMapper.selectList');

    await database.run('alter table users drop column user_name');
    const { status, stdout } = workspace.batisjs('check', 'generated', ...flags);
    expect([status, stdout]).toEqual([1, expect.stringMatching(/UsersMapper\.ts.*user_name[^]*1 error, 0 warnings/)]);
  });

  test("a generatorConfig.xml's overrides hold, and what has no meaning is noted", async () => {
    await database.run(`create table tagged (id ${database.serial}, tags varchar(50), secret int)`);
    const table = `<table tableName="tagged" alias="t"><ignoreColumn column="secret"/>
      <columnOverride column="tags" property="labels" javaType="java.util.List&lt;String&gt;" typeHandler="JacksonTypeHandler"/></table>`;
    const folder = folderWith({ 'config.xml': configXml(table) });
    const out = join(folder, 'out');
    const { notes } = await run({ database: database.url, out, plus: true }, join(folder, 'config.xml'));
    expect(notes).toContainEqual(expect.stringContaining('no effect under --plus'));
    const { options, TaggedMapper } = compileAndLoad(out);
    const tagged: any = (await load({ ...options, dataSource: database.url })).factory.getMapper(TaggedMapper);
    await tagged.insert({ labels: ['a'] });
    expect(await tagged.selectList()).toEqual([{ id: 1, labels: ['a'] }]);
  });
});
