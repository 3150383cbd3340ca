import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { createSqlSessionFactory, RowBounds, type SqlSessionFactory } from '../../../lib';
import { describeOnAll } from '../../support/databases';
import { compileErrors, contentsOf, filesIn, importWritten, LIBRARY, migrate, type Migrated } from './harness';

let migrated: Migrated;
let before: Record<string, string>;
beforeAll(() => {
  before = contentsOf(LIBRARY);
  migrated = migrate(LIBRARY);
});

describe('migrating a project of two modules', () => {
  test('writes a data layer, and leaves the project as it is', () => {
    expect(migrated).toMatchObject({ status: 0, stdout: expect.stringContaining('3 mapper classes') });
    expect(filesIn(migrated.out)).toEqual([
      'MIGRATION.md',
      'examples/BookExample.ts',
      'helpers/AuthorSql.ts',
      'helpers/Tables.ts',
      'index.ts',
      ...['Archive', 'Author', 'Book'].map((name) => `mappers/${name}Mapper.ts`),
      ...['Author', 'Book', 'Entity', 'Format', 'Search', 'Tally'].map((name) => `models/${name}.ts`),
      'resource.ts',
      'resources/app/application.yml',
      'resources/app/mybatis-config.xml',
      'resources/data/mapper/BookMapper.xml',
    ]);
    expect(contentsOf(LIBRARY)).toEqual(before);
  });

  test('copies the XML byte for byte', () => {
    const copy = readFileSync(join(migrated.out, 'resources/data/mapper/BookMapper.xml'));
    expect(copy).toEqual(readFileSync(join(LIBRARY, 'data/src/main/resources/mapper/BookMapper.xml')));
  });

  test('keeps only the data layer of application.yml, without its password', () => {
    const copy = migrated.read('resources/app/application.yml');
    expect(copy).toContain('password: ${DB_PASSWORD}');
    expect(copy).toContain('host: 127.0.0.1');
    expect(JSON.stringify(contentsOf(migrated.out))).not.toMatch(/fixture-secret|not-for-the-data-layer|8080/);
  });

  test('compiles strictly, with the types that Java had', () => {
    const use = join(migrated.out, '../use.ts');
    writeFileSync(
      use,
      `import { BookExample, type AuthorMapper, type Book, type BookMapper } from './db/index.js';
      export async function use(books: BookMapper, authors: AuthorMapper) {
        const book: Book | null = await books.find(1);
        const id: number | null | undefined = book?.id;
        const byName: Map<string, Book> = await books.byName([1]);
        new BookExample().createCriteria().andBookNameLike('a%');
        await books.reformat(1, 'VINYL');
        return [id, byName, (await authors.find(1))?.books?.length];
      }`,
    );
    expect(compileErrors(use)).toEqual([
      expect.stringMatching(/use\.ts: .*"VINYL"/),
      expect.stringMatching(/use\.ts: Property 'length' does not exist .*Promise/),
    ]);
  });

  test('exports classes by name, which an ES module needs of CommonJS under tsx', () => {
    expect(migrated.read('index.ts')).toContain("export { BookMapper } from './mappers/BookMapper.js';");
  });

  test('translates all of its Java code', () => {
    expect(migrated.read('MIGRATION.md')).not.toContain('not translated');
  });

  test('refuses to overwrite without --force, and writes the same again with it', () => {
    const first = contentsOf(migrated.out);
    writeFileSync(join(migrated.out, 'index.ts'), 'edited');
    expect(migrate(LIBRARY, migrated.out)).toMatchObject({ status: 2, stderr: expect.stringContaining('--force') });
    expect(migrated.read('index.ts')).toBe('edited');
    expect(migrate(LIBRARY, migrated.out, '--force').status).toBe(0);
    expect(contentsOf(migrated.out)).toEqual(first);
  });
});

describeOnAll('the migrated mappers', (database) => {
  let db: any, books: any, authors: any;
  let factory: SqlSessionFactory;
  const dune = { bookName: 'Dune', price: '9.25', published: '1965-08-01', format: 'AUDIO', isLent: true };
  const names = (rows: any[]) => rows.map(({ bookName }) => bookName);

  beforeAll(async () => {
    await database.run(
      `create table lib_authors (id ${database.serial}, full_name varchar(40))`,
      `create table lib_books (id ${database.serial}, book_name varchar(40), price decimal(6, 2), published date,
        format int, is_lent boolean, author_id int, not_in_java int default 7)`,
    );
    db = importWritten(migrated.out);
    factory = await createSqlSessionFactory({ ...db.options, dataSource: database.url, onWarning: () => {} });
    [books, authors] = [factory.getMapper(db.BookMapper), factory.getMapper(db.AuthorMapper)];
    const author = { fullName: 'Herbert' };
    await authors.add(author);
    await books.add({ ...dune, author });
    await books.add({ bookName: 'Dune Messiah', format: 'PAPER', isLent: false, author });
  });
  afterAll(() => factory.close());

  test("give Java's properties and no others", async () => {
    expect(await books.find(1)).toEqual({ ...dune, id: 1, author: { fullName: 'Herbert', books: [] } });
    expect(await books.find(9)).toBeNull();
  });

  test('give what each return type says', async () => {
    expect(names(await books.all())).toEqual(['Dune', 'Dune Messiah']);
    expect(names(await books.all(new RowBounds(1, 1)))).toEqual(['Dune Messiah']);
    expect([...(await books.byName([2])).keys()]).toEqual(['Dune Messiah']);
    expect(await books.formats()).toEqual(new Set(['AUDIO', 'PAPER']));
    const seen: any[] = [];
    for await (const book of books.stream()) seen.push(book);
    await books.visit((book: unknown) => seen.push(book));
    expect(names(seen)).toEqual(['Dune', 'Dune Messiah', 'Dune', 'Dune Messiah']);
    expect([await books.reformat(2, 'PAPER'), await books.reformat(9, 'PAPER')]).toEqual([true, false]);
  });

  test('convert an enum in a lone bean and in a named parameter by its handler', async () => {
    expect(await database.run('select format from lib_books order by id')).toEqual([{ format: 1 }, { format: 0 }]);
    expect(await authors.tally('AUDIO')).toEqual([{ format: 'AUDIO', copies: 1 }]);
  });

  test('run the SQL of annotations, with its constants and nested selects', async () => {
    const author = await authors.find(1);
    expect(author.fullName).toBe('Herbert');
    expect(names(await author.books)).toEqual(['Dune', 'Dune Messiah']);
  });

  test("find a parent interface's statements", async () => {
    const archive: any = factory.getMapper(db.ArchiveMapper);
    expect([await archive.size(), (await archive.find(1)).bookName]).toEqual([2, 'Dune']);
  });

  test('take an Example', async () => {
    const example = Object.assign(new db.BookExample(), { limit: 1 });
    example.createCriteria().andBookNameLike('Dune%');
    expect(names(await books.selectByExample(example))).toEqual(['Dune']);
  });

  test('read constants, and run translated Java', async () => {
    expect(await books.search({ limit: 5 })).toHaveLength(2);
    expect(names(await books.search({ word: 'ssiah' }))).toEqual(['Dune Messiah']);
    expect(await authors.named('Herbert')).toMatchObject([{ fullName: 'Herbert' }]);
    expect([await books.exists(1), await books.exists(9)]).toEqual([true, false]);
  });
});
