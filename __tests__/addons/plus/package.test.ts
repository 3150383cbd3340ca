import { execFileSync } from 'node:child_process';
import { mkdirSync, readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { compile, refusedLines } from '../../support/compiler';
import { folderWith } from '../../support/factories';

const ROOT = join(__dirname, '../../..');

/** A project that has the built package installed. */
function project(files: Record<string, string>) {
  const folder = folderWith(files);
  mkdirSync(join(folder, 'node_modules'));
  symlinkSync(ROOT, join(folder, 'node_modules/batisjs'), 'junction');
  return folder;
}
const run = (folder: string, file: string) => execFileSync(process.execPath, [file], { cwd: folder, encoding: 'utf8' });

test('a program that does not import batisjs/plus loads none of it, and is told when it needs it', () => {
  const program = `
    const { createSqlSessionFactory } = require('batisjs');
    const loaded = () => Object.keys(require.cache).filter((path) => /dist[\\\\/]plus\\b/.test(path)).length;
    (async () => {
      const mappers = [{ xml: '<mapper namespace="m"><select id="one" resultType="int">select 1</select></mapper>' }];
      const factory = await createSqlSessionFactory({ dataSource: 'sqlite::memory:', mappers });
      const one = await factory.session.selectOne('one');
      const refusal = await createSqlSessionFactory({ types: { A: { properties: {}, table: {} } } }).catch(String);
      const before = loaded();
      require('batisjs/plus');
      console.log(JSON.stringify({ one, refusal, before, isLoadedAfter: loaded() > 0 }));
    })();`;
  expect(JSON.parse(run(project({ 'main.cjs': program }), 'main.cjs'))).toEqual({
    one: 1,
    refusal: expect.stringContaining("Import 'batisjs/plus'"),
    before: 0,
    isLoadedAfter: true,
  });
});

test("the manual's first example runs", () => {
  const [, code] = /^```ts\n(.*?)^```/ms.exec(readFileSync(join(ROOT, 'docs/plus.md'), 'utf8'))!;
  const folder = project({ 'main.mts': code! });
  expect(compile(folder, ['main.mts'], { experimentalDecorators: true })).toEqual([]);
  expect(run(folder, 'main.mjs')).toBe('2: Cy, Ann\n');
});

const TYPED = `
import { Mapper } from 'batisjs';
import { BaseMapper, LambdaQueryWrapper, LambdaUpdateWrapper, Page, QueryWrapper, rawSql, Service, Wrappers } from 'batisjs/plus';
interface User { id: number; name: string; state: 'NEW' | 'ACTIVE'; born: Date | null }
interface Order { id: number; total: string }
@Mapper('m') class UserMapper extends BaseMapper<User>('User') { own(): number { return 1; } }
declare const users: UserMapper;
declare const text: string;
const service = new Service<User, UserMapper>(users);
const query = new LambdaQueryWrapper<User>();
const update = new LambdaUpdateWrapper<User>();

query.eq('name', text).eq(text !== '', 'state', 'NEW').between('born', new Date(), null).in('id', [1]).in('id', 1, 2);
query.and((w) => w.gt('id', 1).or().isNull('born')).select('id', 'name').orderBy(true, false, ['id']).allEq({ id: 1 });
update.set('born', null).setIncrBy('id', 1).eq(rawSql('lower(name)'), text);
export const list: User[] = await users.selectList(new QueryWrapper<User>().eq(text, 1));
export const inferred: User[] = await users.selectList(Wrappers.lambdaQuery());
export const untyped: number = await users.selectCount(new QueryWrapper().eq('any_column', 1));
export const page: Page<User> = await users.selectPage(new Page(1, 10), query);
export const converted: Page<string> = page.convert((user) => user.name);
export const chained: User | null = await service.lambdaQuery().eq('id', 1).one();
export const own: number = service.baseMapper.own();

query.eq('nmae', text); // refused
query.eq('id', text); // refused
query.eq('state', 'GONE'); // refused
query.eq(text, 'name', text); // refused
query.between('id', 1, text); // refused
query.in('id', [text]); // refused
query.in('id', 1, text); // refused
query.like('nmae', text); // refused
query.orderByAsc(text); // refused
query.select('id', 'nmae'); // refused
query.allEq({ nmae: text }); // refused
query.and((w) => w.eq('id', text)); // refused
query.set('name', text); // refused
update.set('born', text); // refused
update.select('id'); // refused
new LambdaQueryWrapper<User>({ nmae: text }); // refused
new QueryWrapper<User>().eq({ sql: text }, 1); // refused
new QueryWrapper<User>().lambda().eq('nmae', 1); // refused
void users.selectList(new LambdaQueryWrapper<Order>()); // refused
void users.insert({ nmae: text }); // refused
void users.updateById({ id: text }); // refused
void users.delete(undefined); // refused
void users.delete({ id: 1 }); // refused
void users.update({ name: text }); // refused
void service.lambdaUpdate().set('id', text); // refused
void service.saveBatch([{ state: 'GONE' }]); // refused
export const wrong: Page<Order> = await service.page(new Page(1, 10)); // refused
export const sure: User = await users.selectById(1); // refused
`;

test('the compiler refuses a wrong property, value or entity, and takes the rest', () => {
  const refused = refusedLines(compile(project({ 'main.mts': TYPED }), ['main.mts']), 'main.mts', TYPED);
  expect(refused).toEqual(TYPED.split('\n').filter((line) => line.endsWith('// refused')));
});
