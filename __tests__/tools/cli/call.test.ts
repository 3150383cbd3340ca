import { describeOn, describeOnAll } from '../../support/databases';
import { createShopTables, mapper, Workspace } from './workspace';

describe('render', () => {
  const workspace = new Workspace().withShop();

  test('prints the SQL and its values, with no database', () => {
    expect(workspace.batisjs('render', 'search', 'shop', '--params', '{"userName": "Ann"}').stdout).toBe(
      'select id, user_name, age from users\nWHERE user_name = ?\norder by id\n-- values: ["Ann"]\n',
    );
  });

  test('prints JSON, and keeps every digit', () => {
    const { stdout } = workspace.batisjs(
      'render',
      'remove',
      'shop',
      '--json',
      '--params',
      '[9007199254740993, "9007199254740993"]',
    );
    expect(JSON.parse(stdout).sql).toMatch(/id in\s+\(\s*\?\s*,\s*\?\s*\)/);
    expect(stdout).toMatch(/\[\s+9007199254740993,\s+"9007199254740993"/);
  });

  test('explains bad input', () => {
    const failure = (status: number, text: string) => ({ status, stdout: '', stderr: expect.stringContaining(text) });
    expect(workspace.batisjs('render', 'serch', 'shop')).toEqual(failure(1, 'Did you mean "search"?'));
    expect(workspace.batisjs('render', 'search', 'shop', '--params', '{a:1}')).toEqual(
      failure(2, '--params takes JSON'),
    );
    expect(workspace.batisjs('run', 'search', 'shop')).toEqual(failure(2, 'Give --database'));
  });

  test('refuses a fraction that a number would round', () => {
    const render = (params: string) => workspace.batisjs('render', 'remove', 'shop', '--params', params);
    expect(render('[12345678901234567.89]')).toMatchObject({ status: 2, stderr: expect.stringContaining('in quotes') });
    expect(render('[10.50, 0.0, -1.5e-7, 1E3]').stdout).toContain('[10.5, 0, -1.5e-7, 1000]');
  });

  test('says what runnable SQL lacks', () => {
    const { stdout, stderr } = new Workspace({
      'M.xml': mapper(`<insert id="add"><selectKey keyProperty="id" order="BEFORE" resultType="int">select 1</selectKey>
        insert into t values (#{id})</insert>`),
      'index.mjs': `export const options = { mappers: ['M.xml'], plugins: [{ prepare: ({ sql }) => sql }] };`,
    }).batisjs('render', 'add', '--runnable', '--database', 'sqlite::memory:', '--params', '{}');
    expect([stdout, stderr]).toEqual([
      'insert into t values (null)\n',
      expect.stringMatching(/before any plugin.*<selectKey> was not run/s),
    ]);
  });
});

describeOnAll('run', (database) => {
  const workspace = new Workspace({
    'managed.xml': `<configuration><settings><setting name="defaultExecutorType" value="BATCH"/></settings>
      <environments default="a"><environment id="a"><transactionManager type="MANAGED"/>
      <dataSource type="POOLED"/></environment></environments></configuration>`,
    'M.xml': mapper('<delete id="wipe">delete from users</delete><update id="both">delete from users; commit</update>'),
  }).withShop();
  const run = (...args: string[]) => workspace.batisjs('run', ...args, '--database', database.url);
  const names = async () => (await database.run('select user_name from users order by id')).map((row) => row.user_name);
  beforeAll(() => createShopTables(database));

  test('prints a table', () => {
    expect(run('search', 'shop').stdout).toBe(
      'id  userName  age\n--  --------  ----\n1   Ann       30\n2   李雷      NULL\n2 rows.\n',
    );
  });

  test('prints JSON, with lazy properties loaded', () => {
    expect(JSON.parse(run('findById', 'shop', '--params', '1', '--json').stdout)).toEqual([
      { id: 1, userName: 'Ann', pages: [{ id: 7, title: 'Home' }] },
    ]);
  });

  test('rolls back, whatever the transaction manager', async () => {
    expect(run('wipe', 'M.xml', 'managed.xml').stdout).toBe('2 rows affected. Rolled back: add --commit to keep it.\n');
    expect(run('both', 'M.xml').status).toBe(2);
    expect(await names()).toEqual(['Ann', '李雷']);
  });

  test('commits when told to, and shows the generated key', async () => {
    const { stdout } = run('add', 'shop', '--params', '{"userName": "Bo"}', '--commit', '--json');
    expect(JSON.parse(stdout)).toEqual({ count: 1, parameter: { userName: 'Bo', id: 3 }, committed: true });
    expect(await names()).toEqual(['Ann', '李雷', 'Bo']);
  });
});

describeOn(['mysql'], 'run', (database) => {
  test('refuses what would commit by itself', async () => {
    await createShopTables(database);
    const workspace = new Workspace({ 'M.xml': mapper('<update id="empty">/* all */ truncate table pages</update>') });
    const { status, stderr } = workspace.batisjs('run', 'empty', '--database', database.url);
    expect([status, stderr]).toEqual([2, expect.stringContaining("TRUNCATE can't be rolled back")]);
    expect(await database.run('select id from pages')).toEqual([{ id: 7 }]);
  });
});

describe('a statement under @DataSource', () => {
  const workspace = new Workspace({
    'index.ts': `import { DataSource, Mapper, Select } from 'batisjs';
      @Mapper('app.Orders') @DataSource('orders')
      class Orders {
        @Select('select id from orders') all!: () => Promise<unknown>;
        @Select('select 1') @DataSource('main') one!: () => Promise<unknown>;
      }
      const main = 'sqlite:main.db';
      export const options = { mappers: [Orders], dataSource: main, dataSources: { main, orders: 'sqlite:orders.db' } };`,
  }).withPackages();

  test('is not run on the main data source', () => {
    const refusal = { status: 2, stderr: expect.stringContaining('runs on the data source "orders"') };
    expect(workspace.batisjs('run', 'all', '--commit')).toMatchObject(refusal);
    expect(workspace.batisjs('run', 'one')).toMatchObject({ status: 0, stderr: '' });
  });

  test('is no error for a database that may not be its own', () => {
    expect(workspace.batisjs('check', '--database', 'sqlite::memory:')).toMatchObject({
      status: 0,
      stdout: expect.stringMatching(/warning: The database refuses app.Orders.all.*data source "orders"/s),
    });
  });
});

describe('a parameter that is typed by hand', () => {
  const workspace = new Workspace({
    'M.xml': mapper(`
      <select id="find" resultType="map">select * from t where a = #{a} and b = #{inner.b}</select>
      <select id="search" resultType="map">select * from t <where>
        <if test="userName != null">name = #{userName} and age = #{age}</if></where></select>
      <select id="pasted" resultType="map">select * from t order by \${column}</select>
      <select id="whole" resultType="map">select <foreach collection="_parameter" item="v">#{v}</foreach></select>
      <insert id="add" useGeneratedKeys="true" keyProperty="id">insert into t values
        <foreach collection="list" item="row" separator=",">(#{row.id}, #{row.name})</foreach></insert>
      <update id="rename" parameterType="shop.User">update t set name = #{userName} where id = #{id}</update>`),
  }).withShop();
  const render = (id: string, params?: string, ...paths: string[]) =>
    workspace.batisjs(
      'render',
      `app.M.${id}`,
      'M.xml',
      ...paths,
      ...(params === undefined ? [] : ['--params', params]),
    );

  test.each([
    ['find', undefined, 'It needs "a", "inner". Give --params.'],
    ['find', '1', 'so --params must be an object'],
    ['find', '{"a": 1, "inner": {}}', '"inner.b" is missing'],
    ['search', '{"username": "Ann"}', 'Nothing reads "username". Did you mean "userName"?'],
    ['search', '{"login": "Ann"}', 'Nothing reads "login". It reads "userName", "age".'],
    ['search', '{"userName": "Ann"}', '"age" is missing'],
    ['pasted', '{}', '"column" is missing'],
    ['add', '[{"name": "a"}, {"nmae": "b"}]', 'Nothing reads "list[].nmae". Did you mean "name"?'],
    ['add', '[{"name": "a"}, {}]', '"list[1].name" is missing'],
  ])('%s refuses %s', (id, params, text) => {
    expect(render(id, params)).toEqual({ status: 2, stdout: '', stderr: expect.stringContaining(text) });
  });

  test.each([
    ['find', '{"a": null, "inner": null}'],
    ['search', undefined],
    ['whole', '{"x": 1}'],
    ['add', '[{"name": "a"}]'],
  ])('%s takes %s', (id, params) => expect(render(id, params)).toMatchObject({ status: 0, stderr: '' }));

  test("may have more than is read, but an update needs even a class's properties", () => {
    expect(render('pasted', '{"column": "a", "x": 1}')).toMatchObject({
      status: 0,
      stderr: 'warning: app.M.pasted does not read "x".\n',
    });
    expect(render('rename', '{"userName": "Bo", "age": 3}', 'shop').stderr).toBe(
      'error: app.M.rename: "id" is missing. Give it, or null for NULL.\n',
    );
  });
});

describeOnAll('render --runnable and run --explain', (database) => {
  const workspace = new Workspace({
    'M.xml': mapper(`<select id="byName" resultType="map">select id from users
        where user_name = #{name} or user_name = 'Ann'</select>
      <update id="two">update pages set title = #{title} where id = 7; delete from users where age = #{age}</update>
      <update id="drop">drop table pages</update>`),
    'tenant.mjs': `export const options = { plugins: [{ prepare: ({ sql }) => sql.replace('from users', 'from users mine') }] };`,
  });
  const batisjs = (...args: string[]) => workspace.batisjs(...args, '--database', database.url);
  beforeAll(() => createShopTables(database));

  test('prints SQL that a client can run', async () => {
    const { stdout } = batisjs('render', 'byName', 'M.xml', '--runnable', '--params', `"O'Hara\\\\"`);
    expect(await database.run(stdout)).toEqual([{ id: 1 }]);
  });

  test('prints the plan of the SQL as the plugins leave it', () => {
    const { stdout, stderr } = batisjs('run', 'byName', 'M.xml', 'tenant.mjs', '--explain', '--params', '"Bo"');
    expect([stdout, stderr]).toEqual([expect.stringContaining('mine'), '']);
  });

  test('explains each statement of a text, and runs none', async () => {
    const { stdout } = batisjs('run', 'two', 'M.xml', '--explain', '--json', '--params', '{"title": "x", "age": 30}');
    expect(JSON.stringify(JSON.parse(stdout))).toMatch(/pages.*users/);
    expect(batisjs('run', 'drop', 'M.xml', '--explain').stderr).toContain('A DROP has no plan');
    expect(await database.run('select title from pages, users')).toEqual([{ title: 'Home' }, { title: 'Home' }]);
  });
});
