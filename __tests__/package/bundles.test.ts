import { spawnSync } from 'node:child_process';
import { cpSync, existsSync } from 'node:fs';
import { join } from 'node:path';
import { build, type BuildOptions } from 'esbuild';
import iconv from 'iconv-lite';
import { describeOnEach } from '../support/databases';
import { failure, load } from '../support/factories';
import { ROOT, Workspace } from '../tools/cli/workspace';

const BANNER = `import { createRequire } from 'node:module'; const require = createRequire(import.meta.url);`;
const FORMATS = { cjs: { format: 'cjs' }, mjs: { format: 'esm', banner: { js: BANNER } } } as const;

/** Bundles `main.ts` into an empty folder, and gives a function that runs it there. */
async function ship(project: Workspace, extension: keyof typeof FORMATS, options: BuildOptions = {}) {
  const { folder } = new Workspace();
  const outfile = join(folder, `server.${extension}`);
  const entryPoints = [join(project.folder, 'main.ts')];
  const { warnings } = await build({
    entryPoints,
    outfile,
    bundle: true,
    platform: 'node',
    target: 'node20',
    minify: true,
    logLevel: 'silent',
    ...FORMATS[extension],
    ...options,
  });
  expect(warnings).toEqual([]);
  const run = (...args: string[]) => {
    const { stdout, stderr } = spawnSync(process.execPath, [outfile, ...args], { cwd: folder, encoding: 'utf8' });
    return stdout + stderr;
  };
  return { folder, run };
}

const program = (imports: string, options: string, body: string) => `${imports}
  import { createSqlSessionFactory } from 'batisjs';
  createSqlSessionFactory({ ${options}, dataSource: process.argv[2] }).then(async (factory) => {
    try { ${body} } catch (error) { console.log(error.name, error.message); } finally { await factory.close(); }
  });`;

const RESOURCES = {
  'db/application.yml': 'mybatis:\n  mapper-locations: classpath*:mappers/**/*.xml\n  config-location: classpath:c.xml',
  'db/c.xml': '<configuration><properties resource="app.properties"/></configuration>',
  'db/app.properties': 'table=pets',
  'db/mappers/notes.txt': 'Not embedded.',
  'db/mappers/pets/Pets.xml': iconv.encode(
    `<?xml version="1.0" encoding="GBK"?><mapper namespace="pets">
      <insert id="add"><bind name="id" value="n > 0 ? {n, 2}.size() + n : 0"/>insert into \${table} values (#{id}, '猫')</insert>
      <select id="names" resultType="string">select name from pets where id = 3</select>
    </mapper>`,
    'gbk',
  ),
};

describeOnEach(['mariadb', 'mysql8', 'postgresql'], 'a minified bundle, alone in its folder', (database) => {
  test.each(['cjs', 'mjs'] as const)(
    'as .%s reads its embedded files, queries and names its errors',
    async (format) => {
      await database.run('drop table if exists pets', 'create table pets (id int primary key, name varchar(9))');
      const main = program(
        "import { files } from './embedded';",
        "config: 'db/application.yml', files",
        `await factory.transaction((session) => session.insert('add', { n: 1 }));
       console.log((await factory.session.selectList('names')).join());
       await factory.session.insert('add', { n: 1 });`,
      );
      const project = new Workspace({ ...RESOURCES, 'main.ts': main }).withPackages();
      expect(project.batisjs('embed', 'db').stdout).toBe('Wrote embedded.ts, with 4 files.\n');
      const { run } = await ship(project, format);
      expect(run(database.url)).toMatch(/^猫\nDuplicateKeyError .*in pets\.add \(.*Pets\.xml:2/s);
    },
  );
});

describeOnEach(['mariadb'], 'a generated folder', (database) => {
  test('runs from a bundle once its resources are embedded', async () => {
    await database.run('create table pet (id int primary key, name varchar(9))', "insert into pet values (1, 'Rex')");
    const main = program(
      "import { options, PetMapper } from './src/data'; import { files } from './embedded';",
      '...options, files: process.argv[3] ? undefined : files',
      'console.log((await factory.getMapper(PetMapper).selectByPrimaryKey(1)).name);',
    );
    const project = new Workspace({ 'package.json': '{}', 'main.ts': main }).withPackages();
    expect(project.batisjs('generate', '--database', database.url, '--tables', 'pet', '--out', 'src/data').status).toBe(
      0,
    );
    project.batisjs('embed', 'src/data/resources');
    const { run } = await ship(project, 'cjs');
    expect(run(database.url)).toBe('Rex\n');
    expect(run(database.url, 'no files')).toMatch(/src.data.resources is not a folder\. A build must copy/);
  });
});

test.each(['cjs', 'mjs'] as const)('a .%s bundle takes SQLite from beside itself', async (format) => {
  const mappers = `mappers: [{ xml: '<mapper namespace="m"><select id="n" resultType="int">select 7</select></mapper>' }]`;
  const main = program('', mappers, "console.log(String(await factory.session.selectOne('n')));");
  const { folder, run } = await ship(new Workspace({ 'main.ts': main }).withPackages(), format);
  expect(run('sqlite::memory:')).toContain('npm install better-sqlite3');
  const beside = ['better-sqlite3', 'bindings', 'file-uri-to-path'].map((name) => `node_modules/${name}`);
  for (const path of beside.filter((path) => existsSync(join(ROOT, path))))
    cpSync(join(ROOT, path), join(folder, path), { recursive: true });
  expect(run('sqlite::memory:')).toBe('7\n');
});

test('every error class keeps its name under a minifier', async () => {
  const main = `import * as batisjs from 'batisjs';
    const errors = Object.entries(batisjs).filter(([, value]) => value.prototype instanceof Error);
    console.log(errors.length > 20, errors.filter(([key, type]) => new type([]).name !== key).join());`;
  const { run } = await ship(new Workspace({ 'main.ts': main }).withPackages(), 'cjs');
  expect(run()).toBe('true \n');
});

describe('embed', () => {
  test('--check fails once a file has changed', () => {
    const project = new Workspace(RESOURCES);
    const embed = (...flags: string[]) => project.batisjs('embed', 'db', '--out', 'out/files.cjs', ...flags).status;
    expect([embed('--check'), embed(), embed('--check')]).toEqual([1, 0, 0]);
    project.write('db/app.properties', 'table=cats');
    expect([embed('--check'), embed()]).toEqual([1, 0]);
    expect(project.node(['-p', "require('./out/files.cjs').files['db/app.properties']"]).stdout).toBe('table=cats\n');
  });

  test('refuses a path with no files, and a module of your own', () => {
    const project = new Workspace({ ...RESOURCES, 'embedded.ts': 'mine' });
    expect(project.batisjs('embed', 'db', 'bd').stderr).toContain('bd matches no XML');
    expect(project.batisjs('embed', 'db').stderr).toContain('did not write embedded.ts');
    expect(project.read('embedded.ts')).toBe('mine');
  });
});

describe('the files option', () => {
  const xml = (namespace: string, n: number) =>
    `<mapper namespace="${namespace}"><select id="n" resultType="int">select ${n}</select></mapper>`;

  test('lies over the disk, for its own factory only', async () => {
    const { folder } = new Workspace({ 'a.xml': xml('a', 1), 'b.xml': xml('b', 2) });
    const files = { [join(folder, 'a.xml')]: xml('a', 3), [join(folder, 'deep/c.xml')]: Buffer.from(xml('c', 4)) };
    const { factory } = await load({ mappers: [folder], files });
    expect(['a.n', 'b.n', 'c.n'].map((id) => factory.render(id).sql)).toEqual(['select 3', 'select 2', 'select 4']);
    expect((await load({ mappers: [folder] })).factory.render('a.n').sql).toBe('select 1');
  });

  test("can't be watched", async () => {
    expect((await failure(load({ files: {}, watch: true }))).message).toMatch(/watch has no use/);
  });
});
