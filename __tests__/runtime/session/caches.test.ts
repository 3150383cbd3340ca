import { randomUUID } from 'node:crypto';
import type { Plugin } from '../../../lib';
import { redisCache } from '../../../lib/redis';
import { AUTHORS, useBlog } from '../../support/blog';
import { describeOn, describeOnAll } from '../../support/databases';
import { connect, mapper } from '../../support/factories';

const RENAME = { id: 1, fullName: 'Anne' };

describeOnAll('caching', (database) => {
  useBlog(database);

  test("a session's own results last until it writes, commits, rolls back or clears", async () => {
    const { factory } = await connect(database, AUTHORS);
    await using session = factory.openSession();
    for (const end of [
      () => session.update('rename', RENAME),
      () => session.commit(),
      () => session.rollback(),
      () => session.clearCache(),
    ]) {
      const first = await session.selectOne('author', 2);
      expect(await session.selectOne('author', 2)).toBe(first);
      await end();
      expect(await session.selectOne('author', 2)).not.toBe(first);
    }
  });

  test('localCacheScope STATEMENT keeps nothing', async () => {
    const { factory } = await connect(database, AUTHORS, { settings: { localCacheScope: 'STATEMENT' } });
    await using session = factory.openSession();
    expect(await session.selectOne('author', 1)).not.toBe(await session.selectOne('author', 1));
  });

  test('a <cache> gives each caller a copy, until a write in any namespace that shares it', async () => {
    const other = mapper(
      '<cache-ref namespace="t"/><update id="touch">update author set full_name = \'Anne\' where id = 1</update>',
      'u',
    );
    const { session, sent } = await connect(database, `<cache/>${AUTHORS}`, { mappers: [other] });
    (await session.selectOne<any>('author', 1)).fullName = 'changed by the caller';
    expect(await session.selectOne('author', 1)).toEqual({ id: 1, fullName: 'Ann' });
    expect(sent).toHaveLength(1);
    await session.update('u.touch');
    expect(await session.selectOne('author', 1)).toEqual(RENAME);
  });

  test('nothing uncommitted reaches another session', async () => {
    const { factory, session } = await connect(database, `<cache/>${AUTHORS}`);
    const writer = factory.openSession();
    await writer.update('rename', RENAME);
    expect(await writer.selectOne('author', 1)).toEqual(RENAME);
    expect(await session.selectOne('author', 1)).toMatchObject({ fullName: 'Ann' });
    await writer.close();
    expect(await session.selectOne('author', 1)).toMatchObject({ fullName: 'Ann' });
  });

  test('nor does the work of a savepoint that was rolled back', async () => {
    const { factory, session } = await connect(database, `<cache/>${AUTHORS}`);
    const doomed = async () => {
      await session.update('rename', RENAME);
      await session.selectOne('author', 1);
      throw new Error('undo');
    };
    await factory.transaction(() =>
      expect(factory.transaction(doomed, { propagation: 'NESTED' })).rejects.toThrow('undo'),
    );
    expect(await session.selectOne('author', 1)).toMatchObject({ fullName: 'Ann' });
  });

  test("a read that began before a write's commit does not put its rows back", async () => {
    const { factory, session } = await connect(database, `<cache/>${AUTHORS}`);
    const reader = factory.openSession();
    await reader.selectOne('author', 1);
    await session.update('rename', RENAME);
    await reader.close();
    expect(await session.selectOne('author', 1)).toEqual(RENAME);
  });

  test('with blocking, many callers make one query, and a failure frees the others', async () => {
    const { session, sent } = await connect(
      database,
      `<cache blocking="true"/>${AUTHORS}<select id="bad" resultType="int">select nothing_here</select>`,
    );
    await Promise.all(Array.from({ length: 10 }, () => session.selectOne('author', 1)));
    expect(sent).toHaveLength(1);
    const failed = await Promise.allSettled([session.selectOne('bad'), session.selectOne('bad')]);
    expect(failed.map(({ status }) => status)).toEqual(['rejected', 'rejected']);
  });

  test('cacheEnabled=false and useCache="false" go to the database', async () => {
    const off = await connect(database, `<cache/>${AUTHORS}`, { settings: { cacheEnabled: false } });
    const unused = await connect(
      database,
      '<cache/><select id="names" resultType="int" useCache="false">select 1</select>',
    );
    for (const { session, sent } of [off, unused]) {
      await session.selectList('names');
      await session.selectList('names');
      expect(sent).toHaveLength(2);
    }
  });

  test("a cached parent is not served with another tenant's children", async () => {
    let kind = 'text';
    const tenant: Plugin = { prepare: ({ sql }) => sql.replace("'any'", `'${kind}'`) };
    const { factory, sent } = await connect(
      database,
      `<cache/><resultMap id="m" type="A"><id property="id" column="id"/><collection property="titles" column="id" select="titles"/></resultMap>
       <select id="parent" resultMap="m">select id from author where id = 1</select>
       <select id="titles" resultType="string">select title from post where author_id = #{id} and kind = 'any'</select>`,
      { plugins: [tenant] },
    );
    await using own = factory.openSession();
    for (const session of [factory.session, own]) {
      for (const [each, title] of [
        ['text', 'First'],
        ['video', 'Second'],
        ['video', 'Second'],
      ]) {
        kind = each!;
        expect(await session.selectOne('parent')).toEqual({ id: 1, titles: [title] });
      }
    }
    expect(sent.filter((sql) => sql.includes('video')).length).toBeLessThan(3);
  });

  test('a write that a select makes is rolled back out of the cache too', async () => {
    const write =
      database.name === 'mysql' ? 'update author set mentor_id = 9' : 'update author set mentor_id = 9 returning id';
    const { factory, session } = await connect(
      database,
      `<cache/><select id="write" resultType="int">${write}</select>
       <select id="mentor" resultType="int">select mentor_id from author where id = 1</select>`,
    );
    const own = factory.openSession();
    await own.selectList('write');
    expect(await own.selectOne('mentor')).toBe(9);
    await own.close();
    expect(await session.selectOne('mentor')).toBe(2);
  });

  test('a write that a select makes clears its cache, with no flushCache', async () => {
    const write = `update author set mentor_id = 9 ${database.name === 'mysql' ? '' : 'returning id'}`;
    const { session } = await connect(
      database,
      `<cache/><select id="write" resultType="int">${write}</select>
       <select id="mentor" resultType="int">select mentor_id from author where id = 1</select>`,
    );
    expect(await session.selectOne('mentor')).toBe(2);
    await session.selectList('write');
    expect(await session.selectOne('mentor')).toBe(9);
  });

  (process.env.REDIS_URL ? test : test.skip)("on Redis, one factory sees another's results and commits", async () => {
    const prefix = `batisjs-test:${randomUUID()}:`;
    const open = () =>
      connect(database, `<cache type="org.mybatis.caches.redis.RedisCache"/>${AUTHORS}`, {
        caches: {
          'org.mybatis.caches.redis.RedisCache': redisCache(process.env.REDIS_URL!, { prefix, flushInterval: 60_000 }),
        },
      });
    const [a, b] = [await open(), await open()];
    await a.session.selectOne('author', 1);
    expect(await b.session.selectOne('author', 1)).toEqual({ id: 1, fullName: 'Ann' });
    expect(b.sent).toEqual([]);
    await a.session.update('rename', RENAME);
    expect(await b.session.selectOne('author', 1)).toEqual(RENAME);
  });
});

describeOn(['mysql', 'postgresql'], 'a select that takes locks', (database) => {
  useBlog(database);

  test('is never answered by the shared cache', async () => {
    const lock = '<select id="lock" resultType="string">select full_name from author where id = 1 for update</select>';
    const { factory, sent } = await connect(database, `<cache/>${lock}`);
    for (let i = 0; i < 2; i++) await factory.transaction((own) => own.selectOne('lock'));
    expect(sent).toHaveLength(2);
  });
});

describeOn(['postgresql'], 'a store that two factories share', (database) => {
  test('keeps their schemas apart', async () => {
    await database.run(
      ...['one', 'two'].map((name) => `create schema ${name}; create table ${name}.t as select '${name}' as v`),
    );
    const store = new Map<string, string>();
    const read = async (schema: string) => {
      const dataSource = `${database.url}?options=-csearch_path%3D${schema}`;
      const body = '<cache type="shop.Store"/><select id="v" resultType="string">select v from t</select>';
      const { session, sent } = await connect(database, body, { dataSource, caches: { 'shop.Store': () => store } });
      return [await session.selectOne('v'), sent.length];
    };
    expect([await read('one'), await read('two'), await read('one')]).toEqual([
      ['one', 1],
      ['two', 1],
      ['one', 0],
    ]);
  });
});
