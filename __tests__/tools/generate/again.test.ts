import { rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describeOn } from '../../support/databases';
import { failure, folderWith, load } from '../../support/factories';
import { compileAndLoad, contents, edit, run } from './support';

const XML = 'resources/app/mapper/BookMapper.xml';
const OWN = `  <!-- mine: </select> -->
  <select id="titles" resultType="string">select title from book where <![CDATA[ id < 9 ]]><if test="1 > 0"/></select>
`;

describeOn(['sqlite'], 'generating again', (database) => {
  let out: string;
  const again = (tables = ['book'], force = false) => run({ database: database.url, tables, out, force });
  const addColumn = () => database.run('alter table book add cover blob');
  const addOwn = () => edit(join(out, XML), (text) => text.replace('</mapper>', `${OWN}</mapper>`));
  const editCount = () => edit(join(out, XML), (text) => text.replace('count(*)', 'count(1)'));

  beforeEach(async () => {
    await database.run('drop table if exists book', 'create table book (id integer primary key, title text)');
    out = join(folderWith({}), 'data');
    await again();
  });

  test('changes nothing when the table is the same', async () => {
    const before = contents(out);
    expect(await again()).toMatchObject({ changed: 0, notes: [] });
    expect(contents(out)).toEqual(before);
  });

  test('follows a column that comes and goes, and keeps a statement that was added', async () => {
    addOwn();
    const before = contents(out);
    await addColumn();
    await again();
    const fresh = join(folderWith({}), 'data');
    await run({ database: database.url, tables: ['book'], out: fresh });
    const expected = contents(fresh);
    expect(contents(out)).toEqual({ ...expected, [XML]: expected[XML]!.replace('</mapper>', `${OWN}</mapper>`) });

    await database.run('alter table book drop cover');
    await again();
    expect(contents(out)).toEqual(before);
  });

  test('a subclass gives an added statement its method', async () => {
    addOwn();
    const subclass = `import { Mapper, Returns } from 'batisjs';
      import { BookMapper } from './index.js';
      @Mapper('app.mapper.BookMapper')
      export class Books extends BookMapper { @Returns('many') titles!: () => Promise<string[]>; }`;
    writeFileSync(join(out, 'books.ts'), subclass);
    const { session } = await load({ ...compileAndLoad(out).options, dataSource: database.url });
    const books: any = session.getMapper(jest.requireActual(join(out, 'books.js')).Books);
    await books.insert({ title: 'Emma' });
    expect(await books.titles()).toEqual(['Emma']);
  });

  test('keeps an edit for as long as it has nothing new for that part', async () => {
    editCount();
    await addColumn();
    expect((await again()).notes).toEqual([expect.stringMatching(/xml:\d+:1: countByExample was edited, and is kept/)]);
    expect(contents(out)[XML]).toMatch(/selectByExampleWithBLOBs.*count\(1\)/s);
  });

  test('writes nothing when an edit would be lost, until it is forced', async () => {
    addOwn();
    edit(join(out, XML), (text) => text.replace('insert into', 'insert or ignore into'));
    edit(join(out, 'models/Book.ts'), (text) => `${text}// mine\n`);
    const before = contents(out);
    await addColumn();
    const { message } = await failure(again());
    expect(message).toMatch(/Book\.ts:1:1: This file was edited.*\n.*BookMapper\.xml:\d+:1: insert was edited/);
    expect(contents(out)).toEqual(before);

    expect((await again(['book'], true)).notes).toHaveLength(2);
    expect(contents(out)[XML]).toContain(OWN);
    expect(JSON.stringify(contents(out))).not.toMatch(/or ignore|\/\/ mine/);
  });

  test('does not overwrite a file that it did not write', async () => {
    out = folderWith({ 'index.ts': 'export {};' });
    expect((await failure(again())).message).toContain('This file was not written by batisjs generate');
    expect(contents(out)).toEqual({ 'index.ts': 'export {};' });
  });

  test('leaves a mapper that is not well-formed as it is, even when forced', async () => {
    edit(join(out, XML), (text) => text.replace('</mapper>', '<select id="x">1 < 2</select></mapper>'));
    const before = contents(out);
    expect((await failure(again(['book'], true))).message).toMatch(/BookMapper\.xml:\d+/);
    expect(contents(out)).toEqual(before);
  });

  test('takes Windows line ends for no edit, and keeps them', async () => {
    for (const path of [XML, 'models/Book.ts']) edit(join(out, path), (text) => text.replaceAll('\n', '\r\n'));
    await addColumn();
    expect((await again()).notes).toEqual([]);
    expect(contents(out)[XML]).not.toMatch(/[^\r]\n/);
  });

  test('adds the next table to the index, and drops one whose files are deleted', async () => {
    await database.run('create table book_example (id int)');
    await again(['book_example']);
    expect(contents(out)['index.ts']).toMatch(/BookMapper,\s+BookExample2Mapper/);
    for (const path of Object.keys(contents(out)).filter((each) => each.includes('Example2'))) rmSync(join(out, path));
    await again();
    expect(contents(out)['index.ts']).not.toContain('Example2');
  });

  test('says so when its record is damaged', async () => {
    edit(join(out, '.batisjs-generate.json'), (text) => `<<<<<<<\n${text}`);
    expect((await failure(again())).message).toContain('is damaged');
  });
});
