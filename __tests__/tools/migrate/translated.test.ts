import { join } from 'node:path';
import { createSqlSessionFactory, type SqlSessionFactory } from '../../../lib';
import { LambdaQueryWrapper, Page, pagination } from '../../../lib/plus';
import { describeOnAll } from '../../support/databases';
import { compileErrors, importWritten, migrate } from './harness';

const migrated = migrate(join(__dirname, '../../../fixtures/java/translated'));
const BIG = 1790000000000000001n;

describe('the translated project', () => {
  test('compiles strictly', () => {
    expect(compileErrors(join(migrated.out, 'index.ts'))).toEqual([]);
  });

  test('reports just what is outside the subset, with the place of the cause', () => {
    const lines = migrated.read('MIGRATION.md').split('\n');
    expect(lines.filter((line) => line.includes('not translated'))).toEqual([
      expect.stringMatching(/NoteSql.java:\d+.*NoteMapper.any.*ProviderContext/),
      expect.stringMatching(/Paging.java:\d+.*`user`.*ThreadLocal/),
      expect.stringMatching(/CrateMapper.java:\d+.*deleteMine.*ThreadLocal.*in Context.user \(.*Context.java:6\)/),
    ]);
  });

  test('warns of a setter only where a statement reads its property', () => {
    const report = migrated.read('MIGRATION.md');
    expect(report).toContain('Note.setWeight does more than set `weight`');
    expect(report).not.toContain('setUpper');
  });

  test('keeps the Java beside a placeholder', () => {
    expect(migrated.read('mappers/CrateMapper.ts')).toMatch(
      /\/\/ default int deleteMine\(\) \{\n\s*\/\/ +deleteById\(1L\);/,
    );
  });
});

describeOnAll('translated code', (database) => {
  let db: any, crates: any, notes: any;
  let factory: SqlSessionFactory;
  const idsOf = (rows: any[]) => rows.map(({ id }) => id);

  beforeAll(async () => {
    await database.run(
      'create table tr_crate (id bigint primary key, label varchar(20), weight int, state int, tags varchar(20), size varchar(80))',
    );
    db = importWritten(migrated.out);
    factory = await createSqlSessionFactory({
      ...db.options,
      dataSource: database.url,
      plugins: [pagination()],
      onWarning: () => {},
    });
    [crates, notes] = [factory.getMapper(db.CrateMapper), factory.getMapper(db.NoteMapper)];
  });
  beforeEach(async () => {
    await crates.delete(null);
    const all = [
      { id: 1, label: 'pears', weight: 5, tags: ['a', 'b'], size: { serial: BIG, width: '1.50' } },
      { id: 2, label: 'Peas', weight: 8 },
      { id: 3, label: ' figs ' },
      { id: BIG, label: 'plums', weight: 8, state: 7 },
    ];
    expect(await crates.insertAll(new Set(all))).toBe(true);
  });
  afterAll(() => factory.close());

  test("runs a default method through the project's base mapper and wrapper", async () => {
    const page = async (search: object) => {
      const { list, total } = await crates.selectPage(search);
      return [idsOf(list), total];
    };
    expect(await page({})).toEqual([[1, 2], 4]);
    expect(await page({ pageNo: 2, label: ' ', ids: [] })).toEqual([[3, BIG], 4]);
    expect(await page({ label: 's', weights: [6, null], ids: new Set([1, BIG]) })).toEqual([[BIG], 1]);
  });

  test("sends an overloaded name to the project's method or to BaseMapper's", async () => {
    expect(idsOf(await crates.selectList(5)).sort()).toEqual([1, 3]);
    expect(idsOf(await crates.selectList(new LambdaQueryWrapper<any>().eq('weight', 5)))).toEqual([1]);
    expect((await crates.selectPage(new Page(1, 3), null)).records).toHaveLength(3);
    expect((await crates.selectOne('label', 'plums')).id).toBe(BIG);
    expect((await crates.selectOneByColumn('weight', 5)).id).toBe(1);
    expect(() => crates.selectList(null)).toThrow('Call selectListByWeight');
  });

  test('awaits each statement, and keeps the types of results', async () => {
    await crates.ship([1, 2]);
    expect(await crates.countByState()).toEqual({ 1: 1, 7: 3 });
    expect(await crates.totalOf('SHIPPED')).toBe(21);
    expect(await crates.countShort()).toBe(1);
    expect(await crates.countAmong([5, 8])).toBe(3);
    expect(await crates.selectView(BIG)).toEqual({ id: BIG, label: 'plums', rank: 0 });
    expect(await crates.isOnMySql()).toBe(/^(jdbc:)?(mysql|mariadb)/.test(database.url));
  });

  test('pastes a number into SQL only if it is one', async () => {
    expect(await crates.addWeight(BIG, -3)).toBe(1);
    await expect(crates.addWeight(1, '1, label = null')).rejects.toThrow('A whole number is needed');
    expect(await crates.weights('SHIPPED')).toEqual([5]);
  });

  test("calculates exactly with a BigDecimal in a wrapper's SQL, where the database can", async () => {
    expect(await crates.countIfSum('0.2', '0.3')).toBe(/sqlite/.test(database.url) ? 0 : 4);
  });

  test('runs nothing of a method that is not translated', async () => {
    await expect(crates.deleteMine()).rejects.toThrow('CrateMapper.deleteMine is not ported');
    await expect(notes.any()).rejects.toThrow('not ported');
    expect(await crates.selectCount()).toBe(4);
  });

  test("reads an enum's fields in statements", async () => {
    expect(await crates.stateName('OPEN')).toBe('is_open OPEN');
    expect(await crates.countShipped()).toBe(1);
  });

  test('gives statements initializers, computed getters and static methods', async () => {
    expect(await crates.ids({})).toEqual([1, 2]);
    expect(await crates.ids({ pageNo: 2, pageSize: 3 })).toEqual([BIG]);
    expect(await crates.ids({ label: ' um ' })).toEqual([BIG]);
    await expect(crates.whoAsks({})).rejects.toThrow('Paging.getUser is not ported');
    expect(await crates.whoAsks({ user: 'plums' })).toBe('plums');
  });

  test("runs setters on results, and gives primitives Java's zero", async () => {
    expect((await crates.notes())[2]).toEqual({ label: 'figs', weight: 0, upper: ' FIGS ' });
    await crates.addNote({ label: ' new ' });
    expect(await crates.selectById(9)).toMatchObject({ label: 'new', weight: 0 });
  });

  test('converts by type handlers, with every digit of JSON', async () => {
    expect(await crates.selectById(1)).toMatchObject({ tags: ['a', 'b'], size: { serial: BIG, width: '1.50' } });
    expect(await crates.selectById(2)).toMatchObject({ tags: [], size: null });
    const [stored] = await crates.selectMaps(new LambdaQueryWrapper<any>().eq('id', 1));
    expect(stored).toMatchObject({ tags: 'a,b', size: `{"serial":${BIG},"width":1.50}` });
  });

  test('builds SQL by providers, from an Example with methods of its own', async () => {
    const example = new db.NoteExample().orderBy('weight desc', 'id');
    example.createCriteria().andLabelLikeInsensitive('pea%').andWeightIn([5, 8]);
    expect(await notes.find(example)).toEqual(['Peas', 'pears']);
    expect(await notes.find(example.withLimit(1))).toEqual(['Peas']);
    expect(await notes.change({}, example)).toBe(2);
    expect([await notes.count(1, false), await notes.count(1, true)]).toEqual([2, 1]);
    example.clear();
    expect(example.limit).toBeNull();
  });
});
