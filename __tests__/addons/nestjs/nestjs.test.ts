import 'reflect-metadata';
import { Inject, Injectable, Module, type ModuleMetadata } from '@nestjs/common';
import { Test, type TestingModule, type TestingModuleBuilder } from '@nestjs/testing';
import { decorate, Insert, Mapper, ResultType, Select, Transactional, type SqlSessionFactory } from '../../../lib';
import { BatisModule, getFactoryToken, getSessionToken, InjectFactory, InjectSession } from '../../../lib/nestjs';
import { describeOnAll } from '../../support/databases';
import { failure, mapper } from '../../support/factories';

class Users {
  declare add: (name: string) => Promise<number>;
  declare names: () => Promise<string[]>;
}
decorate(Users, [Mapper('users')], {
  add: [Insert('insert into users values (#{name})')],
  names: [Select('select name from users order by name'), ResultType('string')],
});

class Signup {
  constructor(readonly users: Users) {}

  @Transactional()
  async addAll(...names: string[]) {
    for (const name of names) await this.users.add(name);
  }
}
Inject(Users)(Signup, undefined, 0);

const moduleOf = (metadata: ModuleMetadata) => {
  class Feature {}
  Module(metadata)(Feature);
  return Feature;
};
const signupModule = (name?: string) =>
  moduleOf({ imports: [BatisModule.forFeature([Users], name)], providers: [Signup] });

const apps: TestingModule[] = [];
afterEach(() => Promise.all(apps.splice(0).map((app) => app.close())));

async function start(metadata: ModuleMetadata, change = (builder: TestingModuleBuilder) => builder) {
  const app = await change(Test.createTestingModule(metadata)).compile();
  apps.push(app);
  return app.init();
}

const MEMORY = { dataSource: 'sqlite::memory:' };

describeOnAll('BatisModule', (database) => {
  beforeEach(() => database.run('drop table if exists users', 'create table users (name varchar(20) primary key)'));

  test('a feature gets its mappers by class, and its service has transactions', async () => {
    const app = await start({ imports: [BatisModule.forRoot({ dataSource: database.url }), signupModule()] });
    await app.get(Signup).addAll('Ann');
    expect((await failure(app.get(Signup).addAll('Bob', 'Ann'))).name).toBe('DuplicateKeyError');
    expect(await database.run('select name from users')).toEqual([{ name: 'Ann' }]);
  });

  test("the factory closes after the other providers' shutdown hooks", async () => {
    class Farewell {
      constructor(readonly users: Users) {}
      onApplicationShutdown() {
        return this.users.add('last');
      }
    }
    Inject(Users)(Farewell, undefined, 0);
    const deep = moduleOf({ imports: [BatisModule.forFeature([Users])], providers: [Farewell] });
    const imports = [BatisModule.forRoot({ dataSource: database.url }), moduleOf({ imports: [deep] })];
    const app = await start({ imports });
    const users = app.get(Users);
    await apps.pop()!.close();
    expect(await database.run('select name from users')).toEqual([{ name: 'last' }]);
    expect((await failure(users.names())).message).toMatch(/closed/);
  });

  test("a service's transaction is that of its mappers' factory", async () => {
    const app = await start({
      imports: [
        BatisModule.forRoot(MEMORY),
        BatisModule.forRoot({ name: 'people', dataSource: database.url }),
        BatisModule.forFeature([{ provide: 'LOCAL_USERS', mapper: Users }]),
        signupModule('people'),
      ],
    });
    await app.get(Signup).addAll('Ann');
    await failure(app.get(Signup).addAll('Bob', 'Ann'));
    expect(await database.run('select name from users')).toEqual([{ name: 'Ann' }]);
    expect((await failure(app.get('LOCAL_USERS').names())).message).toMatch(/no such table/);
  });
});

describe('options from other providers', () => {
  const mappers = [mapper('<select id="n" resultType="int">select ${n}</select>')];
  class Settings {
    async createBatisOptions(name: string) {
      return { ...MEMORY, mappers, properties: { n: name.length } };
    }
  }
  const settings = moduleOf({ providers: [Settings], exports: [Settings] });

  test.each([
    [
      'useFactory',
      { imports: [settings], inject: [Settings], useFactory: (s: Settings) => s.createBatisOptions('four') },
    ],
    ['useClass', { useClass: Settings }],
    ['useExisting', { imports: [settings], useExisting: Settings }],
  ])('%s', async (_, options) => {
    class Holder {
      constructor(
        readonly factory: SqlSessionFactory,
        readonly session: unknown,
      ) {}
    }
    InjectFactory('four')(Holder, undefined, 0);
    InjectSession('four')(Holder, undefined, 1);
    Injectable()(Holder);
    const app = await start({
      imports: [
        BatisModule.forRootAsync({ name: 'four', ...options }),
        BatisModule.forFeature([{ provide: 'T', mapper: 't' }], 'four'),
      ],
      providers: [Holder],
    });
    expect(await app.get('T').n()).toEqual([4]);
    expect(app.get(Holder).factory).toBe(app.get(getFactoryToken('four')));
    expect(app.get(Holder).session).toBe(app.get(Holder).factory.session);
    expect(app.get(getSessionToken('four'))).toBe(app.get(Holder).session);
  });
});

describe('where Nest tells modules apart by their text, as NestJS 10 does', () => {
  const compile = (imports: ModuleMetadata['imports']) =>
    Test.createTestingModule({ imports }, { moduleIdGeneratorAlgorithm: 'deep-hash' }).compile();

  test('each feature gets its own mapper under a token that both use', async () => {
    const mappers = [1, 2].map((n) => mapper(`<select id="n" resultType="int">select ${n}</select>`, `m${n}`));
    const features = [1, 2].map((n) =>
      moduleOf({
        imports: [BatisModule.forFeature([{ provide: 'MAPPER', mapper: `m${n}` }])],
        providers: [{ provide: `ANSWER${n}`, inject: ['MAPPER'], useFactory: (own) => own.n() }],
      }),
    );
    const app = await compile([BatisModule.forRoot({ ...MEMORY, mappers }), ...features]);
    apps.push(app);
    expect([app.get('ANSWER1'), app.get('ANSWER2')]).toEqual([[1], [2]]);
  });

  test('a second factory of one name is refused', async () => {
    const error = await failure(compile([BatisModule.forRoot({}), BatisModule.forRoot(MEMORY)]));
    expect(error.message).toMatch(/two factories named/);
  });
});

test('a mapper is overridden in a test that has no factory', async () => {
  const add = jest.fn();
  const app = await start({ imports: [signupModule()] }, (builder) =>
    builder.overrideProvider(Users).useValue({ add }),
  );
  await app.get(Signup).addAll('Ann', 'Bob');
  expect(add.mock.calls).toEqual([['Ann'], ['Bob']]);
});

test.each<[string, () => ModuleMetadata['imports'], RegExp]>([
  ['two factories of one name', () => [BatisModule.forRoot(MEMORY), BatisModule.forRoot({})], /two factories named/],
  [
    'one class on two factories',
    () => [BatisModule.forRoot({}), BatisModule.forRoot({ name: 'b' }), signupModule(), signupModule('b')],
    /Users is provided by the factories/,
  ],
  ['a factory that is not there', () => [BatisModule.forRoot({}), signupModule('b')], /SqlSessionFactory\(b\)/],
  ['a class that is no mapper', () => [BatisModule.forFeature([Signup])], /entry 0 is the class Signup/],
  ['an import that is not ready', () => [BatisModule.forFeature([undefined as any])], /import each other/],
  ['a misspelt option', () => [BatisModule.forRoot({ datasource: '' } as any)], /no option "datasource"/],
  ['no source of options', () => [BatisModule.forRootAsync({})], /exactly one of/],
  ['no options', () => [BatisModule.forRootAsync({ useFactory: (() => {}) as any })], /got no options/],
  ['a late name', () => [BatisModule.forRootAsync({ useFactory: () => ({ name: 'b' }) as any })], /beside useFactory/],
])('%s stops the start', async (_, imports, message) => {
  expect((await failure(async () => start({ imports: imports() }))).message).toMatch(message);
});
