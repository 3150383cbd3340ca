import { mkdirSync, readdirSync, readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { compile } from '../support/compiler';
import { folderWith } from '../support/factories';

const ROOT = join(__dirname, '../..');

/** What users meet first. A name with a dot is a member of an interface or a class. */
const MET_FIRST = `
  createSqlSessionFactory CallOptions SessionOptions TransactionOptions Transactional DataSource loadLazy
  SqlSessionFactory.{session,openSession,transaction,using,afterCommit,getMapper,poolStatistics,close}
  PlainRender.render DeclaredRender.render SqlSession.{flushStatements,commit,rollback,clearCache,close,getMapper}
  PlainCalls.{selectOne,selectList,selectMap,selectCursor,select,insert,update,delete}
  DeclaredCalls.{selectOne,selectList,selectMap,selectCursor,select,insert,update,delete}
  FactoryOptions.{config,mappers,profiles,properties,settings,dataSource,dataSources,types,typeHandlers,statics}
  FactoryOptions.{plugins,caches,plus,allowedSubstitutions,logger}
  Mapper CacheNamespace Select SelectOne Insert Update Delete SelectProvider Returns Params Options SelectKey MapKey
  Results ResultMap ResultType defineMapper decorate
  Plugin paginate paging tracing poolMetrics redisCache sandbox runScript BatisModule driverSource
  EntityMapper.{insert,updateById,update,deleteById,selectById,selectOne,selectCount,selectList,selectPage}
  BaseMapper Service Page Wrappers QueryWrapper LambdaQueryWrapper UpdateWrapper LambdaUpdateWrapper rawSql
  pagination optimisticLocker tenantLine dataPermission dynamicTableName blockAttack InterceptorIgnore
  BatisError ConfigurationError DatabaseError DuplicateKeyError ForeignKeyError DeadlockError OptimisticLockError
  TooManyResultsError UnsafeSubstitutionError`
  .trim()
  .split(/\s+/)
  .flatMap((entry) => {
    const [owner, members] = entry.split(/[{}]/);
    return members?.split(',').map((member) => owner + member) ?? entry;
  });

/** All that an example may use without declaring it, besides the package's exports. */
const GIVEN = `
  interface User { id: number; name: string; age: number; email: string | null }
  interface UserMapper extends Base { search(name: string): Promise<User[]> }
  type Base = import('batisjs/plus').EntityMapper<User>;
  declare const UserMapper: new () => UserMapper;
  declare const users: UserMapper;
  declare const user: User;
  declare const config: string;
  declare const factory: import('batisjs').SqlSessionFactory;
  declare const session: import('batisjs').SqlSession;
  declare const request: import('node:async_hooks').AsyncLocalStorage<{ user: number; tenant: number; departments: number[] }>;
  declare const Module: typeof import('@nestjs/common').Module;
  declare function beforeEach(hook: () => unknown): void;
  declare function afterEach(hook: () => unknown): void;`;

/** A declaration's indentation and name, after its doc comment if it has one. */
const DECLARATION =
  /^(?: *\/\*\*((?:(?!\*\/)[^])*)\*\/\n)?( *)(?:(?:export|declare|abstract|readonly|static|function|class|const|interface|type) )*(\w+)/gm;

function examplesIn(file: string) {
  let owner = '';
  return [...readFileSync(join(ROOT, 'dist', file), 'utf8').matchAll(DECLARATION)].flatMap(
    ([, doc = '', indent, name]) => {
      if (!indent) owner = name!;
      const [, ...examples] = doc.replace(/^ *\* ?/gm, '').split('@example\n');
      return examples.map((code) => ({
        file,
        name: indent ? `${owner}.${name}` : name!,
        code: code.replace(/```\w*/g, ''),
      }));
    },
  );
}

const EXAMPLES = (readdirSync(join(ROOT, 'dist'), { recursive: true }) as string[])
  .filter((file) => file.endsWith('.d.ts') && !/^(addons.)?java/.test(file))
  .flatMap(examplesIn);

/** Each entry point's exports, as the report of the API lists them. */
const EXPORTS = readFileSync(join(ROOT, 'api-report.txt'), 'utf8')
  .split(/^\/\/ /m)
  .filter((part) => /^batisjs(?!\/java)\S*\n/.test(part))
  .flatMap((part) =>
    [...part.matchAll(/^(?:abstract )?(?:class|const|function|interface|type) (\w+)/gm)].map(([, name]) => ({
      name: name!,
      entry: part.split('\n', 1)[0]!,
    })),
  );

/** Two entry points export a `Page`, so an example gets that of its own. */
function importsFor({ file, code }: { file: string; code: string }) {
  const used = EXPORTS.filter(({ name }) => new RegExp(`(?<![.\\w]|const )${name}\\b(?!:)`).test(code));
  const entries = new Map(
    (/^(addons.)?plus/.test(file) ? used : used.reverse()).map(({ name, entry }) => [name, entry]),
  );
  return [...entries].map(([name, entry]) => `import { ${name} } from '${entry}';`).join(' ');
}

test('what users meet first has an example in its doc comment', () => {
  const names = new Set(EXAMPLES.map(({ name }) => name));
  expect(MET_FIRST.filter((name) => !names.has(name))).toEqual([]);
});

test('every example in the declarations compiles strictly', () => {
  const files = Object.fromEntries(
    EXAMPLES.filter(({ code }) => !code.trim().startsWith('<')).map((example, i) => [
      `${example.name}.${i}.mts`,
      `${importsFor(example)}\n${example.code}\nexport {};`,
    ]),
  );
  const folder = folderWith({ ...files, 'given.d.ts': GIVEN, 'wrong.mts': 'await factory.session.selectOne(1);' });
  mkdirSync(join(folder, 'node_modules'));
  symlinkSync(ROOT, join(folder, 'node_modules/batisjs'), 'junction');
  symlinkSync(join(ROOT, 'node_modules/@nestjs'), join(folder, 'node_modules/@nestjs'), 'junction');
  const errors = compile(folder, [...Object.keys(files), 'given.d.ts', 'wrong.mts'], { noEmit: true });
  // The wrong call shows that the given names have their types, since an error in a .d.ts file is not reported.
  expect(errors).toEqual([expect.objectContaining({ file: 'wrong.mts' })]);
});
