import { join } from 'node:path';
import {
  ResultType,
  DataSource,
  Mapper,
  SelectOne,
  SessionError,
  Transactional,
  TransactionError,
  type SqlSessionFactory,
} from '../../../lib';
import { describeOn, describeOnAll, TestDatabase } from '../../support/databases';
import { collect, failure, folderWith, load, mapper } from '../../support/factories';

const STATEMENTS = `<cache/>
  <select id="who" resultType="string">select name from place</select>
  <update id="rename">update place set name = #{name}</update>
  <resultMap id="lazy" type="L"><association property="name" column="id" select="who" fetchType="lazy"/></resultMap>
  <select id="lazily" resultMap="lazy" useCache="false">select 1 as id</select>
  <select id="product" resultType="string" databaseId="SQLite">select 'sqlite'</select>
  <select id="product" resultType="string">select 'server'</select>`;

const name = (database: TestDatabase, text: string) =>
  database.run(
    'drop table if exists place',
    'create table place (name varchar(20))',
    `insert into place values ('${text}')`,
  );
const nameIn = async (database: TestDatabase) => (await database.run('select name from place'))[0].name;

const [one, two] = [new TestDatabase('sqlite'), new TestDatabase('sqlite')];
beforeAll(() => Promise.all([one.create(), two.create()]));
beforeEach(() => Promise.all([name(one, 'one'), name(two, 'two')]));
afterAll(() => Promise.all([one.drop(), two.drop()]));

@Mapper('t.Places')
@DataSource('replica')
class Places {
  @SelectOne('select name from place') @ResultType('string') who!: () => Promise<string>;
  @SelectOne('select name from place') @ResultType('string') @DataSource('two') whoElse!: () => Promise<string>;

  @DataSource('two')
  async viaTwo() {
    return this.who();
  }
}

describeOnAll('several data sources', (database) => {
  beforeEach(() => name(database, 'replica'));
  async function setUp() {
    const config = '<configuration><databaseIdProvider type="DB_VENDOR"/></configuration>';
    const loaded = await load({
      config: join(folderWith({ 'config.xml': config }), 'config.xml'),
      dataSources: { master: one.url, replica: database.url, two: two.url },
      mappers: [mapper(STATEMENTS)],
    });
    return { ...loaded, who: () => loaded.session.selectOne<string>('t.who') };
  }

  test('using chooses one for all the calls inside it, and for no other', async () => {
    const { factory, session, who } = await setUp();
    const names = [
      who(),
      factory.using('replica', who),
      factory.using('two', () => factory.using('master', who)),
      who(),
    ];
    expect(await Promise.all(names)).toEqual(['one', 'replica', 'one', 'one']);
    expect(await collect(await factory.using('replica', () => session.selectCursor('t.who')))).toEqual(['replica']);
    expect(await (await factory.using('replica', () => session.selectOne<any>('lazily'))).name).toBe('replica');
    await expect(factory.using('replcia', who)).rejects.toThrow(/no data source "replcia".*Did you mean/s);
  });

  test('each has the statements of its own databaseId', async () => {
    const { factory, session } = await setUp();
    expect(await session.selectOne('product')).toBe('sqlite');
    expect(await factory.using('replica', () => session.selectOne('product'))).toBe(
      database.name === 'sqlite' ? 'sqlite' : 'server',
    );
  });

  test("their cached results are apart, and a write on one clears another's", async () => {
    const { factory, session, who, sent } = await setUp();
    for (let i = 0; i < 2; i++) expect([await who(), await factory.using('replica', who)]).toEqual(['one', 'replica']);
    expect(sent).toHaveLength(2);
    await session.update('rename', { name: 'copied' });
    await name(database, 'copied');
    expect(await factory.using('replica', who)).toBe('copied');
  });

  test('a transaction stays on one', async () => {
    const { factory, session, who } = await setUp();
    const rename = () => session.update('rename', { name: 'new' });
    const refused = [
      () => factory.using('master', rename),
      () => factory.using('master', () => factory.transaction(rename)),
      (own: any) => factory.using('master', () => own.update('rename', { name: 'new' })),
    ];
    for (const work of refused) {
      const error = await failure(
        factory.using('replica', () => factory.transaction((own) => rename().then(() => work(own)))),
      );
      expect(error).toBeInstanceOf(TransactionError);
      expect(error.message).toMatch(/for the main data source, but its transaction is on the data source "replica"/);
    }
    await expect(factory.transaction(() => factory.using('replica', who))).rejects.toThrow(TransactionError);
    await using own = await factory.using('replica', () => factory.openSession());
    expect(await own.selectOne('t.who')).toBe('replica');
    await expect(factory.using('two', () => own.selectOne('t.who'))).rejects.toThrow(TransactionError);
    expect([await nameIn(one), await nameIn(database)]).toEqual(['one', 'replica']);
  });

  test.each(['REQUIRES_NEW', 'NOT_SUPPORTED'] as const)('%s reaches another, in either order', async (propagation) => {
    const { factory, session } = await setUp();
    const rename = () => session.update('rename', { name: 'new' });
    const work = async () => {
      await rename();
      await factory.using('replica', () => factory.transaction(rename, { propagation }));
      await factory.transaction(() => factory.using('two', rename), { propagation });
      throw new Error('undo');
    };
    await expect(factory.transaction(work)).rejects.toThrow('undo');
    expect(await Promise.all([one, database, two].map(nameIn))).toEqual(['one', 'new', 'new']);
  });

  test('a forgotten call for another one undoes the transaction', async () => {
    const { factory, session } = await setUp();
    const rename = () => session.update('rename', { name: 'new' });
    const work = () => rename().then(() => void factory.using('replica', rename).catch(() => undefined));
    await expect(factory.transaction(work)).rejects.toThrow(/nobody had awaited/);
    expect(await nameIn(one)).toBe('one');
  });

  test('using holds for a generator, and for a query object that runs when it is awaited', async () => {
    const { factory, who } = await setUp();
    async function* names() {
      yield await who();
    }
    expect(await collect(await factory.using('replica', names))).toEqual(['replica']);
    const lazily = { then: (...ends: any[]) => who().then(...ends) };
    expect(await factory.using('replica', () => lazily as any)).toBe('replica');
  });

  test('a transaction that the closing factory waits for can still name its own', async () => {
    const { factory, session, who } = await setUp();
    const work = async () => {
      await who();
      await session.update('rename', { name: 'half' });
      void factory.close();
      await factory.using('replica', () => session.update('rename', { name: 'new' }));
    };
    await factory.using('replica', () => factory.transaction(work));
    expect(await nameIn(database)).toBe('new');
  });

  test("@DataSource on a service's field chooses for the function in it", async () => {
    const { who } = await setUp();
    class Service {
      @DataSource('replica') find = () => who();
    }
    expect(await new Service().find()).toBe('replica');
  });

  test("@DataSource chooses for a mapper, where a method's own wins", async () => {
    const places = (await setUp()).factory.getMapper(Places);
    expect([await places.who(), await places.whoElse(), await places.viaTwo()]).toEqual(['replica', 'two', 'two']);
  });

  test('@DataSource chooses for a service, before its transaction begins', async () => {
    const { factory, who } = await setUp();
    class Base {
      inherited() {
        return who();
      }
    }
    @DataSource('replica')
    class Service extends Base {
      constructor(readonly factory: SqlSessionFactory) {
        super();
      }
      @Transactional() async plain() {
        return who();
      }
      @Transactional() @DataSource('two') async inner() {
        return this.inherited();
      }
      @DataSource('two') @Transactional() async outer() {
        return who();
      }
      async *generated() {
        yield await who();
      }
    }
    const service = new Service(factory);
    const names = [
      service.inherited(),
      service.plain(),
      service.inner(),
      service.outer(),
      collect(service.generated()),
      new Base().inherited(),
    ];
    expect(await Promise.all(names)).toEqual(['replica', 'replica', 'two', 'two', ['replica'], 'one']);
  });
});

describeOn(['postgresql'], 'a function with no transaction', (database) => {
  test('keeps one connection on each data source', async () => {
    const { factory, session } = await load({
      dataSources: { master: database.url, other: `${database.url}?application_name=other` },
      mappers: [mapper('<select id="pid" resultType="int">select pg_backend_pid()</select>')],
    });
    const pid = () => session.selectOne('pid');
    const twice = (name: string) => factory.using(name, () => Promise.all([pid(), pid()]));
    const work = async () => [await twice('other'), await twice('master'), await twice('other')].flat();
    expect(new Set(await factory.transaction(work, { propagation: 'SUPPORTS' })).size).toBe(2);
  });
});

describe("Spring Boot's data sources", () => {
  async function setUp(yaml: string, options = {}) {
    const text = `spring:\n  datasource:\n${yaml}`
      .replaceAll('ONE', `jdbc:${one.url}`)
      .replaceAll('TWO', `jdbc:${two.url}`);
    const config = join(folderWith({ 'application.yml': text }), 'application.yml');
    const { factory, session } = await load({ config, mappers: [mapper(STATEMENTS)], ...options });
    return (source: string) => factory.using(source, () => session.selectOne('who'));
  }
  const DYNAMIC = `    dynamic:
      primary: first
      datasource:
        first: { url: "ONE" }
        slave_1: { url: "ONE" }
        slave_2: { url: "TWO" }
        legacy: { url: "jdbc:oracle:thin:@localhost" }`;

  test("come from dynamic-datasource's keys, where a group's members take turns", async () => {
    const who = await setUp(DYNAMIC);
    expect([await who('first'), await who('slave_2')]).toEqual(['one', 'two']);
    expect([await who('slave'), await who('slave'), await who('slave')]).toEqual(['one', 'two', 'one']);
    await expect(who('legacy')).rejects.toThrow('There is no driver for Oracle');
  });

  test.each([
    [true, 'two'],
    [false, 'one'],
  ])("come from Druid's master and slave (enabled: %s)", async (enabled, expected) => {
    const who = await setUp(
      `    druid:\n      master: { url: "ONE" }\n      slave: { enabled: ${enabled}, url: "TWO" }`,
    );
    expect([await who('MASTER'), await who('SLAVE')]).toEqual(['one', expected]);
  });

  test('are not used beside a main data source that an option replaces', async () => {
    const who = await setUp(DYNAMIC, { dataSource: two.url, dataSources: { slave_1: one.url } });
    expect([await who('first'), await who('slave_1')]).toEqual(['two', 'one']);
    await expect(who('slave_2')).rejects.toThrow(SessionError);
  });
});
