import { AUTHORS, useBlog } from '../../support/blog';
import { describeOnAll } from '../../support/databases';
import { connect, failure } from '../../support/factories';

const authors = (count: number) => Array.from({ length: count }, (_, i): any => ({ fullName: `n${i}` }));

describeOnAll('the BATCH executor', (database) => {
  const blog = useBlog(database);

  test('groups calls, and gives each its count and its key', async () => {
    const { factory } = await connect(database, AUTHORS);
    await using session = factory.openSession({ executorType: 'BATCH' });
    const rows = authors(300);
    for (const row of rows) await session.insert('add', row);
    for (const id of [1, 999]) await session.update('rename', { id, fullName: 'x' });
    expect(await session.flushStatements()).toEqual([
      { statement: 't.add', sql: 'insert into author (full_name) values (?)', updateCounts: rows.map(() => 1) },
      { statement: 't.rename', sql: expect.any(String), updateCounts: [1, 0] },
    ]);
    expect((await session.selectList('authors')).slice(3)).toEqual(rows);
  });

  test('flushes before a select and a commit, and drops on a rollback', async () => {
    const { factory } = await connect(database, AUTHORS, { settings: { defaultExecutorType: 'BATCH' } });
    await using session = factory.openSession();
    await session.insert('add', { fullName: 'dropped' });
    await session.rollback();
    await session.insert('add', { fullName: 'seen' });
    expect(await session.selectList('names')).toContain('seen');
    await session.insert('add', { fullName: 'last' });
    await session.commit();
    expect((await blog.names()).slice(3)).toEqual(['seen', 'last']);
  });

  test('an error says which call failed', async () => {
    const { factory } = await connect(database, AUTHORS);
    await using session = factory.openSession({ executorType: 'BATCH' });
    await session.delete('remove', 3);
    for (const row of authors(40).with(25, { fullName: 'Ann' })) await session.insert('add', row);
    const error = await failure(session.commit());
    expect(error).toMatchObject({ name: 'DuplicateKeyError', statement: 't.add', batch: { index: 1, position: 25 } });
    expect(error.message).toContain('call 26 of 40 in batch 2 of 2');
  });

  test('after a failed flush, commit does not report success for a part of the batch', async () => {
    const { factory } = await connect(database, AUTHORS);
    await using session = factory.openSession({ executorType: 'BATCH' });
    for (const fullName of ['one', 'Ann', 'three']) await session.insert('add', { fullName });
    await failure(session.selectList('names'));
    await expect(session.commit()).rejects.toMatchObject({ name: 'TransactionError' });
    expect(await blog.names()).toHaveLength(3);
    await session.rollback();
    await session.insert('add', { fullName: 'again' });
    await session.commit();
    expect(await blog.names()).toContain('again');
  });

  test('with autoCommit, closing runs what is left', async () => {
    const { factory } = await connect(database, AUTHORS);
    const session = factory.openSession({ executorType: 'BATCH', autoCommit: true });
    for (const row of authors(2)) await session.insert('add', row);
    await session.close();
    expect(await blog.names()).toHaveLength(5);
  });

  test('a key that is selected afterwards is that of its own row', async () => {
    const { factory } = await connect(
      database,
      '<insert id="s"><selectKey keyProperty="id" resultType="int">select max(id) from author</selectKey>insert into author (full_name) values (#{fullName})</insert>',
    );
    const rows = authors(3);
    await factory.transaction((session) => Promise.all(rows.map((row) => session.insert('s', row))), {
      executorType: 'BATCH',
    });
    expect(rows.map(({ id }) => id)).toEqual([4, 5, 6]);
  });

  test('upserts and triggers behave as they do one by one', async () => {
    const upsert =
      database.name === 'mysql'
        ? 'on duplicate key update mentor_id = mentor_id + 1'
        : 'on conflict (full_name) do update set mentor_id = author.mentor_id + 1';
    const copy = 'insert into post_tag select new.id, count(*) from tag';
    await database.run(
      ...database.pick({
        sqlite: [`create trigger noted after insert on tag begin ${copy}; end`],
        mysql: [`create trigger noted after insert on tag for each row ${copy}`],
        postgresql: [
          `create or replace function note() returns trigger language plpgsql as $$ begin ${copy}; return new; end $$`,
          'create trigger noted after insert on tag for each row execute function note()',
        ],
      }),
    );
    const { factory } = await connect(
      database,
      `<insert id="upsert">insert into author (full_name, mentor_id) values (#{name}, 1) ${upsert}</insert>
       <insert id="tag">insert into tag (label) values (#{label})</insert>`,
    );
    await using session = factory.openSession({ executorType: 'BATCH' });
    for (let i = 0; i < 30; i++) await session.insert('upsert', 'same');
    for (let i = 0; i < 30; i++) await session.insert('tag', 'x');
    await session.commit();
    expect(await database.run("select mentor_id from author where full_name = 'same'")).toEqual([{ mentor_id: 30 }]);
    expect(await database.run('select post_id from post_tag where post_id > 2 and post_id = tag_id')).toHaveLength(30);
  });
});
