import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import ts from 'typescript';
import { MAIN } from '../../support/command';
import { describeOnAll } from '../../support/databases';
import { expectCompiles } from './compiling';
import { createShopTables, mapper, ROOT, Workspace } from './workspace';

const OUT = 'batisjs-statements.d.ts';

test('without declarations, any id and parameter compile', () => {
  expectCompiles(
    new Workspace().withPackages(),
    `interface User { id: number }
    typeOf(await session.selectOne<User>('any', 1)).is<User | null>(true);
    typeOf(await session.selectList('any')).is<Record<string, unknown>[]>(true);
    typeOf(await session.selectMap<User, number>('any', null, 'id')).is<Map<number, User>>(true);
    const inferred: User[] = await session.selectList('any', { a: 1 }, { limit: 1 });
    const wrap = <Id extends string>(id: Id) => session.update(id, factory.render(id, 1));
    await session.selectOne(1); // no`,
  );
});

test('declarations check ids, parameters and results', () => {
  const workspace = new Workspace({
    'Plain.xml': mapper(`<cache/>
      <resultMap id="node" type="app.Node">
        <id property="id" column="id" javaType="int"/><result property="label" column="label" jdbcType="VARCHAR"/>
        <collection property="children" resultMap="node" columnPrefix="c_"/>
      </resultMap>
      <select id="tree" resultMap="node">select 1 where a = #{a,jdbcType=INTEGER} and b = #{b.c} <if test="d != null">#{d}</if></select>
      <select id="search" resultType="map">select #{word}</select>`),
  });
  workspace.withShop().withPackages();
  expect(workspace.batisjs('types', 'shop', 'Plain.xml').stdout).toBe(`Wrote ${OUT}: 9 statements.\n`);
  expectCompiles(
    workspace,
    `const user = (await session.selectOne('shop.UserMapper.findById', 1))!;
    typeOf(user.userName).is<string | null | undefined>(true);
    typeOf(user.status).is<'NEW' | 'GONE' | null | undefined>(true);
    typeOf((await user.pages)![0]!.title).is<string | null | undefined>(true);
    user.pages?.length; // no
    user.nmae; // no
    await session.insert('add', user);
    await session.selectOne('findById', { id: 1n }, { timeout: 1 });
    await session.selectOne('shop.UserMapper.findById', 'one'); // no
    await session.selectOne('shop.UserMapper.findById'); // no
    await session.selectOne('shop.UserMapper.findByID', 1); // no
    await session.selectOne('shop.UserMapper.add', {}); // no
    const wrong: string | null = await session.selectOne('countAll'); // no
    typeOf(await session.selectList('countAll')).is<number[]>(true);
    await session.selectList('shop.UserMapper.search');
    await session.selectList('shop.UserMapper.search', { status: 'NEW', age: 3 });
    await session.selectList('shop.UserMapper.search', { status: 'OLD' }); // no
    await session.selectList('shop.UserMapper.search', { usrName: 'Ann' }); // no
    await session.selectList('search', {}); // no
    await session.selectList('app.M.search', 'word');
    await session.update('rename', { id: 1, name: 'Ann' });
    await session.update('rename', { id: 1 }); // no
    await session.update('rename', { id: 1, name: 2 }); // no
    await session.delete('remove', [1, 2]);
    await session.delete('remove', ['a']); // no
    await session.delete('findById', 1); // no
    for await (const node of session.selectCursor('tree', { a: 1, b: { c: 'x' } })) {
      typeOf(node.children[0]!.children[0]!.label).is<string | null | undefined>(true);
    }
    await session.selectList('tree', { a: 'x', b: { c: 1 } }); // no
    await session.select('pagesOf', 1, (page) => typeOf(page.id).is<number | null | undefined>(true));
    await session.selectMap('pagesOf', 'x', 'id'); // no
    factory.render('findById', 1);
    factory.render('findById', 'x'); // no
    await factory.transaction((inner) => inner.update('rename', 1)); // no
    interface Own { id: number }
    typeOf(await session.selectOne<Own>('findById', 1)).is<Own | null>(true);
    await session.selectList<Own>('tree' as string, 1);
    await session.update('computed' as string, 1);`,
    false,
  );
});

test('an editor completes the ids that fit the call', () => {
  const workspace = new Workspace().withShop().withPackages();
  workspace.batisjs('types', 'shop');
  const source = "declare const session: import('batisjs').SqlSession; session.selectOne(''); session.update('');";
  workspace.write('use.ts', source);
  const [declarations, use] = [OUT, 'use.ts'].map((name) => join(workspace.folder, name).replaceAll('\\', '/'));
  const service = ts.createLanguageService({
    ...ts.sys,
    useCaseSensitiveFileNames: () => ts.sys.useCaseSensitiveFileNames,
    getCompilationSettings: () => ({ strict: true, module: ts.ModuleKind.Node20, lib: ['lib.es2022.d.ts'] }),
    getDefaultLibFileName: ts.getDefaultLibFilePath,
    getScriptFileNames: () => [declarations!, use!],
    getScriptVersion: () => '1',
    getScriptSnapshot: (file) => ts.ScriptSnapshot.fromString(ts.sys.readFile(file) ?? ''),
  });
  const offered = (at: number) =>
    service
      .getCompletionsAtPosition(use!, at + 1, {})
      ?.entries.flatMap(({ name }) => name.split('shop.UserMapper.')[1] ?? [])
      .sort();
  expect(offered(source.indexOf("''"))).toEqual(['countAll', 'findById', 'pagesOf', 'search']);
  expect(offered(source.lastIndexOf("''"))).toEqual(['add', 'remove', 'rename']);
});

test("an editor goes from a statement's id to its XML", async () => {
  const source = `declare const session: import('batisjs').SqlSession;
session.selectOne('shop.UserMapper.countAll');
session.selectList('pagesOf', 1);
type Add = import('batisjs').Statements['shop.UserMapper.add'];
session.update('rename', { id: 1, name: 'nothing' });`;
  const compilerOptions = { module: 'node20', lib: ['es2022'], plugins: [{ name: 'batisjs/editor' }] };
  const tsconfig = JSON.stringify({ compilerOptions, include: ['use.ts', 'types'] });
  const workspace = new Workspace({ 'use.ts': source, 'tsconfig.json': tsconfig }).withShop().withPackages();
  workspace.batisjs('types', 'shop', '--out', 'types/statements.d.ts');
  const flags = ['--disableAutomaticTypingAcquisition', '--pluginProbeLocations', workspace.folder];
  const server = spawn(process.execPath, [join(ROOT, 'node_modules/typescript/lib/tsserver.js'), ...flags]);
  const file = join(workspace.folder, 'use.ts');
  const send = (command: string, more: object) =>
    server.stdin.write(`${JSON.stringify({ seq: 0, type: 'request', command, arguments: { file, ...more } })}\n`);
  const places = [
    [2, 25],
    [3, 25],
    [4, 45],
    [5, 20],
    [5, 45],
  ];
  send('open', {});
  for (const [line, offset] of places) send('definitionAndBoundSpan', { line, offset });
  const found: string[] = [];
  try {
    for await (const line of createInterface(server.stdout)) {
      if (!line.includes('"command":"definitionAndBoundSpan"')) continue;
      const definition = JSON.parse(line).body?.definitions[0];
      const text = definition && readFileSync(definition.file, 'utf8').split('\n')[definition.start.line - 1];
      if (found.push(text?.slice(definition.start.offset - 1)) === places.length) break;
    }
  } finally {
    server.kill();
  }
  expect(found).toEqual([
    expect.stringMatching(/^<select id="countAll"/),
    expect.stringMatching(/^<select id="pagesOf"/),
    expect.stringMatching(/^<insert id="add"/),
    expect.stringContaining('update users'),
    undefined,
  ]);
});

describeOnAll('types --database', (database) => {
  beforeAll(() => createShopTables(database));

  test('types each column as a select gives it', () => {
    const workspace = new Workspace({
      'M.xml': mapper(`
        <resultMap id="joined" type="app.User"><id property="id" column="id"/><result property="absent" column="absent"/>
          <collection property="pages" ofType="app.Page" columnPrefix="p_" autoMapping="true"/>
        </resultMap>
        <select id="flat" resultType="app.User">select user_name, age as yearsOld <if test="more">, status</if> from users</select>
        <select id="map" resultType="map">select user_name from users</select>
        <select id="join" resultMap="joined">select u.id, p.title as p_title from users u join pages p on p.user_id = u.id</select>
        <select id="broken" resultType="app.User">select nope from users</select>`),
    });
    const { status, stderr } = workspace
      .withShop()
      .withPackages()
      .batisjs('types', 'shop', 'M.xml', '--database', database.url);
    expect([status, stderr]).toEqual([0, expect.stringMatching(/^warning: .*app.M.broken.*nope.*\n$/)]);
    expectCompiles(
      workspace,
      `typeOf(await session.selectList('flat')).is<({ userName: string | null; yearsOld: number | null; status?: string | null } | null)[]>(true);
      typeOf((await session.selectOne('map'))!.user_name).is<string | undefined>(true);
      typeOf(await session.selectList('join')).is<{ id: number; pages: { title: string | null }[] }[]>(true);
      (await session.selectOne('join'))!.absent; // no
      typeOf((await session.selectOne('findById', 1))!.userName).is<string | null>(true);`,
    );
  });
});

const select = (id: string) => mapper(`<select id="${id}" resultType="int">select 1</select>`);

test('--check tells whether the file is up to date, and writes nothing', () => {
  const workspace = new Workspace({ 'M.xml': select('first') });
  expect(workspace.batisjs('types', '--check').status).toBe(1);
  workspace.batisjs('types');
  expect(workspace.batisjs('types', '--check').status).toBe(0);
  workspace.write('M.xml', select('second'));
  expect(workspace.batisjs('types', '--check').status).toBe(1);
  expect(workspace.read(OUT)).toContain('app.M.first');
});

test('does not overwrite a file that it did not write', () => {
  const workspace = new Workspace({ 'M.xml': select('a'), 'own.ts': 'export {};' });
  expect(workspace.batisjs('types', '--out', 'own.ts').status).toBe(2);
  expect(workspace.read('own.ts')).toBe('export {};');
});

test('--watch follows edits and new files, and outlives a broken one', async () => {
  const workspace = new Workspace({ 'sql/M.xml': select('first') });
  const child = spawn(process.execPath, [MAIN, 'types', 'sql', '--watch'], { cwd: workspace.folder });
  let output = '';
  for (const stream of [child.stdout, child.stderr])
    stream.on('data', (data) => ((output += data), child.emit('output')));
  const until = async (text: string) => {
    while (!output.includes(text)) await once(child, 'output');
    output = '';
  };
  try {
    await until('Watching');
    workspace.write('sql/M.xml', '<mapper namespace="a">');
    await until('stays as it was');
    expect(workspace.read(OUT)).toContain('app.M.first');
    workspace.write('sql/M.xml', select('second'));
    await until('Wrote');
    workspace.write('sql/more/N.xml', select('third').replace('app.M', 'app.N'));
    await until('2 statements');
    expect(workspace.read(OUT)).toMatch(/app.M.second[^]*app.N.third/);
  } finally {
    child.kill();
  }
});
